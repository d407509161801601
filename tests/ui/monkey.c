/* Works the demo's window at random, to find crashes, warnings and hangs that no written case
 * thinks of. Usage: monkey SEED SECONDS. It may tick any network, so start it only through
 * "wander", which gives it a machine with nothing but loopback. */

#include "drive.h"

typedef void (*Deed)(GtkWidget *widget);

typedef struct {
  GtkWidget *widget;
  Deed deed;
} Chance;

static GRand *dice;

static guint
below(guint count)
{
  return (guint)g_rand_int_range(dice, 0, (gint32)MAX(count, 1));
}

#define ANY(array) ((array)[below(G_N_ELEMENTS(array))])

static void
activate(GtkWidget *widget)
{
  if (GTK_IS_BUTTON(widget))
    g_signal_emit_by_name(widget, "clicked");
  else
    gtk_widget_activate(widget);
}

static void
pop_up(GtkWidget *button)
{
  gtk_menu_button_popup(GTK_MENU_BUTTON(button));
}

static void
slide(GtkWidget *widget)
{
  GtkAdjustment *range = GTK_IS_RANGE(widget)
                             ? gtk_range_get_adjustment(GTK_RANGE(widget))
                             : gtk_spin_button_get_adjustment(GTK_SPIN_BUTTON(widget));
  double least = gtk_adjustment_get_lower(range);

  gtk_adjustment_set_value(range,
                           least + below((guint)(gtk_adjustment_get_upper(range) - least) + 1));
}

static void
choose(GtkWidget *widget)
{
  g_autoptr(GListModel) choices = NULL;

  g_object_get(widget, "model", &choices, NULL);
  if (choices)
    g_object_set(widget, "selected", below(g_list_model_get_n_items(choices)), NULL);
}

static void
select_row(GtkWidget *list)
{
  GtkSelectionModel *rows = gtk_list_view_get_model(GTK_LIST_VIEW(list));
  guint count = rows ? g_list_model_get_n_items(G_LIST_MODEL(rows)) : 0;

  if (count)
    gtk_selection_model_select_item(rows, below(count), below(4) > 0);
}

static void
type(GtkWidget *entry)
{
  static const char *const texts[] = {
      "",  "a", "Foyer",       "Studio wall",     "<b>&%s",         "A6 01",
      "7", "-", "127.0.0.1:9", "1-3@127.0.0.1:9", "/dev/ttyMissing"};

  gtk_editable_set_text(GTK_EDITABLE(entry), ANY(texts));
}

static Deed
deed_for(GtkWidget *widget)
{
  if (GTK_IS_MENU_BUTTON(widget))
    return pop_up;
  if (GTK_IS_SCALE(widget) || GTK_IS_SPIN_BUTTON(widget))
    return slide;
  if (GTK_IS_DROP_DOWN(widget) || ADW_IS_COMBO_ROW(widget))
    return choose;
  if (GTK_IS_LIST_VIEW(widget))
    return select_row;
  if (GTK_IS_TEXT(widget))
    return type;
  if (GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_SWITCH(widget) ||
      g_str_equal(G_OBJECT_TYPE_NAME(widget), "GtkModelButton") ||
      (GTK_IS_LIST_BOX_ROW(widget) && gtk_list_box_row_get_activatable(GTK_LIST_BOX_ROW(widget))))
    return activate;
  return NULL;
}

/* An open popover takes all input, so once one is met only its own controls count. */
static gboolean
gather(GtkWidget *widget, GArray *chances)
{
  if (!gtk_widget_get_mapped(widget) || !gtk_widget_is_sensitive(widget) ||
      GTK_IS_WINDOW_CONTROLS(widget))
    return FALSE;
  if (GTK_IS_POPOVER(widget))
    g_array_set_size(chances, 0);

  Chance chance = {widget, deed_for(widget)};
  /* GTK cannot pop up a list whose button is scrolled off the screen, nor could a hand. */
  gboolean is_whole = chance.deed == slide || chance.deed == choose;
  if (chance.deed)
    g_array_append_val(chances, chance);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !is_whole;
       child = gtk_widget_get_next_sibling(child))
    if (gather(child, chances))
      return TRUE;
  return GTK_IS_POPOVER(widget);
}

