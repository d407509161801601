/* The checklist for setting up a wall. Each step is judged from the displays' current values. */
#pragma once

#include "site/site.h"

typedef enum {
  MLN_MILESTONE_SIZE,
  MLN_MILESTONE_PLACE,
  MLN_MILESTONE_APPLY,
  MLN_MILESTONE_SEAMS,
  MLN_MILESTONE_COLOR,
  MLN_MILESTONE_SCHEDULE,
  MLN_MILESTONE_HAND_OVER,
  MLN_N_MILESTONES,
} MlnMilestone;

typedef enum {
  MLN_PROGRESS_OPEN,    /* a display says that it is not done */
  MLN_PROGRESS_UNKNOWN, /* none says that, but not all have reported, or can */
  MLN_PROGRESS_DONE,
  MLN_PROGRESS_NOT_NEEDED, /* such as seams, if no picture spans tiles */
} MlnProgress;

/* The features that must be read to judge the milestones. */
gboolean mln_feature_is_milestone(const MlnFeature *feature);
MlnProgress mln_wall_progress(MlnSite *site, MlnWall *wall, MlnMilestone milestone);
/* The progress in a few translated words. */
char *mln_wall_describe_progress(MlnSite *site, MlnWall *wall, MlnMilestone milestone);
