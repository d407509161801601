/* A site to and from its document. data/docs/file-formats.md describes each member. */

#include "site/store/site-json.h"

#include "base/text.h"
#include "model/carry.h"
#include "model/registry.h"
#include "site/site-private.h"
#include "site/store/proof-json.h"
#include "site/store/snapshot-file.h"
#include "site/store/timetable-json.h"
#include "site/store/wall-json.h"

#include <glib/gi18n.h>

#define FIXED_IN_FILE "mln-fixed-in-file"

static const MlnFormat format = {.name = "mullion-site", .version = 1};

static const struct {
  const char *member;
  MlnField field;
} texts[] = {{"name", MLN_FIELD_NAME},
             {"serial", MLN_FIELD_SERIAL},
             {"mac", MLN_FIELD_MAC},
             {"room", MLN_FIELD_ROOM},
             {"notes", MLN_FIELD_NOTES},
             {"line-ids", MLN_FIELD_LINE_IDS},
             {"tiled-as", MLN_FIELD_TILED_AS},
             {"power-asked", MLN_FIELD_POWER_ASKED},
             {"input-asked", MLN_FIELD_INPUT_ASKED}};

static JsonObject *
display_to_json(MlnDisplay *display)
{
  JsonObject *object = json_object_new();
  const MlnModel *model = mln_display_get_model(display);
  const char *missing = mln_display_get_field(display, MLN_FIELD_MISSING_MODEL);
  g_autofree char *address = mln_address_to_string(mln_display_get_address(display));

  mln_json_put_text(object, "key", mln_display_get_field(display, MLN_FIELD_KEY));
  mln_json_put_text(object, "address", address);
  if (mln_display_get_address(display)->id_assumed)
    json_object_set_boolean_member(object, "id-assumed", TRUE);
  /* The user's new choice replaces a table that is missing, but a guess in its absence does not. */
  gboolean awaits_table = *missing && !mln_display_is_pinned(display);
  mln_json_put_text(object, "model", awaits_table || !model ? missing : model->name);
  if (mln_display_is_pinned(display) ||
      (awaits_table && g_object_get_data(G_OBJECT(display), FIXED_IN_FILE)))
    json_object_set_boolean_member(object, "model-fixed", TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    mln_json_put_text(object, texts[i].member, mln_display_get_field(display, texts[i].field));
  if (mln_display_is_planned(display))
    json_object_set_boolean_member(object, "planned", TRUE);
  if (mln_display_get_timeout(display))
    json_object_set_int_member(object, "timeout", mln_display_get_timeout(display));

  const MlnModel *origin = awaits_table ? mln_carry_find_origin(missing) : model;
  if (mln_display_get_asked(display))
    mln_json_put_settings_of(object, "asked", mln_display_get_asked(display), origin);
  if (mln_display_get_missed(display))
    mln_json_put_settings_of(object, "missed", mln_display_get_missed(display), origin);
  if (mln_display_get_remembered(display))
    json_object_set_object_member(object, "remembered",
                                  mln_json_from_settings(mln_display_get_remembered(display)));
  return object;
}

static JsonArray *
add_list(JsonObject *document, const char *name)
{
  json_object_set_array_member(document, name, json_array_new());
  return json_object_get_array_member(document, name);
}

void
mln_site_json_add_snapshots(JsonObject *document, const GPtrArray *snapshots)
{
  JsonArray *list = json_object_get_array_member(document, "snapshots");

  for (guint i = 0; i < snapshots->len; i++) {
    json_array_add_object_element(list, json_object_new());
    mln_snapshot_to_json(snapshots->pdata[i], json_array_get_object_element(list, i));
  }
}

JsonObject *
mln_site_to_json(MlnSite *self)
{
  JsonObject *document = mln_site_to_json_without_snapshots(self);

  mln_site_json_add_snapshots(document, self->snapshots);
  return document;
}

JsonObject *
mln_site_to_json_without_snapshots(MlnSite *self)
{
  JsonObject *document = mln_json_new_document(&format);

  mln_json_put_text(document, "name", self->name);
  JsonArray *displays = add_list(document, "displays");
  JsonArray *walls = add_list(document, "walls");
  add_list(document, "snapshots");
  for (guint i = 0; i < g_list_model_get_n_items(G_LIST_MODEL(self->displays)); i++) {
    g_autoptr(MlnDisplay) display = g_list_model_get_item(G_LIST_MODEL(self->displays), i);
    json_array_add_object_element(displays, display_to_json(display));
  }
  for (guint i = 0; i < g_list_model_get_n_items(G_LIST_MODEL(self->walls)); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(G_LIST_MODEL(self->walls), i);
    json_array_add_object_element(walls, mln_wall_to_json(wall));
  }
  mln_timetable_to_json(self, document);
  mln_proof_to_json(self, document);
  return document;
}

/* Unlike other settings, these may be null, for a value that is left to the display. */
static MlnSettings *
read_asked(JsonObject *display, const MlnModel *origin, GError **error)
{
  JsonObject *values = mln_json_object(display, "asked", error);
  g_autoptr(GList) names = values ? json_object_get_members(values) : NULL;
  g_autoptr(JsonObject) known = json_object_new();
  g_autoptr(JsonObject) holder = json_object_new();

  for (const GList *l = names; l; l = l->next)
    if (!json_object_get_null_member(values, l->data))
      json_object_set_member(known, l->data, json_object_dup_member(values, l->data));
  json_object_set_object_member(holder, "asked", json_object_ref(known));
  if (json_object_has_member(display, "asked-from"))
    json_object_set_member(holder, "asked-from", json_object_dup_member(display, "asked-from"));

  MlnSettings *asked = mln_json_settings_of(holder, "asked", origin, error);
  for (const GList *l = names; l && asked->len < MLN_JSON_SETTINGS_MAX; l = l->next) {
    g_autofree char *name = mln_text_clean(l->data);

    if (!json_object_has_member(known, l->data))
      mln_settings_put(asked, name, (MlnValue){0});
  }
  return asked;
}

static void
check_display(JsonObject *object, GError **error)
{
  g_autoptr(MlnSettings) remembered = mln_json_settings(object, "remembered", error);
  g_autoptr(MlnSettings) missed = mln_json_settings_of(object, "missed", NULL, error);
  g_autoptr(MlnSettings) asked = read_asked(object, NULL, error);
  const char *where = mln_json_text(object, "address", error);
  const char *mac_text = mln_json_text(object, "mac", error);
  MlnAddress address;
  MlnMac mac;

  mln_json_text(object, "model", error);
  mln_json_flag(object, "model-fixed", error);
  mln_json_flag(object, "id-assumed", error);
  mln_json_flag(object, "planned", error);
  mln_json_number(object, "timeout", 0, MLN_TIMEOUT_MAX_MS, error);
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    mln_json_text(object, texts[i].member, error);
  if (!*error && mln_address_parse(where, &address, error) && *mac_text)
    mln_mac_parse(mac_text, &mac, error);
}

static void
check_snapshot(JsonObject *object, GError **error)
{
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_from_json(object, error);
}

static void
check_list(JsonObject *document, const char *name, void (*check)(JsonObject *, GError **),
           GError **error)
{
  g_autoptr(GPtrArray) objects = mln_json_objects(document, name, error);
  g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; !*error && i < objects->len; i++) {
    JsonObject *object = objects->pdata[i];

    check(object, error);
    g_autofree char *key = mln_text_clean(mln_json_text(object, "key", error));
    /* An entry that a person wrote, or copied, gets the same key at every reading. */
    if (!*key || !g_hash_table_add(taken, g_strdup(key))) {
      g_free(key);
      key = mln_site_make_key(
          mln_json_text(object, check == check_display ? "address" : "name", NULL), taken);
    }
    json_object_set_string_member(object, "key", key);
    /* Translators: the name of a list in a file, and the number of an entry in it. */
    g_prefix_error(error, _("“%s”, entry %u: "), name, i + 1);
  }
}

