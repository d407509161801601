/* What a value that came from one model means on another. */
#pragma once

#include "model/model.h"

typedef enum {
  MLN_CARRY_SAME,   /* it means the same */
  MLN_CARRY_SCALED, /* a level on another scale: 25 of 50 is 50 of 100 */
  MLN_CARRY_LEFT,   /* it fits only its own model, like a color trim, or this model lacks it */
  MLN_CARRY_CODE,   /* a raw code, which may select anything on this model */
} MlnCarry;

/* The origin to give values whose table has this name. If Mullion lacks that table, it is a model
 * without features, so that its codes are never written. */
const MlnModel *mln_carry_find_origin(const char *table);

/* How @value carries over to @feature, which is NULL if @model lacks it. @max is the highest number
 * that the receiving display takes. A scaled @value is changed, and takes @model as its origin. */
MlnCarry mln_carry(const MlnModel *model, const MlnFeature *feature, int max, MlnValue *value);

/* Fails if @value would mean something else to @feature than it did where it came from. */
gboolean mln_carry_check(const MlnFeature *feature, const MlnValue *value, GError **error);

/* Whether it is a level, such as sharpness or volume, whose scale differs between models. */
gboolean mln_feature_is_level(const MlnFeature *feature);

/* Whether it is a level whose maximum comes from the display's reply instead of the table. Such a
 * feature must be read before a value from another model can be scaled for it. */
gboolean mln_feature_reports_scale(const MlnFeature *feature);
