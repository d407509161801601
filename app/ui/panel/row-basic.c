/* The simple kinds of row: read-only values, switches, text, clocks, actions, and numbers that are
 * entered in a dialog because they make sense only together or cannot be undone. */

#include "base/text.h"
#include "model/feature.h"
#include "ui/panel/row-private.h"
#include "ui/widgets/wrap.h"

#define BUTTONS_MAX 3

static void
build_reading(MlnRow *self)
{
  GtkWidget *label =
      g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 60,
                   "selectable", self->feature->kind == MLN_KIND_TEXT, NULL);

  self->control = label;
  mln_row_add(self, label);
}

static void
show_reading(MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  g_autofree char *text = shared->value.type == MLN_VALUE_NONE ? g_strdup("—")
                          : shared->mixed                      ? g_strdup(_("Mixed"))
                                          : mln_feature_format(self->feature, &shared->value);

  if (!g_str_equal(text, gtk_label_get_label(GTK_LABEL(self->control))))
    gtk_label_set_label(GTK_LABEL(self->control), text);
  if (self->feature->kind == MLN_KIND_RANGE && !self->feature->unit &&
      !(shared->access & MLN_ACCESS_WRITE))
    g_string_assign(subtitle, _("This model cannot set it"));
}

const MlnRowKind mln_row_reading = {
    .build = build_reading, .show = show_reading, .only_shows = TRUE};

static void
on_switched(MlnRow *self)
{
  if (!self->showing)
    mln_row_write(self, mln_value_switch(gtk_switch_get_active(GTK_SWITCH(self->control))));
}

static void
build_switch(MlnRow *self)
{
  MLN_CONNECT(mln_row_add(self, gtk_switch_new()), "notify::active", on_switched, self);
  adw_action_row_set_activatable_widget(ADW_ACTION_ROW(self), self->control);
}

static void
show_switch(MlnRow *self, const MlnShared *shared, GString *subtitle)
{
  gtk_switch_set_active(GTK_SWITCH(self->control), shared->value.on && !shared->mixed);
}

const MlnRowKind mln_row_switch = {.build = build_switch, .show = show_switch};

static void
build_choice(MlnRow *self)
{
  mln_row_add(self,
              mln_choice_button_new(self->workspace, self->group, self->feature, MLN_JOB_WATCHED));
}

const MlnRowKind mln_row_choice = {.build = build_choice, .narrow = mln_row_stretch_control};

static void
on_text_typed(GtkEditable *entry, MlnRow *self)
{
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(gtk_widget_get_root(GTK_WIDGET(entry)));
  g_autofree char *allowed = mln_feature_describe_allowed(self->feature);
  MlnValue value;
  gboolean sound = mln_feature_parse(self->feature, gtk_editable_get_text(entry), &value, NULL);

  adw_message_dialog_set_body(dialog, allowed);
  adw_message_dialog_set_response_enabled(dialog, "accept", sound);
  mln_set_style(GTK_WIDGET(entry), "error", !sound);
}

static void
on_text_accepted(MlnRow *self, const char *response, AdwMessageDialog *dialog)
{
  MlnValue value;

  if (mln_feature_parse(
          self->feature,
          gtk_editable_get_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog))), &value,
          NULL))
    mln_row_write(self, value);
}

static void
ask_for_text(MlnRow *self)
{
  MlnValue value = mln_group_get(self->group, self->feature->name).value;
  g_autofree char *text = mln_value_to_string(&value);
  GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", text, "activates-default", TRUE, NULL);

  mln_name_widget(entry, self->feature->label);
  MLN_CONNECT(mln_ask(GTK_WIDGET(self), self->feature->label, NULL, _("_Set"),
                      ADW_RESPONSE_SUGGESTED, entry),
              "response::accept", on_text_accepted, self);
  g_signal_connect_object(entry, "changed", G_CALLBACK(on_text_typed), self, G_CONNECT_DEFAULT);
  on_text_typed(GTK_EDITABLE(entry), self);
  gtk_widget_grab_focus(entry);
}

