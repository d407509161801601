#pragma once

#include "link/traffic.h"

/* One request and the wait for its reply. Every figure comes from a model table. */
typedef struct {
  const MlnCodec *codec;
  const MlnModel *model;
  MlnRequest request;
  guint timeout_ms;
  guint gap_ms;           /* the link's least time from send to send */
  guint settle_ms;        /* the display gets nothing for this long after the send */
  guint silence_ms;       /* nor for this long if it does not answer */
  gboolean unverified;    /* nothing will be read back, so the reply is the only proof */
  gboolean is_guess;      /* nothing says that a display is there, so it gets just @timeout_ms */
  gboolean reconnects;    /* if nothing comes, the next exchange gets a new connection */
  gboolean hangs_up;      /* it does whatever comes */
  gboolean is_retry;      /* a late reply to the last attempt would do as well */
  gboolean is_checked;    /* a Get to the same ID follows, and its @doubts_last will be heeded */
  gboolean asks_serial;   /* so the replies tell how many displays have this ID */
  gboolean awaits_others; /* and more than one is waited for, even if nothing points to another */
  gboolean only_listens;  /* nothing is sent: @request only says which frame is awaited */
  guint8 new_id;          /* the reply may come from this ID instead */

  /* Harmless Gets with different subjects, to make sure of the line. */
  MlnRequest fences[2];
  guint n_fences;
  guint fence_timeout_ms;
} MlnExchange;

typedef enum {
  MLN_RESULT_ANSWERED,
  MLN_RESULT_SILENT,
  MLN_RESULT_GARBLED,   /* bytes came, but no sound answer */
  MLN_RESULT_LOST,      /* the connection went */
  MLN_RESULT_POSTPONED, /* a fence went instead and was answered: offer the exchange again */
} MlnResultKind;

typedef struct {
  MlnResultKind kind;
  gboolean sent;        /* FALSE if the display cannot have got the request itself */
  gboolean damaged;     /* among the bytes was something shaped like the answer */
  gboolean secured;     /* the display has asked for TLS */
  gboolean doubts_last; /* the answer before this one was stale: a different one has followed it */
  MlnReply reply;       /* the answer, or what was damaged */
  MlnBytes unclaimed;   /* what has come lately on the link, and answered nothing */
  gint64 elapsed;       /* microseconds */
} MlnResult;
