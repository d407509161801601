#include "ui/sidebar/sidebar.h"

#include "ui/sidebar/row.h"

/* A wall or room with more displays than this starts collapsed, so that it does not push the others
 * out of view. */
#define OPEN_UP_TO 12

struct _MlnSidebar {
  GtkBox parent_instance;

  GtkListView *list;

  MlnWorkspace *workspace;
  GListStore *entries;
  GtkSelectionModel *selection;
  GPtrArray *chosen; /* MlnEntry; they stay chosen when their parent is collapsed */
  MlnChoiceOfDisplays choice;
  GHashTable *opened; /* MlnEntry -> expanded or not, once set by the user or a selection */
  gboolean rebuilding;
  gboolean by_key; /* the selection is moving with the keyboard */
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnSidebar, mln_sidebar, GTK_TYPE_BOX)

static void
choice_clear(MlnChoiceOfDisplays *choice)
{
  g_clear_pointer(&choice->displays, g_ptr_array_unref);
  g_clear_object(&choice->wall);
  g_clear_pointer(&choice->room, g_free);
}

static void
update_choice(MlnSidebar *self)
{
  const MlnEntry *only = self->chosen->len == 1 ? self->chosen->pdata[0] : NULL;
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  MlnChoiceOfDisplays old = self->choice;
  MlnChoiceOfDisplays now = {
      .displays = g_ptr_array_new_with_free_func(g_object_unref),
      .only_displays = self->chosen->len > 0,
      .wall = only && only->kind == MLN_ENTRY_WALL ? g_object_ref(MLN_WALL(only->object)) : NULL,
      .room = only && only->kind == MLN_ENTRY_ROOM ? g_strdup(only->name) : NULL,
      .is_site = only && only->kind == MLN_ENTRY_SITE};

  for (guint i = 0; i < self->chosen->len; i++) {
    const MlnEntry *entry = self->chosen->pdata[i];
    /* Today stands for every display only when it is selected alone, not as part of a
     * range. */
    g_autoptr(GPtrArray) displays =
        entry->kind != MLN_ENTRY_SITE || only
            ? mln_entry_list_displays(entry, self->workspace->engine->site)
            : NULL;

    now.only_displays &= entry->kind == MLN_ENTRY_DISPLAY;
    for (guint j = 0; displays && j < displays->len; j++)
      if (g_hash_table_add(seen, displays->pdata[j]))
        g_ptr_array_add(now.displays, g_object_ref(displays->pdata[j]));
  }
  gboolean same = old.displays && old.displays->len == now.displays->len && old.wall == now.wall &&
                  g_strcmp0(old.room, now.room) == 0 && old.is_site == now.is_site &&
                  old.only_displays == now.only_displays;
  for (guint i = 0; same && i < old.displays->len; i++)
    same = g_hash_table_contains(seen, old.displays->pdata[i]);
  self->choice = now;
  choice_clear(&old);
  if (!same)
    g_signal_emit_by_name(self, "chosen");
}

static void
on_selection_changed(MlnSidebar *self)
{
  g_autoptr(GtkBitset) selected = gtk_selection_model_get_selection(self->selection);
  GtkBitsetIter iter;
  guint position;

  if (self->rebuilding)
    return;
  g_ptr_array_set_size(self->chosen, 0);
  for (gboolean more = gtk_bitset_iter_init_first(&iter, selected, &position); more;
       more = gtk_bitset_iter_next(&iter, &position)) {
    g_autoptr(MlnEntry) entry = g_list_model_get_item(G_LIST_MODEL(self->entries), position);

    if (entry->kind != MLN_ENTRY_HEADING)
      g_ptr_array_add(self->chosen, g_steal_pointer(&entry));
  }
  update_choice(self);
  if (self->chosen->len == 1 && !self->by_key)
    g_signal_emit_by_name(self, "activated");
  self->by_key = FALSE;
}

static gboolean
is_shown_at(const MlnSidebar *self, guint position, const MlnEntry *entry)
{
  g_autoptr(MlnEntry) shown = g_list_model_get_item(G_LIST_MODEL(self->entries), position);

  return mln_entry_equal(shown, entry) && shown->count == entry->count &&
         !shown->children == !entry->children && shown->is_open == entry->is_open &&
         !shown->parent == !entry->parent;
}

static GHashTable *
make_set(const GPtrArray *entries)
{
  GHashTable *set = g_hash_table_new_full((GHashFunc)mln_entry_hash, (GEqualFunc)mln_entry_equal,
                                          g_object_unref, NULL);

  for (guint i = 0; i < entries->len; i++)
    g_hash_table_add(set, g_object_ref(entries->pdata[i]));
  return set;
}

/* Deselects the entries that are no longer in @all. With @reveal, expands the parents of the
 * entries that stay selected. */
static void
keep_chosen(MlnSidebar *self, const GPtrArray *all, gboolean reveal)
{
  g_autoptr(GHashTable) chosen = make_set(self->chosen);

  g_ptr_array_set_size(self->chosen, 0);
  for (guint i = 0; i < all->len; i++) {
    MlnEntry *entry = all->pdata[i];

    if (!g_hash_table_contains(chosen, entry))
      continue;
    g_ptr_array_add(self->chosen, g_object_ref(entry));
    if (reveal && entry->parent)
      g_hash_table_insert(self->opened, g_object_ref(entry->parent), GINT_TO_POINTER(TRUE));
  }
}

