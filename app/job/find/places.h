/* Where to look for displays: a host, a range, a CIDR block or a serial port. */
#pragma once

#include "base/address.h"

#define MLN_PLACE_HOSTS_MAX 65536

typedef struct {
  MlnEndpoint endpoint; /* for a range, only its port counts */
  guint32 first;        /* a range's first IPv4 address, in host order */
  guint count;          /* 0 for one host or serial port */
} MlnSearchPlace;

/* Takes 192.0.2.7, a host name, 192.0.2.10-40, 192.0.2.10-192.0.3.40, 192.0.2.0/24 or /dev/PORT. */
gboolean mln_search_place_parse(const char *text, MlnSearchPlace *place, GError **error);

MlnEndpoint mln_search_place_nth(const MlnSearchPlace *place, guint nth);
