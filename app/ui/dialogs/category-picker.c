#include "ui/dialogs/category-picker.h"

static const struct {
  MlnCategories category;
  const char *label;
} kinds[] = {{MLN_CATEGORY_POWER, N_("Power")},       {MLN_CATEGORY_INPUT, N_("Input")},
             {MLN_CATEGORY_LEVEL, N_("Brightness")},  {MLN_CATEGORY_PICTURE, N_("Picture")},
             {MLN_CATEGORY_SOUND, N_("Sound")},       {MLN_CATEGORY_TILING, N_("Tiling")},
             {MLN_CATEGORY_SCHEDULE, N_("Schedule")}, {MLN_CATEGORY_SETUP, N_("System")}};

GtkWidget *
mln_category_picker_new(MlnCategories offered, MlnCategories ticked)
{
  GtkWidget *grid =
      g_object_new(GTK_TYPE_GRID, "column-homogeneous", TRUE, "column-spacing", 12, NULL);
  int count = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++) {
    GtkWidget *check = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", _(kinds[i].label), "active",
                                    (ticked & kinds[i].category) != 0, "visible",
                                    (offered & kinds[i].category) != 0, NULL);

    gtk_grid_attach(GTK_GRID(grid), check, count % 2, count / 2, 1, 1);
    count += offered & kinds[i].category ? 1 : 0;
  }
  return grid;
}

MlnCategories
mln_category_picker_get(GtkWidget *picker)
{
  MlnCategories categories = 0;
  gsize i = 0;

  for (GtkWidget *check = gtk_widget_get_first_child(picker); check;
       check = gtk_widget_get_next_sibling(check), i++)
    categories |= gtk_check_button_get_active(GTK_CHECK_BUTTON(check)) ? kinds[i].category : 0;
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
