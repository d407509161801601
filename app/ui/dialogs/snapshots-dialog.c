#include "ui/dialogs/snapshots-dialog.h"

#include "job/control/scene.h"
#include "site/fuller.h"
#include "site/store/snapshot-file.h"
#include "ui/dialogs/drift-dialog.h"
#include "ui/dialogs/list-dialog.h"
#include "ui/dialogs/naming-dialog.h"

#define MLN_TYPE_SNAPSHOTS_DIALOG (mln_snapshots_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnSnapshotsDialog, mln_snapshots_dialog, MLN, SNAPSHOTS_DIALOG, MlnListDialog)

struct _MlnSnapshotsDialog {
  MlnListDialog base;

  GPtrArray *displays;

  MlnSnapshot *exporting;
};

G_DEFINE_FINAL_TYPE(MlnSnapshotsDialog, mln_snapshots_dialog, MLN_TYPE_LIST_DIALOG)

static const char *const suffixes[] = {"json", NULL};

static void
mln_snapshots_dialog_finalize(GObject *object)
{
  MlnSnapshotsDialog *self = MLN_SNAPSHOTS_DIALOG(object);

  g_ptr_array_unref(self->displays);
  g_clear_pointer(&self->exporting, mln_snapshot_unref);
  G_OBJECT_CLASS(mln_snapshots_dialog_parent_class)->finalize(object);
}

static void
mln_snapshots_dialog_class_init(MlnSnapshotsDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_snapshots_dialog_finalize;
}

static void
mln_snapshots_dialog_init(MlnSnapshotsDialog *self)
{
}

static MlnSnapshot *
snapshot_of(GtkWidget *button)
{
  return g_object_get_data(G_OBJECT(gtk_widget_get_ancestor(button, ADW_TYPE_ACTION_ROW)),
                           "snapshot");
}

static void
on_recall(MlnSnapshotsDialog *self, GtkWidget *button)
{
  mln_jobs_recall(self->base.workspace->engine->jobs, snapshot_of(button), NULL);
  gtk_window_close(GTK_WINDOW(self));
}

static void
on_compare(MlnSnapshotsDialog *self, GtkWidget *button)
{
  mln_drift_dialog_present(self->base.workspace, snapshot_of(button), NULL);
  gtk_window_close(GTK_WINDOW(self));
}

static void
export_to(GtkWidget *dialog, const char *path)
{
  const MlnSnapshot *snapshot = MLN_SNAPSHOTS_DIALOG(dialog)->exporting;
  g_autoptr(MlnSnapshot) old = mln_snapshot_load(path, NULL);
  g_autoptr(GError) error = NULL;

  if (old && mln_snapshot_is_poorer(snapshot, old))
    mln_tell(dialog, _("The File Could Not Be Saved"),
             _("It holds the settings of a display that was in standby when this snapshot was "
               "taken. Choose another file."));
  else if (!mln_snapshot_save(snapshot, path, &error))
    mln_tell(dialog, _("The File Could Not Be Saved"), error->message);
}

static void
on_export(MlnSnapshotsDialog *self, GtkWidget *button)
{
  g_clear_pointer(&self->exporting, mln_snapshot_unref);
  self->exporting = mln_snapshot_ref(snapshot_of(button));
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Save to a File"),
                                  .save_as = self->exporting->name,
                                  .kind = _("Snapshots"),
                                  .suffixes = suffixes},
                  export_to);
}

static void
on_delete(MlnSnapshotsDialog *self, GtkWidget *button)
{
  g_autoptr(GPtrArray) snapshots = g_ptr_array_new();

  /* The row's own may be outdated, if the site's file has been read again. */
  g_ptr_array_add(snapshots, mln_site_find_snapshot_by_key(self->base.workspace->engine->site,
                                                           snapshot_of(button)->key));
  if (snapshots->pdata[0])
    g_free(mln_jobs_delete_snapshots(self->base.workspace->engine->jobs, snapshots));
  /* Close the dialog, because the toast with the Undo button is in the main window behind it. */
  gtk_window_close(GTK_WINDOW(self));
}

static void
add_to_row(MlnSnapshotsDialog *self, AdwActionRow *row, GtkWidget *button, GCallback handler)
{
  MLN_CONNECT(button, "clicked", handler, self);
  adw_action_row_add_suffix(row, button);
}

