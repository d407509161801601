/* Color matching by eye, a tile at a time. */

#include "base/text.h"
#include "job/match/match.h"
#include "model/feature.h"
#include "ui/wall/tools/blocked-note.h"
#include "ui/wall/tools/tool.h"

#define STEP 1
#define NONE G_MAXUINT

static const struct {
  const char *label;
  guint key;
} nudges[] = {{N_("Brighter"), GDK_KEY_b}, {N_("Dimmer"), GDK_KEY_d},  {N_("Warmer"), GDK_KEY_w},
              {N_("Cooler"), GDK_KEY_c},   {N_("Greener"), GDK_KEY_g}, {N_("Pinker"), GDK_KEY_p}};

struct _MlnMatchTool {
  MlnTool tool;

  GtkLabel *hint;
  GtkWidget *next;
  GtkGrid *steps;
  GtkToggleButton *before;
  GtkLabel *limits;
  MlnBlockedNote *blocked;

  GtkWidget *buttons[G_N_ELEMENTS(nudges)];
  guint reference;
  gboolean visited[MLN_WALL_TILES_MAX];
  MlnBatch *changes; /* each display's values before any adjustment, and now */
};

G_DEFINE_FINAL_TYPE(MlnMatchTool, mln_match_tool, MLN_TYPE_TOOL)

static MlnDisplay *
current(const MlnMatchTool *self)
{
  return mln_wall_get_tile(self->tool.wall, mln_wall_view_get_cursor(self->tool.view));
}

static guint
distance(MlnSize size, guint a, guint b)
{
  return (guint)(ABS((int)(a % size.columns) - (int)(b % size.columns)) +
                 ABS((int)(a / size.columns) - (int)(b / size.columns)));
}

/* The next tile to match: the unvisited tile nearest to the reference, so that each tile has a
 * finished neighbor to be matched to. */
static guint
find_next(const MlnMatchTool *self)
{
  MlnSize size = mln_wall_get_size(self->tool.wall);
  guint best = NONE;

  for (guint tile = 0; self->reference != NONE && tile < size.columns * size.rows; tile++)
    if (!self->visited[tile] && tile != mln_wall_view_get_cursor(self->tool.view) &&
        mln_wall_get_tile(self->tool.wall, tile) &&
        (best == NONE ||
         distance(size, tile, self->reference) < distance(size, best, self->reference)))
      best = tile;
  return best;
}

