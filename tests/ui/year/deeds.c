#include "deeds.h"

#include "calendar.h"
#include "owner.h"
#include "script.h"

/* Two moves of a slider that are closer than this are one change in the history. */
#define DRAG_MS 3000

static const char *const inputs[][2] = {
    {"hdmi1", "HDMI 1"}, {"hdmi2", "HDMI 2"}, {"dp1", "DisplayPort 1"}};

static guint kills;

static const char *
some_value(Feature feature)
{
  g_autofree char *number = g_strdup_printf("%u", 10 + below(80));

  return feature == POWER   ? (below(3) ? "on" : "off")
         : feature == INPUT ? SOME(inputs)[0]
                            : g_intern_string(number);
}

/* One of the lower row, so that the upper row stays healthy. */
static guint
some_victim(void)
{
  return 3 + below(PANELS - 3);
}

static gboolean
set_by_script(void)
{
  Values values = {0};

  for (guint count = 1 + below(2); count > 0; count--) {
    Feature feature = below(FEATURES);

    values.of[feature] = some_value(feature);
  }
  script_set(below(2) ? ALL_PANELS : 1 + below(ALL_PANELS), &values);
  return TRUE;
}

static gboolean
recall_by_script(void)
{
  const Scene *scene = &SOME(scenes);

  script_recall(scene->name, &scene->values);
  return TRUE;
}

static gboolean
repair_by_script(void)
{
  script_start(below(3) ? "repair" : "status");
  return TRUE;
}

static GtkWidget *
usable(GtkWidget *widget)
{
  return widget && gtk_widget_get_mapped(widget) && gtk_widget_is_sensitive(widget) ? widget : NULL;
}

static gboolean
note_frame(GtkWidget *widget, GdkFrameClock *clock, gpointer has_come)
{
  *(gboolean *)has_come = TRUE;
  return G_SOURCE_REMOVE;
}

/* Which controls are on screen must not depend on how fast this machine draws. */
static void
wait_for_a_frame(void)
{
  gboolean has_come = FALSE;

  gtk_widget_add_tick_callback(drive.window, note_frame, &has_come, NULL);
  UNTIL(has_come);
}

/* Selects the wall or one tile. 0 if there is no window. */
static Panels
select_in_window(gboolean may_be_wall)
{
  guint panel = below(may_be_wall ? 2 * PANELS : PANELS);
  const char *name = panel < PANELS ? books_name(panel) : "Lobby wall";

  if (owner_kind() != OWNER_WINDOW)
    return 0;
  close_dialogs();
  g_print("  select %s\n", name);
  g_assert_true(mln_workspace_select_named(drive.workspace, name));
  drive_try_tool("Control", "");
  owner_pass(10 + below(2000));
  wait_for_a_frame();
  return panel < PANELS ? 1U << panel : ALL_PANELS;
}

static gboolean
click(const char *name)
{
  GtkWidget *button = usable(drive_find_button(name));

  if (button) {
    g_print("  click %s\n", name);
    g_signal_emit_by_name(button, "clicked");
  }
  return button != NULL;
}

static gboolean
switch_in_window(void)
{
  Panels panels = select_in_window(TRUE);
  Values values = {.of[POWER] = some_value(POWER)};

  return panels && click(g_str_equal(values.of[POWER], "on") ? "Power On" : "Power Off") &&
         books_ask(MLN_BY_WINDOW, panels, &values);
}

static gboolean
choose_in_window(void)
{
  Panels panels = select_in_window(TRUE);
  const char *const *input = SOME(inputs);
  GtkDropDown *chooser =
      panels ? (GtkDropDown *)usable(drive_find(GTK_TYPE_DROP_DOWN, "Input")) : NULL;
  GtkStringList *items = chooser ? GTK_STRING_LIST(gtk_drop_down_get_model(chooser)) : NULL;

  for (guint i = 0; items && gtk_string_list_get_string(items, i); i++) {
    if (!g_str_equal(gtk_string_list_get_string(items, i), input[1]) ||
        gtk_drop_down_get_selected(chooser) == i)
      continue;
    g_print("  choose %s\n", input[0]);
    books_ask(MLN_BY_WINDOW, panels, &(Values){.of[INPUT] = input[0]});
    gtk_drop_down_set_selected(chooser, i);
    return TRUE;
  }
  return FALSE;
}

