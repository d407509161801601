/* Intent for displays that have not answered yet, from their models' tables alone. */

#include "model/feature.h"
#include "site/intent.h"
#include "site/site-private.h"

#include <glib/gi18n.h>

static gboolean
accept_setting(const MlnModel *model, const MlnSetting *setting, MlnSettings *accepted,
               GError **error)
{
  const MlnFeature *feature = mln_model_find_feature(model, setting->name, error);
  MlnValue value = setting->value;

  if (!feature)
    return FALSE;
  if (!feature->is_setting || feature->warning)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%s cannot be planned: it can only be changed on a display that answers"),
                    feature->label);
  if (!mln_feature_accept(feature, &value, error))
    return FALSE;
  if (value.type == MLN_VALUE_SCHEDULE && value.schedule.only_switch)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%s cannot be planned without its times, its days and its input"),
                    feature->label);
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
    if (!accept_setting(model, &settings->items[i], accepted, error))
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

void
mln_site_end_planning(MlnSite *site, MlnDisplay *display)
{
  guint tile;

  if (!mln_display_is_planned(display))
    return;

  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);
  if (wall)
    count_as_applied(wall, display);
  mln_display_set_planned(display, FALSE);
}
