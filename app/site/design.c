#include "site/design.h"

#include "model/registry.h"
#include "site/intent.h"
#include "site/proof.h"
#include "site/tiling.h"

/* Matching sets these for each panel, along with its gains. */
static const char *const level_names[] = {"backlight", "brightness", "color-temperature", "gamma"};

/* One name means one thing on every model, so any that has it will do. */
static const MlnFeature *
find_feature(MlnDisplay *display, const char *name)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), name);

  return feature ? feature : mln_registry_find_feature(name);
}

static gboolean
is_color_trim(const MlnFeature *feature)
{
  return feature && (g_str_equal(feature->section->name, "white-balance") ||
                     g_str_equal(feature->name, "color-temperature-fine"));
}

/* A text is a label, such as an asset number. The geometry aligns one panel to an analog signal. */
static gboolean
belongs_to_panel(const MlnFeature *feature)
{
  return feature &&
         (is_color_trim(feature) || feature->warning || feature->kind == MLN_KIND_TEXT ||
          (feature->kind == MLN_KIND_RANGE && g_str_equal(feature->section->name, "geometry")));
}

/* With no @scene, the intent. */
static MlnSettings *
list_values(MlnSite *site, const MlnSnapshot *scene, MlnDisplay *display)
{
  const MlnSnapshotEntry *entry = scene ? mln_snapshot_find(scene, display) : NULL;

  return scene ? mln_settings_copy(entry ? entry->values : NULL) : mln_intent_list(site, display);
}

/* With a sensor, or by eye, which leaves the tiles with different trims. */
static gboolean
are_matched(MlnSite *site, const GPtrArray *tiles)
{
  g_autoptr(MlnSettings) first = mln_intent_list(site, tiles->pdata[0]);

  for (guint i = 0; i < tiles->len; i++) {
    g_autoptr(MlnSettings) own = mln_intent_list(site, tiles->pdata[i]);

    if (mln_site_find_measurement(site, tiles->pdata[i], TRUE))
      return TRUE;
    for (const MlnSetting *each = own->items; each < own->items + own->len; each++)
      if (is_color_trim(find_feature(tiles->pdata[i], each->name)) &&
          !mln_value_reads_as(&each->value, mln_settings_get(first, each->name)))
        return TRUE;
  }
  return FALSE;
}

static int
compare_numbers(gconstpointer a, gconstpointer b)
{
  const MlnValue *first = *(const MlnValue *const *)a;
  const MlnValue *second = *(const MlnValue *const *)b;

  return first->type == MLN_VALUE_NUMBER && second->type == MLN_VALUE_NUMBER
             ? (first->number > second->number) - (first->number < second->number)
             : 0;
}

/* The tiles of a matched wall differ in level to make up for their panels, so each gets the median.
 */
static void
even_out(MlnSite *site, const MlnSnapshot *scene, MlnDisplay *display, MlnSettings *values)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);
  g_autoptr(GPtrArray) tiles = wall ? mln_wall_list_displays(wall) : NULL;
  g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)mln_settings_free);

  if (!wall || !are_matched(site, tiles))
    return;
  for (guint i = 0; i < tiles->len; i++)
    if (mln_display_get_model(tiles->pdata[i]) == mln_display_get_model(display))
      g_ptr_array_add(all, list_values(site, scene, tiles->pdata[i]));
  for (gsize i = 0; i < G_N_ELEMENTS(level_names); i++) {
    const MlnValue *own = mln_settings_get(values, level_names[i]);
    g_autoptr(GPtrArray) levels = g_ptr_array_new();

    if (!own)
      continue;
    for (guint j = 0; j < all->len; j++)
      if (mln_settings_get(all->pdata[j], level_names[i]))
        g_ptr_array_add(levels, (gpointer)mln_settings_get(all->pdata[j], level_names[i]));
    g_ptr_array_sort(levels, compare_numbers);
    mln_settings_put(values, level_names[i],
                     own->type == MLN_VALUE_NUMBER
                         ? *(const MlnValue *)levels->pdata[levels->len / 2]
                         : *mln_value_most_common(levels));
  }
}

MlnSettings *
mln_design_list_scene(MlnSite *site, const MlnSnapshot *scene, MlnDisplay *display)
{
  MlnSettings *values = list_values(site, scene, display);

  for (guint i = values->len; i-- > 0;)
    if (belongs_to_panel(find_feature(display, values->items[i].name)))
      mln_settings_remove(values, values->items[i].name);
  even_out(site, scene, display, values);
  return values;
}

MlnSettings *
mln_design_list_intent(MlnSite *site, MlnDisplay *display)
{
  MlnSettings *values = mln_design_list_scene(site, NULL, display);
  guint tile;

  mln_settings_remove(values, MLN_POWER);
  if (mln_site_find_wall_of(site, display, &tile))
    for (const char *const *name = mln_tile_names; *name; name++)
      mln_settings_remove(values, *name);
  return values;
}
