/* Runs the session of one display, as a talker on its link. It asks the session's state machines
 * (identity, presence, queue, saving and cache) what to send, and gives them the replies. They
 * never call the coordinator. */
#pragma once

#include "session/outbox.h"

typedef struct MlnCoordinator MlnCoordinator;

/* Any thread may call these three. */
MlnCoordinator *mln_coordinator_new(const MlnAddress *address, const MlnModel *model,
                                    gboolean pinned, MlnOutbox *outbox);
MlnCoordinator *mln_coordinator_ref(MlnCoordinator *self);
void mln_coordinator_unref(MlnCoordinator *self);

void mln_coordinator_take_call(MlnCoordinator *self, MlnCall *call);
void mln_coordinator_drop_cancelled(MlnCoordinator *self);
/* Takes ownership of @remembered. @mac may be NULL. */
void mln_coordinator_configure(MlnCoordinator *self, const MlnMac *mac, MlnSettings *remembered,
                               guint timeout_ms);
void mln_coordinator_end_drag(MlnCoordinator *self);
void mln_coordinator_hang_up(MlnCoordinator *self);
/* Cancels all calls, and drops the creator's reference once the display has saved its settings. */
void mln_coordinator_close(MlnCoordinator *self);
