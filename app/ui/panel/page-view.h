/* A page of settings as the user sees it: the usual rows, and then More, which opens on the rare
 * ones. A page that has only rare rows shows them at once.
 *
 * Signals:
 *   "more-toggled" ()  mln_page_view_get_shown() is different
 */
#pragma once

#include "ui/panel/page.h"

#define MLN_TYPE_PAGE_VIEW (mln_page_view_get_type())
G_DECLARE_FINAL_TYPE(MlnPageView, mln_page_view, MLN, PAGE_VIEW, GtkBox)

/* It has no scrolled window of its own. @is_narrow is for a side panel. */
MlnPageView *mln_page_view_new(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query,
                               gboolean is_narrow);

/* The rows that are on the page now, which the caller must have the poller watch. */
MlnPageQuery mln_page_view_get_shown(MlnPageView *self);

gboolean mln_page_view_get_more(MlnPageView *self);
void mln_page_view_set_more(MlnPageView *self, gboolean is_open);

/* Scrolls to @feature's row and focuses it, as soon as the displays have said that they have it. */
void mln_page_view_reveal(MlnPageView *self, const MlnFeature *feature);
