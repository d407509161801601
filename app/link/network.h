/* The machine's own networks, and Wake-on-LAN. */
#pragma once

#include "base/address.h"

typedef struct {
  char interface[32];
  guint32 address; /* the machine's own, in host order */
  guint prefix;
} MlnSubnet;

/* The IPv4 networks of the interfaces that are up, apart from loopback, as MlnSubnet. */
GArray *mln_network_subnets(void);

/* Where a magic packet for @host goes, as GInetAddress: the host itself, and the broadcast address
 * of its subnet, or of the default network if none of @subnets holds it. A loopback host is never
 * broadcast for. @host is NULL if its name did not resolve. */
GPtrArray *mln_network_wake_targets(GInetAddress *host, const GArray *subnets);

/* Sends the magic packet. Nothing confirms it. Worker only. */
void mln_network_wake(const MlnEndpoint *endpoint, const MlnMac *mac);

/* For tests, which cannot all listen on port 9. */
void mln_network_set_wake_port(guint16 port);
