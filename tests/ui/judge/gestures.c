#include "gestures.h"

#include "job/control/control.h"
#include "site/store/snapshot-file.h"
#include "site/tiling.h"
#include "ui/wall/drawing/wall-view.h"
#include "ui/wall/tools/applying.h"
#include "ui/window/window-private.h"

#define SCENES 3

static const char *const inputs[][2] = {
    {"hdmi1", "HDMI 1"}, {"hdmi2", "HDMI 2"}, {"dp1", "DisplayPort 1"}};
static const char *const scene_names[SCENES] = {"Day", "Dusk", "Night"};

static Asks scenes[SCENES];

static gboolean
is_in_site(guint panel)
{
  return mln_site_has_display(drive.workspace->engine->site, ledger_display(panel));
}

static gboolean
is_chosen(guint panel)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(MLN_WINDOW(drive.window));

  /* A wall's page follows its tiles at once, and the sidebar a moment later. */
  return is_in_site(panel) &&
         (choice->wall ? mln_wall_find(choice->wall, ledger_display(panel), &(guint){0})
                       : g_ptr_array_find(choice->displays, ledger_display(panel), NULL));
}

static GtkWidget *
usable(GtkWidget *widget)
{
  return widget && gtk_widget_get_mapped(widget) && gtk_widget_is_sensitive(widget) ? widget : NULL;
}

/* Files @asks, which may be NULL, around a click. */
static gboolean
click(const char *name, const Asks *asks)
{
  GtkWidget *button = usable(drive_find_button(name));
  const MlnJob *newest = ledger_newest();

  if (!button)
    return FALSE;
  g_print("click %s\n", name);
  ledger_ask(asks ? asks : &(Asks){0});
  g_signal_emit_by_name(button, "clicked");
  ledger_file(newest);
  return TRUE;
}

static Asks
ask_chosen(Feature feature, int number)
{
  Asks asks = {0};

  for (guint panel = 0; panel < PANELS; panel++)
    asks.of[panel][feature] = (Ask){is_chosen(panel) ? ASKS_VALUE : ASKS_NOTHING, number};
  return asks;
}

static gboolean
show_page(const char *name)
{
  if (drive_find_button("Set Up"))
    return drive_try_tool("Control", name);

  GtkWidget *tab = drive_find_text(drive.window, name);
  GtkWidget *button = tab ? gtk_widget_get_ancestor(tab, GTK_TYPE_TOGGLE_BUTTON) : NULL;

  if (button && !gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)))
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), TRUE);
  return button != NULL;
}

/* If every chosen panel has missed it, the slider has sprung back, and no longer counts from what
 * was asked. */
