#include "engine/last-known.h"

#include "base/file.h"
#include "model/feature.h"
#include "model/registry.h"
#include "site/store/site-file.h"
#include "site/swap.h"

#include <glib/gstdio.h>

/* The file's first line is HEAD, with the SHA-256 of the rest. The rest is a GVariant that maps
 * each display's key to its address, model, serial number and values. */
#define HEAD "mullion-last-known 1 %s\n"
#define HEAD_LEN 86
#define ENTRIES "a{s(sssa{ss})}"
#define SIZE_LIMIT ((gsize)64 * 1000 * 1000)

/* A pass over the site goes in slices, so that a large one does not stall the window. */
#define PASS_MS 60000
#define SLICE_MS 100
#define DISPLAYS_PER_SLICE 25

struct MlnLastKnown {
  MlnSite *site;
  MlnHealth *health;
  GHashTable *entries; /* a display's key -> GVariant */
  guint next;
  gboolean is_dirty;
  MlnTimer timer;
};

static char *
path_for(MlnSite *site)
{
  g_autofree char *name =
      mln_site_get_path(site)
          ? g_compute_checksum_for_string(G_CHECKSUM_SHA1, mln_site_get_path(site), -1)
          : NULL;

  return name ? g_build_filename(g_get_user_cache_dir(), "mullion", "last-known", name, NULL)
              : NULL;
}

static char *
head_for(GBytes *body)
{
  g_autofree char *sum = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, body);

  return g_strdup_printf(HEAD, sum);
}

static void
load(MlnLastKnown *self)
{
  g_autofree char *path = path_for(self->site);
  g_autoptr(GBytes) bytes = path ? mln_file_read_old(path, SIZE_LIMIT, NULL) : NULL;

  if (!bytes || g_bytes_get_size(bytes) < HEAD_LEN)
    return;

  const char *data = g_bytes_get_data(bytes, NULL);
  g_autoptr(GBytes) body = g_bytes_new(data + HEAD_LEN, g_bytes_get_size(bytes) - HEAD_LEN);
  g_autofree char *head = head_for(body);
  if (memcmp(head, data, HEAD_LEN) != 0)
    return;

  g_autoptr(GVariant) all =
      g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE(ENTRIES), body, FALSE));
  GVariantIter iter;
  GVariant *entry;
  char *key;
  for (g_variant_iter_init(&iter, all); g_variant_iter_next(&iter, "{s@*}", &key, &entry);)
    g_hash_table_insert(self->entries, key, entry);
}

static void
recall(const MlnLastKnown *self, MlnDisplay *display)
{
  GVariant *entry =
      g_hash_table_lookup(self->entries, mln_display_get_field(display, MLN_FIELD_KEY));
  g_autofree char *here = entry ? mln_address_to_label(mln_display_get_address(display)) : NULL;
  g_autoptr(MlnSettings) settings = mln_settings_new();
  g_autoptr(GVariantIter) values = NULL;
  const char *address;
  const char *table;
  const char *serial;

  if (!entry)
    return;
  g_variant_get(entry, "(&s&s&sa{ss})", &address, &table, &serial, &values);

  const MlnModel *model = mln_registry_find(table, NULL);
  if (!g_str_equal(serial, mln_display_get_field(display, MLN_FIELD_SERIAL)) ||
      (!*serial && !g_str_equal(address, here)))
    return;
  for (const char *name, *text; g_variant_iter_next(values, "{&s&s}", &name, &text);) {
    const MlnFeature *feature = mln_model_feature(model, name);
    MlnValue value;
    if (feature && mln_feature_parse(feature, text, &value, NULL))
      mln_settings_put(settings, name, value);
  }
  if (settings->len > 0)
    mln_display_set_recalled(display, model, settings);
}

/* Whether the panel is the one that the site has here. That is unknown until its serial number has
 * been read. */
static gboolean
is_own_panel(MlnDisplay *display)
{
  MlnReading serial = mln_display_get_reading(display, MLN_SERIAL_NUMBER);

  if (mln_display_get_status(display)->with_id > 1)
    return FALSE;
  return !*mln_display_get_field(display, MLN_FIELD_SERIAL) || !serial.feature ||
         (serial.value.type != MLN_VALUE_NONE && !mln_swap_is_noticed(display));
}

