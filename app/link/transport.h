/* An open TCP connection or serial port. Nothing here blocks. Worker only. */
#pragma once

#include "base/address.h"
#include "protocol/bytes.h"

typedef struct MlnTransport MlnTransport;

struct MlnTransport {
  int fd;          /* for polling only; use read() and write() below */
  GSocket *socket; /* NULL unless it is a plain TCP connection */

  /* The number of bytes read, 0 if none are waiting, or -1 once the other end is gone. */
  gssize (*read)(MlnTransport *transport, guint8 *buffer, gsize size);
  gboolean (*write)(MlnTransport *transport, const MlnBytes *frame);
  /* Whether the kernel still has written data that the other end has not acknowledged. This pointer
   * is NULL for a serial port. */
  gboolean (*has_undelivered)(const MlnTransport *transport);
  /* Closes the transport, and discards any undelivered data. */
  void (*close)(MlnTransport *transport);

  gboolean escapes;    /* frames go out in telnet mode */
  gboolean negotiated; /* the other end has turned out to speak telnet */
};

typedef void (*MlnConnectingFunc)(gpointer user_data);

/* Errors are MLN_ERROR codes with messages for the user. @cancellable must not be NULL. For TCP,
 * @connecting is called once the host name is resolved, or at once for a numeric address. */
void mln_transport_open_async(const MlnEndpoint *endpoint, MlnConnectingFunc connecting,
                              GCancellable *cancellable, GAsyncReadyCallback callback,
                              gpointer user_data);
MlnTransport *mln_transport_open_finish(GAsyncResult *result, GError **error);

/* Closes and frees. */
void mln_transport_close(MlnTransport *transport);

/* The error for a name whose lookup got no answer. */
GError *mln_transport_lookup_error(void);
