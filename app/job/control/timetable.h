/* The jobs that edit a timetable, and that carry it out when engine/timekeeper.h says so. */

#pragma once

#include "job/list.h"
#include "site/due.h"

/* Starts the recalls for the MlnRun in @due, which lists the earliest first. Each display gets only
 * the latest of the scenes that hold it, or all that are due at that same moment. It keeps what has
 * been asked of it since that moment. If the latest run's scene is gone, its job has an error. */
void mln_jobs_run_timetable(MlnJobList *jobs, const GArray *due);

/* The edits are each one step for Undo. They fail, changing nothing, if the timetable is full. */

/* Adds an entry, in the place of @old unless that is NULL. Returns it without a reference. */
MlnTimetableEntry *mln_jobs_put_entry(MlnJobList *jobs, const MlnWhen *when,
                                      const MlnSnapshot *scene, const MlnTimetableEntry *old,
                                      GError **error);
void mln_jobs_remove_entry(MlnJobList *jobs, const MlnTimetableEntry *entry);

/* @holidays and @file are as for mln_timetable_add_holidays(). */
gboolean mln_jobs_add_holidays(MlnJobList *jobs, const GPtrArray *holidays, const char *file,
                               GError **error);
/* @holidays holds references. */
void mln_jobs_remove_holidays(MlnJobList *jobs, const GPtrArray *holidays);
