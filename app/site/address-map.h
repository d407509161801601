/* Moves addresses from one network to another. */
#pragma once

#include "base/address.h"

typedef struct MlnAddressMap MlnAddressMap;

/* Each of @rules is OLD=NEW: two networks of one size, such as 192.0.2.0/24=198.51.100.0/24, or two
 * hosts or serial ports. @rules is NULL-terminated, and may be NULL. */
MlnAddressMap *mln_address_map_parse(const char *const *rules, GError **error);
void mln_address_map_free(MlnAddressMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnAddressMap, mln_address_map_free)

/* Applies the narrowest rule that covers @endpoint. FALSE if there is none. */
gboolean mln_address_map_apply(MlnAddressMap *map, MlnEndpoint *endpoint);
/* Fails if a rule has never been applied, which is most likely a typing mistake. */
gboolean mln_address_map_check_used(const MlnAddressMap *map, GError **error);

/* The /24 or /64 that @endpoint is in, or else its host name or serial port. */
char *mln_endpoint_name_network(const MlnEndpoint *endpoint);
