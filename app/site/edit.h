/* What one edit changed in a site's displays, walls, snapshots and timetable, so that it can be
 * taken back. It keeps the objects themselves, so a display that comes back is the one that was
 * removed. */

#pragma once

#include "site/site.h"

typedef struct MlnSiteEdit MlnSiteEdit;

/* Change the site by any means between these two, without returning to the main loop. */
MlnSiteEdit *mln_site_edit_begin(MlnSite *site);
/* FALSE if nothing was changed. */
gboolean mln_site_edit_end(MlnSiteEdit *edit);

/* These leave alone whatever the edit did not touch. */
void mln_site_edit_undo(const MlnSiteEdit *edit);
void mln_site_edit_redo(const MlnSiteEdit *edit);

MlnSiteEdit *mln_site_edit_ref(MlnSiteEdit *edit);
void mln_site_edit_unref(MlnSiteEdit *edit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSiteEdit, mln_site_edit_unref)
