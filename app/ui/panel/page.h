/* A page of rows, generated from the model tables. */
#pragma once

#include "ui/workspace/workspace.h"

/* A page has its usual rows first, and the rare ones under More. */
typedef enum {
  MLN_ROWS_ALL,
  MLN_ROWS_USUAL,
  MLN_ROWS_RARE,
} MlnRows;

typedef struct {
  const MlnPage *page;
  const char *section; /* limits the query to this section of @page; may be NULL */
  MlnRows rows;
} MlnPageQuery;

/* Returns NULL if no page is called @name. */
const MlnPage *mln_page_find(const char *name);
gboolean mln_page_query_matches(MlnPageQuery query, const MlnFeature *feature);

/* Whether @feature can be offered for several displays at once. Some cannot: one value for all
 * would give every tile the same position, or every display the same ID. */
gboolean mln_feature_suits_many(const MlnFeature *feature);

/* The MlnFeature that @group may show for @query, in the window's order. */
GPtrArray *mln_page_features(MlnGroup *group, MlnPageQuery query);

/* Whether any feature that matches @query currently has a row. */
gboolean mln_page_has_rows(MlnGroup *group, MlnPageQuery query);
/* Whether a member in @state has yet to say if it has one of the features that have no row. */
gboolean mln_page_awaits(MlnGroup *group, MlnPageQuery query, MlnState state);
/* Whether the page has rows, or may get some when it is read. */
gboolean mln_page_is_offered(MlnGroup *group, MlnPageQuery query);

/* The sections for @query, with their rows. @is_narrow is for a side panel. */
GtkWidget *mln_page_new(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query,
                        gboolean is_narrow);
/* The widget in @page that controls the feature @name. It may be hidden. NULL if there is none. */
GtkWidget *mln_page_find_row(GtkWidget *page, const char *name);
