/* Color matching with a colorimeter. Leaving the tool stops a run, which can be resumed later. */

#include "base/text.h"
#include "job/match/match.h"
#include "ui/wall/tools/blocked-note.h"
#include "ui/wall/tools/sensor-picker.h"
#include "ui/wall/tools/tool.h"

#define FAULTS_LISTED 5

/* How long a new picture may take to be drawn and to reach the wall. */
#define PICTURE_MS 400

struct _MlnSensorTool {
  MlnTool tool;
  GtkWidget *setting_up;
  MlnBlockedNote *blocked;
  GtkLabel *outcome;
  GtkLabel *hint;
  GtkWidget *measure;
  GtkWidget *match;
  GtkCheckButton *resume;
  GtkCheckButton *grey;
  GtkCheckButton *edges;
  GtkCheckButton *hands_free;
  MlnSensorPicker *picker;
  GtkWidget *running;
  GtkLabel *heading;
  GtkProgressBar *bar;
  GtkLabel *advice;
  GtkLabel *instruction;
  GtkWidget *wishes;
  AdwComboRow *purpose;
  GtkEditable *white;
  GtkEditable *luminance;
  GtkButton *proceed;
  GtkWidget *skip;
  GtkWidget *stop;

  MlnMatching *matching; /* NULL unless a run is in progress */
  MlnTimer picture_timer;
  MlnWallVerdict *verdict;
  GError *wish_error;
};

G_DEFINE_FINAL_TYPE(MlnSensorTool, mln_sensor_tool, MLN_TYPE_TOOL)

static void
say(GtkLabel *label, const char *text)
{
  gtk_label_set_label(label, text ? text : "");
  gtk_widget_set_visible(GTK_WIDGET(label), !mln_text_is_empty(text));
}

static void
refresh(MlnTool *tool)
{
  MlnSensorTool *self = MLN_SENSOR_TOOL(tool);
  g_autoptr(GPtrArray) all = mln_wall_list_displays(tool->wall);
  guint count = mln_group_displays(tool->group)->len;
  gboolean can_start =
      mln_sensor_picker_is_ready(self->picker) && count > 0 && !tool->workspace->matching;

  g_clear_pointer(&self->verdict, mln_wall_verdict_free);
  self->verdict = mln_wall_judge(tool->workspace->engine->site, tool->wall);
  say(self->hint,
      count < all->len
          ? _("The selected tiles are matched to the rest of the wall, which stays as it is.")
      : gtk_widget_get_visible(GTK_WIDGET(self->outcome))
          ? NULL
          : _("Show white, and let the wall warm up for half an hour. You will take the sensor to "
              "each tile twice."));
  gtk_widget_set_sensitive(
      GTK_WIDGET(self->edges),
      mln_displays_have_seams(tool->workspace->engine->site, mln_group_displays(tool->group)));
  mln_blocked_note_refresh(self->blocked, tool);
  gtk_widget_set_sensitive(self->measure, can_start);
  gtk_widget_set_sensitive(self->match, can_start);
}

static void
regroup(MlnTool *tool)
{
  gtk_widget_set_visible(GTK_WIDGET(MLN_SENSOR_TOOL(tool)->resume),
                         mln_matching_count_resumable(tool->workspace->engine->jobs,
                                                      mln_group_displays(tool->group)) > 0);
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  const MlnSensorTool *self = MLN_SENSOR_TOOL(tool);
  const MlnMatchTile *own = self->matching ? mln_matching_find(self->matching, display) : NULL;

  if (!mln_tile_is_on(display, look))
    return;
  if (!self->matching) {
    mln_tool_describe_proof(tool, self->verdict, MLN_SHOWS_LUMINANCE | MLN_SHOWS_COLOR, tile, look);
  } else if (own && own->error) {
    *look = (MlnTileLook){.style = "odd",
                          .mark = "!",
                          .name = look->name,
                          .note = g_string_assign(look->note, _("Left out"))};
  } else if (own && own == mln_matching_get_current(self->matching)) {
    *look = (MlnTileLook){.style = "own",
                          .mark = "◎",
                          .name = look->name,
                          .note = g_string_assign(look->note, _("Sensor here"))};
  } else if (own && own->before.y > 0) {
    MlnXyz light = own->after.y > 0 ? own->after : own->before;

    look->style = mln_matching_has_visited(self->matching, own) ? "good" : look->style;
    look->mark = mln_matching_has_visited(self->matching, own) ? "✓" : NULL;
    look->value = g_strdup_printf("%.0f cd/m²", light.y);
    g_string_printf(look->note, "%s · %d K", look->value,
                    (mln_white_to_kelvin(mln_xyz_to_xy(light)) + 5) / 10 * 10);
  }
}

