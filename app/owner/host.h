/* What makes a process a site's owner: it has the site's socket, and runs the commands that other
 * processes send there. Main thread only.
 *
 * Signals:
 *   "wanted" ()            a window asks for the site
 *   "present" (GVariant *) a second window asks this one to show itself: see MLN_MESSAGE_PRESENT */
#pragma once

#include "engine/engine.h"
#include "site/store/keepers.h"
#include "web/web.h"

#define MLN_TYPE_HOST (mln_host_get_type())
G_DECLARE_FINAL_TYPE(MlnHost, mln_host, MLN, HOST, GObject)

/* A new owner waits this long at most for the commands that were running by themselves. */
#define MLN_HOST_PATIENCE_MS 10000

/* NULL if another process has the socket. Commands wait until mln_host_open(). */
MlnHost *mln_host_new(const char *site, MlnKeeperKind kind);
/* The host also opens and closes @web, and treats its requests as it does commands. */
void mln_host_open(MlnHost *self, MlnEngine *engine, MlnWeb *web);

typedef enum {
  MLN_LEAVE_WHEN_IDLE, /* the running commands take as long as they need */
  MLN_LEAVE_SOON,      /* they get ten seconds */
  MLN_LEAVE_ENGINE,    /* as MLN_LEAVE_SOON, but the engine goes on, with another file */
} MlnLeaving;

/* Lets the running commands end, closes the engine, saves the site, and gives up the socket. The
 * commands that arrive meanwhile go to the next owner. There is no matching _finish() function. */
void mln_host_leave_async(MlnHost *self, MlnLeaving how, GAsyncReadyCallback callback,
                          gpointer user_data);
/* Turns MLN_LEAVE_WHEN_IDLE into MLN_LEAVE_SOON. */
void mln_host_hurry(MlnHost *self);
