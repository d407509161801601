/* Small pieces that many windows need. All text given here is plain text, never markup. */
#pragma once

#include <adwaita.h>
#include <glib/gi18n.h>

#define MLN_UI(path) "/app/mullion/Mullion/" path

/* Shorter forms of the template macros, for a class_init whose argument is called klass. */
#define MLN_CHILD(Type, name)                                                                      \
  gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(klass), Type, name)
#define MLN_CALLBACK(name) gtk_widget_class_bind_template_callback(GTK_WIDGET_CLASS(klass), name)

/* Calls @handler with @owner first, for as long as both objects live. */
#define MLN_CONNECT(source, signal, handler, owner)                                                \
  g_signal_connect_object(source, signal, G_CALLBACK(handler), owner, G_CONNECT_SWAPPED)

gboolean mln_arrays_equal(const GPtrArray *a, const GPtrArray *b);

void mln_name_widget(GtkWidget *widget, const char *accessible_name);
void mln_set_style(GtkWidget *widget, const char *style, gboolean on);

/* Sets the text at the side where the window's lines begin, whichever way its own script runs. */
void mln_inscribe(GtkWidget *inscription, const char *text);

/* Leaves the mouse wheel to the page, so that scrolling never changes a value. */
void mln_ignore_wheel(GtkWidget *widget);

GtkWidget *mln_spin_new(const char *accessible_name, int min, int max, int value);
GtkWidget *mln_button_new(const char *label);
GtkWidget *mln_icon_button_new(const char *icon, const char *tooltip);
GtkWidget *mln_list_new(void);
void mln_list_clear(GtkListBox *list);
/* Adds a row to type in, in which Enter presses the dialog's default button. */
GtkEditable *mln_list_add_entry(GtkListBox *list, const char *title, const char *text);

/* @subtitle and @icon may be NULL. */
AdwActionRow *mln_action_row_new(const char *title, const char *subtitle, const char *icon);

/* Puts a ticked box in front of @row. */
GtkCheckButton *mln_row_add_check(AdwActionRow *row);
/* Whether @row has such a box, and it is ticked. */
gboolean mln_row_is_ticked(GtkListBoxRow *row);

/* An underscore in @label stays an underscore. */
GMenuItem *mln_menu_item_new(const char *label, const char *action, GVariant *target);

void mln_close_on_escape(GtkWidgetClass *klass);
void mln_present_over(GtkWindow *dialog, GtkWidget *parent);

/* Presents a question. Connect to its "response::accept". @extra may be NULL. */
AdwMessageDialog *mln_ask(GtkWidget *parent, const char *heading, const char *body,
                          const char *accept, AdwResponseAppearance appearance, GtkWidget *extra);
void mln_dialog_add_responses(AdwMessageDialog *dialog, const char *accept,
                              AdwResponseAppearance appearance);
void mln_tell(GtkWidget *parent, const char *heading, const char *body);

typedef struct {
  const char *title;
  const char *save_as; /* the name to suggest; NULL to open a file */
  const char *kind;
  const char *const *suffixes; /* such as "csv"; NULL ends them */
} MlnFileQuery;

typedef void (*MlnFileFunc)(GtkWidget *owner, const char *path);

/* @func is called only if a file is chosen. A name to save under gets the first suffix if it has
 * none. */
void mln_choose_file(GtkWidget *owner, const MlnFileQuery *query, MlnFileFunc func);

/* Whether the window's focus is on @widget or inside it, even while another window is in front. */
gboolean mln_widget_holds_focus(GtkWidget *widget);
/* For what is about to be removed: GTK 4.8 can keep it for ever if it has the focus then. */
void mln_widget_retire(GtkWidget *widget);
/* Retires the old child first. @child may be NULL. */
void mln_bin_replace(AdwBin *bin, GtkWidget *child);
