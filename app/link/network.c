#include "link/network.h"

#include "link/worker.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>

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

GPtrArray *
mln_network_wake_targets(GInetAddress *host, const GArray *subnets)
{
  GPtrArray *targets = g_ptr_array_new_with_free_func(g_object_unref);
  guint32 broadcast = G_MAXUINT32;

  if (host)
    g_ptr_array_add(targets, g_object_ref(host));
  if (host && g_inet_address_get_is_loopback(host))
    return targets;

  for (guint i = 0;
       host && g_inet_address_get_family(host) == G_SOCKET_FAMILY_IPV4 && i < subnets->len; i++) {
    const MlnSubnet *subnet = &g_array_index(subnets, MlnSubnet, i);
    guint32 host_bits = subnet->prefix < 32 ? G_MAXUINT32 >> subnet->prefix : 0;
    guint32 address;

    memcpy(&address, g_inet_address_to_bytes(host), sizeof address);
    if ((g_ntohl(address) | host_bits) == (subnet->address | host_bits))
      broadcast = subnet->address | host_bits;
  }
  broadcast = g_htonl(broadcast);
  g_ptr_array_add(targets,
                  g_inet_address_new_from_bytes((const guint8 *)&broadcast, G_SOCKET_FAMILY_IPV4));
  return targets;
}

static void
on_resolved(GObject *resolver, GAsyncResult *result, gpointer user_data)
{
  g_autofree MlnMac *mac = user_data;
  g_autolist(GInetAddress) hosts =
      g_resolver_lookup_by_name_finish(G_RESOLVER(resolver), result, NULL);
  g_autoptr(GArray) subnets = mln_network_subnets();
  g_autoptr(GPtrArray) targets = mln_network_wake_targets(hosts ? hosts->data : NULL, subnets);
  char packet[17 * sizeof *mac];

  memset(packet, 0xFF, sizeof *mac);
  for (gsize at = sizeof *mac; at < sizeof packet; at += sizeof *mac)
    memcpy(packet + at, mac, sizeof *mac);

  for (guint i = 0; i < targets->len; i++) {
    g_autoptr(GSocketAddress) to = g_inet_socket_address_new(targets->pdata[i], wake_port);
    g_autoptr(GSocket) socket = g_socket_new(g_socket_address_get_family(to),
                                             G_SOCKET_TYPE_DATAGRAM, G_SOCKET_PROTOCOL_UDP, NULL);

    if (!socket)
      continue;
    g_socket_set_broadcast(socket, TRUE);
    g_socket_set_blocking(socket, FALSE);
    g_socket_send_to(socket, to, packet, sizeof packet, NULL, NULL);
  }
  mln_worker_release();
}

void
mln_network_wake(const MlnEndpoint *endpoint, const MlnMac *mac)
{
  g_autoptr(GResolver) resolver = g_resolver_get_default();

  mln_worker_hold();
  g_resolver_lookup_by_name_async(resolver, endpoint->place, NULL, on_resolved,
                                  g_memdup2(mac, sizeof *mac));
}

void
mln_network_set_wake_port(guint16 port)
{
  wake_port = port;
}
