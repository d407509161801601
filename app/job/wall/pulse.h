/* Pulses a display's backlight or brightness, so that it can be told from its neighbors. */
#pragma once

#include "job/list.h"

/* For @ms, or with 0 until the job is cancelled. If it fails, the job's remark says why. */
MlnJob *mln_jobs_pulse(MlnJobList *jobs, MlnDisplay *display, guint ms);

/* Stops the pulse of @display, or every pulse with NULL. */
void mln_jobs_stop_pulse(MlnJobList *jobs, const MlnDisplay *display);
gboolean mln_jobs_is_pulsing(MlnJobList *jobs, const MlnDisplay *display);
