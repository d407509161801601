#pragma once

#include "model/field.h"

/* The code of a choice, or the one that a name such as "0x1E" spells. */
guint32 mln_field_code_of(const MlnFeature *feature, const char *name, MlnPurpose purpose);

/* field-text.c */
gboolean mln_field_decode_text(const MlnFeature *feature, const MlnBytes *data, MlnValue *value);
void mln_field_encode_text(const MlnFeature *feature, const char *text, MlnBytes *data);

/* field-timer.c, for a schedule with the part "repeat". @parts are the numbers in the data. The
 * input is left to the caller. */
void mln_field_decode_timer(const guint32 parts[MLN_N_PARTS], MlnSchedule *schedule);
void mln_field_encode_timer(const MlnFeature *feature, const MlnSchedule *schedule, MlnBytes *data);
