/* One timer ("page") of a display's on/off schedule, in a form that is the same for all models. */
#pragma once

#include <glib.h>

#define MLN_MINUTES_PER_DAY 1440
#define MLN_TIME_UNSET (-1)
#define MLN_EVERY_DAY 0x7F
#define MLN_TAG_MAX 8

typedef struct {
  gboolean enabled;
  gboolean only_switch; /* as a change: enable or disable the page, and keep the rest */
  gboolean weekly;      /* otherwise it runs once */
  guint8 days;          /* bit 0 is Monday */
  guint8 tag;           /* the playlist, bookmark or file; 0 for none */
  int on;               /* minutes since midnight, or MLN_TIME_UNSET */
  int off;
  char input[32];

  /* Some displays have separate days for the off time. These fields are set only if those days
   * differ from what @days implies. */
  gboolean has_off_days;
  gboolean off_once; /* the off time does not repeat */
  guint8 off_days;
} MlnSchedule;

/* The days on which the display turns off. For 22:00-06:00 on Monday, that is Tuesday. */
guint8 mln_schedule_off_days(const MlnSchedule *schedule);

/* Sets separate days for the off time, unless @days and @once are what the schedule implies anyway.
 * Set the schedule's times and days first. */
void mln_schedule_set_off_days(MlnSchedule *schedule, guint8 days, gboolean once);

/* Formats @schedule for scripts and files, as in "enabled 06:30-22:00 mon,tue hdmi1 weekly". */
char *mln_schedule_to_string(const MlnSchedule *schedule);

/* Parses that form, with the words in any order. The input source is not validated here. */
gboolean mln_schedule_parse(const char *text, MlnSchedule *schedule, GError **error);

/* Translated: "06:30–22:00, Mon–Fri". */
char *mln_schedule_describe(const MlnSchedule *schedule);

/* A set of weekdays, in which bit 0 is Monday: "mon,tue", "daily" or "no-days". */
char *mln_weekdays_to_string(guint8 days);
/* Adds the days of @word, which is in lower case, to *@days. It may also hold spans, such as
 * "mon-fri", or be "weekdays" or "weekends". */
gboolean mln_weekdays_parse(const char *word, guint8 *days);
/* Translated: "Mon–Fri". */
char *mln_weekdays_describe(guint8 days);

/* Translated and abbreviated; 0 is Monday. */
char *mln_weekday_label(guint day);

/* "06:30", or "none". */
char *mln_minutes_to_string(int minutes);
gboolean mln_minutes_parse(const char *text, int *minutes, GError **error);
