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

/* Chooses the @subnets on which to broadcast a Wake-on-LAN packet for @host: those with the longest
 * prefix that contains @host, or all of them if none does. Returns an array of MlnSubnet, which is
 * empty for a loopback host. @host is NULL if its name did not resolve. */
GArray *mln_network_wake_subnets(GInetAddress *host, const GArray *subnets);

/* Sends a Wake-on-LAN packet to the host itself, and as a broadcast on those subnets. Success or
 * failure is recorded in the traffic log. Worker thread only. */
void mln_network_wake(const MlnAddress *address, const MlnMac *mac);

/* For tests, which cannot all listen on port 9. */
void mln_network_set_wake_port(guint16 port);
