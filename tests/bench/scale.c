/* How a command's processor time grows from a site of 1,000 displays to one of 10,000. */

#include "base/program.h"
#include "bench.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>

#define FEW 1000
#define MANY 10000
#define BOUND 12
#define RUNS 3
/* A farm slows down with the number of its sockets, and late replies would be asked for again. */
#define HOSTS_PER_FARM 250
/* Every other ten displays hang on a wall. */
#define TILES 10
#define WATCH_S 15

typedef struct {
  const char *name;
  const char *argument; /* may be NULL */
  guint stop_after_s;   /* 0 if it ends by itself */
} Command;

typedef struct {
  double cpu_s;
  double megabytes;
  guint exchanges;
} Figures;

static char *
describe_site(const GPtrArray *farms, guint count)
{
  GString *text = g_string_new("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": [");

  for (guint i = 0; i < count; i++) {
    g_autofree char *address = farm_address(farms->pdata[i / HOSTS_PER_FARM], i % HOSTS_PER_FARM);

    g_string_append_printf(text,
                           "%s{\"key\": \"%u\", \"name\": \"Display %u\", \"room\": \"Floor %u\", "
                           "\"model\": \"pn-55d3\", \"address\": \"%s\"}",
                           i ? ",\n" : "", i, i + 1, i / 100 + 1, address);
  }
  g_string_append(text, "], \"walls\": [");
  for (guint first = 0; first < count; first += 2 * TILES) {
    g_string_append_printf(text,
                           "%s{\"name\": \"Wall %u\", \"columns\": %d, \"rows\": 2, \"tiles\": [",
                           first ? ",\n" : "", first, TILES / 2);
    for (guint i = first; i < first + TILES; i++)
      g_string_append_printf(text, "%s\"%u\"", i > first ? ", " : "", i);
    g_string_append(text, "]}");
  }
  g_string_append(text, "]}");
  return g_string_free(text, FALSE);
}

static double
seconds_of(struct timeval time)
{
  return (double)time.tv_sec + (double)time.tv_usec / G_USEC_PER_SEC;
}

/* Each run has a new site, with no history and nothing remembered. */
static Figures
run_once(const Command *command, const GPtrArray *farms, guint count)
{
  static guint runs;
  g_autofree char *site = g_strdup_printf("%s/scale-%u.mullion", g_get_home_dir(), ++runs);
  g_autofree char *text = describe_site(farms, count);
  const char *argv[] = {g_getenv("MULLIONCTL"), "--site",          site,
                        command->name,          command->argument, NULL};
  g_autoptr(GError) error = NULL;
  struct rusage usage;
  GPid child;
  int status;

  g_assert_true(g_file_set_contents(site, text, -1, NULL));
  g_spawn_async(g_get_home_dir(), (char **)argv, NULL,
                G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL,
                NULL, NULL, &child, &error);
  g_assert_no_error(error);
  if (command->stop_after_s) {
    bench_pass(command->stop_after_s * 1000);
    kill(child, SIGINT);
  }
  g_assert_cmpint(wait4(child, &status, 0, &usage), ==, child);
  if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
    bench_report("scale", FALSE, "mullionctl %s failed", command->name);

  Figures figures = {.cpu_s = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
                     .megabytes = (double)usage.ru_maxrss / 1024};
  for (guint i = 0; i < farms->len; i++) {
    g_auto(FarmStats) stats = farm_take_stats(farms->pdata[i]);

    figures.exchanges += stats.exchanges;
  }
  return figures;
}

static void
measure(const Command *command, const GPtrArray *farms)
{
  double few_s[RUNS];
  double many_s[RUNS];
  Figures few;
  Figures many;

  for (guint i = 0; i < RUNS; i++) {
    few = run_once(command, farms, FEW);
    many = run_once(command, farms, MANY);
    few_s[i] = few.cpu_s;
    many_s[i] = many.cpu_s;
  }
  few.cpu_s = bench_median(few_s, RUNS);
  many.cpu_s = bench_median(many_s, RUNS);
  /* The exchanges show that the larger site was not let off any work. */
  bench_report(
      "scale", many.cpu_s <= BOUND * few.cpu_s && many.exchanges >= few.exchanges * (MANY / FEW),
      "%s %s: %.1fx (at most %dx): %.2f s against %.3f s, %u exchanges against %u, %.0f MB",
      command->name, command->argument ? command->argument : "", many.cpu_s / few.cpu_s, BOUND,
      many.cpu_s, few.cpu_s, many.exchanges, few.exchanges, many.megabytes);
}

int
main(int argc, char **argv)
{
  static const Command commands[] = {{"set", "brightness=40"},
                                     {"watch", NULL, WATCH_S},
                                     {"report", "report.csv"},
                                     {"report", "report.pdf"}};
  g_autoptr(GPtrArray) farms = g_ptr_array_new_with_free_func((GDestroyNotify)farm_stop);

  if (!bench_wanted(argv, "scale"))
    return EXIT_SUCCESS;

  mln_program_init();
  for (guint first = 0; first < MANY; first += HOSTS_PER_FARM)
    g_ptr_array_add(farms, farm_start(&(FarmSpec){.model = "pn-55d3",
                                                  .hosts = HOSTS_PER_FARM,
                                                  .ids = 1,
                                                  .latency_ms = 20,
                                                  .first_host = first}));
  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
    measure(&commands[i], farms);
  return bench_status();
}
