#include "base/text.h"
#include "display/block.h"
#include "display/describe.h"
#include "model/feature.h"
#include "ui/panel/row-private.h"
#include "ui/workspace/tellers.h"
#include "ui/workspace/unblock.h"

#define MISSES_LISTED 2

G_DEFINE_FINAL_TYPE(MlnRow, mln_row, ADW_TYPE_ACTION_ROW)

GtkWidget *
mln_row_add(MlnRow *self, GtkWidget *control)
{
  if (!self->control) {
    self->control = control;
    mln_name_widget(control, self->feature->label);
  }
  gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
  gtk_box_append(GTK_BOX(self->controls), control);
  return control;
}

void
mln_row_write(MlnRow *self, MlnValue value)
{
  mln_group_request(self->workspace, self->group, self->feature, value,
                    self->feature->kind == MLN_KIND_ACTION ? MLN_JOB_PLAIN : MLN_JOB_WATCHED);
}

static void
describe_need(const MlnRow *self, GString *subtitle)
{
  const MlnFeature *needs = self->feature->needs;
  MlnShared mode = needs ? mln_group_get(self->group, needs->name) : (MlnShared){0};

  if (mode.value.type != MLN_VALUE_NONE && !mln_feature_need_is_met(self->feature, &mode.value)) {
    MlnValue needed = {0};

    mln_feature_parse(needs, self->feature->needs_choice, &needed, NULL);
    g_autofree char *choice = mln_feature_format(needs, &needed);
    g_string_printf(subtitle, _("Takes effect when %s is %s"), needs->label, choice);
  }
}

/* Whether the row changes only the plan, since none of its displays answers. */
static gboolean
is_planning(const MlnRow *self)
{
  guint planned = mln_group_count(self->group, MLN_STATE_PLANNED);

  return planned > 0 && self->feature->is_setting && !self->feature->warning &&
         planned + mln_group_count(self->group, MLN_STATE_UNREACHABLE) ==
             mln_group_displays(self->group)->len;
}

static void
describe_mixed(const MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  gboolean is_number = shared->value.type == MLN_VALUE_NUMBER;
  guint n_odd;
  g_autofree char *holders = mln_group_describe_mixed(self->group, self->feature->name, &n_odd);

  if (is_number)
    mln_text_append_printf(subtitle, " · ", _("Mixed: %d to %d"), shared->lowest,
                           shared->value.number);
  /* Numbers and texts often differ on every display, and a list of them all would say nothing. */
  if (n_odd == 1 || self->feature->kind == MLN_KIND_CHOICE ||
      self->feature->kind == MLN_KIND_SWITCH)
    mln_text_append_item(subtitle, is_number ? "\n" : " · ", holders);
}

static void
describe_state(const MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  if (shared->state == MLN_READING_UNAVAILABLE)
    mln_text_append_item(
        subtitle, " · ",
        self->feature->is_gated ||
                mln_command_has_flag(self->feature->command, MLN_COMMAND_FLAG_CONDITIONAL)
            ? _("Not available just now")
            : _("Not available on this input"));
  else if (shared->state == MLN_READING_STALE)
    mln_text_append_item(subtitle, " · ", _("Last known value"));
  else if (is_planning(self) && shared->value.type != MLN_VALUE_NONE)
    mln_text_append_item(subtitle, " · ", _("Planned"));
  else if (!(shared->access & MLN_ACCESS_READ) && self->feature->kind != MLN_KIND_ACTION)
    mln_text_append_item(subtitle, " · ", _("The display does not report this"));

  if (shared->mixed && !self->is_light)
    describe_mixed(self, shared, subtitle);
}

/* A row tells of a display that answers, and has missed only the row's own setting. Any wider
 * trouble is for the bar below the page. */
static gboolean
has_own_miss(const MlnRow *self, MlnDisplay *display)
{
  return mln_display_get_reading(display, self->feature->name).missed &&
         mln_display_get_missed(display) && mln_display_get_missed(display)->len == 1 &&
         !mln_display_get_trouble(display);
}

static gboolean
tells_of(GtkWidget *row, MlnDisplay *display)
{
  return g_ptr_array_find((GPtrArray *)mln_group_displays(MLN_ROW(row)->group), display, NULL) &&
         has_own_miss(MLN_ROW(row), display);
}

static GPtrArray *
list_own_misses(const MlnRow *self, const MlnShared *shared)
{
  const GPtrArray *displays = mln_group_displays(self->group);
  GPtrArray *behind = g_ptr_array_new();

  for (guint i = 0; shared->behind > 0 && i < displays->len; i++)
    if (has_own_miss(self, displays->pdata[i]))
      g_ptr_array_add(behind, displays->pdata[i]);
  return behind;
}

