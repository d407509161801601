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

/* Those of @subnets on which a magic packet for @host is broadcast, as MlnSubnet: the ones with the
 * longest prefix that hold it, or else all. None for a loopback host. @host is NULL if its name did
 * not resolve. */
GArray *mln_network_wake_subnets(GInetAddress *host, const GArray *subnets);

/* Sends the magic packet to the host itself, and on those subnets. The traffic log says whether it
 * left. Worker only. */
void mln_network_wake(const MlnAddress *address, const MlnMac *mac);

/* For tests, which cannot all listen on port 9. */
void mln_network_set_wake_port(guint16 port);
