#include "ui/search/search-dialog.h"

#include "ui/search/index.h"

#define HITS_SHOWN 30

#define MLN_TYPE_SEARCH_DIALOG (mln_search_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnSearchDialog, mln_search_dialog, MLN, SEARCH_DIALOG, AdwWindow)

struct _MlnSearchDialog {
  AdwWindow parent_instance;

  GtkEditable *entry;
  GtkScrolledWindow *scroller;
  GtkListBox *list;
  AdwStatusPage *empty;

  MlnWorkspace *workspace;
  MlnRevealFunc reveal;
  MlnIndex *index;
  GPtrArray *hits; /* the list's rows are used again for each search, and the spare ones hidden */
};

G_DEFINE_FINAL_TYPE(MlnSearchDialog, mln_search_dialog, ADW_TYPE_WINDOW)

static const char *
icon_of(const MlnHit *hit)
{
  static const char *const icons[] = {[MLN_HIT_WALL] = "mullion-wall-symbolic",
                                      [MLN_HIT_ROOM] = "mullion-room-symbolic",
                                      [MLN_HIT_DISPLAY] = "video-display-symbolic",
                                      [MLN_HIT_SCENE] = "media-playback-start-symbolic",
                                      [MLN_HIT_SETTING] = "emblem-system-symbolic",
                                      [MLN_HIT_ALL] = "edit-select-all-symbolic"};
  const MlnPage *page = hit->feature ? hit->feature->section->page : NULL;

  return page ? page->icon : icons[hit->kind];
}

static GtkListBoxRow *
ensure_row(MlnSearchDialog *self, guint position)
{
  if (!gtk_list_box_get_row_at_index(self->list, (int)position))
    gtk_list_box_append(self->list,
                        g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title-lines", 1,
                                     "subtitle-lines", 1, "activatable", TRUE, NULL));
  return gtk_list_box_get_row_at_index(self->list, (int)position);
}

/* The focus stays in the field, so a screen reader is told of the row from there. */
static void
select_hit(MlnSearchDialog *self, GtkListBoxRow *row)
{
  gtk_list_box_select_row(self->list, row);
  if (row)
    gtk_accessible_update_relation(GTK_ACCESSIBLE(self->entry),
                                   GTK_ACCESSIBLE_RELATION_ACTIVE_DESCENDANT, row, -1);
  else
    gtk_accessible_reset_relation(GTK_ACCESSIBLE(self->entry),
                                  GTK_ACCESSIBLE_RELATION_ACTIVE_DESCENDANT);
}

static void
on_changed(MlnSearchDialog *self)
{
  g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(self->entry)));
  GtkListBoxRow *row;

  g_clear_pointer(&self->hits, g_ptr_array_unref);
  self->hits = mln_index_search(self->index, text, HITS_SHOWN);
  for (guint i = 0; i < self->hits->len; i++) {
    const MlnHit *hit = self->hits->pdata[i];

    g_object_set(ensure_row(self, i), "title", hit->title, "subtitle", hit->detail, "icon-name",
                 icon_of(hit), "visible", TRUE, NULL);
  }
  for (int i = (int)self->hits->len; (row = gtk_list_box_get_row_at_index(self->list, i)); i++)
    gtk_widget_set_visible(GTK_WIDGET(row), FALSE);

  /* Enter must not recall a scene that nobody has asked for. */
  gboolean is_asked = text[strspn(text, " -_")] != '\0';
  select_hit(self, is_asked && self->hits->len > 0 ? ensure_row(self, 0) : NULL);
  gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
  gtk_widget_set_visible(GTK_WIDGET(self->scroller), self->hits->len > 0);
  g_object_set(self->empty, "visible", self->hits->len == 0, "title",
               is_asked ? _("No Results") : _("Search the Site"), NULL);
}

static void
on_row_activated(MlnSearchDialog *self, GtkListBoxRow *row)
{
  g_autoptr(MlnWorkspace) workspace = g_object_ref(self->workspace);
  g_autoptr(GPtrArray) hits = g_ptr_array_ref(self->hits);
  const MlnHit *hit = hits->pdata[gtk_list_box_row_get_index(row)];
  MlnRevealFunc reveal = self->reveal;

  gtk_window_close(GTK_WINDOW(self));
  if (hit->items)
    mln_workspace_select(workspace, hit->items);
  if (hit->scene)
    gtk_widget_activate_action(workspace->window, "win.recall", "s", hit->scene);
  if (hit->feature)
    reveal(workspace->window, hit->feature);
}

static void
on_entered(MlnSearchDialog *self)
{
  if (gtk_list_box_get_selected_row(self->list))
    on_row_activated(self, gtk_list_box_get_selected_row(self->list));
}

static gboolean
on_key(MlnSearchDialog *self, guint key)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);
  int position = row ? gtk_list_box_row_get_index(row) : -1;
  graphene_rect_t bounds;

  if ((key != GDK_KEY_Down && key != GDK_KEY_Up) || self->hits->len == 0)
    return GDK_EVENT_PROPAGATE;
  /* Up from the first row leads to the last, which selects all. */
  position = key == GDK_KEY_Down ? position + 1 : MAX(position, 0) - 1 + (int)self->hits->len;
  row = ensure_row(self, (guint)position % self->hits->len);
  select_hit(self, row);
  if (gtk_widget_compute_bounds(GTK_WIDGET(row), GTK_WIDGET(self->list), &bounds))
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(self->scroller),
                              (double)bounds.origin.y,
                              (double)(bounds.origin.y + bounds.size.height) + 12);
  return GDK_EVENT_STOP;
}

static void
mln_search_dialog_finalize(GObject *object)
{
  MlnSearchDialog *self = MLN_SEARCH_DIALOG(object);

  g_ptr_array_unref(self->hits);
  mln_index_free(self->index);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(mln_search_dialog_parent_class)->finalize(object);
}

static void
mln_search_dialog_class_init(MlnSearchDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_search_dialog_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("search/search-dialog.ui"));
  mln_close_on_escape(GTK_WIDGET_CLASS(klass));
  MLN_CHILD(MlnSearchDialog, entry);
  MLN_CHILD(MlnSearchDialog, scroller);
  MLN_CHILD(MlnSearchDialog, list);
  MLN_CHILD(MlnSearchDialog, empty);
  MLN_CALLBACK(on_changed);
  MLN_CALLBACK(on_entered);
  MLN_CALLBACK(on_row_activated);
}

static void
mln_search_dialog_init(MlnSearchDialog *self)
{
  GtkEventController *keys = gtk_event_controller_key_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  MLN_CONNECT(keys, "key-pressed", on_key, self);
  gtk_widget_add_controller(GTK_WIDGET(self->entry), keys);
  MLN_CONNECT(self->entry, "stop-search", gtk_window_close, self);
}

void
mln_search_dialog_present(MlnWorkspace *workspace, const GPtrArray *on_screen, MlnRevealFunc reveal)
{
  MlnSearchDialog *self = g_object_new(MLN_TYPE_SEARCH_DIALOG, NULL);

  self->workspace = g_object_ref(workspace);
  self->reveal = reveal;
  self->index = mln_index_new(workspace->engine->site, on_screen);
  on_changed(self);
  gtk_widget_grab_focus(GTK_WIDGET(self->entry));
  mln_present_over(GTK_WINDOW(self), workspace->window);
}
