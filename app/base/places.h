/* An index of things by their endpoint, to find those on one line without comparing with all. */
#pragma once

#include "base/address.h"

typedef struct MlnPlaces MlnPlaces;

MlnPlaces *mln_places_new(void);
void mln_places_free(MlnPlaces *places);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnPlaces, mln_places_free)

/* It takes no reference to @item. */
void mln_places_add(MlnPlaces *places, const MlnEndpoint *endpoint, gpointer item);

/* The items that may be on the line @endpoint, in the order in which they were added. There can be
 * others among them, so test each with mln_endpoint_same(). The array lasts as long as @places. */
const GPtrArray *mln_places_list_near(const MlnPlaces *places, const MlnEndpoint *endpoint);

/* Whether @item, which may have moved since it was added, can be found at @endpoint. */
gboolean mln_places_has(const MlnPlaces *places, const MlnEndpoint *endpoint, gconstpointer item);
