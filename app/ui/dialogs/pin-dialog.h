/* Asks for the PIN of displays that use Samsung's Secured Protocol. */
#pragma once

#include "ui/workspace/workspace.h"

gboolean mln_display_wants_pin(MlnDisplay *display);
gboolean mln_displays_want_pin(const GPtrArray *displays);

/* For those of @displays that want one, and if the user agrees for the site's others too. The PIN
 * is tried at once. */
void mln_pin_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);

/* For the first MlnEndpoint of @places, and if the user agrees for the rest too. @stored is called
 * with @parent once the PIN is stored. */
void mln_pin_dialog_present_for_places(GtkWidget *parent, const GArray *places,
                                       void (*stored)(GtkWidget *parent));
