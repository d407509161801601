/* The row for a number that is sent while it is adjusted: a slider with a spin button beside it.
 * The number is a feature's value, or the light of matched displays in percent. */

#include "base/text.h"
#include "site/dimming.h"
#include "ui/panel/row-private.h"

/* Arrow keys and the + and - buttons give no end-of-drag event, so a pause this long ends a
 * drag. */
#define REST_MS 500
#define SCALE_WIDTH 230
#define SCALE_WIDTH_BESIDE_RETRY 130

static GtkAdjustment *
adjustment_of(const MlnRow *self)
{
  return gtk_range_get_adjustment(GTK_RANGE(self->scale));
}

static void
end_drag(gpointer owner)
{
  MlnRow *self = owner;

  if (self->held || !self->dragging)
    return;
  self->dragging = FALSE;
  mln_group_end_drag(self->group);
  mln_row_refresh(self);
}

/* Any job that is not part of a drag ends the drag, so that the next relative move starts from the
 * values that the job leaves on the displays. */
static void
on_job_started(MlnRow *self, MlnJob *job)
{
  if (!(mln_job_get_flags(job) & MLN_JOB_LIVE))
    end_drag(self);
}

static const char *
title_of(const MlnRow *self)
{
  return self->is_light ? _("Wall Brightness") : self->feature->label;
}

static void
send_live(MlnRow *self, MlnBatch *batch)
{
  MlnJobFlags flags = MLN_JOB_LIVE | MLN_JOB_WATCHED | (self->dragging ? MLN_JOB_CONTINUES : 0);

  self->dragging = TRUE;
  self->known = TRUE;
  mln_jobs_set(self->workspace->engine->jobs, title_of(self), batch, flags);
  mln_timer_set_in(&self->rest, REST_MS);
}

static guint
percent_of(const MlnRow *self)
{
  return (guint)(gtk_adjustment_get_value(adjustment_of(self)) + 0.5);
}

static void
show_luminance(MlnRow *self)
{
  g_autofree char *text =
      mln_dimmer_describe(&(MlnDimmer){.luminance = self->full_light}, percent_of(self));
  g_autofree char *title = g_strjoin(" · ", title_of(self), self->known ? text : NULL, NULL);

  adw_preferences_row_set_title(ADW_PREFERENCES_ROW(self), title);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                 self->known ? text : "", -1);
}

static void
send_light(MlnRow *self)
{
  g_autoptr(MlnBatch) batch = mln_dimming_plan(self->workspace->engine->site,
                                               mln_group_displays(self->group), percent_of(self));

  send_live(self, batch);
  show_luminance(self);
}

static void
on_value_changed(MlnRow *self)
{
  const MlnFeature *feature = self->feature;
  int steps =
      (int)((gtk_adjustment_get_value(adjustment_of(self)) - feature->min) / feature->step + 0.5);
  int number = feature->min + steps * feature->step;
  if (self->showing)
    return;
  if (self->is_light) {
    send_light(self);
    return;
  }

  g_autoptr(MlnSettings) change =
      mln_settings_new_one(self->feature->name, mln_value_number(number));
  gboolean shifts =
      self->shift && gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->shift)) && self->known;
  g_autoptr(MlnBatch) batch = shifts ? mln_group_shift(self->group, self->feature->name, number)
                                     : mln_batch_new_for(mln_group_displays(self->group), change);

  send_live(self, batch);

  /* In a relative move, the slider stops as soon as one of the displays reaches its limit. */

  self->showing = TRUE;
  if (shifts && mln_batch_len(batch) > 0)
    gtk_adjustment_set_value(adjustment_of(self), mln_group_get_reached(self->group));
  self->showing = FALSE;
}

static gboolean
on_event(MlnRow *self, GdkEvent *event)
{
  GdkEventType type = gdk_event_get_event_type(event);

  if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN)
    self->held = TRUE;
  if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL ||
      type == GDK_GRAB_BROKEN ||
      (type == GDK_MOTION_NOTIFY && self->held &&
       !(gdk_event_get_modifier_state(event) &
         (GDK_BUTTON1_MASK | GDK_BUTTON2_MASK | GDK_BUTTON3_MASK)))) {
    self->held = FALSE;
    mln_timer_set(&self->rest, 0);
  }
  return GDK_EVENT_PROPAGATE;
}

