#include "owner/socket.h"

#include "site/store/keepers.h"

#include <gio/gunixsocketaddress.h>
#include <sys/socket.h>
#include <unistd.h>

/* Every release must agree on these names. */
#define OWNER "owner"
#define SERVE "serve"
#define LENDER "lender"

static GSocketAddress *
address_of(const char *site, const char *role)
{
  g_autofree char *real = mln_site_real_path(site);
  if (!real)
    return NULL;

  g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, real, -1);
  g_autofree char *name = g_strdup_printf("mullion/%u/%s/%s", geteuid(), role, digest);
  return g_unix_socket_address_new_with_type(name, -1, G_UNIX_SOCKET_ADDRESS_ABSTRACT);
}

static GSocket *
open_socket(const char *site, const char *role, gboolean binds)
{
  g_autoptr(GSocketAddress) address = address_of(site, role);
  g_autoptr(GSocket) socket = g_socket_new(G_SOCKET_FAMILY_UNIX,
                                           g_str_equal(role, OWNER)    ? G_SOCKET_TYPE_STREAM
                                           : g_str_equal(role, LENDER) ? G_SOCKET_TYPE_SEQPACKET
                                                                       : G_SOCKET_TYPE_DATAGRAM,
                                           G_SOCKET_PROTOCOL_DEFAULT, NULL);

  if (!address || !socket)
    return NULL;
  g_socket_set_blocking(socket, FALSE);
  g_socket_set_listen_backlog(socket, SOMAXCONN);
  return (binds ? g_socket_bind(socket, address, FALSE, NULL)
                : g_socket_connect(socket, address, NULL, NULL))
             ? g_steal_pointer(&socket)
             : NULL;
}

static gboolean
leads_to_this_user(GSocket *socket)
{
  g_autoptr(GCredentials) peer = g_socket_get_credentials(socket, NULL);

  return peer && g_credentials_get_unix_user(peer, NULL) == geteuid();
}

gboolean
mln_socket_leads_to_this_process(GSocket *socket)
{
  g_autoptr(GCredentials) peer = g_socket_get_credentials(socket, NULL);

  return peer && g_credentials_get_unix_pid(peer, NULL) == getpid();
}

static GSocket *
listen_as(const char *site, const char *role)
{
  g_autoptr(GSocket) socket = open_socket(site, role, TRUE);

  return socket && g_socket_listen(socket, NULL) ? g_steal_pointer(&socket) : NULL;
}

static GSocket *
connect_to(const char *site, const char *role)
{
  g_autoptr(GSocket) socket = open_socket(site, role, FALSE);

  return socket && leads_to_this_user(socket) ? g_steal_pointer(&socket) : NULL;
}

GSocket *
mln_socket_listen(const char *site)
{
  return listen_as(site, OWNER);
}

GSocket *
mln_socket_accept(GSocket *listener)
{
  g_autoptr(GSocket) socket = g_socket_accept(listener, NULL, NULL);

  return socket && leads_to_this_user(socket) ? g_steal_pointer(&socket) : NULL;
}

GSocket *
mln_socket_connect(const char *site)
{
  return connect_to(site, OWNER);
}

GSocket *
mln_socket_reserve_for_serve(const char *site)
{
  return open_socket(site, SERVE, TRUE);
}

gboolean
mln_socket_has_serve(const char *site)
{
  g_autoptr(GSocket) socket = open_socket(site, SERVE, FALSE);

  return socket != NULL;
}

GSocket *
mln_socket_listen_as_lender(const char *site)
{
  return listen_as(site, LENDER);
}

GSocket *
mln_socket_connect_to_lender(const char *site)
{
  return connect_to(site, LENDER);
}
