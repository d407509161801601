#include "tables.h"

#include "model/field.h"

/* Not g_intern_string(), whose table leaks on purpose whenever it grows. */
static const char *
keep(const char *text)
{
  static GStringChunk *kept;

  if (!kept)
    kept = g_string_chunk_new(4096);
  return g_string_chunk_insert_const(kept, text);
}

MlnBytes
bytes_of(const char *text)
{
  g_auto(GStrv) pieces = g_strsplit(text, "'", -1);
  MlnBytes bytes = {0};

  for (guint i = 0; pieces[i]; i++)
    if (i % 2)
      mln_bytes_append(&bytes, (const guint8 *)pieces[i], strlen(pieces[i]));
    else
      g_assert_true(mln_bytes_append_hex(&bytes, pieces[i], NULL));
  return bytes;
}

const char *
hex_of(const MlnBytes *bytes)
{
  g_autofree char *hex = mln_bytes_to_hex(bytes);

  return keep(hex);
}

char *
read_test_file(const char *path)
{
  g_autofree char *full = g_test_build_filename(G_TEST_DIST, path, NULL);
  g_autoptr(GError) error = NULL;
  char *text;

  g_file_get_contents(full, &text, NULL, &error);
  g_assert_no_error(error);
  return text;
}

GArray *
read_frames(const MlnCodec *codec, const MlnRequest *asked, const guint8 *stream, gsize len,
            gsize chunk)
{
  GArray *frames = g_array_new(FALSE, FALSE, sizeof(MlnPiece));
  MlnReader reader = {0};
  MlnPiece piece;

  for (gsize at = 0; at < len;) {
    gsize take = MIN(MIN(chunk, len - at), sizeof reader.data - reader.len);

    g_assert_cmpuint(take, >, 0);
    memcpy(reader.data + reader.len, stream + at, take);
    reader.len += take;
    at += take;
    while (mln_reader_next(&reader, codec, asked, &piece))
      if (piece.kind == MLN_SCAN_FRAME)
        g_array_append_val(frames, piece);
  }
  return frames;
}

const char *
decoded(const MlnFeature *feature, const MlnBytes *report)
{
  MlnValue value;

  if (!mln_field_decode(feature, report, &value))
    return "?";
  g_autofree char *text = mln_value_to_string(&value);
  return keep(text);
}
