/* Polls a site's displays: power and input at each interval, health about once a minute, what they
 * should hold every five minutes, and the features on screen every few seconds. Main thread only.
 */
#pragma once

#include "site/site.h"

typedef struct MlnPoller MlnPoller;

MlnPoller *mln_poller_new(MlnSite *site);
void mln_poller_free(MlnPoller *poller);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnPoller, mln_poller_free)

/* How often each display's state is asked for. A large site is asked less often. */
void mln_poller_set_interval(MlnPoller *poller, guint seconds);

/* How often their health is asked for. What they should hold is read every fifth time. */
void mln_poller_set_health_interval(MlnPoller *poller, guint seconds);

/* While paused, it does not poll, and every link closes its connection when it is idle. */
void mln_poller_set_paused(MlnPoller *poller, gboolean paused);

/* While held, it reads nothing, not even what is on screen. */
void mln_poller_set_held(MlnPoller *poller, gboolean held);

/* Makes every link close its connection when it is idle, so that another controller can connect. */
void mln_lines_set_yielding(gboolean yielding);

/* Sets what is on screen: the NULL-terminated @names, of each MlnDisplay in @displays. They are
 * read at once, even while paused. With @explore, the displays' other features follow, once,
 * except for the rare ones. */
void mln_poller_watch(MlnPoller *poller, const GPtrArray *displays, const char *const *names,
                      gboolean explore);

/* How many of the displays on screen have not been read since mln_poller_watch(). */
guint mln_poller_count_unread(const MlnPoller *poller);

/* Polls @display now, or every display if it is NULL. */
void mln_poller_hurry(MlnPoller *poller, MlnDisplay *display);
