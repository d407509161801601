#include "script.h"

#include "base/clock.h"
#include "protocol/bytes.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

struct Script {
  GSocket *listener;
  GSource *accepting;
  GSocket *client;
  GSource *reading;
  GQueue requests;
  GQueue replies;
  GQueue writes; /* the pieces of replies that are still to go out */
  MlnTimer timer;
};

static GSource *
watch(GSocket *socket, GSocketSourceFunc func, Script *script)
{
  g_autoptr(GSource) source = g_socket_create_source(socket, G_IO_IN, NULL);

  g_source_set_callback(source, G_SOURCE_FUNC(func), script, NULL);
  g_source_attach(source, NULL);
  return source;
}

static MlnBytes
from_hex(const char *hex)
{
  MlnBytes bytes = {0};

  g_assert_true(mln_bytes_append_hex(&bytes, hex, NULL));
  return bytes;
}

static void
hang_up(Script *script)
{
  g_clear_pointer(&script->reading, g_source_destroy);
  g_clear_object(&script->client);
}

static void
write_next(gpointer owner)
{
  Script *script = owner;
  g_autofree char *piece = g_queue_pop_head(&script->writes);
  if (!piece)
    return;

  if (g_strstrip(piece)[0] == '+') {
    mln_timer_set_in(&script->timer, (guint)g_ascii_strtoull(piece + 1, NULL, 10));
    return;
  }
  if (g_str_equal(piece, "close")) {
    hang_up(script);
    *piece = '\0';
  }
  MlnBytes bytes = from_hex(piece);
  if (script->client && bytes.len > 0)
    g_socket_send(script->client, (const char *)bytes.data, bytes.len, NULL, NULL);
  /* A millisecond between two writes lets the reader see them apart. */
  if (script->writes.length > 0)
    mln_timer_set_in(&script->timer, 1);
}

static gboolean
on_readable(GSocket *socket, GIOCondition condition, gpointer user_data)
{
  Script *script = user_data;
  MlnBytes got = {0};
  gssize len = g_socket_receive(socket, (char *)got.data, sizeof got.data, NULL, NULL);

  if (len <= 0) {
    hang_up(script);
    return G_SOURCE_REMOVE;
  }
  got.len = (guint8)len;
  g_autofree char *heard = mln_bytes_to_hex(&got);
  g_autofree char *expected = g_queue_pop_head(&script->requests);
  g_assert_cmpstr(heard, ==, expected);

  g_autofree char *reply = g_queue_pop_head(&script->replies);
  g_autofree char **pieces = g_strsplit(reply, "|", -1);
  for (char **piece = pieces; *piece; piece++)
    g_queue_push_tail(&script->writes, *piece);
  if (!mln_timer_is_set(&script->timer))
    write_next(script);
  return G_SOURCE_CONTINUE;
}

static gboolean
on_connecting(GSocket *socket, GIOCondition condition, gpointer user_data)
{
  Script *script = user_data;

  hang_up(script);
  script->client = g_socket_accept(socket, NULL, NULL);
  g_socket_set_option(script->client, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  script->reading = watch(script->client, on_readable, script);
  return G_SOURCE_CONTINUE;
}

Script *
script_new(void)
{
  g_autoptr(GSocketAddress) address = g_inet_socket_address_new_from_string("127.0.0.1", 0);
  Script *script = g_new0(Script, 1);

  script->listener =
      g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, NULL);
  g_assert_true(g_socket_bind(script->listener, address, TRUE, NULL) &&
                g_socket_listen(script->listener, NULL));
  script->accepting = watch(script->listener, on_connecting, script);
  mln_timer_init(&script->timer, write_next, script);
  return script;
}

guint16
script_port(const Script *script)
{
  g_autoptr(GSocketAddress) address = g_socket_get_local_address(script->listener, NULL);

  return g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(address));
}

void
script_expect(Script *script, const char *request, const char *reply)
{
  MlnBytes bytes = from_hex(request);

  g_queue_push_tail(&script->requests, mln_bytes_to_hex(&bytes));
  g_queue_push_tail(&script->replies, g_strdup(reply));
}

void
script_flood(Script *script, const char *hex, guint times)
{
  MlnBytes bytes = from_hex(hex);
  g_autoptr(GByteArray) all = g_byte_array_new();

  while (times-- > 0)
    g_byte_array_append(all, bytes.data, bytes.len);
  g_assert_cmpint(g_socket_send(script->client, (const char *)all->data, all->len, NULL, NULL), ==,
                  all->len);
}

void
script_free(Script *script)
{
  g_assert_cmpstr(g_queue_peek_head(&script->requests), ==, NULL);
  g_queue_clear_full(&script->writes, g_free);
  mln_timer_stop(&script->timer);
  hang_up(script);
  g_source_destroy(script->accepting);
  g_object_unref(script->listener);
  g_free(script);
}
