#include "web/listener.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"

#include <glib/gi18n.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

#define CERT_SIZE_MAX 1000000

G_DEFINE_FINAL_TYPE(MlnWebListener, mln_web_listener, G_TYPE_OBJECT)

static void
mln_web_listener_finalize(GObject *object)
{
  MlnWebListener *self = MLN_WEB_LISTENER(object);

  g_clear_object(&self->socket);
  g_clear_object(&self->certificate);
  g_free(self->cert_path);
  g_free(self->trouble);
  g_free(self->wanted);
  G_OBJECT_CLASS(mln_web_listener_parent_class)->finalize(object);
}

static void
mln_web_listener_class_init(MlnWebListenerClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_web_listener_finalize;
  g_signal_new("changed", MLN_TYPE_WEB_LISTENER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
mln_web_listener_init(MlnWebListener *self)
{
  self->cert_path = g_strdup("");
}

MlnWebListener *
mln_web_listener_new(void)
{
  return g_object_new(MLN_TYPE_WEB_LISTENER, NULL);
}

static GTlsCertificate *
load_certificate(const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, CERT_SIZE_MAX, error);
  g_autofree char *pem = !bytes ? NULL
                         : g_bytes_get_size(bytes) == 0
                             ? g_strdup("")
                             : g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
  GTlsCertificate *certificate = NULL;

  if (pem && !g_tls_backend_supports_tls(g_tls_backend_get_default()))
    mln_fail(error, MLN_ERROR_BAD_FILE, _("HTTPS needs the package glib-networking"));
  else if (pem && !(strstr(pem, "PRIVATE KEY-----") && strstr(pem, "CERTIFICATE-----")))
    mln_fail(error, MLN_ERROR_BAD_FILE,
             _("It must hold a certificate and its private key, both as PEM"));
  else if (pem)
    certificate = g_tls_certificate_new_from_pem(pem, -1, error);
  if (!certificate)
    mln_file_blame(error, path);
  return certificate;
}

void
mln_web_listener_adopt(MlnWebListener *self, GSocket *socket, const char *cert_path,
                       const char *trouble)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *old_trouble = self->trouble;
  g_autofree char *old_path = self->cert_path;
  gboolean had_socket = self->socket != NULL;

  g_clear_pointer(&self->wanted, g_free);
  g_clear_object(&self->certificate);
  self->cert_path = g_strdup(cert_path);
  self->certificate = socket && *cert_path ? load_certificate(cert_path, &error) : NULL;
  self->trouble = g_strdup(error ? error->message : trouble);
  g_clear_object(&self->socket);
  self->socket = socket && !error ? g_object_ref(socket) : NULL;
  if (self->socket)
    g_socket_set_blocking(self->socket, FALSE);
  if (had_socket || self->socket || g_strcmp0(old_trouble, self->trouble) != 0)
    g_signal_emit_by_name(self, "changed");
}

static GSocket *
open_socket(MlnListening listening, GError **error)
{
  g_autoptr(GSocketAddress) address =
      g_inet_socket_address_new_from_string(listening.host, listening.port);
  g_autoptr(GError) cause = NULL;
  g_autoptr(GSocket) socket =
      address ? g_socket_new(g_socket_address_get_family(address), G_SOCKET_TYPE_STREAM,
                             G_SOCKET_PROTOCOL_DEFAULT, &cause)
              : NULL;

  if (socket)
    g_socket_set_listen_backlog(socket, SOMAXCONN);
  if (socket && g_socket_bind(socket, address, TRUE, &cause) && g_socket_listen(socket, &cause))
    return g_steal_pointer(&socket);
  if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_ADDRESS_IN_USE))
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("Port %u of %s is in use by another program or site"),
             listening.port, listening.host);
  else
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("Port %u of %s cannot be used: %s"), listening.port,
             listening.host, cause ? cause->message : g_strerror(EINVAL));
  return NULL;
}

