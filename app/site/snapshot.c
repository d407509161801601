#include "site/snapshot.h"

#include "base/text.h"
#include "model/carry.h"
#include "model/feature.h"
#include "model/registry.h"

/* Entries are added and removed in many places before a snapshot is shared, so @places is only a
 * guess, which is checked at each use. */
typedef struct {
  MlnSnapshot snapshot;
  GHashTable *places; /* an entry's key -> its index; NULL until it is needed */
} Indexed;

static void
entry_free(MlnSnapshotEntry *entry)
{
  g_free(entry->key);
  g_free(entry->name);
  g_free(entry->model);
  g_free(entry->serial);
  mln_settings_free(entry->values);
  g_free(entry);
}

MlnSnapshotEntry *
mln_snapshot_entry_copy(const MlnSnapshotEntry *entry)
{
  MlnSnapshotEntry *copy = g_memdup2(entry, sizeof *entry);

  copy->key = g_strdup(entry->key);
  copy->name = g_strdup(entry->name);
  copy->model = g_strdup(entry->model);
  copy->serial = g_strdup(entry->serial);
  copy->values = mln_settings_copy(entry->values);
  return copy;
}

MlnSceneLayout *
mln_scene_layout_new(const char *wall, MlnSize size)
{
  MlnSceneLayout layout = {.wall = mln_text_clean(wall),
                           .size = size,
                           .zones = g_array_new(FALSE, FALSE, sizeof(MlnZone)),
                           .tiles = g_ptr_array_new_with_free_func(g_free)};

  return g_memdup2(&layout, sizeof layout);
}

void
mln_scene_layout_free(MlnSceneLayout *layout)
{
  g_free(layout->wall);
  g_array_unref(layout->zones);
  g_ptr_array_unref(layout->tiles);
  g_free(layout);
}

static void
snapshot_clear(MlnSnapshot *snapshot)
{
  g_free(snapshot->key);
  g_free(snapshot->name);
  g_free(snapshot->taken);
  g_ptr_array_unref(snapshot->entries);
  g_ptr_array_unref(snapshot->layouts);
  g_clear_pointer(&((Indexed *)snapshot)->places, g_hash_table_unref);
}

MlnSnapshot *
mln_snapshot_ref(MlnSnapshot *snapshot)
{
  return g_rc_box_acquire(snapshot);
}

void
mln_snapshot_unref(MlnSnapshot *snapshot)
{
  g_rc_box_release_full(snapshot, (GDestroyNotify)snapshot_clear);
}

MlnSnapshot *
mln_snapshot_new_empty(const char *name)
{
  MlnSnapshot *snapshot = (MlnSnapshot *)g_rc_box_new0(Indexed);

  snapshot->name = mln_text_clean(name);
  snapshot->entries = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free);
  snapshot->layouts = g_ptr_array_new_with_free_func((GDestroyNotify)mln_scene_layout_free);
  return snapshot;
}

MlnCategories
mln_feature_categories(const MlnFeature *feature)
{
  static const struct {
    const char *page;
    MlnCategories categories;
  } pages[] = {{"picture", MLN_CATEGORY_PICTURE},
               {"screen", MLN_CATEGORY_PICTURE},
               {"sound", MLN_CATEGORY_SOUND},
               {"tile", MLN_CATEGORY_TILING},
               {"schedule", MLN_CATEGORY_SCHEDULE}};

  if (feature->command->features[0]->stage == MLN_STAGE_INPUT)
    return MLN_CATEGORY_INPUT;
  if (!feature->section->page)
    return feature->stage == MLN_STAGE_POWER ? MLN_CATEGORY_POWER : MLN_CATEGORY_INPUT;
  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++)
    if (g_str_equal(feature->section->page->name, pages[i].page))
      return pages[i].categories;
  return MLN_CATEGORY_SETUP;
}

MlnSettings *
mln_categories_list_names(MlnCategories categories)
{
  const GPtrArray *models = mln_registry_models();
  MlnSettings *names = mln_settings_new();

  /* One name means one thing on every model, so any that has it will do. */
  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (guint j = 0; j < model->n_features; j++)
      if (mln_feature_categories(&model->features[j]) & categories)
        mln_settings_put(names, model->features[j].name, (MlnValue){0});
  }
  return names;
}

