#include "job/match/controls.h"

#include "display/batch.h"
#include "display/block.h"
#include "job/match/match.h"

#include <glib/gi18n.h>

/* With fewer steps than this, a setting cannot be probed. */
#define SPAN_LEAST 10

gboolean
mln_feature_bears_on_white(const MlnFeature *feature)
{
  return mln_feature_is_matching(feature) ||
         (mln_feature_is_routine_setting(feature) && feature->section->page &&
          g_str_equal(feature->section->page->name, "picture"));
}

const MlnFeature *
mln_controls_find(MlnDisplay *display, const MlnSettings *values, const char *name)
{
  const MlnFeature *feature =
      mln_model_feature_with(mln_display_get_model(display), name, MLN_ACCESS_BOTH);

  if (!feature || !mln_settings_get(values, name) ||
      (feature->needs && !mln_settings_get(values, feature->needs->name)))
    return NULL;
  return feature->kind != MLN_KIND_RANGE ||
                 (feature->step == 1 &&
                  mln_display_get_reading(display, name).max - feature->min >= SPAN_LEAST)
             ? feature
             : NULL;
}

static MlnLimits
span_of(MlnDisplay *display, const MlnFeature *feature)
{
  return (MlnLimits){feature->min, mln_display_get_reading(display, feature->name).max};
}

static void
keep_found(const MlnControls *self, const MlnModel *model, const MlnSettings *values)
{
  for (guint i = 0; i < values->len; i++) {
    const MlnFeature *feature = mln_model_feature(model, values->items[i].name);
    const MlnValue *needed = feature->needs ? mln_settings_get(values, feature->needs->name) : NULL;

    if (!mln_feature_is_matching(feature) &&
        !g_strv_contains((const char *[]){"contrast", "gamma", NULL}, feature->name))
      continue;
    mln_settings_put(self->found, feature->name, values->items[i].value);
    if (needed)
      mln_settings_put(self->found, feature->needs->name, *needed);
  }
}

gboolean
mln_controls_init(MlnControls *self, MlnDisplay *display, const MlnSettings *values, GError **error)
{
  const MlnFeature *level = mln_model_light_level(mln_display_get_model(display));
  gboolean has_gains = TRUE;

  *self = (MlnControls){.level = level ? mln_controls_find(display, values, level->name) : NULL,
                        .found = mln_settings_new()};
  keep_found(self, mln_display_get_model(display), values);
  for (guint i = 0; i < 3; i++) {
    self->gains[i] = mln_controls_find(display, values, mln_gain_names[i]);
    has_gains &=
        self->gains[i] && self->gains[i]->kind == MLN_KIND_RANGE && self->gains[i]->min >= 0;
  }
  if (has_gains) {
    self->gain_span = span_of(display, self->gains[0]);
  } else {
    memset(self->gains, 0, sizeof self->gains);
    self->preset = mln_controls_find(display, values, MLN_COLOR_TEMPERATURE);
  }
  if (level && !self->level && !mln_display_check_unblocked(display, level->name, error))
    return FALSE;
  if (self->level && self->level->kind == MLN_KIND_RANGE) {
    self->level_span = span_of(display, self->level);
    return TRUE;
  }
  return level ? mln_fail(error, MLN_ERROR_UNCONFIRMED, _("%s has not been read from this display"),
                          level->label)
               : mln_fail(error, MLN_ERROR_NO_FEATURE,
                          _("This model has no backlight or brightness that can be set"));
}

void
mln_controls_clear(MlnControls *self)
{
  g_clear_pointer(&self->found, mln_settings_free);
}

static void
put_need(MlnSettings *settings, const MlnFeature *feature)
{
  if (feature && feature->needs)
    mln_settings_put(settings, feature->needs->name,
                     feature->needs->kind == MLN_KIND_SWITCH
                         ? mln_value_switch(g_str_equal(feature->needs_choice, "on"))
                         : mln_value_choice(feature->needs_choice));
}

MlnSettings *
mln_controls_mode(const MlnControls *self)
{
  MlnSettings *settings = mln_settings_new();

  put_need(settings, self->gains[0]);
  return settings;
}

MlnSettings *
mln_controls_settings(const MlnControls *self, const MlnTrim *trim)
{
  MlnSettings *settings = mln_controls_mode(self);
  g_autofree char *choice = g_strdup_printf("%dk", trim->kelvin);

  mln_settings_put(settings, self->level->name, mln_value_number(trim->level));
  for (guint i = 0; self->gains[0] && i < 3; i++)
    mln_settings_put(settings, self->gains[i]->name, mln_value_number(trim->gains[i]));
  if (!self->preset)
    return settings;
  mln_settings_put(settings, self->preset->name,
                   trim->kelvin ? mln_value_choice(choice)
                                : *mln_settings_get(self->found, self->preset->name));
  if (trim->kelvin)
    put_need(settings, self->preset);
  else if (self->preset->needs)
    mln_settings_put(settings, self->preset->needs->name,
                     *mln_settings_get(self->found, self->preset->needs->name));
  return settings;
}
