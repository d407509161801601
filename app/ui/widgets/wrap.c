#include "ui/widgets/wrap.h"

static void
on_setup(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, NULL));
}

static void
on_bind(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  gtk_label_set_label(GTK_LABEL(gtk_list_item_get_child(item)),
                      gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

/* Only the button wraps. The list keeps GTK's own rows, which mark the selected one. */
static void
wrap_drop_down(GtkDropDown *drop_down)
{
  if (gtk_drop_down_get_list_factory(drop_down) ||
      !GTK_IS_STRING_LIST(gtk_drop_down_get_model(drop_down)))
    return;

  g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
  g_signal_connect(factory, "setup", G_CALLBACK(on_setup), NULL);
  g_signal_connect(factory, "bind", G_CALLBACK(on_bind), NULL);
  gtk_drop_down_set_list_factory(drop_down, gtk_drop_down_get_factory(drop_down));
  gtk_drop_down_set_factory(drop_down, factory);
}

void
mln_let_buttons_wrap(GtkWidget *widget)
{
  if (GTK_IS_DROP_DOWN(widget)) {
    wrap_drop_down(GTK_DROP_DOWN(widget));
    return;
  }
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    if (GTK_IS_LABEL(child) && GTK_IS_BUTTON(widget))
      g_object_set(child, "wrap", TRUE, "justify", GTK_JUSTIFY_CENTER, NULL);
    else if (GTK_IS_LABEL(child) && GTK_IS_CHECK_BUTTON(widget))
      gtk_label_set_wrap(GTK_LABEL(child), TRUE);
    else if (!GTK_IS_POPOVER(child))
      mln_let_buttons_wrap(child);
}

void
mln_wrap_labels(GtkWidget *widget, int chars)
{
  if (GTK_IS_LABEL(widget) && g_utf8_strlen(gtk_label_get_text(GTK_LABEL(widget)), -1) > chars)
    g_object_set(widget, "wrap", TRUE, "width-chars", chars, "max-width-chars", chars, NULL);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    mln_wrap_labels(child, chars);
}
