/* A window's hold on its site. It takes the site over from `serve`, owns it, and follows it to
 * another file. While another process keeps the site, the engine is a guest. Main thread only.
 *
 * Signals:
 *   "changed" ()           mln_takeover_describe_other() says something else
 *   "present" (GVariant *) as MlnHost's
 *   "duplicate" ()         another window got the site first, and has been asked to show itself */
#pragma once

#include "owner/remote.h"

#define MLN_TYPE_TAKEOVER (mln_takeover_get_type())
G_DECLARE_FINAL_TYPE(MlnTakeover, mln_takeover, MLN, TAKEOVER, GObject)

/* @engine is live. It does not poll for the moment that the take-over takes. */
MlnTakeover *mln_takeover_new(MlnEngine *engine);

/* Who keeps the site from this window, as mln_keeper_describe() gives it; or NULL. */
const char *mln_takeover_describe_other(MlnTakeover *self);

const MlnRemote *mln_takeover_get_remote(MlnTakeover *self);

/* Closes the engine, and hands the site back. There is no matching _finish() function. */
void mln_takeover_close_async(MlnTakeover *self, GAsyncReadyCallback callback, gpointer user_data);

/* If a window of another process has @site, asks it to show itself, with the displays @wanted,
 * @model and the launcher's activation @token, which may all be NULL. It blocks until that window
 * has answered. */
gboolean mln_takeover_present_other(const char *site, const char *const *wanted, const char *model,
                                    const char *token);
