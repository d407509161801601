/* A window's remote control. While the window owns its site, it listens with the socket that
 * `serve` lends it, or by itself if no serve is running. Main thread only. */
#pragma once

#include "web/web.h"

typedef struct {
  MlnEngine *engine;
  MlnWebListener *listener;
  MlnWeb *web;
  gboolean is_fixed; /* serve was given --listen, so what is stored does not count */

  /* The rest is private. */
  gboolean is_active;
  char *wanted;  /* the stored listening when serve was last asked */
  GSource *line; /* to serve, or NULL */
  guint timer;
} MlnRemote;

MlnRemote *mln_remote_new(MlnEngine *engine);
void mln_remote_free(MlnRemote *self);

/* It holds a socket only while it is active. */
void mln_remote_set_active(MlnRemote *self, gboolean is_active);
