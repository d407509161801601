/* A call is one _async request. Each feature in it is a want, and wants that share a command are
 * served by one op. Everything here runs on the worker unless it says otherwise. */
#pragma once

#include "session/probe.h"
#include "session/session.h"

/* How long a display that takes few commands in standby is trusted to stay as it was. */
#define MLN_POWER_TRUST_MS 10000

typedef struct MlnCall MlnCall;

typedef struct {
  MlnCall *call;
  MlnItem *item;
  MlnValue wanted;
  const MlnFeature *feature;
  gboolean done;
} MlnWant;

struct MlnCall {
  MlnSession *session;
  MlnCallKind kind;
  MlnPriority priority;
  MlnWriteFlags flags;
  MlnBytes raw;
  MlnWant *wants; /* one for each item of the outcome */
  guint left;
  guint64 turn;
  gboolean planned;
  MlnOutcome *outcome;
  GTask *task;
  gulong cancel_handler;
};

typedef enum {
  MLN_STEP_PREPARE, /* read what the write starts from, if anything */
  MLN_STEP_DISABLE,
  MLN_STEP_SET,
  MLN_STEP_VERIFY,
} MlnWriteStep;

typedef struct {
  MlnCallKind kind;
  const MlnCommand *home; /* NULL for a raw command */
  GPtrArray *wants;
  MlnPriority priority;
  guint64 turn;
  MlnTime not_before;
  guint tries;
  gboolean given_up; /* its attempts went unanswered, and the display's presence is being checked */
  gboolean ignored;  /* and it was the command itself that drew nothing at all */

  /* Writes only. */
  MlnWriteFlags flags;
  MlnWriteStep step;
  gboolean has_base;
  MlnBytes base;
  gboolean changed;   /* a newer value came since the last Set was composed */
  gboolean committed; /* stopping now would leave the display half changed */
  gboolean was_sent;
  MlnReplyKind verdict; /* the display's word on the Set */
  MlnTime apply_by;
  guint power_sets;
} MlnOp;

/* What the exchange in flight is for. */
typedef enum {
  MLN_FLIGHT_PROBE,
  MLN_FLIGHT_POWER,
  MLN_FLIGHT_SAVE,
  MLN_FLIGHT_SELECT,
  MLN_FLIGHT_GET,
  MLN_FLIGHT_SET,
} MlnFlight;

typedef enum {
  MLN_POWER_UNKNOWN,
  MLN_POWER_ON,
  MLN_POWER_OFF,
} MlnPower;

struct MlnSession {
  MlnTalker talker;
  GMainContext *context;
  const MlnListener *listener;
  MlnDisplay *display; /* only the display's thread touches this; NULL once closed */

  MlnAddress address;
  guint8 other_id; /* after a change of ID, the one to try next, until either has answered */
  gboolean port_given;
  guint port_index;
  GError *port_trouble; /* the most telling failure among the ports tried so far */
  const MlnModel *model;
  const MlnCodec *codec;
  gboolean pinned;
  gboolean identified;
  gboolean provisional;
  MlnProbe *probe;
  gboolean has_mac;
  MlnMac mac;
  MlnSettings *remembered;

  GPtrArray *calls;
  GPtrArray *ops;
  MlnFlight flight;
  gboolean in_flight;
  MlnOp *current; /* NULL if it was dropped while in flight */
  const MlnCommand *asked;
  guint tries; /* of a power check or a save */
  MlnTime retry_at;
  gboolean closing;
  MlnTimer timer;

  GHashTable *reports; /* MlnCommand -> its last MlnBytes, for optional commands and maxima */
  const MlnCommand *selected;
  const MlnCommand *drag_command;
  MlnBytes drag_base;

  MlnPower power;
  MlnTime power_trusted_until;
  gboolean check_presence;
  MlnTime starting_until;
  MlnTime may_start_until; /* Power On has gone out, and "on" has not been reported since */
  guint wakes;
  gboolean unsaved;
  MlnTime save_at;
  GError *save_error;
  guint save_failures;

