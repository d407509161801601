/* A transport inside TLS. It takes any certificate: a display has none that an authority has signed
 * for its address. Worker only. */
#pragma once

#include "link/transport.h"

/* Takes @plain, a TCP connection, unless it fails. The caller must then make the handshake. */
MlnTransport *mln_tls_wrap(MlnTransport *plain, GError **error);
GTlsConnection *mln_tls_get_connection(const MlnTransport *transport);
