/* A holiday is a run of dates, so each event's times are turned into dates here, and its rule is
 * kept to be worked out on dates alone. The event's own time zone matters only for this step. */

#include "import/calendar.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"

#include <glib/gi18n.h>
#include <libical/ical.h>

#define SIZE_LIMIT ((gsize)16 * 1000 * 1000)
/* libical takes up to two seconds to find that a rule matches no date at all. */
#define RULES_LIMIT_MS 4000
#define SECONDS_PER_DAY 86400

G_DEFINE_AUTOPTR_CLEANUP_FUNC(icalcomponent, icalcomponent_free)

typedef struct {
  MlnCalendar *calendar;
  GHashTable *changed; /* a UID -> GPtrArray of the events that replace one repeat of it each */
  gint64 rules_time;   /* microseconds spent on working out rules */
} Reader;

typedef enum {
  TIMES_AS_WRITTEN, /* dates, or times that are taken as the site's own */
  TIMES_LOCAL,      /* times in a known zone, which are converted */
  TIMES_NEAREST,    /* converted and rounded to midnight: an all-day event that is given in UTC */
} Times;

typedef struct {
  icalcomponent *component;
  const char *name;
  struct icaltimetype start;
  Times times;
} Event;

void
mln_calendar_free(MlnCalendar *calendar)
{
  g_free(calendar->file);
  g_ptr_array_unref(calendar->holidays);
  g_ptr_array_unref(calendar->notes);
  g_free(calendar);
}

static void
note(const Reader *reader, const Event *event, const char *text)
{
  g_autofree char *name = mln_text_clean(*event->name ? event->name : _("Holiday"));

  /* Translators: the name of an event in a calendar, and a sentence about it. */
  g_ptr_array_add(reader->calendar->notes, g_strdup_printf(_("“%s”: %s"), name, text));
}

/* libical leaves the zone out of most times that it returns. Outlook's zones have Windows names,
 * which only the file itself defines. */
static struct icaltimetype
with_zone(icalproperty *property, struct icaltimetype time)
{
  icalparameter *parameter = icalproperty_get_first_parameter(property, ICAL_TZID_PARAMETER);
  const char *name = parameter ? icalparameter_get_tzid(parameter) : NULL;

  if (!name || time.is_date || icaltime_is_utc(time))
    return time;
  time.zone =
      icalcomponent_get_timezone(icalcomponent_get_parent(icalproperty_get_parent(property)), name);
  if (!time.zone && !strchr(name, '.'))
    time.zone = icaltimezone_get_builtin_timezone(name);
  return time;
}

static struct icaltimetype
time_of(icalproperty *property)
{
  return property ? with_zone(property, icalvalue_get_datetime(icalproperty_get_value(property)))
                  : icaltime_null_time();
}

static struct icaltimetype
find_time(icalcomponent *component, icalproperty_kind kind)
{
  return time_of(icalcomponent_get_first_property(component, kind));
}

static gboolean
is_midnight(struct icaltimetype time)
{
  return time.is_date || (time.hour == 0 && time.minute == 0 && time.second == 0);
}

/* The date of the moment @nudge seconds after @time, or 0 if it is no date. */
static MlnDay
day_of(const Event *event, struct icaltimetype time, int nudge)
{
  if (!mln_day_new(time.year, time.month, time.day))
    return 0;
  if (time.zone && !time.is_date && event->times != TIMES_AS_WRITTEN) {
    gint64 seconds = icaltime_as_timet_with_zone(time, time.zone) + nudge +
                     (event->times == TIMES_NEAREST ? SECONDS_PER_DAY / 2 : 0);

    return mln_day_at(seconds * G_USEC_PER_SEC) - (event->times == TIMES_NEAREST && nudge < 0);
  }
  /* The end of a rule is in UTC even if the event is not, and so may be a repeat that is left out.
   */
  if (icaltime_is_utc(time) && !time.is_date && !icaltime_is_utc(event->start)) {
    if (event->start.zone)
      time = icaltime_convert_to_zone(time, (icaltimezone *)event->start.zone);
    else if (!is_midnight(time) && time.minute != 59)
      return mln_day_at((icaltime_as_timet(time) + nudge) * G_USEC_PER_SEC);
  }
  return mln_day_new(time.year, time.month, time.day) - (nudge < 0 && is_midnight(time));
}