static void
add_edit_button(MlnRow *self, GCallback on_clicked)
{
  g_autofree char *name = g_strdup_printf(_("Change %s"), self->feature->label);

  build_reading(self);
  gtk_label_set_selectable(GTK_LABEL(self->control), FALSE);
  GtkWidget *button = mln_row_add(self, mln_icon_button_new("document-edit-symbolic", name));
  MLN_CONNECT(button, "clicked", on_clicked, self);
  adw_action_row_set_activatable_widget(ADW_ACTION_ROW(self), button);
}

static void
build_text(MlnRow *self)
{
  add_edit_button(self, G_CALLBACK(ask_for_text));
}

const MlnRowKind mln_row_text = {.build = build_text, .show = show_reading};

/* Whether @feature is edited in the same dialog as this row's feature. The writable numbers of a
 * section share a dialog, but a row whose feature has a warning gets a dialog to itself. */
static gboolean
goes_with(const MlnRow *self, const MlnFeature *feature)
{
  return feature == self->feature ||
         (!self->feature->warning && feature->section == self->feature->section &&
          feature->kind == MLN_KIND_RANGE && feature->access & MLN_ACCESS_WRITE);
}

/* Returns the values of the spin buttons in @list. With @typed, text that is typed but not yet
 * confirmed is included. */
static MlnSettings *
read_fields(GtkWidget *list, gboolean typed)
{
  MlnSettings *settings = mln_settings_new();

  for (GtkWidget *row = gtk_widget_get_first_child(list); row;
       row = gtk_widget_get_next_sibling(row)) {
    GtkSpinButton *spin =
        GTK_SPIN_BUTTON(adw_action_row_get_activatable_widget(ADW_ACTION_ROW(row)));

    if (typed)
      gtk_spin_button_update(spin);
    mln_settings_put(settings, gtk_widget_get_name(row),
                     mln_value_number(gtk_spin_button_get_value_as_int(spin)));
  }
  return settings;
}

static void
on_numbers_changed(GtkWidget *spin, MlnRow *self)
{
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(gtk_widget_get_root(spin));
  g_autoptr(MlnSettings) settings = read_fields(adw_message_dialog_get_extra_child(dialog), FALSE);
  g_autoptr(GError) error = NULL;

  mln_display_check(mln_group_displays(self->group)->pdata[0], settings, &error);
  adw_message_dialog_set_body(dialog, error ? error->message : "");
  adw_message_dialog_set_response_enabled(dialog, "accept", !error);
}

static void
on_numbers_accepted(MlnRow *self, const char *response, AdwMessageDialog *dialog)
{
  g_autoptr(MlnSettings) settings = read_fields(adw_message_dialog_get_extra_child(dialog), TRUE);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(mln_group_displays(self->group), settings);

  if (settings->len == 1)
    mln_row_write(self, settings->items[0].value);
  else
    mln_jobs_set(self->workspace->engine->jobs, adw_message_dialog_get_heading(dialog), batch,
                 MLN_JOB_WATCHED);
}

