#include "site/address-map.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

#define OCTETS_MAX 16

/* One side of a rule. A single IP address is a network whose prefix is all of it. */
typedef struct {
  MlnEndpoint endpoint;
  guint8 octets[OCTETS_MAX];
  guint bits; /* 32, 128, or 0 for a name */
  guint prefix;
} Network;

typedef struct {
  Network from;
  Network to;
  char *text;
  gboolean is_used;
} Rule;

struct MlnAddressMap {
  GArray *rules;
};

static Network
network_of(const MlnEndpoint *endpoint)
{
  g_autoptr(GInetAddress) address = g_inet_address_new_from_string(endpoint->place);
  Network network = {.endpoint = *endpoint};

  if (address) {
    memcpy(network.octets, g_inet_address_to_bytes(address),
           g_inet_address_get_native_size(address));
    network.bits = network.prefix = 8 * (guint)g_inet_address_get_native_size(address);
  }
  return network;
}

static guint8
mask_at(const Network *network, guint octet)
{
  return (guint8)(0xFF00U >> MIN(network->prefix - MIN(network->prefix, 8 * octet), 8));
}

static char *
format_host(const Network *network)
{
  g_autoptr(GInetAddress) address = g_inet_address_new_from_bytes(
      network->octets, network->bits == 32 ? G_SOCKET_FAMILY_IPV4 : G_SOCKET_FAMILY_IPV6);

  return g_inet_address_to_string(address);
}

static gboolean
parse_network(char *text, Network *network, GError **error)
{
  g_strstrip(text);

  g_auto(GStrv) halves = g_strsplit(text, "/", *text == '/' ? 1 : 2);
  MlnEndpoint endpoint;
  int prefix;

  if (halves[0] && mln_endpoint_parse(halves[0], &endpoint, NULL)) {
    *network = network_of(&endpoint);
    if (!halves[1])
      return TRUE;
    if (network->bits && !endpoint.port &&
        mln_text_to_int(halves[1], 0, (int)network->bits, &prefix)) {
      network->prefix = (guint)prefix;
      return TRUE;
    }
  }
  return mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a network such as 192.0.2.0/24, a host or a serial port"), text);
}

static gboolean
covers(const Network *network, const Network *host)
{
  if (network->bits != host->bits ||
      (network->endpoint.port && network->endpoint.port != host->endpoint.port))
    return FALSE;
  for (guint i = 0; i < network->bits / 8; i++)
    if ((network->octets[i] ^ host->octets[i]) & mask_at(network, i))
      return FALSE;
  return network->bits || g_ascii_strcasecmp(network->endpoint.place, host->endpoint.place) == 0;
}

static gboolean
is_single(const Network *network)
{
  return network->prefix == network->bits;
}

static gboolean
add_rule(MlnAddressMap *map, const char *given, GError **error)
{
  g_autofree char *text = mln_text_clean(given);
  g_auto(GStrv) sides = g_strsplit(text, "=", -1);
  Rule rule = {0};

  if (g_strv_length(sides) != 2)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not OLD=NEW, such as 192.0.2.0/24=198.51.100.0/24"), text);
  if (!parse_network(sides[0], &rule.from, error) || !parse_network(sides[1], &rule.to, error))
    return FALSE;
  if (!(is_single(&rule.from) && is_single(&rule.to)) &&
      (rule.from.bits != rule.to.bits || rule.from.prefix != rule.to.prefix))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s and %s are not networks of the same size"),
                    sides[0], sides[1]);
  for (guint i = 0; i < map->rules->len; i++) {
    const Network *earlier = &g_array_index(map->rules, Rule, i).from;

    if (earlier->prefix == rule.from.prefix && covers(earlier, &rule.from) &&
        covers(&rule.from, earlier))
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is given twice"), sides[0]);
  }
  rule.text = g_strdup(sides[0]);
  g_array_append_val(map->rules, rule);
  return TRUE;
}

static void
rule_clear(Rule *rule)
{
  g_free(rule->text);
}

MlnAddressMap *
mln_address_map_parse(const char *const *rules, GError **error)
{
  g_autoptr(MlnAddressMap) map = g_new(MlnAddressMap, 1);

  map->rules = g_array_new(FALSE, FALSE, sizeof(Rule));
  g_array_set_clear_func(map->rules, (GDestroyNotify)rule_clear);
  for (; rules && *rules; rules++)
    if (!add_rule(map, *rules, error))
      return NULL;
  return g_steal_pointer(&map);
}

void
mln_address_map_free(MlnAddressMap *map)
{
  g_array_unref(map->rules);
  g_free(map);
}

/* The port and the rate stay as they are, unless @to names its own. */
static void
move_to_host(MlnEndpoint *endpoint, const MlnEndpoint *to)
{
  MlnEndpoint moved = *to;

  if (to->kind == endpoint->kind) {
    moved.port = to->port ? to->port : endpoint->port;
    moved.baud = to->baud != MLN_DEFAULT_BAUD ? to->baud : endpoint->baud;
    moved.telnet |= endpoint->telnet;
  }
  *endpoint = moved;
}

gboolean
mln_address_map_apply(MlnAddressMap *map, MlnEndpoint *endpoint)
{
  Network host = network_of(endpoint);
  Rule *best = NULL;

  for (guint i = 0; i < map->rules->len; i++) {
    Rule *rule = &g_array_index(map->rules, Rule, i);

    if (covers(&rule->from, &host) && (!best || rule->from.prefix > best->from.prefix ||
                                       (rule->from.endpoint.port && !best->from.endpoint.port)))
      best = rule;
  }
  if (!best)
    return FALSE;
  best->is_used = TRUE;
  if (is_single(&best->to)) {
    move_to_host(endpoint, &best->to.endpoint);
    return TRUE;
  }
  for (guint i = 0; i < host.bits / 8; i++)
    host.octets[i] ^= (host.octets[i] ^ best->to.octets[i]) & mask_at(&best->to, i);

  g_autofree char *place = format_host(&host);
  g_strlcpy(endpoint->place, place, sizeof endpoint->place);
  return TRUE;
}

gboolean
mln_address_map_check_used(const MlnAddressMap *map, GError **error)
{
  for (guint i = 0; i < map->rules->len; i++)
    if (!g_array_index(map->rules, Rule, i).is_used)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("No display of the site is in %s"),
                      g_array_index(map->rules, Rule, i).text);
  return TRUE;
}

char *
mln_endpoint_name_network(const MlnEndpoint *endpoint)
{
  Network network = network_of(endpoint);

  if (!network.bits)
    return g_strdup(endpoint->place);
  network.prefix = network.bits == 32 ? 24 : 64;
  for (guint i = 0; i < OCTETS_MAX; i++)
    network.octets[i] &= mask_at(&network, i);

  g_autofree char *host = format_host(&network);
  return g_strdup_printf("%s/%u", host, network.prefix);
}