void
mln_web_listener_follow(MlnWebListener *self, MlnListening listening)
{
  g_autofree char *wanted =
      listening.is_on ? g_strdup_printf("%s %u %s", listening.host, listening.port, listening.cert)
                      : NULL;
  g_autoptr(GError) error = NULL;

  if (wanted && self->socket && g_strcmp0(wanted, self->wanted) == 0)
    return;
  /* The new address may overlap the old one. */
  if (self->socket)
    mln_web_listener_adopt(self, NULL, "", NULL);

  g_autoptr(GSocket) socket = wanted ? open_socket(listening, &error) : NULL;
  mln_web_listener_adopt(self, socket, wanted ? listening.cert : "", error ? error->message : NULL);
  self->wanted = g_steal_pointer(&wanted);
}

GStrv
mln_list_own_addresses(void)
{
  g_autoptr(GStrvBuilder) found = g_strv_builder_new();
  struct ifaddrs *all = NULL;

  for (const struct ifaddrs *each = getifaddrs(&all) == 0 ? all : NULL; each;
       each = each->ifa_next) {
    if (!each->ifa_addr || each->ifa_addr->sa_family != AF_INET || each->ifa_flags & IFF_LOOPBACK ||
        !(each->ifa_flags & IFF_RUNNING))
      continue;

    g_autoptr(GSocketAddress) address =
        g_socket_address_new_from_native(each->ifa_addr, sizeof(struct sockaddr_in));
    g_autofree char *text =
        g_inet_address_to_string(g_inet_socket_address_get_address(G_INET_SOCKET_ADDRESS(address)));
    g_strv_builder_add(found, text);
  }
  freeifaddrs(all);
  return g_strv_builder_end(found);
}

static GInetSocketAddress *
get_address(const MlnWebListener *self)
{
  return self->socket ? G_INET_SOCKET_ADDRESS(g_socket_get_local_address(self->socket, NULL))
                      : NULL;
}

char *
mln_web_listener_get_url(MlnWebListener *self)
{
  g_autoptr(GInetSocketAddress) address = get_address(self);
  if (!address)
    return NULL;

  GInetAddress *ip = g_inet_socket_address_get_address(address);
  g_auto(GStrv) own = g_inet_address_get_is_any(ip) ? mln_list_own_addresses() : NULL;
  g_autofree char *host =
      own ? g_strdup(own[0] ? own[0] : MLN_ACCESS_LOOPBACK) : g_inet_address_to_string(ip);
  return g_uri_join(G_URI_FLAGS_NONE, self->certificate ? "https" : "http", NULL, host,
                    g_inet_socket_address_get_port(address), "", NULL, NULL);
}

gboolean
mln_web_listener_is_exposed(MlnWebListener *self)
{
  g_autoptr(GInetSocketAddress) address = get_address(self);

  return address && !self->certificate &&
         !g_inet_address_get_is_loopback(g_inet_socket_address_get_address(address));
}

char *
mln_listen_address_parse(const char *text, guint16 *port, GError **error)
{
  const char *colon = strrchr(text, ':');
  g_autofree char *given = colon ? g_strndup(text, (gsize)(colon - text)) : g_strdup("");
  char *host = g_strstrip(g_strdelimit(given, "[]", ' '));
  g_autofree char *clean = mln_text_clean(text);
  int number = 0;

  if (!*host || g_str_equal(host, "localhost"))
    host = (char *)MLN_ACCESS_LOOPBACK;
  if (!mln_text_to_int(colon ? colon + 1 : text, 0, G_MAXUINT16, &number) ||
      !g_hostname_is_ip_address(host)) {
    mln_fail(error, MLN_ERROR_BAD_INPUT,
             _("“%s” is not an IP address of this computer and a port, such as 127.0.0.1:8470"),
             clean);
    return NULL;
  }
  *port = (guint16)number;
  return g_strdup(host);
}