static void
list_snapshots(MlnSnapshotsDialog *self)
{
  const GPtrArray *all = mln_site_get_snapshots(self->base.workspace->engine->site);

  mln_list_clear(self->base.list);
  for (guint i = all->len; i-- > 0;) {
    MlnSnapshot *snapshot = all->pdata[i];
    g_autofree char *time = mln_snapshot_describe_time(snapshot);
    g_autofree char *reach =
        mln_snapshot_describe_reach(snapshot, self->base.workspace->engine->site);
    g_autofree char *where = reach ? g_strdup_printf(_("On %s"), reach)
                                   : g_strdup(_("None of its displays is in this site."));
    g_autofree char *text =
        g_strjoin(" · ", snapshot->is_scene ? _("Scene") : _("Snapshot"), where, time, NULL);
    AdwActionRow *row = mln_action_row_new(snapshot->name, text, NULL);

    g_object_set_data_full(G_OBJECT(row), "snapshot", mln_snapshot_ref(snapshot),
                           (GDestroyNotify)mln_snapshot_unref);
    add_to_row(self, row, mln_button_new(_("Compare")), G_CALLBACK(on_compare));
    add_to_row(self, row, mln_button_new(snapshot->is_scene ? _("Recall") : _("Restore")),
               G_CALLBACK(on_recall));
    add_to_row(self, row, mln_icon_button_new("document-save-symbolic", _("Save to a File")),
               G_CALLBACK(on_export));
    add_to_row(self, row, mln_icon_button_new("user-trash-symbolic", _("Delete")),
               G_CALLBACK(on_delete));
    gtk_list_box_append(self->base.list, GTK_WIDGET(row));
  }
  gtk_widget_set_visible(GTK_WIDGET(self->base.list), all->len > 0);
  gtk_label_set_label(
      self->base.summary,
      _("A snapshot saves every setting, so that you can find and repair changes later. A scene "
        "saves only the settings that you choose, and is recalled from the Scenes menu."));
}

static void
on_taken(MlnSnapshotsDialog *self, MlnJob *job)
{
  if (g_cancellable_is_cancelled(self->base.closing))
    return;
  list_snapshots(self);
  if (mln_job_get_remark(job) && !mln_job_has_succeeded(job))
    gtk_label_set_label(self->base.summary, mln_job_get_remark(job));
}

static void
on_named(MlnSnapshotsDialog *self, const char *response, AdwMessageDialog *dialog)
{

  mln_list_dialog_follow_job(&self->base, mln_naming_dialog_get_job(dialog),
                             _("Reading the displays…"), G_CALLBACK(on_taken));
}

static void
ask_for_name(MlnSnapshotsDialog *self, MlnNaming naming)
{
  MLN_CONNECT(
      mln_naming_dialog_present(self->base.workspace, GTK_WIDGET(self), self->displays, naming),
      "response::accept", on_named, self);
}

static void
on_new_scene(MlnSnapshotsDialog *self)
{
  ask_for_name(self, MLN_NAMING_SCENE);
}

static void
on_new_snapshot(MlnSnapshotsDialog *self)
{
  ask_for_name(self, MLN_NAMING_SNAPSHOT);
}

static void
import_from(GtkWidget *dialog, const char *path)
{
  MlnSnapshotsDialog *self = MLN_SNAPSHOTS_DIALOG(dialog);
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_load(path, &error);

  if (!snapshot) {
    mln_tell(dialog, _("The Snapshot Could Not Be Opened"), error->message);
    return;
  }
  g_free(snapshot->key);
  snapshot->key = g_uuid_string_random();
  if (!*snapshot->name) {
    g_free(snapshot->name);
    snapshot->name = g_filename_display_basename(path);
  }
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->base.workspace->engine->jobs, _("Open a Snapshot"), MLN_JOB_PLAIN);
  if (mln_snapshot_is_baseline(snapshot))
    mln_editing_remark(editing, _("“%s” is the new baseline snapshot"), snapshot->name);
  mln_site_add_snapshot(self->base.workspace->engine->site, snapshot);
  list_snapshots(self);
}

static void
on_import(MlnSnapshotsDialog *self)
{
  mln_choose_file(
      GTK_WIDGET(self),
      &(MlnFileQuery){.title = _("Open a Snapshot"), .kind = _("Snapshots"), .suffixes = suffixes},
      import_from);
}

void
mln_snapshots_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  MlnSnapshotsDialog *self = MLN_SNAPSHOTS_DIALOG(
      mln_list_dialog_present(MLN_TYPE_SNAPSHOTS_DIALOG, workspace, _("Scenes and Snapshots")));

  self->displays = displays->len > 0 ? g_ptr_array_ref((GPtrArray *)displays)
                                     : mln_site_list_displays(workspace->engine->site);
  mln_list_dialog_add_button(&self->base, _("_Open a File…"), FALSE, G_CALLBACK(on_import));
  mln_list_dialog_add_button(&self->base, _("New Sna_pshot…"), TRUE, G_CALLBACK(on_new_snapshot));
  mln_list_dialog_add_button(&self->base, _("New _Scene…"), TRUE, G_CALLBACK(on_new_scene));
  list_snapshots(self);
}
