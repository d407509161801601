/* Identifies the display at one monitor ID. It sends each candidate protocol's power Get until one
 * is answered, and then the Gets that tell that protocol's models apart. It does no I/O: its owner
 * passes the exchanges to a link, and the results back. */
#pragma once

#include "base/address.h"
#include "link/exchange.h"
#include "model/model.h"

#define MLN_PROBE_CANDIDATES 16

typedef enum {
  MLN_PROBE_GOING,
  MLN_PROBE_FOUND,
  MLN_PROBE_FAILED,
} MlnProbeState;

typedef enum {
  MLN_PROBE_POWER,
  MLN_PROBE_NAME,
  MLN_PROBE_CLUE,      /* an extra Get, where the name does not identify the model */
  MLN_PROBE_GREET,     /* read only the name, which is enough if it is the expected model's */
  MLN_PROBE_SHOW_NAME, /* this and the next collect replies to detect a constant checksum */
  MLN_PROBE_SHOW_SERIAL,
} MlnProbeStep;

typedef struct {
  guint8 id;
  gboolean or_zero;          /* also try ID 0, in protocols that allow it */
  guint16 port;              /* 0 on a serial line */
  const MlnModel *expected;  /* the last known or user-chosen model, tried first; may be NULL */
  gboolean pinned;           /* the user chose @expected: try no other, and skip the name */
  const MlnCodec *last_form; /* the dialect in which the display last answered; may be NULL */
  /* The protocol of the line's other displays, which rules out unlikely ones; may be NULL. */
  const MlnCodec *codec;
  gboolean usual_only; /* try only the protocols that normally use this port */
  /* Ignore @codec unless it is the likeliest protocol for this port. The line may lead to a gateway
   * with displays of several makers behind it. */
  gboolean or_others;
  gboolean greets; /* the power state is not needed, so MLN_PROBE_GREET may be used */
  gboolean once;   /* no second attempts */
} MlnProbeHints;

typedef struct {
  const MlnModel *table;
  const MlnCodec *codec;
  guint8 id;
  guint tries_left;
  gboolean is_long_shot; /* an unlikely protocol: tried once, after the others */
  gboolean showed_off;
  guint misses;
  gboolean was_silent;
} MlnCandidate;

typedef struct {
  MlnProbeHints hints;
  MlnCandidate candidates[MLN_PROBE_CANDIDATES];
  guint n_candidates;
  guint at;
  MlnProbeStep step;
  guint exchanges;
  gboolean asked_again; /* the power Get was repeated, because its first reply was stale */
  guint name_tries;
  /* The expected model's own name Get failed, so use the protocol's usual one. */
  gboolean asks_usual_name;
  guint clue_tries;
  guint budget_ms;       /* the limit for @silent_ms */
  gboolean name_ignored; /* every try of the name Get timed out */
  guint silent_ms;       /* the sum of the timeouts of unanswered requests */
  gboolean is_sure_of_framing;
  gboolean is_slow;
  /* A dialect that was tried just before. The power report may really have been a late reply to
   * that one. */
  const MlnCodec *rival;
  guint8 damaged_check;
  gboolean garbled;
  gboolean damaged;
  gboolean refused;
  gboolean hung_up;
  gboolean secured;
  gboolean wants_summary; /* use the table's summary Get in place of the power Get */
  gboolean summary_failed;

  /* The result, valid after MLN_PROBE_FOUND. */
  const MlnModel *model;
  const MlnCodec *codec;
  guint8 id;
  MlnBytes power;   /* the power report; empty if only the name was read */
  MlnBytes summary; /* the report that @power was taken from, if any */
  MlnBytes name;
  gboolean has_name;
  gboolean name_refused;
  gboolean is_unsure;   /* the model is only a guess, so only power may be set */
  gboolean provisional; /* it was in standby and did not identify itself: probe again when on */
} MlnProbe;

/* Returns FALSE if no candidate protocol allows the ID in @hints. */
gboolean mln_probe_init(MlnProbe *probe, const MlnProbeHints *hints);
guint mln_probe_gap(const MlnProbe *probe);
void mln_probe_compose(const MlnProbe *probe, MlnExchange *exchange);
MlnProbeState mln_probe_heard(MlnProbe *probe, const MlnResult *result);

/* Drops the unlikely candidates, now that other displays on the line have answered in @spoken. */
void mln_probe_narrow(MlnProbe *probe, const MlnCodec *spoken);

/* Makes @spoken, the protocol of other displays on the line, the next to try. Does nothing if it
 * has been tried, or if this display has already responded. Call it between exchanges. Returns TRUE
 * if the next exchange has changed. */
gboolean mln_probe_follow(MlnProbe *probe, const MlnCodec *spoken);

/* Whether @reply is a report with a name in it. A blank name counts as a refusal. */
gboolean mln_reply_gives_name(const MlnReply *reply);

/* The error for a probe that ended with MLN_PROBE_FAILED. */
GError *mln_probe_error(const MlnProbe *probe);

/* The error for an exchange that got no valid answer on an open connection. */
GError *mln_silence_error(const MlnResult *result);

/* The error for @count displays that all answer to @id. */
GError *mln_shared_id_error(guint count, guint8 id);

/* The error for two displays, with these serial numbers, that take turns at one IP address. */
GError *mln_shared_address_error(const char *one, const char *other);

/* Initializes @exchange for @request, with @model's timings and fences (see link/peer.h). */
void mln_exchange_init(MlnExchange *exchange, const MlnModel *model, const MlnCodec *codec,
                       MlnRequest request);

/* The distinct TCP ports of all tables, as guint16, in the order to try them. */
GArray *mln_probe_known_ports(void);
