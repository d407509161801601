#include "chain.h"

int
main(int argc, char **argv)
{
  rig_init(&argc, &argv);
  add_exchange_tests();
  add_queue_tests();
  add_machine_tests();
  add_field_tests();
  add_maker_tests();
  add_samsung_tests();
  add_telnet_tests();
  add_decision_tests();
  add_presence_tests();
  add_iiyama_tests();
  add_fault_tests();
  add_worker_tests();
  return rig_run();
}
