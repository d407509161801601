/* The clone gets only the members that are named here, so that a new member of the file, which may
 * be a secret or a record of one place, stays behind unless it is added on purpose. */

#include "site/store/clone.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "model/carry.h"
#include "site/address-map.h"
#include "site/design.h"
#include "site/store/site-json.h"
#include "site/timetable-private.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

static const char *const site_members[] = {"format",          "version", "client",
                                           "installer",       "logo",    "luminance-tolerance",
                                           "color-tolerance", NULL};
static const char *const display_members[] = {"id-assumed", "model",   "name", "room",
                                              "notes",      "timeout", NULL};
static const char *const wall_members[] = {"name",  "columns",     "rows",      "rotation", "sides",
                                           "empty", "seam-across", "seam-down", "zones",    NULL};
static const char *const scene_members[] = {"name", "scene", NULL};
static const char *const layout_members[] = {"columns", "rows", "zones", "part", NULL};
static const char *const entry_members[] = {"when", "scene-name", NULL};

typedef struct {
  MlnSite *site;
  JsonObject *source;
  JsonObject *clone;
  GHashTable *keys;      /* "LIST KEY" in the source -> its key in the clone */
  GHashTable *addresses; /* MlnDisplay -> its address in the clone, as text */
  char *now;
} Cloning;

static void
cloning_clear(Cloning *self)
{
  json_object_unref(self->source);
  json_object_unref(self->clone);
  g_hash_table_unref(self->keys);
  g_hash_table_unref(self->addresses);
  g_free(self->now);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cloning, cloning_clear)

static JsonObject *
copy_members(JsonObject *from, const char *const *names)
{
  JsonObject *copy = json_object_new();

  for (; *names; names++)
    if (json_object_has_member(from, *names))
      json_object_set_member(copy, *names, json_object_dup_member(from, *names));
  return copy;
}

static JsonObject *
append(JsonObject *holder, const char *list, JsonObject *item)
{
  if (!json_object_has_member(holder, list))
    json_object_set_array_member(holder, list, json_array_new());
  json_array_add_object_element(json_object_get_array_member(holder, list), item);
  return item;
}

static const char *
renew_key(const Cloning *self, const char *list, const char *old)
{
  g_autofree char *whole = g_strjoin(" ", list, old, NULL);

  if (!g_hash_table_contains(self->keys, whole))
    g_hash_table_insert(self->keys, g_strdup(whole), g_uuid_string_random());
  return g_hash_table_lookup(self->keys, whole);
}

/* Adds an item to the clone's @list, with the @members of @old and a new key. */
static JsonObject *
add_item(const Cloning *self, const char *list, JsonObject *old, const char *const *members)
{
  JsonObject *item = append(self->clone, list, copy_members(old, members));

  mln_json_put_text(item, "key", renew_key(self, list, mln_json_text(old, "key", NULL)));
  return item;
}

static void
copy_tiles(const Cloning *self, JsonObject *from, JsonObject *to)
{
  JsonArray *old = json_object_get_array_member(from, "tiles");
  JsonArray *tiles = json_array_new();

  for (guint i = 0; i < json_array_get_length(old); i++)
    json_array_add_string_element(
        tiles, json_array_get_null_element(old, i)
                   ? NULL
                   : renew_key(self, "displays", json_array_get_string_element(old, i)));
  json_object_set_array_member(to, "tiles", tiles);
}

static gboolean
map_addresses(const Cloning *self, const char *const *maps, MlnCloneCounts *counts, GError **error)
{
  g_autoptr(MlnAddressMap) map = mln_address_map_parse(maps, error);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);
  g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);

  *counts = (MlnCloneCounts){.displays = displays->len};
  for (guint i = 0; map && i < displays->len; i++) {
    MlnAddress address = *mln_display_get_address(displays->pdata[i]);

    if (!mln_address_map_apply(map, &address.endpoint) && address.endpoint.kind == MLN_ENDPOINT_TCP)
      counts->unmapped++;

    char *text = mln_address_to_string(&address);
    MlnDisplay *other = g_hash_table_lookup(taken, text);
    g_hash_table_insert(self->addresses, displays->pdata[i], text);
    if (other)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s and %s would both be at %s"),
                      mln_display_get_title(other), mln_display_get_title(displays->pdata[i]),
                      text);
    g_hash_table_insert(taken, text, displays->pdata[i]);
  }
  return map && mln_address_map_check_used(map, error);
}

static void
add_displays(const Cloning *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);
  g_autoptr(GPtrArray) objects = mln_json_objects(self->source, "displays", NULL);

  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    const MlnModel *model = mln_display_get_model(display);
    JsonObject *item = add_item(self, "displays", objects->pdata[i], display_members);
    const char *table = mln_json_text(item, "model", NULL);
    g_autoptr(MlnSettings) design = mln_design_list_intent(self->site, display);

    mln_json_put_text(item, "address", g_hash_table_lookup(self->addresses, display));
    json_object_set_boolean_member(item, "planned", TRUE);
    /* Another model may be delivered, so a table stays fixed only if it cannot be identified. */
    if (mln_display_is_pinned(display) && mln_model_is_only_chosen(model))
      json_object_set_boolean_member(item, "model-fixed", TRUE);
    if (design->len > 0)
      mln_json_put_settings_of(item, "asked", design, *table ? mln_carry_find_origin(table) : NULL);
  }
}

