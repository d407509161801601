/* The IPv4 settings that a display can be given. */
#pragma once

#include <glib.h>

/* Each is in host order. */
typedef struct {
  guint32 address;
  guint32 mask;
  guint32 gateway;
  guint32 dns;
} MlnIpSettings;

/* @address may end in "/24" or "/255.255.255.0", which is also the default. An empty or NULL
 * @gateway is the network's first address, and such a @dns is the gateway. */
gboolean mln_ip_settings_parse(const char *address, const char *gateway, const char *dns,
                               MlnIpSettings *settings, GError **error);

/* "192.0.2.21, mask 255.255.255.0, gateway 192.0.2.1, DNS server 192.0.2.1". */
char *mln_ip_settings_describe(const MlnIpSettings *settings);

char *mln_ip_to_string(guint32 ip);
/* Four decimal numbers, which may have leading zeros. */
gboolean mln_ip_parse(const char *text, guint32 *ip, GError **error);
/* Whether it is within 127.0.0.0/8. */
gboolean mln_ip_is_loopback(guint32 ip);
