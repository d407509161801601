#include "job/match/match.h"

#include "display/block.h"

#include <glib/gi18n.h>

/* The kelvin assumed for a preset whose name has no number, such as "native". */
#define NATIVE_KELVIN 7000

const char *const mln_gain_names[] = {"red-gain", "green-gain", "blue-gain", NULL};

gboolean
mln_feature_is_matching(const MlnFeature *feature)
{
  return g_strv_contains(mln_gain_names, feature->name) ||
         g_strv_contains((const char *[]){"backlight", "brightness", MLN_COLOR_TEMPERATURE, NULL},
                         feature->name);
}

gboolean
mln_match_has_gains(const MlnModel *model)
{
  for (const char *const *gain = mln_gain_names; *gain; gain++)
    if (!mln_model_feature_with(model, *gain, MLN_ACCESS_BOTH))
      return FALSE;
  return TRUE;
}

static gboolean
read_now(MlnDisplay *display, const char *name, MlnReading *reading, GError **error)
{
  *reading = mln_display_get_reading(display, name);
  if (!reading->feature || !(reading->feature->access & MLN_ACCESS_WRITE))
    return mln_fail(error, MLN_ERROR_NO_FEATURE, _("This model has no setting for that"));
  if (!mln_display_check_unblocked(display, name, error))
    return FALSE;
  return reading->value.type != MLN_VALUE_NONE ||
         mln_fail(error, MLN_ERROR_UNCONFIRMED, _("%s has not been read from this display"),
                  reading->feature->label);
}

static gboolean
fail_at_limit(GError **error)
{
  return mln_fail(error, MLN_ERROR_BAD_INPUT, _("This setting is at its limit"));
}

static gboolean
nudge_level(MlnDisplay *display, int step, MlnSettings *change, GError **error)
{
  const MlnFeature *feature = mln_model_light_level(mln_display_get_model(display));
  MlnReading level;

  if (!read_now(display, feature ? feature->name : "brightness", &level, error))
    return FALSE;
  int number = CLAMP(level.value.number + step, level.feature->min, level.max);
  mln_settings_put(change, level.feature->name, mln_value_number(number));
  return number != level.value.number || fail_at_limit(error);
}

static gboolean
nudge_gains(MlnDisplay *display, const int steps[3], MlnSettings *change, GError **error)
{
  MlnReading channels[3];
  int strongest = 0;
  int moved = G_MININT;

  for (guint i = 0; i < 3; i++) {
    if (!read_now(display, mln_gain_names[i], &channels[i], error))
      return FALSE;
    strongest = MAX(strongest, channels[i].value.number);
    moved = MAX(moved, channels[i].value.number + steps[i]);
  }
  for (guint i = 0; i < 3; i++) {
    int number = channels[i].value.number + steps[i] - (moved - strongest);

    if (number < channels[i].feature->min)
      return fail_at_limit(error);
    mln_settings_put(change, mln_gain_names[i], mln_value_number(number));
  }

  const MlnFeature *red = channels[0].feature;
  MlnValue mode =
      red->needs ? mln_display_get_reading(display, red->needs->name).value : (MlnValue){0};
  if (red->needs && !mln_value_is_choice(&mode, red->needs_choice))
    mln_settings_put(change, red->needs->name, mln_value_choice(red->needs_choice));
  return TRUE;
}

int
mln_preset_kelvin(const char *choice)
{
  return g_str_has_suffix(choice, "k") ? (int)g_ascii_strtoll(choice, NULL, 10) : 0;
}

static gboolean
nudge_temperature(MlnDisplay *display, int direction, MlnSettings *change, GError **error)
{
  MlnReading reading;
  int nearest = G_MAXINT;

  if (!read_now(display, MLN_COLOR_TEMPERATURE, &reading, error))
    return FALSE;
  int now =
      mln_preset_kelvin(reading.value.text) ? mln_preset_kelvin(reading.value.text) : NATIVE_KELVIN;
  for (guint i = 0; i < reading.feature->n_choices; i++) {
    const MlnChoice *choice = &reading.feature->choices[i];
    int distance = (mln_preset_kelvin(choice->name) - now) * direction;

    if (choice->offered && mln_preset_kelvin(choice->name) && distance > 0 && distance < nearest) {
      nearest = distance;
      mln_settings_put(change, MLN_COLOR_TEMPERATURE, mln_value_choice(choice->name));
    }
  }
  return change->len > 0 || fail_at_limit(error);
}

MlnSettings *
mln_match_nudge(MlnDisplay *display, MlnNudge nudge, int size, GError **error)
{
  g_autoptr(MlnSettings) change = mln_settings_new();
  int step = nudge == MLN_NUDGE_BRIGHTER || nudge == MLN_NUDGE_WARMER || nudge == MLN_NUDGE_GREENER
                 ? size
                 : -size;
  gboolean is_warmth = nudge == MLN_NUDGE_WARMER || nudge == MLN_NUDGE_COOLER;
  gboolean possible;

  if (nudge == MLN_NUDGE_BRIGHTER || nudge == MLN_NUDGE_DIMMER)
    possible = nudge_level(display, step, change, error);
  else if (mln_match_has_gains(mln_display_get_model(display)))
    possible = nudge_gains(display, is_warmth ? (int[]){step, 0, -step} : (int[]){0, step, 0},
                           change, error);
  else if (is_warmth)
    possible = nudge_temperature(display, step > 0 ? -1 : 1, change, error);
  else
    possible = mln_fail(error, MLN_ERROR_NO_FEATURE, _("This model cannot set its color gains"));
  return possible ? g_steal_pointer(&change) : NULL;
}