JsonObject *
mln_site_read_document(GBytes *bytes, GError **error)
{
  g_autoptr(JsonObject) document = mln_json_parse(bytes, &format, error);
  GError *cause = NULL;

  if (!document)
    return NULL;
  mln_json_text(document, "name", &cause);
  check_list(document, "displays", check_display, &cause);
  check_list(document, "walls", mln_wall_check_json, &cause);
  check_list(document, "snapshots", check_snapshot, &cause);
  check_list(document, "measurements", mln_measurement_check_json, &cause);
  check_list(document, "timetable", mln_timetable_entry_check_json, &cause);
  check_list(document, "holidays", mln_holiday_check_json, &cause);
  mln_terms_check_json(document, &cause);
  if (!cause)
    return g_steal_pointer(&document);
  g_propagate_error(error, cause);
  return NULL;
}

static MlnDisplay *
load_display(MlnDisplay *known, JsonObject *object)
{
  const char *model_name = mln_json_text(object, "model", NULL);
  const MlnModel *model = *model_name ? mln_registry_find(model_name, NULL) : NULL;
  gboolean pinned = model && mln_json_flag(object, "model-fixed", NULL);
  g_autoptr(MlnSettings) remembered = mln_json_settings(object, "remembered", NULL);
  const MlnModel *origin = *model_name ? mln_carry_find_origin(model_name) : NULL;
  g_autoptr(MlnSettings) asked = read_asked(object, origin, NULL);
  g_autoptr(MlnSettings) missed = mln_json_settings_of(object, "missed", origin, NULL);
  MlnAddress address;

  mln_address_parse(mln_json_text(object, "address", NULL), &address, NULL);
  address.id_assumed |= address.id == 1 && mln_json_flag(object, "id-assumed", NULL);
  MlnDisplay *display = known ? g_object_ref(known) : mln_display_new(&address, model, pinned);
  const MlnAddress *old = mln_display_get_address(display);
  if (!mln_address_same(&address, old) || address.endpoint.baud != old->endpoint.baud ||
      address.endpoint.telnet != old->endpoint.telnet || pinned != mln_display_is_pinned(display) ||
      (model && model != mln_display_get_model(display)))
    mln_display_relocate(display, &address, model, pinned);
  mln_display_set_field(display, MLN_FIELD_KEY, mln_json_text(object, "key", NULL));
  mln_display_set_field(display, MLN_FIELD_MISSING_MODEL, model ? NULL : model_name);
  g_object_set_data(G_OBJECT(display), FIXED_IN_FILE,
                    GINT_TO_POINTER(mln_json_flag(object, "model-fixed", NULL)));
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    mln_display_set_field(display, texts[i].field, mln_json_text(object, texts[i].member, NULL));
  mln_display_set_timeout(display,
                          (guint)mln_json_number(object, "timeout", 0, MLN_TIMEOUT_MAX_MS, NULL));
  mln_display_set_planned(display, mln_json_flag(object, "planned", NULL));
  mln_display_set_remembered(display, remembered);
  mln_display_set_asked(display, asked);
  mln_display_set_missed(display, missed);
  return display;
}

