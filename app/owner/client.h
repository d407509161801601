/* The owner's end of one connection from another process, and the command that comes over it. */
#pragma once

#include "command/caller.h"
#include "owner/channel.h"
#include "site/store/keepers.h"

typedef struct MlnClient MlnClient;

typedef enum {
  MLN_CLIENT_IDLE,     /* it has sent no command, or that has ended */
  MLN_CLIENT_WAITING,  /* for mln_client_start() */
  MLN_CLIENT_RUNNING,  /* its command */
  MLN_CLIENT_WATCHING, /* its command never ends by itself, and can go on with another owner */
  MLN_CLIENT_GONE,     /* it is to be freed */
} MlnClientState;

/* Gets each message that is not about a command. It gets MLN_MESSAGE_RUN, MLN_MESSAGE_END and
 * MLN_MESSAGE_CLOSED too, after they have changed the state, and may then free the client. */
typedef void (*MlnClientFunc)(gpointer host, MlnMessage message, GVariant *body);

MlnClient *mln_client_new(GSocket *socket, MlnKeeperKind kind, MlnClientFunc func, gpointer host);
/* Not while it is running or watching. */
void mln_client_free(MlnClient *self);

MlnClientState mln_client_get_state(const MlnClient *self);
gboolean mln_client_is_sending(const MlnClient *self);
void mln_client_start(MlnClient *self, MlnEngine *engine);
/* Cancels the command because the owner is leaving. A watch is left to look for the next owner. */
void mln_client_dismiss(MlnClient *self);