static GPtrArray *
list_open(const MlnSidebar *self, const GPtrArray *all)
{
  GPtrArray *entries = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < all->len; i++) {
    MlnEntry *entry = all->pdata[i];
    gpointer is_open = GINT_TO_POINTER(entry->children <= OPEN_UP_TO);

    if (entry->children > 0 && g_hash_table_contains(self->opened, entry))
      is_open = g_hash_table_lookup(self->opened, entry);
    entry->is_open = is_open != NULL;
    if (!entry->parent || entry->parent->is_open)
      g_ptr_array_add(entries, g_object_ref(entry));
  }
  return entries;
}

/* Replaces only the range of entries that differs, so that the list keeps its scroll position and
 * focus. Returns the position of the first chosen entry. */
static guint
show_entries(MlnSidebar *self, const GPtrArray *entries)
{
  g_autoptr(GHashTable) chosen = make_set(self->chosen);

  g_autoptr(GtkBitset) selected = gtk_bitset_new_empty();
  g_autoptr(GtkBitset) all = gtk_bitset_new_range(0, entries->len);
  guint count = g_list_model_get_n_items(G_LIST_MODEL(self->entries));
  guint head = 0;
  guint tail = 0;

  while (head < MIN(count, entries->len) && is_shown_at(self, head, entries->pdata[head]))
    head++;
  while (head + tail < MIN(count, entries->len) &&
         is_shown_at(self, count - 1 - tail, entries->pdata[entries->len - 1 - tail]))
    tail++;
  self->rebuilding = TRUE;
  if (head + tail < MAX(count, entries->len))
    g_list_store_splice(self->entries, head, count - head - tail,
                        entries->len > 0 ? entries->pdata + head : NULL,
                        entries->len - head - tail);

  for (guint i = 0; i < entries->len; i++)
    if (g_hash_table_contains(chosen, entries->pdata[i]))
      gtk_bitset_add(selected, i);
  gtk_selection_model_set_selection(self->selection, selected, all);
  self->rebuilding = FALSE;
  return gtk_bitset_get_minimum(selected);
}

static guint
rebuild(MlnSidebar *self, gboolean reveal)
{
  g_autoptr(GPtrArray) all = mln_entries_list(self->workspace->engine->site);

  mln_timer_stop(&self->timer);
  keep_chosen(self, all, reveal);

  g_autoptr(GPtrArray) entries = list_open(self, all);
  guint first = show_entries(self, entries);
  update_choice(self);
  return first;
}

static void
on_timer(gpointer owner)
{
  MlnSidebar *self = owner;

  if (self->workspace->window)
    rebuild(self, FALSE);
}

static void
on_site_edited(MlnSidebar *self)
{
  /* Delay the rebuild, because a large site is edited many times as its displays first answer. */
  if (!mln_timer_is_set(&self->timer))
    mln_timer_set_in(&self->timer,
                     MIN(g_list_model_get_n_items(G_LIST_MODEL(self->entries)) / 2, 1000));
}

static void
show_chosen(MlnSidebar *self)
{
  guint first = rebuild(self, TRUE);

  if (first != G_MAXUINT && gtk_widget_get_height(GTK_WIDGET(self->list)) > 0)
    gtk_widget_activate_action(GTK_WIDGET(self->list), "list.scroll-to-item", "u", first);
  g_signal_emit_by_name(self, "activated");
}

static void
toggle(MlnSidebar *self, MlnEntry *entry)
{
  g_hash_table_insert(self->opened, g_object_ref(entry), GINT_TO_POINTER(!entry->is_open));
  rebuild(self, FALSE);
}

static gboolean
on_key(MlnSidebar *self, guint key)
{
  g_autoptr(GtkBitset) selected = gtk_selection_model_get_selection(self->selection);
  g_autoptr(MlnEntry) entry =
      gtk_bitset_get_size(selected) == 1
          ? g_list_model_get_item(G_LIST_MODEL(self->entries), gtk_bitset_get_minimum(selected))
          : NULL;

  self->by_key = key >= GDK_KEY_Home && key <= GDK_KEY_End;
  if (!entry || entry->children == 0 || (key != GDK_KEY_Left && key != GDK_KEY_Right))
    return GDK_EVENT_PROPAGATE;
  if (entry->is_open !=
      ((key == GDK_KEY_Right) == (gtk_widget_get_direction(GTK_WIDGET(self)) != GTK_TEXT_DIR_RTL)))
    toggle(self, entry);
  return GDK_EVENT_STOP;
}

static void
on_key_released(MlnSidebar *self)
{
  self->by_key = FALSE;
}