static gboolean
is_any_in_step(Feature feature)
{
  for (guint panel = 0; panel < PANELS; panel++) {
    MlnReading reading = mln_display_get_reading(ledger_display(panel), feature_names[feature]);

    if (is_chosen(panel) && !reading.missed && reading.value.type != MLN_VALUE_NONE &&
        mln_display_get_state(ledger_display(panel)) != MLN_STATE_UNREACHABLE)
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_shifting(GtkWidget *scale)
{
  GtkWidget *last = gtk_widget_get_last_child(gtk_widget_get_parent(scale));

  return GTK_IS_TOGGLE_BUTTON(last) && gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(last));
}

static gboolean
drag(void)
{
  Feature feature = below(3) ? BACKLIGHT : CONTRAST;
  g_autoptr(GtkWidget) scale = NULL;
  int direction = below(2) ? 1 : -1;

  show_page("Picture");
  pass(2);
  g_set_object(&scale,
               usable(drive_find(GTK_TYPE_SCALE, feature == BACKLIGHT ? "Backlight" : "Contrast")));
  if (!scale || gtk_widget_has_css_class(scale, "unknown") || !is_any_in_step(feature))
    return FALSE;

  for (guint steps = 1 + below(5); steps > 0 && usable(scale); steps--) {
    const MlnJob *newest = ledger_newest();
    int from = (int)gtk_range_get_value(GTK_RANGE(scale));
    gboolean shifts = is_shifting(scale);
    gboolean is_known[PANELS];

    for (guint panel = 0; panel < PANELS; panel++) {
      MlnReading reading = mln_display_get_reading(ledger_display(panel), feature_names[feature]);

      is_known[panel] = reading.missed || reading.value.type != MLN_VALUE_NONE;
    }
    /* No frame leaves before the next pass, so the ledger may hear of this just after it. */
    gtk_range_set_value(GTK_RANGE(scale), from + direction * (int)(1 + below(9)));

    int to = (int)gtk_range_get_value(GTK_RANGE(scale));
    Asks asks = ask_chosen(feature, to);
    for (guint panel = 0; shifts && panel < PANELS; panel++)
      if (is_chosen(panel) && is_known[panel])
        asks.of[panel][feature] = (Ask){ASKS_SHIFT, to - from};
    g_print("%s %s from %d to %d\n", shifts ? "shift" : "slide", feature_names[feature], from, to);
    if (ledger_newest() != newest) {
      ledger_ask(&asks);
      ledger_file(newest);
    }
    if (steps > 1)
      pass(below(60));
  }
  return TRUE;
}

static gboolean
choose_input(void)
{
  drive_try_tool("Control", "");

  const char *const *input = SOME(inputs);
  GtkDropDown *chooser = (GtkDropDown *)usable(drive_find(GTK_TYPE_DROP_DOWN, "Input"));
  GtkStringList *items = chooser ? GTK_STRING_LIST(gtk_drop_down_get_model(chooser)) : NULL;
  Asks asks = ask_chosen(INPUT, ledger_number(INPUT, mln_value_choice(input[0])));
  const MlnJob *newest = ledger_newest();

  for (guint i = 0; items && gtk_string_list_get_string(items, i); i++) {
    if (!g_str_equal(gtk_string_list_get_string(items, i), input[1]) ||
        gtk_drop_down_get_selected(chooser) == i)
      continue;
    g_print("input %s\n", input[0]);
    ledger_ask(&asks);
    gtk_drop_down_set_selected(chooser, i);
    ledger_file(newest);
    return TRUE;
  }
  return FALSE;
}

static gboolean
switch_power(void)
{
  gboolean on = below(3) > 0;
  Asks asks = ask_chosen(POWER, ledger_number(POWER, mln_value_choice(on ? "on" : "off")));

  drive_try_tool("Control", "");
  return click(on ? "Power On" : "Power Off", &asks);
}

void
add_scenes(void)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(drive.workspace->engine->site);

  for (guint scene = 0; scene < SCENES; scene++) {
    g_autoptr(GString) text = g_string_new(NULL);

    scenes[scene] = (Asks){0};
    g_string_printf(text,
                    "{\"format\": \"mullion-snapshot\", \"version\": 1, \"scene\": true, \"key\": "
                    "\"%s\", \"name\": \"%s\", \"displays\": [",
                    scene_names[scene], scene_names[scene]);
    for (guint panel = 0; panel < PANELS; panel++) {
      g_autofree char *address =
          mln_address_to_string(mln_display_get_address(displays->pdata[panel]));
      Ask *of = scenes[scene].of[panel];

      of[INPUT] = (Ask){ASKS_VALUE, ledger_number(INPUT, mln_value_choice(inputs[scene][0]))};
      of[BACKLIGHT] = (Ask){ASKS_VALUE, 85 - 25 * (int)scene - (panel == 4 ? 2 : 0)};
      of[CONTRAST] = (Ask){scene < 2 ? ASKS_VALUE : ASKS_NOTHING, 60 - 20 * (int)scene};
      /* A scene that says nothing of power switches its displays on too. */
      of[POWER] = (Ask){ASKS_VALUE, ledger_number(POWER, mln_value_choice("on"))};
      g_string_append_printf(
          text, "%s{\"address\": \"%s\", \"values\": {%s\"input\": \"%s\", \"backlight\": %d",
          panel ? ", " : "", address, scene == 0 ? "\"power\": \"on\", " : "", inputs[scene][0],
          of[BACKLIGHT].number);
      if (of[CONTRAST].kind)
        g_string_append_printf(text, ", \"contrast\": %d", of[CONTRAST].number);
      g_string_append(text, "}}");
    }
    g_string_append(text, "]}");

    g_autoptr(GBytes) bytes = g_bytes_new(text->str, text->len);
    g_autoptr(MlnSnapshot) snapshot = mln_snapshot_parse(bytes, NULL);
    mln_site_add_snapshot(drive.workspace->engine->site, snapshot);
  }
}

static gboolean
recall_scene(void)
{
  guint scene = below(SCENES);
  Asks asks = scenes[scene];
  const MlnJob *newest = ledger_newest();

  for (guint panel = 0; panel < PANELS; panel++)
    if (!is_in_site(panel))
      memset(asks.of[panel], 0, sizeof asks.of[panel]);
  g_print("recall %s\n", scene_names[scene]);
  ledger_ask(&asks);
  gtk_widget_activate_action(drive.window, "win.recall", "s", scene_names[scene]);
  ledger_file(newest);
  return TRUE;
}

