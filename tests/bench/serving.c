/* `mullionctl serve` with 100 displays: what it costs while idle, and what it adds to a command. */

#include "served.h"

#include <signal.h>

#define COMMANDS 21
/* Two of its polls, at the interval that it has unless one is given. */
#define IDLE_S 120

static void
measure_idle(GSubprocess *serve)
{
  double before = cpu_seconds(serve);

  bench_pass(IDLE_S * 1000);

  double percent = 100 * (cpu_seconds(serve) - before) / IDLE_S;
  double megabytes = resident_megabytes(serve);
  bench_report("serve", percent < 1 && megabytes < 40,
               "%d displays, idle for %d s: %.2f%% of a core, %.1f MB (under 1%% and 40 MB)",
               DISPLAYS, IDLE_S, percent, megabytes);
}

static void
measure_command(Farm *farm, const char *site, gboolean writes)
{
  double extra_ms[COMMANDS];
  double start_ms[COMMANDS];

  for (guint i = 0; i < COMMANDS; i++) {
    g_autofree char *words = writes ? g_strdup_printf("-d|D0|set|brightness=%u", 10 + i)
                                    : g_strdup("-d|D0|get|brightness");
    g_auto(FarmStats) earlier = farm_take_stats(farm);
    double whole_ms = run_ctl(site, words);
    g_auto(FarmStats) stats = farm_take_stats(farm);

    extra_ms[i] = whole_ms - stats.busy_s * 1000;
    start_ms[i] = run_ctl(site, "--version");
    bench_pass(200);
  }

  double median = bench_median(extra_ms, COMMANDS);
  bench_report("forward", median <= 20,
               "%s through serve: %.1f ms more than its exchanges (at most 20), of which "
               "starting mullionctl takes %.1f",
               writes ? "set" : "get", median, bench_median(start_ms, COMMANDS));
}

int
main(int argc, char **argv)
{
  if (!bench_wanted(argv, "serve") && !bench_wanted(argv, "forward"))
    return 0;

  g_autoptr(Farm) farm =
      farm_start(&(FarmSpec){.model = "pn-55d3", .hosts = DISPLAYS, .ids = 1, .latency_ms = 20});
  g_autofree char *site = write_site(farm);
  g_autoptr(GSubprocess) serve = start_ctl(G_SUBPROCESS_FLAGS_STDOUT_PIPE, site, "serve");
  g_autoptr(GDataInputStream) out = g_data_input_stream_new(g_subprocess_get_stdout_pipe(serve));
  g_autofree char *ready = g_data_input_stream_read_line(out, NULL, NULL, NULL);
  g_assert_cmpstr(ready, ==, "ready");
  bench_pass(3000);
  if (bench_wanted(argv, "forward")) {
    measure_command(farm, site, FALSE);
    measure_command(farm, site, TRUE);
  }
  if (bench_wanted(argv, "serve"))
    measure_idle(serve);
  g_subprocess_send_signal(serve, SIGTERM);
  g_assert_true(g_subprocess_wait_check(serve, NULL, NULL));
  return bench_status();
}
