#include "site/store/dimming-json.h"

#include "site/store/proof-json.h"

#include <glib/gi18n.h>
#include <math.h>

#define DIMMING "dimming"
#define FACTOR_LEAST 1e-6
#define FACTOR_MOST 100
#define PRIMARY_MOST (20.0 * MLN_LUMINANCE_MAX)

static JsonObject *
add_xyz(JsonArray *array, MlnXyz xyz)
{
  JsonObject *object = json_object_new();

  json_object_set_double_member(object, "X", round(xyz.x * 1e6) / 1e6);
  json_object_set_double_member(object, "Y", round(xyz.y * 1e6) / 1e6);
  json_object_set_double_member(object, "Z", round(xyz.z * 1e6) / 1e6);
  json_array_add_object_element(array, object);
  return object;
}

static void
put_gains(JsonObject *object, const MlnResponse *response)
{
  JsonArray *primaries = json_array_new();

  json_object_set_int_member(object, "lowest-gain", response->gain.min);
  json_object_set_int_member(object, "highest-gain", response->gain.max);
  json_object_set_int_member(object, "base-gain", response->base);
  for (guint i = 0; i < 3; i++)
    json_object_set_double_member(add_xyz(primaries, response->primaries[i]), "slope",
                                  round(response->powers[i] * 1e6) / 1e6);
  json_object_set_array_member(object, "primaries", primaries);
}

void
mln_json_put_dimming(JsonObject *measurement, const MlnDimming *dimming)
{
  if (!dimming)
    return;

  const MlnResponse *response = &dimming->response;
  JsonObject *object = json_object_new();
  JsonArray *levels = json_array_new();

  mln_json_put_light(object, "white", dimming->white);
  json_object_set_int_member(object, "percent", dimming->percent);
  for (guint i = 0; i < response->n_levels; i++)
    json_object_set_int_member(add_xyz(levels, response->levels[i].factor), "level",
                               response->levels[i].level);
  json_object_set_array_member(object, "levels", levels);
  if (response->n_presets > 0)
    mln_json_put_light(object, "preset", response->presets[0].light);
  else
    put_gains(object, response);
  json_object_set_object_member(measurement, DIMMING, object);
}

static MlnXyz
read_xyz(JsonObject *object, double min, double max, GError **error)
{
  MlnXyz xyz = {.x = mln_json_decimal(object, "X", min, max, error)};

  xyz.y = mln_json_decimal(object, "Y", min, max, error);
  xyz.z = mln_json_decimal(object, "Z", min, max, error);
  return xyz;
}

static gboolean
read_levels(JsonObject *object, MlnResponse *response, GError **error)
{
  g_autoptr(GPtrArray) levels = mln_json_objects(object, "levels", error);

  if (levels->len < 2 || levels->len > MLN_LEVELS_KNOWN)
    return FALSE;
  for (guint i = 0; i < levels->len; i++) {
    response->levels[i].level =
        mln_json_number(levels->pdata[i], "level", G_MININT16, G_MAXUINT16, error);
    response->levels[i].factor = read_xyz(levels->pdata[i], 0, FACTOR_MOST, error);

    MlnXyz factor = response->levels[i].factor;
    if (MIN(factor.x, MIN(factor.y, factor.z)) < FACTOR_LEAST ||
        (i > 0 && response->levels[i].level <= response->levels[i - 1].level))
      return FALSE;
  }
  response->n_levels = levels->len;
  response->level = (MlnLimits){response->levels[0].level, response->levels[levels->len - 1].level};
  return TRUE;
}

/* FALSE unless the primaries can be mixed to the white. */
static gboolean
read_gains(JsonObject *object, MlnDimming *dimming, GError **error)
{
  g_autoptr(GPtrArray) primaries = mln_json_objects(object, "primaries", error);
  MlnResponse *response = &dimming->response;
  double shares[3];

  response->gain.min = mln_json_number(object, "lowest-gain", 0, G_MAXUINT16, error);
  response->gain.max = mln_json_number(object, "highest-gain", 0, G_MAXUINT16, error);
  response->base = mln_json_number(object, "base-gain", 0, G_MAXUINT16, error);
  if (primaries->len != 3 || response->gain.min >= response->gain.max || response->base == 0)
    return FALSE;
  for (guint i = 0; i < 3; i++) {
    response->primaries[i] = read_xyz(primaries->pdata[i], -PRIMARY_MOST, PRIMARY_MOST, error);
    response->powers[i] = mln_json_decimal(primaries->pdata[i], "slope", 0, FACTOR_MOST, error);
  }
  mln_response_decompose(response, dimming->white, shares);
  for (guint i = 0; i < 3; i++)
    if (!(fabs(shares[i]) < FACTOR_MOST) || response->powers[i] <= 0 ||
        MIN(response->primaries[i].x, MIN(response->primaries[i].y, response->primaries[i].z)) <=
            -PRIMARY_MOST)
      return FALSE;
  return TRUE;
}

MlnDimming *
mln_json_dimming(JsonObject *measurement, GError **error)
{
  JsonObject *object = mln_json_object(measurement, DIMMING, error);
  if (!object)
    return NULL;

  MlnDimming dimming = {.white = mln_json_light(object, "white", error)};
  MlnResponse *response = &dimming.response;

  dimming.percent = (guint)mln_json_number(object, "percent", 0, 100, error);
  response->presets[0].light = mln_json_light(object, "preset", error);
  response->n_presets = response->presets[0].light.y > 0 ? 1 : 0;
  if (dimming.white.y > 0 && dimming.percent > 0 && read_levels(object, response, error) &&
      (response->n_presets > 0 || read_gains(object, &dimming, error)))
    return g_memdup2(&dimming, sizeof dimming);
  if (error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE,
             _("“%s” must have a white, a percent, ascending levels, and a preset or three "
               "primaries"),
             DIMMING);
  return NULL;
}
