/* A capture collects every traffic log entry from its creation on, whereas the log itself keeps
 * only the most recent. Any thread may use it. */
#pragma once

#include "base/address.h"
#include "link/traffic.h"

/* A capture that holds this many entries takes no more. */
#define MLN_CAPTURE_MAX 100000

typedef struct MlnCapture MlnCapture;

MlnCapture *mln_capture_new(void);
void mln_capture_free(MlnCapture *capture);

/* Adds an entry that was logged by another process. */
void mln_capture_add(MlnCapture *capture, const MlnTraffic *entry);

/* Removes and returns the entries collected so far, as an array of MlnTraffic. */
GArray *mln_capture_take(MlnCapture *capture);

/* The name of @endpoint as it appears in MlnTraffic.endpoint. */
char *mln_traffic_name_line(const MlnEndpoint *endpoint);
