#include "sim/holidays.h"

#include "model/holidays.h"

MlnBytes
mln_sim_holidays_report(const MlnBytes *list, const MlnBytes *arguments)
{
  MlnBytes report = {.len = MLN_HOLIDAY_BYTES, .data = {0xFF, 0xFF, 0xFF, 0xFF}};
  gsize at = (gsize)arguments->data[0] * MLN_HOLIDAY_BYTES;

  if (arguments->len == 0)
    return (MlnBytes){.len = 1 + MLN_HOLIDAY_BYTES, .data = {list->len / MLN_HOLIDAY_BYTES}};
  if (at < list->len)
    mln_bytes_set(&report, list->data + at, MLN_HOLIDAY_BYTES);
  return report;
}

static gboolean
has_real_days(const MlnBytes *holiday)
{
  g_autofree char *text = mln_holidays_to_string(holiday);
  MlnBytes parsed;

  return mln_holidays_parse(text, &parsed, NULL);
}

gboolean
mln_sim_holidays_change(MlnBytes *list, const MlnBytes *data)
{
  MlnBytes others = {0};
  MlnBytes holiday;

  if (data->len != 1 + MLN_HOLIDAY_BYTES || data->data[0] > MLN_HOLIDAY_DELETE_ALL)
    return FALSE;
  mln_bytes_set(&holiday, data->data + 1, MLN_HOLIDAY_BYTES);
  if (data->data[0] == MLN_HOLIDAY_DELETE_ALL
          ? !mln_bytes_equal(&holiday, &(MlnBytes){.len = MLN_HOLIDAY_BYTES})
          : !has_real_days(&holiday))
    return FALSE;

  for (guint at = 0; data->data[0] != MLN_HOLIDAY_DELETE_ALL && at < list->len;
       at += MLN_HOLIDAY_BYTES)
    if (memcmp(list->data + at, holiday.data, holiday.len) != 0)
      mln_bytes_append(&others, list->data + at, MLN_HOLIDAY_BYTES);
  if (data->data[0] == MLN_HOLIDAY_ADD) {
    if (others.len == MLN_HOLIDAYS_MAX * MLN_HOLIDAY_BYTES)
      return FALSE;
    mln_bytes_append(&others, holiday.data, holiday.len);
  }
  *list = others;
  return TRUE;
}
