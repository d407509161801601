/* A display's talker on its link. It asks the session's machines what to send, and tells them what
 * was heard. They never call it. */
#pragma once

#include "session/outbox.h"

typedef struct MlnCoordinator MlnCoordinator;

/* On either thread. */
MlnCoordinator *mln_coordinator_new(const MlnAddress *address, const MlnModel *model,
                                    gboolean pinned, MlnOutbox *outbox);
MlnCoordinator *mln_coordinator_ref(MlnCoordinator *self);
void mln_coordinator_unref(MlnCoordinator *self);

void mln_coordinator_take_call(MlnCoordinator *self, MlnCall *call);
void mln_coordinator_drop_cancelled(MlnCoordinator *self);
/* Takes @remembered. @mac may be NULL. */
void mln_coordinator_configure(MlnCoordinator *self, const MlnMac *mac, MlnSettings *remembered,
                               guint timeout_ms);
void mln_coordinator_end_drag(MlnCoordinator *self);
void mln_coordinator_hang_up(MlnCoordinator *self);
/* Takes the first reference, and drops it once the display has saved what it would lose. */
void mln_coordinator_close(MlnCoordinator *self);
