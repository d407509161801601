/* coordinator.c calls sending.c, both call hearing.c, and all three call absence.c. */
#pragma once

#include "session/coordinator/coordinator.h"
#include "session/identity.h"
#include "session/queue.h"
#include "session/saving.h"
#include "session/write.h"

typedef enum {
  MLN_FLIGHT_PROBE,
  MLN_FLIGHT_NAME,
  MLN_FLIGHT_POWER,
  MLN_FLIGHT_SAVE,
  MLN_FLIGHT_SELECT,
  MLN_FLIGHT_GET,
  MLN_FLIGHT_SET,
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
  MlnMac *mac;      /* may be NULL */
  guint timeout_ms; /* the least that the user allows a reply */
  gboolean closing;
  MlnTimer timer;
};

/* sending.c */
gboolean mln_coordinator_demand(const MlnCoordinator *self, MlnDemand *demand);
gboolean mln_coordinator_compose(MlnCoordinator *self, MlnExchange *exchange);

/* hearing.c */
void mln_coordinator_hear(MlnCoordinator *self, const MlnResult *result);
void mln_coordinator_post_status(MlnCoordinator *self);
void mln_coordinator_fail_reads(MlnCoordinator *self, MlnOp *op, MlnError code,
                                const char *message);
MlnWriteContext mln_coordinator_write_context(MlnCoordinator *self);

/* absence.c */
void mln_coordinator_join(MlnCoordinator *self);
/* Whether standby may take the display off the network. */
gboolean mln_coordinator_may_sleep(const MlnCoordinator *self);
/* The display does not answer. It is tried on another port, woken, waited for, or given up. */
void mln_coordinator_lose(MlnCoordinator *self, const GError *cause);
void mln_coordinator_lose_to(MlnCoordinator *self, const MlnResult *result);
