#include "ui/dialogs/category-picker.h"

/* In the order of their bits. */
static const char *const labels[] = {N_("Power"),  N_("Input"),    N_("Picture"), N_("Sound"),
                                     N_("Tiling"), N_("Schedule"), N_("Setup")};

GtkWidget *
mln_category_picker_new(MlnCategories offered, MlnCategories ticked)
{
  GtkWidget *grid =
      g_object_new(GTK_TYPE_GRID, "column-homogeneous", TRUE, "column-spacing", 12, NULL);
  int count = 0;

  for (guint bit = 0; bit < G_N_ELEMENTS(labels); bit++) {
    GtkWidget *check =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "label", _(labels[bit]), "active",
                     (ticked & 1U << bit) != 0, "visible", (offered & 1U << bit) != 0, NULL);

    gtk_grid_attach(GTK_GRID(grid), check, count % 2, count / 2, 1, 1);
    count += offered & 1U << bit ? 1 : 0;
  }
  return grid;
}

MlnCategories
mln_category_picker_get(GtkWidget *picker)
{
  MlnCategories categories = 0;
  guint bit = 0;

  for (GtkWidget *check = gtk_widget_get_first_child(picker); check;
       check = gtk_widget_get_next_sibling(check), bit++)
    categories |= gtk_check_button_get_active(GTK_CHECK_BUTTON(check)) ? 1U << bit : 0;
  return categories;
}

MlnSettings *
mln_categories_filter(const MlnSettings *settings, MlnCategories categories)
{
  g_autoptr(MlnSettings) names = mln_categories_list_names(categories);
  MlnSettings *kept = mln_settings_new();

  for (guint i = 0; i < settings->len; i++)
    if (mln_settings_get(names, settings->items[i].name))
      mln_settings_put(kept, settings->items[i].name, settings->items[i].value);
  return kept;
}