static void
add_entry(MlnSnapshot *snapshot, const MlnStep *step, MlnCategories categories)
{
  const MlnModel *model = mln_display_get_model(step->display);
  MlnSnapshotEntry *entry = g_new(MlnSnapshotEntry, 1);
  const MlnValue *serial = mln_outcome_value(step->outcome, MLN_SERIAL_NUMBER);

  *entry = (MlnSnapshotEntry){
      .key = g_strdup(mln_display_get_field(step->display, MLN_FIELD_KEY)),
      .address = *mln_display_get_address(step->display),
      .name = g_strdup(mln_display_get_field(step->display, MLN_FIELD_NAME)),
      .model = g_strdup(model->name),
      .serial = serial ? mln_text_clean(serial->text)
                       : g_strdup(mln_display_get_field(step->display, MLN_FIELD_SERIAL)),
      .values = mln_settings_new(),
  };
  for (const MlnItem *item = step->outcome->items; item < step->outcome->items + step->outcome->len;
       item++) {
    const MlnFeature *feature = mln_model_feature(model, item->name);

    const MlnValue *as_it_was = mln_settings_get(step->before, item->name);

    if (!item->error && feature && feature->is_setting &&
        mln_feature_categories(feature) & categories)
      mln_settings_put(entry->values, item->name, as_it_was ? *as_it_was : item->value);
  }
  g_ptr_array_add(snapshot->entries, entry);
}

MlnSnapshot *
mln_snapshot_new(const char *name, MlnBatch *survey, MlnCategories categories)
{
  MlnSnapshot *snapshot = mln_snapshot_new_empty(name);
  g_autoptr(GDateTime) now = mln_clock_local();

  snapshot->key = g_uuid_string_random();
  snapshot->taken = g_date_time_format(now, "%Y-%m-%dT%H:%M:%S%:z");
  snapshot->is_scene = categories != MLN_CATEGORY_ALL;
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);

    if (!step->outcome->connection && mln_display_get_model(step->display))
      add_entry(snapshot, step, categories);
  }
  return snapshot;
}

gboolean
mln_feature_is_own(const MlnFeature *feature)
{
  return g_str_equal(feature->name, MLN_TILE_POSITION) || feature->kind == MLN_KIND_TEXT;
}

static const MlnValue *
most_held(const MlnSnapshot *snapshot, const char *model, const char *name)
{
  g_autoptr(GPtrArray) values = g_ptr_array_new();

  for (guint i = 0; i < snapshot->entries->len; i++) {
    const MlnSnapshotEntry *entry = snapshot->entries->pdata[i];

    if (g_str_equal(entry->model, model))
      g_ptr_array_add(values, (gpointer)mln_settings_get(entry->values, name));
  }
  return mln_value_most_common(values);
}

MlnSnapshot *
mln_snapshot_new_usual(MlnBatch *survey)
{
  g_autoptr(MlnSnapshot) actual = mln_snapshot_new("", survey, MLN_CATEGORY_ALL);
  g_autoptr(GHashTable) by_model =
      g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)mln_settings_free);
  MlnSnapshot *usual = mln_snapshot_new("", survey, 0);

  for (guint i = 0; i < mln_batch_len(survey); i++) {
    MlnDisplay *display = mln_batch_step(survey, i)->display;
    const MlnSnapshotEntry *entry = mln_snapshot_find(usual, display);
    const MlnModel *model = mln_display_get_model(display);
    if (!entry)
      continue;

    MlnSettings *values = g_hash_table_lookup(by_model, model);
    if (!values) {
      values = mln_settings_new();
      g_hash_table_insert(by_model, (gpointer)model, values);
      for (const MlnFeature *feature = model->features;
           feature < model->features + model->n_features; feature++) {
        const MlnValue *value = most_held(actual, model->name, feature->name);

        if (value && !mln_feature_is_own(feature))
          mln_settings_put(values, feature->name, *value);
      }
    }
    mln_settings_put_all(entry->values, values);
  }
  return usual;
}

static const char *
key_at(const MlnSnapshot *snapshot, guint index)
{
  return ((const MlnSnapshotEntry *)snapshot->entries->pdata[index])->key;
}

