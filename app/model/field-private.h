#pragma once

#include "model/field.h"

/* The code of a choice, or the one that a name such as "0x1E" spells. */
guint32 mln_field_code_of(const MlnFeature *feature, const char *name, MlnPurpose purpose);

/* field-text.c */
gboolean mln_field_decode_text(const MlnFeature *feature, const MlnBytes *data, MlnValue *value);
void mln_field_encode_text(const MlnFeature *feature, const char *text, MlnBytes *data);
