/* Converts a value that was read from one model for use on another. */
#pragma once

#include "model/model.h"

typedef enum {
  MLN_CARRY_SAME,   /* the value is used unchanged */
  MLN_CARRY_SCALED, /* a level on another scale: 25 of 50 is 50 of 100 */
  MLN_CARRY_LEFT,   /* skipped: specific to its model, or this model lacks the feature */
  MLN_CARRY_CODE,   /* a raw code, which may select anything on this model */
} MlnCarry;

/* The model to record as the origin of values that were saved with @table. If that table is not
 * installed, returns a model without features, so that its raw codes are never written. */
const MlnModel *mln_carry_find_origin(const char *table);

/* Whether @a and @b are one table, or NEC's general table and a series that was split off from it.
 * Files and scripts may name the general table for a display of such a series. Both may be NULL. */
gboolean mln_carry_is_same_kind(const MlnModel *a, const MlnModel *b);

/* Decides how @value can be used for @feature of @model. @feature is NULL if @model lacks it. @max
 * is the highest value that the receiving display accepts. If @value is scaled, it is changed in
 * place and its origin becomes @model. */
MlnCarry mln_carry(const MlnModel *model, const MlnFeature *feature, int max, MlnValue *value);

/* Fails if @value comes from another model and cannot be used for @feature unchanged. */
gboolean mln_carry_check(const MlnFeature *feature, const MlnValue *value, GError **error);

/* Whether @feature is a level, such as sharpness or volume, whose scale differs between models. */
gboolean mln_feature_is_level(const MlnFeature *feature);

/* Whether @feature is a level whose maximum comes from the display's reply instead of the table.
 * Such a feature must be read before a value from another model can be scaled for it. */
gboolean mln_feature_reports_scale(const MlnFeature *feature);

/* Detects @settings that were saved while their display was identified as the wrong model, and
 * returns that wrong model, or NULL. The proof is a level above that model's range, such as
 * sharpness 50 from a Phoenix 1.0 that was taken for a Phoenix 2.0. Such values really belong to
 * @model, which must be the fallback table of the same protocol. */
const MlnModel *mln_carry_find_mistaken_origin(const MlnModel *model, const MlnSettings *settings);
