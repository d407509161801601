#include "ui/today/history-row.h"

#include "engine/history/export.h"
#include "ui/dialogs/list-dialog.h"
#include "ui/today/day-button.h"
#include "ui/today/put-back-dialog.h"

#define LINE "mln-line"
#define ROW "mln-row"
#define DETAILS_MAX 200

static const struct {
  const char *icon;
  const char *style;
  const char *meaning;
} kinds[] = {
    [MLN_LINE_CHANGE] = {"document-edit-symbolic", "dim-label", N_("Change")},
    [MLN_LINE_OUTSIDE] = {"mullion-remote-symbolic", "warning", N_("Outside Mullion")},
    [MLN_LINE_ALERT] = {"dialog-warning-symbolic", "error", N_("Alert")},
    [MLN_LINE_ALERT_ENDED] = {"object-select-symbolic", "success", N_("End of an alert")},
    [MLN_LINE_RUN] = {"alarm-symbolic", "error", N_("Timetable")},
    [MLN_LINE_REPORT] = {"x-office-document-symbolic", "dim-label", N_("Report")},
};

static const MlnHistoryLine *
line_of(gpointer row)
{
  return g_object_get_data(row, LINE);
}

gint64
mln_history_row_get_time(GtkListBoxRow *row)
{
  return line_of(row)->time;
}

static void
on_put_back(MlnListDialog *dialog)
{
  g_autoptr(MlnWorkspace) workspace = g_object_ref(dialog->workspace);
  g_autoptr(GObject) row = g_object_ref(g_object_get_data(G_OBJECT(dialog), ROW));

  gtk_window_close(GTK_WINDOW(dialog));
  mln_put_back_dialog_present(workspace, line_of(row)->displays, line_of(row)->time - 1);
}

static void
on_activated(MlnWorkspace *workspace, GObject *row)
{
  const MlnHistoryLine *line = line_of(row);
  g_autofree char *day = mln_time_describe_day(line->time);
  g_autofree char *time = mln_time_format(line->time, "%T");
  g_autofree char *title = g_strdup_printf("%s, %s", day, time);
  MlnListDialog *dialog = mln_list_dialog_present(MLN_TYPE_LIST_DIALOG, workspace, title);
  guint shown = MIN(line->details->len, DETAILS_MAX);
  guint more = line->details->len - shown;
  g_autofree char *rest = g_strdup_printf(
      ngettext("%u more entry is in the export", "%u more entries are in the export", more), more);
  gboolean is_change = line->kind == MLN_LINE_CHANGE || line->kind == MLN_LINE_OUTSIDE;

  gtk_window_set_default_size(GTK_WINDOW(dialog), 520, 400);
  gtk_label_set_label(dialog->summary, line->subtitle);
  for (guint i = 0; i < shown; i++)
    gtk_list_box_append(dialog->list,
                        GTK_WIDGET(mln_action_row_new(line->details->pdata[i], NULL, NULL)));
  if (more > 0 || shown == 0)
    gtk_list_box_append(dialog->list,
                        GTK_WIDGET(mln_action_row_new(more > 0 ? rest : line->title, NULL, NULL)));
  g_object_set_data_full(G_OBJECT(dialog), ROW, g_object_ref(row), g_object_unref);
  mln_list_dialog_add_button(dialog, _("_Restore the Settings from Before This…"), TRUE,
                             G_CALLBACK(on_put_back));
  gtk_widget_set_visible(GTK_WIDGET(dialog->buttons), is_change && line->displays->len > 0);
}

GtkWidget *
mln_history_row_new(MlnWorkspace *workspace, MlnHistoryLine *line)
{
  AdwActionRow *row = mln_action_row_new(line->title, line->subtitle, NULL);
  GtkWidget *icon = gtk_image_new_from_icon_name(kinds[line->kind].icon);
  g_autofree char *time = mln_time_format(line->time, "%R");

  gtk_widget_add_css_class(icon, kinds[line->kind].style);
  mln_name_widget(icon, _(kinds[line->kind].meaning));
  adw_action_row_add_prefix(row, icon);
  adw_action_row_add_suffix(row,
                            g_object_new(GTK_TYPE_LABEL, "label", time, "css-classes",
                                         (const char *[]){"dim-label", "numeric", NULL}, NULL));
  g_object_set(row, "activatable", TRUE, "subtitle-lines", 1, NULL);
  g_object_set_data_full(G_OBJECT(row), LINE, line, (GDestroyNotify)mln_history_line_free);
  MLN_CONNECT(row, "activated", on_activated, workspace);
  return GTK_WIDGET(row);
}

static void
update_heading(GtkListBoxRow *row, GtkListBoxRow *before, gpointer unused)
{
  g_autofree char *day = mln_time_describe_day(line_of(row)->time);
  g_autofree char *day_before = before ? mln_time_describe_day(line_of(before)->time) : NULL;

  if (g_strcmp0(day, day_before) == 0)
    gtk_list_box_row_set_header(row, NULL);
  else if (!gtk_list_box_row_get_header(row))
    gtk_list_box_row_set_header(row, g_object_new(GTK_TYPE_LABEL, "label", day, "xalign", 0.0,
                                                  "css-classes",
                                                  (const char *[]){"heading", "day", NULL}, NULL));
}

void
mln_history_list_add_headings(GtkListBox *list)
{
  gtk_list_box_set_header_func(list, update_heading, NULL, NULL);
}

static void
on_exported(GObject *history, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnWorkspace) workspace = user_data;
  g_autoptr(GError) error = NULL;
  gboolean is_done = mln_history_export_finish(result, &error);

  if (workspace->window && is_done)
    mln_workspace_toast(workspace, "%s", _("The history was exported"));
  else if (workspace->window)
    mln_tell(workspace->window, _("The History Was Not Exported"), error->message);
}

void
mln_workspace_export_history(MlnWorkspace *workspace, const MlnHistoryQuery *query,
                             gboolean samples, const char *path)
{
  mln_workspace_toast(workspace, "%s", _("Exporting the history…"));
  mln_history_export_async(workspace->engine->history, query, samples, path, NULL, on_exported,
                           g_object_ref(workspace));
}
