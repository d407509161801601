#include "protocol/bytes.h"

#include "base/error.h"

#include <glib/gi18n.h>

void
mln_bytes_append(MlnBytes *bytes, const guint8 *data, gsize len)
{
  for (gsize i = 0; i < len; i++)
    mln_bytes_append_byte(bytes, data[i]);
}

void
mln_bytes_append_byte(MlnBytes *bytes, guint8 byte)
{
  if (bytes->len < MLN_BYTES_MAX)
    bytes->data[bytes->len++] = byte;
}

void
mln_bytes_set(MlnBytes *bytes, const guint8 *data, gsize len)
{
  bytes->len = 0;
  mln_bytes_append(bytes, data, len);
}

gboolean
mln_bytes_equal(const MlnBytes *a, const MlnBytes *b)
{
  return a->len == b->len && memcmp(a->data, b->data, a->len) == 0;
}

gboolean
mln_bytes_has_prefix(const MlnBytes *bytes, const MlnBytes *prefix)
{
  return bytes->len >= prefix->len && memcmp(bytes->data, prefix->data, prefix->len) == 0;
}

guint8
mln_bytes_xor(const guint8 *data, gsize len)
{
  guint8 sum = 0;

  for (gsize i = 0; i < len; i++)
    sum ^= data[i];
  return sum;
}

char *
mln_bytes_to_hex(const MlnBytes *bytes)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < bytes->len; i++)
    g_string_append_printf(text, "%s%02X", i ? " " : "", bytes->data[i]);
  return g_string_free(text, FALSE);
}

gboolean
mln_bytes_append_hex(MlnBytes *bytes, const char *text, GError **error)
{
  for (const char *c = text; *c;) {
    if (g_ascii_isspace(*c) || *c == ',') {
      c++;
      continue;
    }
    if (g_ascii_strncasecmp(c, "0x", 2) == 0)
      c += 2;
    if (!g_ascii_isxdigit(c[0]) || !g_ascii_isxdigit(c[1]))
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("“%s” is not pairs of hex digits, such as AC 0D"), text);
    if (bytes->len == MLN_BYTES_MAX)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("There are too many bytes for one command"));
    mln_bytes_append_byte(bytes,
                          (guint8)(g_ascii_xdigit_value(c[0]) << 4 | g_ascii_xdigit_value(c[1])));
    c += 2;
  }
  return TRUE;
}

gboolean
mln_bytes_append_digits(MlnBytes *bytes, const char *digits, gsize len)
{
  for (gsize i = 0; i < len; i += 2) {
    if (i + 1 == len || !g_ascii_isxdigit(digits[i]) || !g_ascii_isxdigit(digits[i + 1]))
      return FALSE;
    mln_bytes_append_byte(bytes, (guint8)(g_ascii_xdigit_value(digits[i]) << 4 |
                                          g_ascii_xdigit_value(digits[i + 1])));
  }
  return TRUE;
}
