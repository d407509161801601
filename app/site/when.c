#include "site/when.h"

#include "base/error.h"
#include "base/text.h"
#include "model/schedule.h"

#include <glib/gi18n.h>

static gboolean
parse_word(const char *word, MlnWhen *when, GError **error)
{
  if (g_ascii_isdigit(*word) && strpbrk(word, ":.")) {
    if (when->minutes != MLN_TIME_UNSET)
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("An entry has one time: put “%s” in another entry"), word);
    return mln_minutes_parse(word, &when->minutes, error);
  }
  if (g_ascii_isdigit(*word) && strpbrk(word, "-/")) {
    if (when->date)
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("An entry has one date: put “%s” in another entry"), word);
    return mln_day_parse(word, &when->date, error);
  }
  if (g_str_equal(word, "holiday") || g_str_equal(word, "holidays")) {
    when->on_holidays = TRUE;
    return TRUE;
  }
  return mln_weekdays_parse(word, &when->days) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a time such as 08:00, days such as mon-fri, daily or holiday, or "
                    "a date such as 2026-12-24"),
                  word);
}

gboolean
mln_when_parse(const char *text, MlnWhen *when, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_autoptr(GString) plain = g_string_ascii_down(g_string_new(clean));

  /* Mullion itself shows spans with an en dash. */
  g_string_replace(plain, "–", "-", 0);
  /* ISO 8601 has a T between the date and the time. */
  for (char *t = plain->str; (t = strchr(t, 't')); t++)
    if (t > plain->str && g_ascii_isdigit(t[-1]))
      *t = ' ';

  g_auto(GStrv) words = mln_text_split(plain->str, " ,");
  *when = (MlnWhen){.minutes = MLN_TIME_UNSET};
  for (char **word = words; *word; word++)
    if (!parse_word(*word, when, error))
      return FALSE;

  gboolean has_days = when->days || when->on_holidays;
  if (when->minutes == MLN_TIME_UNSET || has_days == (when->date != 0))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("An entry needs a time and either days or a date, as in “08:00 mon-fri” or "
                      "“18:00 2026-12-24”"));
  return TRUE;
}

char *
mln_when_to_string(const MlnWhen *when)
{
  g_autofree char *time = mln_minutes_to_string(when->minutes);
  g_autofree char *days =
      when->date ? mln_day_to_string(when->date) : mln_weekdays_to_string(when->days);

  if (when->on_holidays && !when->days)
    return g_strconcat(time, " holiday", NULL);
  return g_strconcat(time, " ", days, when->on_holidays ? ",holiday" : "", NULL);
}

char *
mln_when_describe_days(const MlnWhen *when)
{
  if (when->date)
    return mln_day_describe(when->date);

  g_autofree char *days = when->days ? mln_weekdays_describe(when->days) : NULL;
  GString *text = g_string_new(days);
  if (when->on_holidays)
    mln_text_append_item(text, ", ", _("holidays"));
  return g_string_free(text, FALSE);
}

gboolean
mln_when_equal(const MlnWhen *a, const MlnWhen *b)
{
  return a->minutes == b->minutes && a->days == b->days && a->on_holidays == b->on_holidays &&
         a->date == b->date;
}

gboolean
mln_when_is_past(const MlnWhen *when, gint64 now)
{
  g_autoptr(GTimeZone) zone = g_time_zone_new_local();

  return when->date && mln_day_find_time(when->date, when->minutes, zone) < now;
}

gboolean
mln_when_includes(const MlnWhen *when, MlnDay day, gboolean is_holiday)
{
  if (when->date)
    return day == when->date;
  return is_holiday ? when->on_holidays : (when->days & 1U << mln_day_get_weekday(day)) != 0;
}