static void
ask_for_numbers(MlnRow *self)
{
  const MlnModel *model = mln_group_model(self->group);
  const MlnSection *section = self->feature->section;
  GtkWidget *list = mln_list_new();

  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    MlnShared shared =
        goes_with(self, feature) ? mln_group_get(self->group, feature->name) : (MlnShared){0};
    MlnValue sample = {.number = shared.min};
    if (!shared.feature)
      continue;

    if (feature->sample)
      mln_feature_parse(feature, feature->sample, &sample, NULL);
    AdwActionRow *row = mln_action_row_new(feature->label, NULL, NULL);
    GtkWidget *spin =
        mln_spin_new(feature->label, shared.min, shared.max,
                     shared.value.type == MLN_VALUE_NUMBER ? shared.value.number : sample.number);
    gtk_widget_set_name(GTK_WIDGET(row), feature->name);
    adw_action_row_add_suffix(row, spin);
    adw_action_row_set_activatable_widget(row, spin);
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));
    g_signal_connect_object(spin, "value-changed", G_CALLBACK(on_numbers_changed), self,
                            G_CONNECT_DEFAULT);
  }
  const char *heading = self->feature->warning ? self->feature->label
                        : section->label       ? section->label
                                               : section->page->label;
  MLN_CONNECT(mln_ask(GTK_WIDGET(self), heading, NULL, _("_Set"), ADW_RESPONSE_SUGGESTED, list),
              "response::accept", on_numbers_accepted, self);
}

static void
build_together(MlnRow *self)
{
  add_edit_button(self, G_CALLBACK(ask_for_numbers));
}

const MlnRowKind mln_row_together = {.build = build_together, .show = show_reading};

static void
on_action_clicked(MlnRow *self, GtkWidget *button)
{
  const MlnChoice *choice = g_object_get_data(G_OBJECT(button), "choice");

  if (GTK_IS_DROP_DOWN(self->control))
    choice = &self->feature->choices[gtk_drop_down_get_selected(GTK_DROP_DOWN(self->control))];
  mln_group_request(self->workspace, self->group, self->feature,
                    choice ? mln_value_choice(choice->name) : (MlnValue){0},
                    self->feature->n_choices > 0 && !GTK_IS_DROP_DOWN(self->control)
                        ? MLN_JOB_PLAIN
                        : MLN_JOB_ANNOUNCED);
}

static void
add_action_button(MlnRow *self, const char *label, const MlnChoice *choice)
{
  g_autofree char *name =
      g_strjoin(": ", self->feature->label, choice ? choice->label : NULL, NULL);
  GtkWidget *button = mln_row_add(self, mln_button_new(label));
  MlnValue value = choice ? mln_value_choice(choice->name) : (MlnValue){0};

  mln_name_widget(button, name);
  g_object_set_data(G_OBJECT(button), "choice", (gpointer)choice);
  MLN_CONNECT(button, "clicked", on_action_clicked, self);
  if (choice)
    mln_add_command_menu(button, self->workspace, self->group, self->feature, &value);
}

static void
on_argument_chosen(MlnRow *self)
{
  MlnValue value = mln_value_choice(
      self->feature->choices[gtk_drop_down_get_selected(GTK_DROP_DOWN(self->control))].name);

  mln_add_command_menu(gtk_widget_get_last_child(self->controls), self->workspace, self->group,
                       self->feature, &value);
}

static void
build_action(MlnRow *self)
{
  const MlnFeature *feature = self->feature;
  g_autofree char *verb =
      g_strconcat(feature->verb ? feature->verb : _("Send"), feature->warning ? "…" : NULL, NULL);

  if (feature->n_choices > BUTTONS_MAX) {
    GtkStringList *labels = gtk_string_list_new(NULL);

    for (guint i = 0; i < feature->n_choices; i++)
      gtk_string_list_append(labels, feature->choices[i].label);
    MLN_CONNECT(mln_row_add(self, gtk_drop_down_new(G_LIST_MODEL(labels), NULL)),
                "notify::selected", on_argument_chosen, self);
    add_action_button(self, verb, NULL);
    on_argument_chosen(self);
  } else if (feature->n_choices == 0) {
    add_action_button(self, verb, NULL);
  } else {
    for (guint i = 0; i < feature->n_choices; i++)
      add_action_button(self, feature->choices[i].label, &feature->choices[i]);
  }
}

static void
narrow_action(MlnRow *self)
{
  mln_row_stretch_control(self);
  mln_let_buttons_wrap(self->controls);
}

const MlnRowKind mln_row_action = {.build = build_action, .narrow = narrow_action};
