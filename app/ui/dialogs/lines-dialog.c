#include "ui/dialogs/lines-dialog.h"

#include "site/line.h"
#include "ui/dialogs/list-dialog.h"

#define ROWS_MAX 300

static void
on_switched(MlnListDialog *self, GParamSpec *property, GtkSwitch *toggle)
{
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->workspace->engine->jobs, _("Change All at Once"), MLN_JOB_PLAIN);
  g_autoptr(GPtrArray) line = mln_site_list_line(self->workspace->engine->site,
                                                 g_object_get_data(G_OBJECT(toggle), "line"));
  g_autofree char *ids = line->len > 0 ? mln_line_describe(line) : NULL;

  /* The user confirms the IDs that the row shows. If another program has changed the daisy chain
   * since, the confirmation does not count. */
  mln_line_set_whole(line, gtk_switch_get_active(toggle) &&
                               g_strcmp0(ids, gtk_widget_get_name(GTK_WIDGET(toggle))) == 0);
}

static void
add_row(MlnListDialog *self, const GPtrArray *line)
{
  g_autofree char *name = mln_site_describe_displays(self->workspace->engine->site, line);
  g_autofree char *ids = mln_line_describe(line);
  g_autofree char *title = g_strdup_printf(_("Change All of %s at Once"), name);
  AdwActionRow *row = mln_action_row_new(title, ids, NULL);
  GtkWidget *toggle = g_object_new(GTK_TYPE_SWITCH, "active", mln_line_is_whole(line), "name", ids,
                                   "valign", GTK_ALIGN_CENTER, NULL);

  g_object_set_data_full(
      G_OBJECT(toggle), "line",
      g_memdup2(&mln_display_get_address(line->pdata[0])->endpoint, sizeof(MlnEndpoint)), g_free);
  mln_name_widget(toggle, title);
  MLN_CONNECT(toggle, "notify::active", on_switched, self);
  adw_action_row_add_suffix(row, toggle);
  adw_action_row_set_activatable_widget(row, toggle);
  gtk_list_box_append(self->list, GTK_WIDGET(row));
}

void
mln_lines_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  MlnListDialog *self = mln_list_dialog_present(MLN_TYPE_LIST_DIALOG, workspace, _("Daisy Chains"));
  g_autoptr(GPtrArray) chains = mln_site_list_chains(workspace->engine->site, displays);

  mln_list_dialog_add_help(self, "daily-running.md#change-a-daisy-chain-all-at-once");
  gtk_label_set_label(self->summary,
                      _("One command can change all displays of a chain at the same moment. It "
                        "reaches everything on the cable, so switch this on only if no other "
                        "display is connected to it. Each display is still checked afterwards."));
  for (guint i = 0; i < MIN(chains->len, ROWS_MAX); i++)
    add_row(self, chains->pdata[i]);
}