/* Whether the wall's picture comes from this program, so that nobody need change it. */
static gboolean
draws_picture(const MlnSensorTool *self)
{
  const MlnWorkspace *workspace = self->tool.workspace;
  g_autoptr(GVariant) output =
      workspace->window
          ? g_action_group_get_action_state(G_ACTION_GROUP(workspace->window), "pattern-output")
          : NULL;

  return workspace->engine->demo || (output && g_variant_get_int32(output) >= 0);
}

static void
on_picture_drawn(gpointer owner)
{
  MlnSensorTool *self = owner;

  if (self->matching && mln_matching_get_stage(self->matching) == MLN_MATCHING_SHOWING)
    mln_matching_proceed(self->matching);
}

static char *
describe_picture(const MlnSensorTool *self)
{
  int picture = mln_matching_get_picture(self->matching);

  return picture == MLN_PICTURE_WHITE
             ? g_strdup(_("Keep the sensor still, show white on the wall, and continue."))
             : g_strdup_printf(
                   _("Keep the sensor still, show %d%% gray (RGB %d) on the wall, and continue."),
                   picture, mln_picture_to_rgb(picture));
}

static char *
describe_step(const MlnSensorTool *self, MlnMatchingStage stage)
{
  const MlnMatchTile *current = mln_matching_get_current(self->matching);
  const MlnMatchingSpec *spec = mln_matching_get_spec(self->matching);

  if (stage == MLN_MATCHING_PROPOSING)
    return mln_goal_describe(mln_matching_get_goal(self->matching));
  if (stage == MLN_MATCHING_ASKING)
    return g_strdup(mln_matching_get_advice(self->matching));
  if (!current)
    return NULL;
  if (stage == MLN_MATCHING_SHOWING)
    return describe_picture(self);
  if (stage == MLN_MATCHING_MOVING)
    return mln_matching_describe_edge(self->matching);
  return g_strdup_printf(
      stage == MLN_MATCHING_MEASURING ? _("Keep the sensor still on %s, until it is done.")
      : spec->hands_free              ? _("Hold the sensor to the middle of %s, which blinks.")
                                      : _("Hold the sensor to the middle of %s, and continue."),
      mln_display_get_title(current->display));
}

