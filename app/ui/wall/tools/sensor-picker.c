#include "ui/wall/tools/sensor-picker.h"

#include "sensor/argyll.h"
#include "sim/sensor.h"
#include "ui/help/help.h"

struct _MlnSensorPicker {
  GtkBox parent_instance;
  GtkLabel *trouble;
  GtkWidget *again;
  GtkWidget *rows;
  AdwComboRow *instrument;
  AdwComboRow *type;
  AdwActionRow *correction;
  GtkWidget *clear;

  MlnDemo *demo;
  MlnArgyllList *list;
  gboolean is_looking;
  char *correction_path;
};

G_DEFINE_FINAL_TYPE(MlnSensorPicker, mln_sensor_picker, GTK_TYPE_BOX)

gboolean
mln_sensor_picker_is_ready(MlnSensorPicker *self)
{
  return self->demo || (self->list && !self->is_looking);
}

static void
show_state(MlnSensorPicker *self, const char *trouble)
{
  gtk_label_set_label(self->trouble, trouble ? trouble : "");
  gtk_widget_set_visible(GTK_WIDGET(self->trouble), trouble != NULL);
  gtk_widget_set_visible(self->again, !self->demo && !self->list && !self->is_looking);
  gtk_widget_set_visible(self->rows, self->list != NULL);
  g_signal_emit_by_name(self, "changed");
}

/* What was chosen stays chosen, if it is still there. @first may be NULL. */
static void
fill(AdwComboRow *row, const char *first, const GPtrArray *entries)
{
  GtkStringObject *item = adw_combo_row_get_selected_item(row);
  g_autofree char *chosen = g_strdup(item ? gtk_string_object_get_string(item) : "");
  g_autoptr(GtkStringList) labels = gtk_string_list_new((const char *[]){first, NULL});
  guint position = 0;

  for (guint i = 0; i < entries->len; i++) {
    const MlnArgyllEntry *entry = entries->pdata[i];

    position = g_str_equal(entry->label, chosen) ? g_list_model_get_n_items(G_LIST_MODEL(labels))
                                                 : position;
    gtk_string_list_append(labels, entry->label);
  }
  adw_combo_row_set_model(row, G_LIST_MODEL(labels));
  adw_combo_row_set_selected(row, position);
}

static void
on_listed(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnSensorPicker) self = user_data;
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&self->list, mln_argyll_list_free);
  self->list = mln_argyll_list_finish(result, &error);
  self->is_looking = FALSE;
  if (!gtk_widget_get_first_child(GTK_WIDGET(self)))
    return;
  if (self->list) {
    fill(self->instrument, NULL, self->list->instruments);
    fill(self->type, _("The sensor’s default"), self->list->display_types);
  }
  show_state(self, error ? error->message : NULL);
}

void
mln_sensor_picker_look(MlnSensorPicker *self, MlnDemo *demo)
{
  self->demo = demo;
  if (!demo && !self->is_looking)
    mln_argyll_list_async(NULL, on_listed, g_object_ref(self));
  self->is_looking = !demo;
  show_state(self, demo ? _("The demo’s sensor is simulated, and moves by itself.")
                        : _("Looking for sensors…"));
}

static void
on_again(MlnSensorPicker *self)
{
  mln_sensor_picker_look(self, NULL);
}

static void
set_correction(GtkWidget *widget, const char *path)
{
  MlnSensorPicker *self = MLN_SENSOR_PICKER(widget);
  g_autofree char *name = path ? g_filename_display_basename(path) : g_strdup(_("None"));

  g_free(self->correction_path);
  self->correction_path = g_strdup(path);
  adw_action_row_set_subtitle(self->correction, name);
  gtk_widget_set_visible(self->clear, path != NULL);
}

static void
on_choose_correction(MlnSensorPicker *self)
{
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Correction File"),
                                  .kind = _("Corrections"),
                                  .suffixes = (const char *[]){"ccmx", "ccss", NULL}},
                  set_correction);
}

static void
on_clear_correction(MlnSensorPicker *self)
{
  set_correction(GTK_WIDGET(self), NULL);
}

static const char *
id_at(const GPtrArray *entries, guint position)
{
  return position < entries->len ? ((const MlnArgyllEntry *)entries->pdata[position])->id : NULL;
}

MlnSensor *
mln_sensor_picker_make(MlnSensorPicker *self)
{
  if (!self->demo)
    return mln_spotread_new(&(MlnArgyllChoice){
        .instrument = id_at(self->list->instruments, adw_combo_row_get_selected(self->instrument)),
        .display_type =
            id_at(self->list->display_types, adw_combo_row_get_selected(self->type) - 1),
        .correction = self->correction_path});

  return MLN_SENSOR(mln_sim_sensor_new(self->demo->panels, 1));
}

static void
mln_sensor_picker_finalize(GObject *object)
{
  g_clear_pointer(&MLN_SENSOR_PICKER(object)->list, mln_argyll_list_free);
  g_free(MLN_SENSOR_PICKER(object)->correction_path);
  G_OBJECT_CLASS(mln_sensor_picker_parent_class)->finalize(object);
}

static void
mln_sensor_picker_class_init(MlnSensorPickerClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_sensor_picker_finalize;
  g_signal_new("changed", MLN_TYPE_SENSOR_PICKER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static AdwComboRow *
add_combo(const MlnSensorPicker *self, const char *title)
{
  AdwComboRow *row = g_object_new(ADW_TYPE_COMBO_ROW, "use-markup", FALSE, "title", title,
                                  "use-subtitle", TRUE, NULL);

  gtk_list_box_append(GTK_LIST_BOX(self->rows), GTK_WIDGET(row));
  return row;
}

static void
mln_sensor_picker_init(MlnSensorPicker *self)
{
  g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 8, NULL);
  self->trouble = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                               PANGO_WRAP_WORD_CHAR, NULL);
  self->again = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
  GtkWidget *look = mln_button_new(_("Look Again"));
  gtk_box_append(GTK_BOX(self->again), look);
  gtk_box_append(GTK_BOX(self->again), mln_help_link_new("color.md#with-a-sensor"));
  self->rows = mln_list_new();
  self->instrument = add_combo(self, _("Sensor"));
  self->type = add_combo(self, _("Display Type"));
  self->correction = mln_action_row_new(_("Correction File"), _("None"), NULL);
  self->clear = mln_icon_button_new("edit-clear-symbolic", _("Use No Correction"));
  gtk_widget_set_visible(self->clear, FALSE);
  gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(self->correction), TRUE);
  adw_action_row_add_suffix(self->correction, self->clear);
  adw_action_row_add_suffix(
      self->correction, g_object_new(GTK_TYPE_IMAGE, "icon-name", "document-open-symbolic",
                                     "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
  gtk_list_box_append(GTK_LIST_BOX(self->rows), GTK_WIDGET(self->correction));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->trouble));
  gtk_box_append(GTK_BOX(self), self->again);
  gtk_box_append(GTK_BOX(self), self->rows);
  MLN_CONNECT(look, "clicked", on_again, self);
  MLN_CONNECT(self->correction, "activated", on_choose_correction, self);
  MLN_CONNECT(self->clear, "clicked", on_clear_correction, self);
}
