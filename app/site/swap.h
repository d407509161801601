/* Detects that a display's panel has been replaced, and collects the settings to restore on it. */
#pragma once

#include "site/site.h"

/* Whether the panel that answers has another serial number than the site's. */
gboolean mln_swap_is_noticed(MlnDisplay *display);

/* The settings to restore on the new panel. Later sources override earlier ones: the old panel's
 * snapshots from oldest to newest, @last_known (may be NULL), the changes that the display missed,
 * and its tile in the wall. *@source gets a description of the sources, for the user. */
MlnSettings *mln_swap_settings(MlnSite *site, MlnDisplay *display, const MlnSettings *last_known,
                               char **source);

/* Stores the new panel's serial number in the site as the expected one. */
void mln_swap_accept(MlnDisplay *display);

/* Whether another panel answers to @display's monitor ID as well, as a new one from the box does
 * beside a chain's own ID 1. What @display reports may then come from either. */
gboolean mln_swap_is_id_shared(MlnSite *site, MlnDisplay *display);
/* The display in whose place that panel hangs: the only other one on the line of @shared that does
 * not answer. Else NULL. @answering are the IDs that do, or NULL to go by the displays' states. */
MlnDisplay *mln_swap_find_vacant(MlnSite *site, const MlnAddress *shared, const MlnIds *answering);
/* A sentence or two about that, for the user. */
char *mln_swap_describe_shared_id(MlnSite *site, MlnDisplay *display);
