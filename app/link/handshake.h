/* Samsung's Secured Protocol, between opening a connection and its first exchange. The display
 * sends a greeting, the controller starts TLS and sends the PIN, and the display says whether that
 * is right. None of it is in the traffic log. Worker only. */
#pragma once

#include "link/transport.h"

/* Takes ownership of @plain, a new TCP connection to @endpoint. The result is a TLS transport, or
 * @plain itself if no greeting arrives within a third of @timeout_ms (at least a second). Errors
 * are MLN_ERROR codes. */
void mln_handshake_async(MlnTransport *plain, const MlnEndpoint *endpoint, guint timeout_ms,
                         GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data);
MlnTransport *mln_handshake_finish(GAsyncResult *result, GError **error);
