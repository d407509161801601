#include "base/ip.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

#define USUAL_PREFIX 24
#define PREFIX_MAX 30
#define FIRST_MULTICAST 224

gboolean
mln_ip_parse(const char *text, guint32 *ip, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_auto(GStrv) numbers = g_strsplit(clean, ".", 5);
  gboolean is_sound = g_strv_length(numbers) == 4;

  *ip = 0;
  for (guint i = 0; is_sound && i < 4; i++) {
    guint64 number = 0;

    is_sound = g_ascii_string_to_unsigned(numbers[i], 10, 0, G_MAXUINT8, &number, NULL);
    *ip = *ip << 8 | (guint32)number;
  }
  return is_sound || mln_fail(error, MLN_ERROR_BAD_INPUT,
                              _("“%s” is not an IPv4 address, such as 192.0.2.21"), clean);
}

char *
mln_ip_to_string(guint32 ip)
{
  return g_strdup_printf("%u.%u.%u.%u", ip >> 24, ip >> 16 & 0xFF, ip >> 8 & 0xFF, ip & 0xFF);
}

gboolean
mln_ip_is_loopback(guint32 ip)
{
  return ip >> 24 == 127;
}

static gboolean
parse_mask(const char *text, guint32 *mask, GError **error)
{
  int prefix = text ? 0 : USUAL_PREFIX;
  guint32 dotted = 0;

  if (text && !mln_ip_parse(text, &dotted, NULL))
    mln_text_to_int(text, 1, PREFIX_MAX, &prefix);
  for (int length = 1; length <= PREFIX_MAX; length++) {
    *mask = G_MAXUINT32 << (32 - length);
    if (length == prefix || *mask == dotted)
      return TRUE;
  }
  return mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a subnet mask, such as 24 or 255.255.255.0"), text);
}

static gboolean
check_host(guint32 ip, guint32 mask, GError **error)
{
  g_autofree char *text = mln_ip_to_string(ip);

  return (ip >> 24 > 0 && ip >> 24 < FIRST_MULTICAST && (ip & ~mask) != 0 &&
          (ip & ~mask) != ~mask) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is reserved, and cannot be a device’s address"),
                  text);
}

gboolean
mln_ip_settings_parse(const char *address, const char *gateway, const char *dns,
                      MlnIpSettings *settings, GError **error)
{
  g_autofree char *host = mln_text_clean(address);
  char *slash = strchr(host, '/');

  if (slash)
    *slash = '\0';
  if (!mln_ip_parse(host, &settings->address, error) ||
      !parse_mask(slash ? slash + 1 : NULL, &settings->mask, error) ||
      !check_host(settings->address, settings->mask, error))
    return FALSE;

  settings->gateway = (settings->address & settings->mask) + 1;
  if (!mln_text_is_empty(gateway) && !mln_ip_parse(gateway, &settings->gateway, error))
    return FALSE;
  if ((settings->gateway ^ settings->address) & settings->mask)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("The gateway must be on the same network as the display"));
  if (settings->gateway == settings->address)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("Give a gateway that has another address than the display"));

  settings->dns = settings->gateway;
  return check_host(settings->gateway, settings->mask, error) &&
         (mln_text_is_empty(dns) || mln_ip_parse(dns, &settings->dns, error));
}

char *
mln_ip_settings_describe(const MlnIpSettings *settings)
{
  g_autofree char *address = mln_ip_to_string(settings->address);
  g_autofree char *mask = mln_ip_to_string(settings->mask);
  g_autofree char *gateway = mln_ip_to_string(settings->gateway);
  g_autofree char *dns = mln_ip_to_string(settings->dns);

  return g_strdup_printf(_("%s, mask %s, gateway %s, DNS server %s"), address, mask, gateway, dns);
}
