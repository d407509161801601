#include "base/text.h"

#include "base/search-key.h"

#include <string.h>

char *
mln_text_fold(const char *text)
{
  GString *folded = g_string_new(NULL);

  for (const char *c = text; *c; c++)
    if (!g_ascii_isspace(*c) && *c != '-' && *c != '_')
      g_string_append_c(folded, g_ascii_tolower(*c));
  g_string_replace(folded, "colour", "color", 0);
  return g_string_free(folded, FALSE);
}

gboolean
mln_text_same_name(const char *a, const char *b)
{
  g_autofree char *folded_a = mln_text_fold(a);
  g_autofree char *folded_b = mln_text_fold(b);

  return g_str_equal(folded_a, folded_b);
}

gboolean
mln_text_contains(const char *haystack, const char *needle)
{
  g_autofree char *haystack_key = mln_search_key(haystack ? haystack : "");
  g_autofree char *needle_key = mln_search_key(needle);

  return strstr(haystack_key, needle_key) != NULL;
}

static gboolean
is_blank_or_unsafe(gunichar c)
{
  return g_unichar_iscntrl(c) || g_unichar_isspace(c) || c == 0xFEFF || c == 0x200B ||
         (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

char *
mln_text_clean(const char *text)
{
  const char *end = text ? text : "";

  /* A large site has a million names and values, nearly all of them printable ASCII. */
  while (g_ascii_isprint(*end))
    end++;
  if (!*end)
    return g_strstrip(g_strdup(text ? text : ""));

  g_autofree char *valid = g_utf8_make_valid(text, -1);
  GString *clean = g_string_new(NULL);

  for (const char *c = valid; *c; c = g_utf8_next_char(c))
    g_string_append_unichar(clean,
                            is_blank_or_unsafe(g_utf8_get_char(c)) ? ' ' : g_utf8_get_char(c));
  return g_strstrip(g_string_free(clean, FALSE));
}

char *
mln_text_from_device(const guint8 *data, gsize len)
{
  while (len > 0 && data[0] == 0) {
    data++;
    len--;
  }
  g_autofree char *raw = g_strndup((const char *)data, len);
  if (g_utf8_validate(raw, -1, NULL))
    return mln_text_clean(raw);

  g_autoptr(GString) latin1 = g_string_new(NULL);
  for (const char *c = raw; *c; c++)
    g_string_append_unichar(latin1, (guint8)*c == 0xFF ? ' ' : (guint8)*c); /* erased flash */
  return mln_text_clean(latin1->str);
}

gboolean
mln_text_to_int(const char *text, int min, int max, int *number)
{
  gboolean hex = g_ascii_strncasecmp(text, "0x", 2) == 0 && g_ascii_isxdigit(text[2]);
  gint64 parsed;

  if (!g_ascii_string_to_signed(hex ? text + 2 : text, hex ? 16 : 10, min, max, &parsed, NULL))
    return FALSE;
  *number = (int)parsed;
  return TRUE;
}

GStrv
mln_text_split(const char *text, const char *separators)
{
  GPtrArray *pieces = g_ptr_array_new();

  for (const char *start = text ? text : ""; *(start += strspn(start, separators));) {
    gsize len = strcspn(start, separators);
    char *piece = g_strstrip(g_strndup(start, len));

    if (*piece)
      g_ptr_array_add(pieces, piece);
    else
      g_free(piece);
    start += len;
  }
  g_ptr_array_add(pieces, NULL);
  return (GStrv)g_ptr_array_free(pieces, FALSE);
}

void
mln_text_append_item(GString *list, const char *separator, const char *item)
{
  if (list->len > 0)
    g_string_append(list, separator);
  g_string_append(list, item);
}

void
mln_text_append_printf(GString *list, const char *separator, const char *format, ...)
{
  va_list args;

  if (list->len > 0)
    g_string_append(list, separator);
  va_start(args, format);
  g_string_append_vprintf(list, format, args);
  va_end(args);
}

gboolean
mln_text_is_empty(const char *text)
{
  return !text || !*text;
}
