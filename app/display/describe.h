/* States and trouble in the user's terms. Everything here is translated. */
#pragma once

#include "display/display.h"

const char *mln_state_label(MlnState state);

/* Its address as scripts see it. A network address always has a port. */
char *mln_display_format_address(MlnDisplay *display);

/* The state, or the wait that is running: "On", "Starting, 9 s". */
char *mln_display_describe_state(MlnDisplay *display);

/* "All 9 displays are on", or "8 displays are on · 1 does not answer". */
char *mln_displays_describe_states(const GPtrArray *displays);

/* "Lobby A", "Lobby A, Lobby B", or "Lobby A, Lobby B and 7 more". */
char *mln_displays_describe(const GPtrArray *displays);
/* Why a display missed a change to @name: "Lobby D refused, and is at 90". */
char *mln_display_describe_miss(MlnDisplay *display, const char *name);
/* The feature's label, even if this display lacks the feature. */
const char *mln_display_feature_label(MlnDisplay *display, const char *name);

/* A warning if several displays share this one's ID, or if the name that it reports belongs to
 * another model than the user chose. Otherwise NULL. */
char *mln_display_describe_doubt(MlnDisplay *display);

/* The next thing to try when a display at @address fails with @error, or NULL. */
char *mln_trouble_advice(const GError *error, const MlnAddress *address, const MlnModel *model);

/* The cause, and then the advice. */
char *mln_trouble_explain(const GError *error, const MlnAddress *address, const MlnModel *model);
