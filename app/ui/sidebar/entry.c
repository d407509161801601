#include "ui/sidebar/entry.h"

#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(MlnEntry, mln_entry, G_TYPE_OBJECT)

static void
mln_entry_finalize(GObject *object)
{
  g_clear_object(&MLN_ENTRY(object)->object);
  g_clear_object(&MLN_ENTRY(object)->parent);
  g_free(MLN_ENTRY(object)->name);
  G_OBJECT_CLASS(mln_entry_parent_class)->finalize(object);
}

static void
mln_entry_class_init(MlnEntryClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_entry_finalize;
}

static void
mln_entry_init(MlnEntry *self)
{
}

MlnEntry *
mln_entry_new(MlnEntryKind kind, GObject *object, const char *name)
{
  MlnEntry *self = g_object_new(MLN_TYPE_ENTRY, NULL);

  self->kind = kind;
  self->name = g_strdup(name);
  g_set_object(&self->object, object);
  return self;
}

GPtrArray *
mln_entry_list_displays(const MlnEntry *entry, MlnSite *site)
{
  if (entry->kind == MLN_ENTRY_WALL)
    return mln_wall_list_displays(MLN_WALL(entry->object));

  g_autoptr(GPtrArray) all = entry->kind == MLN_ENTRY_DISPLAY ? NULL : mln_site_list_displays(site);
  GPtrArray *displays = g_ptr_array_new_with_free_func(g_object_unref);
  if (!all)
    g_ptr_array_add(displays, g_object_ref(entry->object));
  for (guint i = 0; all && i < all->len; i++)
    if (entry->kind == MLN_ENTRY_SITE ||
        g_str_equal(mln_display_get_field(all->pdata[i], MLN_FIELD_ROOM), entry->name))
      g_ptr_array_add(displays, g_object_ref(all->pdata[i]));
  return displays;
}

gboolean
mln_entry_equal(const MlnEntry *a, const MlnEntry *b)
{
  return a->kind == b->kind && a->object == b->object && g_strcmp0(a->name, b->name) == 0;
}

guint
mln_entry_hash(const MlnEntry *entry)
{
  return entry->name ? g_str_hash(entry->name) : g_direct_hash(entry->object);
}

static void
add_child(GPtrArray *entries, MlnEntry *parent, MlnDisplay *display)
{
  MlnEntry *entry = mln_entry_new(MLN_ENTRY_DISPLAY, G_OBJECT(display), NULL);

  g_set_object(&entry->parent, parent);
  if (parent)
    parent->children++;
  g_ptr_array_add(entries, entry);
}

static void
add_walls(GPtrArray *entries, GListModel *walls, GHashTable *listed)
{
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
    MlnEntry *entry = mln_entry_new(MLN_ENTRY_WALL, G_OBJECT(wall), NULL);

    if (i == 0)
      g_ptr_array_add(entries, mln_entry_new(MLN_ENTRY_HEADING, NULL, _("Walls")));
    g_ptr_array_add(entries, entry);
    for (guint j = 0; j < displays->len; j++)
      if (g_hash_table_add(listed, displays->pdata[j]))
        add_child(entries, entry, displays->pdata[j]);
  }
}

/* A room stands for all of its displays, but lists only those that are on no wall. */
static void
add_rooms(GPtrArray *entries, const GPtrArray *displays, GHashTable *listed)
{
  g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GPtrArray) rooms = g_ptr_array_new(); /* of arrays: a room, and then its displays */

  for (guint i = 0; i < displays->len; i++) {
    const char *name = mln_display_get_field(displays->pdata[i], MLN_FIELD_ROOM);
    GPtrArray *family = g_hash_table_lookup(by_name, name);

    if (!*name)
      continue;
    if (!family) {
      family = g_ptr_array_new_with_free_func(g_object_unref);
      g_ptr_array_add(family, mln_entry_new(MLN_ENTRY_ROOM, NULL, name));
      g_hash_table_insert(by_name, (gpointer)name, family);
      g_ptr_array_add(rooms, family);
    }
    ((MlnEntry *)family->pdata[0])->count++;
    if (g_hash_table_add(listed, displays->pdata[i]))
      add_child(family, family->pdata[0], displays->pdata[i]);
  }
  if (rooms->len > 0)
    g_ptr_array_add(entries, mln_entry_new(MLN_ENTRY_HEADING, NULL, _("Rooms")));
  for (guint i = 0; i < rooms->len; i++)
    g_ptr_array_extend_and_steal(entries, rooms->pdata[i]);
}

GPtrArray *
mln_entries_list(MlnSite *site)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_autoptr(GPtrArray) entries = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);

  if (displays->len > 0) {
    g_ptr_array_add(entries, mln_entry_new(MLN_ENTRY_SITE, NULL, _("Today")));
    ((MlnEntry *)entries->pdata[0])->count = displays->len;
  }
  add_walls(entries, mln_site_get_walls(site), listed);
  add_rooms(entries, displays, listed);
  if (g_hash_table_size(listed) < displays->len)
    g_ptr_array_add(entries, mln_entry_new(MLN_ENTRY_HEADING, NULL,
                                           g_hash_table_size(listed) > 0 ? _("Other Displays")
                                                                         : _("Displays")));
  for (guint i = 0; i < displays->len; i++)
    if (!g_hash_table_contains(listed, displays->pdata[i]))
      add_child(entries, NULL, displays->pdata[i]);
  return g_steal_pointer(&entries);
}
