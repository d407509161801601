/* Text from users, files and displays. Nothing here depends on the locale. */
#pragma once

#include <glib.h>

/* The form in which names are compared: lower case, "colour" as "color", and without spaces,
 * hyphens and underscores. */
char *mln_text_fold(const char *text);
gboolean mln_text_same_name(const char *a, const char *b);

/* Whether @haystack holds @needle, ignoring case and accents. For search fields. */
gboolean mln_text_contains(const char *haystack, const char *needle);

/* One line of valid UTF-8 that is safe in a terminal: control characters and direction overrides
 * become spaces, and the ends are trimmed. */
char *mln_text_clean(const char *text);

/* Text that a display sent: it may be padded with NULs or spaces, and is Latin-1 if not UTF-8. */
char *mln_text_from_device(const guint8 *data, gsize len);

/* A whole number in @min..@max: decimal whatever its leading zeros, or hexadecimal after 0x. */
gboolean mln_text_to_int(const char *text, int min, int max, int *number);

/* Splits at any of @separators, trims the pieces, and drops the empty ones. */
GStrv mln_text_split(const char *text, const char *separators);

/* Appends @item to a list that is separated by @separator. */
void mln_text_append_item(GString *list, const char *separator, const char *item);
void mln_text_append_printf(GString *list, const char *separator, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

gboolean mln_text_is_empty(const char *text);
