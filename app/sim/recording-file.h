/* A recording, as read from its file. */
#pragma once

#include "model/value.h"
#include "protocol/codec.h"

/* Something that came after a request. */
typedef struct {
  guint ms;       /* since the request */
  MlnBytes bytes; /* empty if the connection was closed */
} MlnRecordedReply;

typedef struct {
  const MlnCodec *codec; /* may be NULL */
  MlnBytes frame;
  guint ms;
  GArray *replies; /* MlnRecordedReply */
} MlnRecordedRequest;

typedef struct {
  char *name;
  guint16 port;     /* 0 for a serial port */
  GArray *requests; /* MlnRecordedRequest */
} MlnRecordedLine;

typedef struct {
  const MlnRecordedLine *line;
  guint8 id;
  char *table;
  gboolean is_identified;
  MlnSettings *values; /* as text */
} MlnRecordedDisplay;

typedef struct {
  char *source;        /* "simulator", "loopback" or "device" */
  GPtrArray *lines;    /* MlnRecordedLine */
  GPtrArray *displays; /* MlnRecordedDisplay */
} MlnRecording;

/* The error names the line. */
MlnRecording *mln_recording_parse(const char *text, GError **error);
/* The error names the file too. */
MlnRecording *mln_recording_load(const char *path, GError **error);
void mln_recording_free(MlnRecording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnRecording, mln_recording_free)