static void
on_select(MlnSidebar *self, const GPtrArray *items)
{
  g_ptr_array_set_size(self->chosen, 0);
  for (guint i = 0; i < items->len; i++)
    g_ptr_array_add(
        self->chosen,
        MLN_IS_SITE(items->pdata[i]) ? mln_entry_new(MLN_ENTRY_SITE, NULL, _("Today"))
        : GTK_IS_STRING_OBJECT(items->pdata[i])
            ? mln_entry_new(MLN_ENTRY_ROOM, NULL, gtk_string_object_get_string(items->pdata[i]))
            : mln_entry_new(MLN_IS_WALL(items->pdata[i]) ? MLN_ENTRY_WALL : MLN_ENTRY_DISPLAY,
                            items->pdata[i], NULL));
  show_chosen(self);
}

static void
on_activate(MlnSidebar *self)
{
  g_signal_emit_by_name(self, "activated");
}

/* A click on a selected row changes no selection, but Today must still lead back to its first page.
 */
static void
on_row_pressed(GtkListItem *item)
{
  const MlnEntry *entry = gtk_list_item_get_item(item);

  if (entry && entry->kind == MLN_ENTRY_SITE && gtk_list_item_get_selected(item))
    g_signal_emit_by_name(gtk_widget_get_ancestor(gtk_list_item_get_child(item), MLN_TYPE_SIDEBAR),
                          "activated");
}

static void
on_setup(MlnSidebar *self, GtkListItem *item)
{
  GtkGesture *click = gtk_gesture_click_new();

  gtk_list_item_set_child(item, mln_sidebar_row_new(self->workspace));
  MLN_CONNECT(gtk_list_item_get_child(item), "toggle", toggle, self);
  MLN_CONNECT(click, "pressed", on_row_pressed, item);
  gtk_widget_add_controller(gtk_list_item_get_child(item), GTK_EVENT_CONTROLLER(click));
}

static void
on_bind(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  MlnEntry *entry = gtk_list_item_get_item(item);

  gtk_list_item_set_selectable(item, entry->kind != MLN_ENTRY_HEADING);
  gtk_list_item_set_activatable(item, entry->kind != MLN_ENTRY_HEADING);
  mln_sidebar_row_set_entry(MLN_SIDEBAR_ROW(gtk_list_item_get_child(item)), entry);
}

static void
on_unbind(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  mln_sidebar_row_set_entry(MLN_SIDEBAR_ROW(gtk_list_item_get_child(item)), NULL);
}

static void
mln_sidebar_dispose(GObject *object)
{
  MlnSidebar *self = MLN_SIDEBAR(object);

  mln_timer_stop(&self->timer);
  choice_clear(&self->choice);
  g_clear_pointer(&self->chosen, g_ptr_array_unref);
  g_clear_pointer(&self->opened, g_hash_table_unref);
  g_clear_object(&self->selection);
  g_clear_object(&self->workspace);
  G_OBJECT_CLASS(mln_sidebar_parent_class)->dispose(object);
}

static void
mln_sidebar_class_init(MlnSidebarClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_sidebar_dispose;
  g_signal_new("chosen", MLN_TYPE_SIDEBAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("activated", MLN_TYPE_SIDEBAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("sidebar/sidebar.ui"));
  gtk_widget_class_add_binding_action(GTK_WIDGET_CLASS(klass), GDK_KEY_Delete, 0, "win.remove",
                                      NULL);
  MLN_CHILD(MlnSidebar, list);
  MLN_CALLBACK(on_activate);
}

static void
mln_sidebar_init(MlnSidebar *self)
{
  g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
  GtkEventController *keys = gtk_event_controller_key_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->timer, on_timer, self);
  self->chosen = g_ptr_array_new_with_free_func(g_object_unref);
  self->opened = g_hash_table_new_full((GHashFunc)mln_entry_hash, (GEqualFunc)mln_entry_equal,
                                       g_object_unref, NULL);
  self->entries = g_list_store_new(MLN_TYPE_ENTRY);
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  MLN_CONNECT(keys, "key-pressed", on_key, self);
  MLN_CONNECT(keys, "key-released", on_key_released, self);
  gtk_widget_add_controller(GTK_WIDGET(self->list), keys);
  self->selection = GTK_SELECTION_MODEL(gtk_multi_selection_new(G_LIST_MODEL(self->entries)));
  MLN_CONNECT(factory, "setup", on_setup, self);
  g_signal_connect(factory, "bind", G_CALLBACK(on_bind), NULL);
  g_signal_connect(factory, "unbind", G_CALLBACK(on_unbind), NULL);
  gtk_list_view_set_factory(self->list, factory);
  gtk_list_view_set_model(self->list, self->selection);
  MLN_CONNECT(self->selection, "selection-changed", on_selection_changed, self);
}

MlnSidebar *
mln_sidebar_new(MlnWorkspace *workspace)
{
  MlnSidebar *self = g_object_new(MLN_TYPE_SIDEBAR, NULL);

  self->workspace = g_object_ref(workspace);
  MLN_CONNECT(workspace->engine->site, "edited", on_site_edited, self);
  MLN_CONNECT(workspace, "select", on_select, self);
  rebuild(self, FALSE);
  return self;
}

const MlnChoiceOfDisplays *
mln_sidebar_get_choice(MlnSidebar *self)
{
  return &self->choice;
}
