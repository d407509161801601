/* The socket at which the remote control waits for connections. It outlives an engine, and one
 * process may lend it to another. Main thread only.
 *
 * Signals:
 *   "changed" ()  the socket or the trouble is different */
#pragma once

#include "engine/access.h"

#define MLN_TYPE_WEB_LISTENER (mln_web_listener_get_type())
G_DECLARE_FINAL_TYPE(MlnWebListener, mln_web_listener, MLN, WEB_LISTENER, GObject)

struct _MlnWebListener {
  GObject parent_instance;
  GSocket *socket;              /* NULL while it is off, or in trouble */
  GTlsCertificate *certificate; /* NULL for plain HTTP */
  char *cert_path;              /* or empty */
  char *trouble;                /* why there is no socket though one is wanted, or NULL */
  char *wanted;                 /* private */
};

/* It is off. */
MlnWebListener *mln_web_listener_new(void);
/* Listens as @listening says. It does nothing if it does so already, and otherwise tries again. */
void mln_web_listener_follow(MlnWebListener *self, MlnListening listening);
/* Takes the state of another process's listener. @socket and @trouble may be NULL. */
void mln_web_listener_adopt(MlnWebListener *self, GSocket *socket, const char *cert_path,
                            const char *trouble);

/* "http://192.0.2.7:8470", or NULL without a socket. If it listens on every address, this gives the
 * first that a network can reach. */
char *mln_web_listener_get_url(MlnWebListener *self);
/* Whether tokens would cross a network in the clear. */
gboolean mln_web_listener_is_exposed(MlnWebListener *self);

/* This computer's IPv4 addresses on networks. */
GStrv mln_list_own_addresses(void);
/* Reads "HOST:PORT" or a port alone, which is on loopback. Returns the host's IP address. */
char *mln_listen_address_parse(const char *text, guint16 *port, GError **error);
