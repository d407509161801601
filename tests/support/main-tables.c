#include "tables.h"

#include "base/program.h"

#include <glib/gstdio.h>

int
main(int argc, char **argv)
{
  /* One data folder for all tests, since the tables in it are loaded only once. */
  g_autofree char *data_home = g_dir_make_tmp("mullion-test-XXXXXX", NULL);

  g_setenv("XDG_DATA_HOME", data_home, TRUE);
  g_test_init(&argc, &argv, NULL);
  mln_program_init();
  rig_freeze();
  add_pin_tests();
  add_codec_tests();
  add_property_tests();
  add_parsing_tests();
  add_flag_tests();
  add_loader_tests();
  add_wire_tests();
  add_doc_tests();
  add_release_tests();

  int status = rig_run();
  g_assert_no_errno(g_rmdir(data_home));
  return status;
}