  MlnStatus status; /* as last posted */
  MlnWait wait;
  MlnTime wait_until;
  GError *trouble;
  gboolean trouble_changed;
  gboolean was_off;
};

/* session.c: what crosses between the threads. */
void mln_session_post_status(MlnSession *session);
void mln_session_post_report(MlnSession *session, const MlnCommand *command, const MlnBytes *report,
                             const GError *error);
void mln_session_post_call(MlnCall *call);
void mln_session_end(MlnSession *session);

/* queue.c: calls and ops. */
void mln_session_plan(MlnSession *session);
void mln_session_replan(MlnSession *session);
void mln_session_cancel_calls(MlnSession *session, gboolean all);
void mln_session_end_pauses(MlnSession *session);
void mln_session_fail_all(MlnSession *session, const GError *error);

/* After any change: plans and completes what it can, posts the status, and wakes the link. */
void mln_session_settle(MlnSession *session);

MlnOp *mln_session_next_op(const MlnSession *session);
MlnOp *mln_session_find_op(const MlnSession *session, MlnCallKind kind, const MlnCommand *home);
gboolean mln_session_wants_on(const MlnSession *session);
void mln_want_finish(MlnWant *want, const MlnValue *value, const GError *error);
void mln_op_drop(MlnSession *session, MlnOp *op);
void mln_op_fail(MlnSession *session, MlnOp *op, MlnError code, const char *message);
const MlnCommand *mln_op_route(const MlnOp *op);
gboolean mln_op_sets_power(const MlnOp *op, const char *to);

/* talk.c: the exchanges. */
extern const MlnTalkerClass mln_session_talker_class;
void mln_session_compose_get(MlnSession *session, const MlnCommand *command, MlnExchange *exchange);
void mln_session_compose_set(MlnSession *session, const MlnCommand *command, const MlnBytes *data,
                             MlnExchange *exchange);
void mln_session_serve_reads(MlnSession *session, const MlnCommand *command,
                             const MlnBytes *report);

/* FALSE once @tries are used up, or if the model forbids another try. */
gboolean mln_session_may_retry(const MlnSession *session, guint *tries, const MlnResult *result);
void mln_session_give_up(MlnSession *session, MlnOp *op, const MlnResult *result);

/* Whether @result binds the model's wait after a command that went unanswered. */
gboolean mln_session_must_rest(const MlnSession *session, const MlnResult *result);
MlnError mln_op_unanswered_code(const MlnOp *op);
void mln_session_fail_save(MlnSession *session, const char *cause);
GError *mln_session_refusal(const MlnSession *session, MlnReplyKind kind);

/* presence.c: whether the display is there, what it is, and whether it is on. */
void mln_session_join(MlnSession *session);
gboolean mln_session_compose_probe(MlnSession *session, MlnExchange *exchange);
void mln_session_heard_probe(MlnSession *session, const MlnResult *result);
void mln_session_note_answer(MlnSession *session);
void mln_session_take_report(MlnSession *session, const MlnCommand *command,
                             const MlnBytes *report);
void mln_session_lose(MlnSession *session, const GError *error);
void mln_session_lose_to(MlnSession *session, const MlnResult *result);
void mln_session_show_wait(MlnSession *session, MlnWait wait, guint ms);
void mln_session_show_silence(MlnSession *session);
const MlnCommand *mln_session_power_command(const MlnSession *session);

/* write.c: read, change, write, read back. */
gboolean mln_write_compose(MlnSession *session, MlnOp *op, MlnExchange *exchange);
void mln_write_heard_get(MlnSession *session, MlnOp *op, const MlnReply *reply);
void mln_write_heard_set(MlnSession *session, MlnOp *op, const MlnResult *result);
gboolean mln_write_switches_off(const MlnOp *op);