/* The newest modal window, or else any. */
static GtkWidget *
pick_window(void)
{
  GListModel *windows = gtk_window_get_toplevels();
  GtkWidget *picked = drive.window;

  for (guint i = g_list_model_get_n_items(windows); i-- > 0;) {
    g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);

    if (gtk_widget_get_mapped(window) && gtk_window_get_modal(GTK_WINDOW(window)))
      return window;
    if (gtk_widget_get_mapped(window) && below(6) == 0)
      picked = window;
  }
  return picked;
}

static void
use_hands(void)
{
  static const char *const keys[] = {
      "Tab",       "Down",         "Up",     "Left",   "Right",  "space",      "Return",
      "Escape",    "F2",           "Delete", "ctrl+z", "ctrl+f", "ctrl+Right", "shift+Right",
      "shift+F10", "ctrl+shift+z", "r",      "b",      "w",      "n"};
  guint x = below(1024);
  guint y = 50 + below(550);
  g_autofree char *command =
      below(2)   ? g_strdup_printf("mousemove %u %u key %s %s", x, y, ANY(keys), ANY(keys))
      : below(3) ? g_strdup_printf("mousemove %u %u click %u", x, y, below(4) ? 1 : 3 + below(3))
                 : g_strdup_printf("mousemove %u %u mousedown 1 mousemove_relative 9 9 sleep 0.1 "
                                   "mousemove %u %u sleep 0.1 mouseup 1",
                                   x, y, below(1024), below(600));

  g_print("%s\n", command);
  drive_pointer(drive.window, 0, command);
}

static void
meddle_with_a_display(void)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  const MlnSimLine *line = drive.demo->lines->pdata[below(drive.demo->lines->len)];

  mln_sim_line_panel(line, below(line->panels->len))->dead = below(5) == 0;
}

static void
step(void)
{
  GtkWidget *window = pick_window();
  g_autoptr(GArray) chances = g_array_new(FALSE, FALSE, sizeof(Chance));

  if (window != drive.window && (GTK_IS_DIALOG(window) || below(10) == 0)) {
    g_print("close %s\n", G_OBJECT_TYPE_NAME(window));
    gtk_window_close(GTK_WINDOW(window));
    return;
  }
  gather(window, chances);
  GtkWidget *sidebar = drive_find(GTK_TYPE_LIST_VIEW, "Displays, walls and rooms");
  if (below(40) == 0) {
    meddle_with_a_display();
  } else if (sidebar && window == drive.window && below(12) == 0) {
    g_print("sidebar\n");
    select_row(sidebar);
  } else if (below(5) == 0 || chances->len == 0) {
    use_hands();
  } else {
    const Chance *chance = &g_array_index(chances, Chance, below(chances->len));
    g_autoptr(GtkWidget) widget = g_object_ref(chance->widget);
    const char *action =
        GTK_IS_ACTIONABLE(widget) ? gtk_actionable_get_action_name(GTK_ACTIONABLE(widget)) : NULL;

    if (g_strcmp0(action, "win.default-site") == 0 && below(10) > 0)
      return;
    g_print("%s %s in %s\n", G_OBJECT_TYPE_NAME(widget), action ? action : "",
            G_OBJECT_TYPE_NAME(window));
    chance->deed(widget);
  }
}

static void
note(gboolean *happened)
{
  *happened = TRUE;
}

static void
close_everything(void)
{
  const GList *open;

  UNTIL(!(open = gtk_application_get_windows(GTK_APPLICATION(g_application_get_default()))) ||
        (gtk_window_close(open->data), FALSE));
  UNTIL(drive.workspace == NULL);
}

int
main(int argc, char **argv)
{
  if (argc != 3) {
    g_printerr("Usage: monkey SEED SECONDS\n");
    return EXIT_FAILURE;
  }
  g_autoptr(GRand) seeded = dice =
      g_rand_new_with_seed((guint32)g_ascii_strtoull(argv[1], NULL, 10));
  gint64 end = g_get_monotonic_time() + g_ascii_strtoll(argv[2], NULL, 10) * G_TIME_SPAN_SECOND;

  g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
  drive_init();
  /* The demo is opened afresh now and then, before all of it has been removed or switched off. */
  while (g_get_monotonic_time() < end) {
    gboolean left = FALSE;

    drive_open_demo();
    g_signal_connect_swapped(drive.window, "unrealize", G_CALLBACK(note), &left);
    for (guint i = 0; i < 400 && !left && g_get_monotonic_time() < end; i++) {
      step();
      drive_pass(below(8) ? below(40) : 400);
    }
    close_everything();
  }
  drive_finish();
  return EXIT_SUCCESS;
}
