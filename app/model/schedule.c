#include "model/schedule.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

#define OFF_DAYS "off-days="

static const char *const day_names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                        "friday", "saturday", "sunday"};

char *
mln_minutes_to_string(int minutes)
{
  return minutes == MLN_TIME_UNSET ? g_strdup("none")
                                   : g_strdup_printf("%02d:%02d", minutes / 60, minutes % 60);
}

gboolean
mln_minutes_parse(const char *text, int *minutes, GError **error)
{
  g_auto(GStrv) parts = g_strsplit_set(text, ":.", -1);
  int hour;
  int minute;

  if (g_strv_length(parts) != 2 || !mln_text_to_int(g_strstrip(parts[0]), 0, 23, &hour) ||
      strlen(g_strstrip(parts[1])) != 2 || !mln_text_to_int(parts[1], 0, 59, &minute))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a time from 00:00 to 23:59"), text);
  *minutes = hour * 60 + minute;
  return TRUE;
}

char *
mln_weekdays_to_string(guint8 days)
{
  if (days == MLN_EVERY_DAY || days == 0)
    return g_strdup(days ? "daily" : "no-days");

  GString *text = g_string_new(NULL);
  for (guint day = 0; day < 7; day++)
    if (days & 1 << day)
      mln_text_append_printf(text, ",", "%.3s", day_names[day]);
  return g_string_free(text, FALSE);
}

guint8
mln_schedule_off_days(const MlnSchedule *schedule)
{
  if (schedule->has_off_days)
    return schedule->off_days;
  if (schedule->off != MLN_TIME_UNSET && schedule->off < schedule->on)
    return (guint8)((schedule->days << 1 | schedule->days >> 6) & MLN_EVERY_DAY);
  return schedule->days;
}

void
mln_schedule_set_off_days(MlnSchedule *schedule, guint8 days, gboolean once)
{
  schedule->has_off_days = FALSE;
  schedule->has_off_days =
      schedule->on != MLN_TIME_UNSET && schedule->off != MLN_TIME_UNSET &&
      (once ? schedule->weekly : !schedule->weekly || days != mln_schedule_off_days(schedule));
  schedule->off_once = schedule->has_off_days && once;
  schedule->off_days = !schedule->has_off_days ? 0 : once ? MLN_EVERY_DAY : days;
}

char *
mln_schedule_to_string(const MlnSchedule *schedule)
{
  GString *text = g_string_new(schedule->enabled ? "enabled" : "disabled");
  if (schedule->only_switch)
    return g_string_free(text, FALSE);

  g_autofree char *on = mln_minutes_to_string(schedule->on);
  g_autofree char *off = mln_minutes_to_string(schedule->off);
  g_autofree char *days = mln_weekdays_to_string(schedule->days);
  g_string_append_printf(text, " %s-%s %s %s %s", on, off, days, schedule->input,
                         schedule->weekly ? "weekly" : "once");
  if (schedule->tag)
    g_string_append_printf(text, " tag=%u", schedule->tag);
  if (schedule->has_off_days) {
    g_autofree char *off_days = mln_weekdays_to_string(schedule->off_days);

    g_string_append_printf(text, " " OFF_DAYS "%s", schedule->off_once ? "once" : off_days);
  }
  return g_string_free(text, FALSE);
}

static int
find_day(const char *word)
{
  for (int day = 0; day < 7; day++)
    if (strlen(word) >= 3 && g_str_has_prefix(day_names[day], word))
      return day;
  return -1;
}

gboolean
mln_weekdays_parse(const char *word, guint8 *days)
{
  static const struct {
    const char *name;
    guint8 days;
  } sets[] = {{"daily", MLN_EVERY_DAY}, {"weekdays", 0x1F}, {"weekends", 0x60}, {"no-days", 0}};
  g_auto(GStrv) spans = mln_text_split(word, ",");
  guint8 found = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(sets); i++)
    if (mln_text_same_name(word, sets[i].name)) {
      *days |= sets[i].days;
      return TRUE;
    }
  for (char **span = spans; *span; span++) {
    g_auto(GStrv) ends = g_strsplit(*span, "-", 2);
    int first = find_day(ends[0]);
    int last = ends[1] ? find_day(ends[1]) : first;

    if (first < 0 || last < 0)
      return FALSE;
    for (int i = 0; i <= (last - first + 7) % 7; i++)
      found |= (guint8)(1 << (first + i) % 7);
  }
  *days |= found;
  return found != 0;
}

