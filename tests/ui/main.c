#include "cases.h"

typedef struct {
  GTestFunc func;
} Case;

static void
run_demo_case(gconstpointer data)
{
  drive_open_demo();
  ((const Case *)data)->func();
  g_assert_null(drive_find_nameless());
  drive_close();
}

void
add_demo_case(const char *path, GTestFunc func)
{
  g_test_add_data_func_full(path, g_memdup2(&(Case){func}, sizeof(Case)), run_demo_case, g_free);
}

int
main(int argc, char **argv)
{
  /* This makes every warning fatal. */
  g_test_init(&argc, &argv, NULL);
  drive_init();
  add_panel_cases();
  add_wall_cases();
  add_site_cases();

  int status = g_test_run();
  drive_finish();
  return status;
}
