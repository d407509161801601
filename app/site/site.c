#include "base/text.h"
#include "display/describe.h"
#include "site/fuller.h"
#include "site/site-private.h"
#include "site/timetable-private.h"

#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(MlnSite, mln_site, G_TYPE_OBJECT)

static guint edited_signal;

void
mln_site_note_edit(MlnSite *self)
{
  if (self->loading)
    return;
  mln_timetable_follow_scenes(self);
  self->edits++;
  g_signal_emit(self, edited_signal, 0);
}

static GHashTable *
aliases_new(void)
{
  return g_hash_table_new_full(NULL, NULL, g_object_unref, g_free);
}

void
mln_site_name_tiles(MlnSite *self)
{
  g_autoptr(GHashTable) old = self->hung;
  GHashTable *tables[] = {old, self->hung = aliases_new()};

  for (guint i = g_list_model_get_n_items(G_LIST_MODEL(self->walls)); i-- > 0;) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(G_LIST_MODEL(self->walls), i);

    for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
      g_autofree char *place = mln_wall_name_tile(wall, tile);

      if (mln_wall_get_tile(wall, tile))
        g_hash_table_insert(self->hung, g_object_ref(mln_wall_get_tile(wall, tile)),
                            g_strstrip(g_strjoin(" ", mln_wall_get_name(wall), place, NULL)));
    }
  }
  for (gsize i = 0; i < G_N_ELEMENTS(tables); i++) {
    g_autoptr(GList) displays = g_hash_table_get_keys(tables[i]);

    for (const GList *l = displays; l; l = l->next)
      mln_display_set_alias(l->data, g_hash_table_lookup(self->hung, l->data));
  }
}

static void
forget_walls(MlnSite *self)
{
  g_clear_pointer(&self->wall_of, g_hash_table_unref);
}

static void
on_wall_edited(MlnSite *self)
{
  forget_walls(self);
  if (!self->loading)
    mln_site_name_tiles(self);
  mln_site_note_edit(self);
}

/* Most edits leave the display where it is, and then the index is kept. */
static void
on_display_edited(MlnSite *self, MlnDisplay *display)
{
  if (self->by_place &&
      !mln_places_has(self->by_place, &mln_display_get_address(display)->endpoint, display))
    g_clear_pointer(&self->by_place, mln_places_free);
  mln_site_note_edit(self);
}

static void
on_answered(MlnSite *self, const MlnCommand *command, MlnDisplay *display)
{
  mln_site_end_planning(self, display);
}

static void
on_items_changed(MlnSite *self, guint position, guint removed, guint added, GListModel *list)
{
  for (guint i = position; i < position + added; i++) {
    g_autoptr(GObject) item = g_list_model_get_item(list, i);

    g_signal_handlers_disconnect_by_data(item, self);
    if (MLN_IS_WALL(item)) {
      /* A wall tells of its properties before it emits "edited". */
      g_signal_connect_object(item, "notify", G_CALLBACK(forget_walls), self, G_CONNECT_SWAPPED);
      g_signal_connect_object(item, "edited", G_CALLBACK(on_wall_edited), self, G_CONNECT_SWAPPED);
      continue;
    }
    g_signal_connect_object(item, "edited", G_CALLBACK(on_display_edited), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(item, "asked", G_CALLBACK(mln_site_note_asking), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(item, "answered", G_CALLBACK(on_answered), self, G_CONNECT_SWAPPED);
  }
  if (list == G_LIST_MODEL(self->walls)) {
    on_wall_edited(self);
  } else {
    g_clear_pointer(&self->by_place, mln_places_free);
    mln_site_note_edit(self);
  }
}

static void
mln_site_finalize(GObject *object)
{
  MlnSite *self = MLN_SITE(object);

  g_object_unref(self->walls);
  g_object_unref(self->displays);
  g_ptr_array_unref(self->snapshots);
  g_ptr_array_unref(self->measurements);
  g_ptr_array_unref(self->timetable);
  g_ptr_array_unref(self->holidays);
  g_hash_table_unref(self->owed);
  g_hash_table_unref(self->requested);
  g_free(self->client);
  g_free(self->installer);
  g_clear_pointer(&self->logo, g_bytes_unref);
  g_clear_pointer(&self->hand_overs, mln_hand_overs_free);
  g_hash_table_unref(self->hung);
  g_clear_pointer(&self->by_place, mln_places_free);
  forget_walls(self);
  g_free(self->name);
  G_OBJECT_CLASS(mln_site_parent_class)->finalize(object);
}

static void
mln_site_class_init(MlnSiteClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_site_finalize;
  edited_signal =
      g_signal_new("edited", MLN_TYPE_SITE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("intended", MLN_TYPE_SITE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               MLN_TYPE_DISPLAY);
}

static void
mln_site_init(MlnSite *self)
{
  self->displays = g_list_store_new(MLN_TYPE_DISPLAY);
  self->walls = g_list_store_new(MLN_TYPE_WALL);
  self->measurements = g_ptr_array_new_with_free_func((GDestroyNotify)mln_measurement_free);
  self->timetable = g_ptr_array_new_with_free_func((GDestroyNotify)mln_timetable_entry_unref);
  self->holidays = g_ptr_array_new_with_free_func((GDestroyNotify)mln_holiday_unref);
  self->owed =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)mln_settings_free);
  self->requested =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)mln_settings_free);
  self->tolerance = MLN_TOLERANCE_USUAL;
  self->hung = aliases_new();
  self->snapshots = g_ptr_array_new_with_free_func((GDestroyNotify)mln_snapshot_unref);
  g_signal_connect_object(self->displays, "items-changed", G_CALLBACK(on_items_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->walls, "items-changed", G_CALLBACK(on_items_changed), self,
                          G_CONNECT_SWAPPED);
}

