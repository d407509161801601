#include "cases.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* GLib drops its first table of quarks on purpose when GTK outgrows it, and has no frame pointers
 * by which a suppression could tell. So what libraries allocate before main() is left out of the
 * check. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = __lsan_disable;

__attribute__((constructor)) static void
after_libraries(void)
{
  __lsan_enable();
}
#endif

static void
run_demo_case(gconstpointer func)
{
  drive_open_demo();
  ((GTestFunc)func)();
  g_assert_null(drive_find_nameless());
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
  add_site_cases();

  int status = g_test_run();
  drive_finish();
  return status;
}
