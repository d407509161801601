#include "model/carry.h"

#include "base/error.h"
#include "model/feature.h"
#include "model/registry.h"

#include <glib/gi18n.h>

const MlnModel *
mln_carry_find_origin(const char *table)
{
  static const MlnModel unknown = {.name = "unknown", .label = "?"};
  const MlnModel *model = mln_registry_find(table, NULL);

  return model ? model : &unknown;
}

static gboolean
is_split_off(const MlnModel *series, const MlnModel *general)
{
  static const char *const names[] = {"nec-m", "nec-uhd", NULL};

  return !series->origin && g_str_equal(general->name, "nec") &&
         g_strv_contains(names, series->name);
}

gboolean
mln_carry_is_same_kind(const MlnModel *a, const MlnModel *b)
{
  return a == b || (a && b && (is_split_off(a, b) || is_split_off(b, a)));
}

static gboolean
is_number_in(const MlnFeature *feature, const char *const *sections)
{
  return feature->kind == MLN_KIND_RANGE && g_strv_contains(sections, feature->section->name);
}

gboolean
mln_feature_is_level(const MlnFeature *feature)
{
  static const char *const sections[] = {"levels", "color",         "processing", "volume",
                                         "tone",   "volume-limits", NULL};

  return is_number_in(feature, sections);
}

gboolean
mln_feature_reports_scale(const MlnFeature *feature)
{
  return feature->max_place.size && mln_feature_is_level(feature);
}

/* Whether @feature is a calibration value, such as white balance. It corrects one kind of panel or
 * bezel, so it is wrong on any other. */
static gboolean
is_trim(const MlnFeature *feature)
{
  static const char *const sections[] = {"white-balance", "geometry", "frame", NULL};

  return is_number_in(feature, sections);
}

/* Whether @feature has a unit, such as seconds, or is a tile number. Neither is ever scaled. */
static gboolean
is_count(const MlnFeature *feature)
{
  return feature->unit || is_number_in(feature, (const char *const[]){"tile", NULL});
}

/* A protocol's fallback table is used for any unknown display of that protocol. Such a display may
 * have got a table of its own since the value was saved, and the value still applies to it. */
static gboolean
may_be_same_display(const MlnModel *from, const MlnModel *to)
{
  return from == to || (from->fallback && from->codec == to->codec);
}

const MlnModel *
mln_carry_find_mistaken_origin(const MlnModel *model, const MlnSettings *settings)
{
  for (guint i = 0; model && model->fallback && i < settings->len; i++) {
    const MlnValue *value = &settings->items[i].value;
    const MlnModel *from = value->origin.model;
    const MlnFeature *source = from != model && from && from->codec == model->codec
                                   ? mln_model_feature(from, settings->items[i].name)
                                   : NULL;

    if (source && mln_feature_is_level(source) && !source->max_place.size &&
        value->type == MLN_VALUE_NUMBER && value->number > source->max)
      return from;
  }
  return NULL;
}

static MlnCarry
carry_number(const MlnFeature *source, const MlnFeature *feature, int max, MlnValue *value)
{
  int source_max = value->origin.max ? value->origin.max : source->max;
  int span = source_max - source->min;

  if (is_trim(feature))
    return MLN_CARRY_LEFT;
  if (is_count(feature) || (source->min == feature->min && source_max == max))
    return MLN_CARRY_SAME;
  if (!mln_feature_is_level(feature) || span <= 0 || value->number < source->min ||
      value->number > source_max)
    return MLN_CARRY_LEFT;

  gint64 steps = (max - feature->min) / feature->step;
  gint64 nearest = ((value->number - source->min) * steps * 2 + span) / (span * (gint64)2);
  value->number = feature->min + (int)nearest * feature->step;
  return MLN_CARRY_SCALED;
}

static gboolean
takes(const MlnFeature *feature, MlnValue value)
{
  value.origin.model = NULL;
  return mln_feature_accept(feature, &value, NULL);
}

MlnCarry
mln_carry(const MlnModel *model, const MlnFeature *feature, int max, MlnValue *value)
{
  const MlnModel *from = value->origin.model;

  if (!from || from == model)
    return MLN_CARRY_SAME;
  /* They agree on every number and code, but one may lack a feature or a choice. */
  if (mln_carry_is_same_kind(from, model))
    return feature && (feature->kind != MLN_KIND_CHOICE || takes(feature, *value)) ? MLN_CARRY_SAME
                                                                                   : MLN_CARRY_LEFT;
  if (feature && feature->kind != MLN_KIND_TEXT && mln_value_has_code(value))
    return MLN_CARRY_CODE;
  /* If the source model's table is missing, there is no reason to reject or scale the value. */
  if (from->n_features == 0 || may_be_same_display(from, model))
    return MLN_CARRY_SAME;
  if (!feature || feature->access != MLN_ACCESS_BOTH)
    return MLN_CARRY_LEFT;

  const MlnFeature *source = mln_model_feature(from, feature->name);
  if (source && source->kind == MLN_KIND_RANGE && feature->kind == MLN_KIND_RANGE &&
      value->type == MLN_VALUE_NUMBER) {
    MlnCarry carry = carry_number(source, feature, max, value);

    if (carry != MLN_CARRY_LEFT)
      value->origin = (MlnOrigin){.model = model};
    return carry;
  }
  /* An input or a schedule that is not set leaves the screen dark. So it is never skipped silently:
   * the write is tried, and reports an error. */
  return feature->stage == MLN_STAGE_INPUT || feature->kind == MLN_KIND_SCHEDULE ||
                 takes(feature, *value)
             ? MLN_CARRY_SAME
             : MLN_CARRY_LEFT;
}

static const MlnModel *
find_owner(const MlnFeature *feature)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++)
    if (mln_model_feature(models->pdata[i], feature->name) == feature)
      return models->pdata[i];
  return NULL;
}

gboolean
mln_carry_check(const MlnFeature *feature, const MlnValue *value, GError **error)
{
  const MlnModel *from = value->origin.model;
  const MlnModel *model =
      from && mln_model_feature(from, feature->name) != feature ? find_owner(feature) : NULL;
  MlnValue carried = *value;
  MlnCarry carry = model ? mln_carry(model, feature, feature->max, &carried) : MLN_CARRY_SAME;

  if (carry == MLN_CARRY_CODE)
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("This value is only a code of another model, where it may mean something else"));
  return carry == MLN_CARRY_SAME || mln_fail(error, MLN_ERROR_BAD_INPUT,
                                             _("This value is for another model: %s"), from->label);
}
