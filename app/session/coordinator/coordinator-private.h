/* Each file calls only those after it: coordinator.c, broadcast.c, sending.c, hearing.c and
 * absence.c. */
#pragma once

#include "session/coordinator/coordinator.h"
#include "session/identity.h"
#include "session/progress.h"
#include "session/queue.h"
#include "session/saving.h"

typedef enum {
  MLN_FLIGHT_PROBE,
  MLN_FLIGHT_NAME,
  MLN_FLIGHT_POWER,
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
  MlnMac *mac;             /* may be NULL */
  guint timeout_ms;        /* the least that the user allows a reply */
  gboolean greeted;        /* it was identified without its power state, which is still unknown */
  const MlnModel *wake_as; /* if set, this table's Power On goes next, with nothing asked first */
  gboolean closing;
  MlnTimer timer;
};

/* broadcast.c */
/* TRUE if every display on the line was about to get the same Set, which @exchange then is. */
gboolean mln_coordinator_compose_broadcast(MlnCoordinator *self, MlnExchange *exchange);

/* sending.c */
/* The operation whose Set would go out next, with nothing before it; or NULL. */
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
/* The display does not answer. It is tried on another port, woken, waited for, or given up. */
void mln_coordinator_lose(MlnCoordinator *self, const GError *cause);
void mln_coordinator_lose_to(MlnCoordinator *self, const MlnResult *result);