static void
describe_misses(const MlnRow *self, const GPtrArray *behind, GString *subtitle)
{
  g_autofree char *names = mln_displays_describe(behind);
  g_string_truncate(subtitle, 0);
  if (behind->len > MISSES_LISTED)
    g_string_printf(subtitle, ngettext("%s has missed this", "%s have missed this", behind->len),
                    names);
  for (guint i = 0; behind->len <= MISSES_LISTED && i < behind->len; i++) {
    g_autofree char *text = mln_display_describe_miss(behind->pdata[i], self->feature->name);

    mln_text_append_item(subtitle, "\n", text);
  }
}

static void
on_retry(MlnRow *self)
{
  mln_jobs_catch_up(self->workspace->engine->jobs, mln_group_displays(self->group),
                    self->is_light ? NULL : self->feature->name);
}

static void
offer_retry(MlnRow *self, gboolean offered)
{
  if (offered && !self->retry) {
    g_autofree char *name = g_strdup_printf(_("Retry %s"), self->feature->label);

    self->retry = mln_button_new(_("Retry"));
    mln_name_widget(self->retry, name);
    MLN_CONNECT(self->retry, "clicked", on_retry, self);
    (self->below ? gtk_box_append : gtk_box_prepend)(
        GTK_BOX(self->below ? self->below : self->controls), self->retry);
  }
  if (self->retry)
    gtk_widget_set_visible(self->retry, offered);
}

static void
show_trouble(MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  g_autoptr(GPtrArray) behind = list_own_misses(self, shared);
  MlnDisplay *single = mln_group_single(self->group);
  gboolean has_reason =
      shared->problem && (shared->behind == 0 || (single && !mln_display_get_trouble(single)));

  if (has_reason)
    g_string_assign(subtitle, shared->problem->message);
  else if (behind->len > 0)
    describe_misses(self, behind, subtitle);
  if (behind->len > 0)
    mln_tellers_add(self->workspace, GTK_WIDGET(self), tells_of);
  offer_retry(self, behind->len > 0);
  mln_set_style(GTK_WIDGET(self), "problem", has_reason || behind->len > 0);
}

/* The button takes the place of Retry, which would only be refused again, and of controls that have
 * no value to show. */
static void
offer_unblocking(MlnRow *self, MlnBatch *batch, gboolean has_value)
{
  gboolean is_offered = mln_batch_len(batch) > 0;

  if (is_offered && !self->unblock) {
    self->unblock = mln_unblock_button_new(self->workspace);
    if (self->below)
      gtk_box_append(GTK_BOX(self->below), self->unblock);
    else
      adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->unblock);
  }
  if (!self->unblock)
    return;
  mln_unblock_button_offer(self->unblock, batch);
  gtk_widget_set_visible(self->controls, !is_offered || has_value);
  if (is_offered)
    offer_retry(self, FALSE);
}

static void
show_block(MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  const GPtrArray *displays = mln_group_displays(self->group);
  gboolean is_refused = shared->state == MLN_READING_UNAVAILABLE;
  gboolean may_be_blocked =
      self->feature->blocked_by || is_refused || shared->problem || shared->behind > 0;

  if (!may_be_blocked && !self->unblock)
    return;

  g_autoptr(GPtrArray) blocked = g_ptr_array_new();
  g_autoptr(MlnBatch) batch = mln_batch_new();
  for (guint i = 0; may_be_blocked && i < displays->len; i++)
    if (mln_display_get_blocker(displays->pdata[i], self->feature->name)) {
      g_ptr_array_add(blocked, displays->pdata[i]);
      mln_batch_add_unblocking(batch, displays->pdata[i], self->feature->name);
    }
  offer_unblocking(self, batch, !is_refused);
  if (blocked->len == 0)
    return;

  g_autofree char *text = mln_display_describe_block(blocked->pdata[0], self->feature->name);
  g_autofree char *names = mln_displays_describe(blocked);
  if (blocked->len == displays->len)
    g_string_assign(subtitle, text);
  else if (shared->behind == 0 || shared->behind == blocked->len)
    g_string_printf(subtitle, "%s: %s", names, text);
}