static struct icaltimetype
add_duration(struct icaltimetype time, struct icaldurationtype duration)
{
  const gint64 limit = (gint64)100 * 366 * SECONDS_PER_DAY;
  gint64 seconds = ((gint64)duration.weeks * 7 + duration.days) * SECONDS_PER_DAY +
                   (gint64)duration.hours * 3600 + (gint64)duration.minutes * 60 + duration.seconds;

  if (duration.is_neg || seconds > limit)
    return (struct icaltimetype){.year = -1};
  /* libical would drop the hours of "PT24H" from a date. */
  time.is_date = FALSE;
  icaltime_adjust(&time, (int)(seconds / SECONDS_PER_DAY), 0, 0, (int)(seconds % SECONDS_PER_DAY));
  return time;
}

static struct icaltimetype
find_end(const Event *event)
{
  icalproperty *end = icalcomponent_get_first_property(event->component, ICAL_DTEND_PROPERTY);
  icalproperty *duration =
      icalcomponent_get_first_property(event->component, ICAL_DURATION_PROPERTY);

  return end        ? time_of(end)
         : duration ? add_duration(event->start, icalproperty_get_duration(duration))
                    : event->start;
}

static gboolean
is_marked_all_day(icalcomponent *component)
{
  for (icalproperty *each = icalcomponent_get_first_property(component, ICAL_X_PROPERTY); each;
       each = icalcomponent_get_next_property(component, ICAL_X_PROPERTY))
    if (g_strcmp0(icalproperty_get_x_name(each), "X-MICROSOFT-CDO-ALLDAYEVENT") == 0)
      return mln_text_same_name(icalproperty_get_x(each) ? icalproperty_get_x(each) : "", "true");
  return FALSE;
}

static Event
event_of(icalcomponent *component)
{
  const char *name = icalcomponent_get_summary(component);
  Event event = {.component = component,
                 .name = name ? name : "",
                 .start = find_time(component, ICAL_DTSTART_PROPERTY)};

  if (!event.start.zone || !mln_day_new(event.start.year, event.start.month, event.start.day))
    return event;

  struct icaltimetype end = find_end(&event);
  /* An event from midnight to midnight means those dates, wherever it was written. */
  if (!is_midnight(event.start) || !(is_midnight(end) || (end.hour == 23 && end.minute == 59)))
    event.times = is_marked_all_day(component) ? TIMES_NEAREST : TIMES_LOCAL;
  return event;
}

/* libical drops a property that it cannot read, and leaves a message in its place. */
static const char *
find_unreadable(icalcomponent *component)
{
  static const char *const needed[] = {"DTSTART", "DTEND", "DURATION",     "RRULE",
                                       "EXDATE",  "RDATE", "RECURRENCE-ID"};

  for (icalproperty *each = icalcomponent_get_first_property(component, ICAL_XLICERROR_PROPERTY);
       each; each = icalcomponent_get_next_property(component, ICAL_XLICERROR_PROPERTY))
    for (gsize i = 0; i < G_N_ELEMENTS(needed); i++)
      if (strstr(icalproperty_get_xlicerror(each), needed[i]))
        return needed[i];
  return NULL;
}

static gboolean
is_cancelled(icalcomponent *component)
{
  return icalcomponent_get_status(component) == ICAL_STATUS_CANCELLED ||
         icalcomponent_get_method(icalcomponent_get_parent(component)) == ICAL_METHOD_CANCEL;
}

static gboolean
has_day(const GArray *days, MlnDay day)
{
  for (guint i = 0; i < days->len; i++)
    if (g_array_index(days, MlnDay, i) == day)
      return TRUE;
  return FALSE;
}

