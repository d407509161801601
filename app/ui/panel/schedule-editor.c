/* A schedule page's row, and the dialog that edits it. */

#include "base/text.h"
#include "model/feature.h"
#include "ui/panel/row-private.h"

#define MLN_TYPE_SCHEDULE_EDITOR (mln_schedule_editor_get_type())
G_DECLARE_FINAL_TYPE(MlnScheduleEditor, mln_schedule_editor, MLN, SCHEDULE_EDITOR, AdwMessageDialog)

struct _MlnScheduleEditor {
  AdwMessageDialog parent_instance;

  GtkEditable *on;
  GtkEditable *off;
  GtkSwitch *weekly;
  AdwComboRow *input;
  GtkWidget *tag_row;
  GtkSpinButton *tag;
  GtkBox *days;
  GtkWidget *off_box; /* shown only for a timer whose off time has its own days */
  GtkBox *off_days;
  GtkLabel *note;

  MlnRow *row;
  GPtrArray *inputs; /* MlnChoice */
  gboolean enabled;
  gboolean off_once;
};

G_DEFINE_FINAL_TYPE(MlnScheduleEditor, mln_schedule_editor, ADW_TYPE_MESSAGE_DIALOG)

static gboolean
read_time(GtkEditable *field, int *minutes, GError **error)
{
  g_autofree char *text = mln_text_clean(gtk_editable_get_text(field));

  *minutes = MLN_TIME_UNSET;
  gboolean sound = !*text || mln_minutes_parse(text, minutes, error);
  mln_set_style(GTK_WIDGET(field), "error", !sound);
  return sound;
}

static guint8
read_days(GtkBox *box)
{
  guint8 days = 0;
  guint day = 0;

  for (GtkWidget *button = gtk_widget_get_first_child(GTK_WIDGET(box)); button;
       button = gtk_widget_get_next_sibling(button), day++)
    days |= (guint8)(gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)) ? 1U << day : 0);
  return days;
}

static gboolean
read_schedule(const MlnScheduleEditor *self, MlnSchedule *schedule, GError **error)
{
  guint selected = adw_combo_row_get_selected(self->input);
  const MlnChoice *input = selected < self->inputs->len ? self->inputs->pdata[selected] : NULL;

  *schedule = (MlnSchedule){
      .days = read_days(self->days),
      .weekly = gtk_switch_get_active(self->weekly),
      .tag = input && input->tagged ? (guint8)gtk_spin_button_get_value_as_int(self->tag) : 0};
  gtk_widget_set_visible(self->tag_row, input && input->tagged);
  if (!input)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("These displays have no input in common"));
  g_strlcpy(schedule->input, input->name, sizeof schedule->input);
  if (!read_time(self->on, &schedule->on, error) || !read_time(self->off, &schedule->off, error))
    return FALSE;

  gboolean has_times = schedule->on != MLN_TIME_UNSET || schedule->off != MLN_TIME_UNSET;
  guint8 off_days = read_days(self->off_days);
  schedule->enabled = has_times && self->enabled;
  if (gtk_widget_get_visible(self->off_box))
    mln_schedule_set_off_days(schedule, off_days, self->off_once && off_days == MLN_EVERY_DAY);
  if (has_times && schedule->on == schedule->off)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The two times are the same"));
  return !has_times || schedule->days ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("Choose at least one day"));
}

/* Checks @schedule against each display's model. */
static gboolean
check_models(const MlnScheduleEditor *self, const MlnSchedule *schedule, GError **error)
{
  const GPtrArray *displays = mln_group_displays(self->row->group);
  const MlnFeature *checked = NULL;

  for (guint i = 0; i < displays->len; i++) {
    const MlnFeature *feature =
        mln_model_feature(mln_display_get_model(displays->pdata[i]), self->row->feature->name);
    MlnValue value = {.type = MLN_VALUE_SCHEDULE, .schedule = *schedule};

    if (feature && feature != checked && !mln_feature_accept(feature, &value, error))
      return FALSE;
    checked = feature;
  }
  return TRUE;
}

static void
check(MlnScheduleEditor *self)
{
  g_autoptr(GError) error = NULL;
  MlnSchedule schedule;

  if (!self->row)
    return;
  gboolean sound = read_schedule(self, &schedule, &error) && check_models(self, &schedule, &error);
  gtk_label_set_label(self->note, !sound ? error->message
                                  : schedule.off != MLN_TIME_UNSET && schedule.off < schedule.on
                                      ? _("It runs past midnight")
                                      : _("Leave a time empty to switch only on, or only off"));
  gtk_widget_set_css_classes(GTK_WIDGET(self->note),
                             (const char *[]){sound ? "dim-label" : "error", NULL});
  adw_message_dialog_set_response_enabled(ADW_MESSAGE_DIALOG(self), "accept", sound);
}

static void
on_accept(MlnScheduleEditor *self)
{
  MlnValue value = {.type = MLN_VALUE_SCHEDULE};

  if (read_schedule(self, &value.schedule, NULL))
    mln_row_write(self->row, value);
}

static void
mln_schedule_editor_finalize(GObject *object)
{
  g_clear_object(&MLN_SCHEDULE_EDITOR(object)->row);
  g_ptr_array_unref(MLN_SCHEDULE_EDITOR(object)->inputs);
  G_OBJECT_CLASS(mln_schedule_editor_parent_class)->finalize(object);
}

