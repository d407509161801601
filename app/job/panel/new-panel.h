/* The jobs for a panel that has taken another's place. */

#pragma once

#include "job/list.h"

/* Writes the old panel's settings (see mln_swap_settings()) to the new one, and sets its clock. If
 * the old panel was locked, the new one is locked only if it passes the checks of Lock Up;
 * otherwise the job's error says why not. Nothing is written while another panel shares its ID.
 * @last_known may be NULL. */
MlnJob *mln_jobs_set_up_panel(MlnJobList *jobs, MlnDisplay *display, const MlnSettings *last_known);
/* Takes the new panel as it is. Nothing is sent. */
void mln_jobs_accept_panel(MlnJobList *jobs, MlnDisplay *display);
/* If @job is one that has set up a new panel, its display; otherwise NULL. */
MlnDisplay *mln_job_get_panel_set_up(MlnJob *job);
