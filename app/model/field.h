/* Encodes and decodes one feature's value within the data bytes of its command. */
#pragma once

#include "model/model.h"

/* Reads the number at @place. Returns FALSE if @data is too short. */
gboolean mln_place_get(const MlnPlace *place, const MlnBytes *data, guint32 *number);
void mln_place_put(const MlnPlace *place, MlnBytes *data, guint32 number);

/* Decodes @feature's value from @report. Returns FALSE if the report is too short or holds no valid
 * value. A code that the table lacks is returned as a choice named like "0x1B". */
gboolean mln_field_decode(const MlnFeature *feature, const MlnBytes *report, MlnValue *value);

/* Like mln_field_decode(), but for the data of a Set, where a choice may have another code. */
gboolean mln_field_decode_set(const MlnFeature *feature, const MlnBytes *data, MlnValue *value);

/* The maximum that @report gives, or else the table's. */
int mln_field_max(const MlnFeature *feature, const MlnBytes *report);

/* Encodes @value into its field of @data, and leaves all other bits unchanged. @value must be
 * valid, and @data long enough. */
void mln_field_encode(const MlnFeature *feature, const MlnValue *value, MlnPurpose purpose,
                      MlnBytes *data);

/* Sets in @mask each bit that @feature occupies, and lengthens it as needed. */
void mln_field_cover(const MlnFeature *feature, MlnPurpose purpose, MlnBytes *mask);

/* A shortcut command carries only the bytes of one feature. These convert its data from and to the
 * layout of the feature's main command, which the functions above expect. */
MlnBytes mln_field_from_shortcut(const MlnFeature *feature, const MlnBytes *data);
MlnBytes mln_field_to_shortcut(const MlnFeature *feature, const MlnBytes *data);

/* How many bytes a report of a schedule, a date or a time must have. */
guint8 mln_field_least_length(const MlnFeature *feature);

/* Whether @feature is NEC's keypad lock or remote control lock. The two share one field: a byte
 * that says which of them is meant, and a byte for the lock mode. */
gboolean mln_field_is_paired_lock(const MlnFeature *feature);
