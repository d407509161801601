/* Traffic as a text file, to attach to a bug report and for mullion-sim to replay. It holds no
 * serial number, address or name. It is for the developers, so it is not translated. */
#pragma once

#include "link/capture.h"
#include "model/model.h"

/* What a probe has found out about a display, beyond its traffic. */
typedef struct {
  const char *line; /* as MlnTraffic has it */
  guint8 id;
  const MlnModel *model;
  gboolean is_identified; /* the user did not choose @model */
  GStrv notes;
} MlnProbed;

/* @traffic holds MlnTraffic, and is scrubbed in place. @probed holds MlnProbed, or is NULL if the
 * traffic is a command's. */
char *mln_recording_to_text(GArray *traffic, const GArray *probed);

/* Fails, with the file's name, unless a recording can be written to @path without destroying a
 * file of another kind. */
gboolean mln_recording_check_path(const char *path, GError **error);
gboolean mln_recording_write(const char *path, const char *text, GError **error);
