#include "ui/dialogs/rename-dialog.h"

#include "base/text.h"

#define FORM "mln-form"

typedef struct {
  MlnGroup *group;
  GtkEditable *room;
  GtkEditable *name;
  GtkSpinButton *first;
} Form;

static void
form_free(Form *form)
{
  g_object_unref(form->group);
  g_free(form);
}

/* The new name of the display at @index, such as "Lobby 3". NULL if the name field is empty, which
 * keeps the present names. */
static char *
name_of(const Form *form, guint index)
{
  g_autofree char *stem = mln_text_clean(gtk_editable_get_text(form->name));

  return *stem ? g_strdup_printf("%s %u", stem,
                                 (guint)gtk_spin_button_get_value_as_int(form->first) + index)
               : NULL;
}

static void
preview(AdwMessageDialog *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  g_autofree char *first = name_of(form, 0);
  g_autofree char *last = name_of(form, mln_group_displays(form->group)->len - 1);
  g_autofree char *text = first
                              ? g_strdup_printf(_("They will be called “%s” to “%s”."), first, last)
                              : g_strdup(_("What you leave empty stays as it is."));

  adw_message_dialog_set_body(dialog, text);
}

static void
on_accepted(MlnWorkspace *workspace, const char *response, AdwMessageDialog *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  const GPtrArray *displays = mln_group_displays(form->group);
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(workspace->engine->jobs, _("Names and Room"), MLN_JOB_PLAIN);

  gtk_spin_button_update(form->first);
  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *name = name_of(form, i);

    if (name)
      mln_display_set_field(displays->pdata[i], MLN_FIELD_NAME, name);
    if (!mln_text_is_empty(gtk_editable_get_text(form->room)))
      mln_display_set_field(displays->pdata[i], MLN_FIELD_ROOM, gtk_editable_get_text(form->room));
  }
}

static GtkEditable *
add_entry(GtkWidget *list, const char *title)
{
  GtkWidget *row =
      g_object_new(ADW_TYPE_ENTRY_ROW, "title", title, "activates-default", TRUE, NULL);

  gtk_list_box_append(GTK_LIST_BOX(list), row);
  return GTK_EDITABLE(row);
}

void
mln_rename_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  GtkWidget *list = mln_list_new();
  AdwActionRow *row = mln_action_row_new(_("First Number"), NULL, NULL);
  Form *form = g_new0(Form, 1);

  form->group = mln_group_new(displays);
  form->room = add_entry(list, _("Room"));
  form->name = add_entry(list, _("Name"));
  form->first = GTK_SPIN_BUTTON(mln_spin_new(_("First Number"), 0, 9999, 1));
  adw_action_row_add_suffix(row, GTK_WIDGET(form->first));
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));

  AdwMessageDialog *dialog = mln_ask(workspace->window, _("Names and Room"), NULL, _("_Save"),
                                     ADW_RESPONSE_SUGGESTED, list);
  g_object_set_data_full(G_OBJECT(dialog), FORM, form, (GDestroyNotify)form_free);
  MLN_CONNECT(form->name, "changed", preview, dialog);
  MLN_CONNECT(form->first, "value-changed", preview, dialog);
  MLN_CONNECT(dialog, "response::accept", on_accepted, workspace);
  preview(dialog);
  gtk_widget_grab_focus(GTK_WIDGET(form->room));
}
