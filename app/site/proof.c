#include "site/proof.h"

#include "base/text.h"
#include "site/dimming.h"
#include "site/site-private.h"

#include <glib/gi18n.h>
#include <math.h>

#define KEPT_FOR_A_DISPLAY 12

void
mln_measurement_free(MlnMeasurement *measurement)
{
  g_free(measurement->key);
  g_free(measurement->display);
  g_free(measurement->serial);
  g_free(measurement->taken);
  g_free(measurement->sensor);
  mln_settings_free(measurement->values);
  g_free(measurement->dimming);
  g_free(measurement);
}

MlnXyz
mln_measurement_get_light(const MlnMeasurement *measurement)
{
  return measurement->after.y > 0 ? measurement->after : measurement->before;
}

gboolean
mln_measurement_holds(const MlnMeasurement *measurement, MlnDisplay *display)
{
  MlnValue now;

  for (guint i = 0; i < measurement->values->len; i++)
    if (mln_display_get_value(display, measurement->values->items[i].name, &now) &&
        !mln_value_reads_as(&now, &measurement->values->items[i].value))
      return FALSE;
  return TRUE;
}

static char *
serial_of(MlnDisplay *display)
{
  MlnValue reported;

  return mln_text_clean(mln_display_get_value(display, MLN_SERIAL_NUMBER, &reported)
                            ? reported.text
                            : mln_display_get_field(display, MLN_FIELD_SERIAL));
}

void
mln_site_add_measurement(MlnSite *self, MlnDisplay *display, const MlnMeasurement *measurement)
{
  g_autoptr(GDateTime) now = mln_clock_local();
  MlnMeasurement copy = {.key = g_uuid_string_random(),
                         .display = g_strdup(mln_display_get_field(display, MLN_FIELD_KEY)),
                         .serial = serial_of(display),
                         .taken = g_date_time_format(now, "%FT%T%:z"),
                         .sensor = g_strdup(measurement->sensor),
                         .detail = measurement->detail,
                         .before = measurement->before,
                         .after = measurement->after,
                         .dimming = g_memdup2(measurement->dimming, sizeof *measurement->dimming),
                         .values = mln_settings_copy(measurement->values)};
  guint count = 0;

  g_ptr_array_add(self->measurements, g_memdup2(&copy, sizeof copy));
  const MlnMeasurement *matched = mln_site_find_measurement(self, display, TRUE);
  for (guint i = self->measurements->len; i-- > 0;) {
    const MlnMeasurement *old = self->measurements->pdata[i];

    if (g_str_equal(old->display, copy.display) && ++count > KEPT_FOR_A_DISPLAY && old != matched)
      g_ptr_array_remove_index(self->measurements, i);
  }
  mln_site_note_edit(self);
}

const MlnMeasurement *
mln_site_find_measurement(MlnSite *self, MlnDisplay *display, gboolean only_matched)
{
  g_autofree char *serial = serial_of(display);

  for (guint i = self->measurements->len; i-- > 0;) {
    const MlnMeasurement *each = self->measurements->pdata[i];

    if (g_str_equal(each->display, mln_display_get_field(display, MLN_FIELD_KEY)) &&
        (!*serial || g_str_equal(each->serial, serial)) && (!only_matched || each->after.y > 0))
      return each;
  }
  return NULL;
}

gboolean
mln_tolerance_parse(const char *text, MlnTolerance *tolerance, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_auto(GStrv) parts = g_strsplit(clean, ",", 3);

  return (g_strv_length(parts) == 2 && mln_decimal_parse(parts[0], "%", &tolerance->luminance) &&
          mln_decimal_parse(parts[1], NULL, &tolerance->color) &&
          tolerance->luminance >= MLN_TOLERANCE_LEAST.luminance &&
          tolerance->luminance <= MLN_TOLERANCE_MOST.luminance &&
          tolerance->color >= MLN_TOLERANCE_LEAST.color &&
          tolerance->color <= MLN_TOLERANCE_MOST.color) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a tolerance: give percent of luminance (0.1 to 50) and Δu′v′ "
                    "(0.0001 to 0.05), such as 2,0.002"),
                  clean);
}

gboolean
mln_tolerance_admits(MlnTolerance tolerance, MlnXyz light, MlnXyz wanted)
{
  return fabs(light.y / wanted.y - 1) * 100 <= tolerance.luminance &&
         mln_xyz_distance(light, wanted) <= tolerance.color;
}

MlnTerms
mln_site_get_terms(MlnSite *self)
{
  return (MlnTerms){.client = self->client ? self->client : "",
                    .installer = self->installer ? self->installer : "",
                    .logo = self->logo,
                    .tolerance = self->tolerance};
}

void
mln_site_set_terms(MlnSite *self, const MlnTerms *terms)
{
  g_autofree char *client = self->client;
  g_autofree char *installer = self->installer;
  g_autoptr(GBytes) logo = self->logo;

  self->client = mln_text_clean(terms->client);
  self->installer = mln_text_clean(terms->installer);
  self->logo = terms->logo ? g_bytes_ref(terms->logo) : NULL;
  self->tolerance = terms->tolerance;
  mln_site_note_edit(self);
}
