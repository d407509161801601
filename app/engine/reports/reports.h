/* Reports and the history. Each report that is written is recorded, with the serial numbers that it
 * read, and a service report lists what has happened since. */
#pragma once

#include "engine/history/history.h"

typedef struct {
  const char *path;        /* check it with mln_report_check_path() first */
  const GPtrArray *by_eye; /* the MlnWall to sign as matched by eye; may be NULL */
  gboolean is_service;
  gint64 since; /* for a service report; 0 for each display's last report */
} MlnReportOrder;

MlnJob *mln_history_start_report(MlnHistory *self, MlnJobList *jobs, const GPtrArray *displays,
                                 const MlnReportOrder *order);

/* The times (gint64) of the recorded reports on the whole site, the newest first. */
GArray *mln_history_list_reports(MlnHistory *self);