void
mln_row_refresh(MlnRow *self)
{
  MlnShared shared = mln_group_get(self->group, self->feature->name);
  g_autoptr(GString) subtitle = g_string_new(self->is_light ? NULL : self->feature->description);
  gboolean awake = mln_group_count(self->group, MLN_STATE_ON) +
                       mln_group_count(self->group, MLN_STATE_STARTING) >
                   0;
  gboolean pending = shared.state == MLN_READING_PENDING;

  gtk_widget_set_visible(GTK_WIDGET(self), shared.feature != NULL);
  if (!shared.feature)
    return;

  describe_need(self, subtitle);
  self->showing = TRUE;
  if (self->kind->show)
    self->kind->show(self, &shared, subtitle);
  self->showing = FALSE;
  /* Keep the subtitle as it is during a drag: an extra line would move the slider. */
  if (!self->dragging) {
    if (awake || is_planning(self))
      describe_state(self, &shared, subtitle);
    show_trouble(self, &shared, subtitle);
    show_block(self, &shared, subtitle);
    adw_action_row_set_subtitle(ADW_ACTION_ROW(self), subtitle->str);
  }

  gboolean reading = shared.state == MLN_READING_UNKNOWN && shared.access & MLN_ACCESS_READ &&
                     self->feature->keep < 0 && awake;
  gtk_spinner_set_spinning(GTK_SPINNER(self->spinner), pending);
  gtk_widget_set_opacity(self->spinner, pending ? 1 : 0);
  gtk_accessible_update_state(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_STATE_BUSY, pending, -1);
  gtk_widget_set_sensitive(
      self->controls,
      self->kind->only_shows || self->dragging || is_planning(self) ||
          (shared.state != MLN_READING_UNAVAILABLE &&
           (awake || (mln_command_has_flag(self->feature->command, MLN_COMMAND_FLAG_IN_STANDBY) &&
                      mln_group_count(self->group, MLN_STATE_STANDBY) > 0))));
  mln_set_style(GTK_WIDGET(self), "stale", shared.state == MLN_READING_STALE || reading);
}

void
mln_row_stretch_control(MlnRow *self)
{
  gtk_widget_set_hexpand(self->control, TRUE);
}

void
mln_row_make_narrow(MlnRow *self)
{
  g_autoptr(GtkWidget) header = g_object_ref(gtk_list_box_row_get_child(GTK_LIST_BOX_ROW(self)));
  g_autoptr(GtkWidget) controls = g_object_ref(self->controls);

  self->below = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
  gtk_widget_add_css_class(GTK_WIDGET(self), "narrow");
  gtk_list_box_row_set_child(GTK_LIST_BOX_ROW(self), self->below);
  gtk_box_append(GTK_BOX(self->below), header);
  if (self->kind->narrow) {
    adw_action_row_remove(ADW_ACTION_ROW(self), controls);
    gtk_box_append(GTK_BOX(self->below), controls);
    gtk_widget_add_css_class(GTK_WIDGET(self), "stacked");
    self->kind->narrow(self);
  }
  if (self->unblock)
    adw_action_row_remove(ADW_ACTION_ROW(self), g_steal_pointer(&self->unblock));
  if (self->retry)
    gtk_box_remove(GTK_BOX(controls), g_steal_pointer(&self->retry));
  mln_row_refresh(self);
}

static void
mln_row_dispose(GObject *object)
{
  MlnRow *self = MLN_ROW(object);

  mln_timer_stop(&self->rest);
  if (self->dragging && self->group)
    mln_group_end_drag(self->group);
  /* Disposal takes the focus from the control, which must not be handled as an edit by the user. */
  self->showing = TRUE;
  G_OBJECT_CLASS(mln_row_parent_class)->dispose(object);
  g_clear_object(&self->group);
  g_clear_object(&self->workspace);
}

static void
mln_row_class_init(MlnRowClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_row_dispose;
}

static void
mln_row_init(MlnRow *self)
{
  self->spinner = g_object_new(GTK_TYPE_SPINNER, "accessible-role",
                               GTK_ACCESSIBLE_ROLE_PRESENTATION, "can-target", FALSE, NULL);
  self->controls = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->spinner);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->controls);
}

GtkWidget *
mln_row_new_of_kind(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature,
                    const MlnRowKind *kind)
{
  MlnRow *self = g_object_new(MLN_TYPE_ROW, "use-markup", FALSE, NULL);

  self->workspace = g_object_ref(workspace);
  self->group = g_object_ref(group);
  self->feature = feature;
  self->kind = kind;
  adw_preferences_row_set_title(ADW_PREFERENCES_ROW(self), feature->label);
  self->kind->build(self);
  /* Tab goes from control to control, and stops at a row only if it has none. */
  gtk_widget_set_focusable(GTK_WIDGET(self), self->kind->only_shows);
  if (!self->is_light)
    mln_add_command_menu(GTK_WIDGET(self), workspace, group, feature, NULL);
  MLN_CONNECT(group, "changed", mln_row_refresh, self);
  mln_row_refresh(self);
  return GTK_WIDGET(self);
}
