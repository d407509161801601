/* Matching, on many simulated walls of nine. */

#include "base/program.h"
#include "bench.h"
#include "link/worker.h"
#include "site/dimming.h"
#include "support/trial.h"

#define WALLS 100
#define WALLS_WANTED 98
/* The solver was tuned on the first hundred, which would flatter it. */
#define FIRST_WALL 1000

typedef struct {
  MlnSpread worst;
  guint within;
} Tally;

static void
count(Tally *tally, MlnSpread spread, MlnSpread limit)
{
  gboolean is_within = spread.luminance <= limit.luminance && spread.color <= limit.color;

  tally->worst = (MlnSpread){MAX(tally->worst.luminance, spread.luminance),
                             MAX(tally->worst.color, spread.color)};
  tally->within += is_within ? 1 : 0;
}

/* The largest spread at 70%, 50% and 30%, or at the end of the control if that comes first. */
static MlnSpread
dim(Trial *trial, guint least)
{
  MlnSpread worst = {0};

  for (guint percent = 70; percent >= 30; percent -= 20) {
    trial_dim(trial, MAX(percent, least));

    MlnSpread spread = trial_spread(trial);
    worst = (MlnSpread){MAX(worst.luminance, spread.luminance), MAX(worst.color, spread.color)};
  }
  return worst;
}

/* With a @purpose, the walls are not meant to be at their brightest. */
static void
measure(const char *name, double headroom, MlnWallPurpose purpose, double shortfall_max)
{
  Tally white = {0};
  Tally dimmed = {0};
  double shortfall = 0;
  guint bright = 0;
  guint reaching = 0;
  guint highest_end = 0;
  guint readings = 0;
  guint visits = 0;

  for (guint seed = 1; seed <= WALLS; seed++) {
    g_autoptr(Trial) trial = trial_new("pn-46d3*9", 3, FIRST_WALL + seed);

    for (guint i = 0; i < 9; i++)
      stage_panel(trial->stage, i)->light.headroom = headroom;
    g_object_unref(trial->jobs);
    trial->jobs = mln_job_list_new(trial->stage->site, MLN_JOBS_SIMULATED);
    trial->spec.wish.purpose = purpose;
    trial_start(trial, NULL);
    trial_run(trial, G_MAXUINT);
    count(&white, trial_spread(trial), (MlnSpread){1.5, 0.0015});

    double own = purpose ? 0 : trial_shortfall(trial);
    shortfall = MAX(shortfall, own);
    bright += own <= shortfall_max;
    readings = MAX(readings, trial->most_readings);
    visits = MAX(visits, (guint)trial->visits->len);

    g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(trial->stage->site, trial->stage->displays);
    count(&dimmed, dim(trial, dimmer->least), (MlnSpread){2.5, 0.002});
    reaching += dimmer->least <= 30;
    highest_end = MAX(highest_end, dimmer->least);
  }
  bench_report("match",
               white.within >= WALLS_WANTED && bright >= WALLS_WANTED && readings <= 12 &&
                   visits == 18,
               "%s, white: %u of %u walls within 1.5%% and 0.0015; at worst %.2f%%, %.4f, %.2f%% "
               "below the brightest, %u readings a tile, %u visits",
               name, white.within, WALLS, white.worst.luminance, white.worst.color, shortfall,
               readings, visits);
  bench_report("match", dimmed.within >= WALLS_WANTED,
               "%s, dimmed: %u of %u walls within 2.5%% and 0.002; at worst %.2f%%, %.4f; %u reach "
               "30%%, and all reach %u%%",
               name, dimmed.within, WALLS, dimmed.worst.luminance, dimmed.worst.color, reaching,
               highest_end);
}

int
main(int argc, char **argv)
{
  mln_program_init();
  rig_freeze();
  if (bench_wanted(argv, "match")) {
    measure("for a lobby", 1, MLN_FOR_LOBBY, 0);
    measure("for a control room", 1, MLN_FOR_CONTROL_ROOM, 0);
    measure("clipping from gain 128", 1, MLN_FOR_ANYTHING, 3);
    measure("clipping from gain 166", 1.3, MLN_FOR_ANYTHING, 10);
    measure("clipping from gain 224", 1.75, MLN_FOR_ANYTHING, 10);
    measure("never clipping", 2, MLN_FOR_ANYTHING, 3);
  }
  mln_worker_stop();
  return bench_status();
}
