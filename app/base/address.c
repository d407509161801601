#include "base/address.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

#define TELNET "telnet://"

static gboolean
parse_decimal(const char *text, guint min, guint max, guint *number)
{
  guint64 parsed;

  if (!g_ascii_string_to_unsigned(text, 10, min, max, &parsed, NULL))
    return FALSE;
  *number = (guint)parsed;
  return TRUE;
}

MlnIds
mln_ids_all(void)
{
  MlnIds ids = {.len = MLN_ID_MAX + 1, .ids = {1, 0}};

  for (guint id = 2; id <= MLN_ID_MAX; id++)
    ids.ids[id] = (guint8)id;
  return ids;
}

gboolean
mln_ids_contain(const MlnIds *ids, guint8 id)
{
  return memchr(ids->ids, id, ids->len) != NULL;
}

gboolean
mln_ids_parse(const char *text, MlnIds *ids, GError **error)
{
  g_auto(GStrv) pieces = g_strsplit(text, ",", -1);

  ids->len = 0;
  if (!pieces[0])
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("The monitor ID is missing: write 3, 1-9 or 1,2,5-7"));
  for (char **piece = pieces; *piece; piece++) {
    g_auto(GStrv) ends = g_strsplit(g_strstrip(*piece), "-", 2);
    guint first;
    guint last;

    if (!ends[0] || !parse_decimal(g_strstrip(ends[0]), 0, MLN_ID_MAX, &first) ||
        !parse_decimal(g_strstrip(ends[1] ? ends[1] : ends[0]), 0, MLN_ID_MAX, &last))
      return mln_fail(
          error, MLN_ERROR_BAD_INPUT,
          _("“%s” is not a monitor ID: IDs go from 0 to 255, written as 3, 1-9 or 1,2,5-7"),
          *piece);
    if (last < first)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The range “%s” runs backwards: write %u-%u"),
                      *piece, last, first);
    for (guint id = first; id <= last; id++)
      if (!mln_ids_contain(ids, (guint8)id))
        ids->ids[ids->len++] = (guint8)id;
  }
  return TRUE;
}

char *
mln_ids_to_string(const MlnIds *ids)
{
  GString *text = g_string_new(NULL);

  for (guint first = 0, last = 0; first < ids->len; first = ++last) {
    while (last + 1 < ids->len && ids->ids[last + 1] == ids->ids[last] + 1)
      last++;
    g_string_append_printf(text, "%s%u", first ? "," : "", ids->ids[first]);
    if (last > first)
      g_string_append_printf(text, "-%u", ids->ids[last]);
  }
  return g_string_free(text, FALSE);
}

gboolean
mln_baud_parse(const char *text, guint *baud, GError **error)
{
  static const guint rates[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};

  if (parse_decimal(text, 1, G_MAXINT, baud))
    for (gsize i = 0; i < G_N_ELEMENTS(rates); i++)
      if (rates[i] == *baud)
        return TRUE;
  return mln_fail(
      error, MLN_ERROR_BAD_INPUT,
      _("“%s” is not a baud rate: use 1200, 2400, 4800, 9600, 19200, 38400, 57600 or 115200"),
      text);
}

/* Names under /dev/serial hold colons themselves, but something other than digits follows. */
static char *
find_rate(char *text)
{
  char *colon = strrchr(text, ':');

  return colon && (!g_str_has_prefix(text, "/dev/serial/") ||
                   colon[1 + strspn(colon + 1, "0123456789")] == '\0')
             ? colon
             : NULL;
}

static gboolean
parse_serial(char *text, MlnEndpoint *endpoint, GError **error)
{
  char *colon = find_rate(text);

  *endpoint = (MlnEndpoint){.kind = MLN_ENDPOINT_SERIAL, .baud = MLN_DEFAULT_BAUD};
  if (colon) {
    *colon = '\0';
    if (!mln_baud_parse(colon + 1, &endpoint->baud, error))
      return FALSE;
  }
  /* What is left must not read as having a rate again, once it is written without one. */
  if (!g_str_has_prefix(text, "/dev/") || g_str_has_suffix(text, "/") ||
      g_str_has_suffix(text, " ") || (colon && find_rate(text)))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not a serial port: ports are named like /dev/ttyUSB0"), text);
  g_strlcpy(endpoint->place, text, sizeof endpoint->place);
  return TRUE;
}

