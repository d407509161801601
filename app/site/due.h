/* What the timetable still has to do. This is kept in the site, so that it is saved together with
 * the intent, and whichever process owns the site next can carry on. It is no part of Undo. */
#pragma once

#include "site/runs.h"

/* Every run up to this time has been carried out or passed over. 0 if the site has never had an
 * owner while it had a timetable. Setting it also forgets the requests that were noted. */
gint64 mln_timetable_get_ran(MlnSite *site);
void mln_timetable_set_ran(MlnSite *site, gint64 time);

/* The MlnRun after @after and up to @now, the earliest first, leaving out those from before their
 * entry was added. With @after 0, an entry counts only if it is known when it was added. */
GArray *mln_timetable_list_due(MlnSite *site, gint64 after, gint64 now);

/* Notes that someone is asking for the values in @batch, if a run is overdue. That run must leave
 * them alone, since it is the older request. */
void mln_timetable_note_requests(MlnSite *site, MlnBatch *batch);
/* The intended values of the features that were noted for @display from @since until @now. */
MlnSettings *mln_timetable_list_newer(MlnSite *site, MlnDisplay *display, gint64 since, gint64 now);

/* Records those of @asked that @display has missed as owed to it by the timetable. */
void mln_timetable_owe(MlnSite *site, MlnDisplay *display, const MlnSettings *asked);
/* What is owed to @display, or NULL. A value that is no longer missed, because the display holds it
 * or was asked for another, is forgotten here. */
MlnSettings *mln_timetable_review_owed(MlnSite *site, MlnDisplay *display);
/* The values stay missed, for Repair to write. */
void mln_timetable_forget_owed(MlnSite *site, MlnDisplay *display);
gboolean mln_timetable_owes(MlnSite *site, MlnDisplay *display, const char *name);
gboolean mln_timetable_owes_any(MlnSite *site);
