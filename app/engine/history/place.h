/* Finds the file that holds a site's history: see site/store/state-file.h. */
#pragma once

#include "engine/history/database.h"
#include "site/site.h"

/* The file that holds the history of @site, or would. NULL if the site has no file. */
char *mln_history_path_for(MlnSite *site);

/* Opens the history of @site, which has a file. If the site has been moved, its history follows it.
 * If there is none and @create is FALSE, this returns NULL without an error. */
MlnDatabase *mln_history_open_for(MlnSite *site, gboolean create, guint wait_ms, GError **error);

/* Makes a copy of @source the history of @site, which has been saved under a new name. */
MlnDatabase *mln_history_copy_for(MlnSite *site, MlnDatabase *source, guint wait_ms,
                                  GError **error);

/* Renames a damaged file, so that a new one can be begun. Returns its new path, or NULL. */
char *mln_history_set_aside(const char *path);
