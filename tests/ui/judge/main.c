/* Works the window at random on a wall whose tiles misbehave, and judges it whenever things have
 * settled. Usage: judge SEED GESTURES [ROUND]. Each round has a wall and a seed of its own, so the
 * one that failed can be run alone, which also prints its traffic. */

#include "gestures.h"

#include "display/describe.h"
#include "display/traffic-text.h"
#include "link/worker.h"
#include "site/line.h"
#include "site/store/json.h"
#include "site/store/site-json.h"
#include "ui/window/window-private.h"

#include <glib/gstdio.h>

#define GESTURES_PER_ROUND 50
#define PATIENCE_MS (30 * 60 * 1000)
#define STEP_MS 250

static guint judgements;

/* With no panel to count from, the slider may show anything that one of them holds. */
static void
judge_slider(void)
{
  const GPtrArray *chosen = mln_window_get_choice(MLN_WINDOW(drive.window))->displays;
  GtkWidget *scale = drive_find(GTK_TYPE_SCALE, "Backlight");
  int highest = -1;

  for (guint panel = 0; scale && panel < PANELS; panel++) {
    MlnReading reading = mln_display_get_reading(ledger_display(panel), "backlight");

    if (!g_ptr_array_find((GPtrArray *)chosen, ledger_display(panel), NULL) ||
        ledger_panel(panel)->dead || reading.missed)
      continue;
    if (reading.state != MLN_READING_CONFIRMED)
      return;
    highest = MAX(highest, ledger_held(panel, BACKLIGHT));
  }
  if (highest >= 0 && (int)gtk_range_get_value(GTK_RANGE(scale)) != highest)
    g_error("The slider says %d, and the wall is at %d", (int)gtk_range_get_value(GTK_RANGE(scale)),
            highest);
}

/* Whether a poll has yet to find out what has become of a panel. In standby it keeps its serial
 * number to itself. */
static gboolean
is_news_due(void)
{
  for (guint panel = 0; panel < PANELS; panel++) {
    MlnDisplay *display = ledger_display(panel);
    MlnValue own = mln_sim_panel_get(ledger_panel(panel), MLN_SERIAL_NUMBER);
    MlnValue read;

    /* One whose Power On was cancelled on its way comes on all the same. */
    if (!mln_sim_panel_is_on(ledger_panel(panel)) && ledger_panel(panel)->on_at != MLN_NEVER)
      return TRUE;
    if (!mln_site_has_display(drive.workspace->engine->site, display))
      continue;
    if (ledger_panel(panel)->dead != (mln_display_get_state(display) == MLN_STATE_UNREACHABLE) ||
        (!ledger_panel(panel)->dead && mln_sim_panel_is_on(ledger_panel(panel)) &&
         (!mln_display_get_value(display, MLN_SERIAL_NUMBER, &read) ||
          !mln_value_equal(&own, &read))))
      return TRUE;
    if (!ledger_panel(panel)->dead && mln_sim_panel_is_on(ledger_panel(panel)) !=
                                          (mln_display_get_state(display) == MLN_STATE_ON))
      return TRUE;
  }
  return FALSE;
}

static void
settle(void)
{
  for (guint waited = 0; drive_is_busy() || is_news_due(); waited += STEP_MS) {
    if (waited > PATIENCE_MS)
      g_error("Things do not settle");
    pass(STEP_MS);
  }
  pass(600);
}

static void
settle_and_judge(void)
{
  settle();
  close_dialogs();
  g_print("judge\n");
  ledger_judge();
  judge_slider();
  note_all_settled();
  judgements++;
}

/* Undo asks for the earlier values, so the record of what was asked does not go back. */
static char *
dup_site_text(void)
{
  g_autoptr(JsonObject) document = mln_site_to_json(drive.workspace->engine->site);
  JsonArray *displays = json_object_get_array_member(document, "displays");

  for (guint i = 0; i < json_array_get_length(displays); i++)
    for (const char *const *name =
             (const char *[]){"asked", "power-asked", "input-asked", "tiled-as", NULL};
         *name; name++)
      json_object_remove_member(json_array_get_object_element(displays, i), *name);
  return mln_json_to_text(document);
}

static void
undo_everything(const char *first_site)
{
  for (guint panel = 0; panel < PANELS; panel++)
    heal_panel(panel);
  settle_and_judge();
  g_print("undo everything\n");
  while (ledger_undo(MLN_SIDE_UNDO))
    pass(below(3) ? 0 : below(200));
  settle_and_judge();

  /* An undone Retry leaves a panel behind, and so may a Standby that came between. The judge has
   * just seen it named for that, and one click must now bring the first state. */
  mln_workspace_select_named(drive.workspace, "Lobby wall");
  if (catch_up())
    settle_and_judge();
  for (guint panel = 0; panel < PANELS; panel++)
    if (ledger_is_replaced(panel))
      mln_display_set_missed(ledger_display(panel), NULL);

  g_autofree char *site = dup_site_text();
  g_assert_true(ledger_is_as_at_first());
  g_assert_cmpstr(site, ==, first_site);
}

static void
play_round(guint gestures)
{
  g_autoptr(MlnDemo) lobby = mln_demo_new_lobby(FALSE, NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "lobby.mullion", NULL);

  g_settings_set_int(drive.settings, "stagger", (int)below(3));
  drive_open_lobby(lobby, path);
  ledger_open(lobby);
  g_autoptr(GPtrArray) line = mln_site_list_displays(drive.workspace->engine->site);
  mln_line_set_whole(line, below(2) == 0);
  add_scenes();
  mln_workspace_select_named(drive.workspace, "Lobby wall");
  settle();

  g_autofree char *first_site = dup_site_text();
  for (guint made = 0; made < gestures;) {
    if (below(7) == 0)
      meddle_with_a_panel();
    if (!make_a_gesture())
      continue;
    made++;
    if (below(8) == 0)
      settle_and_judge();
    else
      pass(below(2) ? 0 : below(1500));
  }
  undo_everything(first_site);

  ledger_close();
  gtk_window_close(GTK_WINDOW(drive.window));
  UNTIL((pass(STEP_MS), drive.workspace == NULL));
  g_unlink(path);
}

static void
print_frame(const MlnTraffic *entry)
{
  g_autofree char *meaning = mln_traffic_describe(entry);

  g_print("    %u %s\n", entry->request.id - 1, meaning);
}

int
main(int argc, char **argv)
{
  if (argc != 3 && argc != 4) {
    g_printerr("Usage: judge SEED GESTURES [ROUND]\n");
    return EXIT_FAILURE;
  }

  guint32 seed = (guint32)g_ascii_strtoull(argv[1], NULL, 10);
  guint gestures = (guint)g_ascii_strtoull(argv[2], NULL, 10);
  guint round = argc == 4 ? (guint)g_ascii_strtoull(argv[3], NULL, 10) : 0;

  g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  mln_clock_freeze();
  mln_worker_set_threaded(FALSE);
  if (argc == 4)
    mln_traffic_set_tap(print_frame);
  drive_init();
  for (guint made = 0; made < gestures; made += GESTURES_PER_ROUND, round++) {
    g_print("round %u\n", round);
    chance_seed(seed * 100000 + round);
    play_round(MIN(gestures - made, GESTURES_PER_ROUND));
  }
  drive_finish();
  g_print("%u gestures, judged %u times, with no breach\n", gestures, judgements);
  return EXIT_SUCCESS;
}