static GHashTable *
index_by_key(GListStore *store)
{
  GHashTable *index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);

  for (guint i = 0; i < g_list_model_get_n_items(G_LIST_MODEL(store)); i++) {
    GObject *item = g_list_model_get_item(G_LIST_MODEL(store), i);
    g_hash_table_insert(index,
                        g_strdup(MLN_IS_WALL(item)
                                     ? mln_wall_get_key(MLN_WALL(item))
                                     : mln_display_get_field(MLN_DISPLAY(item), MLN_FIELD_KEY)),
                        item);
  }
  return index;
}

static void
load_list(GListStore *store, JsonObject *document, const char *name, GHashTable *displays)
{
  g_autoptr(GPtrArray) objects = mln_json_objects(document, name, NULL);
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GHashTable) known = index_by_key(store);

  for (guint i = 0; i < objects->len; i++) {
    gpointer old = g_hash_table_lookup(known, mln_json_text(objects->pdata[i], "key", NULL));

    g_ptr_array_add(items, displays ? G_OBJECT(mln_wall_load_json(old, objects->pdata[i], displays))
                                    : G_OBJECT(load_display(old, objects->pdata[i])));
  }
  mln_site_replace_items(store, items);
}

void
mln_site_load_json(MlnSite *self, JsonObject *document)
{
  g_autoptr(GPtrArray) snapshots = mln_json_objects(document, "snapshots", NULL);

  self->loading = TRUE;
  mln_site_set_name(self, mln_json_text(document, "name", NULL));
  load_list(self->displays, document, "displays", NULL);
  g_autoptr(GHashTable) displays = index_by_key(self->displays);
  load_list(self->walls, document, "walls", displays);
  g_ptr_array_set_size(self->snapshots, 0);
  for (guint i = 0; i < snapshots->len; i++)
    g_ptr_array_add(self->snapshots, mln_snapshot_from_json(snapshots->pdata[i], NULL));
  mln_timetable_load_json(self, document);
  mln_proof_load_json(self, document);
  mln_site_name_tiles(self);
  self->loading = FALSE;
}