static gboolean
parse_times(const char *word, MlnSchedule *schedule, GError **error)
{
  g_auto(GStrv) ends = g_strsplit(word, "-", 2);
  int *times[] = {&schedule->on, &schedule->off};

  if (!ends[1])
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” needs both times, as in 08:00-18:00 or 08:00-none"), word);
  for (gsize i = 0; i < 2; i++) {
    *times[i] = MLN_TIME_UNSET;
    if (!g_str_equal(ends[i], "none") && !mln_minutes_parse(ends[i], times[i], error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
parse_off_days(const char *word, MlnSchedule *schedule, GError **error)
{
  gboolean once = g_str_equal(word, "once");
  guint8 days = 0;

  if (!once && !mln_weekdays_parse(word, &days))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a list of days, such as mon-fri"),
                    word);
  mln_schedule_set_off_days(schedule, days, once);
  return TRUE;
}

gboolean
mln_schedule_parse(const char *text, MlnSchedule *schedule, GError **error)
{
  static const char *const switch_on[] = {"enabled", "on", NULL};
  static const char *const switch_off[] = {"disabled", "off", NULL};
  g_autofree char *lower = g_ascii_strdown(text, -1);
  g_autoptr(GString) plain = g_string_new(lower);
  /* Mullion itself shows spans with an en dash. */
  g_string_replace(plain, "–", "-", 0);
  g_auto(GStrv) words = mln_text_split(plain->str, " \t");
  g_autoptr(GString) input = g_string_new(NULL);
  gboolean has_times = FALSE;
  gboolean has_days = FALSE;
  const char *off_days = NULL;

  *schedule = (MlnSchedule){.enabled = TRUE, .weekly = TRUE};
  for (char **each = words; *each; each++) {
    const char *word = *each;
    int tag;

    if (g_strv_contains(switch_on, word) || g_strv_contains(switch_off, word)) {
      schedule->enabled = g_strv_contains(switch_on, word);
      schedule->only_switch = !words[1];
    } else if (g_str_equal(word, "weekly") || g_str_equal(word, "once")) {
      schedule->weekly = word[0] == 'w';
    } else if (g_str_has_prefix(word, "tag=")) {
      if (!mln_text_to_int(word + 4, 0, MLN_TAG_MAX, &tag))
        return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a tag from 1 to %d"), word + 4,
                        MLN_TAG_MAX);
      schedule->tag = (guint8)tag;
    } else if (g_str_has_prefix(word, OFF_DAYS)) {
      off_days = word + strlen(OFF_DAYS);
    } else if (strchr(word, ':') || g_str_equal(word, "none-none")) {
      if (has_times)
        return mln_fail(error, MLN_ERROR_BAD_INPUT,
                        _("A schedule has one pair of times: put “%s” in another schedule"), word);
      if (!parse_times(word, schedule, error))
        return FALSE;
      has_times = TRUE;
    } else if (mln_weekdays_parse(word, &schedule->days)) {
      has_days = TRUE;
    } else {
      mln_text_append_item(input, " ", word);
    }
  }
  g_autofree char *name = g_str_to_ascii(input->str, "C");
  g_strlcpy(schedule->input, name, sizeof schedule->input);
  if (!schedule->only_switch && (!has_times || !has_days || input->len == 0))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("A schedule needs times, days and an input, as in “08:00-18:00 mon-fri "
                      "hdmi1”, or just “enabled” or “disabled”"));
  return !off_days || parse_off_days(off_days, schedule, error);
}

char *
mln_weekday_label(guint day)
{
  /* 1 January 2024 was a Monday. */
  g_autoptr(GDateTime) date = g_date_time_new_utc(2024, 1, (int)day + 1, 12, 0, 0);

  return g_date_time_format(date, "%a");
}

char *
mln_weekdays_describe(guint8 days)
{
  if (days == MLN_EVERY_DAY)
    return g_strdup(_("every day"));
  if (days == 0)
    return g_strdup(_("no days"));

  GString *text = g_string_new(NULL);
  for (guint day = 0; day < 7; day++) {
    if (!(days & 1 << day))
      continue;
    guint last = day;
    while (days & 1 << (last + 1))
      last++;
    g_autofree char *first_label = mln_weekday_label(day);
    g_autofree char *last_label = mln_weekday_label(last);
    mln_text_append_item(text, ", ", first_label);
    if (last > day)
      g_string_append_printf(text, "%s%s", last > day + 1 ? "–" : ", ", last_label);
    day = last;
  }
  return g_string_free(text, FALSE);
}

char *
mln_schedule_describe(const MlnSchedule *schedule)
{
  g_autofree char *on = mln_minutes_to_string(schedule->on);
  g_autofree char *off = mln_minutes_to_string(schedule->off);
  g_autofree char *days = mln_weekdays_describe(schedule->days);
  GString *text = g_string_new(NULL);

  if (schedule->on == MLN_TIME_UNSET && schedule->off == MLN_TIME_UNSET)
    return g_string_free(g_string_append(text, _("No times set")), FALSE);
  if (schedule->off == MLN_TIME_UNSET)
    g_string_printf(text, _("On at %s"), on);
  else if (schedule->on == MLN_TIME_UNSET)
    g_string_printf(text, _("Off at %s"), off);
  else
    g_string_printf(text, "%s–%s", on, off);
  mln_text_append_item(text, ", ", days);
  if (!schedule->weekly)
    mln_text_append_item(text, ", ", _("once"));
  if (schedule->has_off_days) {
    g_autofree char *off_days =
        schedule->off_once ? g_strdup(_("once")) : mln_weekdays_describe(schedule->off_days);

    /* Translators: the days on which a timer turns the display off, as in "off: Mon–Fri". */
    mln_text_append_printf(text, ", ", _("off: %s"), off_days);
  }
  return g_string_free(text, FALSE);
}