/* Ignores text that is not a number in range. By default GTK would use the nearest limit. */
static int
on_input(MlnRow *self, double *value, GtkEditable *field)
{
  GtkAdjustment *adjustment = adjustment_of(self);
  int min = (int)gtk_adjustment_get_lower(adjustment);
  int max = (int)gtk_adjustment_get_upper(adjustment);
  g_autofree char *text =
      g_strstrip(g_strdelimit(g_strdup(gtk_editable_get_text(field)), "%", ' '));
  int number;

  *value = gtk_adjustment_get_value(adjustment);
  /* A row that is being removed commits its text, which may be a half-typed number. */
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return TRUE;
  if (mln_text_to_int(text, min, max, &number)) {
    *value = number;
    /* The adjustment may hold that number already, while the displays do not. */
    MlnShared shared = mln_group_get(self->group, self->feature->name);
    if (!self->showing && !self->known && number == (int)gtk_adjustment_get_value(adjustment) &&
        shared.state != MLN_READING_PENDING)
      on_value_changed(self);
  } else if (*text && !self->showing) {
    mln_workspace_toast(self->workspace, _("%s takes a whole number from %d to %d"), title_of(self),
                        min, max);
  }
  return TRUE;
}

static gboolean
on_output(MlnRow *self, GtkEditable *field)
{
  if (!self->known)
    gtk_editable_set_text(field, "");
  return !self->known;
}

static void
on_shift_clicked(MlnRow *self)
{
  self->shift_chosen = TRUE;
}

static void
build(MlnRow *self)
{
  GtkAdjustment *adjustment =
      gtk_adjustment_new(self->feature->min, self->feature->min, self->feature->max, 1, 10, 0);
  GtkEventController *events = gtk_event_controller_legacy_new();

  mln_timer_init(&self->rest, end_drag, self);
  self->scale =
      mln_row_add(self, g_object_new(GTK_TYPE_SCALE, "adjustment", adjustment, "round-digits", 0,
                                     "width-request", SCALE_WIDTH, NULL));
  self->control = mln_row_add(self, g_object_new(GTK_TYPE_SPIN_BUTTON, "adjustment", adjustment,
                                                 "width-chars", 4, "max-width-chars", 4, NULL));
  g_autofree char *field_name = g_strdup_printf(_("%s, as a number"), title_of(self));
  mln_name_widget(self->control, field_name);
  mln_ignore_wheel(self->scale);
  mln_ignore_wheel(self->control);
  if (!self->is_light && !mln_group_single(self->group)) {
    self->shift = mln_row_add(
        self, g_object_new(GTK_TYPE_TOGGLE_BUTTON, "icon-name", "mullion-shift-symbolic",
                           "has-frame", FALSE, "tooltip-text",
                           _("Move all by the same amount, keeping their differences"), NULL));
    mln_name_widget(self->shift, _("Move all by the same amount, keeping their differences"));
    MLN_CONNECT(self->shift, "clicked", on_shift_clicked, self);
  }
  gtk_event_controller_set_propagation_phase(events, GTK_PHASE_CAPTURE);
  gtk_widget_add_controller(self->scale, events);
  MLN_CONNECT(events, "event", on_event, self);
  MLN_CONNECT(self->workspace->engine->jobs, "started", on_job_started, self);
  MLN_CONNECT(adjustment, "value-changed", on_value_changed, self);
  MLN_CONNECT(self->control, "input", on_input, self);
  MLN_CONNECT(self->control, "output", on_output, self);
  gtk_editable_set_text(GTK_EDITABLE(self->control), "");
}

/* Hides the spin button's + and - buttons, which would leave no room for the slider. */
static void
narrow(MlnRow *self)
{
  g_object_set(self->scale, "width-request", -1, "hexpand", TRUE, NULL);
  for (GtkWidget *part = gtk_widget_get_first_child(self->control); part;
       part = gtk_widget_get_next_sibling(part))
    gtk_widget_set_visible(part, !GTK_IS_BUTTON(part));
}

static gboolean
is_being_typed(const MlnRow *self)
{
  g_autofree char *shown =
      self->known ? g_strdup_printf("%d", (int)gtk_adjustment_get_value(adjustment_of(self)))
                  : g_strdup("");

  return gtk_widget_get_state_flags(self->control) & GTK_STATE_FLAG_FOCUS_WITHIN &&
         !g_str_equal(shown, gtk_editable_get_text(GTK_EDITABLE(self->control)));
}