static void
show_stage(MlnSensorTool *self, MlnMatchingStage stage)
{
  gboolean proposes = stage == MLN_MATCHING_PROPOSING;
  gboolean hands_free = mln_matching_get_spec(self->matching)->hands_free;
  gboolean is_on_tile = stage >= MLN_MATCHING_SHOWING && stage <= MLN_MATCHING_MEASURING;
  gboolean asks = stage >= MLN_MATCHING_ASKING && stage <= MLN_MATCHING_MOVING;
  gboolean was_open = gtk_widget_get_sensitive(GTK_WIDGET(self->proceed));
  gboolean is_open =
      asks || (stage == MLN_MATCHING_WAITING && !hands_free) ||
      (proposes && !self->wish_error && mln_matching_get_goal(self->matching)->is_possible);
  g_autofree char *progress = mln_matching_describe_progress(self->matching);
  g_autofree char *step = describe_step(self, stage);

  say(self->heading, proposes                                   ? _("Choosing the Target White")
                     : stage == MLN_MATCHING_ENDING             ? _("Finishing…")
                     : stage == MLN_MATCHING_ASKING             ? _("Prepare the Sensor")
                     : mln_matching_get_current(self->matching) ? progress
                                                                : _("Preparing…"));
  say(self->advice, proposes && self->wish_error ? self->wish_error->message
                    : is_on_tile                 ? mln_matching_get_advice(self->matching)
                                                 : NULL);
  say(self->instruction, step);
  gtk_progress_bar_set_fraction(self->bar, mln_matching_get_progress(self->matching));
  gtk_widget_set_visible(GTK_WIDGET(self->bar), !proposes);
  gtk_widget_set_visible(self->wishes, proposes);
  gtk_button_set_label(self->proceed, proposes ? _("_Adjust") : _("_Continue"));
  gtk_widget_set_visible(GTK_WIDGET(self->proceed), !hands_free || proposes || asks);
  /* Clear the focus before disabling Continue, or it could move to Stop and the next press of the
   * space bar would end the run. Continue gets the focus back once it is enabled. */
  if (!is_open && gtk_widget_is_focus(GTK_WIDGET(self->proceed)))
    gtk_root_set_focus(gtk_widget_get_root(GTK_WIDGET(self)), NULL);
  gtk_widget_set_sensitive(GTK_WIDGET(self->proceed), is_open);
  if (is_open && !was_open &&
      !(gtk_widget_get_state_flags(self->wishes) & GTK_STATE_FLAG_FOCUS_WITHIN))
    gtk_widget_grab_focus(GTK_WIDGET(self->proceed));
  gtk_widget_set_sensitive(self->skip, is_on_tile);
  gtk_widget_set_visible(self->skip, !proposes);
  gtk_widget_set_sensitive(self->stop, stage < MLN_MATCHING_ENDING);
}

/* Appends the first few tiles' faults to @text. Returns how many tiles have a fault. */
static guint
append_faults(const MlnSensorTool *self, GString *text)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(self->tool.wall);
  guint count = 0;

  for (guint i = 0; i < displays->len; i++) {
    const MlnMatchTile *tile = mln_matching_find(self->matching, displays->pdata[i]);
    g_autofree char *fault = tile ? mln_matching_describe_fault(self->matching, tile) : NULL;

    if (tile && !fault)
      fault = mln_matching_describe_grey_fault(self->matching, tile);
    if (fault && ++count <= FAULTS_LISTED)
      g_string_append_printf(text, "\n\n%s: %s", mln_display_get_title(tile->display), fault);
  }
  if (count > FAULTS_LISTED)
    g_string_append(text, "\n\n…");
  return count;
}

static void
show_outcome(MlnSensorTool *self)
{
  const GError *error = mln_matching_get_error(self->matching);
  gboolean adjusts = mln_matching_get_spec(self->matching)->adjusts;
  g_autofree char *result = !error ? mln_matching_describe_result(self->matching)
                            : !adjusts
                                ? g_strdup(error->message)
                                : g_strdup_printf(_("Nothing was matched: %s"), error->message);
  g_autofree char *detail = error ? NULL : mln_matching_describe_detail(self->matching);
  g_autoptr(GString) text = g_string_new(result);

  if (detail)
    mln_text_append_item(text, "\n\n", detail);

  guint faults = append_faults(self, text);
  say(self->outcome, text->str);
  mln_set_style(GTK_WIDGET(self->outcome), "warning",
                faults > 0 || (error && !mln_error_is_cancelled(error)));
  if (!self->tool.workspace->window)
    return;
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    mln_workspace_toast(self->tool.workspace, "%s", result);
  else if (faults > 0 && adjusts && !error)
    mln_workspace_toast(
        self->tool.workspace,
        ngettext("%u tile could not be matched", "%u tiles could not be matched", faults), faults);
}

