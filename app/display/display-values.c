/* What follows from a display's values: its choices, its limits, and the frames that would set
 * them. */

#include "base/text.h"
#include "display/display-private.h"
#include "model/carry.h"
#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/label.h"

#include <glib/gi18n.h>

gboolean
mln_display_offers(MlnDisplay *self, const MlnFeature *feature, const MlnChoice *choice)
{
  MlnBytes list;

  if (!choice->offered || !feature->offered_by || !self->readings ||
      !mln_readings_data(self->readings, feature->offered_by, &list))
    return choice->offered;

  gsize start = feature->offered_by->place.offset;
  return list.len <= start ||
         memchr(list.data + start, (int)choice->code, list.len - start) != NULL;
}

static gboolean
check_reported_limits(MlnDisplay *self, const MlnFeature *feature, MlnValue value, GError **error)
{
  MlnBytes report;

  if (!mln_feature_accept(feature, &value, error))
    return FALSE;
  if (value.type == MLN_VALUE_NUMBER &&
      mln_readings_data(mln_display_ensure_readings(self), feature, &report) &&
      value.number > mln_field_max(feature, &report))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%d is too high for %s: this display takes %d to %d"), value.number,
                    feature->name, feature->min, mln_field_max(feature, &report));
  const MlnChoice *choice =
      value.type == MLN_VALUE_CHOICE ? mln_feature_choice(feature, value.text) : NULL;
  if (!choice || !choice->offered || mln_display_offers(self, feature, choice))
    return TRUE;

  g_autoptr(GString) offered = g_string_new(NULL);
  for (guint i = 0; i < feature->n_choices; i++)
    if (mln_display_offers(self, feature, &feature->choices[i]))
      mln_text_append_item(offered, ", ", feature->choices[i].name);
  return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a value for %s, which takes: %s"),
                  value.text, feature->name, offered->str);
}

gboolean
mln_display_check(MlnDisplay *self, const MlnSettings *changes, GError **error)
{
  const MlnModel *model = self->status.model;

  if (!model)
    return mln_fail(error, MLN_ERROR_UNIDENTIFIED, _("The display has not been identified"));
  if (!mln_compose_check(model, changes, error))
    return FALSE;
  for (guint i = 0; i < changes->len; i++)
    if (!check_reported_limits(self, mln_model_find_feature(model, changes->items[i].name, NULL),
                               changes->items[i].value, error))
      return FALSE;
  return TRUE;
}

static char *
describe_carrying(const GString *scaled, const GString *left)
{
  g_autoptr(GString) note = g_string_new(NULL);

  if (scaled->len > 0)
    g_string_append_printf(note, _("Scaled for this model: %s."), scaled->str);
  if (scaled->len > 0 && left->len > 0)
    g_string_append_c(note, ' ');
  if (left->len > 0)
    g_string_append_printf(note, _("Left out, as they do not fit this model: %s."), left->str);
  return note->len > 0 ? g_strdup(note->str) : NULL;
}

MlnSettings *
mln_display_carry(MlnDisplay *self, const MlnSettings *settings, char **note)
{
  MlnSettings *carried = mln_settings_new();
  g_autoptr(GString) scaled = g_string_new(NULL);
  g_autoptr(GString) left = g_string_new(NULL);
  const MlnModel *mistaken = mln_carry_find_mistaken_origin(self->status.model, settings);

  for (const MlnSetting *each = settings->items; each < settings->items + settings->len; each++) {
    MlnReading reading = mln_display_get_reading(self, each->name);
    MlnValue value = each->value;
    MlnValue held;

    if (mistaken && value.origin.model == mistaken)
      value.origin = (MlnOrigin){.model = self->status.model};
    /* Some displays report their own scale, so a level waits until it has been read. */
    gboolean lacks_scale = reading.feature && mln_feature_reports_scale(reading.feature) &&
                           !mln_display_get_value(self, each->name, &held);
    /* A display that will not give its name just now may be of the very same model. */
    MlnCarry carry = self->status.model && !self->status.is_nameless && !lacks_scale
                         ? mln_carry(self->status.model, reading.feature, reading.max, &value)
                         : MLN_CARRY_SAME;

    if (carry == MLN_CARRY_LEFT) {
      mln_text_append_item(left, ", ", mln_feature_label(each->value.origin.model, each->name));
      continue;
    }
    if (carry == MLN_CARRY_SCALED) {
      mln_text_append_item(scaled, ", ", mln_feature_label(each->value.origin.model, each->name));
      g_string_append_printf(scaled, " %d → %d", each->value.number, value.number);
    }
    mln_settings_put(carried, each->name, value);
  }
  if (note)
    *note = describe_carrying(scaled, left);
  return carried;
}

void
mln_display_age(MlnDisplay *self, MlnTime time)
{
  if (self->readings && mln_readings_age(self->readings, time))
    mln_display_emit_changed(self);
}

char *
mln_display_command_as_hex(MlnDisplay *self, const char *name, const MlnValue *value,
                           GError **error)
{
  const MlnFeature *feature = mln_model_find_feature(self->status.model, name, error);
  MlnValue accepted = value ? *value : (MlnValue){0};
  MlnBytes report;

  if (!feature || (value && !mln_feature_accept(feature, &accepted, error)))
    return NULL;
  gboolean known = mln_readings_data(mln_display_ensure_readings(self), feature, &report);
  return mln_compose_as_hex(self->status.codec ? self->status.codec : self->status.model->codec,
                            self->address.id, feature, value ? &accepted : NULL,
                            known ? &report : NULL, self->remembered, error);
}

const MlnSettings *
mln_display_get_recalled(MlnDisplay *self)
{
  return self->recalled;
}

void
mln_display_set_recalled(MlnDisplay *self, const MlnModel *model, const MlnSettings *recalled)
{
  mln_settings_free(self->recalled);
  self->recalled = mln_settings_copy(recalled);
  self->recalled_model = model;
  mln_display_emit_changed(self);
}

static gboolean
is_other_panel(MlnDisplay *self)
{
  MlnValue serial;

  return !mln_carry_is_same_kind(self->recalled_model, self->status.model) ||
         (mln_display_get_value(self, MLN_SERIAL_NUMBER, &serial) &&
          !mln_text_same_name(serial.text, mln_display_get_field(self, MLN_FIELD_SERIAL)));
}

MlnReading
mln_display_get_shown(MlnDisplay *self, const char *name, gboolean *is_recalled)
{
  MlnReading reading = mln_display_get_reading(self, name);
  const MlnValue *recalled = mln_settings_get(self->recalled, name);
  /* A schedule's editor starts from what is shown, and writes all of it. */
  gboolean stands_in = recalled && reading.feature && reading.feature->kind != MLN_KIND_SCHEDULE &&
                       reading.state <= MLN_READING_UNKNOWN && !reading.refused &&
                       !reading.read_at && !is_other_panel(self);

  if (stands_in) {
    reading.state = MLN_READING_STALE;
    reading.value = *recalled;
  }
  if (is_recalled)
    *is_recalled = stands_in;
  return reading;
}

MlnSettings *
mln_display_list_settings(MlnDisplay *self)
{
  const MlnModel *model = self->status.model;
  MlnSettings *settings = mln_settings_new();
  MlnValue value;

  for (guint i = 0; model && i < model->n_features; i++)
    if (model->features[i].is_setting &&
        mln_display_get_value(self, model->features[i].name, &value))
      mln_settings_put(settings, model->features[i].name, value);
  return settings;
}
