/* An open TCP connection or serial port. Nothing here blocks. Worker only. */
#pragma once

#include "base/address.h"
#include "protocol/bytes.h"

typedef struct MlnTransport MlnTransport;

struct MlnTransport {
  int fd;          /* only to watch */
  GSocket *socket; /* NULL unless it is a plain TCP connection */

  /* The number of bytes read, 0 if none are waiting, or -1 once the other end is gone. */
  gssize (*read)(MlnTransport *transport, guint8 *buffer, gsize size);
  gboolean (*write)(MlnTransport *transport, const MlnBytes *frame);
  /* Whether the system is still trying to deliver something that was written. NULL on a serial
   * port. */
  gboolean (*has_undelivered)(const MlnTransport *transport);
  /* What has not been delivered by then never is. */
  void (*close)(MlnTransport *transport);

  gboolean escapes;    /* frames go out in telnet mode */
  gboolean negotiated; /* the other end has turned out to speak telnet */
};

typedef void (*MlnConnectingFunc)(gpointer user_data);

/* Errors are MLN_ERROR codes that say why, in the user's terms. @cancellable must not be NULL.
 * @connecting is called, perhaps at once, when there is no more name to look up. */
void mln_transport_open_async(const MlnEndpoint *endpoint, MlnConnectingFunc connecting,
                              GCancellable *cancellable, GAsyncReadyCallback callback,
                              gpointer user_data);
MlnTransport *mln_transport_open_finish(GAsyncResult *result, GError **error);

/* Closes and frees. */
void mln_transport_close(MlnTransport *transport);

/* The error for a name whose lookup got no answer. */
GError *mln_transport_lookup_error(void);
