/* What the sidebar's Today entry shows: the pages about the whole site, under a view switcher.
 * The window's action "win.site-page" takes the name of a page, and goes there from anywhere. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_SITE_PAGES (mln_site_pages_get_type())
G_DECLARE_FINAL_TYPE(MlnSitePages, mln_site_pages, MLN, SITE_PAGES, GtkBox)

GtkWidget *mln_site_pages_new(MlnWorkspace *workspace);

/* Does nothing if no page has that name. */
void mln_site_pages_show(MlnSitePages *self, const char *name);

/* The place in the manual for the page on show. */
const char *mln_site_pages_get_help(MlnSitePages *self);
