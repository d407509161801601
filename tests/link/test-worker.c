/* The worker on its own thread, as the programs run it, and without one, as the rig does. */

#include "link/worker.h"
#include "support/chain.h"
#include "support/storm.h"

#define LETTERS 1000

typedef struct {
  GThread *thread; /* that ran the last letter */
  guint count;
} Log;

typedef struct {
  Log *log;
  guint number;
} Letter;

static void
use_thread(gboolean threaded)
{
  mln_worker_stop();
  mln_worker_set_threaded(threaded);
}

static void
restore_mode(void)
{
  use_thread(g_getenv("RIG_THREADED") != NULL);
}

static void
log_letter(gpointer data)
{
  g_autofree Letter *letter = data;

  g_assert_cmpuint(letter->number, ==, letter->log->count);
  letter->log->count++;
  letter->log->thread = g_thread_self();
}

static void
post_letters(Log *log)
{
  for (guint i = 0; i < LETTERS; i++)
    mln_worker_post(log_letter, g_memdup2(&(Letter){log, i}, sizeof(Letter)));
}

static void
test_thread_keeps_order(void)
{
  Log log = {0};

  use_thread(TRUE);
  post_letters(&log);
  restore_mode();
  g_assert_cmpuint(log.count, ==, LETTERS);
  g_assert_true(log.thread != g_thread_self());
}

/* The storm checks only what must hold in any order of events, so it can run against a thread. */
static void
test_thread_in_a_storm(void)
{
  use_thread(TRUE);
  StormTally tally = storm_run(storm_subjects, MLN_FAULTS_PER_REPLY, 15, 300, 1);
  restore_mode();
  g_assert_cmpuint(tally.succeeded, >, 0);
  g_assert_cmpuint(tally.faulty, >, 0);
}

static void
test_without_thread_waits_for_the_rig(void)
{
  MlnTime start = mln_clock_now();
  Log log = {0};

  use_thread(FALSE);
  post_letters(&log);
  g_assert_cmpuint(log.count, ==, 0);
  rig_step();
  g_assert_cmpuint(log.count, ==, LETTERS);
  g_assert_true(log.thread == g_thread_self());
  g_assert_cmpint(mln_clock_now(), ==, start);
  restore_mode();
}

static void
test_same_seed_same_run(void)
{
  StormTally tallies[2];
  MlnTime took[2];

  use_thread(FALSE);
  for (guint i = 0; i < 2; i++) {
    MlnTime start = mln_clock_now();

    tallies[i] = storm_run(storm_subjects, MLN_FAULTS_PER_REPLY, 15, 500, 7);
    took[i] = mln_clock_now() - start;
    rig_settle();
  }
  restore_mode();
  g_assert_cmpmem(&tallies[0], sizeof tallies[0], &tallies[1], sizeof tallies[1]);
  g_assert_cmpint(took[0], ==, took[1]);
}

static gpointer
read_clock_later(gpointer seen)
{
  /* Gives a rig that does not wait the chance to run ahead. */
  g_usleep(20 * G_TIME_SPAN_MILLISECOND);
  *(MlnTime *)seen = mln_clock_now();
  mln_clock_release();
  return NULL;
}

static void
test_clock_waits_for_a_helper_thread(void)
{
  MlnTime start = mln_clock_now();
  MlnTime seen = 0;

  mln_clock_hold();
  GThread *helper = g_thread_new("helper", read_clock_later, &seen);
  rig_pass(1000);
  g_thread_join(helper);
  g_assert_cmpint(seen, ==, start);
}

static void
test_no_name_server_is_asked(void)
{
  MlnAddress address = {.endpoint = {.place = "lobby.invalid", .port = 5000}, .id = 1};
  g_autoptr(GResolver) resolver = g_resolver_get_default();

  g_assert_cmpstr(G_OBJECT_TYPE_NAME(resolver), ==, "RigResolver");
  g_autoptr(MlnDisplay) display = mln_display_new(&address, rig_model("pn-55d3"), TRUE);
  g_assert_cmpint(read_code(display, "power"), ==, MLN_ERROR_HOST_UNKNOWN);
}

void
add_worker_tests(void)
{
  add_test("/worker/thread-keeps-order", test_thread_keeps_order);
  add_test("/worker/thread-in-a-storm", test_thread_in_a_storm);
  add_test("/worker/without-thread-waits-for-the-rig", test_without_thread_waits_for_the_rig);
  add_test("/worker/same-seed-same-run", test_same_seed_same_run);
  add_test("/worker/clock-waits-for-a-helper-thread", test_clock_waits_for_a_helper_thread);
  add_test("/worker/no-name-server-is-asked", test_no_name_server_is_asked);
}
