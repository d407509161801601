/* While `serve` runs, it holds the remote control's listener, and lends it to a window that owns
 * the site. So the port stays open through a hand-over or a crash, and a request waits for the next
 * owner. A window connects, and gets one message. When that no longer holds, serve hangs up. */
#pragma once

#include "web/listener.h"

typedef struct MlnLender MlnLender;

/* @listener follows @fixed, which must last, or with NULL what is stored for the site. */
MlnLender *mln_lender_new(const char *site, MlnWebListener *listener, const MlnListening *fixed);
void mln_lender_free(MlnLender *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnLender, mln_lender_free)

/* The window's side: reads the message from @line into @listener. FALSE if serve has hung up. */
gboolean mln_lender_receive(GSocket *line, MlnWebListener *listener, gboolean *is_fixed);
