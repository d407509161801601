#include "site-files.h"

#include "base/text.h"

const char *
sample_copy(void)
{
  put_file(scratch("a.mullion"),
           text_of_file(g_test_get_filename(G_TEST_DIST, "data", "format-1.mullion", NULL)));
  return scratch("a.mullion");
}

MlnSite *
open_site(const char *path)
{
  g_autoptr(GError) error = NULL;
  MlnSite *site = mln_site_open(path, TRUE, &error);

  g_assert_no_error(error);
  return site;
}

void
save_site(MlnSite *site)
{
  g_autoptr(GError) error = NULL;

  mln_site_save(site, &error);
  g_assert_no_error(error);
}

MlnDisplay *
nth_display(MlnSite *site, guint position)
{
  g_autoptr(MlnDisplay) display = g_list_model_get_item(mln_site_get_displays(site), position);

  return display;
}

MlnDisplay *
add_display(MlnSite *site, guint16 port, const char *name)
{
  g_autoptr(GPtrArray) one = g_ptr_array_new_with_free_func(g_object_unref);

  g_ptr_array_add(one, rig_display(port, 1, NULL));
  mln_display_set_field(one->pdata[0], MLN_FIELD_NAME, name);
  g_assert_true(mln_site_add_displays(site, one, NULL));
  return one->pdata[0];
}

const char *
names_of(MlnSite *site)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < g_list_model_get_n_items(mln_site_get_displays(site)); i++)
    mln_text_append_item(names, ", ", mln_display_get_title(nth_display(site, i)));
  return g_intern_string(names->str);
}

const char *
names_in(const char *path)
{
  g_autoptr(MlnSite) site = open_site(path);

  return names_of(site);
}