/* The resolver would read 010 as octal and 10.1 as 10.0.0.1, and so reach another display. */
static gboolean
parse_ipv4(const char *text, MlnEndpoint *endpoint, GError **error)
{
  g_auto(GStrv) parts = g_strsplit(text, ".", -1);
  guint octets[4];
  gboolean ok = g_strv_length(parts) == 4;

  for (guint i = 0; ok && i < 4; i++)
    ok = parse_decimal(parts[i], 0, 255, &octets[i]);
  if (!ok)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not an IP address: it needs four numbers from 0 to 255"), text);
  g_snprintf(endpoint->place, sizeof endpoint->place, "%u.%u.%u.%u", octets[0], octets[1],
             octets[2], octets[3]);
  return TRUE;
}

static gboolean
parse_ipv6(const char *text, MlnEndpoint *endpoint, GError **error)
{
  g_auto(GStrv) parts = g_strsplit(text, "%", 2);
  g_autoptr(GInetAddress) address = parts[0] ? g_inet_address_new_from_string(parts[0]) : NULL;

  if (!address || g_inet_address_get_family(address) != G_SOCKET_FAMILY_IPV6)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not an IPv6 address"), text);
  g_autofree char *canonical = g_inet_address_to_string(address);
  g_snprintf(endpoint->place, sizeof endpoint->place, "%s%s%s", canonical, parts[1] ? "%" : "",
             parts[1] ? parts[1] : "");
  return TRUE;
}

static gboolean
parse_host(const char *text, MlnEndpoint *endpoint, GError **error)
{
  if (!*text)
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("The host is missing: write an address such as 192.168.1.20 or /dev/ttyUSB0"));

  /* This also turns full-width digits into plain ones. */
  g_autofree char *ascii = g_hostname_to_ascii(text);
  const char *plain = ascii ? ascii : text;
  if (plain[strspn(plain, "0123456789.")] == '\0')
    return parse_ipv4(plain, endpoint, error);
  if (!ascii || strlen(ascii) >= MLN_PLACE_MAX ||
      !g_regex_match_simple("^[a-z0-9_][a-z0-9_-]{0,62}(\\.[a-z0-9_][a-z0-9_-]{0,62})*\\.?$", ascii,
                            G_REGEX_CASELESS, 0))
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("“%s” is not a host name, an IP address or a serial port such as /dev/ttyUSB0"), text);
  g_autofree char *lower = g_ascii_strdown(ascii, -1);
  g_strlcpy(endpoint->place, lower, sizeof endpoint->place);
  return TRUE;
}

static gboolean
parse_tcp(char *text, MlnEndpoint *endpoint, GError **error)
{
  char *close = text[0] == '[' ? strchr(text, ']') : NULL;
  char *colon = strchr(close ? close : text, ':');
  guint port = 0;

  *endpoint = (MlnEndpoint){.kind = MLN_ENDPOINT_TCP};
  if (strstr(text, "://"))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is a URL: give only the host, and the port if need be"), text);
  if ((text[0] == '[' && !close) || (close && close[1] && close[1] != ':') ||
      (colon && strchr(colon + 1, ':')))
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("“%s” is not an address: an IPv6 host goes in brackets, as in [fd00::20]:5000"), text);
  if (colon) {
    *colon = '\0';
    if (!parse_decimal(colon + 1, 1, G_MAXUINT16, &port))
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a port: ports go from 1 to 65535"),
                      colon + 1);
  }
  endpoint->port = (guint16)port;
  if (!close)
    return parse_host(text, endpoint, error);
  *close = '\0';
  return parse_ipv6(text + 1, endpoint, error);
}

gboolean
mln_endpoint_parse(const char *text, MlnEndpoint *endpoint, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);

  if (strlen(clean) >= MLN_PLACE_MAX)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The address is longer than %d characters"),
                    MLN_PLACE_MAX - 1);
  return clean[0] == '/' ? parse_serial(clean, endpoint, error) : parse_tcp(clean, endpoint, error);
}

char *
mln_endpoint_to_string(const MlnEndpoint *endpoint)
{
  GString *text = g_string_new(endpoint->place);

  if (endpoint->kind == MLN_ENDPOINT_SERIAL) {
    if (endpoint->baud != MLN_DEFAULT_BAUD)
      g_string_append_printf(text, ":%u", endpoint->baud);
    return g_string_free(text, FALSE);
  }
  if (strchr(endpoint->place, ':'))
    g_string_append_c(g_string_prepend_c(text, '['), ']');
  if (endpoint->port)
    g_string_append_printf(text, ":%u", endpoint->port);
  return g_string_free(text, FALSE);
}

