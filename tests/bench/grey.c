/* Matching in gray and across the seams, on many simulated walls of nine. */

#include "base/program.h"
#include "bench.h"
#include "link/worker.h"
#include "support/trial.h"

#define WALLS 100
#define WALLS_WANTED 98
#define GREY 30

/* One figure over all the walls. */
typedef struct {
  MlnSpread mean;
  MlnSpread worst;
  guint within;
} Tally;

static void
count(Tally *tally, MlnSpread own, MlnSpread limit)
{
  tally->mean.luminance += own.luminance / WALLS;
  tally->mean.color += own.color / WALLS;
  tally->worst =
      (MlnSpread){MAX(tally->worst.luminance, own.luminance), MAX(tally->worst.color, own.color)};
  tally->within += own.luminance <= limit.luminance && own.color <= limit.color;
}

static void
report(const char *name, const char *what, const Tally *tally, gboolean is_met)
{
  bench_report("match", is_met,
               "%s, %s: %u of %u walls pass; on average %.2f%%, %.4f; at worst %.2f%%, %.4f", name,
               what, tally->within, WALLS, tally->mean.luminance, tally->mean.color,
               tally->worst.luminance, tally->worst.color);
}

static Trial *
match(const char *cast, guint seed, double headroom, int grey, gboolean edges)
{
  Trial *trial = trial_new(cast, 3, seed);

  for (guint i = 0; i < 9; i++)
    stage_panel(trial->stage, i)->light.headroom = headroom;
  g_object_unref(trial->jobs);
  trial->jobs = mln_job_list_new(trial->stage->site, MLN_JOBS_SIMULATED);
  trial->spec.grey = grey;
  trial->spec.edges = edges;
  trial_start(trial, NULL);
  trial_run(trial, G_MAXUINT);
  return trial;
}

static const MlnSpread white_limit = {1.5, 0.0015};
static const MlnSpread grey_limit = {3, 0.002};

static void
measure_grey(const char *name, const char *cast, double headroom, guint wanted)
{
  Tally white = {0};
  Tally grey = {0};
  guint readings = 0;
  guint pictures = 0;
  guint visits = 0;

  for (guint seed = 1; seed <= WALLS; seed++) {
    g_autoptr(Trial) trial = match(cast, seed, headroom, GREY, FALSE);

    count(&white, trial_spread(trial), white_limit);
    count(&grey, trial_grey_spread(trial, GREY), grey_limit);
    readings = MAX(readings, trial->most_readings);
    visits = MAX(visits, (guint)trial->visits->len);
    pictures += trial->pictures;
  }
  report(name, "30% gray", &grey, grey.within >= wanted);
  report(name, "white", &white, white.within >= wanted);
  bench_report(
      "match", visits == 18,
      "%s: at most %u visits and %u readings a tile; on average %.1f changes of picture a tile",
      name, visits, readings, pictures / 9.0 / WALLS);
}

static void
measure_seams(void)
{
  const MlnSpread limit = {5, 0.01};
  Tally grey = {0};
  Tally by_middles = {0};
  Tally by_edges = {0};
  Tally middles = {0};

  for (guint seed = 1; seed <= WALLS; seed++)
    for (guint edges = 0; edges < 2; edges++) {
      g_autoptr(Trial) trial = match("dsxxmu01*9", seed, 1, 0, edges > 0);

      count(edges ? &by_edges : &by_middles, trial_worst_seam(trial, 3), limit);
      if (edges)
        count(&middles, trial_spread(trial), limit);
      else
        count(&grey, trial_grey_spread(trial, GREY), grey_limit);
    }
  report("white alone", "30% gray", &grey, TRUE);
  report("without edges", "worst seam against 5% and 0.01", &by_middles, TRUE);
  report("with edges", "worst seam against 5% and 0.01", &by_edges,
         by_edges.worst.luminance < by_middles.worst.luminance);
  report("with edges", "middles against 5% and 0.01", &middles, TRUE);
}

int
main(int argc, char **argv)
{
  mln_program_init();
  rig_freeze();
  if (bench_wanted(argv, "match")) {
    measure_grey("offsets, clipping from gain 128", "dsxxmu01*9", 1, WALLS_WANTED);
    measure_grey("offsets, never clipping", "dsxxmu01*9", 2, WALLS_WANTED);
    measure_grey("gamma presets only", "pn-46d3*9", 1, 0);
    measure_seams();
  }
  mln_worker_stop();
  return bench_status();
}
