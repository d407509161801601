/* What a job costs on a daisy chain at 9600 baud, and how long the audience sees it ripple. */

#include "bench.h"

#include "base/program.h"
#include "display/group.h"
#include "engine/last-known.h"
#include "engine/poller.h"
#include "job/control/control.h"
#include "link/worker.h"
#include "site/line.h"
#include "site/store/site-file.h"

#include <glib/gstdio.h>

#define TILES 25

typedef struct {
  Farm *farm;
  char *site;
} Chain;

static void
chain_clear(Chain *chain)
{
  farm_stop(chain->farm);
  g_unlink(chain->site);
  g_free(chain->site);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Chain, chain_clear)

/* With a site that knows its displays. */
static Chain
chain_start(const char *model, guint count, gboolean is_whole)
{
  Chain chain = {.farm = farm_start(&(FarmSpec){model, 1, count, 20, 9600})};
  g_autofree char *where = farm_address(chain.farm, 0);
  g_autofree char *word =
      is_whole ? g_strdup_printf(", \"line-ids\": \"1-%u\"", count) : g_strdup("");
  g_autoptr(GString) text =
      g_string_new("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": [");

  for (guint id = 1; id <= count; id++)
    g_string_append_printf(text, "%s{\"address\": \"%u@%s\", \"model\": \"%s\"%s}",
                           id > 1 ? ", " : "", id, where, model, word);
  g_string_append(text, "]}");
  g_close(g_file_open_tmp("chain-XXXXXX.mullion", &chain.site, NULL), NULL);
  g_assert_true(g_file_set_contents(chain.site, text->str, -1, NULL));
  return chain;
}

typedef struct {
  double seconds;
  double ripple_s; /* from the first Set to the last */
  guint sets;
  guint exchanges;
} Cost;

static Cost
run(const Chain *chain, const char *command)
{
  g_autofree char *line =
      g_strjoin(" ", g_getenv("MULLIONCTL"), command, "--site", chain->site, NULL);
  g_autofree char *output = NULL;
  gint64 start = g_get_monotonic_time();
  gint64 first = 0;
  int status;

  g_assert_true(g_spawn_command_line_sync(line, &output, NULL, &status, NULL) && status == 0);

  g_auto(FarmStats) stats = farm_take_stats(chain->farm);
  Cost cost = {.seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC,
               .exchanges = stats.exchanges};
  for (guint i = 0; i < stats.requests->len; i++) {
    const FarmRequest *request = &g_array_index(stats.requests, FarmRequest, i);
    if (!request->is_set)
      continue;
    first = cost.sets++ == 0 ? request->time : first;
    cost.ripple_s = (double)(request->time - first) / G_USEC_PER_SEC;
  }
  return cost;
}

static void
bench_ripple(void)
{
  /* The fewest: the name, any report that the Set starts from, the Set, and the reading back. */
  static const struct {
    const char *command;
    guint fewest;
    double ripple_s;
  } jobs[] = {{"set input=dp1", 3, 1.2}, {"set brightness=5", 4, 1.4}, {"set power=off", 4, 1.2}};

  for (gsize i = 0; i < G_N_ELEMENTS(jobs); i++) {
    g_auto(Chain) chain = chain_start("pn-55d3", TILES, FALSE);
    g_auto(Chain) whole = chain_start("pn-55d3", TILES, TRUE);
    Cost each = run(&chain, jobs[i].command);
    Cost once = run(&whole, jobs[i].command);

    bench_report(
        "ripple", each.ripple_s <= jobs[i].ripple_s && each.exchanges == jobs[i].fewest * TILES,
        "%s: %.2f s (at most %.1f s); %.1f exchanges a display (the fewest is %u), %.2f s in all",
        jobs[i].command, each.ripple_s, jobs[i].ripple_s, (double)each.exchanges / TILES,
        jobs[i].fewest, each.seconds);
    bench_report(
        "ripple", once.sets == 1,
        "%s on a line of its own: %u frame, %u exchanges (the fewest is %u), %.2f s in all",
        jobs[i].command, once.sets, once.exchanges, (jobs[i].fewest - 1) * TILES + 1, once.seconds);
  }
}

static void
bench_scene(void)
{
  g_auto(Chain) whole = chain_start("pn-46d3", TILES, TRUE);
  Cost snapshot = run(&whole, "snapshot --name first");

  bench_report("snapshot", snapshot.exchanges <= 26 * TILES,
               "%.1f exchanges a display (the fewest is 25, one for each command)",
               (double)snapshot.exchanges / TILES);
  run(&whole, "set backlight=5");

  Cost scene = run(&whole, "restore --name first");
  bench_report("scene", scene.sets == 1, "%u frame on a line of its own, where one command differs",
               scene.sets);
}

static void
bench_long_wall(void)
{
  g_auto(Chain) chain = chain_start("pn-46d3", 225, FALSE);
  Cost cost = run(&chain, "wall --size 15x15");

  bench_report(
      "long-wall", cost.exchanges == 5 * 225 + 1,
      "%.1f exchanges a display (the fewest is 5: name, power, tiling, Set, tiling), %.1f s in all",
      (double)cost.exchanges / 225, cost.seconds);
}

typedef struct {
  MlnSite *site;
  GPtrArray *displays;
  MlnHealth *health;
  MlnLastKnown *last_known;
  MlnPoller *poller;
  MlnGroup *group;
} Page;

/* What the window does to show a wall. */
static Page
page_open(const Chain *chain)
{
  Page page = {.site = mln_site_open(chain->site, FALSE, NULL)};

  page.displays = mln_site_list_displays(page.site);
  page.health = mln_health_new(page.site);
  page.last_known = mln_last_known_new(page.site, page.health);
  page.poller = mln_poller_new(page.site);
  page.group = mln_group_new(page.displays);
  mln_poller_watch(page.poller, page.displays,
                   (const char *[]){MLN_INPUT, "brightness", MLN_TILE_POSITION, NULL}, FALSE);
  return page;
}

static void
page_close(Page *page)
{
  g_object_unref(page->group);
  mln_poller_free(page->poller);
  mln_last_known_free(page->last_known);
  g_object_unref(page->health);
  g_ptr_array_unref(page->displays);
  g_object_unref(page->site);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Page, page_close)

static void
page_wait(const Page *page)
{
  while (mln_poller_count_unread(page->poller) > 0)
    bench_pass(20);
}

/* From the release to the last Set, and the frames in between, the one in flight included. */
static double
drag(const Chain *chain, const Page *page, double *frames)
{
  g_autoptr(MlnJobList) jobs = mln_job_list_new(page->site, MLN_JOBS_UNDOABLE);
  gint64 end = g_get_monotonic_time() + 4 * G_TIME_SPAN_SECOND;
  gint64 released = 0;
  double ms = 0;

  for (int step = 0; !released; step++) {
    bench_pass(16);
    released = g_get_monotonic_time() >= end ? g_get_monotonic_time() : 0;

    g_autoptr(MlnSettings) change =
        mln_settings_new_one("brightness", mln_value_number(released ? 100 : step % 100));
    g_autoptr(MlnBatch) batch = mln_batch_new_for(page->displays, change);
    mln_jobs_set(jobs, "", batch, MLN_JOB_LIVE | MLN_JOB_CONTINUES);
  }
  mln_group_end_drag(page->group);
  while (mln_job_list_get_running(jobs)->len > 0)
    bench_pass(20);

  g_auto(FarmStats) stats = farm_take_stats(chain->farm);
  for (guint i = 0, sent = 1; i < stats.requests->len; i++) {
    const FarmRequest *request = &g_array_index(stats.requests, FarmRequest, i);
    sent += request->time > released;
    if (request->time > released && request->is_set) {
      ms = (double)(request->time - released) / 1000;
      *frames = sent;
    }
  }
  return ms;
}

static void
bench_wall_slider(void)
{
  for (guint is_whole = 0; is_whole < 2; is_whole++) {
    g_auto(Chain) chain = chain_start("pn-55d3", TILES, is_whole > 0);
    g_auto(Page) page = page_open(&chain);
    double delays[BENCH_RUNS];
    double frames[BENCH_RUNS];

    page_wait(&page);
    for (guint i = 0; i < BENCH_RUNS; i++)
      delays[i] = drag(&chain, &page, &frames[i]);

    double count = bench_median(frames, BENCH_RUNS);
    bench_report("wall-slider", count <= (is_whole ? 2 : 1.2 * TILES),
                 "%s: %.0f frames from release (the fewest is %u), %.0f ms",
                 is_whole ? "a line of its own" : "a Set for each", count, is_whole ? 2 : TILES + 1,
                 bench_median(delays, BENCH_RUNS));
  }
}

static void
bench_opening(void)
{
  g_auto(Chain) chain = chain_start("pn-55d3", 225, FALSE);
  gint64 start = g_get_monotonic_time();
  Page first = page_open(&chain);

  page_wait(&first);
  double read_s = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
  g_auto(FarmStats) stats = farm_take_stats(chain.farm);
  page_close(&first);

  start = g_get_monotonic_time();
  g_auto(Page) again = page_open(&chain);
  guint known = mln_group_get(again.group, "brightness").recalled;
  bench_report("opening", known == 225,
               "%u of 225 known after %.0f ms; all read after %.1f s, %.1f exchanges a display "
               "(the fewest is 5)",
               known, (double)(g_get_monotonic_time() - start) / 1000, read_s,
               (double)stats.exchanges / 225);
}

int
main(int argc, char **argv)
{
  static const struct {
    const char *name;
    void (*run)(void);
  } jobs[] = {{"ripple", bench_ripple},
              {"scene", bench_scene},
              {"long-wall", bench_long_wall},
              {"wall-slider", bench_wall_slider},
              {"opening", bench_opening}};

  mln_program_init();
  for (gsize i = 0; i < G_N_ELEMENTS(jobs); i++)
    if (bench_wanted(argv, jobs[i].name))
      jobs[i].run();
  mln_worker_stop();
  return bench_status();
}