static void
refresh(MlnTool *tool)
{
  MlnMatchTool *self = MLN_MATCH_TOOL(tool);
  MlnDisplay *display = current(self);
  const MlnModel *model = display ? mln_display_get_model(display) : NULL;
  gboolean is_reference = mln_wall_view_get_cursor(tool->view) == self->reference;
  gboolean usable = model && mln_display_get_state(display) == MLN_STATE_ON &&
                    !gtk_toggle_button_get_active(self->before);
  g_autofree char *matching = display ? g_strdup_printf(_("Match %s to its finished neighbors."),
                                                        mln_display_get_title(display))
                                      : NULL;
  g_autofree char *limits =
      model && !mln_match_has_gains(model)
          ? g_strdup_printf(_("%s cannot set its color gains. Warmer and cooler go through its "
                              "color temperatures instead."),
                            model->label)
          : NULL;

  gtk_label_set_label(self->hint,
                      self->reference == NONE || !matching
                          ? _("To match by eye, show white. Select the dimmest tile and make it "
                              "the reference, then adjust the others to it.")
                      : is_reference ? _("This is the reference. Go on to its neighbors.")
                                     : matching);
  /* A shorter hint must not move the buttons from under the pointer. */
  gtk_widget_set_size_request(GTK_WIDGET(self->hint), -1,
                              gtk_widget_get_height(GTK_WIDGET(self->hint)));
  gtk_label_set_label(self->limits, limits ? limits : "");
  mln_blocked_note_refresh(self->blocked, tool);
  gtk_widget_set_sensitive(self->next, self->reference != NONE);
  gtk_widget_set_sensitive(GTK_WIDGET(self->before), mln_batch_len(self->changes) > 0);
  for (MlnNudge nudge = 0; nudge < G_N_ELEMENTS(nudges); nudge++)
    gtk_widget_set_sensitive(self->buttons[nudge],
                             usable && (nudge < MLN_NUDGE_GREENER || !limits));
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  static const char *const gains[] = {"red-gain", "green-gain", "blue-gain"};
  const MlnMatchTool *self = MLN_MATCH_TOOL(tool);

  if (!mln_tile_is_on(display, look))
    return;

  const MlnModel *model = mln_display_get_model(display);
  MlnReading level = mln_display_get_reading(
      display, mln_model_light_level(model) ? mln_model_light_level(model)->name : NULL);
  MlnReading temperature = mln_display_get_reading(display, "color-temperature");

  look->style = tile == self->reference ? "marked" : look->style;
  look->mark = tile == self->reference ? "★" : self->visited[tile] ? "✓" : NULL;
  if (level.value.type == MLN_VALUE_NUMBER) {
    g_string_printf(look->note, "☀ %d", level.value.number);
    g_snprintf(look->brief, sizeof look->brief, "%d", level.value.number);
  }
  if (mln_match_has_gains(model)) {
    for (gsize i = 0; i < G_N_ELEMENTS(gains); i++)
      g_string_append_printf(look->note, "%s%c %d", i == 0 ? " · " : " ", "RGB"[i],
                             mln_display_get_reading(display, gains[i]).value.number);
  } else if (temperature.value.type != MLN_VALUE_NONE) {
    g_autofree char *text = mln_feature_format(temperature.feature, &temperature.value);
    mln_text_append_item(look->note, " · ", text);
  }
  look->value = g_strdup(look->brief);
}

static void
nudge_current(MlnMatchTool *self, MlnNudge nudge)
{
  MlnDisplay *display = current(self);
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnSettings) change = gtk_widget_get_sensitive(self->buttons[nudge])
                                      ? mln_match_nudge(display, nudge, STEP, &error)
                                      : NULL;
  g_autoptr(MlnBatch) batch = mln_batch_new();

  if (error)
    mln_workspace_toast(self->tool.workspace, "%s", error->message);
  if (!change)
    return;

  mln_batch_add(batch, display, change);
  const MlnStep *total = mln_batch_find(self->changes, display)
                             ? mln_batch_find(self->changes, display)
                             : mln_batch_add(self->changes, display, NULL);
  for (guint i = 0; i < change->len; i++) {
    MlnValue before = mln_display_get_reading(display, change->items[i].name).value;

    if (before.type != MLN_VALUE_NONE && !mln_settings_get(total->before, change->items[i].name))
      mln_settings_put(total->before, change->items[i].name, before);
  }
  mln_jobs_set(self->tool.workspace->engine->jobs, _(nudges[nudge].label), batch, MLN_JOB_PLAIN);
}

static void
on_step(MlnMatchTool *self, GtkWidget *button)
{
  for (MlnNudge nudge = 0; nudge < G_N_ELEMENTS(nudges); nudge++)
    if (self->buttons[nudge] == button)
      nudge_current(self, nudge);
}

static void
on_next(MlnMatchTool *self)
{
  guint next = find_next(self);

  self->visited[mln_wall_view_get_cursor(self->tool.view)] = TRUE;
  if (next == NONE)
    mln_workspace_toast(self->tool.workspace, "%s", _("That was the last tile"));
  mln_wall_view_set_cursor(self->tool.view,
                           next == NONE ? mln_wall_view_get_cursor(self->tool.view) : next);
}

static void
on_reference(MlnMatchTool *self)
{
  if (!current(self))
    return;
  memset(self->visited, 0, sizeof self->visited);
  self->reference = mln_wall_view_get_cursor(self->tool.view);
  on_next(self);
}

/* Switches between the values before and after matching. This is only a comparison, so it is not
 * recorded in the undo history. */
