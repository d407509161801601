#pragma once

#include "protocol/reader.h"
#include "rig.h"

void add_codec_tests(void);
void add_doc_tests(void);
void add_flag_tests(void);
void add_loader_tests(void);
void add_parsing_tests(void);
void add_pin_tests(void);
void add_property_tests(void);
void add_release_tests(void);
void add_wire_tests(void);

/* From hex digits, with ASCII between single quotes: "A1 'PN' 00". */
MlnBytes bytes_of(const char *text);

/* The string is never freed. */
const char *hex_of(const MlnBytes *bytes);

/* @path starts from the tests folder. */
char *read_test_file(const char *path);

/* The sound frames (MlnPiece) in @stream, which arrives @chunk bytes at a time. */
GArray *read_frames(const MlnCodec *codec, const MlnRequest *asked, const guint8 *stream, gsize len,
                    gsize chunk);

/* The value in @report as text, or "?" if it has none. The string is never freed. */
const char *decoded(const MlnFeature *feature, const MlnBytes *report);

#define assert_contains(text, part)                                                                \
  G_STMT_START                                                                                     \
  {                                                                                                \
    if (!strstr(text, part))                                                                       \
      g_error("%s: “%s” lacks “%s”", G_STRLOC, text, part);                                        \
  }                                                                                                \
  G_STMT_END