static void
on_changed(MlnSensorTool *self)
{
  MlnMatchingStage stage = mln_matching_get_stage(self->matching);

  if (stage == MLN_MATCHING_ENDED) {
    show_outcome(self);
    g_clear_object(&self->matching);
    regroup(&self->tool);
  } else if (stage == MLN_MATCHING_SHOWING && draws_picture(self)) {
    mln_timer_set_in(&self->picture_timer, PICTURE_MS);
    show_stage(self, MLN_MATCHING_MEASURING);
  } else {
    show_stage(self, stage);
  }
  gtk_widget_set_visible(self->setting_up, !self->matching);
  gtk_widget_set_visible(self->running, self->matching != NULL);
  g_signal_emit_by_name(self, "watches-changed");
}

/* The list has the purposes in their order, and then the brightest. */
static MlnWallPurpose
purpose_of(const MlnSensorTool *self)
{
  return gtk_widget_get_visible(GTK_WIDGET(self->purpose))
             ? (adw_combo_row_get_selected(self->purpose) + 1) % MLN_N_WALL_PURPOSES
             : MLN_FOR_ANYTHING;
}

static void
on_start(MlnSensorTool *self, const GtkWidget *button)
{
  MlnWorkspace *workspace = self->tool.workspace;
  g_autoptr(MlnSensor) sensor = mln_sensor_picker_make(self->picker);
  MlnMatchingSpec spec = {.sensor = sensor,
                          .adjusts = button == self->match,
                          .hands_free = gtk_check_button_get_active(self->hands_free),
                          .grey = gtk_check_button_get_active(self->grey)
                                      ? mln_grey_choose(mln_group_displays(self->tool.group))
                                      : 0,
                          .edges = gtk_check_button_get_active(self->edges) &&
                                   gtk_widget_get_sensitive(GTK_WIDGET(self->edges)),
                          .starts_over = gtk_widget_get_visible(GTK_WIDGET(self->resume)) &&
                                         !gtk_check_button_get_active(self->resume),
                          .tolerance = mln_site_get_terms(workspace->engine->site).tolerance};

  /* A part of a wall is matched to the rest of it. */
  g_autoptr(GPtrArray) all = mln_wall_list_displays(self->tool.wall);
  gtk_widget_set_visible(GTK_WIDGET(self->purpose),
                         mln_group_displays(self->tool.group)->len == all->len);
  spec.wish.purpose = purpose_of(self);
  gtk_editable_set_text(self->white, "");
  gtk_editable_set_text(self->luminance, "");
  gtk_check_button_set_active(self->resume, TRUE);
  self->matching =
      mln_matching_start(workspace->engine->jobs, mln_group_displays(self->tool.group), &spec);
  mln_workspace_follow_matching(workspace, self->matching, self->tool.wall);
  MLN_CONNECT(self->matching, "changed", on_changed, self);
  /* With one output, the pattern would cover this window. */
  if (!workspace->engine->demo &&
      g_list_model_get_n_items(gdk_display_get_monitors(gdk_display_get_default())) > 1)
    gtk_widget_activate_action(GTK_WIDGET(self), "win.pattern", "i", MLN_TEST_WHITE);
  on_changed(self);
}

/* Passes the target white and luminance to the run. For an empty field, the target is chosen
 * automatically. */
static void
on_wish(MlnSensorTool *self)
{
  const char *white = gtk_editable_get_text(self->white);
  const char *luminance = gtk_editable_get_text(self->luminance);
  MlnWish wish = {.purpose = purpose_of(self)};

  g_clear_error(&self->wish_error);
  gtk_widget_set_sensitive(GTK_WIDGET(self->purpose), mln_text_is_empty(luminance));
  if (!self->matching)
    return;
  if ((mln_text_is_empty(white) || mln_white_parse(white, &wish.white, &self->wish_error)) &&
      (mln_text_is_empty(luminance) ||
       mln_luminance_parse(luminance, &wish.luminance, &self->wish_error)))
    mln_matching_set_wish(self->matching, wish);
  else
    on_changed(self);
}

static void
on_picked(MlnSensorTool *self)
{
  g_signal_emit_by_name(self, "watches-changed");
}

static void
on_proceed(MlnSensorTool *self)
{
  if (self->matching)
    mln_matching_proceed(self->matching);
}