static gboolean
slide_in_window(void)
{
  static MlnTime last;
  Panels panels = mln_clock_now() > last + MLN_MS(DRAG_MS) ? select_in_window(FALSE) : 0;
  GtkWidget *scale = panels ? usable(drive_find(GTK_TYPE_SCALE, "Backlight")) : NULL;
  const char *value = some_value(BACKLIGHT);
  double number = g_ascii_strtod(value, NULL);

  if (!scale || gtk_widget_has_css_class(scale, "unknown") ||
      gtk_range_get_value(GTK_RANGE(scale)) == number)
    return FALSE;
  g_print("  slide to %s\n", value);
  books_ask(MLN_BY_WINDOW, panels, &(Values){.of[BACKLIGHT] = value});
  gtk_range_set_value(GTK_RANGE(scale), number);
  last = mln_clock_now();
  return TRUE;
}

static gboolean
recall_in_window(void)
{
  const Scene *scene = &SOME(scenes);

  if (owner_kind() != OWNER_WINDOW)
    return FALSE;
  g_print("  recall %s in the window\n", scene->name);
  books_ask(MLN_BY_WINDOW, ALL_PANELS, &scene->values);
  gtk_widget_activate_action(drive.window, "win.recall", "s",
                             mln_site_find_snapshot(owner_engine()->site, scene->name)->key);
  return TRUE;
}

static gboolean
repair_in_window(void)
{
  return select_in_window(TRUE) && click("Repair");
}

static gboolean
use_remote(void)
{
  guint panel = some_victim();
  Feature feature = below(FEATURES);
  const char *value = some_value(feature);

  if (feature != POWER && !mln_sim_panel_is_on(books_panel(panel)))
    return FALSE;
  g_print("  remote: %s=%s on %s\n", feature_names[feature], value, books_name(panel));
  books_use_remote(panel, feature, value);
  return TRUE;
}

static gboolean
change_health(void)
{
  static const char *const fates[] = {"dies",  "dies",  "refuses", "heals",
                                      "heals", "heals", "heals"};
  guint panel = some_victim();
  const char *fate = SOME(fates);

  g_print("  %s %s\n", books_name(panel), fate);
  books_set_health(panel, g_str_equal(fate, "dies"),
                   g_str_equal(fate, "refuses") ? MLN_SIM_REFUSES_SET : MLN_SIM_OBEYS);
  return TRUE;
}

void
heal_everything(void)
{
  g_print("  every panel heals\n");
  for (guint panel = 0; panel < PANELS; panel++)
    books_set_health(panel, FALSE, MLN_SIM_OBEYS);
}

static gboolean
cut_the_line(void)
{
  if (below(3)) {
    heal_everything();
    return TRUE;
  }
  g_print("  the line is cut\n");
  for (guint panel = 0; panel < PANELS; panel++)
    books_set_health(panel, TRUE, MLN_SIM_OBEYS);
  owner_pass(below(40000));
  heal_everything();
  return TRUE;
}

static gboolean
change_owner(void)
{
  static const OwnerKind kinds[] = {OWNER_NOBODY, OWNER_WINDOW, OWNER_WINDOW, OWNER_SERVE,
                                    OWNER_SERVE};

  if (owner_kind() != OWNER_NOBODY && below(3)) {
    owner_kill();
    kills++;
  } else {
    owner_quit();
  }
  owner_start(SOME(kinds));
  return TRUE;
}

guint
count_kills(void)
{
  return kills;
}

void
do_a_deed(void)
{
  static gboolean (*const deeds[])(void) = {
      set_by_script,    set_by_script,    set_by_script,   recall_by_script, repair_by_script,
      switch_in_window, choose_in_window, slide_in_window, slide_in_window,  recall_in_window,
      repair_in_window, use_remote,       use_remote,      change_health,    change_health,
      cut_the_line,     change_owner,     change_owner};

  /* Without an owner, nothing orders two commands that overlap. */
  if (owner_kind() == OWNER_NOBODY)
    script_wait();
  while (!SOME(deeds)())
    continue;
}