static const MlnSnapshotEntry *
find_by_key(const MlnSnapshot *snapshot, const char *key)
{
  Indexed *indexed = (Indexed *)snapshot;
  const GPtrArray *entries = snapshot->entries;

  if (!indexed->places) {
    indexed->places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = entries->len; i-- > 0;)
      g_hash_table_insert(indexed->places, g_strdup(key_at(snapshot, i)), GUINT_TO_POINTER(i));
  }

  guint guess = GPOINTER_TO_UINT(g_hash_table_lookup(indexed->places, key));
  if (guess < entries->len && g_str_equal(key_at(snapshot, guess), key))
    return entries->pdata[guess];
  for (guint i = 0; i < entries->len; i++)
    if (g_str_equal(key_at(snapshot, i), key)) {
      g_hash_table_insert(indexed->places, g_strdup(key), GUINT_TO_POINTER(i));
      return entries->pdata[i];
    }
  return NULL;
}

const MlnSnapshotEntry *
mln_snapshot_find_key(const MlnSnapshot *snapshot, const char *key)
{
  return *key ? find_by_key(snapshot, key) : NULL;
}

const MlnSnapshotEntry *
mln_snapshot_find(const MlnSnapshot *snapshot, MlnDisplay *display)
{
  const MlnSnapshotEntry *entry =
      find_by_key(snapshot, mln_display_get_field(display, MLN_FIELD_KEY));

  if (entry)
    return entry;
  for (guint i = 0; i < snapshot->entries->len; i++)
    if (mln_address_same(&((const MlnSnapshotEntry *)snapshot->entries->pdata[i])->address,
                         mln_display_get_address(display)))
      return snapshot->entries->pdata[i];
  return NULL;
}

MlnBatch *
mln_snapshot_plan(const MlnSnapshot *snapshot, const GPtrArray *displays)
{
  g_autoptr(GHashTable) keys = g_hash_table_new(g_str_hash, g_str_equal);
  MlnBatch *batch = mln_batch_new();

  for (guint i = 0; i < displays->len; i++)
    g_hash_table_add(keys, (gpointer)mln_display_get_field(displays->pdata[i], MLN_FIELD_KEY));
  for (guint i = 0; i < displays->len; i++) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(snapshot, displays->pdata[i]);

    /* A display that has moved does not leave its settings to the next one at that address. */
    if (entry &&
        (!g_hash_table_contains(keys, entry->key) ||
         g_str_equal(entry->key, mln_display_get_field(displays->pdata[i], MLN_FIELD_KEY))))
      mln_batch_add(batch, displays->pdata[i], entry->values);
  }
  return batch;
}

GPtrArray *
mln_snapshot_list_displays(const MlnSnapshot *snapshot, const GPtrArray *displays)
{
  g_autoptr(MlnBatch) plan = mln_snapshot_plan(snapshot, displays);

  return mln_batch_list_displays(plan);
}

char *
mln_snapshot_describe_time(const MlnSnapshot *snapshot)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(snapshot->taken, NULL);

  return time ? g_date_time_format(time, "%Y-%m-%d %H:%M") : g_strdup(snapshot->taken);
}

gboolean
mln_display_holds(MlnDisplay *display, const MlnSetting *wanted, const MlnValue *now)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), wanted->name);
  MlnValue meant = wanted->value;

  /* A person may have written "HDMI 1", which restoring takes for hdmi1. */
  if (feature)
    mln_feature_accept(feature, &meant, NULL);
  /* The same code on another model is not the same value. */
  return mln_feature_took(&meant, now) &&
         !(feature && mln_value_has_code(&meant) && !mln_carry_check(feature, &meant, NULL));
}

GArray *
mln_step_differences(const MlnStep *step)
{
  GArray *differences = g_array_new(FALSE, FALSE, sizeof(MlnDifference));
  g_autoptr(MlnSettings) carried = mln_display_carry(step->display, step->settings, NULL);

  for (const MlnSetting *each = carried->items; each < carried->items + carried->len; each++) {
    const MlnValue *now = mln_outcome_value(step->outcome, each->name);

    if (now && !mln_display_holds(step->display, each, now))
      g_array_append_vals(
          differences, &(MlnDifference){.name = each->name, .wanted = each->value, .now = *now}, 1);
  }
  return differences;
}
