/* A page of rows, generated from the model tables. */
#pragma once

#include "ui/workspace.h"

/* Which features a page shows: those of @page, or else those that match @search. */
typedef struct {
  const MlnPage *page;
  const char *search;
} MlnPageQuery;

/* The MlnFeature that @group may show for @query, in the window's order. */
GPtrArray *mln_page_features(MlnGroup *group, MlnPageQuery query);

/* Whether any of them has a row just now. */
gboolean mln_page_has_rows(MlnGroup *group, MlnPageQuery query);

GtkWidget *mln_page_new(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query);
