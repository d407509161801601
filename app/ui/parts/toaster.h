/* Shows the newest toast in an overlay, in place of the one before.
 *
 * libadwaita 1.2 uses freed memory if a toast finishes leaving before it has finished arriving. So
 * each toast here comes to rest before it is dismissed, and has left before the next one comes. */

#pragma once

#include <adwaita.h>

#define MLN_TYPE_TOASTER (mln_toaster_get_type())
G_DECLARE_FINAL_TYPE(MlnToaster, mln_toaster, MLN, TOASTER, GObject)

/* The overlay owns it. */
MlnToaster *mln_toaster_new(AdwToastOverlay *overlay);
/* With no @toast, it only takes the present one away. */
void mln_toaster_show(MlnToaster *self, AdwToast *toast);