/* The first days of the repeats that are deleted, or replaced by events of their own. */
static GArray *
list_exceptions(const Reader *reader, const Event *event)
{
  GArray *days = g_array_new(FALSE, FALSE, sizeof(MlnDay));
  const char *uid = icalcomponent_get_uid(event->component);
  const GPtrArray *changed =
      uid && !icalcomponent_get_first_property(event->component, ICAL_RECURRENCEID_PROPERTY)
          ? g_hash_table_lookup(reader->changed, uid)
          : NULL;

  for (icalproperty *each =
           icalcomponent_get_first_property(event->component, ICAL_EXDATE_PROPERTY);
       each; each = icalcomponent_get_next_property(event->component, ICAL_EXDATE_PROPERTY))
    g_array_append_vals(days, &(MlnDay){day_of(event, time_of(each), 0)}, 1);
  for (guint i = 0; changed && i < changed->len; i++)
    g_array_append_vals(
        days, &(MlnDay){day_of(event, find_time(changed->pdata[i], ICAL_RECURRENCEID_PROPERTY), 0)},
        1);
  for (guint i = days->len; i-- > 0;)
    if (g_array_index(days, MlnDay, i) == 0)
      g_array_remove_index(days, i);
  return days;
}

static MlnHoliday *
add_holiday(const Reader *reader, const Event *event, MlnDay first, MlnDay last)
{
  MlnHoliday *holiday = mln_holiday_new(event->name, first, MAX(first, last));

  mln_holiday_set_file(holiday, reader->calendar->file);
  g_ptr_array_add(reader->calendar->holidays, holiday);
  return holiday;
}

/* The rule's text, with its end as the last date on which a repeat may begin. */
static char *
rule_on_dates(const Event *event, icalproperty *property)
{
  struct icalrecurrencetype rule = icalproperty_get_rrule(property);
  MlnDay until = day_of(event, rule.until, 0);

  /* A rule that is split ends just before the time of day of the first repeat that it leaves out.
   */
  if (until && !rule.until.is_date && event->start.zone) {
    struct icaltimetype end =
        icaltime_convert_to_zone(rule.until, (icaltimezone *)event->start.zone);
    struct icaltimetype repeat = event->start;

    repeat.year = end.year;
    repeat.month = end.month;
    repeat.day = end.day;
    until = day_of(event, repeat, 0) - (icaltime_compare(repeat, end) > 0);
  }

  g_autofree char *date = until ? mln_day_format(until, "%Y%m%d") : NULL;
  rule.until = date ? icaltime_from_string(date) : icaltime_null_time();
  return g_strdup(icalrecurrencetype_as_string(&rule));
}

static void
add_repeating(Reader *reader, Event event, icalproperty *rule)
{
  struct icalrecurrencetype parts = icalproperty_get_rrule(rule);
  g_autoptr(GError) error = NULL;

  /* A rule that names days means those of the event's own zone, which a conversion could shift. */
  if (event.times == TIMES_LOCAL && (parts.by_day[0] != ICAL_RECURRENCE_ARRAY_MAX ||
                                     parts.by_month_day[0] != ICAL_RECURRENCE_ARRAY_MAX))
    event.times = TIMES_AS_WRITTEN;

  g_autofree char *text = rule_on_dates(&event, rule);
  g_autoptr(GArray) except = list_exceptions(reader, &event);
  MlnHoliday *holiday = add_holiday(reader, &event, day_of(&event, event.start, 0),
                                    day_of(&event, find_end(&event), -1));
  if (!mln_holiday_set_repeat(holiday, text ? text : "", &error)) {
    g_autofree char *why = g_strdup_printf(_("it was left out. %s"), error->message);

    note(reader, &event, why);
    g_ptr_array_remove(reader->calendar->holidays, holiday);
    return;
  }
  g_array_append_vals(holiday->except, except->data, except->len);

  gint64 began = g_get_monotonic_time();
  mln_holiday_find_next(holiday, MAX(holiday->first, mln_day_at(mln_clock_real())));
  reader->rules_time += g_get_monotonic_time() - began;
  if (!mln_holiday_find_next(holiday, holiday->last + 1) && parts.count == 0 && except->len == 0 &&
      icaltime_is_null_time(parts.until))
    note(reader, &event, _("its rule for repeating matches no later date"));
}

