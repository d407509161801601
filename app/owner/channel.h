/* Messages between a site's owner and another process. Each is a GVariant of type (uv), after its
 * length in four bytes. Nothing here blocks. Main thread only. */
#pragma once

#include <gio/gio.h>

/* A command is sent only to an owner of the same release. Every release must agree on the first
 * three, so that an upgraded window can take over from a serve that is still running. */
typedef enum {
  MLN_MESSAGE_HELLO,     /* (us) from the owner, at once: its MlnKeeperKind and its release */
  MLN_MESSAGE_HAND_OVER, /* () from a window to serve */
  MLN_MESSAGE_PRESENT,   /* (sass) to a window: an activation token, the -d options and --model */

  /* To the owner. */
  MLN_MESSAGE_RUN,    /* MLN_RUN_TYPE */
  MLN_MESSAGE_CANCEL, /* () */
  MLN_MESSAGE_LINE,   /* (may) a line of input, or nothing at the end of the input */

  /* From the owner. */
  MLN_MESSAGE_BEGUN,   /* () until this, the command has done nothing and may be sent elsewhere */
  MLN_MESSAGE_WRITE,   /* (uay) an MlnStream and its text */
  MLN_MESSAGE_ASK,     /* () for a line of input */
  MLN_MESSAGE_END,     /* (u) the exit status */
  MLN_MESSAGE_TRAFFIC, /* (a(ayayay)) for --record: see trace.h */

  MLN_MESSAGE_CLOSED, /* () never sent: the other end has gone, or has sent nonsense */
} MlnMessage;

/* The command line, its files (see files.h), its language, whether a person is at the terminal, and
 * for a watch the troubles that it has reported so far, as lines of JSON. */
#define MLN_RUN_TYPE "(aaya(aymay)aybas)"

typedef struct MlnChannel MlnChannel;

/* @body has the type that is given above. This may free the channel. */
typedef void (*MlnChannelFunc)(gpointer owner, MlnMessage message, GVariant *body);

MlnChannel *mln_channel_new(GSocket *socket, MlnChannelFunc func, gpointer owner);
/* What mln_channel_is_sending() is still waiting to send is lost. */
void mln_channel_free(MlnChannel *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnChannel, mln_channel_free)

/* Takes a floating @body; NULL stands for (). A failure shows later, as MLN_MESSAGE_CLOSED. */
void mln_channel_send(MlnChannel *self, MlnMessage message, GVariant *body);
gboolean mln_channel_is_sending(const MlnChannel *self);

/* For use before there is a main loop: waits for something to arrive, and delivers it. FALSE if
 * nothing came. */
gboolean mln_channel_wait(MlnChannel *self, guint ms);
