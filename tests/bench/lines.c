/* How close Mullion comes to the speed of the line. */

#include "base/program.h"
#include "bench.h"
#include "engine/poller.h"
#include "farm.h"
#include "link/worker.h"

#include <sys/resource.h>
#include <sys/wait.h>

#define FOUR_VALUES "get power input brightness volume --model pn-55d3"
#define USUAL_DESCRIPTORS 1024

typedef enum {
  LIMIT_NONE,
  LIMIT_SOFT,
  LIMIT_HARD,
} Limit;

typedef struct {
  FarmSpec farm;
  const char *command; /* with "%a" for -d and each line's address, "%p" for the port */
  Limit limit;
  guint runs;       /* 0 for the usual number */
  gboolean is_bare; /* bare-client runs in place of mullionctl */
} Job;

/* Medians, but for the exchanges, which are the most of any run. */
typedef struct {
  double seconds;
  double busy_s;
  double ratio;
  double megabytes;
  double interval_ms; /* between requests on the first line */
  guint exchanges;
  guint printed; /* the lines of output that hold an address, in the run that had fewest */
} Figures;

static void
limit_descriptors(gpointer which)
{
  struct rlimit limit;

  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = USUAL_DESCRIPTORS;
  if (GPOINTER_TO_INT(which) == LIMIT_HARD)
    limit.rlim_max = USUAL_DESCRIPTORS;
  setrlimit(RLIMIT_NOFILE, &limit);
}

static GPtrArray *
expand(const Job *job, const Farm *farm)
{
  GPtrArray *argv = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_auto(GStrv) words = g_strsplit(job->command, " ", -1);

  g_ptr_array_add(argv, g_strdup(g_getenv(job->is_bare ? "BENCH_BARE" : "MULLIONCTL")));
  for (char **word = words; *word; word++) {
    for (guint i = 0; g_str_equal(*word, "%a") && i < job->farm.hosts; i++) {
      g_autofree char *address = farm_address(farm, i);

      g_ptr_array_add(argv, g_strdup("-d"));
      g_ptr_array_add(argv, g_strdup_printf("1-%u@%s", job->farm.ids, address));
    }
    if (g_str_equal(*word, "%p"))
      g_ptr_array_add(argv, g_strdup_printf("%u", farm->port));
    else if (!g_str_equal(*word, "%a"))
      g_ptr_array_add(argv, g_strdup(*word));
  }
  return argv;
}

/* From before the process starts until it has ended. */
static Figures
run_once(const Job *job, Farm *farm, const GPtrArray *argv)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GString) output = g_string_new(NULL);
  gint64 start = g_get_monotonic_time();
  struct rusage usage;
  char buffer[4096];
  GPid child;
  int out;
  int status;

  g_spawn_async_with_pipes(NULL, (char **)argv->pdata, NULL,
                           G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDERR_TO_DEV_NULL,
                           job->limit ? limit_descriptors : NULL, GINT_TO_POINTER(job->limit),
                           &child, NULL, &out, NULL, &error);
  g_assert_no_error(error);
  for (gssize got; (got = read(out, buffer, sizeof buffer)) > 0;)
    g_string_append_len(output, buffer, got);
  close(out);
  g_assert_cmpint(wait4(child, &status, 0, &usage), ==, child);

  Figures figures = {.seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC,
                     .megabytes = (double)usage.ru_maxrss / 1024};
  g_auto(FarmStats) stats = farm_take_stats(farm);
  const FarmRequest *requests = (const FarmRequest *)stats.requests->data;
  guint count = stats.requests->len;

  /* A scan that finds nothing may say so in its status. */
  if (!WIFEXITED(status) || WEXITSTATUS(status) > (job->farm.ids > 0 ? 0 : 1))
    bench_report("run", FALSE, "mullionctl %s failed", job->command);
  figures.busy_s = stats.busy_s;
  figures.ratio = stats.busy_s > 0 ? figures.seconds / stats.busy_s : 0;
  figures.exchanges = stats.exchanges;
  if (count > 1)
    figures.interval_ms =
        (double)(requests[count - 1].time - requests[0].time) / 1000 / (count - 1);
  figures.printed = g_string_replace(output, "@127.77.", "", 0);
  return figures;
}

static double
median_of(const Figures *runs, guint count, gsize field)
{
  double values[BENCH_RUNS];

  for (guint i = 0; i < count; i++)
    values[i] = G_STRUCT_MEMBER(double, &runs[i], field);
  return bench_median(values, count);
}

