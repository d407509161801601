/* A page of rows, generated from the model tables. */
#pragma once

#include "ui/workspace/workspace.h"

/* Which features a page shows: those of @page, or else those that match @search. */
typedef struct {
  const MlnPage *page;
  const char *section; /* limits the query to this section of @page; may be NULL */
  const char *search;
} MlnPageQuery;

/* Returns NULL if no page is called @name. */
const MlnPage *mln_page_find(const char *name);
/* @tiling_name is the maker's word for tiling. A search for it matches every feature on the Tile
 * page. */
gboolean mln_page_query_matches(MlnPageQuery query, const char *tiling_name,
                                const MlnFeature *feature);

/* The MlnFeature that @group may show for @query, in the window's order. */
GPtrArray *mln_page_features(MlnGroup *group, MlnPageQuery query);

/* Whether any feature that matches @query currently has a row. */
gboolean mln_page_has_rows(MlnGroup *group, MlnPageQuery query);

GtkWidget *mln_page_new(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query);
/* Like mln_page_new(), but for a side panel. The page has no scrolled window of its own. */
GtkWidget *mln_page_new_narrow(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query);
