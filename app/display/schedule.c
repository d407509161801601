#include "display/schedule.h"

#include <glib/gi18n.h>

/* In minutes. A clock reports whole minutes, so a smaller difference may be no error at all. */
#define CLOCK_TOLERANCE 2
#define MINUTES_PER_WEEK (7 * MLN_MINUTES_PER_DAY)

const char *
mln_page_name(guint page)
{
  g_autofree char *name = g_strdup_printf("schedule-%u", page + 1);

  return g_intern_string(name);
}

MlnWeek
mln_week_of(MlnDisplay *display)
{
  MlnWeek week = {0};

  for (guint page = 0; page < MLN_PAGES; page++) {
    MlnValue value = mln_display_get_reading(display, mln_page_name(page)).value;

    if (value.type == MLN_VALUE_SCHEDULE && !value.schedule.only_switch) {
      week.pages[page] = value.schedule;
      week.read |= 1U << page;
    }
  }
  return week;
}

void
mln_week_fill(MlnWeek *week, const MlnSettings *settings)
{
  for (guint page = 0; settings && page < MLN_PAGES; page++) {
    const MlnValue *value = mln_settings_get(settings, mln_page_name(page));
    g_autofree char *text = value && !(week->read & 1U << page) ? mln_value_to_string(value) : NULL;
    MlnSchedule schedule;

    if (text && mln_schedule_parse(text, &schedule, NULL) && !schedule.only_switch) {
      week->pages[page] = schedule;
      week->read |= 1U << page;
    }
  }
}

/* @since is in minutes, and may be negative. @input is NULL for a Power Off. */
static void
note_switching(MlnSwitching *last, int since, const char *input)
{
  int ago = (since % MINUTES_PER_WEEK + MINUTES_PER_WEEK) % MINUTES_PER_WEEK;

  /* Where one page ends as another begins, the display stays on. */
  if (ago < last->ago || (ago == last->ago && input)) {
    last->ago = ago;
    last->is_on = input != NULL;
  }
  if (input && ago < last->on_ago) {
    last->on_ago = ago;
    last->input = input;
  }
  last->nearest = MIN(last->nearest, MIN(ago, MINUTES_PER_WEEK - ago));
  last->exists = TRUE;
}

MlnSwitching
mln_week_find_switching(const MlnWeek *week, GDateTime *now)
{
  MlnSwitching last = {.ago = G_MAXINT, .nearest = G_MAXINT, .on_ago = G_MAXINT};
  int minute = (g_date_time_get_day_of_week(now) - 1) * MLN_MINUTES_PER_DAY +
               g_date_time_get_hour(now) * 60 + g_date_time_get_minute(now);

  for (const MlnSchedule *page = week->pages; page < week->pages + MLN_PAGES; page++)
    for (int day = 0; page->enabled && day < 7; day++) {
      int since_midnight = minute - day * MLN_MINUTES_PER_DAY;

      if (page->on != MLN_TIME_UNSET && page->days & 1U << day)
        note_switching(&last, since_midnight - page->on, page->input);
      if (page->off != MLN_TIME_UNSET && mln_schedule_off_days(page) & 1U << day)
        note_switching(&last, since_midnight - page->off, NULL);
    }
  return last;
}

static void
add_spans(GArray *spans, guint page, const MlnSchedule *schedule, guint day)
{
  int start = schedule->on != MLN_TIME_UNSET ? schedule->on : schedule->off;
  int end = schedule->off != MLN_TIME_UNSET ? schedule->off : schedule->on;
  MlnSpan span = {.page = page,
                  .day = day,
                  .start = start,
                  .end = end < start ? MLN_MINUTES_PER_DAY : end,
                  .continues = end < start && end > 0};

  if (start != MLN_TIME_UNSET)
    g_array_append_val(spans, span);
  if (span.continues)
    g_array_append_vals(
        spans, &(MlnSpan){.page = page, .day = (day + 1) % 7, .end = end, .continued = TRUE}, 1);
}

/* Adds what @schedule does on @day. Where the off time has its own days, either time may be alone.
 */
static void
add_day(GArray *spans, guint page, MlnSchedule schedule, guint day)
{
  guint off_day =
      schedule.off != MLN_TIME_UNSET && schedule.off < schedule.on ? (day + 1) % 7 : day;
  gboolean turns_on = (schedule.days & 1U << day) != 0;
  gboolean turns_off = (mln_schedule_off_days(&schedule) & 1U << off_day) != 0;

  schedule.on = turns_on ? schedule.on : MLN_TIME_UNSET;
  schedule.off = turns_off ? schedule.off : MLN_TIME_UNSET;
  add_spans(spans, page, &schedule, turns_on ? day : off_day);
}

GArray *
mln_week_spans(const MlnWeek *week)
{
  GArray *spans = g_array_new(FALSE, FALSE, sizeof(MlnSpan));

  for (guint page = 0; page < MLN_PAGES; page++)
    for (guint day = 0; week->pages[page].enabled && day < 7; day++)
      add_day(spans, page, week->pages[page], day);
  for (guint i = 0; i < spans->len; i++)
    for (guint j = 0; j < spans->len; j++) {
      MlnSpan *a = &g_array_index(spans, MlnSpan, i);
      const MlnSpan *b = &g_array_index(spans, MlnSpan, j);

      a->overlaps |=
          a->page != b->page && a->day == b->day && a->start < b->end && b->start < a->end;
    }
  return spans;
}

