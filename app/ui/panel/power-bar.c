#include "ui/panel/power-bar.h"

#include "base/text.h"
#include "display/describe.h"
#include "ui/panel/row.h"

#define MISSES_LISTED 2

struct _MlnPowerBar {
  GtkBox parent_instance;
  GtkToggleButton *on;
  GtkToggleButton *off;
  GtkWidget *input_box;
  AdwBin *input;
  GtkSpinner *spinner;
  MlnWorkspace *workspace;
  MlnGroup *group;
};

G_DEFINE_FINAL_TYPE(MlnPowerBar, mln_power_bar, GTK_TYPE_BOX)

static void
refresh(MlnPowerBar *self)
{
  guint planned = mln_group_count(self->group, MLN_STATE_PLANNED);
  guint answering =
      mln_group_count(self->group, MLN_STATE_ON) + mln_group_count(self->group, MLN_STATE_STARTING);
  MlnShared power = mln_group_get(self->group, MLN_POWER);
  MlnShared input = mln_group_get(self->group, MLN_INPUT);
  gboolean known =
      !power.mixed && (power.state == MLN_READING_CONFIRMED || power.state == MLN_READING_PENDING ||
                       planned == mln_group_displays(self->group)->len);
  gboolean pending = power.state == MLN_READING_PENDING || input.state == MLN_READING_PENDING;

  gtk_toggle_button_set_active(self->on, known && mln_value_is_choice(&power.value, "on"));
  gtk_toggle_button_set_active(self->off, known && mln_value_is_choice(&power.value, "off"));
  gtk_widget_set_visible(self->input_box, input.feature != NULL);
  gtk_widget_set_sensitive(self->input_box, answering + planned > 0);
  gtk_spinner_set_spinning(self->spinner, pending);
  gtk_widget_set_child_visible(GTK_WIDGET(self->spinner), pending);
}

static void
on_power_clicked(MlnPowerBar *self, GtkToggleButton *button)
{
  const MlnFeature *power = mln_model_feature(mln_group_model(self->group), MLN_POWER);
  MlnValue value = mln_value_choice(button == self->on ? "on" : "off");

  if (power) {
    mln_group_request(self->workspace, self->group, power, value, MLN_JOB_PLAIN);
  } else {
    /* A display that has never answered may still be woken. */
    g_autoptr(MlnSettings) change = mln_settings_new_one(MLN_POWER, value);
    g_autoptr(MlnBatch) batch = mln_batch_new_for(mln_group_displays(self->group), change);
    mln_jobs_set(self->workspace->engine->jobs, _("Power"), batch, MLN_JOB_PLAIN);
  }
  refresh(self);
}

void
mln_power_bar_show(MlnPowerBar *self, MlnWorkspace *workspace, MlnGroup *group)
{
  const MlnFeature *input = mln_model_feature(mln_group_model(group), MLN_INPUT);
  const MlnFeature *power = mln_model_feature(mln_group_model(group), MLN_POWER);

  if (self->group)
    g_signal_handlers_disconnect_by_data(self->group, self);
  g_set_object(&self->workspace, workspace);
  g_set_object(&self->group, group);
  MLN_CONNECT(group, "changed", refresh, self);
  mln_bin_replace(self->input,
                  input ? mln_choice_button_new(workspace, group, input, MLN_JOB_PLAIN) : NULL);
  if (input)
    mln_add_command_menu(adw_bin_get_child(self->input), workspace, group, input, NULL);
  for (guint on = 0; power && on < 2; on++) {
    MlnValue value = mln_value_choice(on ? "on" : "off");

    mln_add_command_menu(GTK_WIDGET(on ? self->on : self->off), workspace, group, power, &value);
  }
  gtk_widget_set_hexpand(GTK_WIDGET(self->input), gtk_orientable_get_orientation(GTK_ORIENTABLE(
                                                      self)) == GTK_ORIENTATION_VERTICAL);
  gtk_widget_set_sensitive(GTK_WIDGET(self), mln_group_displays(group)->len > 0);
  refresh(self);
}

void
mln_power_bar_explain(MlnPowerBar *self, GtkLabel *note)
{
  const GPtrArray *displays = mln_group_displays(self->group);
  MlnShared input = mln_group_get(self->group, MLN_INPUT);
  g_autofree char *mixed =
      input.mixed ? mln_group_describe_mixed(self->group, MLN_INPUT, NULL) : NULL;
  g_autoptr(GString) text = g_string_new(mixed);

  /* A member that missed a change does not count as mixed. More than a few are left to the bar
   * below the page, and so is one that does not answer. */
  for (guint i = 0; displays->len > 1 && input.behind <= MISSES_LISTED && i < displays->len; i++)
    if (mln_display_get_reading(displays->pdata[i], MLN_INPUT).missed &&
        !mln_display_get_trouble(displays->pdata[i])) {
      g_autofree char *miss = mln_display_describe_miss(displays->pdata[i], MLN_INPUT);

      mln_text_append_item(text, "\n", miss);
    }
  gtk_label_set_label(note, text->str);
  gtk_widget_set_visible(GTK_WIDGET(note), text->len > 0);
}

void
mln_power_bar_focus(MlnPowerBar *self, const char *name)
{
  GtkWidget *input = g_str_equal(name, MLN_INPUT) ? adw_bin_get_child(self->input) : NULL;

  if (!input || !gtk_widget_grab_focus(input))
    gtk_widget_grab_focus(
        GTK_WIDGET(gtk_toggle_button_get_active(self->off) ? self->off : self->on));
}

static void
mln_power_bar_dispose(GObject *object)
{
  g_clear_object(&MLN_POWER_BAR(object)->group);
  g_clear_object(&MLN_POWER_BAR(object)->workspace);
  G_OBJECT_CLASS(mln_power_bar_parent_class)->dispose(object);
}

static void
mln_power_bar_class_init(MlnPowerBarClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_power_bar_dispose;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("panel/power-bar.ui"));
  MLN_CHILD(MlnPowerBar, on);
  MLN_CHILD(MlnPowerBar, off);
  MLN_CHILD(MlnPowerBar, input_box);
  MLN_CHILD(MlnPowerBar, input);
  MLN_CHILD(MlnPowerBar, spinner);
  MLN_CALLBACK(on_power_clicked);
}

static void
mln_power_bar_init(MlnPowerBar *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_name_widget(GTK_WIDGET(self->on), _("Power On"));
  mln_name_widget(GTK_WIDGET(self->off), _("Power Off"));
}
