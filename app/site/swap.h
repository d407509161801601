/* A new panel in an old one's place. */
#pragma once

#include "site/site.h"

/* Whether the panel that answers has another serial number than the site's. */
gboolean mln_swap_is_noticed(MlnDisplay *display);

/* What to restore on the new panel: the snapshots of the old one, the newest last, then
 * @last_known, which may be NULL, then what it missed, then its tile. *@source says in words where
 * the settings come from.
 */
MlnSettings *mln_swap_settings(MlnSite *site, MlnDisplay *display, const MlnSettings *last_known,
                               char **source);

/* Makes the new panel the one that belongs here. */
void mln_swap_accept(MlnDisplay *display);