MlnSettings *
mln_week_to_settings(const MlnWeek *week)
{
  MlnSettings *settings = mln_settings_new();

  for (guint page = 0; page < MLN_PAGES; page++)
    if (week->read & 1U << page)
      mln_settings_put(settings, mln_page_name(page),
                       (MlnValue){.type = MLN_VALUE_SCHEDULE, .schedule = week->pages[page]});
  return settings;
}

gboolean
mln_week_equal(const MlnWeek *a, const MlnWeek *b)
{
  for (guint page = 0; page < MLN_PAGES; page++)
    if ((a->pages[page].enabled || b->pages[page].enabled) &&
        !mln_value_equal(&(MlnValue){.type = MLN_VALUE_SCHEDULE, .schedule = a->pages[page]},
                         &(MlnValue){.type = MLN_VALUE_SCHEDULE, .schedule = b->pages[page]}))
      return FALSE;
  return TRUE;
}

gboolean
mln_week_leaves_off(const MlnWeek *week)
{
  gboolean goes_off = FALSE;
  gboolean comes_on = FALSE;

  for (const MlnSchedule *page = week->pages; page < week->pages + MLN_PAGES; page++) {
    goes_off |= page->enabled && page->off != MLN_TIME_UNSET;
    comes_on |= page->enabled && page->on != MLN_TIME_UNSET && page->weekly && page->days;
  }
  return goes_off && !comes_on;
}

/* How many minutes the clock was ahead of this computer's when it was last read. Without a date,
 * the error is taken to be within half a day. FALSE if the clock has not been read. */
static gboolean
get_clock_error(MlnDisplay *display, gint64 *minutes)
{
  MlnReading time = mln_display_get_reading(display, MLN_TIME);
  MlnValue date;

  if (time.value.type != MLN_VALUE_TIME || time.state == MLN_READING_PENDING)
    return FALSE;

  g_autoptr(GDateTime) now = mln_clock_local();
  g_autoptr(GDateTime) then = g_date_time_add(now, time.read_at - mln_clock_now());
  *minutes = time.value.minutes - (g_date_time_get_hour(then) * 60 + g_date_time_get_minute(then));
  g_autoptr(GDateTime) its_day =
      mln_display_get_value(display, MLN_DATE, &date)
          ? g_date_time_new_utc(date.date.year, date.date.month, date.date.day, 0, 0, 0)
          : NULL;
  if (!its_day) {
    *minutes =
        (*minutes + MLN_MINUTES_PER_DAY * 3 / 2) % MLN_MINUTES_PER_DAY - MLN_MINUTES_PER_DAY / 2;
    return TRUE;
  }
  g_autoptr(GDateTime) our_day =
      g_date_time_new_utc(g_date_time_get_year(then), g_date_time_get_month(then),
                          g_date_time_get_day_of_month(then), 0, 0, 0);
  *minutes += g_date_time_difference(its_day, our_day) / G_TIME_SPAN_MINUTE;
  return TRUE;
}

MlnClockState
mln_clock_state(MlnDisplay *display)
{
  gint64 minutes;
  MlnValue date;

  if (!get_clock_error(display, &minutes))
    return MLN_CLOCK_UNKNOWN;
  if (ABS(minutes) >= CLOCK_TOLERANCE)
    return MLN_CLOCK_WRONG;
  return mln_display_get_value(display, MLN_DATE, &date) &&
                 g_date_valid_dmy((GDateDay)date.date.day, (GDateMonth)date.date.month,
                                  (GDateYear)date.date.year)
             ? MLN_CLOCK_RIGHT
             : MLN_CLOCK_UNKNOWN;
}

char *
mln_clock_describe(MlnDisplay *display)
{
  gint64 minutes;

  if (!get_clock_error(display, &minutes))
    return g_strdup(
        mln_model_feature_with(mln_display_get_model(display), MLN_TIME, MLN_ACCESS_READ)
            ? _("The clock has not been read")
            : _("This model has no readable clock"));

  guint size = (guint)ABS(minutes);
  if (size < CLOCK_TOLERANCE)
    return g_strdup(mln_clock_state(display) == MLN_CLOCK_RIGHT
                        ? _("The clock is right")
                        : _("The time is right, but the date is not known"));

  guint hours = (size + 30) / 60;
  g_autofree char *amount =
      size < 120   ? g_strdup_printf(ngettext("%u minute", "%u minutes", size), size)
      : hours < 48 ? g_strdup_printf(ngettext("%u hour", "%u hours", hours), hours)
                   : g_strdup_printf(ngettext("%u day", "%u days", hours / 24), hours / 24);
  return minutes > 0 ? g_strdup_printf(_("The clock is %s fast"), amount)
                     : g_strdup_printf(_("The clock is %s slow"), amount);
}

MlnSettings *
mln_clock_settings(MlnDisplay *display)
{
  static const char *const names[] = {MLN_DATE, MLN_TIME};
  MlnSettings *settings = mln_settings_new();

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    MlnReading reading = mln_display_get_reading(display, names[i]);

    if (reading.state != MLN_READING_NONE && reading.feature->access & MLN_ACCESS_WRITE)
      mln_settings_put(settings, names[i], (MlnValue){.type = MLN_VALUE_NOW});
  }
  return settings;
}

MlnBatch *
mln_clocks_plan(const GPtrArray *displays)
{
  MlnBatch *batch = mln_batch_new();

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnSettings) settings = mln_clock_settings(displays->pdata[i]);

    if (settings->len > 0)
      mln_batch_add(batch, displays->pdata[i], settings);
  }
  return batch;
}
