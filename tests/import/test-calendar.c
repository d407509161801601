/* Holidays from .ics files. The samples were written in the forms that Outlook and Google use. */

#include "base/text.h"
#include "import/calendar.h"
#include "support/stage.h"
#include "support/times.h"

static const char *
sample(const char *name)
{
  return g_test_get_filename(G_TEST_DIST, "data", "calendars", name, NULL);
}

/* The holidays of 2027 as "01-01 02-05", or the error. */
static const char *
days_in(const char *path)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnCalendar) calendar = mln_calendar_read(path, &error);
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(GString) text = g_string_new(NULL);

  if (!calendar)
    return g_intern_string(error->message);
  g_assert_true(mln_timetable_add_holidays(site, calendar->holidays, calendar->file, NULL));
  for (MlnDay day = mln_day_new(2027, 1, 1); day < mln_day_new(2028, 1, 1); day++)
    if (mln_timetable_find_holiday(site, day)) {
      g_autofree char *date = mln_day_format(day, "%m-%d");

      mln_text_append_item(text, " ", date);
    }
  for (guint i = 0; i < calendar->notes->len; i++)
    mln_text_append_item(text, " ", calendar->notes->pdata[i]);
  return g_intern_string(text->str);
}

static const char *
days_of_event(const char *lines)
{
  g_autofree char *text = g_strdup_printf(
      "BEGIN:VCALENDAR\nBEGIN:VEVENT\nSUMMARY:X\n%s\nEND:VEVENT\nEND:VCALENDAR\n", lines);

  put_file(scratch("one.ics"), text);
  return days_in(scratch("one.ics"));
}

static void
test_samples(void)
{
  live_in("Europe/Berlin");
  g_assert_cmpstr(days_in(sample("outlook.ics")), ==,
                  "01-04 03-02 04-05 05-03 07-15 07-16 12-24 12-25 12-26");
  g_assert_cmpstr(days_in(sample("google.ics")), ==,
                  "01-01 02-05 02-06 02-26 02-27 06-10 06-11 09-06 09-07 09-08");
}

/* An all-day event keeps its dates in another time zone, and an event with times does not. */
static void
test_elsewhere(void)
{
  live_in("America/New_York");
  g_assert_cmpstr(days_in(sample("outlook.ics")), ==,
                  "01-04 03-02 04-05 05-03 07-15 07-16 12-24 12-25 12-26");
  assert_has(days_in(sample("google.ics")), "02-27 06-09 06-10 06-11 09-06");
}

static void
test_events(void)
{
  static const char *const cases[][2] = {
      {"DTSTART;VALUE=DATE:20270501", "05-01"},
      {"DTSTART:20270501\nDTEND:20270501", "05-01"},
      {"DTSTART;VALUE=DATE:20270501\nDURATION:P2D", "05-01 05-02"},
      {"DTSTART:20270501T200000\nDTEND:20270502T000000", "05-01"},
      {"DTSTART;VALUE=DATE:19991231\nDTEND;VALUE=DATE:20000102\nRRULE:FREQ=YEARLY", "01-01 12-31"},
      {"DTSTART;VALUE=DATE:20201126\nRRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH", "11-25"},
      {"DTSTART;VALUE=DATE:20260405\nRDATE;VALUE=DATE:20270328,20280416", "03-28"},
      {"DTSTART;VALUE=DATE:20270104\nRRULE:FREQ=WEEKLY;COUNT=4\n"
       "EXDATE;VALUE=DATE:20270104,20270118",
       "01-11 01-25"},
  };

  live_in("Europe/Berlin");
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    g_assert_cmpstr(days_of_event(cases[i][0]), ==, cases[i][1]);
}

static void
test_refused(void)
{
  g_autofree char *half = g_strndup(text_of_file(sample("google.ics")), 700);

  assert_has(days_of_event("DTSTART;VALUE=DATE:20271341"), "its DTSTART is missing or wrong");
  assert_has(days_of_event("DTSTART:20270502\nDTEND:20270401"), "its DTEND is missing or wrong");
  assert_has(days_of_event("DTSTART:20270502\nRRULE:FREQ=OFTEN"), "its RRULE is missing or wrong");
  assert_has(days_of_event("DTSTART:20270502T080000\nRRULE:FREQ=SECONDLY"), "more often");
  assert_has(days_of_event("DTSTART:20270502\nSTATUS:CANCELLED\nEND:VEVENT"), "do not match");
  put_file(scratch("half.ics"), half);
  assert_has(days_in(scratch("half.ics")), "half.ics: It is damaged: it ends too early");
  put_file(scratch("list.ics"), "Subject,Start Date\nChristmas,12/24/2027\n");
  assert_has(days_in(scratch("list.ics")), "not an iCalendar");
  put_file(scratch("empty.ics"), "BEGIN:VCALENDAR\nEND:VCALENDAR\n");
  assert_has(days_in(scratch("empty.ics")), "holds no events");
}

static void
import(MlnSite *site, const char *path)
{
  g_autoptr(MlnCalendar) calendar = mln_calendar_read(path, NULL);

  g_assert_true(mln_timetable_add_holidays(site, calendar->holidays, calendar->file, NULL));
}

static void
test_again(void)
{
  g_autoptr(MlnSite) site = mln_site_new();

  add_holiday(site, "2027-08-02..2027-08-06");
  import(site, sample("google.ics"));
  import(site, sample("google.ics"));
  g_assert_cmpuint(mln_timetable_get_holidays(site)->len, ==, 5);
  days_of_event("DTSTART:20270501");
  import(site, scratch("one.ics"));
  days_of_event("DTSTART:20270502");
  import(site, scratch("one.ics"));
  g_assert_null(mln_timetable_find_holiday(site, mln_day_new(2027, 5, 1)));
  g_assert_cmpuint(mln_timetable_get_holidays(site)->len, ==, 6);
}

void
add_calendar_tests(void)
{
  g_test_add_func("/calendar/samples", test_samples);
  g_test_add_func("/calendar/elsewhere", test_elsewhere);
  g_test_add_func("/calendar/events", test_events);
  g_test_add_func("/calendar/refused", test_refused);
  g_test_add_func("/calendar/again", test_again);
}
