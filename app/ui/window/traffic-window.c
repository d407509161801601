#include "ui/window/traffic-window.h"

#include "base/file.h"
#include "base/text.h"
#include "display/describe.h"
#include "display/traffic-text.h"
#include "ui/widgets/toaster.h"

#define FETCH_MS 300

#define MLN_TYPE_TRAFFIC_WINDOW (mln_traffic_window_get_type())
G_DECLARE_FINAL_TYPE(MlnTrafficWindow, mln_traffic_window, MLN, TRAFFIC_WINDOW, AdwWindow)

struct _MlnTrafficWindow {
  AdwWindow parent_instance;

  GtkEditable *search;
  GtkToggleButton *hold;
  GtkStack *stack;
  GtkListView *list;
  GtkOverlay *toasts;
  MlnToaster *toaster;

  MlnWorkspace *workspace;
  GtkStringList *lines; /* the newest first, with tabs between the columns */
  GtkFilter *filter;
  guint64 seen;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnTrafficWindow, mln_traffic_window, ADW_TYPE_WINDOW)

static char *
line_for(const MlnTrafficWindow *self, const MlnTraffic *entry)
{
  g_autofree char *time = mln_traffic_time(entry);
  g_autofree char *where = mln_traffic_address(entry);
  g_autofree char *hex = mln_bytes_to_hex(&entry->bytes);
  g_autofree char *meaning = mln_traffic_describe(entry);
  MlnAddress address;
  MlnDisplay *display = mln_address_parse(where, &address, NULL)
                            ? mln_site_find_address(self->workspace->engine->site, &address)
                            : NULL;

  return g_strdup_printf("%s\t%s\t%s %s\t%s\t%s", time,
                         display ? mln_display_get_title(display) : where, mln_traffic_arrow(entry),
                         meaning, hex, where);
}

static void
fetch(gpointer owner)
{
  MlnTrafficWindow *self = owner;
  g_autoptr(GArray) entries = mln_traffic_since(
      gtk_toggle_button_get_active(self->hold) ? mln_traffic_last_serial() : self->seen);
  g_autoptr(GPtrArray) lines = g_ptr_array_new_null_terminated(entries->len, g_free, TRUE);
  GtkAdjustment *scroll = gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(self->list));
  gboolean at_top = gtk_adjustment_get_value(scroll) < 1;

  for (guint i = entries->len; i-- > 0;)
    g_ptr_array_add(lines, line_for(self, &g_array_index(entries, MlnTraffic, i)));
  if (entries->len > 0) {
    self->seen = g_array_index(entries, MlnTraffic, entries->len - 1).serial;
    gtk_string_list_splice(self->lines, 0, 0, (const char *const *)lines->pdata);
  }
  guint count = g_list_model_get_n_items(G_LIST_MODEL(self->lines));
  if (count > MLN_TRAFFIC_KEPT)
    gtk_string_list_splice(self->lines, MLN_TRAFFIC_KEPT, count - MLN_TRAFFIC_KEPT, NULL);

  guint shown = g_list_model_get_n_items(G_LIST_MODEL(gtk_list_view_get_model(self->list)));
  if (at_top && entries->len > 0 && shown > 0 && gtk_widget_get_height(GTK_WIDGET(self->list)) > 0)
    gtk_widget_activate_action(GTK_WIDGET(self->list), "list.scroll-to-item", "u", 0);
  gtk_stack_set_visible_child_name(self->stack, shown > 0 ? "list" : "empty");
  mln_timer_set_in(&self->timer, FETCH_MS);
}

static gboolean
passes(gpointer line, gpointer window)
{
  const char *text = gtk_editable_get_text(((const MlnTrafficWindow *)window)->search);

  return !*text || mln_text_contains(gtk_string_object_get_string(line), text);
}

static void
on_search(MlnTrafficWindow *self)
{
  gtk_filter_changed(self->filter, GTK_FILTER_CHANGE_DIFFERENT);
}

/* The selected lines, or else all that the filter lets through; the oldest first. */
static char *
collect(const MlnTrafficWindow *self)
{
  GtkSelectionModel *model = gtk_list_view_get_model(self->list);
  g_autoptr(GtkBitset) selected = gtk_selection_model_get_selection(model);
  GString *text = g_string_new(NULL);

  for (guint i = g_list_model_get_n_items(G_LIST_MODEL(model)); i-- > 0;) {
    g_autoptr(GtkStringObject) line = g_list_model_get_item(G_LIST_MODEL(model), i);

    if (gtk_bitset_is_empty(selected) || gtk_bitset_contains(selected, i))
      g_string_append_printf(text, "%s\n", gtk_string_object_get_string(line));
  }
  return g_string_free(text, FALSE);
}

