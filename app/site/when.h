/* When an entry of the timetable runs: at a time on some days of every week, or once on a date. */
#pragma once

#include "base/day.h"

typedef struct {
  int minutes;          /* since midnight, in local time */
  guint8 days;          /* bit 0 is Monday; a holiday counts as none of them */
  gboolean on_holidays; /* whichever weekday they fall on */
  MlnDay date;          /* if set, it runs on that day only, holiday or not */
} MlnWhen;

/* Reads "08:00 mon-fri", "10:00 sun,holiday" or "18:00 2026-12-24", with the words in any order. */
gboolean mln_when_parse(const char *text, MlnWhen *when, GError **error);
char *mln_when_to_string(const MlnWhen *when);
/* Translated, and without the time: "Mon–Fri, holidays". */
char *mln_when_describe_days(const MlnWhen *when);

gboolean mln_when_equal(const MlnWhen *a, const MlnWhen *b);
/* Whether it is for a date, and its time is before @now. */
gboolean mln_when_is_past(const MlnWhen *when, gint64 now);
gboolean mln_when_includes(const MlnWhen *when, MlnDay day, gboolean is_holiday);
