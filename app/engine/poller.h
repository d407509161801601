/* Keeps what a site's displays say up to date: their state and input all the time, their health
 * now and then, and whatever is on screen most often. Main thread only. */
#pragma once

#include "site/site.h"

typedef struct MlnPoller MlnPoller;

MlnPoller *mln_poller_new(MlnSite *site);
void mln_poller_free(MlnPoller *poller);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnPoller, mln_poller_free)

/* How often each display's state is asked for. A large site is asked less often. */
void mln_poller_set_interval(MlnPoller *poller, guint seconds);

/* Paused, it asks nothing by itself, and every link lets go of its connection when it is idle. */
void mln_poller_set_paused(MlnPoller *poller, gboolean paused);

/* Only the second, for all links. */
void mln_lines_set_yielding(gboolean yielding);

/* Says what is on screen: @names, which NULL ends, of each MlnDisplay in @displays. They are read
 * at once, even while paused. With @explore, the displays' other features follow, once. */
void mln_poller_watch(MlnPoller *poller, const GPtrArray *displays, const char *const *names,
                      gboolean explore);

/* How many of the displays on screen have yet to be read since they came there. */
guint mln_poller_count_unread(const MlnPoller *poller);

/* Asks about @display again now, or about all with NULL. */
void mln_poller_hurry(MlnPoller *poller, MlnDisplay *display);