static void
on_before(MlnMatchTool *self)
{
  gboolean going_back = gtk_toggle_button_get_active(self->before);
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < mln_batch_len(self->changes); i++) {
    const MlnStep *total = mln_batch_step(self->changes, i);

    for (guint j = 0; going_back && j < total->before->len; j++)
      mln_settings_put(total->settings, total->before->items[j].name,
                       mln_display_get_reading(total->display, total->before->items[j].name).value);
    mln_batch_add(batch, total->display, going_back ? total->before : total->settings);
  }
  mln_jobs_set(self->tool.workspace->engine->jobs, _("Before and after"), batch,
               MLN_JOB_UNRECORDED);
  refresh(&self->tool);
}

static void
on_sensor(MlnMatchTool *self)
{
  mln_tool_switch(&self->tool, MLN_TOOL_SENSOR);
}

static gboolean
key(MlnTool *tool, guint pressed)
{
  MlnMatchTool *self = MLN_MATCH_TOOL(tool);

  for (MlnNudge nudge = 0; nudge < G_N_ELEMENTS(nudges); nudge++)
    if (pressed == nudges[nudge].key) {
      nudge_current(self, nudge);
      return TRUE;
    }
  if (pressed == GDK_KEY_r)
    on_reference(self);
  else if (pressed == GDK_KEY_n && self->reference != NONE)
    on_next(self);
  else if (pressed == GDK_KEY_a && mln_batch_len(self->changes) > 0)
    gtk_toggle_button_set_active(self->before, !gtk_toggle_button_get_active(self->before));
  return pressed == GDK_KEY_r || pressed == GDK_KEY_n || pressed == GDK_KEY_a;
}

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  return mln_feature_is_matching(feature);
}

static void
enter(MlnTool *tool)
{
  for (guint tile = 0; !current(MLN_MATCH_TOOL(tool)) && tile < mln_wall_count_tiles(tool->wall);
       tile++)
    if (mln_wall_get_tile(tool->wall, tile))
      mln_wall_view_set_cursor(tool->view, tile);
}

/* If the old values are being shown for comparison, restores the adjusted ones. */
static void
leave(MlnTool *tool)
{
  gtk_toggle_button_set_active(MLN_MATCH_TOOL(tool)->before, FALSE);
}

static void
mln_match_tool_finalize(GObject *object)
{
  g_object_unref(MLN_MATCH_TOOL(object)->changes);
  G_OBJECT_CLASS(mln_match_tool_parent_class)->finalize(object);
}

static void
mln_match_tool_class_init(MlnMatchToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_match_tool_finalize;
  tool_class->use = MLN_TILES_PICKED;
  tool_class->watches = watches;
  tool_class->refresh = refresh;
  tool_class->describe = describe;
  tool_class->key = key;
  tool_class->enter = enter;
  tool_class->leave = leave;
  g_type_ensure(MLN_TYPE_BLOCKED_NOTE);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/match-tool.ui"));
  MLN_CHILD(MlnMatchTool, hint);
  MLN_CHILD(MlnMatchTool, next);
  MLN_CHILD(MlnMatchTool, steps);
  MLN_CHILD(MlnMatchTool, before);
  MLN_CHILD(MlnMatchTool, limits);
  MLN_CHILD(MlnMatchTool, blocked);
  MLN_CALLBACK(on_reference);
  MLN_CALLBACK(on_next);
  MLN_CALLBACK(on_sensor);
  MLN_CALLBACK(on_before);
}

static void
mln_match_tool_init(MlnMatchTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->reference = NONE;
  self->changes = mln_batch_new();
  for (guint i = 0; i < G_N_ELEMENTS(nudges); i++) {
    g_autofree char *label =
        g_strdup_printf("%s (%c)", _(nudges[i].label), g_ascii_toupper((char)nudges[i].key));

    self->buttons[i] = mln_button_new(label);
    mln_name_widget(self->buttons[i], _(nudges[i].label));
    MLN_CONNECT(self->buttons[i], "clicked", on_step, self);
    gtk_grid_attach(self->steps, self->buttons[i], (int)i % 2, (int)i / 2, 1, 1);
  }
}
