/* Intent for displays that have not answered yet, from their models' tables alone. */

#include "base/text.h"
#include "display/describe.h"
#include "model/feature.h"
#include "site/intent.h"
#include "site/site-private.h"

#include <glib/gi18n.h>

static gboolean
accept_setting(MlnDisplay *display, const MlnSetting *setting, MlnSettings *accepted,
               GError **error)
{
  const MlnFeature *feature =
      mln_model_find_feature(mln_display_get_model(display), setting->name, error);
  const MlnValue *earlier = mln_settings_get(mln_display_get_asked(display), setting->name);
  MlnValue value = setting->value;

  if (!feature || !mln_feature_accept(feature, &value, error))
    return FALSE;
  if (!feature->is_setting || feature->warning)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%s cannot be planned: it can only be changed on a display that answers"),
                    feature->label);
  if (value.type == MLN_VALUE_SCHEDULE && value.schedule.only_switch) {
    gboolean is_enabled = value.schedule.enabled;

    value = earlier ? *earlier : value;
    if (!mln_feature_accept(feature, &value, NULL) || value.schedule.only_switch)
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("%s cannot be planned without its times, its days and its input"),
                      feature->label);
    value.schedule.enabled = is_enabled;
  }
  mln_settings_put(accepted, feature->name, value);
  return TRUE;
}

/* Without a model, the values are checked when they are written. */
static MlnSettings *
accept_all(MlnDisplay *display, const MlnSettings *settings, GError **error)
{
  const MlnModel *model = mln_display_get_model(display);
  g_autoptr(MlnSettings) accepted = model ? mln_settings_new() : mln_settings_copy(settings);

  for (guint i = 0; model && i < settings->len; i++)
    if (!accept_setting(display, &settings->items[i], accepted, error))
      return NULL;
  return !model || mln_display_check(display, accepted, error) ? g_steal_pointer(&accepted) : NULL;
}

gboolean
mln_intent_check_plan(MlnDisplay *display, const MlnSettings *settings, GError **error)
{
  g_autoptr(MlnSettings) accepted = accept_all(display, settings, error);

  return accepted != NULL;
}

/* A display that was working and has died must not be taken for one that is still in its box. */
static void
plan_if_unseen(MlnSite *site, MlnDisplay *display)
{
  guint tile;

  if (!*mln_display_get_field(display, MLN_FIELD_SERIAL) && !mln_display_get_last_answer(display) &&
      !mln_display_get_recalled(display) && !mln_site_find_applied_wall(site, display, &tile))
    mln_display_set_planned(display, TRUE);
}

gboolean
mln_intent_plan(MlnSite *site, MlnDisplay *display, const MlnSettings *settings, GError **error)
{
  g_autoptr(MlnSettings) accepted = accept_all(display, settings, error);

  if (!accepted)
    return FALSE;
  plan_if_unseen(site, display);
  for (guint i = 0; i < accepted->len; i++) {
    mln_display_set_one_missed(display, accepted->items[i].name, NULL);
    mln_site_note_asking(site, &(MlnAsking){.setting = accepted->items[i]}, display);
  }
  return TRUE;
}

void
mln_intent_plan_display(MlnDisplay *display)
{
  if (mln_display_get_state(display) != MLN_STATE_UNREACHABLE &&
      mln_display_get_state(display) != MLN_STATE_CONNECTING)
    return;
  mln_display_set_planned(display, TRUE);
  mln_display_plan_model(display, mln_display_get_address(display), mln_display_get_model(display));
}

static void
count_as_applied(MlnWall *wall, MlnDisplay *display)
{
  g_autoptr(GPtrArray) applied = g_ptr_array_new_with_free_func(g_object_unref);

  if (g_ptr_array_find((GPtrArray *)mln_wall_get_applied(wall), display, NULL))
    return;
  for (guint i = 0; i < mln_wall_get_applied(wall)->len; i++)
    g_ptr_array_add(applied, g_object_ref(mln_wall_get_applied(wall)->pdata[i]));
  g_ptr_array_add(applied, g_object_ref(display));
  mln_wall_set_applied(wall, applied);
}

void
mln_intent_plan_wall(MlnSite *site, MlnWall *wall)
{
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);

    if (!display)
      continue;

    g_autoptr(MlnSettings) drawn = mln_wall_tile_settings(wall, tile);
    plan_if_unseen(site, display);
    if (!mln_display_is_planned(display))
      count_as_applied(wall, display);
    /* The drawing is newer than any tiling that was asked for. */
    for (guint i = 0; i < drawn->len; i++) {
      mln_display_set_one_missed(display, drawn->items[i].name, NULL);
      mln_site_note_asking(site, &(MlnAsking){.setting = drawn->items[i]}, display);
    }
  }
}

/* A display in standby gives no settings to compare, so it would pass for one that is set up. It is
 * therefore intended to be on. If standby is what was planned, the rest counts as missed. */
static void
keep_plan_in_view(MlnSite *site, MlnDisplay *display)
{
  g_autoptr(MlnSettings) plan = mln_intent_list(site, display);
  const MlnValue *power = mln_settings_get(plan, MLN_POWER);
  MlnValue off = mln_value_choice("off");

  if (plan->len > 0 && !power)
    mln_site_note_asking(site, &(MlnAsking){.setting = {MLN_POWER, mln_value_choice("on")}},
                         display);
  if (!power || !mln_value_reads_as(power, &off))
    return;
  mln_settings_remove(plan, MLN_POWER);

  g_autoptr(MlnSettings) fitting = mln_display_carry(display, plan, NULL);
  mln_display_set_missed(display, fitting);
}

void
mln_site_end_planning(MlnSite *site, MlnDisplay *display)
{
  guint tile;

  if (!mln_display_is_planned(display))
    return;

  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);
  for (guint i = 0; i < (wall ? mln_wall_count_tiles(wall) : 1); i++) {
    MlnDisplay *each = wall ? mln_wall_get_tile(wall, i) : display;

    if (!each || !mln_display_is_planned(each))
      continue;
    if (wall)
      count_as_applied(wall, each);
    keep_plan_in_view(site, each);
    mln_display_set_planned(each, FALSE);
  }
}

char *
mln_intent_describe_misfits(MlnDisplay *display)
{
  g_autoptr(MlnSettings) asked = mln_settings_copy(mln_display_get_asked(display));
  g_autofree char *note = NULL;
  g_autoptr(MlnSettings) carried = mln_display_carry(display, asked, &note);
  g_autoptr(GString) lacking = g_string_new(NULL);
  g_autoptr(GString) text = g_string_new(note);

  for (const MlnSetting *each = carried->items; each < carried->items + carried->len; each++) {
    MlnReading reading = mln_display_get_reading(display, each->name);

    if (each->value.type != MLN_VALUE_NONE && reading.state == MLN_READING_NONE)
      mln_text_append_item(lacking, ", ", mln_display_feature_label(display, each->name));
  }
  if (lacking->len > 0)
    mln_text_append_printf(text, " ", _("Left out, as the display lacks them: %s."), lacking->str);
  return text->len > 0 ? g_strdup(text->str) : NULL;
}
