/* An open TCP connection or serial port. Nothing here blocks. Worker only. */
#pragma once

#include "base/address.h"
#include "protocol/bytes.h"

typedef struct MlnTransport MlnTransport;

struct MlnTransport {
  int fd; /* only to watch */

  /* The number of bytes read, 0 if none are waiting, or -1 once the other end is gone. */
  gssize (*read)(MlnTransport *transport, guint8 *buffer, gsize size);
  gboolean (*write)(MlnTransport *transport, const MlnBytes *frame);
  void (*close)(MlnTransport *transport);
};

/* Errors are MLN_ERROR codes that say why, in the user's terms. @cancellable must not be NULL. */
void mln_transport_open_async(const MlnEndpoint *endpoint, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data);
MlnTransport *mln_transport_open_finish(GAsyncResult *result, GError **error);

/* Closes and frees. */
void mln_transport_close(MlnTransport *transport);
