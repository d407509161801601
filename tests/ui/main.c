#include "cases.h"

static void
run_demo_case(gconstpointer func)
{
  drive_open_demo();
  ((GTestFunc)func)();

  const GtkWidget *nameless = drive_find_nameless();
  g_assert_cmpstr(nameless ? G_OBJECT_TYPE_NAME(nameless) : NULL, ==, NULL);
  drive_close();
}

void
add_demo_case(const char *path, GTestFunc func)
{
  g_test_add_data_func(path, (gconstpointer)func, run_demo_case);
}

int
main(int argc, char **argv)
{
  /* This makes every warning fatal. */
  g_test_init(&argc, &argv, NULL);
  drive_init();
  add_panel_cases();
  add_wall_cases();
  add_wall_page_cases();
  add_look_cases();
  add_binding_cases();
  add_blocked_cases();
  add_chain_cases();
  add_number_cases();
  add_first_day_cases();
  add_lifetime_cases();
  add_owner_cases();
  add_plan_cases();
  add_pin_cases();
  add_remote_cases();
  add_scene_cases();
  add_search_cases();
  add_compare_cases();
  add_today_cases();
  add_site_cases();
  add_desktop_cases();
  add_history_cases();
  add_sensor_cases();
  add_hand_over_cases();
  add_timetable_cases();
  add_trouble_cases();

  int status = g_test_run();
  drive_finish();
  return status;
}