static void
add_extra_dates(const Reader *reader, const Event *event, guint extra_days, const GArray *except)
{
  for (icalproperty *each = icalcomponent_get_first_property(event->component, ICAL_RDATE_PROPERTY);
       each; each = icalcomponent_get_next_property(event->component, ICAL_RDATE_PROPERTY)) {
    struct icaldatetimeperiodtype date = icalproperty_get_rdate(each);
    gboolean is_period = icaltime_is_null_time(date.time);
    struct icaltimetype start = with_zone(each, is_period ? date.period.start : date.time);
    MlnDay first = day_of(event, start, 0);
    MlnDay last = first + extra_days;

    if (first && is_period)
      last =
          day_of(event,
                 icaltime_is_null_time(date.period.end) ? add_duration(start, date.period.duration)
                                                        : with_zone(each, date.period.end),
                 -1);
    if (first && !has_day(except, first))
      add_holiday(reader, event, first, last);
  }
}

static void
add_event(Reader *reader, icalcomponent *component)
{
  Event event = event_of(component);
  const char *unreadable = find_unreadable(component);
  MlnDay first = day_of(&event, event.start, 0);
  MlnDay last = first ? day_of(&event, find_end(&event), -1) : 0;

  if (unreadable || !last || last + 1 < first) {
    g_autofree char *why = g_strdup_printf(_("it was left out, because its %s is missing or wrong"),
                                           unreadable ? unreadable
                                           : first    ? "DTEND"
                                                      : "DTSTART");

    note(reader, &event, why);
    return;
  }

  g_autoptr(GArray) except = list_exceptions(reader, &event);
  g_autoptr(GPtrArray) rules = g_ptr_array_new();
  icalproperty *replaces = icalcomponent_get_first_property(component, ICAL_RECURRENCEID_PROPERTY);
  /* A component has one cursor over its properties, which reading the event's times would move. */
  for (icalproperty *each = icalcomponent_get_first_property(component, ICAL_RRULE_PROPERTY);
       each && !replaces; each = icalcomponent_get_next_property(component, ICAL_RRULE_PROPERTY))
    g_ptr_array_add(rules, each);
  for (guint i = 0; i < rules->len && reader->rules_time < MLN_MS(RULES_LIMIT_MS); i++)
    add_repeating(reader, event, rules->pdata[i]);
  if (rules->len == 0 && !has_day(except, first))
    add_holiday(reader, &event, first, last);
  add_extra_dates(reader, &event, MAX(first, last) - first, except);
  if ((replaces && icalproperty_get_first_parameter(replaces, ICAL_RANGE_PARAMETER)) ||
      icalcomponent_get_first_property(component, ICAL_EXRULE_PROPERTY))
    note(reader, &event, _("some of its exceptions are of a kind that Mullion does not read"));
}

/* A file may hold several calendars, one after another. */
static void
collect_events(icalcomponent *parent, GPtrArray *events)
{
  for (icalcomponent *each = icalcomponent_get_first_component(parent, ICAL_ANY_COMPONENT); each;
       each = icalcomponent_get_next_component(parent, ICAL_ANY_COMPONENT))
    if (icalcomponent_isa(each) == ICAL_VEVENT_COMPONENT)
      g_ptr_array_add(events, each);
    else if (icalcomponent_isa(parent) == ICAL_XROOT_COMPONENT)
      collect_events(each, events);
}

static GHashTable *
index_changed(const GPtrArray *events)
{
  GHashTable *changed =
      g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_ptr_array_unref);

  for (guint i = 0; i < events->len; i++) {
    const char *uid = icalcomponent_get_uid(events->pdata[i]);

    if (!uid || !icalcomponent_get_first_property(events->pdata[i], ICAL_RECURRENCEID_PROPERTY))
      continue;
    if (!g_hash_table_contains(changed, uid))
      g_hash_table_insert(changed, (gpointer)uid, g_ptr_array_new());
    g_ptr_array_add(g_hash_table_lookup(changed, uid), events->pdata[i]);
  }
  return changed;
}

static gboolean
add_events(MlnCalendar *calendar, icalcomponent *root, GError **error)
{
  g_autoptr(GPtrArray) events = g_ptr_array_new();

  collect_events(root, events);

  g_autoptr(GHashTable) changed = index_changed(events);
  Reader reader = {.calendar = calendar, .changed = changed};
  for (guint i = 0; i < events->len; i++) {
    if (!is_cancelled(events->pdata[i]))
      add_event(&reader, events->pdata[i]);
    if (calendar->holidays->len > MLN_HOLIDAYS_MAX)
      return mln_fail(error, MLN_ERROR_BAD_FILE, _("A timetable holds at most %d holidays"),
                      MLN_HOLIDAYS_MAX);
    if (reader.rules_time >= MLN_MS(RULES_LIMIT_MS))
      return mln_fail(error, MLN_ERROR_BAD_FILE,
                      _("Its rules for repeating take too long to work out"));
  }
  if (calendar->holidays->len == 0 && calendar->notes->len > 0)
    return mln_fail(error, MLN_ERROR_BAD_FILE, _("None of its events can be used. %s"),
                    (const char *)calendar->notes->pdata[0]);
  return events->len > 0 || mln_fail(error, MLN_ERROR_BAD_FILE, _("It holds no events"));
}

