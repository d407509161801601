#include "site/scene.h"

#include "base/text.h"
#include "model/feature.h"
#include "model/registry.h"
#include "site/fuller.h"
#include "site/intent.h"
#include "site/recall.h"
#include "site/redrawn.h"
#include "site/scene-layout.h"
#include "site/scene-light.h"
#include "site/site-private.h"
#include "site/tiling.h"
#include "site/timetable.h"

#include <glib/gi18n.h>

static void
add_tile_names(MlnSettings *names)
{
  for (const char *const *name = mln_tile_names; *name; name++)
    mln_settings_put(names, *name, (MlnValue){0});
}

MlnSettings *
mln_scene_names_of(MlnCategories categories)
{
  MlnSettings *names = mln_categories_list_names(categories & ~(MlnCategories)MLN_CATEGORY_TILING);

  if (categories & MLN_CATEGORY_LEVEL) {
    mln_settings_put(names, "backlight", (MlnValue){0});
    mln_settings_put(names, "brightness", (MlnValue){0});
  }
  if (categories & MLN_CATEGORY_TILING)
    add_tile_names(names);
  return names;
}

/* One name means one thing on every model, so any model that can save it will do. */
static const MlnFeature *
find_setting(const char *typed, GError **error)
{
  const GPtrArray *models = mln_registry_models();
  g_autofree char *clean = mln_text_clean(typed);
  gboolean exists = FALSE;

  for (guint i = 0; i < models->len; i++) {
    const MlnFeature *feature = mln_model_find_feature(models->pdata[i], clean, NULL);

    if (feature && feature->is_setting)
      return feature;
    exists |= feature != NULL;
  }
  mln_fail(error, MLN_ERROR_BAD_INPUT,
           exists ? _("“%s” is not a setting that a scene can hold")
                  : _("No model has a feature called “%s”"),
           clean);
  return NULL;
}

MlnSettings *
mln_scene_parse_names(const char *const *typed, GError **error)
{
  g_autoptr(MlnSettings) names = mln_settings_new();

  for (; *typed; typed++) {
    const MlnFeature *feature = find_setting(*typed, error);

    if (!feature)
      return NULL;
    mln_settings_put(names, feature->name, mln_value_switch(TRUE));
  }
  return g_steal_pointer(&names);
}

MlnSettings *
mln_scene_list_names(const MlnSnapshot *scene)
{
  MlnSettings *names = mln_settings_new();

  for (guint i = 0; i < scene->entries->len; i++)
    mln_settings_put_all(names, ((const MlnSnapshotEntry *)scene->entries->pdata[i])->values);
  if (scene->layouts->len > 0)
    add_tile_names(names);
  return names;
}

gboolean
mln_names_have_tiling(const MlnSettings *names)
{
  for (const char *const *name = mln_tile_names; *name; name++)
    if (mln_settings_get(names, *name))
      return TRUE;
  return FALSE;
}

GPtrArray *
mln_site_list_scenes(MlnSite *self)
{
  GPtrArray *scenes = g_ptr_array_new();

  for (guint i = 0; i < self->snapshots->len; i++)
    if (((const MlnSnapshot *)self->snapshots->pdata[i])->is_scene)
      g_ptr_array_add(scenes, self->snapshots->pdata[i]);
  return scenes;
}

MlnSnapshot *
mln_site_find_scene(MlnSite *self, const char *name)
{
  MlnSnapshot *alike = NULL;

  /* "Hall 1-11" and "Hall 11-1" fold alike, so the exact spelling goes first. */
  for (guint i = self->snapshots->len; i-- > 0;) {
    MlnSnapshot *scene = self->snapshots->pdata[i];

    if (scene->is_scene && g_str_equal(scene->name, name))
      return scene;
    if (scene->is_scene && !alike && mln_text_same_name(scene->name, name))
      alike = scene;
  }
  return alike;
}

GPtrArray *
mln_site_list_snapshots_called(MlnSite *self, const char *name)
{
  GPtrArray *exact = g_ptr_array_new();
  g_autoptr(GPtrArray) alike = g_ptr_array_new();

  for (guint i = 0; i < self->snapshots->len; i++) {
    MlnSnapshot *snapshot = self->snapshots->pdata[i];

    if (!snapshot->is_scene && mln_text_same_name(snapshot->name, name))
      g_ptr_array_add(g_str_equal(snapshot->name, name) ? exact : alike, snapshot);
  }
  /* Several spellings may fold alike, as the dates "1-11" and "11-1" do. Only one of them is meant.
   */
  for (guint i = 0, count = exact->len; count == 0 && i < alike->len; i++)
    if (g_str_equal(((MlnSnapshot *)alike->pdata[i])->name,
                    ((MlnSnapshot *)alike->pdata[alike->len - 1])->name))
      g_ptr_array_add(exact, alike->pdata[i]);
  return exact;
}

