/* The long storm. A broken promise aborts it. BENCH_SEED picks another run. */

#include "base/program.h"
#include "bench.h"
#include "support/storm.h"

#define OPERATIONS 100000
#define PERCENT 15

int
main(int argc, char **argv)
{
  const char *seed = g_getenv("BENCH_SEED");

  mln_program_init();
  rig_freeze();
  for (const StormSubject *subject = storm_subjects; subject->model; subject++) {
    g_autofree char *name = storm_name(subject);
    g_autofree char *job = g_strconcat("faults-", name, NULL);
    if (!bench_wanted(argv, "faults") && !bench_wanted(argv, job))
      continue;

    StormTally tally = storm_run(subject, MLN_FAULTS_PER_REPLY, PERCENT, OPERATIONS,
                                 seed ? (guint32)g_ascii_strtoull(seed, NULL, 10) : 1);
    bench_report("faults", tally.operations >= OPERATIONS,
                 "%s: %u operations (%u done, %u failed, %u cancelled), %u exchanges, %u faulty, "
                 "%u uncheckable",
                 name, tally.operations, tally.succeeded, tally.failed, tally.cancelled,
                 tally.exchanges, tally.faulty, tally.uncheckable);
  }
  return bench_status();
}
