#include "ui/widgets/text-column.h"

/* Without a least width, GTK finds one by breaking the text after every letter. */
#define CHARS_LEAST 12

/* As libadwaita's style has them, for a box that is directly in the row's header. */
#define TITLES_MARGIN 6
#define TITLES_SPACING 3

struct _MlnTextColumn {
  AdwBin parent_instance;
};

G_DEFINE_FINAL_TYPE(MlnTextColumn, mln_text_column, ADW_TYPE_BIN)

static GtkSizeRequestMode
get_request_mode(GtkWidget *widget)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void
measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum, int *natural,
        int *minimum_baseline, int *natural_baseline)
{
  gtk_widget_measure(adw_bin_get_child(ADW_BIN(widget)), orientation,
                     orientation == GTK_ORIENTATION_HORIZONTAL ? -1 : for_size, minimum, natural,
                     NULL, NULL);
}

static void
allocate(GtkWidget *widget, int width, int height, int baseline)
{
  gtk_widget_allocate(adw_bin_get_child(ADW_BIN(widget)), width, height, baseline, NULL);
}

static void
mln_text_column_class_init(MlnTextColumnClass *klass)
{
}

static void
mln_text_column_init(MlnTextColumn *self)
{
  gtk_widget_set_layout_manager(GTK_WIDGET(self),
                                gtk_custom_layout_new(get_request_mode, measure, allocate));
}

static GtkWidget *
find_titles(GtkWidget *header)
{
  for (GtkWidget *child = gtk_widget_get_first_child(header); child;
       child = gtk_widget_get_next_sibling(child))
    if (GTK_IS_BOX(child) && gtk_widget_has_css_class(child, "title"))
      return child;
  return NULL;
}

void
mln_text_column_add_to_row(AdwActionRow *row)
{
  GtkWidget *header = gtk_list_box_row_get_child(GTK_LIST_BOX_ROW(row));
  GtkWidget *titles = GTK_IS_BOX(header) ? find_titles(header) : NULL;

  /* Another release of libadwaita may build its rows differently. */
  if (!titles)
    return;

  g_autoptr(GtkWidget) kept = g_object_ref(titles);
  AdwBin *column =
      g_object_new(MLN_TYPE_TEXT_COLUMN, "hexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
  gtk_box_insert_child_after(GTK_BOX(header), GTK_WIDGET(column), titles);
  gtk_box_remove(GTK_BOX(header), titles);
  adw_bin_set_child(column, kept);
  /* GTK asks the same question of a widget that it centers. */
  g_object_set(titles, "valign", GTK_ALIGN_FILL, "margin-top", TITLES_MARGIN, "margin-bottom",
               TITLES_MARGIN, "spacing", TITLES_SPACING, NULL);
  for (GtkWidget *child = gtk_widget_get_first_child(titles); child;
       child = gtk_widget_get_next_sibling(child))
    if (GTK_IS_LABEL(child))
      gtk_label_set_width_chars(GTK_LABEL(child), CHARS_LEAST);
}
