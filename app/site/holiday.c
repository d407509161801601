#include "site/holiday.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>
#include <libical/ical.h>

#define LOOK_AHEAD_DAYS (8 * 366)

MlnHoliday *
mln_holiday_new(const char *name, MlnDay first, MlnDay last)
{
  MlnHoliday *holiday = g_rc_box_new(MlnHoliday);

  *holiday = (MlnHoliday){.name = mln_text_clean(name),
                          .file = g_strdup(""),
                          .first = first,
                          .last = last,
                          .repeat = g_strdup(""),
                          .except = g_array_new(FALSE, FALSE, sizeof(MlnDay)),
                          .starts = g_array_new(FALSE, FALSE, sizeof(MlnDay))};
  return holiday;
}

MlnHoliday *
mln_holiday_ref(MlnHoliday *holiday)
{
  return g_rc_box_acquire(holiday);
}

static void
holiday_clear(MlnHoliday *holiday)
{
  g_free(holiday->key);
  g_free(holiday->name);
  g_free(holiday->file);
  g_free(holiday->repeat);
  g_array_unref(holiday->except);
  g_array_unref(holiday->starts);
}

void
mln_holiday_unref(MlnHoliday *holiday)
{
  g_rc_box_release_full(holiday, (GDestroyNotify)holiday_clear);
}

MlnHoliday *
mln_holiday_parse(const char *days, const char *name, GError **error)
{
  g_autofree char *lower = g_ascii_strdown(days, -1);
  gboolean is_yearly = g_str_has_suffix(g_strstrip(lower), "yearly");
  MlnDay first;
  MlnDay last;

  if (is_yearly)
    lower[strlen(lower) - strlen("yearly")] = '\0';

  g_auto(GStrv) ends = g_strsplit(lower, "..", 2);
  if (!mln_day_parse(ends[0] ? ends[0] : "", &first, error) ||
      !mln_day_parse(ends[1] ? ends[1] : ends[0], &last, error))
    return NULL;
  if (last < first) {
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("The last day of a holiday cannot be before its first"));
    return NULL;
  }

  MlnHoliday *holiday = mln_holiday_new(name, first, last);
  if (is_yearly)
    mln_holiday_set_repeat(holiday, MLN_HOLIDAY_YEARLY, NULL);
  return holiday;
}

gboolean
mln_holiday_set_repeat(MlnHoliday *holiday, const char *rule, GError **error)
{
  g_autofree char *clean = mln_text_clean(rule);
  struct icalrecurrencetype parsed = icalrecurrencetype_from_string(clean);

  free(parsed.rscale);
  if (parsed.freq == ICAL_NO_RECURRENCE)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a rule for repeating"), clean);
  if (parsed.freq < ICAL_DAILY_RECURRENCE)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("A holiday cannot repeat more often than daily"));
  g_free(holiday->repeat);
  holiday->repeat = g_steal_pointer(&clean);
  holiday->known_until = 0;
  return TRUE;
}

void
mln_holiday_set_file(MlnHoliday *holiday, const char *file)
{
  g_free(holiday->file);
  holiday->file = mln_text_clean(file);
}

gboolean
mln_holiday_equal(const MlnHoliday *a, const MlnHoliday *b)
{
  return a->first == b->first && a->last == b->last && g_str_equal(a->name, b->name) &&
         g_str_equal(a->file, b->file) && g_str_equal(a->repeat, b->repeat) &&
         a->except->len == b->except->len &&
         (a->except->len == 0 ||
          memcmp(a->except->data, b->except->data, a->except->len * sizeof(MlnDay)) == 0);
}

static struct icaltimetype
to_ical(MlnDay day)
{
  GDate date = mln_day_to_date(day);

  return (struct icaltimetype){.year = g_date_get_year(&date),
                               .month = (int)g_date_get_month(&date),
                               .day = g_date_get_day(&date),
                               .is_date = 1};
}

static void
add_start(MlnHoliday *holiday, MlnDay day)
{
  for (guint i = 0; i < holiday->except->len; i++)
    if (g_array_index(holiday->except, MlnDay, i) == day)
      return;
  g_array_append_val(holiday->starts, day);
}

static void
work_out(MlnHoliday *holiday, MlnDay until)
{
  holiday->known_until = until;
  g_array_set_size(holiday->starts, 0);
  add_start(holiday, holiday->first);
  if (!*holiday->repeat)
    return;

  struct icalrecurrencetype rule = icalrecurrencetype_from_string(holiday->repeat);
  MlnDay own_end = mln_day_new(rule.until.year, rule.until.month, rule.until.day);
  int left = rule.count > 0 ? rule.count : G_MAXINT;
  /* Without an end, libical searches for centuries if the rule matches no date. It takes either an
   * end or a count, so the counting is done here. */
  rule.until = to_ical(own_end ? MIN(own_end, until) : until);
  rule.count = 0;
  rule.by_hour[0] = rule.by_minute[0] = rule.by_second[0] = ICAL_RECURRENCE_ARRAY_MAX;

  icalrecur_iterator *iterator = icalrecur_iterator_new(rule, to_ical(holiday->first));
  /* The first day counts as a repeat, whether or not the rule matches it. */
  for (MlnDay latest = holiday->first; iterator && left > 1;) {
    struct icaltimetype next = icalrecur_iterator_next(iterator);
    MlnDay day = mln_day_new(next.year, next.month, next.day);

    if (!day)
      break;
    if (day > latest) {
      add_start(holiday, day);
      latest = day;
      left--;
    }
  }
  g_clear_pointer(&iterator, icalrecur_iterator_free);
  free(rule.rscale);
}

MlnDay
mln_holiday_find_next(MlnHoliday *holiday, MlnDay day)
{
  guint low = 0;

  if (holiday->known_until < day + LOOK_AHEAD_DAYS)
    work_out(holiday, day + 2 * LOOK_AHEAD_DAYS);
  for (guint high = holiday->starts->len; low < high;) {
    guint middle = (low + high) / 2;

    if (g_array_index(holiday->starts, MlnDay, middle) + (holiday->last - holiday->first) < day)
      low = middle + 1;
    else
      high = middle;
  }
  return low < holiday->starts->len ? g_array_index(holiday->starts, MlnDay, low) : 0;
}

gboolean
mln_holiday_covers(MlnHoliday *holiday, MlnDay day)
{
  MlnDay next = day < holiday->first ? 0 : mln_holiday_find_next(holiday, day);

  return next && next <= day;
}

char *
mln_holiday_describe(MlnHoliday *holiday, MlnDay today)
{
  MlnDay next = mln_holiday_find_next(holiday, today);
  MlnDay start = next ? next : holiday->first;
  MlnDay end = start + (holiday->last - holiday->first);
  g_autofree char *first = mln_day_describe(start);
  g_autofree char *last = mln_day_describe(end);
  GString *text = g_string_new(first);

  if (end > start)
    mln_text_append_item(text, " – ", last);
  if (!next)
    mln_text_append_item(text, ", ", C_("holiday", "past"));
  else if (g_str_equal(holiday->repeat, MLN_HOLIDAY_YEARLY))
    mln_text_append_item(text, ", ", _("every year"));
  else if (*holiday->repeat)
    mln_text_append_item(text, ", ", C_("holiday", "repeats"));
  return g_string_free(text, FALSE);
}