static void
add_walls(const Cloning *self)
{
  g_autoptr(GPtrArray) walls = mln_json_objects(self->source, "walls", NULL);

  for (guint i = 0; i < walls->len; i++) {
    JsonObject *wall = add_item(self, "walls", walls->pdata[i], wall_members);

    copy_tiles(self, walls->pdata[i], wall);
    json_object_set_array_member(wall, "applied", json_array_new());
  }
}

static void
add_scene(const Cloning *self, const MlnSnapshot *scene, JsonObject *old)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(self->site);
  g_autoptr(GPtrArray) displays = mln_snapshot_list_displays(scene, all);
  g_autoptr(GPtrArray) layouts = mln_json_objects(old, "layouts", NULL);
  JsonObject *item = add_item(self, "snapshots", old, scene_members);

  mln_json_put_text(item, "taken", self->now);
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    const char *model = mln_snapshot_find(scene, display)->model;
    g_autoptr(MlnSettings) values = mln_design_list_scene(self->site, scene, display);
    JsonObject *entry = append(item, "displays", json_object_new());

    mln_json_put_text(entry, "key",
                      renew_key(self, "displays", mln_display_get_field(display, MLN_FIELD_KEY)));
    mln_json_put_text(entry, "name", mln_display_get_field(display, MLN_FIELD_NAME));
    mln_json_put_text(entry, "address", g_hash_table_lookup(self->addresses, display));
    mln_json_put_text(entry, "model", model);
    mln_json_put_settings_of(entry, "values", values, mln_carry_find_origin(model));
  }
  for (guint i = 0; i < layouts->len; i++) {
    JsonObject *layout = append(item, "layouts", copy_members(layouts->pdata[i], layout_members));

    mln_json_put_text(layout, "wall",
                      renew_key(self, "walls", mln_json_text(layouts->pdata[i], "wall", NULL)));
    copy_tiles(self, layouts->pdata[i], layout);
  }
}

static void
add_scenes(const Cloning *self)
{
  const GPtrArray *snapshots = mln_site_get_snapshots(self->site);
  g_autoptr(GPtrArray) objects = mln_json_objects(self->source, "snapshots", NULL);

  for (guint i = 0; i < snapshots->len; i++) {
    const MlnSnapshot *snapshot = snapshots->pdata[i];

    if (snapshot->is_scene && !snapshot->is_hand_over)
      add_scene(self, snapshot, objects->pdata[i]);
  }
}

static void
add_timetable(const Cloning *self)
{
  g_autoptr(GPtrArray) entries = mln_json_objects(self->source, "timetable", NULL);
  g_autoptr(GPtrArray) holidays = mln_json_objects(self->source, "holidays", NULL);

  for (guint i = 0; i < entries->len; i++) {
    JsonObject *entry = add_item(self, "timetable", entries->pdata[i], entry_members);

    mln_json_put_text(
        entry, "scene",
        renew_key(self, "snapshots", mln_json_text(entries->pdata[i], "scene", NULL)));
    mln_json_put_text(entry, "added", self->now);
  }
  for (guint i = 0; i < holidays->len; i++)
    add_item(self, "holidays", holidays->pdata[i],
             (const char *const[]){"name", "first", "last", "repeat", "except", "file", NULL});
}

/* The file is created empty first, which fails if anything has that name, even a broken link. */
static gboolean
write_new(const char *path, JsonObject *document, GError **error)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GError) cause = NULL;
  g_autoptr(GFileOutputStream) claim = g_file_create(file, G_FILE_CREATE_NONE, NULL, &cause);

  if (!claim && g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_EXISTS)) {
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It exists already, and a clone never replaces a file"));
    return mln_file_blame(error, path);
  }
  if (!claim)
    return mln_file_check_writable(path, error) &&
           mln_fail(error, MLN_ERROR_BAD_FILE, "%s", cause->message);
  g_output_stream_close(G_OUTPUT_STREAM(claim), NULL, NULL);
  if (mln_json_write(path, document, error))
    return TRUE;
  (void)g_unlink(path);
  return mln_file_blame(error, path);
}

gboolean
mln_site_clone(MlnSite *site, const char *path, const char *name, const char *const *maps,
               MlnCloneCounts *counts, GError **error)
{
  JsonObject *source = mln_site_to_json(site);
  g_autofree char *title = name ? mln_text_clean(name) : NULL;
  g_auto(Cloning) self = {.site = site,
                          .source = source,
                          .clone = copy_members(source, site_members),
                          .keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                          .addresses = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                          .now = mln_timetable_format_time(mln_clock_real())};

  if (!map_addresses(&self, maps, counts, error))
    return FALSE;
  mln_json_put_text(self.clone, "name", title);
  for (const char *const *list = (const char *const[]){"displays", "walls", "snapshots", NULL};
       *list; list++)
    json_object_set_array_member(self.clone, *list, json_array_new());
  add_displays(&self);
  add_walls(&self);
  add_scenes(&self);
  add_timetable(&self);
  return write_new(path, self.clone, error);
}