MlnSite *
mln_site_new(void)
{
  return g_object_new(MLN_TYPE_SITE, NULL);
}

const char *
mln_site_get_name(MlnSite *self)
{
  return self->name;
}

void
mln_site_set_name(MlnSite *self, const char *name)
{
  g_free(self->name);
  self->name = mln_text_clean(name);
  mln_site_note_edit(self);
}

GListModel *
mln_site_get_displays(MlnSite *self)
{
  return G_LIST_MODEL(self->displays);
}

GListModel *
mln_site_get_walls(MlnSite *self)
{
  return G_LIST_MODEL(self->walls);
}

const GPtrArray *
mln_site_get_snapshots(MlnSite *self)
{
  return self->snapshots;
}

GPtrArray *
mln_site_list_displays(MlnSite *self)
{
  GPtrArray *displays = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < g_list_model_get_n_items(G_LIST_MODEL(self->displays)); i++)
    g_ptr_array_add(displays, g_list_model_get_item(G_LIST_MODEL(self->displays), i));
  return displays;
}

char *
mln_site_make_key(const char *seed, GHashTable *taken)
{
  g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, seed, -1);
  char *key = g_strdup_printf("%.10s", digest);

  for (guint number = g_hash_table_size(taken); g_hash_table_contains(taken, key); number++) {
    g_free(key);
    key = g_strdup_printf("%.10s-%u", digest, number);
  }
  g_hash_table_add(taken, g_strdup(key));
  return key;
}

/* A display without an ID must not be tried at 0 where that is another display of the site. */
static void
keep_off_zero(MlnSite *self, const GPtrArray *displays)
{
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    MlnAddress address = *mln_display_get_address(display);

    if (!address.id_assumed ||
        !mln_site_find_address(self, &(MlnAddress){.endpoint = address.endpoint}))
      continue;
    address.id_assumed = FALSE;
    mln_display_relocate(display, &address, mln_display_get_model(display),
                         mln_display_is_pinned(display));
  }
}

gboolean
mln_site_add_displays(MlnSite *self, const GPtrArray *displays, GError **error)
{
  g_autoptr(GPtrArray) present = mln_site_list_displays(self);
  g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  if (present->len + displays->len > MLN_DISPLAYS_MAX)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("A site holds at most %d displays"),
                    MLN_DISPLAYS_MAX);
  for (guint i = 0; i < present->len; i++)
    g_hash_table_add(taken, g_strdup(mln_display_get_field(present->pdata[i], MLN_FIELD_KEY)));
  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *address = mln_address_to_label(mln_display_get_address(displays->pdata[i]));
    g_autofree char *key = mln_site_make_key(address, taken);
    mln_display_set_field(displays->pdata[i], MLN_FIELD_KEY, key);
  }
  if (displays->len > 0)
    g_list_store_splice(self->displays, present->len, 0, displays->pdata, displays->len);
  keep_off_zero(self, present);
  keep_off_zero(self, displays);
  return TRUE;
}

