/* Matching, on many simulated walls of nine. */

#include "base/program.h"
#include "bench.h"
#include "link/worker.h"
#include "support/trial.h"

#define WALLS 100
#define WALLS_WANTED 98

static void
measure(const char *name, double headroom, double shortfall_max)
{
  MlnSpread worst = {0};
  double shortfall = 0;
  guint readings = 0;
  guint visits = 0;
  guint within = 0;

  for (guint seed = 1; seed <= WALLS; seed++) {
    g_autoptr(Trial) trial = trial_new("pn-46d3*9", 3, seed);

    for (guint i = 0; i < 9; i++)
      stage_panel(trial->stage, i)->light.headroom = headroom;
    g_object_unref(trial->jobs);
    trial->jobs = mln_job_list_new(trial->stage->site, MLN_JOBS_SIMULATED);
    trial_start(trial, NULL);
    trial_run(trial, G_MAXUINT);

    MlnSpread spread = trial_spread(trial);
    double own = trial_shortfall(trial);
    worst = (MlnSpread){MAX(worst.luminance, spread.luminance), MAX(worst.color, spread.color)};
    shortfall = MAX(shortfall, own);
    readings = MAX(readings, trial->most_readings);
    visits = MAX(visits, (guint)trial->visits->len);
    within += spread.luminance <= 1.5 && spread.color <= 0.0015 && own <= shortfall_max;
  }
  bench_report("match", within >= WALLS_WANTED && readings <= 12 && visits == 18,
               "%s: %u of %u walls within 1.5%%, 0.0015 and %.0f%%; at worst %.2f%%, %.4f, %.2f%% "
               "below the brightest, %u readings a tile, %u visits",
               name, within, WALLS, shortfall_max, worst.luminance, worst.color, shortfall,
               readings, visits);
}

int
main(int argc, char **argv)
{
  mln_program_init();
  rig_freeze();
  if (bench_wanted(argv, "match")) {
    measure("clipping from gain 128", 1, 3);
    measure("clipping from gain 166", 1.3, 10);
    measure("clipping from gain 224", 1.75, 10);
    measure("never clipping", 2, 3);
  }
  mln_worker_stop();
  return bench_status();
}