static gboolean
undo(void)
{
  MlnUndoSide side = below(3) ? MLN_SIDE_UNDO : MLN_SIDE_REDO;
  const MlnUndoEntry *entry = mln_job_list_peek(drive.workspace->engine->jobs, side);

  if (entry)
    g_print("%s %s\n", side == MLN_SIDE_UNDO ? "undo" : "redo", entry->label);
  if (!ledger_undo(side))
    return FALSE;
  for (guint panel = 0; panel < PANELS; panel++)
    if (!is_in_site(panel))
      ledger_interrupt(panel);
  return TRUE;
}

static MlnWall *
show_wall(const char *step)
{
  mln_workspace_select_named(drive.workspace, "Lobby wall");
  return drive_try_tool("Set Up", step)
             ? mln_site_find_wall(drive.workspace->engine->site, "Lobby wall")
             : NULL;
}

static gboolean
apply(void)
{
  MlnWall *wall = show_wall("Apply");
  g_autoptr(GPtrArray) leavers =
      wall ? mln_tiling_list_leavers(drive.workspace->engine->site, wall) : NULL;
  Asks asks = {0};
  guint tile;

  for (guint panel = 0; wall && panel < PANELS; panel++) {
    if (g_ptr_array_find(leavers, ledger_display(panel), NULL))
      asks.of[panel][TILE_ENABLED] = (Ask){ASKS_VALUE, FALSE};
    if (!mln_wall_find(wall, ledger_display(panel), &tile))
      continue;
    asks.of[panel][TILE_ENABLED] = (Ask){ASKS_VALUE, TRUE};
    asks.of[panel][TILE_COLUMNS] = (Ask){ASKS_VALUE, (int)mln_wall_get_size(wall).columns};
    asks.of[panel][TILE_ROWS] = (Ask){ASKS_VALUE, (int)mln_wall_get_size(wall).rows};
    asks.of[panel][TILE_POSITION] = (Ask){ASKS_VALUE, (int)tile + 1};
  }
  g_autofree char *question = wall ? mln_applying_describe(drive.workspace, wall) : NULL;
  if (question && *question)
    click("Apply", NULL);
  return wall && click("Apply", &asks);
}

static gboolean
edit_wall(void)
{
  MlnWall *wall = show_wall("Size");
  GtkWidget *columns = drive_find(GTK_TYPE_SPIN_BUTTON, "Columns");
  const MlnJob *newest = ledger_newest();
  MlnDisplay *moved = wall ? mln_wall_get_tile(wall, below(mln_wall_count_tiles(wall))) : NULL;

  if (!columns || !moved)
    return FALSE;
  g_print("edit the wall\n");
  ledger_ask(&(Asks){0});
  if (below(2) && mln_wall_get_size(wall).columns == 3)
    g_signal_emit_by_name(drive_find(MLN_TYPE_WALL_VIEW, "Wall Drawing"), "place",
                          below(mln_wall_count_tiles(wall)), moved);
  else
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(columns), 5 - mln_wall_get_size(wall).columns);
  ledger_file(newest);
  return TRUE;
}

static gboolean
remove_display(void)
{
  guint panel = 3 + below(PANELS - 3);
  const MlnJob *newest = ledger_newest();

  if (!is_in_site(panel))
    return FALSE;
  g_print("remove %u\n", panel);
  mln_workspace_select_one(drive.workspace, G_OBJECT(ledger_display(panel)));
  ledger_ask(&(Asks){0});
  ledger_interrupt(panel);
  g_action_group_activate_action(G_ACTION_GROUP(drive.window), "remove", NULL);
  ledger_file(newest);
  mln_workspace_select_named(drive.workspace, "Lobby wall");
  return TRUE;
}

static gboolean
choose_in_sidebar(void)
{
  static const char *const names[] = {"Lobby wall", "Lobby wall", "Lobby wall", "Lobby",
                                      "Lobby A",    "Lobby D",    "Lobby E"};
  const char *name = SOME(names);

  g_print("select %s\n", name);
  return mln_workspace_select_named(drive.workspace, name);
}

/* What a row's Retry does, for every row at once. */
gboolean
catch_up(void)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  const MlnJob *newest = ledger_newest();
  Asks asks = {0};

  for (guint panel = 0; panel < PANELS; panel++) {
    MlnDisplay *display = ledger_display(panel);

    if (!is_chosen(panel) || !mln_display_get_missed(display))
      continue;
    g_ptr_array_add(displays, display);
    for (Feature feature = 0; feature < FEATURES; feature++)
      if (mln_display_get_reading(display, feature_names[feature]).missed)
        asks.of[panel][feature].kind = ASKS_AGAIN;
  }
  if (displays->len == 0)
    return FALSE;
  g_print("retry\n");
  ledger_ask(&asks);
  mln_jobs_catch_up(drive.workspace->engine->jobs, displays, NULL);
  ledger_file(newest);
  return TRUE;
}