void
mln_site_replace_items(GListStore *store, const GPtrArray *items)
{
  guint count = g_list_model_get_n_items(G_LIST_MODEL(store));
  guint head = 0;

  for (; head < MIN(count, items->len); head++) {
    g_autoptr(GObject) item = g_list_model_get_item(G_LIST_MODEL(store), head);
    if (item != items->pdata[head])
      break;
  }
  /* The store lets go of the old ones first, and some of them stay. */
  g_autoptr(GPtrArray) rest = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint i = head; i < items->len; i++)
    g_ptr_array_add(rest, g_object_ref(items->pdata[i]));
  if (head < count || rest->len > 0)
    g_list_store_splice(store, head, count - head, rest->pdata, rest->len);
}

void
mln_site_remove_displays(MlnSite *self, const GPtrArray *displays)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(self);
  g_autoptr(GPtrArray) kept = g_ptr_array_new();
  g_autoptr(GHashTable) removed = g_hash_table_new(NULL, NULL);
  MlnWall *wall;
  guint tile;

  for (guint i = 0; i < displays->len; i++)
    g_hash_table_add(removed, displays->pdata[i]);
  for (guint i = 0; i < all->len; i++) {
    if (!g_hash_table_contains(removed, all->pdata[i])) {
      g_ptr_array_add(kept, all->pdata[i]);
      continue;
    }
    while ((wall = mln_site_find_wall_of(self, all->pdata[i], &tile)))
      mln_wall_place(wall, tile, NULL);
    mln_display_disconnect(all->pdata[i]);
  }
  mln_site_replace_items(self->displays, kept);
}

gboolean
mln_site_has_display(MlnSite *self, MlnDisplay *display)
{
  guint position;

  /* The first test is only the quick one: a file may list one address twice. */
  return mln_site_find_address(self, mln_display_get_address(display)) == display ||
         g_list_store_find(self->displays, display, &position);
}

void
mln_site_add_wall(MlnSite *self, MlnWall *wall)
{
  g_list_store_append(self->walls, wall);
}

void
mln_site_remove_wall(MlnSite *self, MlnWall *wall)
{
  guint position;

  if (g_list_store_find(self->walls, wall, &position))
    g_list_store_remove(self->walls, position);
}

void
mln_site_add_snapshot(MlnSite *self, MlnSnapshot *snapshot)
{
  g_ptr_array_add(self->snapshots, mln_snapshot_ref(snapshot));
  if (mln_snapshot_is_baseline(snapshot))
    mln_site_note_hand_over(self, snapshot);
  mln_site_note_edit(self);
}

void
mln_site_remove_snapshot(MlnSite *self, MlnSnapshot *snapshot)
{
  if (g_ptr_array_remove(self->snapshots, snapshot))
    mln_site_note_edit(self);
}

static void
index_places(MlnSite *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self);

  self->by_place = mln_places_new();
  for (guint i = 0; i < displays->len; i++)
    mln_places_add(self->by_place, &mln_display_get_address(displays->pdata[i])->endpoint,
                   displays->pdata[i]);
}

const GPtrArray *
mln_site_list_near(MlnSite *self, const MlnEndpoint *endpoint)
{
  if (!self->by_place)
    index_places(self);
  return mln_places_list_near(self->by_place, endpoint);
}

static MlnDisplay *
find_exactly(MlnSite *self, const MlnAddress *address)
{
  const GPtrArray *near = mln_site_list_near(self, &address->endpoint);

  for (guint i = 0; i < near->len; i++)
    if (mln_address_same(mln_display_get_address(near->pdata[i]), address))
      return near->pdata[i];
  return NULL;
}

MlnDisplay *
mln_site_find_address(MlnSite *self, const MlnAddress *address)
{
  MlnDisplay *display = find_exactly(self, address);

  return display || !address->id_assumed
             ? display
             : find_exactly(self, &(MlnAddress){.endpoint = address->endpoint});
}

static void
index_walls(MlnSite *self)
{
  self->wall_of = g_hash_table_new(NULL, NULL);
  for (guint i = g_list_model_get_n_items(G_LIST_MODEL(self->walls)); i-- > 0;) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(G_LIST_MODEL(self->walls), i);

    for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
      g_hash_table_insert(self->wall_of, mln_wall_get_tile(wall, tile), wall);
  }
}

MlnWall *
mln_site_find_wall_of(MlnSite *self, const MlnDisplay *display, guint *tile)
{
  if (!self->wall_of)
    index_walls(self);

  MlnWall *wall = g_hash_table_lookup(self->wall_of, display);
  return wall && mln_wall_find(wall, display, tile) ? wall : NULL;
}

MlnSnapshot *
mln_site_find_snapshot(MlnSite *self, const char *name)
{
  for (guint i = self->snapshots->len; i-- > 0;)
    if (mln_text_same_name(((const MlnSnapshot *)self->snapshots->pdata[i])->name, name))
      return self->snapshots->pdata[i];
  return NULL;
}

