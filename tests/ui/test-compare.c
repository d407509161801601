/* Telling displays apart: the controls that name the odd one, and two displays side by side. */

#include "cases.h"
#include "model/registry.h"
#include "site/comparison.h"

static void
test_odd_one_is_named(void)
{
  drive_put("Studio 3", "input", mln_value_choice("dp1"));
  drive_put("Studio 2", "mute", mln_value_switch(TRUE));
  drive_put("Studio 4", "volume", mln_value_number(12));
  drive_select("Studio wall");
  UNTIL(drive_shows("Studio 3: DisplayPort 1 · Others: HDMI 1"));
  drive_select("Studio");
  drive_page("sound");
  UNTIL(drive_shows("Studio 3: DisplayPort 1 · Others: HDMI 1") &&
        drive_shows("Studio 2: On · Others: Off") && drive_shows("Studio 4: 12 · Others: 30"));

  drive_manner("Studio 3", "input", MLN_SIM_REFUSES_SET);
  drive_choose("Input", "HDMI 1");
  UNTIL(drive_shows("Studio 3 refused") && !drive_is_busy());
}

static void
choose_second(const char *name)
{
  GtkDropDown *chooser = GTK_DROP_DOWN(drive_get(GTK_TYPE_DROP_DOWN, "Second Display"));
  guint position;

  g_assert_true(g_list_store_find(G_LIST_STORE(gtk_drop_down_get_model(chooser)),
                                  drive_display(name), &position));
  gtk_drop_down_set_selected(chooser, position);
}

static void
test_side_by_side(void)
{
  drive_put("Studio 2", "contrast", mln_value_number(41));
  drive_put("Studio 3", "power", mln_value_choice("off"));
  drive_unplug("Studio 4", TRUE);
  drive_select("Studio 1");
  drive_action("compare");
  /* Their places in the wall differ too. */
  UNTIL(drive_shows("2 settings are different."));
  drive_get(GTK_TYPE_LIST_BOX_ROW, "Contrast, Studio 1: 50, Studio 2: 41");
  g_assert_null(drive_find_nameless());

  choose_second("Studio 1");
  UNTIL(drive_shows("Choose two different displays."));
  choose_second("Studio 3");
  UNTIL(drive_shows("Studio 3 is in standby."));
  drive_click("Switch On");
  UNTIL(drive_holds("Studio 3", "power", "on"));
  choose_second("Studio 4");
  UNTIL(drive_shows("Studio 4 does not answer, so its settings cannot be compared."));
  g_assert_false(drive_shows("the same"));

  /* It may be closed while it reads. */
  choose_second("Boardroom");
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_get(GTK_TYPE_DROP_DOWN, "First Display"))));
}

static void
test_display_is_removed_meanwhile(void)
{
  MlnSite *site = drive.workspace->engine->site;
  g_autoptr(GPtrArray) gone = mln_site_find_named(site, "Studio 2");

  drive_put("Studio 2", "contrast", mln_value_number(41));
  mln_display_set_field(gone->pdata[0], MLN_FIELD_NAME, "<b>R&D");
  drive_select("Studio 1");
  drive_action("compare");
  mln_site_remove_displays(site, gone);
  UNTIL(!drive_shows("Reading the displays…"));
  g_assert_false(drive_shows("All settings are the same."));
  drive_click("Read Again");
  UNTIL(drive_find(GTK_TYPE_LIST_BOX_ROW, "Contrast, Studio 1: 50, <b>R&D: 41"));
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_get(GTK_TYPE_DROP_DOWN, "First Display"))));
}

static void
test_across_models(void)
{
  static const char *const kinds[] = {"different", "unmatched", "same"};
  static const char *const models[] = {"lg", "pn-46d3"};
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(MlnSettings) a = mln_settings_new_one("input", mln_value_choice("dp1"));
  g_autoptr(MlnSettings) b = mln_settings_new_one("input", mln_value_choice("hdmi1"));
  g_autoptr(GString) text = g_string_new(NULL);
  MlnAddress address;

  g_assert_true(mln_address_parse("127.0.0.1", &address, NULL));
  for (gsize i = 0; i < G_N_ELEMENTS(models); i++)
    g_ptr_array_add(displays, mln_display_new(&address, mln_registry_find(models[i], NULL), TRUE));
  mln_settings_put(a, "sharpness", mln_value_number(25));
  mln_settings_put(b, "sharpness", mln_value_number(50));
  mln_settings_put(a, "red-gain", mln_value_number(100));
  mln_settings_put(b, "red-gain", mln_value_number(100));
  mln_settings_put(a, MLN_TILE_ROWS, mln_value_number(2));

  g_autoptr(GArray) pairs =
      mln_comparison_list((MlnDisplay *const *)displays->pdata, (MlnSettings *[]){a, b});
  for (guint i = 0; i < pairs->len; i++) {
    const MlnPair *pair = &g_array_index(pairs, MlnPair, i);

    g_string_append_printf(text, "%s %s: %s, %s\n", pair->feature->name, kinds[pair->kind],
                           pair->texts[0], pair->texts[1] ? pair->texts[1] : "-");
  }
  g_assert_cmpstr(text->str, ==,
                  "input different: DisplayPort 1, HDMI 1\n"
                  "sharpness same: 25 of 50, 50 of 100\n"
                  "red-gain unmatched: 100, 100\n"
                  "tile-rows unmatched: 2, -\n");
}

void
add_compare_cases(void)
{
  add_demo_case("/compare/odd-one-is-named", test_odd_one_is_named);
  add_demo_case("/compare/side-by-side", test_side_by_side);
  add_demo_case("/compare/display-is-removed-meanwhile", test_display_is_removed_meanwhile);
  g_test_add_func("/compare/across-models", test_across_models);
}
