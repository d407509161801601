/* The file behind an MlnRemoteAccess. */
#pragma once

#include "engine/access.h"

typedef struct {
  gboolean is_on;
  char *host;
  guint16 port;
  char *cert;
  GPtrArray *tokens; /* MlnToken */
} MlnAccessRecord;

/* Off, on loopback, and without tokens. */
MlnAccessRecord *mln_access_record_new(void);
void mln_access_record_free(MlnAccessRecord *record);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnAccessRecord, mln_access_record_free)

MlnAccessRecord *mln_access_record_parse(GBytes *bytes, GError **error);
char *mln_access_record_to_text(const MlnAccessRecord *record);