static Figures
measure(const Job *job)
{
  guint count = job->runs ? job->runs : BENCH_RUNS;
  Figures runs[BENCH_RUNS];
  Figures all = {.printed = G_MAXUINT};

  for (guint i = 0; i < count; i++) {
    g_autoptr(Farm) farm = farm_start(&job->farm);
    g_autoptr(GPtrArray) argv = expand(job, farm);

    runs[i] = run_once(job, farm, argv);
    all.exchanges = MAX(all.exchanges, runs[i].exchanges);
    all.printed = MIN(all.printed, runs[i].printed);
  }
  all.seconds = median_of(runs, count, offsetof(Figures, seconds));
  all.busy_s = median_of(runs, count, offsetof(Figures, busy_s));
  all.ratio = median_of(runs, count, offsetof(Figures, ratio));
  all.megabytes = median_of(runs, count, offsetof(Figures, megabytes));
  all.interval_ms = median_of(runs, count, offsetof(Figures, interval_ms));
  return all;
}

static void
bench_chain(void)
{
  Figures got = measure(&(Job){{"pn-55d3", 1, 25, 20, 9600}, FOUR_VALUES " %a"});

  bench_report("chain", got.ratio <= 1.02 && got.exchanges == 100,
               "%.3fx (at most 1.02x): %.3f s, line busy %.3f s, %u exchanges (exactly 100)",
               got.ratio, got.seconds, got.busy_s, got.exchanges);
}

static void
bench_gateway(void)
{
  Figures one = measure(&(Job){{"samsung", 1, 1, 20, 9600}, "get power %a", .runs = 1});
  Figures many = measure(&(Job){{"samsung", 1, 25, 20, 9600}, "get power %a", .runs = 1});

  bench_report("gateway", many.seconds <= 2 * one.seconds && many.printed == 25,
               "%.2fx the time of one (at most 2x): %.1f s against %.1f s",
               many.seconds / one.seconds, many.seconds, one.seconds);
}

static void
bench_lan(void)
{
  Figures few = measure(&(Job){{"pn-55d3", 225, 1, 200}, FOUR_VALUES " %a"});
  Figures bare = measure(&(Job){{"pn-55d3", 225, 1, 200}, "%a", .is_bare = TRUE});

  bench_report("lan", bare.exchanges == 900, "225, from a bare socket client: %.3fx: %.3f s",
               bare.ratio, bare.seconds);
  bench_report("lan", few.ratio <= 1.04 && few.exchanges == 900,
               "225: %.3fx (at most 1.04x): %.3f s, line busy %.3f s, %u exchanges, %.1f MB",
               few.ratio, few.seconds, few.busy_s, few.exchanges, few.megabytes);
  for (Limit limit = LIMIT_SOFT; limit <= LIMIT_HARD; limit++) {
    Figures many = measure(&(Job){{"pn-55d3", 2250, 1, 200}, FOUR_VALUES " %a", limit});
    double time = many.seconds / few.seconds;
    double memory = many.megabytes / few.megabytes;

    bench_report("lan", time <= 10 && memory <= 10,
                 "2,250, %s limit of 1,024: %.1fx the time and %.1fx the memory (at most 10x): "
                 "%.3f s, %u exchanges, %.1f MB",
                 limit == LIMIT_SOFT ? "soft" : "hard", time, memory, many.seconds, many.exchanges,
                 many.megabytes);
  }
}

static void
bench_iiyama(void)
{
  Figures got = measure(&(Job){
      {"iiyama", 1, 1, 20, 9600},
      "get picture-mode brightness contrast sharpness tint color black-level noise-reduction "
      "red-gain green-gain blue-gain gamma color-temperature --model iiyama %a",
      .runs = 3});

  bench_report("iiyama", got.interval_ms > 600 && got.interval_ms <= 630,
               "%.3fx (at most 1.05x): %.1f ms from send to send, %u exchanges",
               got.interval_ms / 600, got.interval_ms, got.exchanges);
}

static void
bench_wall(void)
{
  Figures got = measure(&(Job){{"pn-55d3", 225, 1, 50}, "wall --size 15x15 %a"});

  bench_report("wall", got.seconds < 0.5,
               "%.3f s (under 0.5 s): line busy %.3f s, %u exchanges a display", got.seconds,
               got.busy_s, got.exchanges / 225);
}

