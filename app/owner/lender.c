#include "owner/lender.h"

#include "owner/socket.h"

#include <gio/gunixfdmessage.h>
#include <limits.h>

#define LOOK_S 1
/* Whether it is fixed, the certificate's path, and the trouble. The socket comes with it. */
#define MESSAGE "(b^ay^ay)"
#define MESSAGE_TYPE "(bayay)"
#define MESSAGE_MAX (3 * PATH_MAX)

struct MlnLender {
  MlnWebListener *listener;
  const MlnListening *fixed;
  MlnRemoteAccess *access;
  GSource *acceptor; /* NULL if the name could not be had */
  GSocket *borrower; /* or NULL */
  guint timer;
};

static gboolean
look(gpointer lender)
{
  MlnLender *self = lender;

  mln_remote_access_refresh(self->access);
  mln_web_listener_follow(
      self->listener, self->fixed ? *self->fixed : mln_remote_access_get_listening(self->access));
  return G_SOURCE_CONTINUE;
}

static void
hang_up(MlnLender *self)
{
  g_clear_object(&self->borrower);
}

static void
lend(const MlnLender *self)
{
  const MlnWebListener *listener = self->listener;
  g_autoptr(GVariant) message =
      g_variant_ref_sink(g_variant_new(MESSAGE, self->fixed != NULL, listener->cert_path,
                                       listener->trouble ? listener->trouble : ""));
  GOutputVector vector = {g_variant_get_data(message), g_variant_get_size(message)};
  g_autoptr(GSocketControlMessage) rights = g_unix_fd_message_new();
  gboolean has_socket =
      listener->socket && g_unix_fd_message_append_fd(G_UNIX_FD_MESSAGE(rights),
                                                      g_socket_get_fd(listener->socket), NULL);

  g_socket_send_message(self->borrower, NULL, &vector, 1, &rights, has_socket ? 1 : 0, 0, NULL,
                        NULL);
}

/* Only one window owns a site, so a new borrower takes the place of the last. */
static gboolean
on_knock(GSocket *socket, GIOCondition condition, gpointer lender)
{
  MlnLender *self = lender;
  g_autoptr(GSocket) borrower = mln_socket_accept(socket);

  if (borrower) {
    look(self);
    g_set_object(&self->borrower, borrower);
    lend(self);
  }
  return G_SOURCE_CONTINUE;
}

MlnLender *
mln_lender_new(const char *site, MlnWebListener *listener, const MlnListening *fixed)
{
  MlnLender *self = g_new(MlnLender, 1);
  g_autoptr(GSocket) socket = mln_socket_listen_as_lender(site);

  *self = (MlnLender){.listener = g_object_ref(listener),
                      .fixed = fixed,
                      .access = mln_remote_access_new(site),
                      .acceptor = socket ? g_socket_create_source(socket, G_IO_IN, NULL) : NULL,
                      .timer = g_timeout_add_seconds(LOOK_S, look, self)};
  if (self->acceptor) {
    g_source_set_callback(self->acceptor, G_SOURCE_FUNC(on_knock), self, NULL);
    g_source_attach(self->acceptor, NULL);
  }
  g_signal_connect_swapped(listener, "changed", G_CALLBACK(hang_up), self);
  look(self);
  return self;
}

void
mln_lender_free(MlnLender *self)
{
  g_signal_handlers_disconnect_by_data(self->listener, self);
  if (self->acceptor)
    g_source_destroy(self->acceptor);
  g_clear_pointer(&self->acceptor, g_source_unref);
  g_source_remove(self->timer);
  g_object_unref(self->listener);
  g_object_unref(self->access);
  hang_up(self);
  g_free(self);
}

static GSocket *
take_socket(GSocketControlMessage *control)
{
  int count = 0;
  g_autofree int *descriptors =
      G_IS_UNIX_FD_MESSAGE(control)
          ? g_unix_fd_message_steal_fds(G_UNIX_FD_MESSAGE(control), &count)
          : NULL;

  return count > 0 ? g_socket_new_from_fd(descriptors[0], NULL) : NULL;
}

gboolean
mln_lender_receive(GSocket *line, MlnWebListener *listener, gboolean *is_fixed)
{
  g_autofree char *buffer = g_malloc(MESSAGE_MAX);
  GInputVector vector = {buffer, MESSAGE_MAX};
  g_autofree GSocketControlMessage **controls = NULL;
  g_autoptr(GSocket) socket = NULL;
  int count = 0;
  gssize len =
      g_socket_receive_message(line, NULL, &vector, 1, &controls, &count, NULL, NULL, NULL);

  for (int i = 0; len >= 0 && i < count; i++) {
    socket = socket ? socket : take_socket(controls[i]);
    g_object_unref(controls[i]);
  }
  if (len <= 0)
    return FALSE;

  g_autoptr(GVariant) message = g_variant_ref_sink(
      g_variant_new_from_data(G_VARIANT_TYPE(MESSAGE_TYPE), buffer, (gsize)len, FALSE, NULL, NULL));
  g_autofree char *cert_path = NULL;
  g_autofree char *trouble = NULL;
  g_variant_get(message, MESSAGE, is_fixed, &cert_path, &trouble);
  mln_web_listener_adopt(listener, socket, cert_path, *trouble ? trouble : NULL);
  return TRUE;
}
