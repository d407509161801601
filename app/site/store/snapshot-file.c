#include "site/store/snapshot-file.h"

#include "base/file.h"
#include "base/text.h"
#include "model/carry.h"
#include "site/store/wall-json.h"

#include <glib/gi18n.h>

static const MlnFormat format = {.name = "mullion-snapshot", .version = 1};

void
mln_snapshot_to_json(const MlnSnapshot *snapshot, JsonObject *object)
{
  JsonArray *displays = json_array_new();

  mln_json_put_text(object, "key", snapshot->key);
  mln_json_put_text(object, "name", snapshot->name);
  mln_json_put_text(object, "taken", snapshot->taken);
  if (snapshot->is_scene)
    json_object_set_boolean_member(object, "scene", TRUE);
  if (snapshot->is_hand_over)
    json_object_set_boolean_member(object, "hand-over", TRUE);
  for (guint i = 0; i < snapshot->entries->len; i++) {
    const MlnSnapshotEntry *entry = snapshot->entries->pdata[i];
    g_autofree char *address = mln_address_to_string(&entry->address);
    JsonObject *display = json_object_new();

    mln_json_put_text(display, "key", entry->key);
    mln_json_put_text(display, "name", entry->name);
    mln_json_put_text(display, "address", address);
    if (entry->is_kept)
      json_object_set_boolean_member(display, "kept", TRUE);
    if (entry->light > 0)
      json_object_set_int_member(display, "light", entry->light);
    mln_json_put_text(display, "model", entry->model);
    mln_json_put_text(display, "serial", entry->serial);
    mln_json_put_settings_of(display, "values", entry->values, mln_carry_find_origin(entry->model));
    json_array_add_object_element(displays, display);
  }
  json_object_set_array_member(object, "displays", displays);
  if (snapshot->layouts->len > 0)
    json_object_set_array_member(object, "layouts", json_array_new());
  for (guint i = 0; i < snapshot->layouts->len; i++)
    json_array_add_object_element(json_object_get_array_member(object, "layouts"),
                                  mln_scene_layout_to_json(snapshot->layouts->pdata[i]));
}

static void
read_layouts(MlnSnapshot *snapshot, JsonObject *object, GError **error)
{
  g_autoptr(GPtrArray) layouts = mln_json_objects(object, "layouts", error);

  for (guint i = 0; !*error && i < layouts->len; i++) {
    MlnSceneLayout *layout = mln_scene_layout_from_json(layouts->pdata[i], error);

    if (layout)
      g_ptr_array_add(snapshot->layouts, layout);
    else
      g_prefix_error(error, _("Layout %u: "), i + 1);
  }
}

static void
read_entry(MlnSnapshot *snapshot, JsonObject *object, GError **error)
{
  MlnSnapshotEntry *entry = g_new0(MlnSnapshotEntry, 1);
  const char *address = mln_json_text(object, "address", error);

  entry->key = mln_text_clean(mln_json_text(object, "key", error));
  entry->name = mln_text_clean(mln_json_text(object, "name", error));
  entry->is_kept = mln_json_flag(object, "kept", error);
  entry->light = (guint)mln_json_number(object, "light", 0, 100, error);
  entry->model = mln_text_clean(mln_json_text(object, "model", error));
  entry->serial = mln_text_clean(mln_json_text(object, "serial", error));
  entry->values =
      mln_json_settings_of(object, "values", mln_carry_find_origin(entry->model), error);
  g_ptr_array_add(snapshot->entries, entry);
  if (*error || !mln_address_parse(address, &entry->address, error))
    g_prefix_error(error, _("Display %u: "), snapshot->entries->len);
}

MlnSnapshot *
mln_snapshot_from_json(JsonObject *object, GError **error)
{
  GError *cause = NULL;
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new_empty(mln_json_text(object, "name", &cause));
  g_autoptr(GPtrArray) displays = mln_json_objects(object, "displays", &cause);

  snapshot->key = mln_text_clean(mln_json_text(object, "key", &cause));
  snapshot->taken = mln_text_clean(mln_json_text(object, "taken", &cause));
  snapshot->is_scene = mln_json_flag(object, "scene", &cause);
  snapshot->is_hand_over = mln_json_flag(object, "hand-over", &cause);
  for (guint i = 0; !cause && i < displays->len; i++)
    read_entry(snapshot, displays->pdata[i], &cause);
  read_layouts(snapshot, object, &cause);
  if (!cause)
    return g_steal_pointer(&snapshot);
  g_propagate_error(error, cause);
  return NULL;
}

MlnSnapshot *
mln_snapshot_parse(GBytes *bytes, GError **error)
{
  g_autoptr(JsonObject) document = mln_json_parse(bytes, &format, error);

  return document ? mln_snapshot_from_json(document, error) : NULL;
}

MlnSnapshot *
mln_snapshot_load(const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, MLN_JSON_SIZE_MAX, error);
  MlnSnapshot *snapshot = bytes ? mln_snapshot_parse(bytes, error) : NULL;

  if (!snapshot)
    mln_file_blame(error, path);
  return snapshot;
}

gboolean
mln_snapshot_may_save(const char *path, GError **error)
{
  if (!mln_file_check_writable(path, error))
    return FALSE;

  g_autoptr(GBytes) bytes = mln_file_read_old(path, MLN_JSON_SIZE_MAX, error);
  g_autoptr(MlnSnapshot) old = NULL;
  if (bytes && (g_bytes_get_size(bytes) == 0 || (old = mln_snapshot_parse(bytes, error))))
    return TRUE;
  g_prefix_error(error, "%s", _("It was not replaced. "));
  return mln_file_blame(error, path);
}

gboolean
mln_snapshot_save(const MlnSnapshot *snapshot, const char *path, GError **error)
{
  g_autoptr(JsonObject) document = mln_json_new_document(&format);

  mln_snapshot_to_json(snapshot, document);
  return mln_snapshot_may_save(path, error) &&
         (mln_json_write(path, document, error) || mln_file_blame(error, path));
}
