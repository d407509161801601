/* A link is one TCP connection or serial port, with any number of monitor IDs behind it. Its users,
 * called talkers, share it one exchange at a time. The link asks a talker what to send only at the
 * moment of sending, so the newest value goes out and no backlog can form. It connects whenever a
 * talker has something to send. Use it only on the worker thread. */
#pragma once

#include "base/address.h"
#include "base/clock.h"
#include "link/exchange.h"

#define MLN_CONNECT_MS 3000

typedef enum {
  MLN_PRIORITY_USER,
  MLN_PRIORITY_VISIBLE,
  MLN_PRIORITY_BACKGROUND,
} MlnPriority;

/* Scheduling details of a talker's next request, from which the link chooses who sends. */
typedef struct {
  MlnPriority priority;
  guint64 turn;  /* from mln_link_next_turn(); the lowest goes first within a priority */
  guint64 batch; /* from mln_worker_batch(), or 0 */
  guint rank;    /* among the demands of one batch, the lowest rank goes first */
  MlnTime not_before;
  guint8 id;
  guint gap_ms;
  gboolean is_probe;
  gboolean scouts;       /* this talker is probing for the protocol of the whole line */
  gboolean awaits_scout; /* wait while another talker scouts, unless this is more urgent */
} MlnDemand;

typedef struct MlnLink MlnLink;
typedef struct MlnTalker MlnTalker;

typedef struct {
  /* Fills in @demand, or returns FALSE if there is nothing to send. Must have no side effects. */
  gboolean (*demand)(MlnTalker *talker, MlnDemand *demand);

  /* Fills in @exchange, after which heard() is called once. Returns FALSE if the talker turns out
   * to have nothing to send. */
  gboolean (*compose)(MlnTalker *talker, MlnExchange *exchange);
  void (*heard)(MlnTalker *talker, const MlnResult *result);

  /* The link could not be opened. The talker must drop or put off its demand. */
  void (*unreachable)(MlnTalker *talker, const GError *error);

  /* The worker is stopping. The talker must leave. */
  void (*dismiss)(MlnTalker *talker);

  /* Optional: reports a valid reply that came too late, or from another ID. The talker may only
   * record it. */
  void (*overheard)(MlnTalker *talker, const MlnReply *reply);
} MlnTalkerClass;

/* A talker can reserve the link. This says which other talkers may not send meanwhile, even while
 * the holder has nothing to send. */
typedef enum {
  MLN_HOLD_NONE,
  MLN_HOLD_ALL_BUT_PROBES,
  MLN_HOLD_ALL,
} MlnHold;

/* A user of a link, such as a session. It is the first member of its owner's struct. */
struct MlnTalker {
  const MlnTalkerClass *klass;
  MlnLink *link;
  guint baud;
  guint connect_ms; /* 0 for MLN_CONNECT_MS */
  MlnHold hold;
};

/* A talker may join and leave at any time, inside its own callbacks too. */
void mln_talker_join(MlnTalker *talker, const MlnEndpoint *endpoint);
void mln_talker_leave(MlnTalker *talker);

/* Tells the link that the talker's demand has changed. */
void mln_talker_wake(const MlnTalker *talker);

guint64 mln_link_next_turn(void);

/* The link's talkers, as an array of MlnTalker. */
const GPtrArray *mln_link_talkers(const MlnLink *link);
/* Whether the display of @demand may be sent to now. */
gboolean mln_link_is_ready_for(MlnLink *link, const MlnDemand *demand);

/* When @id may be sent to again: "settled" is the end of the delay after its last command, and
 * "rested" the end of the delay after a request that it did not answer. */
MlnTime mln_link_settled_at(MlnLink *link, guint8 id);
MlnTime mln_link_rested_at(MlnLink *link, guint8 id);

/* When the minimum gap after the link's last send ends. */
MlnTime mln_link_free_at(const MlnLink *link);

/* Sends nothing to @id until @until, as after a power change that Mullion did not make. */
void mln_link_settle(MlnLink *link, guint8 id, MlnTime until);

/* The codec in which a display last answered on this link, or NULL. */
const MlnCodec *mln_link_spoken(const MlnLink *link);

/* Like mln_link_spoken(), but NULL unless a display with an ID other than @id has answered. */
const MlnCodec *mln_link_spoken_by_others(const MlnLink *link, guint8 id);

/* How many IDs have left their last request unanswered. */
guint mln_link_count_silent(const MlnLink *link);

/* How many displays answered when @id was last asked for its serial number; 0 if not known. */
guint mln_link_count_displays(const MlnLink *link, guint8 id);

/* How many times the link's connection has been opened. */
guint mln_link_count_openings(const MlnLink *link);

/* Closes an idle TCP connection that has been quiet for a while, in case the other end
 * restarted. */
void mln_link_doubt_connection(MlnLink *link);

/* Closes a TCP connection, once any exchange in flight has ended. The next exchange opens another.
 */
void mln_link_hang_up(MlnLink *link);

/* A link whose talkers have all left stays connected while its last exchange is in flight. Returns
 * TRUE if there is no such link. With @at_once, those exchanges are given up. */
gboolean mln_link_close_abandoned(gboolean at_once);

/* Whether every link closes its connection as soon as it is idle, so that another controller can
 * have the line. */
void mln_link_set_yielding(gboolean yielding);
