/* The state of a session on the worker, shared by coordinator.c, broadcast.c, sending.c, hearing.c
 * and absence.c. Each of those files calls only the ones after it in this list. */
#pragma once

#include "session/coordinator/coordinator.h"
#include "session/identity.h"
#include "session/progress.h"
#include "session/queue.h"
#include "session/saving.h"
#include "session/timers.h"

typedef enum {
  MLN_FLIGHT_PROBE,
  MLN_FLIGHT_NAME,
  MLN_FLIGHT_POWER,
  MLN_FLIGHT_SUMMARY,
  MLN_FLIGHT_SAVE,
  MLN_FLIGHT_SELECT,
  MLN_FLIGHT_GET,
  MLN_FLIGHT_SET,
  MLN_FLIGHT_BROADCAST,
  MLN_FLIGHT_WAKE,
} MlnFlightPurpose;

/* The exchange in flight, or the last. */
typedef struct {
  gboolean is_out;
  MlnFlightPurpose purpose;
  const MlnCommand *command;
  guint tries; /* of a power check or a save */
} MlnFlight;

struct MlnCoordinator {
  MlnTalker talker;
  MlnOutbox *outbox;

  MlnIdentity identity;
  MlnPresence presence;
  MlnQueue queue;
  MlnSaving saving;
  MlnReportCache cache;

  MlnFlight flight;
  MlnSleepHabits habits;   /* from the last call that wrote the power state */
  MlnMac *mac;             /* may be NULL */
  guint timeout_ms;        /* the user's minimum timeout for a reply */
  gboolean greeted;        /* identified by name alone; the power state is still unknown */
  const MlnModel *wake_as; /* if set, send this table's Power On next, with no Get first */
  gboolean scouts;         /* this probe tries every protocol while the line's others wait */
  gboolean closing;
  MlnTimer timer;
};

/* broadcast.c */
/* If every display on the line is about to get the same Set, fills in @exchange with a broadcast of
 * it and returns TRUE. */
gboolean mln_coordinator_compose_broadcast(MlnCoordinator *self, MlnExchange *exchange);

/* sending.c */
/* The next operation, if its Set can be sent without any other request first; otherwise NULL. */
MlnOp *mln_coordinator_find_prepared(MlnCoordinator *self);
gboolean mln_coordinator_demand(MlnCoordinator *self, MlnDemand *demand);
gboolean mln_coordinator_compose(MlnCoordinator *self, MlnExchange *exchange);

/* hearing.c */
void mln_coordinator_hear(MlnCoordinator *self, const MlnResult *result);
void mln_coordinator_note_for_saving(MlnCoordinator *self, const MlnCommand *command);
void mln_coordinator_post_status(MlnCoordinator *self);
void mln_coordinator_fail_reads(MlnCoordinator *self, MlnOp *op, MlnError code,
                                const char *message);
MlnOpContext mln_coordinator_op_context(MlnCoordinator *self);

/* absence.c */
void mln_coordinator_join(MlnCoordinator *self);
/* Whether standby may take the display off the network. */
gboolean mln_coordinator_may_sleep(const MlnCoordinator *self);
/* Handles a display that does not answer: tries another port, wakes it, waits for it, or fails its
 * calls. */
void mln_coordinator_lose(MlnCoordinator *self, const GError *cause);
/* Handles the result of a Power On that was sent to a silent display. */
void mln_coordinator_hear_wake(MlnCoordinator *self, const MlnResult *result);
void mln_coordinator_lose_to(MlnCoordinator *self, const MlnResult *result);