static void
update_entry(MlnLastKnown *self, MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  const char *key = mln_display_get_field(display, MLN_FIELD_KEY);

  if (!model || !mln_display_get_last_answer(display))
    return;

  g_autoptr(MlnSettings) settings = mln_settings_copy(mln_display_get_recalled(display));
  g_autoptr(MlnSettings) reported =
      is_own_panel(display) ? mln_display_list_settings(display) : NULL;
  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  GVariantBuilder values;

  if (mln_swap_is_noticed(display))
    mln_settings_put_all(settings, mln_health_get_last_known(self->health, display));
  mln_settings_put_all(settings, reported);
  mln_settings_remove(settings, MLN_POWER);
  g_variant_builder_init(&values, G_VARIANT_TYPE("a{ss}"));
  for (guint i = 0; i < settings->len; i++) {
    g_autofree char *text = mln_value_to_string(&settings->items[i].value);
    /* A raw code would mean something else to a panel of another model. */
    if (!mln_value_has_code(&settings->items[i].value))
      g_variant_builder_add(&values, "{ss}", settings->items[i].name, text);
  }

  g_autoptr(GVariant) entry =
      g_variant_ref_sink(g_variant_new("(sssa{ss})", address, model->name,
                                       mln_display_get_field(display, MLN_FIELD_SERIAL), &values));
  GVariant *old = g_hash_table_lookup(self->entries, key);
  /* This serializes the entry, which frees most of its memory. */
  g_variant_get_data(entry);
  if (old && g_variant_equal(old, entry))
    return;
  g_hash_table_insert(self->entries, g_strdup(key), g_steal_pointer(&entry));
  self->is_dirty = TRUE;
}

/* The file is only a cache, so a failure is not reported and there is no fsync. */
static void
save(MlnLastKnown *self)
{
  g_autofree char *path = self->is_dirty ? path_for(self->site) : NULL;

  if (!path)
    return;

  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);
  g_autofree char *folder = g_path_get_dirname(path);
  GVariantBuilder entries;
  g_variant_builder_init(&entries, G_VARIANT_TYPE(ENTRIES));
  for (guint i = 0; i < displays->len; i++) {
    const char *key = mln_display_get_field(displays->pdata[i], MLN_FIELD_KEY);
    if (g_hash_table_contains(self->entries, key))
      g_variant_builder_add(&entries, "{s@*}", key, g_hash_table_lookup(self->entries, key));
  }

  g_autoptr(GVariant) all = g_variant_ref_sink(g_variant_builder_end(&entries));
  g_autoptr(GBytes) body = g_variant_get_data_as_bytes(all);
  g_autofree char *head = head_for(body);
  g_autoptr(GString) file = g_string_append_len(g_string_new(head), g_bytes_get_data(body, NULL),
                                                (gssize)g_bytes_get_size(body));
  g_mkdir_with_parents(folder, 0700);
  /* GLib 2.74 does not shorten a file that it writes in place. */
  g_unlink(path);
  self->is_dirty = !g_file_set_contents_full(path, file->str, (gssize)file->len,
                                             G_FILE_SET_CONTENTS_NONE, 0600, NULL);
}

/* TRUE once the pass is over. */
static gboolean
take_slice(MlnLastKnown *self)
{
  for (guint i = 0; i < DISPLAYS_PER_SLICE; i++) {
    g_autoptr(MlnDisplay) display =
        g_list_model_get_item(mln_site_get_displays(self->site), self->next++);
    if (!display) {
      self->next = 0;
      save(self);
      return TRUE;
    }
    update_entry(self, display);
  }
  return FALSE;
}

static void
tick(gpointer owner)
{
  MlnLastKnown *self = owner;

  mln_timer_set_in(&self->timer, take_slice(self) ? PASS_MS : SLICE_MS);
}

MlnLastKnown *
mln_last_known_new(MlnSite *site, MlnHealth *health)
{
  MlnLastKnown *self = g_new(MlnLastKnown, 1);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);

  *self = (MlnLastKnown){.site = g_object_ref(site),
                         .health = g_object_ref(health),
                         .entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                                          (GDestroyNotify)g_variant_unref)};
  load(self);
  for (guint i = 0; i < displays->len; i++)
    recall(self, displays->pdata[i]);
  mln_timer_init(&self->timer, tick, self);
  mln_timer_set_in(&self->timer, PASS_MS);
  return self;
}

void
mln_last_known_free(MlnLastKnown *self)
{
  mln_timer_stop(&self->timer);
  self->next = 0;
  while (!take_slice(self))
    continue;
  g_hash_table_unref(self->entries);
  g_object_unref(self->health);
  g_object_unref(self->site);
  g_free(self);
}
