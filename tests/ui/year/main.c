/* Runs a wall for a year on the frozen clock, with the window, scripts and the timetable at once,
 * and judges it. Usage: year SEED VISITS [FIRST]. The year is lived in that many visits of a few
 * minutes, between which the computer sleeps. From visit FIRST on, the traffic is printed. */

#include "calendar.h"
#include "deeds.h"
#include "display/traffic-text.h"
#include "link/worker.h"
#include "owner.h"
#include "script.h"
#include "verdict.h"

#define LEAD (20 * G_TIME_SPAN_SECOND)

static guint visits;
static guint traced_from = G_MAXUINT;

static void
print_frame(const MlnTraffic *entry)
{
  g_autofree char *meaning = mln_traffic_describe(entry);

  g_print("      %.2f %c %s\n", (double)mln_clock_now() / G_USEC_PER_SEC,
          'A' + entry->request.id - 1, meaning);
}

static void
visit(gint64 time)
{
  g_autofree char *text = mln_clock_format(time);

  if (visits == traced_from)
    mln_traffic_set_tap(print_frame);
  g_print("visit %u at %s\n", visits++, text);
  mln_clock_set_real(time);
  owner_pass(below(2) ? 0 : below(25000));
  for (guint deeds = below(9); deeds > 0; deeds--) {
    do_a_deed();
    owner_pass(below(2) ? below(200) : below(8000));
  }
  judge();
}

/* Just before the gap, and just before each pass through the entry at 02:30. */
static gint64
find_clock_change(gint64 after, gint64 until)
{
  static const gint64 times[] = {CLOCKS_GO_FORWARD - LEAD,
                                 CLOCKS_GO_BACK - 30 * G_TIME_SPAN_MINUTE - LEAD,
                                 CLOCKS_GO_BACK + 30 * G_TIME_SPAN_MINUTE - LEAD};

  for (gsize i = 0; i < G_N_ELEMENTS(times); i++)
    if (times[i] > after && times[i] <= until)
      return times[i];
  return 0;
}

static void
live(guint count)
{
  gint64 stride = (YEAR_ENDS - YEAR_BEGINS) / count;

  for (guint i = 0; i < count; i++) {
    gint64 time = YEAR_BEGINS + stride * i + stride / 1000 * below(1000);

    time = below(2) ? calendar_first_after(time).time - LEAD : time;
    for (gint64 change; (change = find_clock_change(mln_clock_real(), time));)
      visit(change);
    visit(MAX(time, mln_clock_real()));
    /* Someone corrects the computer's clock, and the last run must not come round again. */
    if (owner_engine() && below(8) == 0 && !owner_is_busy())
      visit(MAX(time, mln_clock_real() - G_TIME_SPAN_HOUR));
  }
}

int
main(int argc, char **argv)
{
  if (argc != 3 && argc != 4) {
    g_printerr("Usage: year SEED VISITS [FIRST]\n");
    return EXIT_FAILURE;
  }
  g_setenv("TZ", ZONE, TRUE);
  g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  chance_seed((guint32)g_ascii_strtoull(argv[1], NULL, 10));
  traced_from = argc == 4 ? (guint)g_ascii_strtoull(argv[3], NULL, 10) : traced_from;
  mln_clock_freeze();
  mln_clock_set_real(YEAR_BEGINS);
  mln_worker_set_threaded(FALSE);
  drive_init();

  MlnDemo *lobby = mln_demo_new_lobby(FALSE, NULL);
  books_open(lobby);
  owner_prepare(lobby);
  calendar_install();
  owner_follow_calendar();
  owner_start(OWNER_WINDOW);
  live((guint)g_ascii_strtoull(argv[2], NULL, 10));

  /* With every panel willing, one Repair must end all trouble. */
  heal_everything();
  script_recall(scenes[0].name, &scenes[0].values);
  judge();
  script_do("repair");
  script_do("status");
  owner_quit();

  guint changes = judge_whole_history();
  Tally tally = get_tally();
  g_print("%u verdicts with no breach: %u displays healthy, %u named, %u not checkable in standby; "
          "%u runs, %u kills, %u changes in the history\n",
          tally.verdicts, tally.healthy, tally.named, tally.open, owner_count_runs(), count_kills(),
          changes);
  drive_finish();
  mln_demo_free(lobby);
  return EXIT_SUCCESS;
}
