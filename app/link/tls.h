/* A transport that wraps a TCP connection in TLS. It accepts any certificate, because displays have
 * none that an authority has signed for their address. Worker thread only. */
#pragma once

#include "link/transport.h"

/* Takes ownership of the TCP connection @plain on success. The caller must then do the
 * handshake. */
MlnTransport *mln_tls_wrap(MlnTransport *plain, GError **error);
GTlsConnection *mln_tls_get_connection(const MlnTransport *transport);
