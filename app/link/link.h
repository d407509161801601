/* A link is one TCP connection or serial port, with any number of monitor IDs behind it. Talkers
 * share it, one exchange at a time. The link asks a talker what to send only at the moment of
 * sending, so the newest value goes out and no backlog can form. It connects whenever a talker has
 * something to send. Worker only. */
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

/* What a talker would send next. */
typedef struct {
  MlnPriority priority;
  guint64 turn;  /* from mln_link_next_turn(); the lowest goes first within a priority */
  guint64 batch; /* from mln_worker_batch(), or 0 */
  guint rank;    /* among the demands of one batch, the lowest rank goes first */
  MlnTime not_before;
  guint8 id;
  guint gap_ms;
  gboolean is_probe;
} MlnDemand;

typedef struct MlnLink MlnLink;
typedef struct MlnTalker MlnTalker;

typedef struct {
  /* FALSE if it has nothing to send. It must change nothing. */
  gboolean (*demand)(MlnTalker *talker, MlnDemand *demand);

  /* FALSE if it settled its demand without sending. Otherwise heard() follows, once. */
  gboolean (*compose)(MlnTalker *talker, MlnExchange *exchange);
  void (*heard)(MlnTalker *talker, const MlnResult *result);

  /* The link could not be opened. The talker must drop or put off its demand. */
  void (*unreachable)(MlnTalker *talker, const GError *error);

  /* The worker is stopping. The talker must leave. */
  void (*dismiss)(MlnTalker *talker);

  /* Optional: a sound reply that came too late, or from another ID. It may only take note. */
  void (*overheard)(MlnTalker *talker, const MlnReply *reply);
} MlnTalkerClass;

/* Embedded at the start of whatever talks. */
struct MlnTalker {
  const MlnTalkerClass *klass;
  MlnLink *link;
  guint baud;
  guint connect_ms; /* 0 for MLN_CONNECT_MS */
};

/* A talker may join and leave at any time, inside its own callbacks too. */
void mln_talker_join(MlnTalker *talker, const MlnEndpoint *endpoint);
void mln_talker_leave(MlnTalker *talker);

/* Tells the link that the talker's demand has changed. */
void mln_talker_wake(const MlnTalker *talker);

guint64 mln_link_next_turn(void);

/* MlnTalker. */
const GPtrArray *mln_link_talkers(const MlnLink *link);
/* Whether the display of @demand may be sent to now. */
gboolean mln_link_is_ready_for(MlnLink *link, const MlnDemand *demand);

/* When @id's waits are over: the one after its last command, and the one after a silence. */
MlnTime mln_link_settled_at(MlnLink *link, guint8 id);
MlnTime mln_link_rested_at(MlnLink *link, guint8 id);

/* When the link's gap after its last send is over. */
MlnTime mln_link_free_at(const MlnLink *link);

/* Leaves @id alone until @until, as after a power change that Mullion did not make. */
void mln_link_settle(MlnLink *link, guint8 id, MlnTime until);

/* The codec in which a display last answered on this link, or NULL. */
const MlnCodec *mln_link_spoken(const MlnLink *link);

/* The same, if that display's ID was not @id, or if another has answered too. */
const MlnCodec *mln_link_spoken_by_others(const MlnLink *link, guint8 id);

/* How many displays answered when @id was last asked for its serial number; 0 if not known. */
guint mln_link_count_displays(const MlnLink *link, guint8 id);

/* How often it has been opened. */
guint mln_link_count_openings(const MlnLink *link);

/* Drops the connection if nothing has come on it for a while: its other end may have restarted. */
void mln_link_doubt_connection(MlnLink *link);

/* Whether every link closes its connection as soon as it is idle, so that another controller can
 * have the line. */
void mln_link_set_yielding(gboolean yielding);
