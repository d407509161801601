#include "bench.h"

#include "farm.h"

#include <stdlib.h>

static gboolean any_missed;

gboolean
bench_wanted(char **argv, const char *job)
{
  return !argv[1] || g_strv_contains((const char *const *)argv + 1, job);
}

static int
ascending(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double
bench_median(double *values, guint count)
{
  qsort(values, count, sizeof *values, ascending);
  return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void
bench_report(const char *job, gboolean met, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_print("%-10s %-6s %s\n", job, met ? "met" : "MISSED", text);
  any_missed |= !met;
}

int
bench_status(void)
{
  return any_missed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static char *
read_line(const Farm *farm)
{
  char *line = g_data_input_stream_read_line(farm->out, NULL, NULL, NULL);

  g_assert_nonnull(line);
  return line;
}

Farm *
farm_start(const FarmSpec *spec)
{
  g_autofree char *numbers =
      g_strdup_printf("%u %u %u %u %u %u", spec->hosts, spec->ids, spec->latency_ms, spec->baud,
                      spec->port, spec->first_host);
  g_auto(GStrv) words = g_strsplit(numbers, " ", -1);
  g_autoptr(GError) error = NULL;
  Farm *farm = g_new(Farm, 1);

  g_assert_nonnull(g_getenv("BENCH_FARM"));
  farm->process = g_subprocess_new(G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE,
                                   &error, g_getenv("BENCH_FARM"), spec->model, words[0], words[1],
                                   words[2], words[3], words[4], words[5], NULL);
  g_assert_no_error(error);
  farm->first_host = spec->first_host;
  farm->out = g_data_input_stream_new(g_subprocess_get_stdout_pipe(farm->process));
  g_autofree char *port = read_line(farm);
  farm->port = (guint16)g_ascii_strtoull(port, NULL, 10);
  return farm;
}

void
farm_stop(Farm *farm)
{
  g_output_stream_close(g_subprocess_get_stdin_pipe(farm->process), NULL, NULL);
  g_subprocess_wait(farm->process, NULL, NULL);
  g_object_unref(farm->out);
  g_object_unref(farm->process);
  g_free(farm);
}

char *
farm_address(const Farm *farm, guint index)
{
  g_autofree char *host = farm_host(farm->first_host + index);

  return g_strdup_printf("%s:%u", host, farm->port);
}

FarmStats
farm_take_stats(Farm *farm)
{
  g_assert_cmpint(
      g_output_stream_write(g_subprocess_get_stdin_pipe(farm->process), "\n", 1, NULL, NULL), ==,
      1);
  g_autofree char *line = read_line(farm);
  char *at = line;
  FarmStats stats = {.requests = g_array_new(FALSE, FALSE, sizeof(FarmRequest))};

  stats.busy_s = (double)g_ascii_strtoll(at, &at, 10) / G_USEC_PER_SEC;
  stats.exchanges = (guint)g_ascii_strtoll(at, &at, 10);
  gint64 violations = g_ascii_strtoll(at, &at, 10);
  g_assert_cmpint(violations, ==, 0);
  while (*at) {
    FarmRequest request = {.time = g_ascii_strtoll(at, &at, 10)};

    request.id = (guint8)g_ascii_strtoll(at, &at, 10);
    request.is_set = g_ascii_strtoll(at, &at, 10) != 0;
    request.brightness = (int)g_ascii_strtoll(at, &at, 10);
    g_array_append_val(stats.requests, request);
  }
  return stats;
}

void
farm_stats_clear(FarmStats *stats)
{
  g_clear_pointer(&stats->requests, g_array_unref);
}

static gboolean
raise_flag(gpointer flag)
{
  *(gboolean *)flag = TRUE;
  return G_SOURCE_REMOVE;
}

void
bench_pass(guint ms)
{
  gboolean over = FALSE;

  g_timeout_add(ms, raise_flag, &over);
  while (!over)
    g_main_context_iteration(NULL, TRUE);
}
