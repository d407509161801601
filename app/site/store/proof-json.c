#include "site/store/proof-json.h"

#include "base/text.h"
#include "site/site-private.h"
#include "site/store/dimming-json.h"

#include <glib/gi18n.h>
#include <math.h>

#define LUMINANCE_TOLERANCE "luminance-tolerance"
#define COLOR_TOLERANCE "color-tolerance"

void
mln_json_put_light(JsonObject *object, const char *name, MlnXyz light)
{
  if (light.y <= 0)
    return;

  JsonObject *entry = json_object_new();
  MlnXy color = mln_xyz_to_xy(light);
  json_object_set_double_member(entry, "luminance", round(light.y * 100) / 100);
  json_object_set_double_member(entry, "x", round(color.x * 1e5) / 1e5);
  json_object_set_double_member(entry, "y", round(color.y * 1e5) / 1e5);
  json_object_set_object_member(object, name, entry);
}

MlnXyz
mln_json_light(JsonObject *object, const char *name, GError **error)
{
  JsonObject *entry = mln_json_object(object, name, error);

  if (!entry)
    return (MlnXyz){0};

  MlnXy color = {mln_json_decimal(entry, "x", 0, 1, error),
                 mln_json_decimal(entry, "y", 0, 1, error)};
  double luminance = mln_json_decimal(entry, "luminance", 0, MLN_LUMINANCE_MAX, error);
  if (luminance >= 0.01 && color.y >= 0.01 && color.x + color.y <= 1)
    return mln_xyz_of(color, luminance);
  if (error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” must have a luminance, x and y"), name);
  return (MlnXyz){0};
}

static JsonObject *
add_object(JsonObject *object, const char *name)
{
  json_object_set_object_member(object, name, json_object_new());
  return json_object_get_object_member(object, name);
}

void
mln_json_put_detail(JsonObject *object, const MlnDetail *detail)
{
  JsonObject *grey = detail->grey > 0 ? add_object(object, "grey") : NULL;
  JsonObject *edges = mln_detail_has_edges(detail) ? add_object(object, "edges") : NULL;
  JsonObject *shift = detail->shift.y > 0 ? add_object(object, "seam-shift") : NULL;

  if (grey) {
    json_object_set_int_member(grey, "percent", detail->grey);
    mln_json_put_light(grey, "before", detail->grey_before);
    mln_json_put_light(grey, "after", detail->grey_after);
  }
  for (MlnSpot edge = 0; edges && edge < MLN_N_EDGES; edge++)
    mln_json_put_light(edges, mln_edge_name(edge), detail->edges[edge]);
  if (shift) {
    json_object_set_double_member(shift, "X", round(detail->shift.x * 1e5) / 1e5);
    json_object_set_double_member(shift, "Y", round(detail->shift.y * 1e5) / 1e5);
    json_object_set_double_member(shift, "Z", round(detail->shift.z * 1e5) / 1e5);
  }
}

static double
read_factor(JsonObject *shift, const char *name, GError **error)
{
  return json_object_has_member(shift, name) ? mln_json_decimal(shift, name, 0.5, 2, error) : 1;
}

MlnDetail
mln_json_detail(JsonObject *object, GError **error)
{
  JsonObject *grey = mln_json_object(object, "grey", error);
  JsonObject *edges = mln_json_object(object, "edges", error);
  JsonObject *shift = mln_json_object(object, "seam-shift", error);
  MlnDetail detail = {0};

  if (grey) {
    detail.grey = mln_json_number(grey, "percent", MLN_GREY_MIN, MLN_GREY_MAX, error);
    detail.grey_before = mln_json_light(grey, "before", error);
    detail.grey_after = mln_json_light(grey, "after", error);
  }
  if (grey && detail.grey_before.y <= 0 && error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” must have a luminance, x and y"), "before");
  for (MlnSpot edge = 0; edges && edge < MLN_N_EDGES; edge++)
    detail.edges[edge] = mln_json_light(edges, mln_edge_name(edge), error);
  if (shift)
    detail.shift = (MlnXyz){read_factor(shift, "X", error), read_factor(shift, "Y", error),
                            read_factor(shift, "Z", error)};
  return detail;
}

static JsonObject *
measurement_to_json(const MlnMeasurement *measurement)
{
  JsonObject *object = json_object_new();

  mln_json_put_text(object, "key", measurement->key);
  mln_json_put_text(object, "display", measurement->display);
  mln_json_put_text(object, "serial", measurement->serial);
  mln_json_put_text(object, "taken", measurement->taken);
  mln_json_put_text(object, "sensor", measurement->sensor);
  mln_json_put_light(object, "before", measurement->before);
  mln_json_put_detail(object, &measurement->detail);
  mln_json_put_light(object, "after", measurement->after);
  json_object_set_object_member(object, "values", mln_json_from_settings(measurement->values));
  mln_json_put_dimming(object, measurement->dimming);
  return object;
}

/* What would say nothing is left out. */
void
mln_proof_to_json(MlnSite *site, JsonObject *document)
{
  g_autoptr(JsonArray) list = json_array_new();
  g_autofree char *logo =
      site->logo ? g_base64_encode(g_bytes_get_data(site->logo, NULL), g_bytes_get_size(site->logo))
                 : NULL;

  for (guint i = 0; i < site->measurements->len; i++)
    json_array_add_object_element(list, measurement_to_json(site->measurements->pdata[i]));
  if (site->measurements->len > 0)
    json_object_set_array_member(document, "measurements", g_steal_pointer(&list));
  mln_json_put_text(document, "client", site->client);
  mln_json_put_text(document, "installer", site->installer);
  if (site->tolerance.luminance != MLN_TOLERANCE_USUAL.luminance)
    json_object_set_double_member(document, LUMINANCE_TOLERANCE, site->tolerance.luminance);
  if (site->tolerance.color != MLN_TOLERANCE_USUAL.color)
    json_object_set_double_member(document, COLOR_TOLERANCE, site->tolerance.color);
  mln_json_put_text(document, "logo", logo);
}

static char *
read_text(JsonObject *object, const char *name, GError **error)
{
  return mln_text_clean(mln_json_text(object, name, error));
}

static MlnMeasurement *
read_measurement(JsonObject *object, GError **error)
{
  MlnMeasurement measurement = {.key = read_text(object, "key", error),
                                .display = read_text(object, "display", error),
                                .serial = read_text(object, "serial", error),
                                .taken = read_text(object, "taken", error),
                                .sensor = read_text(object, "sensor", error),
                                .detail = mln_json_detail(object, error),
                                .before = mln_json_light(object, "before", error),
                                .after = mln_json_light(object, "after", error),
                                .dimming = mln_json_dimming(object, error),
                                .values = mln_json_settings(object, "values", error)};

  if (measurement.before.y <= 0 && error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” must have a luminance, x and y"), "before");
  return g_memdup2(&measurement, sizeof measurement);
}

void
mln_measurement_check_json(JsonObject *object, GError **error)
{
  mln_measurement_free(read_measurement(object, error));
}

static double
read_limit(JsonObject *document, const char *name, const double bounds[3], GError **error)
{
  JsonNode *node = json_object_get_member(document, name);

  return node && !JSON_NODE_HOLDS_NULL(node)
             ? mln_json_decimal(document, name, bounds[0], bounds[2], error)
             : bounds[1];
}

/* Without the logo. */
static MlnTerms
read_terms(JsonObject *document, GError **error)
{
  const double luminance[] = {MLN_TOLERANCE_LEAST.luminance, MLN_TOLERANCE_USUAL.luminance,
                              MLN_TOLERANCE_MOST.luminance};
  const double color[] = {MLN_TOLERANCE_LEAST.color, MLN_TOLERANCE_USUAL.color,
                          MLN_TOLERANCE_MOST.color};

  return (MlnTerms){
      .client = mln_json_text(document, "client", error),
      .installer = mln_json_text(document, "installer", error),
      .tolerance = {.luminance = read_limit(document, LUMINANCE_TOLERANCE, luminance, error),
                    .color = read_limit(document, COLOR_TOLERANCE, color, error)}};
}

void
mln_terms_check_json(JsonObject *document, GError **error)
{
  read_terms(document, error);
  mln_json_text(document, "logo", error);
}

void
mln_proof_load_json(MlnSite *site, JsonObject *document)
{
  g_autoptr(GPtrArray) objects = mln_json_objects(document, "measurements", NULL);
  MlnTerms terms = read_terms(document, NULL);
  gsize len = 0;
  g_autofree guchar *png = g_base64_decode(mln_json_text(document, "logo", NULL), &len);
  g_autoptr(GBytes) logo = len > 0 ? g_bytes_new(png, len) : NULL;

  terms.logo = logo;
  mln_site_set_terms(site, &terms);
  g_ptr_array_set_size(site->measurements, 0);
  for (guint i = 0; i < objects->len; i++)
    g_ptr_array_add(site->measurements, read_measurement(objects->pdata[i], NULL));
}
