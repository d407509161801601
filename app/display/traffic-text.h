/* The traffic log in the user's terms. */
#pragma once

#include "link/traffic.h"

/* What a frame means: "Set Brightness: 80". */
char *mln_traffic_describe(const MlnTraffic *entry);

/* ID@HOST:PORT. */
char *mln_traffic_address(const MlnTraffic *entry);
char *mln_traffic_time(const MlnTraffic *entry);

/* "→" for what was sent, "←" for what came, and "·" for a note. */
const char *mln_traffic_arrow(const MlnTraffic *entry);

/* All of that on one line. */
char *mln_traffic_format(const MlnTraffic *entry);
