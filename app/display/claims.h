/* Claims make the last request to a display win. When a batch starts, each step claims the values
 * that it will write, and takes them over from any older step. A claimed value is shown as pending.
 * If the step fails, the display has missed the values that were still claimed. */
#pragma once

#include "display/batch-private.h"

/* Queues @step at its display, and claims its settings. A setting that a newer step has claimed
 * already is removed from them. MLN_VALUE_NONE claims nothing, but ends older claims. */
void mln_step_enqueue(MlnStep *step);
/* Releases the remaining claims according to @outcome, and takes @step out of the queue. */
void mln_step_dequeue(MlnStep *step, const MlnOutcome *outcome);
/* Starts each queued step that no longer has to wait for an older one. */
void mln_display_start_steps(MlnDisplay *display);

/* Claims one more setting. FALSE if a newer step has claimed it. */
gboolean mln_step_claim(MlnStep *step, const MlnSetting *setting);
/* For a temporary step: claims the values to which the display will return. */
void mln_step_claim_originals(MlnStep *step, const MlnSettings *originals);
/* Releases one claim early. With an @error, the display has missed the value. */
void mln_step_release(MlnStep *step, const char *name, const GError *error);
/* Converts claimed values from other models to the step's display, and drops those that do not fit.
 */
void mln_step_carry(MlnStep *step);
gboolean mln_step_switches_on(const MlnStep *step);
/* Call this once the step's Power On has been sent. Newer writes may then queue behind it. */
void mln_step_note_switched_on(MlnStep *step);

/* Undo needs the value that each write replaces. These functions fill in MlnStep's @before. */

/* The claimed features that must be read first, so that this step or an older one can be undone. */
MlnSettings *mln_step_list_unknown(const MlnStep *step);
/* Records that the display held @value just before this step's write. */
void mln_step_note_before(MlnStep *step, const char *name, const MlnValue *value);
/* Call this before writing. Where a value could not be read, the last known one is recorded. */
void mln_step_end_learning(MlnStep *step);
/* FALSE if there is no last known value, or a failed write may have changed it. */
gboolean mln_display_get_last_known(MlnDisplay *display, const char *name, MlnValue *value);

/* FALSE for actions, clocks, and features that warn first. @feature is NULL for an unknown model.
 */
gboolean mln_feature_can_be_undone(const MlnFeature *feature);

/* Whether there is an error, and trying again later could help. */
gboolean mln_error_may_pass(const GError *error);
