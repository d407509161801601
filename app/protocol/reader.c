#include "protocol/reader.h"

#include <string.h>

void
mln_reader_skip(MlnReader *reader, gsize len)
{
  reader->len -= len;
  memmove(reader->data, reader->data + len, reader->len);
  reader->head_reported = FALSE;
}

static gboolean
take_noise(MlnReader *reader, gsize len, MlnPiece *piece)
{
  piece->kind = MLN_SCAN_NOISE;
  mln_bytes_set(&piece->bytes, reader->data, len);
  mln_reader_skip(reader, piece->bytes.len);
  return TRUE;
}

gboolean
mln_reader_next(MlnReader *reader, const MlnCodec *codec, const MlnRequest *asked, MlnPiece *piece)
{
  gsize first_incomplete = reader->len;

  for (gsize at = reader->head_reported ? 1 : 0; at < reader->len; at++) {
    MlnCursor cursor = {.data = reader->data + at, .len = reader->len - at};
    MlnScan found = codec->scan_reply(&cursor, asked, &piece->reply);

    if (found == MLN_SCAN_INCOMPLETE)
      first_incomplete = MIN(first_incomplete, at);
    /* What looks like a damaged frame inside an incomplete one is probably just that frame's
     * data. */
    if (found != MLN_SCAN_FRAME && (found != MLN_SCAN_DAMAGED || first_incomplete < at))
      continue;
    if (at > 0)
      return take_noise(reader, at, piece);

    piece->kind = found;
    mln_bytes_set(&piece->bytes, reader->data, cursor.frame_len);
    if (found == MLN_SCAN_FRAME)
      mln_reader_skip(reader, cursor.frame_len);
    else
      reader->head_reported = TRUE;
    return TRUE;
  }
  /* Let short runs of noise accumulate, so that the traffic log shows them as one entry. */
  return first_incomplete >= MLN_BYTES_MAX && take_noise(reader, first_incomplete, piece);
}
