#include "base/search-key.h"

#include "base/text.h"

char *
mln_search_key(const char *text)
{
  if (g_str_is_ascii(text))
    return mln_text_fold(text);

  g_autofree char *lower = g_utf8_casefold(text, -1);
  g_autofree char *decomposed = g_utf8_normalize(lower, -1, G_NORMALIZE_ALL);
  g_autoptr(GString) plain = g_string_new(NULL);

  for (const char *c = decomposed; c && *c; c = g_utf8_next_char(c))
    if (!g_unichar_ismark(g_utf8_get_char(c)))
      g_string_append_unichar(plain, g_utf8_get_char(c));
  return mln_text_fold(plain->str);
}
