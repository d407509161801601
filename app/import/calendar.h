/* Reads holidays from an iCalendar (.ics) file, as Outlook and Google Calendar save them. Every day
 * that an event touches is a holiday. */
#pragma once

#include "site/timetable.h"

typedef struct {
  char *file;          /* the file's name without its folder */
  GPtrArray *holidays; /* MlnHoliday, in the order of the file */
  GPtrArray *notes;    /* a sentence for each event that was left out, or taken only in part */
} MlnCalendar;

/* Fails, naming the file, if it is no calendar, has been cut short, or holds no usable event. */
MlnCalendar *mln_calendar_read(const char *path, GError **error);
void mln_calendar_free(MlnCalendar *calendar);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnCalendar, mln_calendar_free)