MlnSnapshot *
mln_site_find_snapshot_by_key(MlnSite *self, const char *key)
{
  for (guint i = 0; i < self->snapshots->len; i++)
    if (g_str_equal(((const MlnSnapshot *)self->snapshots->pdata[i])->key, key))
      return self->snapshots->pdata[i];
  return NULL;
}

gboolean
mln_site_check_scene_name(MlnSite *self, const char *name, const MlnSnapshot *scene, GError **error)
{
  g_autoptr(MlnSnapshot) named = mln_snapshot_new_empty(name);
  const MlnSnapshot *namesake = mln_site_find_snapshot(self, named->name);

  if (!*named->name)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("A scene needs a name"));
  if (scene && mln_text_same_name(scene->name, named->name))
    return TRUE;
  if (mln_snapshot_is_baseline(named))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is the name of the hand-over snapshot. Choose another name."),
                    named->name);
  return !namesake || mln_fail(error, MLN_ERROR_BAD_INPUT,
                               namesake->is_scene ? _("There is already a scene called “%s”")
                                                  : _("There is already a snapshot called “%s”"),
                               namesake->name);
}

GPtrArray *
mln_scene_list_timetable_entries(MlnSite *site, const MlnSnapshot *scene)
{
  const GPtrArray *all = mln_timetable_get_entries(site);
  GPtrArray *entries = g_ptr_array_new_with_free_func((GDestroyNotify)mln_timetable_entry_unref);

  for (guint i = 0; i < all->len; i++)
    if (mln_timetable_find_scene(site, all->pdata[i]) == scene)
      g_ptr_array_add(entries, mln_timetable_entry_ref(all->pdata[i]));
  return entries;
}

static MlnSceneLayout *
copy_layout(const MlnSceneLayout *layout)
{
  MlnSceneLayout *copy = mln_scene_layout_new(layout->wall, layout->size);

  copy->is_part = layout->is_part;
  g_array_append_vals(copy->zones, layout->zones->data, layout->zones->len);
  for (guint tile = 0; tile < layout->tiles->len; tile++)
    g_ptr_array_add(copy->tiles, g_strdup(layout->tiles->pdata[tile]));
  return copy;
}

MlnSnapshot *
mln_scene_copy(const MlnSnapshot *scene)
{
  MlnSnapshot *copy = mln_snapshot_new_empty(scene->name);

  copy->key = g_strdup(scene->key);
  copy->taken = g_strdup(scene->taken);
  copy->is_scene = scene->is_scene;
  for (guint i = 0; i < scene->entries->len; i++)
    g_ptr_array_add(copy->entries, mln_snapshot_entry_copy(scene->entries->pdata[i]));
  for (guint i = 0; i < scene->layouts->len; i++)
    g_ptr_array_add(copy->layouts, copy_layout(scene->layouts->pdata[i]));
  return copy;
}

void
mln_site_put_scene(MlnSite *self, MlnSnapshot *scene)
{
  g_autoptr(MlnSnapshot) old = mln_site_find_snapshot_by_key(self, scene->key);
  guint position;

  if (!old || !g_ptr_array_find(self->snapshots, old, &position)) {
    mln_site_add_snapshot(self, scene);
    return;
  }
  self->snapshots->pdata[position] = mln_snapshot_ref(scene);
  mln_site_note_edit(self);
}

/* Lists the values of the feature @name that @scene holds, such as "HDMI 1, DisplayPort 1". */
static void
append_values(GString *text, const MlnSnapshot *scene, const char *name)
{
  g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);

  for (guint i = 0; i < scene->entries->len; i++) {
    const MlnSnapshotEntry *entry = scene->entries->pdata[i];
    const MlnValue *held = mln_settings_get(entry->values, name);
    const MlnFeature *feature = mln_model_feature(mln_registry_find(entry->model, NULL), name);
    MlnValue value = held ? *held : (MlnValue){0};
    g_autofree char *label = held && feature && mln_feature_accept(feature, &value, NULL)
                                 ? mln_feature_format(feature, &value)
                                 : NULL;

    if (!label || g_ptr_array_find_with_equal_func(labels, label, g_str_equal, NULL))
      continue;
    mln_text_append_item(text, labels->len == 0 ? " · " : ", ", label);
    g_ptr_array_add(labels, g_steal_pointer(&label));
  }
}

