#include "ui/dialogs/report-dialog.h"

#include "base/text.h"
#include "engine/reports/reports.h"
#include "job/wall/hand-over.h"
#include "report/report.h"
#include "site/store/site-file.h"
#include "ui/dialogs/announce.h"
#include "ui/dialogs/list-dialog.h"
#include "ui/dialogs/terms-dialog.h"

#define WALL "mln-wall"
#define REPORTS_LISTED 12

#define MLN_TYPE_REPORT_DIALOG (mln_report_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnReportDialog, mln_report_dialog, MLN, REPORT_DIALOG, MlnListDialog)

struct _MlnReportDialog {
  MlnListDialog base;

  gboolean is_service;
  GtkEditable *name;
  GtkDropDown *since; /* NULL unless there are reports to choose from */
  GArray *reports;    /* their times */
  MlnBatch *survey;   /* of the walls' displays; NULL until it has ended */
  GPtrArray *by_eye;  /* MlnWall */
};

G_DEFINE_FINAL_TYPE(MlnReportDialog, mln_report_dialog, MLN_TYPE_LIST_DIALOG)

static MlnSite *
site_of(const MlnReportDialog *self)
{
  return self->base.workspace->engine->site;
}

static void
keep_name(MlnReportDialog *self)
{
  g_autofree char *name = mln_text_clean(gtk_editable_get_text(self->name));
  const char *old = mln_site_get_name(site_of(self));

  if (!g_str_equal(name, old ? old : ""))
    mln_site_set_name(site_of(self), name);
}

static gboolean
close_request(GtkWindow *window)
{
  keep_name(MLN_REPORT_DIALOG(window));
  return GTK_WINDOW_CLASS(mln_report_dialog_parent_class)->close_request(window);
}

static void
mln_report_dialog_finalize(GObject *object)
{
  MlnReportDialog *self = MLN_REPORT_DIALOG(object);

  g_clear_pointer(&self->reports, g_array_unref);
  g_clear_object(&self->survey);
  g_ptr_array_unref(self->by_eye);
  G_OBJECT_CLASS(mln_report_dialog_parent_class)->finalize(object);
}

static void
mln_report_dialog_class_init(MlnReportDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_report_dialog_finalize;
  GTK_WINDOW_CLASS(klass)->close_request = close_request;
}

static void
mln_report_dialog_init(MlnReportDialog *self)
{
  self->by_eye = g_ptr_array_new_with_free_func(g_object_unref);
}

static void
on_measure(MlnReportDialog *self, GObject *button)
{
  g_autoptr(MlnWorkspace) workspace = g_object_ref(self->base.workspace);
  g_autoptr(GObject) wall = g_object_ref(g_object_get_data(button, WALL));

  gtk_window_close(GTK_WINDOW(self));
  mln_workspace_select_one(workspace, wall);
  gtk_widget_activate_action(workspace->window, "win.measure", NULL);
}

static void
show_verdict(AdwActionRow *row, const MlnReportWall *wall)
{
  static const char *const icons[][2] = {
      [MLN_RESULT_FAIL] = {"dialog-warning-symbolic", "error"},
      [MLN_RESULT_NOT_PROVEN] = {"dialog-question-symbolic", "warning"},
      [MLN_RESULT_BY_EYE] = {"view-reveal-symbolic", "accent"},
      [MLN_RESULT_PASS] = {"object-select-symbolic", "success"}};
  MlnWallResult result = mln_report_wall_get_result(wall);
  g_autofree char *findings = mln_report_wall_describe(wall);
  g_autofree char *text = g_strdup_printf("%s · %s", mln_wall_result_label(result), findings);
  GtkWidget *icon = g_object_get_data(G_OBJECT(row), "mln-icon");

  adw_action_row_set_subtitle(row, text);
  g_object_set(icon, "icon-name", icons[result][0], "css-classes",
               (const char *[]){icons[result][1], NULL}, NULL);
  mln_name_widget(icon, mln_wall_result_label(result));
}

static MlnReport *
judge(const MlnReportDialog *self)
{
  MlnReport *report = mln_report_new(site_of(self), self->survey);

  mln_report_sign_by_eye(report, self->by_eye);
  return report;
}

static void
show_summary(const MlnReportDialog *self, const MlnReport *report)
{
  MlnWallResult worst = MLN_RESULT_PASS;

  for (guint i = 0; i < report->walls->len; i++) {
    MlnWallResult result = mln_report_wall_get_result(report->walls->pdata[i]);

    worst = MIN(worst, result);
  }
  gtk_label_set_label(
      self->base.summary,
      report->walls->len == 0    ? _("No wall has displays, so the report gives no verdict.")
      : worst == MLN_RESULT_FAIL ? _("A wall would FAIL. Put it right first, or save the report "
                                     "as a record of the fault.")
      : worst == MLN_RESULT_NOT_PROVEN
          ? _("A wall would be NOT PROVEN. With every tile on, measure it with a sensor, or sign "
              "it as matched by eye.")
          : _("The report is ready to be saved and signed."));
}

