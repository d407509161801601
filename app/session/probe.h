/* Finds out what is at one monitor ID, with nothing but each framing's power Get and then the
 * Gets that tell its models apart. It does no I/O: its owner passes exchanges to a link and results
 * back. */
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
  MLN_PROBE_CLUE,      /* what tells models apart where the name does not */
  MLN_PROBE_GREET,     /* the name alone, which will do if it is that of the expected model */
  MLN_PROBE_SHOW_NAME, /* these two draw out enough replies to recognise a constant check code */
  MLN_PROBE_SHOW_SERIAL,
} MlnProbeStep;

typedef struct {
  guint8 id;
  gboolean or_zero;         /* ID 0 will do too, in a framing that has it */
  guint16 port;             /* 0 on a serial line */
  const MlnModel *expected; /* what was here last, or what the user chose; it is tried first */
  gboolean pinned; /* the user chose it, so nothing else is tried, and its name is not asked */
  const MlnCodec *last_form; /* of the expected model's framing, as it last answered; may be NULL */
  const MlnCodec
      *codec;          /* the rest of the line speaks it, so no long shots are tried; may be NULL */
  gboolean usual_only; /* no framing is tried that is not usual on this port */
  /* If @codec is not the first to be tried on this port, the line may be a gateway's, with several
   * makers behind it. @codec then only goes first. */
  gboolean or_others;
  gboolean greets; /* nobody wants to know whether it is on */
  gboolean once;   /* no second attempts */
} MlnProbeHints;

typedef struct {
  const MlnModel *table;
  const MlnCodec *codec;
  guint8 id;
  guint tries_left;
  gboolean is_long_shot; /* nothing speaks for it, so it is tried once, after the others */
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
  gboolean asked_again; /* for the power state, since the first answer was stale */
  guint name_tries;
  gboolean asks_usual_name; /* the expected model's own Get for it has not drawn its name */
  guint clue_tries;
  guint budget_ms;       /* for @silent_ms */
  gboolean name_ignored; /* a whole round of attempts has gone by in silence */
  guint silent_ms;       /* what the tables allowed for the requests that drew nothing */
  gboolean is_sure_of_framing;
  gboolean is_slow;
  const MlnCodec *rival; /* a form that was tried before, and to which the power report may have
                            been the late reply */
  guint8 damaged_check;
  gboolean garbled;
  gboolean damaged;
  gboolean refused;
  gboolean hung_up;
  gboolean secured;
  gboolean wants_summary; /* the first question for the power state may be the table's summary */
  gboolean summary_failed;

  /* Once it is found. */
  const MlnModel *model;
  const MlnCodec *codec;
  guint8 id;
  MlnBytes power;   /* empty if it was only greeted */
  MlnBytes summary; /* the report that @power was taken from, if any */
  MlnBytes name;
  gboolean has_name;
  gboolean name_refused;
  gboolean is_unsure;   /* so its model is only a guess, on which nothing may be set */
  gboolean provisional; /* it is in standby and would not give its name */
} MlnProbe;

/* FALSE if no framing could have this ID here. */
gboolean mln_probe_init(MlnProbe *probe, const MlnProbeHints *hints);
guint mln_probe_gap(const MlnProbe *probe);
void mln_probe_compose(const MlnProbe *probe, MlnExchange *exchange);
MlnProbeState mln_probe_heard(MlnProbe *probe, const MlnResult *result);

/* Leaves out the long shots, since the rest of the line has turned out to speak @spoken. */
void mln_probe_narrow(MlnProbe *probe, const MlnCodec *spoken);

/* Tries @spoken next, unless it has been tried or the display has given a sign of its own. Call it
 * between two exchanges. TRUE if the next exchange is now another. */
gboolean mln_probe_follow(MlnProbe *probe, const MlnCodec *spoken);

/* A report that is blank tells no more than a refusal. */
gboolean mln_reply_gives_name(const MlnReply *reply);

/* Why it failed. */
GError *mln_probe_error(const MlnProbe *probe);

/* The error for a display that was reached but gave no sound answer. */
GError *mln_silence_error(const MlnResult *result);

/* The error for @count displays that all answer to @id. */
GError *mln_shared_id_error(guint count, guint8 id);

/* The error for two displays, with these serial numbers, that take turns at one IP address. */
GError *mln_shared_address_error(const char *one, const char *other);

/* An exchange with @model's timing and fences. */
void mln_exchange_init(MlnExchange *exchange, const MlnModel *model, const MlnCodec *codec,
                       MlnRequest request);

/* The distinct TCP ports of all tables, as guint16, in the order to try them. */
GArray *mln_probe_known_ports(void);
