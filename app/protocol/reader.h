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
  MlnReply reply; /* unless it is noise */
} MlnPiece;

/* Takes the next piece off the front; FALSE when more bytes are needed, for which there is then
 * always room. Bytes that only look like the start of a long frame never hide a whole frame behind
 * them. A damaged frame stays until mln_reader_skip() is called, since a sound one may start
 * inside it. */
gboolean mln_reader_next(MlnReader *reader, const MlnCodec *codec, const MlnRequest *asked,
                         MlnPiece *piece);

void mln_reader_skip(MlnReader *reader, gsize len);
