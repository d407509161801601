#include "link/network.h"

#include "link/traffic.h"
#include "link/worker.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

/* Longer prefixes have no broadcast address. */
#define PREFIX_MAX 30

typedef struct {
  MlnTraffic entry;
  guint8 packet[17 * sizeof(MlnMac)];
} Wake;

static guint16 wake_port = 9;

static guint32
ipv4_of(const struct sockaddr *address)
{
  struct sockaddr_in in;

  memcpy(&in, address, sizeof in);
  return g_ntohl(in.sin_addr.s_addr);
}

GArray *
mln_network_subnets(void)
{
  GArray *subnets = g_array_new(FALSE, FALSE, sizeof(MlnSubnet));
  struct ifaddrs *list;

  if (getifaddrs(&list) != 0)
    return subnets;
  for (const struct ifaddrs *each = list; each; each = each->ifa_next) {
    if (!each->ifa_addr || !each->ifa_netmask || each->ifa_addr->sa_family != AF_INET ||
        !(each->ifa_flags & IFF_UP) || each->ifa_flags & IFF_LOOPBACK)
      continue;

    MlnSubnet subnet = {.address = ipv4_of(each->ifa_addr),
                        .prefix = (guint)__builtin_popcount(ipv4_of(each->ifa_netmask))};
    g_strlcpy(subnet.interface, each->ifa_name, sizeof subnet.interface);
    g_array_append_val(subnets, subnet);
  }
  freeifaddrs(list);
  return subnets;
}

static guint32
broadcast_of(guint32 address, guint prefix)
{
  return address | G_MAXUINT32 >> prefix;
}

static gboolean
holds(const MlnSubnet *subnet, GInetAddress *host)
{
  guint32 address;

  if (!host || g_inet_address_get_family(host) != G_SOCKET_FAMILY_IPV4)
    return FALSE;
  memcpy(&address, g_inet_address_to_bytes(host), sizeof address);
  return broadcast_of(g_ntohl(address), subnet->prefix) ==
         broadcast_of(subnet->address, subnet->prefix);
}

GArray *
mln_network_wake_subnets(GInetAddress *host, const GArray *subnets)
{
  GArray *chosen = g_array_new(FALSE, FALSE, sizeof(MlnSubnet));
  guint best = 0;

  for (guint i = 0; !(host && g_inet_address_get_is_loopback(host)) && i < subnets->len; i++) {
    const MlnSubnet *subnet = &g_array_index(subnets, MlnSubnet, i);
    if (subnet->prefix > PREFIX_MAX)
      continue;

    guint fit = holds(subnet, host) ? subnet->prefix : 0;
    if (fit > best)
      g_array_set_size(chosen, 0);
    if (fit >= best)
      g_array_append_vals(chosen, subnet, 1);
    best = MAX(best, fit);
  }
  return chosen;
}

/* If @subnet is NULL, the routing table chooses the interface. */
static gboolean
send_packet(const Wake *wake, GInetAddress *target, const MlnSubnet *subnet)
{
  g_autoptr(GSocketAddress) to = g_inet_socket_address_new(target, wake_port);
  g_autoptr(GSocket) socket = g_socket_new(g_socket_address_get_family(to), G_SOCKET_TYPE_DATAGRAM,
                                           G_SOCKET_PROTOCOL_UDP, NULL);

  if (!socket)
    return FALSE;
  g_socket_set_broadcast(socket, TRUE);
  g_socket_set_blocking(socket, FALSE);
  /* Two interfaces may have the same subnet, as link-local ones do. */
  if (subnet)
    g_socket_set_option(socket, IPPROTO_IP, IP_UNICAST_IF,
                        (int)g_htonl(if_nametoindex(subnet->interface)), NULL);
  return g_socket_send_to(socket, to, (const char *)wake->packet, sizeof wake->packet, NULL, NULL) >
         0;
}

static void
on_resolved(GObject *resolver, GAsyncResult *result, gpointer user_data)
{
  g_autofree Wake *wake = user_data;
  g_autolist(GInetAddress) hosts =
      g_resolver_lookup_by_name_finish(G_RESOLVER(resolver), result, NULL);
  g_autoptr(GArray) all = mln_network_subnets();
  g_autoptr(GArray) subnets = mln_network_wake_subnets(hosts ? hosts->data : NULL, all);
  gboolean left = hosts && send_packet(wake, hosts->data, NULL);

  for (guint i = 0; i < subnets->len; i++) {
    const MlnSubnet *subnet = &g_array_index(subnets, MlnSubnet, i);
    guint32 broadcast = g_htonl(broadcast_of(subnet->address, subnet->prefix));
    g_autoptr(GInetAddress) target =
        g_inet_address_new_from_bytes((const guint8 *)&broadcast, G_SOCKET_FAMILY_IPV4);

    left |= send_packet(wake, target, subnet);
  }
  wake->entry.kind = left ? MLN_TRAFFIC_WAKE : MLN_TRAFFIC_WAKE_FAILED;
  mln_traffic_record(&wake->entry);
  mln_worker_release();
}

void
mln_network_wake(const MlnAddress *address, const MlnMac *mac)
{
  g_autoptr(GResolver) resolver = g_resolver_get_default();
  g_autofree char *endpoint = mln_endpoint_to_string(&address->endpoint);
  Wake *wake = g_new0(Wake, 1);

  wake->entry = (MlnTraffic){.endpoint = g_intern_string(endpoint), .request.id = address->id};
  memset(wake->packet, 0xFF, sizeof *mac);
  for (gsize at = sizeof *mac; at < sizeof wake->packet; at += sizeof *mac)
    memcpy(wake->packet + at, mac, sizeof *mac);
  mln_worker_hold();
  g_resolver_lookup_by_name_async(resolver, address->endpoint.place, NULL, on_resolved, wake);
}

void
mln_network_set_wake_port(guint16 port)
{
  wake_port = port;
}
