/* Carries what a session has to say from the worker to the thread that made it, in order. */
#pragma once

#include "session/call.h"
#include "session/status.h"

typedef struct MlnOutbox MlnOutbox;

/* On the listener's thread. @owner is not referenced, and hears nothing once it is closed. */
MlnOutbox *mln_outbox_new(const MlnListener *listener, GObject *owner);
void mln_outbox_close(MlnOutbox *outbox);

/* On either thread. */
MlnOutbox *mln_outbox_ref(MlnOutbox *outbox);
void mln_outbox_unref(MlnOutbox *outbox);

/* On the worker. A status that is no news is left out. */
void mln_outbox_post_status(MlnOutbox *outbox, const MlnStatus *status, const GError *trouble);
void mln_outbox_post_report(MlnOutbox *outbox, const MlnCommand *command, const MlnBytes *report,
                            const GError *error);
void mln_outbox_post_overheard(MlnOutbox *outbox, guint8 id);
/* Takes @call. */
void mln_outbox_post_call(MlnOutbox *outbox, MlnCall *call);
