#include "ui/help/help.h"

#include "manual-resource.h"
#include "translated-manual-resource.h"
#include "ui/help/markdown.h"

#define FOLDER MLN_UI("manual/")

#define MLN_TYPE_HELP (mln_help_get_type())
G_DECLARE_FINAL_TYPE(MlnHelp, mln_help, MLN, HELP, AdwWindow)

struct _MlnHelp {
  AdwWindow parent_instance;
  GtkWidget *credit;
  GtkScrolledWindow *scroller;
  AdwClamp *body;

  char *page;
  GHashTable *anchors; /* the page's */
  GPtrArray *trail;    /* the links that were followed, the newest last */
};

G_DEFINE_FINAL_TYPE(MlnHelp, mln_help, ADW_TYPE_WINDOW)

static MlnHelp *shown;

static GBytes *
read_page(const char *name)
{
  g_autofree char *path = g_strconcat(FOLDER, name, NULL);

  return g_resource_lookup_data(mln_manual_get_resource(), path, G_RESOURCE_LOOKUP_FLAGS_NONE,
                                NULL);
}

/* "walls.md" in the window's language, or NULL. */
static GBytes *
read_translation(const char *name)
{
  /* Translators: your language's code, as in po/LINGUAS. It chooses the manual's translation. */
  const char *language = C_("language of the manual", "en");
  g_autofree char *path =
      g_strdup_printf(MLN_UI("translations/%.*s.%s.md"), (int)strcspn(name, "."), name, language);

  return g_resource_lookup_data(mln_translated_manual_get_resource(), path,
                                G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
}

/* A heading has no place until its page has been laid out. */
static gboolean
scroll_to_anchor(GtkWidget *widget, GdkFrameClock *clock, gpointer unused)
{
  const MlnHelp *self = MLN_HELP(widget);
  const char *anchor = strchr(self->trail->pdata[self->trail->len - 1], '#');
  GtkWidget *heading = anchor ? g_hash_table_lookup(self->anchors, anchor + 1) : NULL;
  double x;
  double y = 0;

  if (heading && gtk_widget_get_height(heading) == 0)
    return G_SOURCE_CONTINUE;
  if (heading)
    gtk_widget_translate_coordinates(heading, GTK_WIDGET(self->body), 0, -12, &x, &y);
  gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), y);
  return G_SOURCE_REMOVE;
}

static gboolean on_link(MlnHelp *self, const char *link);

static void
show_newest(gpointer window)
{
  g_autoptr(MlnHelp) self = window;
  const char *link = self->trail->pdata[self->trail->len - 1];
  g_autofree char *page = g_strndup(link, strcspn(link, "#"));
  g_autoptr(GBytes) text = g_strcmp0(page, self->page) != 0 ? read_page(page) : NULL;

  if (self != shown)
    return;
  if (text) {
    g_autoptr(GBytes) translation = read_translation(page);

    gtk_widget_set_visible(self->credit, translation != NULL);
    /* A label that gets the focus selects all of its text. */
    gtk_widget_grab_focus(GTK_WIDGET(self->scroller));
    g_hash_table_remove_all(self->anchors);
    adw_clamp_set_child(self->body,
                        mln_markdown_new(translation ? translation : text, text,
                                         &(MlnMarkdownSpec){FOLDER, G_CALLBACK(on_link),
                                                            G_OBJECT(self), self->anchors}));
    g_free(self->page);
    self->page = g_steal_pointer(&page);
  }
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "help.back", self->trail->len > 1);
  gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_anchor, NULL, NULL);
}

/* The label that was clicked must outlast its own signal. */
static gboolean
on_link(MlnHelp *self, const char *link)
{
  g_ptr_array_add(self->trail, g_strconcat(*link == '#' ? self->page : "", link, NULL));
  g_idle_add_once(show_newest, g_object_ref(self));
  return TRUE;
}

static void
open_page(GtkWidget *widget, const char *action, GVariant *link)
{
  on_link(MLN_HELP(widget), g_variant_get_string(link, NULL));
}

static void
go_back(GtkWidget *widget, const char *action, GVariant *unused)
{
  MlnHelp *self = MLN_HELP(widget);

  g_ptr_array_set_size(self->trail, MAX((int)self->trail->len - 1, 1));
  show_newest(g_object_ref(self));
}

static void
unrealize(GtkWidget *widget)
{
  shown = NULL;
  GTK_WIDGET_CLASS(mln_help_parent_class)->unrealize(widget);
}

static void
mln_help_finalize(GObject *object)
{
  g_free(MLN_HELP(object)->page);
  g_hash_table_unref(MLN_HELP(object)->anchors);
  g_ptr_array_unref(MLN_HELP(object)->trail);
  G_OBJECT_CLASS(mln_help_parent_class)->finalize(object);
}

static void
mln_help_class_init(MlnHelpClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_help_finalize;
  widget_class->unrealize = unrealize;
  gtk_widget_class_set_template_from_resource(widget_class, MLN_UI("help/help.ui"));
  gtk_widget_class_install_action(widget_class, "help.open", "s", open_page);
  gtk_widget_class_install_action(widget_class, "help.back", NULL, go_back);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Left, GDK_ALT_MASK, "help.back", NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                      NULL);
  mln_close_on_escape(widget_class);
  MLN_CHILD(MlnHelp, credit);
  MLN_CHILD(MlnHelp, scroller);
  MLN_CHILD(MlnHelp, body);
}

static void
mln_help_init(MlnHelp *self)
{
  g_autoptr(GtkWindowGroup) group = gtk_window_group_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  self->anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  self->trail = g_ptr_array_new_with_free_func(g_free);
  /* It must take input while a modal dialog is open. */
  gtk_window_group_add_window(group, GTK_WINDOW(self));
}

void
mln_help_present(const char *link)
{
  if (!shown)
    shown = g_object_new(MLN_TYPE_HELP, NULL);
  g_ptr_array_add(shown->trail, g_strdup(link));
  show_newest(g_object_ref(shown));
  gtk_window_present(GTK_WINDOW(shown));
}

void
mln_help_close(void)
{
  if (shown)
    gtk_window_destroy(GTK_WINDOW(shown));
}

static gboolean
on_activated(GtkLinkButton *button)
{
  mln_help_present(gtk_link_button_get_uri(button));
  return TRUE;
}

GtkWidget *
mln_help_link_new(const char *link)
{
  GtkWidget *button = gtk_link_button_new_with_label(link, _("Help"));

  g_object_set(button, "halign", GTK_ALIGN_START, "valign", GTK_ALIGN_CENTER, "has-tooltip", FALSE,
               NULL);
  g_signal_connect(button, "activate-link", G_CALLBACK(on_activated), NULL);
  return button;
}

static gboolean
on_key(GtkWidget *window, GVariant *arguments, gpointer link)
{
  mln_help_present(link);
  return TRUE;
}

void
mln_help_add_key(GtkWidget *window, const char *link)
{
  GtkEventController *controller = gtk_shortcut_controller_new();

  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(controller),
      gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_F1, 0),
                       gtk_callback_action_new(on_key, g_strdup(link), g_free)));
  gtk_widget_add_controller(window, controller);
}
