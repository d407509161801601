/* Gives a display another IP address, and follows it there. This cannot be undone, so ask first. */
#pragma once

#include "base/ip.h"
#include "job/list.h"

/* Whether @settings may be given to @display, as far as that is known without asking it. A
 * simulated display stays within 127.0.0.0/8. */
gboolean mln_set_ip_check(MlnSite *site, MlnDisplay *display, const MlnIpSettings *settings,
                          gboolean is_simulated, GError **error);

/* The job succeeds only if the panel answers at the new address, and its remark then says so.
 * Otherwise its error says what is known, and which address the site now has. A display on a serial
 * port stays on it. */
MlnJob *mln_jobs_set_ip(MlnJobList *jobs, MlnDisplay *display, const MlnIpSettings *settings);
