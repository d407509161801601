/* One feature's value to and from the data of its command. */
#pragma once

#include "model/model.h"

/* FALSE if @data ends before @place does. */
gboolean mln_place_get(const MlnPlace *place, const MlnBytes *data, guint32 *number);
void mln_place_put(const MlnPlace *place, MlnBytes *data, guint32 number);

/* FALSE if the report is too short or holds no value: what is missing is unknown, not 0. A code
 * that the table lacks comes back as a choice named like "0x1B". */
gboolean mln_field_decode(const MlnFeature *feature, const MlnBytes *report, MlnValue *value);

/* The same for the data of a Set, where a choice may have another code. */
gboolean mln_field_decode_set(const MlnFeature *feature, const MlnBytes *data, MlnValue *value);

/* The maximum that @report gives, or else the table's. */
int mln_field_max(const MlnFeature *feature, const MlnBytes *report);

/* Writes a checked value into data that is long enough, and leaves every other bit alone. */
void mln_field_encode(const MlnFeature *feature, const MlnValue *value, MlnPurpose purpose,
                      MlnBytes *data);

/* Sets in @mask each bit that @feature occupies, and lengthens it as needed. */
void mln_field_cover(const MlnFeature *feature, MlnPurpose purpose, MlnBytes *mask);

/* A shortcut command carries just the feature's own bytes. These move them to and from where they
 * sit in the feature's home command, so that the functions above serve both. */
MlnBytes mln_field_from_shortcut(const MlnFeature *feature, const MlnBytes *data);
MlnBytes mln_field_to_shortcut(const MlnFeature *feature, const MlnBytes *data);

/* How many bytes a report of a schedule, a date or a time must have. */
guint8 mln_field_least_length(const MlnFeature *feature);

/* Whether @feature is one of two locks whose states share a target byte and a mode byte. */
gboolean mln_field_is_paired_lock(const MlnFeature *feature);
