/* The most recent frames on all links, in bounded memory. Any thread. */
#pragma once

#include "protocol/codec.h"

#define MLN_TRAFFIC_KEPT 5000

/* Opaque here: the link layer only stores the pointer. */
typedef struct MlnModel MlnModel;

typedef enum {
  MLN_TRAFFIC_SENT,
  MLN_TRAFFIC_FENCE, /* a harmless Get, sent first to flush out late replies */
  MLN_TRAFFIC_ANSWER,
  MLN_TRAFFIC_WAIVED, /* an answer accepted despite its wrong, constant checksum */
  MLN_TRAFFIC_STRAY,  /* a valid frame that matches no request in flight */
  MLN_TRAFFIC_DAMAGED,
  MLN_TRAFFIC_NOISE,
  MLN_TRAFFIC_TIMEOUT,
  MLN_TRAFFIC_LOST,
  MLN_TRAFFIC_WAKE,
  MLN_TRAFFIC_WAKE_FAILED,
} MlnTrafficKind;

typedef struct {
  guint64 serial; /* counts from 1 */
  gint64 real_time;
  MlnTrafficKind kind;
  const char *endpoint; /* interned */
  const MlnModel *model;
  MlnBytes bytes;
  MlnRequest request; /* the one in flight, or the last */
  MlnReply reply;     /* for the kinds that are a frame from a display */
} MlnTraffic;

/* Fills in the serial number and the time. */
void mln_traffic_record(MlnTraffic *entry);

/* Copies of the entries after @serial that are still kept, as MlnTraffic. */
GArray *mln_traffic_since(guint64 serial);

guint64 mln_traffic_last_serial(void);

/* Sets a function that the worker calls for each new entry. Set it before the worker starts. */
typedef void (*MlnTrafficTap)(const MlnTraffic *entry);
void mln_traffic_set_tap(MlnTrafficTap tap);
