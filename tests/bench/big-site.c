/* The window on a site of 1,000 displays, half of them dead, against an empty window. */

#include "bench.h"

#define LIVE 500
#define STARTS 9

/* Runs a program beside this one. The result has the figures that it printed, and "start" in ms. */
static GHashTable *
run(const char *self, const char *name, const char *site)
{
  g_autofree char *folder = g_path_get_dirname(self);
  g_autofree char *program = g_build_filename(folder, name, NULL);
  GHashTable *figures = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autofree char *output = NULL;
  gint64 began = g_get_monotonic_time();
  g_autoptr(GSubprocess) process =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, program, site, NULL);

  g_assert_true(g_subprocess_communicate_utf8(process, NULL, NULL, &output, NULL, NULL) &&
                g_subprocess_get_successful(process));
  g_auto(GStrv) words = g_strsplit_set(output, " \n", -1);
  for (char **word = words; word[0] && word[1]; word += 2) {
    gboolean is_frame = g_str_equal(word[0], "frame");
    double figure = is_frame ? (g_ascii_strtod(word[1], NULL) - (double)began) / 1000
                             : g_ascii_strtod(word[1], NULL);

    g_hash_table_insert(figures, g_strdup(is_frame ? "start" : word[0]),
                        g_memdup2(&figure, sizeof figure));
  }
  return figures;
}

static double
figure(GHashTable *figures, const char *name)
{
  return *(const double *)g_hash_table_lookup(figures, name);
}

/* A quarter of the displays accept and stay silent, and a quarter refuse the connection. */
static char *
write_site(const Farm *live, const Farm *silent)
{
  g_autoptr(GString) text =
      g_string_new("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": [");
  char *path = g_build_filename(g_get_home_dir(), "big.mullion", NULL);

  for (guint i = 0; i < 2 * LIVE; i++) {
    g_autofree char *address = i % 2 == 0 ? farm_address(live, i / 2) : farm_address(silent, i / 2);

    g_string_append_printf(text,
                           "%s{\"name\": \"Display %u\", \"room\": \"Floor %u\", \"model\": "
                           "\"pn-55d3\", \"address\": \"%s\"}",
                           i ? ",\n" : "", i + 1, i / 100 + 1, address);
  }
  g_string_append(text, "]}");
  g_assert_true(g_file_set_contents(path, text->str, -1, NULL));
  return path;
}

int
main(int argc, char **argv)
{
  if (!bench_wanted(argv, "start") && !bench_wanted(argv, "scroll"))
    return EXIT_SUCCESS;

  g_autoptr(Farm) live =
      farm_start(&(FarmSpec){.model = "pn-55d3", .hosts = LIVE, .ids = 1, .latency_ms = 20});
  g_autoptr(Farm) silent = farm_start(&(FarmSpec){.model = "pn-55d3", .hosts = LIVE / 2});
  g_autofree char *site = write_site(live, silent);
  double ours[STARTS];
  double empty[STARTS];
  double empty_mb = 0;

  for (guint i = 0; i < STARTS; i++) {
    g_autoptr(GHashTable) bare = run(argv[0], "empty-window", NULL);
    g_autoptr(GHashTable) full =
        bench_wanted(argv, "start") ? run(argv[0], "watched-window", site) : NULL;

    empty[i] = figure(bare, "start");
    empty_mb = figure(bare, "memory");
    ours[i] = full ? figure(full, "start") : 0;
  }
  double ratio = bench_median(ours, STARTS) / bench_median(empty, STARTS);
  if (bench_wanted(argv, "start"))
    bench_report("start", ratio <= 1.3,
                 "%.0f ms to the first frame, %.2fx of an empty window's %.0f ms",
                 bench_median(ours, STARTS), ratio, bench_median(empty, STARTS));
  if (!bench_wanted(argv, "scroll"))
    return bench_status();

  g_setenv("BENCH_SOAK", "1", TRUE);
  g_autoptr(GHashTable) soak = run(argv[0], "watched-window", site);
  bench_report("scroll", figure(soak, "stall") <= 16,
               "longest stall %.1f ms outside GTK's frames; the slowest frame took %.1f ms",
               figure(soak, "stall"), figure(soak, "slowest"));
  bench_report("memory", figure(soak, "memory") - empty_mb < 40,
               "%.1f MB above an empty window's %.1f MB", figure(soak, "memory") - empty_mb,
               empty_mb);
  bench_report("idle", figure(soak, "idle") < 2, "%.2f%% of a core while polling",
               figure(soak, "idle"));
  return bench_status();
}