static void
mln_schedule_editor_class_init(MlnScheduleEditorClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_schedule_editor_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("panel/schedule-editor.ui"));
  MLN_CHILD(MlnScheduleEditor, on);
  MLN_CHILD(MlnScheduleEditor, off);
  MLN_CHILD(MlnScheduleEditor, weekly);
  MLN_CHILD(MlnScheduleEditor, input);
  MLN_CHILD(MlnScheduleEditor, tag_row);
  MLN_CHILD(MlnScheduleEditor, tag);
  MLN_CHILD(MlnScheduleEditor, days);
  MLN_CHILD(MlnScheduleEditor, off_box);
  MLN_CHILD(MlnScheduleEditor, off_days);
  MLN_CHILD(MlnScheduleEditor, note);
  MLN_CALLBACK(check);
  MLN_CALLBACK(on_accept);
}

static void
mln_schedule_editor_init(MlnScheduleEditor *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->inputs = g_ptr_array_new();
  mln_dialog_add_responses(ADW_MESSAGE_DIALOG(self), _("_Set"), ADW_RESPONSE_SUGGESTED);
}

static void
add_days(MlnScheduleEditor *self, GtkBox *box, guint8 days)
{
  for (guint day = 0; day < 7; day++) {
    g_autofree char *label = mln_weekday_label(day);
    GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", label, "active",
                                     (days & 1U << day) != 0, NULL);

    MLN_CONNECT(button, "toggled", check, self);
    gtk_box_append(box, button);
  }
}

static void
fill_in(MlnScheduleEditor *self, const MlnSchedule *schedule)
{
  g_autofree char *on = mln_minutes_to_string(schedule->on);
  g_autofree char *off = mln_minutes_to_string(schedule->off);

  gtk_editable_set_text(self->on, schedule->on == MLN_TIME_UNSET ? "" : on);
  gtk_editable_set_text(self->off, schedule->off == MLN_TIME_UNSET ? "" : off);
  gtk_switch_set_active(self->weekly, schedule->weekly);

  gtk_spin_button_set_value(self->tag, schedule->tag);
  for (guint i = 0; i < self->inputs->len; i++)
    if (g_str_equal(((const MlnChoice *)self->inputs->pdata[i])->name, schedule->input))
      adw_combo_row_set_selected(self->input, i);
  add_days(self, self->days, schedule->days);
  if (schedule->has_off_days)
    add_days(self, self->off_days, schedule->off_days);
  gtk_widget_set_visible(self->off_box, schedule->has_off_days);
  self->off_once = schedule->off_once;
}

static gboolean
is_blank(const MlnValue *value)
{
  return value->type != MLN_VALUE_SCHEDULE ||
         (value->schedule.on == MLN_TIME_UNSET && value->schedule.off == MLN_TIME_UNSET);
}

static void
edit(MlnRow *row)
{
  const MlnFeature *feature = row->feature;
  MlnScheduleEditor *self = g_object_new(MLN_TYPE_SCHEDULE_EDITOR, "heading", feature->label, NULL);
  g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
  MlnValue value = mln_group_get(row->group, feature->name).value;
  MlnSchedule fresh = {.enabled = TRUE, .weekly = TRUE, .days = 0x1F, .on = 8 * 60, .off = 18 * 60};

  gtk_spin_button_set_range(self->tag, 1, feature->tag_max);
  for (const MlnChoice *choice = feature->choices; choice < feature->choices + feature->n_choices;
       choice++)
    if (mln_group_offers(row->group, feature->name, choice->name)) {
      g_ptr_array_add(self->inputs, (gpointer)choice);
      gtk_string_list_append(labels, choice->label);
    }
  adw_combo_row_set_model(self->input, G_LIST_MODEL(labels));
  g_strlcpy(fresh.input, mln_group_get(row->group, MLN_INPUT).value.text, sizeof fresh.input);
  fill_in(self, is_blank(&value) ? &fresh : &value.schedule);
  self->enabled = is_blank(&value) || value.schedule.enabled;
  self->row = g_object_ref(row);
  check(self);
  mln_present_over(GTK_WINDOW(self), GTK_WIDGET(row));
}

static void
on_switched(MlnRow *row)
{
  MlnValue value = mln_group_get(row->group, row->feature->name).value;
  gboolean on = gtk_switch_get_active(GTK_SWITCH(row->control));

  if (row->showing)
    return;
  if (on && is_blank(&value))
    edit(row);
  else
    mln_row_write(row, (MlnValue){.type = MLN_VALUE_SCHEDULE,
                                  .schedule = {.only_switch = TRUE, .enabled = on}});
  mln_row_refresh(row);
}

static void
build(MlnRow *row)
{
  g_autofree char *name = g_strdup_printf(_("Change %s"), row->feature->label);

  MLN_CONNECT(mln_row_add(row, gtk_switch_new()), "notify::active", on_switched, row);
  GtkWidget *button = mln_row_add(row, mln_icon_button_new("document-edit-symbolic", name));
  MLN_CONNECT(button, "clicked", edit, row);
  adw_action_row_set_activatable_widget(ADW_ACTION_ROW(row), button);
}

static void
show(MlnRow *row, const MlnShared *shared, GString *subtitle)
{
  g_autofree char *text = shared->mixed ? g_strdup(_("Mixed"))
                          : shared->value.type == MLN_VALUE_NONE
                              ? g_strdup("—")
                              : mln_feature_format(row->feature, &shared->value);

  g_string_assign(subtitle, text);
  gtk_switch_set_active(GTK_SWITCH(row->control), shared->value.schedule.enabled && !shared->mixed);
}

const MlnRowKind mln_row_schedule = {.build = build, .show = show};
