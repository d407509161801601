/* Finds out what is at one monitor ID, with nothing but each framing's power Get and then its
 * model-name Get. It does no I/O: its owner passes exchanges to a link and results back. */
#pragma once

#include "base/address.h"
#include "link/exchange.h"
#include "model/model.h"

#define MLN_PROBE_CANDIDATES 12

typedef enum {
  MLN_PROBE_GOING,
  MLN_PROBE_FOUND,
  MLN_PROBE_FAILED,
} MlnProbeState;

typedef enum {
  MLN_PROBE_POWER,
  MLN_PROBE_NAME,
  MLN_PROBE_SHOW_NAME, /* these two draw out enough replies to recognise a constant check code */
  MLN_PROBE_SHOW_SERIAL,
} MlnProbeStep;

typedef struct {
  guint8 id;
  guint16 port; /* 0 on a serial line */
  const MlnModel
      *expected;         /* what was here last, or what the user chose; only its framing is tried */
  gboolean pinned;       /* the user chose it, so its name is not asked */
  const MlnCodec *codec; /* known to work here, so no other is tried; may be NULL */
  gboolean once;         /* no second attempts */
} MlnProbeHints;

typedef struct {
  const MlnModel *table;
  const MlnCodec *codec;
  guint tries_left;
} MlnCandidate;

typedef struct {
  MlnProbeHints hints;
  MlnCandidate candidates[MLN_PROBE_CANDIDATES];
  guint n_candidates;
  guint at;
  MlnProbeStep step;
  guint exchanges;
  guint name_tries;
  gboolean name_ignored; /* a whole round of attempts has gone by in silence */
  gboolean showed_off;
  gboolean garbled;
  gboolean damaged;
  gboolean refused;
  gboolean hung_up;

  /* Once it is found. */
  const MlnModel *model;
  const MlnCodec *codec;
  MlnBytes power;
  MlnBytes name;
  gboolean has_name;
  gboolean provisional; /* it is in standby and would not give its name */
} MlnProbe;

/* FALSE if no framing could have this ID here. */
gboolean mln_probe_init(MlnProbe *probe, const MlnProbeHints *hints);
guint mln_probe_gap(const MlnProbe *probe);
void mln_probe_compose(const MlnProbe *probe, MlnExchange *exchange);
MlnProbeState mln_probe_heard(MlnProbe *probe, const MlnResult *result);

/* Why it failed. */
GError *mln_probe_error(const MlnProbe *probe);

/* The error for a display that was reached but gave no sound answer. */
GError *mln_silence_error(MlnResultKind kind);

/* An exchange with @model's timing and fences. */
void mln_exchange_init(MlnExchange *exchange, const MlnModel *model, const MlnCodec *codec,
                       MlnRequest request);

/* The distinct TCP ports of all tables, as guint16, in the order to try them. */
GArray *mln_probe_known_ports(void);
