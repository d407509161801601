/* The remote control: an owner's HTTP interface and its page. It decides who may ask for what, and
 * leaves the rest to mullionctl's commands. Main thread only. */
#pragma once

#include "engine/engine.h"
#include "web/listener.h"

#define MLN_TYPE_WEB (mln_web_get_type())
G_DECLARE_FINAL_TYPE(MlnWeb, mln_web, MLN, WEB, GObject)

/* Make it together with @engine, which is live or serving. It starts out closed. */
MlnWeb *mln_web_new(MlnEngine *engine, MlnWebListener *listener);

/* While it is closed, new connections wait in the listener, perhaps for another owner. */
void mln_web_set_open(MlnWeb *self, gboolean is_open);
/* Whether a request is arriving, running or being answered. */
gboolean mln_web_is_busy(MlnWeb *self);
/* For good: interrupts the commands, ends the streams, and starts nothing more. */
void mln_web_dismiss(MlnWeb *self);