static void
on_skip(MlnSensorTool *self)
{
  if (self->matching)
    mln_matching_skip(self->matching);
}

static void
on_stop(MlnSensorTool *self)
{
  if (self->matching)
    mln_matching_cancel(self->matching);
}

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  return !MLN_SENSOR_TOOL(tool)->matching && mln_feature_is_matching(feature);
}

static void
enter(MlnTool *tool)
{
  MlnSensorTool *self = MLN_SENSOR_TOOL(tool);

  say(self->outcome, NULL);
  /* The demo's sensor moves by itself, so there is no reason to wait for a click at each tile. */
  if (tool->workspace->engine->demo)
    gtk_check_button_set_active(self->hands_free, TRUE);
  mln_sensor_picker_look(self->picker, tool->workspace->engine->demo);
  MLN_CONNECT(tool->workspace->engine->site, "edited", on_picked, self);
}

static void
leave(MlnTool *tool)
{
  g_signal_handlers_disconnect_by_data(tool->workspace->engine->site, tool);
  on_stop(MLN_SENSOR_TOOL(tool));
}

static void
mln_sensor_tool_finalize(GObject *object)
{
  MlnSensorTool *self = MLN_SENSOR_TOOL(object);

  mln_timer_stop(&self->picture_timer);
  g_clear_object(&self->matching);
  g_clear_pointer(&self->verdict, mln_wall_verdict_free);
  g_clear_error(&self->wish_error);
  G_OBJECT_CLASS(mln_sensor_tool_parent_class)->finalize(object);
}

static void
mln_sensor_tool_class_init(MlnSensorToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_sensor_tool_finalize;
  tool_class->has_scope = TRUE;
  tool_class->watches = watches;
  tool_class->regroup = regroup;
  tool_class->refresh = refresh;
  tool_class->describe = describe;
  tool_class->enter = enter;
  tool_class->leave = leave;
  g_type_ensure(MLN_TYPE_BLOCKED_NOTE);
  g_type_ensure(MLN_TYPE_SENSOR_PICKER);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/sensor-tool.ui"));
  MLN_CHILD(MlnSensorTool, setting_up);
  MLN_CHILD(MlnSensorTool, blocked);
  MLN_CHILD(MlnSensorTool, outcome);
  MLN_CHILD(MlnSensorTool, hint);
  MLN_CHILD(MlnSensorTool, measure);
  MLN_CHILD(MlnSensorTool, match);
  MLN_CHILD(MlnSensorTool, resume);
  MLN_CHILD(MlnSensorTool, grey);
  MLN_CHILD(MlnSensorTool, edges);
  MLN_CHILD(MlnSensorTool, hands_free);
  MLN_CHILD(MlnSensorTool, picker);
  MLN_CHILD(MlnSensorTool, running);
  MLN_CHILD(MlnSensorTool, heading);
  MLN_CHILD(MlnSensorTool, bar);
  MLN_CHILD(MlnSensorTool, advice);
  MLN_CHILD(MlnSensorTool, instruction);
  MLN_CHILD(MlnSensorTool, wishes);
  MLN_CHILD(MlnSensorTool, purpose);
  MLN_CHILD(MlnSensorTool, white);
  MLN_CHILD(MlnSensorTool, luminance);
  MLN_CHILD(MlnSensorTool, proceed);
  MLN_CHILD(MlnSensorTool, skip);
  MLN_CHILD(MlnSensorTool, stop);
  MLN_CALLBACK(on_start);
  MLN_CALLBACK(on_picked);
  MLN_CALLBACK(on_wish);
  MLN_CALLBACK(on_proceed);
  MLN_CALLBACK(on_skip);
  MLN_CALLBACK(on_stop);
}

static void
mln_sensor_tool_init(MlnSensorTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->picture_timer, on_picture_drawn, self);
  adw_combo_row_set_selected(self->purpose, MLN_FOR_LOBBY - 1);
  MLN_CONNECT(self->purpose, "notify::selected", on_wish, self);
  mln_name_widget(GTK_WIDGET(self->bar), _("Progress"));
}
