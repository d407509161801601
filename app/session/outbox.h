/* Delivers a session's status, reports and finished calls, in order, from the worker to the thread
 * that created the session. */
#pragma once

#include "session/call.h"
#include "session/status.h"

typedef struct MlnOutbox MlnOutbox;

/* Call these two on the listener's thread. @owner is not referenced, and gets no callbacks after
 * the outbox is closed. */
MlnOutbox *mln_outbox_new(const MlnListener *listener, GObject *owner);
void mln_outbox_close(MlnOutbox *outbox);

/* On either thread. */
MlnOutbox *mln_outbox_ref(MlnOutbox *outbox);
void mln_outbox_unref(MlnOutbox *outbox);

/* Call the rest on the worker. A status that has not changed is not posted. */
void mln_outbox_post_status(MlnOutbox *outbox, const MlnStatus *status, const GError *trouble);
void mln_outbox_post_report(MlnOutbox *outbox, const MlnCommand *command, const MlnBytes *report,
                            const GError *error);
void mln_outbox_post_overheard(MlnOutbox *outbox, guint8 id);
/* Takes ownership of @call, and completes its task on the listener's thread. */
void mln_outbox_post_call(MlnOutbox *outbox, MlnCall *call);