static gboolean
deal_with_new_panel(void)
{
  const MlnJob *newest = ledger_newest();

  if (below(3))
    return click("Set It Up", NULL);
  if (!usable(drive_find_button("Set It Up")))
    return click("Leave as It Is", NULL);
  g_print("choose Leave as It Is\n");
  ledger_ask(&(Asks){0});
  g_assert_true(drive_try_click("Leave as It Is"));
  ledger_file(newest);
  return TRUE;
}

static gboolean
cancel(void)
{
  const GPtrArray *running = mln_job_list_get_running(drive.workspace->engine->jobs);
  MlnJob *job = running->len > 0 ? running->pdata[running->len - 1] : NULL;

  if (!job || !(mln_job_get_flags(job) & MLN_JOB_ANNOUNCED || mln_job_is_slow(job)))
    return FALSE;
  g_print("cancel %s\n", mln_job_get_label(job));
  for (guint panel = 0; panel < PANELS; panel++)
    ledger_interrupt(panel);
  mln_job_cancel(job);
  return TRUE;
}

static gboolean
open_dialog(void)
{
  static const char *const actions[] = {"snapshots", "snapshots", "lock-up", "odd-one-out",
                                        "details"};
  const char *action = SOME(actions);

  if (!g_action_group_get_action_enabled(G_ACTION_GROUP(drive.window), action))
    return FALSE;
  g_print("open %s\n", action);
  g_action_group_activate_action(G_ACTION_GROUP(drive.window), action, NULL);
  if (click("New Scene…", NULL))
    click("Save", NULL);
  pass(below(300));
  return TRUE;
}

gboolean
make_a_gesture(void)
{
  static gboolean (*const gestures[])(void) = {drag,
                                               drag,
                                               drag,
                                               drag,
                                               drag,
                                               drag,
                                               recall_scene,
                                               recall_scene,
                                               recall_scene,
                                               recall_scene,
                                               switch_power,
                                               switch_power,
                                               switch_power,
                                               undo,
                                               undo,
                                               undo,
                                               undo,
                                               undo,
                                               choose_input,
                                               choose_input,
                                               apply,
                                               apply,
                                               edit_wall,
                                               edit_wall,
                                               choose_in_sidebar,
                                               choose_in_sidebar,
                                               choose_in_sidebar,
                                               catch_up,
                                               catch_up,
                                               catch_up,
                                               deal_with_new_panel,
                                               open_dialog,
                                               cancel,
                                               remove_display};
  gboolean (*gesture)(void) = SOME(gestures);

  /* Dialogs are modal. */
  close_dialogs();
  return (gesture != remove_display || below(3) == 0) && gesture();
}

void
heal_panel(guint panel)
{
  ledger_panel(panel)->manner = MLN_SIM_OBEYS;
  ledger_panel(panel)->dead = FALSE;
  ledger_panel(panel)->lag_ms = 0;
}

void
note_all_settled(void)
{
  for (guint panel = 0; panel < PANELS; panel++)
    if (!ledger_panel(panel)->dead && ledger_panel(panel)->manner == MLN_SIM_OBEYS)
      ledger_set_willing(panel, TRUE);
}

void
meddle_with_a_panel(void)
{
  static const char *const names[] = {"refuses", "refuses", "ignores",    "lags",
                                      "dies",    "dies",    "heals",      "heals",
                                      "heals",   "heals",   "is replaced"};
  guint panel = 3 + below(PANELS - 3);
  const char *what = SOME(names);
  MlnSimPanel *sim = ledger_panel(panel);

  g_print("panel %u %s\n", panel, what);
  heal_panel(panel);
  sim->manner = g_str_equal(what, "refuses")   ? MLN_SIM_REFUSES_SET
                : g_str_equal(what, "ignores") ? MLN_SIM_IGNORES_SET
                                               : MLN_SIM_OBEYS;
  sim->lag_ms = g_str_equal(what, "lags") ? 100 + below(350) : 0;
  sim->dead = g_str_equal(what, "dies");
  if (sim->dead || sim->manner != MLN_SIM_OBEYS)
    ledger_set_willing(panel, FALSE);
  if (g_str_equal(what, "is replaced")) {
    ledger_replace(panel);
    mln_sim_line_replace(sim, sim->model);
    /* The poller would find it within a minute, as it does at once after F5. */
    mln_poller_hurry(drive.workspace->engine->poller, ledger_display(panel));
  }
}
