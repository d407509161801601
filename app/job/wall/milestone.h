/* How far a wall's set-up has come, going only by what its displays say now. */
#pragma once

#include "site/wall.h"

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
  MLN_PROGRESS_UNKNOWN, /* none says so, but not all have told, or can */
  MLN_PROGRESS_DONE,
  MLN_PROGRESS_NOT_NEEDED, /* as seams on a wall of single pictures */
} MlnProgress;

/* What must be read to tell. */
gboolean mln_feature_is_milestone(const MlnFeature *feature);
MlnProgress mln_wall_progress(MlnWall *wall, MlnMilestone milestone);
/* The same in a few words. */
char *mln_wall_describe_progress(MlnWall *wall, MlnMilestone milestone);
