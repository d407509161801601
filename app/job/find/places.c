#include "job/find/places.h"

#include "base/error.h"
#include "base/text.h"

#include <arpa/inet.h>
#include <glib/gi18n.h>

static gboolean
parse_ipv4(const char *text, guint32 *number)
{
  MlnEndpoint endpoint;
  struct in_addr address;

  if (!mln_endpoint_parse(text, &endpoint, NULL) || endpoint.port ||
      inet_pton(AF_INET, endpoint.place, &address) != 1)
    return FALSE;
  *number = g_ntohl(address.s_addr);
  return TRUE;
}

static gboolean
set_range(MlnSearchPlace *place, const char *text, guint32 first, guint32 last, GError **error)
{
  if (last < first)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The range “%s” ends before it starts"), text);
  if (last - first >= MLN_PLACE_HOSTS_MAX)
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("“%s” is too large: the most that can be searched is a /16, or 65,536 addresses"), text);
  *place = (MlnSearchPlace){
      .endpoint.kind = MLN_ENDPOINT_TCP, .first = first, .count = last - first + 1};
  return TRUE;
}

static gboolean
parse_block(const char *text, char **halves, MlnSearchPlace *place, GError **error)
{
  guint32 address;
  int prefix;

  if (!parse_ipv4(halves[0], &address) || !mln_text_to_int(g_strstrip(halves[1]), 0, 32, &prefix))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not an IPv4 block such as 192.0.2.0/24"),
                    text);

  guint32 hosts = (guint32)((G_GUINT64_CONSTANT(1) << (32 - prefix)) - 1);
  /* The first and last address of a block are not hosts. */
  guint32 ends = prefix <= 30 ? 1 : 0;
  return set_range(place, text, (address & ~hosts) + ends, (address | hosts) - ends, error);
}

gboolean
mln_search_place_parse(const char *text, MlnSearchPlace *place, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_auto(GStrv) block = g_strsplit(clean, "/", 2);
  g_auto(GStrv) range = g_strsplit(clean, "-", 2);
  guint32 first;
  guint32 last;
  int octet;

  if (clean[0] != '/' && g_strv_length(block) == 2)
    return parse_block(clean, block, place, error);
  if (g_strv_length(range) == 2 && strchr(range[0], '.') && parse_ipv4(range[0], &first)) {
    if (mln_text_to_int(g_strstrip(range[1]), 0, 255, &octet))
      return set_range(place, clean, first, (first & ~0xFFU) | (guint)octet, error);
    if (parse_ipv4(range[1], &last))
      return set_range(place, clean, first, last, error);
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a range such as 192.0.2.10-40"),
                    clean);
  }
  *place = (MlnSearchPlace){0};
  return mln_endpoint_parse(clean, &place->endpoint, error);
}

MlnEndpoint
mln_search_place_nth(const MlnSearchPlace *place, guint nth)
{
  MlnEndpoint endpoint = place->endpoint;
  struct in_addr address = {.s_addr = g_htonl(place->first + nth)};

  if (place->count > 0)
    inet_ntop(AF_INET, &address, endpoint.place, sizeof endpoint.place);
  return endpoint;
}
