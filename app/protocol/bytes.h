#pragma once

#include <glib.h>

/* Longer than any frame of any framing. */
#define MLN_BYTES_MAX 80

/* A short run of bytes, as a plain value. */
typedef struct {
  guint8 len;
  guint8 data[MLN_BYTES_MAX];
} MlnBytes;

/* Appending never overruns: what does not fit is left out. */
void mln_bytes_append(MlnBytes *bytes, const guint8 *data, gsize len);
void mln_bytes_append_byte(MlnBytes *bytes, guint8 byte);
void mln_bytes_set(MlnBytes *bytes, const guint8 *data, gsize len);

gboolean mln_bytes_equal(const MlnBytes *a, const MlnBytes *b);
gboolean mln_bytes_has_prefix(const MlnBytes *bytes, const MlnBytes *prefix);
guint8 mln_bytes_xor(const guint8 *data, gsize len);

/* Formats @bytes as in "A6 01 00". */
char *mln_bytes_to_hex(const MlnBytes *bytes);

/* Parses @len hex digits and appends the bytes: "A601" gives A6 01. Returns FALSE if @len is odd or
 * a character is not a hex digit. */
gboolean mln_bytes_append_digits(MlnBytes *bytes, const char *digits, gsize len);
/* Appends pairs of hex digits, with or without spaces, commas and 0x. */
gboolean mln_bytes_append_hex(MlnBytes *bytes, const char *text, GError **error);
