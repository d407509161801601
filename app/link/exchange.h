#pragma once

#include "link/traffic.h"

/* One request and the wait for its reply. The timings come from the model table. */
typedef struct {
  const MlnCodec *codec;
  const MlnModel *model;
  MlnRequest request;
  guint timeout_ms;
  guint gap_ms;        /* minimum time between two sends on the link */
  guint settle_ms;     /* send the display nothing for this long afterwards */
  guint silence_ms;    /* send it nothing for this long if it does not answer */
  gboolean unverified; /* nothing will be read back, so the reply is the only proof */
  gboolean is_guess;   /* a probe that may reach no display: never extend @timeout_ms */
  gboolean reconnects; /* with @is_guess: reconnect after a timeout */
  gboolean hangs_up;   /* close the TCP connection afterwards, whatever the result */
  gboolean is_retry;   /* a late reply to the previous attempt is accepted too */
  /* Another Get to this ID follows, and the sender will check its result's @doubts_last for a stale
   * reply. */
  gboolean is_checked;
  gboolean asks_serial;   /* reads the serial number, which counts the displays with this ID */
  gboolean awaits_others; /* with @asks_serial: always wait for replies from further displays */
  gboolean only_listens;  /* send nothing, and wait for a frame that matches @request */
  guint8 new_id;          /* if not 0, a reply from this ID is accepted too */

  /* Fences: harmless Gets, each for a different command. The link sends one ahead of @request if a
   * late reply to an earlier request could be mistaken for the answer. */
  MlnRequest fences[2];
  guint n_fences;
  guint fence_timeout_ms;
} MlnExchange;

typedef enum {
  MLN_RESULT_ANSWERED,
  MLN_RESULT_SILENT,
  MLN_RESULT_GARBLED,   /* bytes arrived, but no valid answer */
  MLN_RESULT_LOST,      /* the connection was lost */
  MLN_RESULT_POSTPONED, /* the request was held back, as for a fence: submit it again */
} MlnResultKind;

typedef struct {
  MlnResultKind kind;
  gboolean sent;        /* FALSE if the request itself was never sent */
  gboolean damaged;     /* a frame arrived that failed its check */
  gboolean secured;     /* the display has asked for TLS */
  gboolean doubts_last; /* the previous answer was stale: a different reply followed it */
  MlnReply reply;       /* the answer, or the damaged frame */
  MlnBytes unclaimed;   /* recent bytes on the link that answered no request */
  gint64 elapsed;       /* microseconds */
} MlnResult;