/* libical takes a file that is cut short, or whose events run into each other, without a word. */
static gboolean
check_shape(const char *text, GError **error)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  const char *open[8];
  guint depth = 0;

  if (!*text)
    return mln_fail(error, MLN_ERROR_BAD_FILE, _("It holds no events"));
  if (g_ascii_strncasecmp(text, "BEGIN:VCALENDAR", strlen("BEGIN:VCALENDAR")) != 0)
    return mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not an iCalendar (.ics) file"));
  for (guint i = 0; lines[i]; i++) {
    const char *line = g_strchomp(lines[i]);
    gboolean begins = g_ascii_strncasecmp(line, "BEGIN:", strlen("BEGIN:")) == 0;
    gboolean ends = g_ascii_strncasecmp(line, "END:", strlen("END:")) == 0;

    if ((begins && depth == G_N_ELEMENTS(open)) ||
        (ends && (depth == 0 || g_ascii_strcasecmp(open[--depth], line + strlen("END:")) != 0)))
      return mln_fail(error, MLN_ERROR_BAD_FILE,
                      _("It is damaged: BEGIN and END do not match at line %u"), i + 1);
    if (begins)
      open[depth++] = line + strlen("BEGIN:");
  }
  return depth == 0 || mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged: it ends too early"));
}

/* A long line may be folded in the middle of a character, so that the file is valid UTF-8 only once
 * it is unfolded. */
static GBytes *
mend_split_characters(GBytes *bytes)
{
  gsize len;
  const char *data = g_bytes_get_data(bytes, &len);
  g_autoptr(GString) mended = g_string_sized_new(len);

  for (gsize i = 0; i < len; i++) {
    gsize end = i + (data[i] == '\r');

    if (end + 2 < len && data[end] == '\n' && (data[end + 1] == ' ' || data[end + 1] == '\t') &&
        (data[end + 2] & 0xC0) == 0x80)
      i = end + 2;
    g_string_append_c(mended, data[i]);
  }
  return g_utf8_validate_len(mended->str, mended->len, NULL)
             ? g_string_free_to_bytes(g_steal_pointer(&mended))
             : g_bytes_ref(bytes);
}

static gboolean
read_file(MlnCalendar *calendar, const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, SIZE_LIMIT, error);

  if (!bytes)
    return FALSE;
  if (g_bytes_get_size(bytes) > 2 && memcmp(g_bytes_get_data(bytes, NULL), "PK", 2) == 0)
    return mln_fail(error, MLN_ERROR_BAD_FILE,
                    _("It is a zip archive: unpack it, and give the .ics file that is in it"));

  g_autoptr(GBytes) mended = mend_split_characters(bytes);
  g_autofree char *text = mln_file_decode(mended, "WINDOWS-1252", NULL, error);
  if (!text || !check_shape(g_strstrip(text), error))
    return FALSE;

  g_autoptr(icalcomponent) root = icalparser_parse_string(text);
  return root ? add_events(calendar, root, error)
              : mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not an iCalendar (.ics) file"));
}

MlnCalendar *
mln_calendar_read(const char *path, GError **error)
{
  g_autoptr(MlnCalendar) calendar = g_new(MlnCalendar, 1);
  g_autofree char *name = g_filename_display_basename(path);

  *calendar =
      (MlnCalendar){.file = mln_text_clean(name),
                    .holidays = g_ptr_array_new_with_free_func((GDestroyNotify)mln_holiday_unref),
                    .notes = g_ptr_array_new_with_free_func(g_free)};
  if (read_file(calendar, path, error))
    return g_steal_pointer(&calendar);
  mln_file_blame(error, path);
  return NULL;
}