static void
set_known(MlnRow *self, gboolean known, int number)
{
  g_autofree char *text = known ? g_strdup_printf("%d", number) : g_strdup("");
  gboolean was_known = self->known;

  self->known = known;
  if (known != was_known)
    gtk_editable_set_text(GTK_EDITABLE(self->control), text);
  mln_set_style(self->scale, "unknown", !known);
}

static void
show(MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  if (self->feature->unit && subtitle->len == 0)
    g_string_printf(subtitle, _("In %s"), self->feature->unit);
  if (self->held || self->dragging || is_being_typed(self))
    return;

  if (!self->below)
    gtk_widget_set_size_request(self->scale,
                                shared->behind > 0 ? SCALE_WIDTH_BESIDE_RETRY : SCALE_WIDTH, -1);
  set_known(self, shared->value.type == MLN_VALUE_NUMBER, shared->value.number);
  gtk_adjustment_configure(adjustment_of(self), self->known ? shared->value.number : shared->min,
                           shared->min,
                           self->known ? MAX(shared->max, shared->value.number) : shared->max,
                           self->feature->step, 10, 0);
  /* Tiles that were matched by eye differ on purpose. So default to relative moves, which keep the
   * differences, unless the user has chosen otherwise. */
  if (self->shift && !self->shift_chosen)
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->shift), shared->meant_to_differ);
  /* Disable the controls until every display has been read, because a move could otherwise erase an
   * intended difference between the displays. */
  gboolean shifts = self->shift && gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->shift));
  gboolean is_early =
      self->shift && shared->access & MLN_ACCESS_READ && self->feature->keep < 0 &&
      (shifts ? shared->unread + shared->recalled > 0 : shared->unread > 0 && !self->shift_chosen);
  if (is_early)
    mln_text_append_item(subtitle, " · ", _("Waiting for every display’s value"));
  gtk_widget_set_sensitive(self->scale, !is_early);
  gtk_widget_set_sensitive(self->control, !is_early);
}

const MlnRowKind mln_row_slider = {.build = build, .show = show, .narrow = narrow};

static void
build_light(MlnRow *self)
{
  self->is_light = TRUE;
  build(self);
  mln_name_widget(self->scale, _("Wall Brightness"));
  MLN_CONNECT(self->workspace->engine->site, "edited", mln_row_refresh, self);
}

/* Whether @percent gives the same settings as the percent that the row shows. */
static gboolean
is_shown_already(const MlnRow *self, guint percent)
{
  MlnSite *site = self->workspace->engine->site;
  const GPtrArray *displays = mln_group_displays(self->group);

  if (!self->known || percent == percent_of(self))
    return self->known;

  g_autoptr(MlnBatch) shown = mln_dimming_plan(site, displays, percent_of(self));
  g_autoptr(MlnBatch) other = mln_dimming_plan(site, displays, percent);
  for (guint i = 0; i < mln_batch_len(shown); i++)
    if (!mln_settings_equal(mln_batch_step(shown, i)->settings, mln_batch_step(other, i)->settings))
      return FALSE;
  return TRUE;
}

/* While a tile is out of step, the field is empty, so that typing any percent is a change. */
static void
show_light(MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  if (self->held || self->dragging)
    return;

  g_autoptr(MlnDimmer) dimmer =
      mln_dimmer_new(self->workspace->engine->site, mln_group_displays(self->group));
  g_autofree char *doubts = mln_dimmer_describe_doubts(dimmer);
  guint percent = CLAMP(dimmer->percent, dimmer->least, 100);

  if (doubts)
    g_string_assign(subtitle, doubts);
  else if (dimmer->percent == dimmer->least && dimmer->limiter)
    g_string_printf(subtitle, _("%s is at its lowest backlight"),
                    mln_display_get_title(dimmer->limiter));
  if (is_being_typed(self))
    return;
  percent = is_shown_already(self, percent) ? percent_of(self) : percent;
  self->full_light = dimmer->luminance;
  set_known(self, dimmer->percent > 0 && dimmer->displays[MLN_DIM_ASTRAY]->len == 0, (int)percent);
  gtk_adjustment_configure(adjustment_of(self), percent, dimmer->least, 100, 1, 10, 0);
  show_luminance(self);
}

const MlnRowKind mln_row_light = {.build = build_light, .show = show_light, .narrow = narrow};
