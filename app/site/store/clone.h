/* A site for another place, with the design of this one and nothing that belongs to one panel. */
#pragma once

#include "site/site.h"

typedef struct {
  guint displays;
  guint unmapped; /* network displays that have the same address in both sites */
} MlnCloneCounts;

/* Writes the clone to @path, which must not exist. Its displays are planned. @name may be NULL.
 * @maps, which may be NULL, are as for mln_address_map_parse(); each must move some display. */
gboolean mln_site_clone(MlnSite *site, const char *path, const char *name, const char *const *maps,
                        MlnCloneCounts *counts, GError **error);
