/* A holiday: one or more days in a row, which may repeat. On a holiday the timetable runs only the
 * entries that are meant for holidays, and those for that date. */
#pragma once

#include "base/day.h"

#define MLN_HOLIDAY_YEARLY "FREQ=YEARLY"

/* It is never changed once it is in a site. */
typedef struct {
  char *key;
  char *name; /* may be empty */
  char *file; /* the name of the calendar file that it came from; empty if it was typed in */
  MlnDay first;
  MlnDay last;    /* the same as @first for a single day */
  char *repeat;   /* an iCalendar RRULE that counts from @first; empty if it does not repeat */
  GArray *except; /* MlnDay, the first days of the repeats that are left out */

  /* Private: the first day of each repeat, as far as they have been worked out. */
  GArray *starts;
  MlnDay known_until;
} MlnHoliday;

/* One that does not repeat. */
MlnHoliday *mln_holiday_new(const char *name, MlnDay first, MlnDay last);
MlnHoliday *mln_holiday_ref(MlnHoliday *holiday);
void mln_holiday_unref(MlnHoliday *holiday);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnHoliday, mln_holiday_unref)

/* Reads "2026-12-24", or "2026-12-24..2027-01-01" with both days included. Either may be followed
 * by "yearly". */
MlnHoliday *mln_holiday_parse(const char *days, const char *name, GError **error);

/* Fails unless @rule is an RRULE that repeats by days, weeks, months or years. */
gboolean mln_holiday_set_repeat(MlnHoliday *holiday, const char *rule, GError **error);
void mln_holiday_set_file(MlnHoliday *holiday, const char *file);

/* Whether they have the same days, name and file. */
gboolean mln_holiday_equal(const MlnHoliday *a, const MlnHoliday *b);

/* The first day of the earliest repeat that is not over before @day, or 0 if there is none. It
 * looks at least eight years ahead, which finds any 29 February. */
MlnDay mln_holiday_find_next(MlnHoliday *holiday, MlnDay day);
gboolean mln_holiday_covers(MlnHoliday *holiday, MlnDay day);

/* Translated, and as seen on @today: "Thu 24 Dec 2026 – Sat 26 Dec 2026, every year". */
char *mln_holiday_describe(MlnHoliday *holiday, MlnDay today);
