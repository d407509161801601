/* What the window's frames cost while it shows a 15x15 wall. */

#include "../ui/drive.h"
#include "bench.h"
#include "job/wall/apply.h"
#include "ui/wall/drawing/wall-view.h"

#include <time.h>

#define SIDE 15
#define STEPS 30

typedef struct {
  double began;
  double longest; /* since it was last cleared */
} Frames;

/* The main thread's processor time, so that the simulated displays do not count. */
static double
busy_ms(void)
{
  struct timespec now;

  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void
on_frame_begun(Frames *frames)
{
  frames->began = busy_ms();
}

static void
on_frame_painted(Frames *frames)
{
  frames->longest = MAX(frames->longest, busy_ms() - frames->began);
}

static char *
write_site(const Farm *farm)
{
  g_autoptr(GString) displays = g_string_new(NULL);
  g_autoptr(GString) tiles = g_string_new(NULL);
  char *path = g_build_filename(g_get_home_dir(), "wall.mullion", NULL);

  for (guint i = 0; i < SIDE * SIDE; i++) {
    g_autofree char *address = farm_address(farm, i);

    g_string_append_printf(displays,
                           "%s{\"key\": \"%u\", \"model\": \"pn-46d3\", \"address\": \"%s\"}",
                           i ? ", " : "", i, address);
    g_string_append_printf(tiles, "%s\"%u\"", i ? ", " : "", i);
  }

  g_autofree char *text = g_strdup_printf(
      "{\"format\": \"mullion-site\", \"version\": 1, \"displays\": [%s], \"walls\": [{\"name\": "
      "\"Wall\", \"columns\": %d, \"rows\": %d, \"tiles\": [%s]}]}",
      displays->str, SIDE, SIDE, tiles->str);
  g_assert_true(g_file_set_contents(path, text, -1, NULL));
  return path;
}

static void
dim(MlnWallView *view, guint step)
{
  drive_slide("Backlight", 78 - 2 * (int)step);
}

static void
select_tile(MlnWallView *view, guint step)
{
  mln_wall_view_set_cursor(view, step * 7);
}

static void
zoom(MlnWallView *view, guint step)
{
  mln_wall_view_zoom(view, step / 5 % 2 ? -1 : 1);
}

/* Reports the longest frame of the median step, and of the worst. */
static void
measure(Frames *frames, const char *what, void (*act)(MlnWallView *, guint), double bound_ms)
{
  MlnWallView *view = MLN_WALL_VIEW(drive_get(MLN_TYPE_WALL_VIEW, "Wall Drawing"));
  double costs[STEPS];

  for (guint step = 0; step < STEPS; step++) {
    frames->longest = 0;
    act(view, step);
    drive_pass(150);
    UNTIL(frames->longest > 0);
    costs[step] = frames->longest;
  }

  double median = bench_median(costs, STEPS);
  bench_report("drawing", median <= bound_ms, "%s: %.1f ms a frame; the slowest took %.1f ms", what,
               median, costs[STEPS - 1]);
  UNTIL(!drive_is_busy());
}

int
main(int argc, char **argv)
{
  if (!bench_wanted(argv, "drawing"))
    return EXIT_SUCCESS;

  g_autoptr(Farm) farm =
      farm_start(&(FarmSpec){.model = "pn-46d3", .hosts = SIDE * SIDE, .ids = 1, .latency_ms = 20});
  g_autofree char *site = write_site(farm);
  Frames frames = {0};

  drive_init();
  drive_open_site(site);
  drive_select("Wall");
  mln_jobs_apply_wall(drive.workspace->engine->jobs,
                      mln_site_find_wall(drive.workspace->engine->site, "Wall"),
                      MLN_APPLY_ALL_OR_NONE);
  UNTIL(!drive_is_busy() && !drive_shows("Reading "));
  drive_dismiss_toast();
  drive_pass(1000);

  GdkFrameClock *clock = gtk_widget_get_frame_clock(drive.window);
  g_signal_connect_swapped(clock, "before-paint", G_CALLBACK(on_frame_begun), &frames);
  g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(on_frame_painted), &frames);
  measure(&frames, "dimming 15x15", dim, 16.7);
  measure(&frames, "selecting a tile", select_tile, 16.7);
  measure(&frames, "zooming", zoom, 33.3);
  g_signal_handlers_disconnect_by_data(clock, &frames);
  drive_close();
  drive_finish();
  return bench_status();
}
