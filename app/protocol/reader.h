/* Finds replies in a stream of bytes, however it is split and whatever else is in it. */
#pragma once

#include "protocol/codec.h"

#define MLN_READER_SIZE 512

typedef struct {
  gsize len;
  guint8 data[MLN_READER_SIZE];
  gboolean head_reported; /* the damaged frame at the start has been returned already */
} MlnReader;

typedef struct {
  MlnScan kind; /* never MLN_SCAN_INCOMPLETE */
  MlnBytes bytes;
  MlnReply reply; /* not set for MLN_SCAN_NOISE */
} MlnPiece;

/* Returns the next frame or run of noise in @piece. Returns FALSE if more input is needed, and the
 * buffer then always has room for it.
 * A complete frame is found even behind bytes that look like the start of a longer one. Noise and
 * valid frames are removed from the buffer. A damaged frame is reported once but left there,
 * because a valid one may start inside it; mln_reader_skip() removes it. */
gboolean mln_reader_next(MlnReader *reader, const MlnCodec *codec, const MlnRequest *asked,
                         MlnPiece *piece);

void mln_reader_skip(MlnReader *reader, gsize len);