static GPtrArray *
find_by_field(MlnSite *self, MlnField field, const char *name, GEqualFunc equal)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(self);
  GPtrArray *found = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < all->len; i++)
    if (*mln_display_get_field(all->pdata[i], field) &&
        equal(mln_display_get_field(all->pdata[i], field), name))
      g_ptr_array_add(found, g_object_ref(all->pdata[i]));
  return found;
}

static MlnWall *
find_wall(MlnSite *self, const char *name, GEqualFunc equal)
{
  for (guint i = 0; i < g_list_model_get_n_items(G_LIST_MODEL(self->walls)); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(G_LIST_MODEL(self->walls), i);

    if (equal(mln_wall_get_name(wall), name))
      return wall;
  }
  return NULL;
}

MlnWall *
mln_site_find_wall(MlnSite *self, const char *name)
{
  MlnWall *exact = find_wall(self, name, g_str_equal);

  return exact ? exact : find_wall(self, name, (GEqualFunc)mln_text_same_name);
}

static GPtrArray *
find_named(MlnSite *self, const char *name, GEqualFunc equal)
{
  g_autoptr(GPtrArray) displays = find_by_field(self, MLN_FIELD_NAME, name, equal);

  if (displays->len > 0)
    return g_steal_pointer(&displays);
  MlnWall *wall = find_wall(self, name, equal);
  g_autoptr(GPtrArray) members =
      wall ? mln_wall_list_displays(wall) : find_by_field(self, MLN_FIELD_ROOM, name, equal);
  if (wall || members->len > 0)
    return g_steal_pointer(&members);

  GHashTableIter iter;
  gpointer display;
  gpointer alias;
  for (g_hash_table_iter_init(&iter, self->hung); g_hash_table_iter_next(&iter, &display, &alias);)
    if (equal(alias, name))
      g_ptr_array_add(displays, g_object_ref(display));
  return g_steal_pointer(&displays);
}

GPtrArray *
mln_site_find_named(MlnSite *self, const char *name)
{
  g_autoptr(GPtrArray) exact = find_named(self, name, g_str_equal);

  /* "Wall 1-11" and "Wall 11-1" fold alike, so the exact spelling goes first. */
  return exact->len > 0 ? g_steal_pointer(&exact)
                        : find_named(self, name, (GEqualFunc)mln_text_same_name);
}

static gboolean
holds_exactly(GHashTable *set, const GPtrArray *displays)
{
  gboolean same = g_hash_table_size(set) == displays->len;

  for (guint i = 0; same && i < displays->len; i++)
    same = g_hash_table_contains(set, displays->pdata[i]);
  return same;
}

char *
mln_site_describe_displays(MlnSite *self, const GPtrArray *displays)
{
  g_autoptr(GHashTable) set = g_hash_table_new(NULL, NULL);

  if (displays->len < 2)
    return mln_displays_describe(displays);
  for (guint i = 0; i < displays->len; i++)
    g_hash_table_add(set, displays->pdata[i]);
  for (guint i = 0; i < g_list_model_get_n_items(G_LIST_MODEL(self->walls)); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(G_LIST_MODEL(self->walls), i);
    g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);

    if (holds_exactly(set, tiles))
      return g_strdup(mln_wall_get_name(wall));
  }

  const char *room = mln_display_get_field(displays->pdata[0], MLN_FIELD_ROOM);
  g_autoptr(GPtrArray) roommates = find_by_field(self, MLN_FIELD_ROOM, room, g_str_equal);
  if (holds_exactly(set, roommates))
    return g_strdup(room);
  return displays->len == g_list_model_get_n_items(G_LIST_MODEL(self->displays))
             ? g_strdup(_("all displays"))
             : mln_displays_describe(displays);
}

char *
mln_site_name_new_wall(MlnSite *self)
{
  for (guint number = g_list_model_get_n_items(G_LIST_MODEL(self->walls)) + 1;; number++) {
    g_autofree char *name = g_strdup_printf(_("Wall %u"), number);
    g_autoptr(GPtrArray) taken = mln_site_find_named(self, name);

    if (taken->len == 0)
      return g_steal_pointer(&name);
  }
}

int
mln_display_compare_addresses(gconstpointer a, gconstpointer b)
{
  return mln_address_compare(mln_display_get_address(*(MlnDisplay *const *)a),
                             mln_display_get_address(*(MlnDisplay *const *)b));
}
