#include "calendar.h"

#include "script.h"

#define MONDAY_TO_FRIDAY 0x1F
#define SUNDAY 0x40
#define DAILY 0x7F

const Scene scenes[SCENES] = {
    {"Day", {{"on", "hdmi1", "85", "60"}}},
    {"Dusk", {{"on", "dp1", "40", NULL}}},
    {"Night", {{"off"}}},
};

/* In the order of the day. */
static const struct {
  const char *text;
  int minutes;
  guint weekdays;
  gboolean on_holidays;
  int only_day; /* counted from 1 January, or 0 */
  const Scene *scene;
} entries[] = {
    {"02:30 sun", 150, SUNDAY, FALSE, 0, &scenes[1]},
    {"08:00 mon-fri", 480, MONDAY_TO_FRIDAY, FALSE, 0, &scenes[0]},
    {"12:00 2027-08-11", 720, 0, FALSE, 222, &scenes[0]},
    {"18:00 mon-fri", 1080, MONDAY_TO_FRIDAY, FALSE, 0, &scenes[1]},
    {"23:00 daily,holiday", 1380, DAILY, TRUE, 0, &scenes[2]},
};

static const struct {
  const char *text;
  int first;
  int last;
} holidays[] = {{"2027-08-02..2027-08-27", 213, 238}, {"2027-12-24..2027-12-26", 357, 359}};

static void
save_scene(const Scene *scene)
{
  g_autoptr(GString) save = g_string_new(NULL);

  g_string_printf(save, "scene save %s", scene->name);
  for (Feature feature = 0; feature < FEATURES; feature++)
    if (scene->values.of[feature])
      g_string_append_printf(save, " %s", feature_names[feature]);
  script_set(ALL_PANELS, &scene->values);
  script_wait();
  script_do("%s", save->str);
}

void
calendar_install(void)
{
  for (guint i = 0; i < SCENES; i++)
    save_scene(&scenes[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(entries); i++)
    script_do("timetable add '%s' %s", entries[i].text, entries[i].scene->name);
  for (gsize i = 0; i < G_N_ELEMENTS(holidays); i++)
    script_do("timetable holidays %s", holidays[i].text);
}

static gboolean
is_holiday(int day)
{
  for (gsize i = 0; i < G_N_ELEMENTS(holidays); i++)
    if (day >= holidays[i].first && day <= holidays[i].last)
      return TRUE;
  return FALSE;
}

/* A time that is skipped counts as the end of the gap, and one that is repeated as the first. */
static gint64
time_of(int day, int minutes)
{
  gint64 in_winter = YEAR_BEGINS + day * G_TIME_SPAN_DAY + (minutes - 60) * G_TIME_SPAN_MINUTE;
  gint64 in_summer = in_winter - G_TIME_SPAN_HOUR;

  return in_winter < CLOCKS_GO_FORWARD || in_summer >= CLOCKS_GO_BACK
             ? in_winter
             : MAX(in_summer, CLOCKS_GO_FORWARD);
}

Run
calendar_first_after(gint64 time)
{
  for (int day = (int)((time - YEAR_BEGINS) / G_TIME_SPAN_DAY);; day++) {
    /* The year begins on a Friday. */
    guint weekday = 1U << (day + 4) % 7;

    for (gsize i = 0; i < G_N_ELEMENTS(entries); i++) {
      gboolean runs = entries[i].only_day ? day == entries[i].only_day
                      : is_holiday(day)   ? entries[i].on_holidays
                                          : (entries[i].weekdays & weekday) != 0;

      if (runs && time_of(day, entries[i].minutes) > time)
        return (Run){time_of(day, entries[i].minutes), entries[i].scene};
    }
  }
}
