/* Keeps one trouble from being told twice on a screen. Widgets that show trouble register here, and
 * whatever else would mention it asks first. The workspace emits "told" when an answer may differ.
 */
#pragma once

#include "ui/workspace/workspace.h"

/* Whether @teller says what is wrong with @display. */
typedef gboolean (*MlnTellsFunc)(GtkWidget *teller, MlnDisplay *display);

/* @teller counts whenever it is on screen. Adding it again does nothing. */
void mln_tellers_add(MlnWorkspace *workspace, GtkWidget *teller, MlnTellsFunc func);
/* Whether a teller other than @except, which may be NULL, says what is wrong with @display. */
gboolean mln_tellers_cover(MlnWorkspace *workspace, MlnDisplay *display, const GtkWidget *except);
