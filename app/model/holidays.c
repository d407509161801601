#include "model/holidays.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

#define LEAP_YEAR 2024
#define NO_HOLIDAY 0xFF

gboolean
mln_command_has_holidays(const MlnCommand *command)
{
  return command && command->features[0]->encoding == MLN_ENCODING_HOLIDAYS;
}

static int
compare_holidays(const void *a, const void *b)
{
  return memcmp(a, b, MLN_HOLIDAY_BYTES);
}

static gboolean
is_listed(const MlnBytes *list, const guint8 *holiday)
{
  for (guint at = 0; at < list->len; at += MLN_HOLIDAY_BYTES)
    if (compare_holidays(list->data + at, holiday) == 0)
      return TRUE;
  return FALSE;
}

char *
mln_holidays_to_string(const MlnBytes *list)
{
  MlnBytes sorted = *list;
  gsize count = sorted.len / MLN_HOLIDAY_BYTES;
  GString *text = g_string_new(count > 0 ? NULL : "none");

  qsort(sorted.data, count, MLN_HOLIDAY_BYTES, compare_holidays);
  for (gsize i = 0; i < count; i++) {
    const guint8 *days = sorted.data + i * MLN_HOLIDAY_BYTES;

    mln_text_append_printf(text, ",", "%02u-%02u", days[0], days[1]);
    if (memcmp(days, days + 2, 2) != 0)
      g_string_append_printf(text, "/%02u-%02u", days[2], days[3]);
  }
  return g_string_free(text, FALSE);
}

static gboolean
parse_day(const char *text, guint8 *month_and_day)
{
  g_auto(GStrv) parts = g_strsplit(text, "-", -1);
  int month;
  int day;

  if (g_strv_length(parts) != 2 || !mln_text_to_int(parts[0], 1, 12, &month) ||
      !mln_text_to_int(parts[1], 1, 31, &day))
    return FALSE;
  month_and_day[0] = (guint8)month;
  month_and_day[1] = (guint8)day;
  return g_date_valid_dmy((GDateDay)day, (GDateMonth)month, LEAP_YEAR);
}

gboolean
mln_holidays_parse(const char *text, MlnBytes *list, GError **error)
{
  g_auto(GStrv) items = mln_text_split(text, ", ");

  *list = (MlnBytes){0};
  if (!*items)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("Give the holidays as in 01-01,12-24/12-26, or “none” to delete them all"));
  if (mln_text_same_name(text, "none"))
    return TRUE;
  for (char **item = items; *item; item++) {
    g_auto(GStrv) ends = g_strsplit(*item, "/", 2);
    guint8 holiday[MLN_HOLIDAY_BYTES];

    if (!parse_day(ends[0], holiday) || !parse_day(ends[1] ? ends[1] : ends[0], holiday + 2))
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("“%s” is not a month and a day, such as 12-25, or a span, such as "
                        "12-24/12-26"),
                      *item);
    if (is_listed(list, holiday))
      continue;
    if (list->len == MLN_HOLIDAYS_MAX * MLN_HOLIDAY_BYTES)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("Give at most %d holidays"), MLN_HOLIDAYS_MAX);
    mln_bytes_append(list, holiday, sizeof holiday);
  }
  return TRUE;
}

/* The manual does not say whether the first index is 0 or 1. So 1 to the count are asked for, and
 * then 0 if a holiday is still missing. */
MlnRequest
mln_holidays_next_get(MlnHolidayWalk *walk, const MlnCommand *command, guint8 id)
{
  MlnRequest request = mln_command_get_request(command, id);

  if (walk->purpose != MLN_PURPOSE_GET || walk->step == 0)
    *walk = (MlnHolidayWalk){.purpose = MLN_PURPOSE_GET};
  else
    mln_bytes_append_byte(&request.body, walk->step <= walk->count ? (guint8)walk->step : 0);
  return request;
}

MlnRequest
mln_holidays_next_set(MlnHolidayWalk *walk, const MlnCommand *command, guint8 id,
                      const MlnBytes *list)
{
  MlnBytes data = {.len = 1 + MLN_HOLIDAY_BYTES, .data = {MLN_HOLIDAY_DELETE_ALL}};

  if (walk->purpose != MLN_PURPOSE_SET || !mln_bytes_equal(&walk->list, list))
    *walk = (MlnHolidayWalk){.purpose = MLN_PURPOSE_SET, .list = *list};
  if (walk->step > 0) {
    data.data[0] = MLN_HOLIDAY_ADD;
    memcpy(data.data + 1, list->data + (gsize)(walk->step - 1) * MLN_HOLIDAY_BYTES,
           MLN_HOLIDAY_BYTES);
  }
  return mln_command_set_request(command, id, &data);
}

/* Handles the reply to one Get: the count, or a holiday. Returns FALSE if the read has failed. */
static gboolean
take_report(MlnHolidayWalk *walk, const MlnReply *reply)
{
  const MlnBytes *data = &reply->data;

  /* A display that counts from 0 may refuse the index that equals the count. */
  if (reply->kind != MLN_REPLY_REPORT)
    return walk->step > 0 && walk->step == walk->count;
  if (walk->step == 0) {
    /* A month in the second byte marks a late reply about one holiday, and not the count. */
    gboolean is_count = data->len == 1 || (data->len > 1 && data->data[1] == 0);

    walk->count = data->data[0];
    return is_count && walk->count <= MLN_HOLIDAYS_MAX;
  }
  if (data->len == MLN_HOLIDAY_BYTES && data->data[0] != NO_HOLIDAY && data->data[0] != 0)
    mln_bytes_append(&walk->list, data->data, data->len);
  return data->len == MLN_HOLIDAY_BYTES;
}

gboolean
mln_holidays_hear(MlnHolidayWalk *walk, MlnReply *reply)
{
  if (walk->purpose == MLN_PURPOSE_SET) {
    if (reply->kind == MLN_REPLY_DONE && walk->step++ < walk->list.len / MLN_HOLIDAY_BYTES)
      return TRUE;
  } else {
    gboolean is_sound = take_report(walk, reply);
    gboolean is_whole = is_sound && walk->list.len == walk->count * MLN_HOLIDAY_BYTES;

    if (is_sound && !is_whole && walk->step++ <= walk->count)
      return TRUE;
    reply->kind = is_whole ? MLN_REPLY_REPORT : MLN_REPLY_REFUSED;
    reply->data = walk->list;
  }
  walk->step = 0;
  return FALSE;
}
