/* `mullionctl serve` with 100 displays: what it costs while idle, and what it adds to a command. */

#include "bench.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <unistd.h>

#define DISPLAYS 100
#define COMMANDS 21
/* Two of its polls, at the interval that it has unless one is given. */
#define IDLE_S 120

static GSubprocess *
start_ctl(GSubprocessFlags flags, const char *site, const char *words)
{
  g_autofree char *line = g_strjoin("|", g_getenv("MULLIONCTL"), "--site", site, words, NULL);
  g_auto(GStrv) argv = g_strsplit(line, "|", -1);
  GSubprocess *process = g_subprocess_newv((const char *const *)argv, flags, NULL);

  g_assert_nonnull(process);
  return process;
}

/* Returns milliseconds, from before the process starts until it has ended. */
static double
run_ctl(const char *site, const char *words)
{
  gint64 began = g_get_monotonic_time();
  g_autoptr(GSubprocess) process = start_ctl(G_SUBPROCESS_FLAGS_STDOUT_SILENCE, site, words);

  g_assert_true(g_subprocess_wait_check(process, NULL, NULL));
  return (double)(g_get_monotonic_time() - began) / 1000;
}

static void
write_site(const Farm *farm, const char *site)
{
  g_autoptr(GString) text =
      g_string_new("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": [");

  for (guint i = 0; i < DISPLAYS; i++) {
    g_autofree char *address = farm_address(farm, i);

    g_string_append_printf(text, "%s{\"name\": \"D%u\", \"address\": \"%s\"}", i ? "," : "", i,
                           address);
  }
  g_string_append(text, "]}");
  g_assert_true(g_file_set_contents(site, text->str, -1, NULL));
  run_ctl(site, "set|brightness=50|contrast=50|input=hdmi1");
}

static char *
read_proc(GSubprocess *process, const char *name)
{
  g_autofree char *path =
      g_build_filename("/proc", g_subprocess_get_identifier(process), name, NULL);
  char *text = NULL;

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return text;
}

static double
cpu_seconds(GSubprocess *process)
{
  g_autofree char *stat = read_proc(process, "stat");
  g_auto(GStrv) fields = g_strsplit(strrchr(stat, ')') + 2, " ", -1);

  return (g_ascii_strtod(fields[11], NULL) + g_ascii_strtod(fields[12], NULL)) /
         (double)sysconf(_SC_CLK_TCK);
}

static void
measure_idle(GSubprocess *serve)
{
  double before = cpu_seconds(serve);

  bench_pass(IDLE_S * 1000);

  double percent = 100 * (cpu_seconds(serve) - before) / IDLE_S;
  g_autofree char *status = read_proc(serve, "status");
  double megabytes = g_ascii_strtod(strstr(status, "VmRSS:") + strlen("VmRSS:"), NULL) * 1024 / 1e6;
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
  g_autofree char *site = g_build_filename(g_get_user_data_dir(), "served.mullion", NULL);

  g_mkdir_with_parents(g_get_user_data_dir(), 0700);
  write_site(farm, site);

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