char *
mln_endpoint_device(const MlnEndpoint *endpoint)
{
  char *path = g_strdup(endpoint->place);

  for (guint hops = 0; hops < 8 && g_file_test(path, G_FILE_TEST_IS_SYMLINK); hops++) {
    g_autofree char *target = g_file_read_link(path, NULL);
    g_autofree char *dir = g_path_get_dirname(path);

    if (!target)
      break;
    g_free(path);
    path = g_canonicalize_filename(target, dir);
  }
  return path;
}

gboolean
mln_endpoint_same(const MlnEndpoint *a, const MlnEndpoint *b)
{
  if (a->kind != b->kind)
    return FALSE;
  if (a->kind == MLN_ENDPOINT_TCP)
    return (a->port == b->port || !a->port || !b->port) && g_str_equal(a->place, b->place);
  if (g_str_equal(a->place, b->place))
    return TRUE;

  g_autofree char *device_a = mln_endpoint_device(a);
  g_autofree char *device_b = mln_endpoint_device(b);
  return g_str_equal(device_a, device_b);
}

gboolean
mln_address_parse_many(const char *text, GArray *addresses, GError **error)
{
  g_autofree char *whole = mln_text_clean(text);
  gboolean telnet = g_ascii_strncasecmp(whole, TELNET, strlen(TELNET)) == 0;
  char *clean = telnet ? whole + strlen(TELNET) : whole;
  char *at = clean[0] == '/' ? NULL : strchr(clean, '@');
  MlnIds ids = {.len = 1, .ids = {1}};
  MlnAddress address;

  if (at)
    *at = '\0';
  if ((at && !mln_ids_parse(clean, &ids, error)) ||
      !mln_endpoint_parse(at ? at + 1 : clean, &address.endpoint, error))
    return FALSE;
  if (telnet && !address.endpoint.port)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("A serial server needs a host and a port, as in telnet://1@192.0.2.10:2001"));
  address.endpoint.telnet = telnet;
  address.id_assumed = at == NULL;
  for (guint i = 0; i < ids.len; i++) {
    address.id = ids.ids[i];
    g_array_append_val(addresses, address);
  }
  return TRUE;
}

gboolean
mln_address_parse(const char *text, MlnAddress *address, GError **error)
{
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));

  if (!mln_address_parse_many(text, addresses, error))
    return FALSE;
  if (addresses->len != 1)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("Give one monitor ID here, not several"));
  *address = g_array_index(addresses, MlnAddress, 0);
  return TRUE;
}

char *
mln_address_to_string(const MlnAddress *address)
{
  g_autofree char *endpoint = mln_endpoint_to_string(&address->endpoint);

  return g_strdup_printf("%s%u@%s", address->endpoint.telnet ? TELNET : "", address->id, endpoint);
}

char *
mln_address_to_label(const MlnAddress *address)
{
  MlnAddress plain = *address;

  plain.endpoint.baud = MLN_DEFAULT_BAUD;
  plain.endpoint.telnet = FALSE;
  return mln_address_to_string(&plain);
}

gboolean
mln_address_same(const MlnAddress *a, const MlnAddress *b)
{
  return a->id == b->id && mln_endpoint_same(&a->endpoint, &b->endpoint);
}

gboolean
mln_mac_parse(const char *text, MlnMac *mac, GError **error)
{
  g_auto(GStrv) groups = mln_text_split(text, ":-. ");
  g_autoptr(GString) digits = g_string_new(NULL);

  for (char **group = groups; *group; group++)
    g_string_append_printf(digits, "%s%s",
                           g_strv_length(groups) == 6 && strlen(*group) == 1 ? "0" : "", *group);
  if (digits->len != 12 || strspn(digits->str, "0123456789abcdefABCDEF") != 12)
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("“%s” is not a MAC address: it needs six pairs of hex digits, as in 02:00:5e:10:00:21"),
        text);
  for (gsize i = 0; i < 6; i++)
    mac->octets[i] = (guint8)(g_ascii_xdigit_value(digits->str[2 * i]) << 4 |
                              g_ascii_xdigit_value(digits->str[2 * i + 1]));
  return TRUE;
}

char *
mln_mac_to_string(const MlnMac *mac)
{
  const guint8 *o = mac->octets;

  return g_strdup_printf("%02x:%02x:%02x:%02x:%02x:%02x", o[0], o[1], o[2], o[3], o[4], o[5]);
}

int
mln_address_compare(const MlnAddress *a, const MlnAddress *b)
{
  int order = strverscmp(a->endpoint.place, b->endpoint.place);

  if (order == 0)
    order = a->endpoint.port - b->endpoint.port;
  return order ? order : a->id - b->id;
}
