#include "ui/dialogs/trouble-dialog.h"

#include "ui/dialogs/list-dialog.h"

#define DISPLAY "display"

#define MLN_TYPE_TROUBLE_DIALOG (mln_trouble_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnTroubleDialog, mln_trouble_dialog, MLN, TROUBLE_DIALOG, MlnListDialog)

struct _MlnTroubleDialog {
  MlnListDialog base;
};

G_DEFINE_FINAL_TYPE(MlnTroubleDialog, mln_trouble_dialog, MLN_TYPE_LIST_DIALOG)

static const struct {
  const char *label;
  MlnSimManner manner;
  gboolean dead;
} behaviors[] = {
    {N_("Works"), MLN_SIM_OBEYS, FALSE},
    {N_("Refuses Changes"), MLN_SIM_REFUSES_SET, FALSE},
    {N_("Ignores Changes"), MLN_SIM_IGNORES_SET, FALSE},
    {N_("Does Not Answer"), MLN_SIM_OBEYS, TRUE},
};

static void
mln_trouble_dialog_class_init(MlnTroubleDialogClass *klass)
{
}

static void
mln_trouble_dialog_init(MlnTroubleDialog *self)
{
}

static MlnSimPanel *
panel_of(const MlnTroubleDialog *self, MlnDisplay *display)
{
  return mln_demo_panel(self->base.workspace->engine->demo,
                        mln_display_get_field(display, MLN_FIELD_KEY));
}

static void
on_chosen(MlnTroubleDialog *self, GParamSpec *pspec, GtkDropDown *chooser)
{
  MlnDisplay *display = g_object_get_data(G_OBJECT(chooser), DISPLAY);
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  panel_of(self, display)->manner = behaviors[gtk_drop_down_get_selected(chooser)].manner;
  panel_of(self, display)->dead = behaviors[gtk_drop_down_get_selected(chooser)].dead;
  mln_poller_hurry(self->base.workspace->engine->poller, display);
}

static void
on_replace(MlnTroubleDialog *self, GtkWidget *button)
{
  GtkDropDown *chooser = GTK_DROP_DOWN(gtk_widget_get_prev_sibling(button));
  MlnDisplay *display = g_object_get_data(G_OBJECT(chooser), DISPLAY);

  gtk_drop_down_set_selected(chooser, 0);

  g_autoptr(GMutexLocker) held = mln_demo_hold();
  mln_sim_line_replace(panel_of(self, display), panel_of(self, display)->model);
  if (panel_of(self, display)->id > MLN_SIM_FACTORY_ID)
    mln_sim_panel_set_id(panel_of(self, display), MLN_SIM_FACTORY_ID);
  mln_poller_hurry(self->base.workspace->engine->poller, display);
  adw_action_row_set_subtitle(ADW_ACTION_ROW(gtk_widget_get_ancestor(button, ADW_TYPE_ACTION_ROW)),
                              _("A new panel hangs here"));
}

/* The input after the one that @panel is on, or NULL if it has no other. */
static const MlnChoice *
find_other_input(MlnSimPanel *panel)
{
  const MlnFeature *input = mln_model_feature(panel->model, MLN_INPUT);
  MlnValue now = mln_sim_panel_get(panel, MLN_INPUT);

  for (guint i = 0; input && input->n_choices > 1 && i < input->n_choices; i++)
    if (mln_value_is_choice(&now, input->choices[i].name))
      return &input->choices[(i + 1) % input->n_choices];
  return NULL;
}

/* As somebody with the display's remote control would. The dialog closes, to show the result. */
static void
on_wrong_input(MlnTroubleDialog *self, GtkWidget *button)
{
  MlnDisplay *display = g_object_get_data(G_OBJECT(gtk_widget_get_next_sibling(button)), DISPLAY);
  GMutexLocker *held = mln_demo_hold();
  const MlnChoice *other = find_other_input(panel_of(self, display));

  if (other)
    mln_sim_panel_put(panel_of(self, display), MLN_INPUT, mln_value_choice(other->name));
  g_mutex_locker_free(held);
  mln_poller_hurry(self->base.workspace->engine->poller, display);
  gtk_window_close(GTK_WINDOW(self));
}

static void
add_row(MlnTroubleDialog *self, MlnDisplay *display)
{
  const char *title = mln_display_get_title(display);
  AdwActionRow *row = mln_action_row_new(title, NULL, NULL);
  GtkStringList *labels = gtk_string_list_new(NULL);
  GtkWidget *chooser = gtk_drop_down_new(G_LIST_MODEL(labels), NULL);
  GtkWidget *replace = mln_button_new(_("Replace"));
  GtkWidget *wrong = mln_button_new(_("Wrong Input"));
  g_autofree char *wrong_name = g_strdup_printf(_("Put %s on the Wrong Input"), title);
  g_autofree char *chooser_name = g_strdup_printf(_("How %s Behaves"), title);
  g_autofree char *replace_name = g_strdup_printf(_("Replace %s"), title);
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  MlnSimPanel *panel = panel_of(self, display);

  for (guint i = 0; i < G_N_ELEMENTS(behaviors); i++) {
    gtk_string_list_append(labels, _(behaviors[i].label));
    if (behaviors[i].manner == panel->manner && behaviors[i].dead == panel->dead)
      gtk_drop_down_set_selected(GTK_DROP_DOWN(chooser), i);
  }
  g_object_set_data_full(G_OBJECT(chooser), DISPLAY, g_object_ref(display), g_object_unref);
  gtk_widget_set_valign(chooser, GTK_ALIGN_CENTER);
  mln_name_widget(chooser, chooser_name);
  mln_name_widget(replace, replace_name);
  MLN_CONNECT(chooser, "notify::selected", on_chosen, self);
  MLN_CONNECT(replace, "clicked", on_replace, self);
  mln_name_widget(wrong, wrong_name);
  gtk_widget_set_sensitive(wrong, find_other_input(panel) != NULL);
  MLN_CONNECT(wrong, "clicked", on_wrong_input, self);
  adw_action_row_add_suffix(row, wrong);
  adw_action_row_add_suffix(row, chooser);
  adw_action_row_add_suffix(row, replace);
  gtk_list_box_append(self->base.list, GTK_WIDGET(row));
}

void
mln_trouble_dialog_present(MlnWorkspace *workspace, const GPtrArray *first)
{
  MlnTroubleDialog *self = MLN_TROUBLE_DIALOG(
      mln_list_dialog_present(MLN_TYPE_TROUBLE_DIALOG, workspace, _("Cause Trouble")));
  g_autoptr(GPtrArray) all = mln_site_list_displays(workspace->engine->site);

  gtk_label_set_label(
      self->base.summary,
      _("Put a simulated display on the wrong input, make it misbehave, or replace its "
        "panel. Then see what Mullion tells you."));
  gtk_action_bar_set_revealed(self->base.buttons, FALSE);
  for (guint i = 0; i < first->len; i++)
    if (panel_of(self, first->pdata[i]))
      add_row(self, first->pdata[i]);
  for (guint i = 0; i < all->len; i++)
    if (panel_of(self, all->pdata[i]) && !g_ptr_array_find((GPtrArray *)first, all->pdata[i], NULL))
      add_row(self, all->pdata[i]);
}
