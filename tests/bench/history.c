/* mullionctl on a site of 100 displays with a year of history, against the same site with none. */

#include "bench.h"
#include "engine/history/place.h"
#include "site/store/site-file.h"

#include <glib/gstdio.h>

#define DISPLAYS 100
#define PAIRS 21

#define RUN(...) mln_database_run(database, mln_database_ask(database, __VA_ARGS__))

static char *
write_site(const Farm *farm, const char *name)
{
  g_autoptr(GString) text =
      g_string_new("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": [");
  char *path = g_build_filename(g_get_user_data_dir(), name, NULL);

  for (guint i = 0; i < DISPLAYS; i++) {
    g_autofree char *address = farm_address(farm, i);

    g_string_append_printf(text,
                           "%s{\"key\": \"k%u\", \"name\": \"D%u\", \"model\": \"pn-55d3\","
                           " \"address\": \"%s\"}",
                           i ? ",\n" : "", i + 1, i + 1, address);
  }
  g_string_append(text, "]}");
  g_mkdir_with_parents(g_get_user_data_dir(), 0700);
  g_assert_true(g_file_set_contents(path, text->str, -1, NULL));
  return path;
}

/* Each display has a change and a sample in every hour. Returns the size in MB. */
static double
fill_a_year(const char *site_path)
{
  g_autoptr(MlnSite) site = mln_site_open(site_path, FALSE, NULL);
  MlnDatabase *database = mln_history_open_for(site, TRUE, 0, NULL);
  gint64 last = mln_clock_real() / G_TIME_SPAN_HOUR;

  RUN("BEGIN", "");
  for (gint64 id = 1; id <= DISPLAYS; id++)
    RUN("INSERT INTO displays (id, key, address, name) VALUES (?1, 'k' || ?1, '1@192.0.2.1:5000', "
        "'D' || ?1)",
        "i", id);
  for (gint64 hour = last - 365 * 24; hour < last; hour++) {
    RUN("INSERT OR IGNORE INTO days VALUES (?, ?)", "ii", hour / 24, hour * G_TIME_SPAN_HOUR);
    RUN("INSERT INTO samples SELECT id, ?1, 35 + ?1 % 9, ?1 / 2 FROM displays", "i", hour);
    RUN("INSERT INTO entries (time, display, who, job, label, feature, old, old_model, old_max, "
        "new,"
        " new_model, new_max) SELECT ?1 + id * 20000, id, 'timetable', ?1, 'Day', 'brightness', 40,"
        " 'pn-55d3', 100, 60, 'pn-55d3', 100 FROM displays",
        "i", hour * G_TIME_SPAN_HOUR);
  }
  RUN("COMMIT", "");
  g_assert_true(mln_database_check(database, NULL));

  gint64 size = RUN("PRAGMA page_count", "") * RUN("PRAGMA page_size", "");
  mln_database_close(database);
  return (double)size / 1e6;
}

/* Returns the milliseconds that the command took. */
static double
time_command(const char *site, const char *words)
{
  g_autofree char *line =
      g_strdup_printf("'%s' --site '%s' %s", g_getenv("MULLIONCTL"), site, words);
  g_autofree char *output = NULL;
  gint64 began = g_get_monotonic_time();
  int status;

  g_assert_true(g_spawn_command_line_sync(line, &output, NULL, &status, NULL) &&
                g_spawn_check_wait_status(status, NULL));
  return (double)(g_get_monotonic_time() - began) / 1000;
}

/* The history of @bare is deleted before each run. */
static void
compare(const char *full, const char *bare, const char *words)
{
  g_autoptr(MlnSite) site = mln_site_open(bare, FALSE, NULL);
  g_autofree char *made = mln_history_path_for(site);
  double with[PAIRS];
  double without[PAIRS];

  for (guint i = 0; i < PAIRS; i++) {
    g_unlink(made);
    without[i] = time_command(bare, words);
    with[i] = time_command(full, words);
  }

  double ratio = bench_median(with, PAIRS) / bench_median(without, PAIRS);
  bench_report("history", ratio <= 1.1, "%s: %.1f ms, %.2fx of %.1f ms with no history", words,
               bench_median(with, PAIRS), ratio, bench_median(without, PAIRS));
}

int
main(int argc, char **argv)
{
  static const char *const commands[] = {"list",
                                         "get brightness -d D1",
                                         "set brightness=40 -d D1",
                                         "get brightness input",
                                         "set brightness=50",
                                         "status"};

  if (!bench_wanted(argv, "history"))
    return EXIT_SUCCESS;

  g_autoptr(Farm) farm =
      farm_start(&(FarmSpec){.model = "pn-55d3", .hosts = DISPLAYS, .ids = 1, .latency_ms = 20});
  g_autofree char *full = write_site(farm, "full.mullion");
  g_autofree char *bare = write_site(farm, "bare.mullion");
  double size = fill_a_year(full);
  g_autofree char *yesterday = mln_clock_format(mln_clock_real() - G_TIME_SPAN_DAY);
  g_autofree char *words = g_strconcat("history --json --since ", yesterday, NULL);
  double times[BENCH_RUNS];

  for (guint i = 0; i < BENCH_RUNS; i++)
    times[i] = time_command(full, words);
  bench_report("history", bench_median(times, BENCH_RUNS) < 200,
               "history --since a day, out of %.0f MB: %.0f ms", size,
               bench_median(times, BENCH_RUNS));
  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
    compare(full, bare, commands[i]);
  return bench_status();
}