/* It changes the wall's row in place, so that the check box keeps the focus. */
static void
on_by_eye(MlnReportDialog *self, GtkCheckButton *check)
{
  MlnWall *wall = g_object_get_data(G_OBJECT(check), WALL);
  GtkWidget *row = gtk_widget_get_ancestor(GTK_WIDGET(check), ADW_TYPE_ACTION_ROW);

  g_ptr_array_remove(self->by_eye, wall);
  if (gtk_check_button_get_active(check))
    g_ptr_array_add(self->by_eye, g_object_ref(wall));

  g_autoptr(MlnReport) report = judge(self);
  for (guint i = 0; i < report->walls->len; i++)
    if (((const MlnReportWall *)report->walls->pdata[i])->wall == wall)
      show_verdict(ADW_ACTION_ROW(row), report->walls->pdata[i]);
  show_summary(self, report);
}

static GtkWidget *
add_control(AdwActionRow *row, GtkWidget *control, MlnWall *wall)
{
  g_object_set_data_full(G_OBJECT(control), WALL, g_object_ref(wall), g_object_unref);
  gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
  adw_action_row_add_suffix(row, control);
  return control;
}

static void
add_wall(MlnReportDialog *self, const MlnReportWall *wall)
{
  AdwActionRow *row = mln_action_row_new(mln_wall_get_name(wall->wall), NULL, NULL);
  GtkWidget *icon = gtk_image_new();
  gboolean is_measured = wall->verdict->counts[MLN_PROOF_WITHIN] == wall->verdict->tiles->len;

  adw_action_row_add_prefix(row, icon);
  g_object_set_data(G_OBJECT(row), "mln-icon", icon);
  show_verdict(row, wall);
  if (mln_report_wall_may_be_by_eye(wall))
    MLN_CONNECT(add_control(row,
                            g_object_new(GTK_TYPE_CHECK_BUTTON, "label", _("Matched by Eye"),
                                         "active", wall->is_by_eye, NULL),
                            wall->wall),
                "toggled", on_by_eye, self);
  if (!is_measured)
    MLN_CONNECT(add_control(row, gtk_button_new_with_label(_("Measure…")), wall->wall), "clicked",
                on_measure, self);
  gtk_list_box_append(self->base.list, GTK_WIDGET(row));
}

static void
show_walls(MlnReportDialog *self)
{
  if (!self->survey || g_cancellable_is_cancelled(self->base.closing))
    return;

  g_autoptr(MlnReport) report = judge(self);
  mln_list_clear(self->base.list);
  for (guint i = 0; i < report->walls->len; i++)
    add_wall(self, report->walls->pdata[i]);
  gtk_widget_set_visible(GTK_WIDGET(self->base.list), report->walls->len > 0);
  show_summary(self, report);
}

static void
on_read(GObject *survey, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnReportDialog) self = dialog;

  self->survey = g_object_ref(MLN_BATCH(survey));
  show_walls(self);
}

static void
read_walls(MlnReportDialog *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site_of(self));
  g_autoptr(MlnBatch) survey = mln_batch_new();
  guint tile;

  for (guint i = 0; i < displays->len; i++)
    if (mln_site_find_wall_of(site_of(self), displays->pdata[i], &tile))
      mln_batch_add(survey, displays->pdata[i], NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->base.list), FALSE);
  mln_batch_survey_async(survey, mln_feature_bears_on_verdict, self->base.closing, on_read,
                         g_object_ref(self));
  mln_list_dialog_follow(&self->base, survey, _("Checking the walls…"));
}

static void
show_report(GtkWindow *window, AdwToast *toast)
{
  gtk_show_uri(window, g_object_get_data(G_OBJECT(toast), "uri"), GDK_CURRENT_TIME);
}

static gboolean
announce_report(MlnWorkspace *workspace, MlnJob *job)
{
  if (mln_job_get_error(job)) {
    mln_tell(workspace->window, _("The File Could Not Be Saved"), mln_job_get_error(job)->message);
    return TRUE;
  }

  AdwToast *toast = mln_workspace_toast(workspace, "%s", mln_job_get_remark(job));
  g_object_set(toast, "button-label", _("_Open"), "timeout", 15, NULL);
  g_object_set_data_full(G_OBJECT(toast), "uri", g_object_steal_data(G_OBJECT(job), "uri"), g_free);
  MLN_CONNECT(toast, "button-clicked", show_report, workspace->window);
  return TRUE;
}