static void
on_copy(MlnTrafficWindow *self)
{
  g_autofree char *text = collect(self);

  gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(self)), text);
  g_autoptr(AdwToast) toast = adw_toast_new(_("Copied"));
  mln_toaster_show(self->toaster, toast);
}

static void
save_to(GtkWidget *window, const char *path)
{
  g_autofree char *text = collect(MLN_TRAFFIC_WINDOW(window));
  g_autoptr(GError) error = NULL;

  if (!mln_file_write(path, text, -1, &error))
    mln_tell(window, _("The File Could Not Be Saved"), error->message);
}

static void
on_save(MlnTrafficWindow *self)
{
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Save the Traffic Log"),
                                  .save_as = "mullion-traffic",
                                  .kind = _("Text Files"),
                                  .suffixes = (const char *[]){"txt", NULL}},
                  save_to);
}

static void
on_setup(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  static const guint widths[] = {12, 12, 24, 40};
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);

  for (gsize i = 0; i < G_N_ELEMENTS(widths); i++) {
    GtkWidget *cell = g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", MIN(widths[i], 16),
                                   "nat-chars", widths[i], "hexpand", i == 3, "text-overflow",
                                   GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL);

    gtk_widget_add_css_class(cell, i == 3 ? "monospace" : "numeric");
    mln_set_style(cell, "dim-label", i == 0);
    mln_set_style(cell, "caption", i == 3);
    gtk_box_append(GTK_BOX(box), cell);
  }
  gtk_list_item_set_child(item, box);
}

static void
on_bind(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  g_auto(GStrv) cells =
      g_strsplit(gtk_string_object_get_string(gtk_list_item_get_item(item)), "\t", -1);
  char **text = cells;

  for (GtkWidget *cell = gtk_widget_get_first_child(gtk_list_item_get_child(item)); cell && *text;
       cell = gtk_widget_get_next_sibling(cell), text++) {
    mln_inscribe(cell, *text);
    gtk_widget_set_tooltip_text(cell, strlen(*text) > 28 ? *text : NULL);
  }
}

static void
mln_traffic_window_dispose(GObject *object)
{
  mln_timer_stop(&MLN_TRAFFIC_WINDOW(object)->timer);
  g_clear_object(&MLN_TRAFFIC_WINDOW(object)->workspace);
  G_OBJECT_CLASS(mln_traffic_window_parent_class)->dispose(object);
}

static void
mln_traffic_window_class_init(MlnTrafficWindowClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_traffic_window_dispose;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("window/traffic-window.ui"));
  mln_close_on_escape(GTK_WIDGET_CLASS(klass));
  MLN_CHILD(MlnTrafficWindow, search);
  MLN_CHILD(MlnTrafficWindow, hold);
  MLN_CHILD(MlnTrafficWindow, stack);
  MLN_CHILD(MlnTrafficWindow, list);
  MLN_CHILD(MlnTrafficWindow, toasts);
  MLN_CALLBACK(on_search);
  MLN_CALLBACK(on_copy);
  MLN_CALLBACK(on_save);
}

static void
mln_traffic_window_init(MlnTrafficWindow *self)
{
  g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  self->toaster = mln_toaster_new(self->toasts);
  mln_timer_init(&self->timer, fetch, self);
  self->lines = gtk_string_list_new(NULL);
  self->filter = GTK_FILTER(gtk_custom_filter_new(passes, self, NULL));
  g_autoptr(GtkMultiSelection) selection = gtk_multi_selection_new(
      G_LIST_MODEL(gtk_filter_list_model_new(G_LIST_MODEL(self->lines), self->filter)));
  g_signal_connect(factory, "setup", G_CALLBACK(on_setup), NULL);
  g_signal_connect(factory, "bind", G_CALLBACK(on_bind), NULL);
  gtk_list_view_set_factory(self->list, factory);
  gtk_list_view_set_model(self->list, GTK_SELECTION_MODEL(selection));
}

GtkWindow *
mln_traffic_window_new(MlnWorkspace *workspace)
{
  MlnTrafficWindow *self = g_object_new(MLN_TYPE_TRAFFIC_WINDOW, NULL);

  self->workspace = g_object_ref(workspace);
  fetch(self);
  return GTK_WINDOW(self);
}