static void
bench_scan(void)
{
  g_autoptr(Farm) slow = farm_start(&(FarmSpec){"iiyama", 40, .port = 60822});

  g_autoptr(Farm) second = farm_start(&(FarmSpec){"samsung", 40, .port = 1515});
  g_autoptr(Farm) third = farm_start(&(FarmSpec){"nec", 40, .port = 7142});
  g_autoptr(Farm) fourth = farm_start(&(FarmSpec){"lg", 40, .port = 9761});
  Figures got = measure(&(Job){{"pn-55d3", 40, .port = 5000}, "scan " FARM_FIRST_BLOCK});

  bench_report("scan", got.seconds < 3 && got.printed == 0, "%.3f s (under 3 s)", got.seconds);
}

static void
bench_ids(void)
{
  Figures got = measure(
      &(Job){{"pn-55d3", 1, 9, 20, 9600}, "scan 127.77.0.1 --port %p --ids 1-255", .runs = 3});

  bench_report("ids", got.seconds < 30 && got.printed == 9,
               "%.3f s (under 30 s): %u of 9 found, %u exchanges", got.seconds, got.printed,
               got.exchanges);
}

/* The exchange in flight at release, and each one after it up to the Set of the last value. */
static guint
drag(Farm *farm, MlnDisplay *display, double *delay_ms)
{
  gint64 end = g_get_monotonic_time() + 2 * G_TIME_SPAN_SECOND;
  gint64 released = 0;
  guint exchanges = 1;

  for (int step = 0; !released; step++) {
    bench_pass(16);
    released = g_get_monotonic_time() >= end ? g_get_monotonic_time() : 0;
    g_autoptr(MlnSettings) change =
        mln_settings_new_one("brightness", mln_value_number(released ? 100 : step % 100));
    mln_display_write_async(display, change, MLN_WRITE_LIVE, NULL, NULL, NULL);
  }
  mln_display_end_drag(display);
  bench_pass(700);

  g_auto(FarmStats) stats = farm_take_stats(farm);
  for (guint i = 0; i < stats.requests->len; i++) {
    const FarmRequest *request = &g_array_index(stats.requests, FarmRequest, i);

    exchanges += request->time > released;
    *delay_ms = (double)(request->time - released) / 1000;
    if (request->time > released && request->brightness == 100)
      return exchanges;
  }
  g_error("The last value never reached the display");
}

static void
bench_slider(void)
{
  static const char *const page[] = {"brightness", "color-temperature", "picture-format", NULL};
  g_autoptr(Farm) farm = farm_start(&(FarmSpec){"pn-55d3", 1, 9, 20, 9600});
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(MlnSite) site = mln_site_new();
  g_autofree char *where = farm_address(farm, 0);
  double delays[BENCH_RUNS];
  double counts[BENCH_RUNS];
  MlnAddress address;

  g_assert_true(mln_address_parse(where, &address, NULL));
  for (address.id = 1; address.id <= 9; address.id++)
    g_ptr_array_add(displays, mln_display_new(&address, NULL, FALSE));
  g_assert_true(mln_site_add_displays(site, displays, NULL));
  g_autoptr(MlnPoller) poller = mln_poller_new(site);
  mln_poller_set_interval(poller, 1);
  mln_poller_watch(poller, displays, page, FALSE);
  bench_pass(1500);

  for (guint i = 0; i < BENCH_RUNS; i++)
    counts[i] = drag(farm, displays->pdata[0], &delays[i]);
  double count = bench_median(counts, BENCH_RUNS);
  bench_report(
      "slider", count <= 2,
      "%.0f exchanges after release (at most 2; %.0f at worst): the Set leaves after %.0f ms",
      count, counts[BENCH_RUNS - 1], bench_median(delays, BENCH_RUNS));
}

int
main(int argc, char **argv)
{
  static const struct {
    const char *name;
    void (*run)(void);
  } jobs[] = {{"chain", bench_chain},   {"lan", bench_lan},        {"iiyama", bench_iiyama},
              {"wall", bench_wall},     {"scan", bench_scan},      {"ids", bench_ids},
              {"slider", bench_slider}, {"gateway", bench_gateway}};

  mln_program_init();
  for (gsize i = 0; i < G_N_ELEMENTS(jobs); i++)
    if (bench_wanted(argv, jobs[i].name))
      jobs[i].run();
  mln_worker_stop();
  return bench_status();
}
