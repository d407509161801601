/* Samsung's PIN, and the compatibility report. */

#include "cases.h"

#include "link/pin-store.h"
#include "model/registry.h"
#include "sim/secured.h"
#include "ui/dialogs/pin-dialog.h"

#include <glib/gstdio.h>

static MlnSimLine *
secured_line_new(void)
{
  MlnSimLine *line = mln_sim_line_new();

  mln_sim_line_add(line, mln_registry_find("samsung", NULL), 1);
  mln_sim_line_set_faults(line, MLN_FAULT_SECURED, 0, 0);
  g_assert_true(mln_sim_line_listen(line, "127.0.0.1", 0, NULL));
  return line;
}

static MlnDisplay *
add_display(const MlnSimLine *line)
{
  g_autofree char *place = mln_sim_line_dup_place(line);
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));

  g_assert_true(mln_address_parse_many(place, addresses, NULL));
  return mln_workspace_add_addresses(drive.workspace, addresses, mln_registry_find("samsung", NULL),
                                     NULL);
}

static void
enter_pin(const char *pin, gboolean for_all)
{
  drive_click("Enter PIN…");
  drive_type("PIN", "12");
  g_assert_false(gtk_widget_is_sensitive(drive_find_button("Connect")));
  drive_type("PIN", pin);
  gtk_check_button_set_active(
      GTK_CHECK_BUTTON(
          drive_get(GTK_TYPE_CHECK_BUTTON, "Also for 1 other display that needs a PIN")),
      for_all);
  drive_click("Connect");
}

static void
test_pin_in_the_panel(void)
{
  g_autoptr(MlnSimLine) one = secured_line_new();
  g_autoptr(MlnSimLine) other = secured_line_new();
  MlnDisplay *first = add_display(one);
  MlnDisplay *second = add_display(other);

  UNTIL(mln_display_wants_pin(first) && drive_shows("needs its PIN"));
  enter_pin("1111", FALSE);
  UNTIL(drive_shows("The PIN is wrong"));
  for (guint i = 0; i < 3; i++) {
    g_autoptr(GPtrArray) polled = g_ptr_array_new();
    g_autoptr(MlnSettings) power = mln_settings_new_one(MLN_POWER, (MlnValue){0});

    g_ptr_array_add(polled, second);
    g_autoptr(MlnBatch) poll = mln_batch_new_for(polled, power);
    mln_batch_read_async(poll, NULL, NULL, NULL);
    UNTIL(mln_batch_count_failed(poll) == 1);
  }
  g_assert_cmpuint(mln_sim_line_get_lock(other)->wrong, ==, 1);
  g_assert_cmpuint(mln_sim_line_get_lock(one)->wrong, ==, 0);

  g_autoptr(GPtrArray) pair = g_ptr_array_new();
  g_ptr_array_add(pair, first);
  g_ptr_array_add(pair, drive_display("Foyer 1"));
  mln_workspace_select(drive.workspace, pair);
  UNTIL(!drive_shows("The PIN is wrong") && drive_shows("needs its PIN"));
  enter_pin(MLN_SIM_FACTORY_PIN, TRUE);
  UNTIL(mln_display_get_state(first) == MLN_STATE_ON &&
        mln_display_get_state(second) == MLN_STATE_ON);
  UNTIL(drive_shows("The PIN was accepted"));

  /* The next case may be given the same ports. */
  g_autoptr(GArray) places = mln_pin_store_list(NULL);
  g_assert_true(mln_pin_store_put(places, NULL, NULL));
}

static void
test_pin_in_find_displays(void)
{
  g_autoptr(MlnSimLine) one = secured_line_new();
  g_autoptr(MlnSimLine) other = secured_line_new();
  g_autofree char *places = g_strdup_printf("127.0.0.1:%u 127.0.0.1:%u", one->port, other->port);

  drive_action("find");
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", places);
  drive_click("Search");
  UNTIL(drive_shows("need their PIN"));
  enter_pin(MLN_SIM_FACTORY_PIN, TRUE);
  UNTIL(drive_shows("2 displays found"));
}

static void
test_compatibility_report(void)
{
  g_autofree char *path = g_build_filename(g_get_home_dir(), "compatibility.txt", NULL);
  g_autofree char *text = NULL;

  drive_select("Foyer 1");
  drive_action("compatibility-report");
  drive_click("Cancel");
  drive_action("compatibility-report");
  UNTIL(drive_shows("The display answered"));
  drive_click("Save…");
  drive_save_as(path);
  UNTIL(drive_shows("The compatibility report was saved"));
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_nonnull(strstr(text, "\nsource simulator\n"));
  g_assert_nonnull(strstr(text, "\nvalue 1@line1 power on\n"));
  g_assert_null(strstr(text, "Foyer"));
  g_unlink(path);
}

void
add_pin_cases(void)
{
  add_demo_case("/pin/panel", test_pin_in_the_panel);
  add_demo_case("/pin/find", test_pin_in_find_displays);
  add_demo_case("/file-chooser/compatibility-report", test_compatibility_report);
}
