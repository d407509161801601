/* A week of watching, on the simulated clock. */

#include "base/program.h"
#include "bench.h"
#include "engine/rounds.h"
#include "link/worker.h"
#include "support/stage.h"

#include <malloc.h>

#define LINES 40
#define CHAIN 25
#define INTERVAL_S 3600
#define DAYS 7

static void
count_alert(guint *count)
{
  ++*count;
}

/* Every hour some displays die, overheat or are changed, and others recover. */
static void
pass_day(const Stage *stage, GRand *rand)
{
  for (guint hour = 0; hour < 24; hour++) {
    for (guint i = 0; i < 30; i++) {
      MlnSimPanel *panel = stage_panel(stage, (guint)g_rand_int_range(rand, 0, LINES * CHAIN));

      panel->dead = g_rand_int_range(rand, 0, 10) == 0;
      mln_sim_panel_put(panel, MLN_TEMPERATURE, mln_value_number(g_rand_int_range(rand, 30, 70)));
      mln_sim_panel_put(panel, "brightness", mln_value_number(g_rand_int_range(rand, 69, 71)));
    }
    rig_pass(3600 * 1000);
  }
}

static void
measure(void)
{
  g_autoptr(GString) cast = g_string_new(NULL);
  g_autoptr(GRand) rand = g_rand_new_with_seed(1);
  double megabytes[DAYS];
  guint alerts = 0;

  for (guint i = 0; i < LINES; i++)
    g_string_append_printf(cast, "%spn-55d3*%d", i > 0 ? " " : "", CHAIN);

  g_autoptr(Stage) stage = stage_new(cast->str);
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_setting);
  g_autoptr(MlnSnapshot) hand_over = mln_snapshot_new("Hand-over", survey, MLN_CATEGORY_ALL);
  g_autoptr(MlnHealth) health = mln_health_new(stage->site);
  g_autoptr(MlnRounds) watch = mln_rounds_new(stage->site, health, INTERVAL_S);
  for (guint i = 0; i < LINES; i++)
    g_clear_pointer(&stage_line(stage, i)->heard, g_array_unref);
  mln_site_add_snapshot(stage->site, hand_over);
  mln_health_set_limit(health, 60);
  g_signal_connect_swapped(health, "alert", G_CALLBACK(count_alert), &alerts);
  mln_rounds_set_displays(watch, stage->displays);
  for (guint day = 0; day < DAYS; day++) {
    pass_day(stage, rand);
    megabytes[day] = (double)mallinfo2().uordblks / 1e6;
  }
  bench_report("watch", alerts > 0 && megabytes[DAYS - 1] <= megabytes[DAYS / 2] * 1.02,
               "%u alerts; the heap holds %.1f MB after a day, %.1f after four, %.1f after seven "
               "(at most 2%% more than after four)",
               alerts, megabytes[0], megabytes[DAYS / 2], megabytes[DAYS - 1]);
}

int
main(int argc, char **argv)
{
  mln_program_init();
  rig_freeze();
  if (bench_wanted(argv, "watch"))
    measure();
  mln_worker_stop();
  return bench_status();
}