static void
append_light(GString *text, MlnSite *site, const MlnSnapshot *scene)
{
  gboolean is_mixed;
  guint percent = mln_scene_get_light(scene, &is_mixed);
  if (percent == 0 || is_mixed)
    return;

  g_autoptr(GPtrArray) displays = mln_scene_list_dimmable(site, scene);
  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(site, displays);
  g_autofree char *light = mln_dimmer_describe(dimmer, MAX(percent, dimmer->least));
  if (dimmer->limiter)
    mln_text_append_item(text, " · ", light);
}

static gboolean
is_all_standby(const MlnSnapshot *scene)
{
  MlnValue off = mln_value_choice("off");

  for (guint i = 0; i < scene->entries->len; i++)
    if (!mln_value_reads_as(
            mln_settings_get(((MlnSnapshotEntry *)scene->entries->pdata[i])->values, MLN_POWER),
            &off))
      return FALSE;
  return TRUE;
}

char *
mln_scene_describe(MlnSite *site, const MlnSnapshot *scene)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(GPtrArray) displays = mln_snapshot_list_displays(scene, all);

  if (displays->len == 0)
    return g_strdup(_("None of its displays is in this site."));

  g_autofree char *reach = mln_site_describe_displays(site, displays);
  if (is_all_standby(scene))
    return g_strjoin(" · ", reach, _("Standby"), NULL);

  GString *text = g_string_new(reach);
  g_autofree char *layout =
      scene->layouts->len == 1 ? mln_scene_layout_describe(scene->layouts->pdata[0]) : NULL;
  append_values(text, scene, MLN_INPUT);
  if (layout)
    mln_text_append_item(text, " · ", layout);
  append_light(text, site, scene);
  return g_string_free(text, FALSE);
}

static gboolean
is_intended(MlnSite *site, const MlnStep *step)
{
  g_autoptr(MlnSettings) intended = mln_intent_list(site, step->display);
  g_autoptr(MlnSettings) wanted = mln_display_carry(step->display, step->settings, NULL);
  const MlnModel *model = mln_display_get_model(step->display);
  MlnValue off = mln_value_choice("off");

  /* Nothing else shows in standby. */
  if (mln_value_reads_as(mln_settings_get(wanted, MLN_POWER), &off))
    return mln_value_reads_as(mln_settings_get(intended, MLN_POWER), &off);
  /* A display counts as on until it is asked to be off. */
  if (!mln_settings_get(intended, MLN_POWER))
    mln_settings_remove(wanted, MLN_POWER);
  for (const MlnSetting *each = wanted->items; each < wanted->items + wanted->len; each++)
    if ((!model || mln_model_feature(model, each->name)) &&
        !mln_value_reads_as(mln_settings_get(intended, each->name), &each->value))
      return FALSE;
  return TRUE;
}

gboolean
mln_scene_is_active(MlnSite *site, const MlnSnapshot *scene, const GPtrArray *among)
{
  g_autoptr(MlnRecall) recall = mln_recall_plan(site, scene, among);

  if (recall->redrawings->len > 0 || recall->misfits->len > 0)
    return FALSE;
  for (guint i = 0; i < mln_batch_len(recall->batch); i++)
    if (!is_intended(site, mln_batch_step(recall->batch, i)))
      return FALSE;
  return mln_batch_len(recall->batch) > 0;
}

void
mln_scene_fill_intent(MlnSite *site, const MlnSnapshot *scene, MlnDisplay *display)
{
  const MlnSnapshotEntry *entry = mln_snapshot_find(scene, display);
  g_autoptr(MlnSettings) intended = mln_intent_list(site, display);
  g_autoptr(MlnSettings) asked = mln_settings_copy(mln_display_get_asked(display));

  for (guint i = 0; entry && !entry->is_kept && i < entry->values->len; i++)
    if (!mln_settings_get(intended, entry->values->items[i].name) &&
        !mln_drawing_decides(site, display, entry->values->items[i].name))
      mln_settings_put(asked, entry->values->items[i].name, entry->values->items[i].value);
  mln_site_set_asked(site, display, asked);
}
