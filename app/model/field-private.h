#pragma once

#include "model/field.h"

/* The code of the choice @name. A name such as "0x1E" gives that number. */
guint32 mln_field_code_of(const MlnFeature *feature, const char *name, MlnPurpose purpose);

/* field-text.c */
gboolean mln_field_decode_text(const MlnFeature *feature, const MlnBytes *data, MlnValue *value);
void mln_field_encode_text(const MlnFeature *feature, const char *text, MlnBytes *data);

/* field-timer.c: Samsung timers, which are schedules with a "repeat" part. @parts has the raw value
 * of each part. The caller decodes and encodes the input source. */
void mln_field_decode_timer(const guint32 parts[MLN_N_PARTS], MlnSchedule *schedule);
void mln_field_encode_timer(const MlnFeature *feature, const MlnSchedule *schedule, MlnBytes *data);
