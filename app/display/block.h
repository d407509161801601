/* States in which a display refuses a feature, such as a picture mode that locks the contrast. */
#pragma once

#include "display/batch.h"

/* "Blocked while Picture Mode is Calibration", if the display has refused @name and is in a state
 * that explains it. Otherwise NULL. */
char *mln_display_describe_block(MlnDisplay *display, const char *name);
/* The feature to read to see whether that state has ended, or NULL. */
const char *mln_display_get_blocker(MlnDisplay *display, const char *name);
/* Sets @error to the description, and returns FALSE, if there is such a state. */
gboolean mln_display_check_unblocked(MlnDisplay *display, const char *name, GError **error);

/* Adds to @batch the changes that end the states that block @name on @display, if any do. */
void mln_batch_add_unblocking(MlnBatch *batch, MlnDisplay *display, const char *name);
/* What such a batch does, for a button: "Set Input to HDMI 1". It must have a step. */
char *mln_batch_describe_unblocking(MlnBatch *batch);

/* The features that must be read to know whether a state explains the refusals in @outcome. */
MlnSettings *mln_display_list_suspects(MlnDisplay *display, const MlnOutcome *outcome,
                                       MlnCallKind kind);
/* Puts the state in the message of each refusal that one explains. The errors keep their codes. */
void mln_display_explain_refusals(MlnDisplay *display, MlnOutcome *outcome);
