/* Short runs of the storm. The benchmark has the long ones. */

#include "support/chain.h"
#include "support/storm.h"

static void
test_every_reply_fault(gconstpointer subject)
{
  StormTally tally = storm_run(subject, MLN_FAULTS_PER_REPLY, 15, 300, 1);

  g_assert_cmpuint(tally.faulty * 10, >, tally.exchanges);
  g_assert_cmpuint(tally.succeeded * 3, >, tally.operations);
}

static void
test_lasting_faults(gconstpointer subject)
{
  static const MlnFaults harmless[] = {
      MLN_FAULT_IDLE_HANG_UP,   MLN_FAULT_ONE_CLIENT,  MLN_FAULT_SLOW_START,
      MLN_FAULT_HANG_UP,        MLN_FAULT_TRICKLE,     MLN_FAULT_ECHO,
      MLN_FAULT_DOUBLE,         MLN_FAULT_SLOW_STOP,   MLN_FAULT_SLOW_REPLIES,
      MLN_FAULT_SLOW_INPUT,     MLN_FAULT_WARM_UP,     MLN_FAULT_NAMELESS_STANDBY,
      MLN_FAULT_CONSTANT_CHECK, MLN_FAULT_LONG_VOLUME, MLN_FAULT_SHORT_SCHEDULE};

  for (gsize i = 0; i < G_N_ELEMENTS(harmless); i++) {
    StormTally tally = storm_run(subject, harmless[i], 100, 12, 2);

    g_test_message("fault %#x", harmless[i]);
    g_assert_cmpuint(tally.failed * 4, <=, tally.operations);
  }
  g_assert_cmpuint(storm_run(subject, MLN_FAULT_NO_SIGNAL, 0, 12, 2).succeeded, >, 0);
  g_assert_cmpuint(storm_run(subject, MLN_FAULT_SILENT, 0, 2, 2).succeeded, ==, 0);
  g_assert_cmpuint(storm_run(subject, MLN_FAULT_RUBBISH, 0, 1, 2).succeeded, ==, 0);
}

void
add_fault_tests(void)
{
  for (const StormSubject *subject = storm_subjects; subject->model; subject++) {
    const char *form = subject->dialect ? "-dialect" : "";
    g_autofree char *replies = g_strconcat("/faults/replies-", subject->model, form, NULL);
    g_autofree char *lasting = g_strconcat("/faults/lasting-", subject->model, form, NULL);

    g_test_add_data_func(replies, subject, test_every_reply_fault);
    g_test_add_data_func(lasting, subject, test_lasting_faults);
  }
}
