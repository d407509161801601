#include "stage.h"

int
main(int argc, char **argv)
{
  if (argc == 3 && g_str_equal(argv[1], "--save-forever"))
    return save_forever(argv[2]);

  rig_init(&argc, &argv);
  add_health_tests();
  add_intent_tests();
  add_history_tests();
  add_chain_tests();
  add_last_known_tests();
  add_address_tests();
  add_find_tests();
  add_grey_tests();
  add_group_tests();
  add_notify_tests();
  add_timer_tests();
  add_block_tests();
  add_job_tests();
  add_journal_tests();
  add_numbering_tests();
  add_matching_tests();
  add_dimming_tests();
  add_import_tests();
  add_probe_tests();
  add_report_tests();
  add_scene_tests();
  add_snapshot_tests();
  add_store_tests();
  add_locking_tests();
  add_timetable_tests();
  add_timekeeper_tests();
  add_calendar_tests();
  add_wall_tests();
  return rig_run();
}
