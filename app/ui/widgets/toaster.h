/* Shows the newest toast over a GtkOverlay, in place of the one before.
 *
 * AdwToastOverlay 1.2 uses freed memory if a toast finishes leaving no later than it finishes
 * arriving, which one slow frame is enough for. So AdwToast only describes a toast here. */

#pragma once

#include <adwaita.h>

#define MLN_TYPE_TOASTER (mln_toaster_get_type())
G_DECLARE_FINAL_TYPE(MlnToaster, mln_toaster, MLN, TOASTER, AdwBin)

/* The overlay owns it. */
MlnToaster *mln_toaster_new(GtkOverlay *overlay);
/* With no @toast, it only takes the present one away. The title is plain text. The button and the
 * timeout may still be set afterwards. */
void mln_toaster_show(MlnToaster *self, AdwToast *toast);