static void
save_to(GtkWidget *dialog, const char *path)
{
  MlnReportDialog *self = MLN_REPORT_DIALOG(dialog);
  const MlnEngine *engine = self->base.workspace->engine;
  g_autoptr(GPtrArray) displays = mln_site_list_displays(engine->site);
  guint chosen = self->since ? gtk_drop_down_get_selected(self->since) : 0;
  MlnReportOrder order = {.path = path,
                          .by_eye = self->by_eye,
                          .is_service = self->is_service,
                          .since = chosen > 0 ? g_array_index(self->reports, gint64, chosen) : 0};
  g_autoptr(GError) error = NULL;

  if (!mln_report_check_path(path, &error)) {
    mln_tell(dialog, _("The File Could Not Be Saved"), error->message);
    return;
  }

  MlnJob *job = mln_history_start_report(engine->history, engine->jobs, displays, &order);
  g_object_set_data_full(G_OBJECT(job), "uri", g_filename_to_uri(path, NULL, NULL), g_free);
  mln_announce_with(job, announce_report);
  gtk_window_close(GTK_WINDOW(self));
}

static void
on_save(MlnReportDialog *self)
{
  keep_name(self);

  g_autofree char *site = mln_site_dup_title(site_of(self));
  g_autofree char *now = mln_clock_format(mln_clock_real());
  /* Translators: the name of a service report's file, with the site's name and the date. */
  g_autofree char *service = g_strdup_printf(_("%s, service %.10s"), site, now);
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = self->is_service ? _("Service Report (.pdf or .csv)")
                                                            : _("Hand-Over Report (.pdf or .csv)"),
                                  .save_as = self->is_service ? service : site,
                                  .kind = _("Reports"),
                                  .suffixes = (const char *[]){"pdf", "csv", NULL}},
                  save_to);
}

static void
on_terms(MlnReportDialog *self)
{
  mln_terms_dialog_present(self->base.workspace, GTK_WIDGET(self));
}

/* An earlier report can be chosen, so that a service report can be written again. */
static void
add_since(MlnReportDialog *self, GtkWidget *form)
{
  self->reports = mln_history_list_reports(self->base.workspace->engine->history);
  if (self->reports->len == 0)
    return;

  GtkStringList *times = gtk_string_list_new(NULL);
  AdwActionRow *row = mln_action_row_new(_("Since the Report Of"), NULL, NULL);
  for (guint i = 0; i < MIN(self->reports->len, REPORTS_LISTED); i++)
    gtk_string_list_take(times, mln_report_format_time(g_array_index(self->reports, gint64, i)));
  self->since = GTK_DROP_DOWN(gtk_drop_down_new(G_LIST_MODEL(times), NULL));
  gtk_widget_set_valign(GTK_WIDGET(self->since), GTK_ALIGN_CENTER);
  mln_name_widget(GTK_WIDGET(self->since), _("Since the Report Of"));
  adw_action_row_add_suffix(row, GTK_WIDGET(self->since));
  gtk_list_box_append(GTK_LIST_BOX(form), GTK_WIDGET(row));
}

void
mln_report_dialog_present(MlnWorkspace *workspace, gboolean is_service)
{
  MlnReportDialog *self = MLN_REPORT_DIALOG(mln_list_dialog_present(
      MLN_TYPE_REPORT_DIALOG, workspace, is_service ? _("Service Report") : _("Hand-Over Report")));
  const char *name = mln_site_get_name(workspace->engine->site);
  GtkWidget *form = mln_list_new();

  self->is_service = is_service;
  self->name = g_object_new(ADW_TYPE_ENTRY_ROW, "title", _("Site Name, for the Title"), "text",
                            name ? name : "", NULL);
  gtk_list_box_append(GTK_LIST_BOX(form), GTK_WIDGET(self->name));
  if (is_service)
    add_since(self, form);
  gtk_box_prepend(self->base.body, form);
  gtk_window_set_default_size(GTK_WINDOW(self), 640, 420);
  mln_list_dialog_add_help(&self->base,
                           is_service ? "reports.md#report-on-a-service-visit" : "reports.md");
  mln_list_dialog_add_button(&self->base, _("_Report Details…"), FALSE, G_CALLBACK(on_terms));
  gtk_widget_add_css_class(
      mln_list_dialog_add_button(&self->base, _("_Save Report…"), TRUE, G_CALLBACK(on_save)),
      "suggested-action");
  /* A new tolerance can change a verdict. */
  MLN_CONNECT(workspace->engine->site, "edited", show_walls, self);
  if (mln_text_is_empty(name))
    gtk_widget_grab_focus(GTK_WIDGET(self->name));
  read_walls(self);
}
