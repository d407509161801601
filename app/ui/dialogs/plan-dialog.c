#include "ui/dialogs/plan-dialog.h"

#include "base/text.h"
#include "job/wall/plan.h"
#include "model/registry.h"

#define FORM "mln-form"

typedef struct {
  MlnWorkspace *workspace;
  GPtrArray *models; /* the MlnModel that can be tiles */
  GtkEditable *name;
  AdwComboRow *model;
  GtkSpinButton *columns;
  GtkSpinButton *rows;
  GtkEditable *address;
  GtkSwitch *chain;
  GtkLabel *hint;
} Form;

static void
form_free(Form *form)
{
  g_object_unref(form->workspace);
  g_ptr_array_unref(form->models);
  g_free(form);
}

static MlnWall *
draw(const Form *form, GError **error)
{
  MlnWallOrder order = {.name = gtk_editable_get_text(form->name),
                        .model = form->models->pdata[adw_combo_row_get_selected(form->model)],
                        .size = {(guint)gtk_spin_button_get_value_as_int(form->columns),
                                 (guint)gtk_spin_button_get_value_as_int(form->rows)},
                        .is_chain = gtk_switch_get_active(form->chain)};

  return mln_address_parse(gtk_editable_get_text(form->address), &order.first, error)
             ? mln_wall_order_draw(&order, form->workspace->engine->site, error)
             : NULL;
}

static char *
describe_addresses(MlnWall *wall)
{
  MlnDisplay *last = mln_wall_get_tile(wall, mln_wall_count_tiles(wall) - 1);

  /* Translators: the addresses of a wall's first and last displays. */
  return g_strdup_printf(_("From %s to %s, row by row"),
                         mln_display_get_title(mln_wall_get_tile(wall, 0)),
                         mln_display_get_title(last));
}

static void
check(AdwMessageDialog *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnWall) wall =
      mln_text_is_empty(gtk_editable_get_text(form->address)) ? NULL : draw(form, &error);
  g_autofree char *addresses = wall ? describe_addresses(wall) : NULL;

  gtk_label_set_label(form->hint, error  ? error->message
                                  : wall ? addresses
                                         : _("For example 192.0.2.10 or /dev/ttyUSB0"));
  mln_set_style(GTK_WIDGET(form->hint), "error", error != NULL);
  mln_set_style(GTK_WIDGET(form->hint), "dim-label", error == NULL);
  adw_message_dialog_set_response_enabled(dialog, "accept", wall != NULL);
}

static void
on_accepted(AdwMessageDialog *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  g_autoptr(GError) error = NULL;

  gtk_spin_button_update(form->columns);
  gtk_spin_button_update(form->rows);

  g_autoptr(MlnWall) wall = draw(form, &error);
  if (wall && mln_jobs_plan_wall(form->workspace->engine->jobs, wall, &error))
    mln_workspace_select_one(form->workspace, G_OBJECT(wall));
  else
    mln_tell(form->workspace->window, _("Nothing Was Changed"), error->message);
}

static void
add_model_row(Form *form, GtkListBox *list)
{
  g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
  const GPtrArray *all = mln_registry_models();

  form->models = g_ptr_array_new();
  for (guint i = 0; i < all->len; i++) {
    if (!mln_model_feature_with(all->pdata[i], MLN_TILE_COLUMNS, MLN_ACCESS_WRITE))
      continue;
    g_ptr_array_add(form->models, all->pdata[i]);
    gtk_string_list_append(labels, ((const MlnModel *)all->pdata[i])->label);
  }
  form->model = g_object_new(ADW_TYPE_COMBO_ROW, "title", _("Model"), "model", labels,
                             "use-subtitle", TRUE, "use-markup", FALSE, NULL);
  gtk_list_box_append(list, GTK_WIDGET(form->model));
}

static void
add_size_row(Form *form, GtkListBox *list)
{
  AdwActionRow *row = mln_action_row_new(_("Columns × Rows"), NULL, NULL);

  form->columns = GTK_SPIN_BUTTON(mln_spin_new(_("Columns"), 1, MLN_WALL_SIDE_MAX, 2));
  form->rows = GTK_SPIN_BUTTON(mln_spin_new(_("Rows"), 1, MLN_WALL_SIDE_MAX, 2));
  adw_action_row_add_suffix(row, GTK_WIDGET(form->columns));
  adw_action_row_add_suffix(row, GTK_WIDGET(form->rows));
  gtk_list_box_append(list, GTK_WIDGET(row));
}

static void
add_chain_row(Form *form, GtkListBox *list)
{
  AdwActionRow *row =
      mln_action_row_new(_("Daisy Chain"), _("One address, and a monitor ID for each"), NULL);

  form->chain = g_object_new(GTK_TYPE_SWITCH, "active", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
  mln_name_widget(GTK_WIDGET(form->chain), _("Daisy Chain"));
  adw_action_row_add_suffix(row, GTK_WIDGET(form->chain));
  adw_action_row_set_activatable_widget(row, GTK_WIDGET(form->chain));
  gtk_list_box_append(list, GTK_WIDGET(row));
}

void
mln_plan_dialog_present(MlnWorkspace *workspace)
{
  GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 8));
  GtkListBox *list = GTK_LIST_BOX(mln_list_new());
  Form *form = g_new0(Form, 1);

  form->workspace = g_object_ref(workspace);
  form->name = mln_list_add_entry(list, _("Name"), "");
  add_model_row(form, list);
  add_size_row(form, list);
  form->address = mln_list_add_entry(list, _("Address of the First Display"), "");
  add_chain_row(form, list);
  form->hint = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                            "xalign", 0.0, "max-width-chars", 40, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(form->hint), "caption");
  gtk_box_append(box, GTK_WIDGET(list));
  gtk_box_append(box, GTK_WIDGET(form->hint));

  AdwMessageDialog *dialog =
      mln_ask(workspace->window, _("Plan a Wall"), _("Set it up now, and apply it on site."),
              _("_Plan"), ADW_RESPONSE_SUGGESTED, GTK_WIDGET(box));
  g_object_set_data_full(G_OBJECT(dialog), FORM, form, (GDestroyNotify)form_free);
  MLN_CONNECT(form->name, "changed", check, dialog);
  MLN_CONNECT(form->model, "notify::selected", check, dialog);
  MLN_CONNECT(form->columns, "value-changed", check, dialog);
  MLN_CONNECT(form->rows, "value-changed", check, dialog);
  MLN_CONNECT(form->address, "changed", check, dialog);
  MLN_CONNECT(form->chain, "notify::active", check, dialog);
  g_signal_connect(dialog, "response::accept", G_CALLBACK(on_accepted), NULL);
  check(dialog);
  gtk_widget_grab_focus(GTK_WIDGET(form->name));
}
