/* What each display of a site should hold, and how it differs from that. Later sources win:
 *
 *   1. the newest hand-over, apart from power
 *   2. the drawing of its wall, once the display has been applied there, or while it is planned
 *   3. the last value asked for through Mullion, whether or not the display took it
 *
 * The comparison also goes by the display's own timers, and by the other tiles of its wall. The
 * site emits "intended" when the third source changes, and "edited" for the others. */
#pragma once

#include "display/batch.h"
#include "site/site.h"

/* From the three sources. Values from a file may still be text: compare with mln_value_reads_as().
 */
MlnSettings *mln_intent_list(MlnSite *site, MlnDisplay *display);

/* The wall that @display hangs on, if it is planned or has been applied there; or NULL. */
MlnWall *mln_site_find_applied_wall(MlnSite *site, MlnDisplay *display, guint *tile);

/* The features to read for a full comparison, the most telling first. The values are empty.
 * One that is read only on request is there if it was asked for, or has been seen to differ. */
MlnSettings *mln_intent_list_names(MlnSite *site, MlnDisplay *display);

/* A batch of @displays whose steps have those names, for a survey to read besides its filter. */
MlnBatch *mln_intent_plan_survey(MlnSite *site, const GPtrArray *displays);

/* An array of MlnDifference, going by what the displays last reported. It sends nothing. A value
 * that is on its way, or cannot be read just now, is left out, unless the display has missed it
 * or is planned: then @now is MLN_VALUE_NONE. */
GArray *mln_intent_compare(MlnSite *site, MlnDisplay *display);

/* The features that differ, and those whose value is left to the display. They are worth reading at
 * every poll. */
MlnSettings *mln_intent_list_doubts(MlnSite *site, MlnDisplay *display);

/* Whether it should be in standby, where its model may close its network port. */
gboolean mln_intent_expects_silence(MlnSite *site, MlnDisplay *display);

/* "Input is DisplayPort 1, and should be HDMI 1". */
char *mln_difference_describe(MlnDisplay *display, const MlnDifference *difference);

/* Takes the settings that @display has just reported as intended, and forgets what it has missed.
 */
void mln_intent_accept(MlnSite *site, MlnDisplay *display);
/* Forgets what @display has missed, and leaves those values to it. */
void mln_intent_forget_missed(MlnSite *site, MlnDisplay *display);
/* A value that was left to the display, as after a reset, becomes the one that it has since
 * reported. */
void mln_intent_settle(MlnSite *site, MlnDisplay *display);

/* Planning, in plan.c. It sends nothing. The drawing of a planned display's wall is intent at once,
 * with no Apply. A display stops being planned when it, or another tile of its wall, first answers.
 */

/* Checks @settings against the table of @display's model. Values may be text, as a user types them.
 */
gboolean mln_intent_check_plan(MlnDisplay *display, const MlnSettings *settings, GError **error);
/* Checks @settings, and makes them intended. A display that has never been seen becomes planned. */
gboolean mln_intent_plan(MlnSite *site, MlnDisplay *display, const MlnSettings *settings,
                         GError **error);
/* Makes @display planned again, unless it is answering. */
void mln_intent_plan_display(MlnDisplay *display);
/* Makes intended the drawing of @wall, which is in @site. Check it with mln_tiling_check(). */
void mln_intent_plan_wall(MlnSite *site, MlnWall *wall);

/* What was asked of @display, and turns out not to fit its model or to be missing from it; or NULL.
 */
char *mln_intent_describe_misfits(MlnDisplay *display);
