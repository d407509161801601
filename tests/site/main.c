#include "stage.h"

/* GLib leaks each test's home folders on purpose when the next test gets its own. */
static void
run_keeping_folders(gconstpointer func)
{
  static GPtrArray *kept;
  gconstpointer folders[] = {g_get_home_dir(),           g_get_user_cache_dir(),
                             g_get_user_config_dir(),    g_get_user_data_dir(),
                             g_get_user_state_dir(),     g_get_user_runtime_dir(),
                             g_get_system_config_dirs(), g_get_system_data_dirs()};

  kept = kept ? kept : g_ptr_array_new();
  for (gsize i = 0; i < G_N_ELEMENTS(folders); i++)
    g_ptr_array_add(kept, (gpointer)folders[i]);
  ((GTestFunc)func)();
}

void
add_test(const char *path, GTestFunc func)
{
  g_test_add_data_func(path, (gconstpointer)func, run_keeping_folders);
}

int
main(int argc, char **argv)
{
  if (argc == 3 && g_str_equal(argv[1], "--save-forever"))
    return save_forever(argv[2]);

  rig_init(&argc, &argv);
  add_care_tests();
  add_find_tests();
  add_group_tests();
  add_list_tests();
  add_report_tests();
  add_snapshot_tests();
  add_store_tests();
  add_wall_tests();
  return rig_run();
}
