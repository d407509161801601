/* A page of rows, generated from the model tables. */
#pragma once

#include "ui/workspace/workspace.h"

/* Which features a page shows: those of @page, or else those that match @search. */
typedef struct {
  const MlnPage *page;
  const char *section; /* only this one of @page; may be NULL */
  const char *search;
} MlnPageQuery;

/* NULL if there is none of that name. */
const MlnPage *mln_page_find(const char *name);
/* A search for @tiling_name, the maker's word, finds all that is on the Tile page. */
gboolean mln_page_query_matches(MlnPageQuery query, const char *tiling_name,
                                const MlnFeature *feature);

/* The MlnFeature that @group may show for @query, in the window's order. */
GPtrArray *mln_page_features(MlnGroup *group, MlnPageQuery query);

/* Whether any of them has a row just now. */
gboolean mln_page_has_rows(MlnGroup *group, MlnPageQuery query);

GtkWidget *mln_page_new(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query);
/* The same for a side panel. It does not scroll by itself. */
GtkWidget *mln_page_new_narrow(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query);
