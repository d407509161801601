/* Every entry of the traffic log from a moment on, where the log itself keeps only the most recent.
 * Any thread. */
#pragma once

#include "base/address.h"
#include "link/traffic.h"

/* A capture that holds this many entries takes no more. */
#define MLN_CAPTURE_MAX 100000

typedef struct MlnCapture MlnCapture;

MlnCapture *mln_capture_new(void);
void mln_capture_free(MlnCapture *capture);

/* For an entry of another process. */
void mln_capture_add(MlnCapture *capture, const MlnTraffic *entry);

/* The MlnTraffic since the last call. */
GArray *mln_capture_take(MlnCapture *capture);

/* What MlnTraffic calls @endpoint. */
char *mln_traffic_name_line(const MlnEndpoint *endpoint);
