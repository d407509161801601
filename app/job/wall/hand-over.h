/* The jobs that read every feature of some displays and write a report to a path. Check the path
 * with mln_report_check_path() first. If a job fails, no file was written. @by_eye holds the
 * MlnWall to sign as matched by eye, and may be NULL. */
#pragma once

#include "job/list.h"
#include "report/baseline.h"
#include "report/findings.h"

/* It also updates the drift baseline. */
MlnJob *mln_jobs_hand_over(MlnJobList *jobs, const GPtrArray *displays, const char *path,
                           const GPtrArray *by_eye);

/* Called once the displays have been read, so that what the reading found is listed too. */
typedef MlnService *(*MlnServiceFunc)(MlnBatch *survey, gpointer data, GError **error);

/* It leaves the site as it is. */
MlnJob *mln_jobs_service_report(MlnJobList *jobs, const GPtrArray *displays, const char *path,
                                const GPtrArray *by_eye, MlnServiceFunc list, gpointer data,
                                GDestroyNotify free_data);

typedef struct {
  MlnWall *wall;
  MlnWallResult result;
  char *findings;
} MlnWallOutcome;

typedef struct {
  gboolean is_written;
  GArray *walls;        /* MlnWallOutcome */
  MlnBaselineNews news; /* only from a hand-over */
} MlnReportOutcome;

/* For either job, once it has ended. */
const MlnReportOutcome *mln_report_job_get_outcome(MlnJob *job);

/* The features that must be read to tell a wall's verdict. */
gboolean mln_feature_bears_on_verdict(const MlnFeature *feature);
