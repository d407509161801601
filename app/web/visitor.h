/* One connection from the network, which carries one request. libsoup reads the request. The answer
 * is written here, since libsoup would first read a refused request to its end, and would wait for
 * ever for a client that takes nothing. Nothing here blocks. Main thread only.
 *
 * Signals:
 *   "moved" ()    it has reached another stage
 *   "drained" ()  everything has been sent */
#pragma once

#include <libsoup/soup.h>

#define MLN_TYPE_VISITOR (mln_visitor_get_type())
G_DECLARE_FINAL_TYPE(MlnVisitor, mln_visitor, MLN, VISITOR, GObject)

typedef enum {
  MLN_VISITOR_SILENT,      /* it is to speak TLS, and has sent nothing yet */
  MLN_VISITOR_GREETING,    /* it waits for mln_visitor_shake_hands() */
  MLN_VISITOR_HANDSHAKING, /* that takes a thread */
  MLN_VISITOR_READING,
  MLN_VISITOR_WORKING, /* the answer is yet to come */
  MLN_VISITOR_STREAMING,
  MLN_VISITOR_ENDING,
  MLN_VISITOR_CLOSED,
} MlnVisitorStage;

/* @certificate is NULL for plain HTTP. Returns NULL if the client has gone already. */
MlnVisitor *mln_visitor_new(GSocket *socket, GTlsCertificate *certificate, SoupServer *server);
/* The visitor that @message is read from, or NULL if that has been closed. */
MlnVisitor *mln_visitor_of(SoupServerMessage *message);

MlnVisitorStage mln_visitor_get_stage(MlnVisitor *self);
/* Whether it has been at its stage for @ms. */
gboolean mln_visitor_has_stayed(MlnVisitor *self, guint ms);
gboolean mln_visitor_has_same_peer(MlnVisitor *self, MlnVisitor *other);
void mln_visitor_shake_hands(MlnVisitor *self);

/* Takes the connection from libsoup, which reads no more of it. */
void mln_visitor_take(MlnVisitor *self, SoupServerMessage *message);
/* These three do nothing once it is closed. */
void mln_visitor_send(MlnVisitor *self, const char *data, gsize len);
/* Keeps it open until the client goes. */
void mln_visitor_stream(MlnVisitor *self);
/* Closes it when everything has been sent. */
void mln_visitor_end(MlnVisitor *self);
gboolean mln_visitor_is_sending(MlnVisitor *self);
void mln_visitor_close(MlnVisitor *self);
