/* The bar at the bottom of the window with the newest long job: its label, its progress and a
 * button that cancels it. It is hidden while no such job runs. */
#pragma once

#include "job/list.h"
#include "ui/widgets/common.h"

#define MLN_TYPE_WORK_BAR (mln_work_bar_get_type())
G_DECLARE_FINAL_TYPE(MlnWorkBar, mln_work_bar, MLN, WORK_BAR, AdwBin)

/* Call it once. */
void mln_work_bar_follow(MlnWorkBar *self, MlnJobList *jobs);
