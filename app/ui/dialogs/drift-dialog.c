#include "ui/dialogs/drift-dialog.h"

#include "base/text.h"
#include "job/match/match.h"
#include "model/feature.h"
#include "ui/dialogs/list-dialog.h"
#include "ui/wall/drawing/wall-view.h"

#define DIFFERENCES_ON_TILE 2

#define MLN_TYPE_DRIFT_DIALOG (mln_drift_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnDriftDialog, mln_drift_dialog, MLN, DRIFT_DIALOG, MlnListDialog)

typedef struct {
  GtkCheckButton *check;
  MlnDisplay *display;
  MlnSetting saved;
} Repair;

struct _MlnDriftDialog {
  MlnListDialog base;

  MlnBatch *plan;
  gboolean against_others;
  GArray *repairs;
  GtkBox *drawings;
  GtkWidget *repair;
};

G_DEFINE_FINAL_TYPE(MlnDriftDialog, mln_drift_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_drift_dialog_finalize(GObject *object)
{
  g_object_unref(MLN_DRIFT_DIALOG(object)->plan);
  g_array_unref(MLN_DRIFT_DIALOG(object)->repairs);
  G_OBJECT_CLASS(mln_drift_dialog_parent_class)->finalize(object);
}

static void
mln_drift_dialog_class_init(MlnDriftDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_drift_dialog_finalize;
}

static void
mln_drift_dialog_init(MlnDriftDialog *self)
{
  self->repairs = g_array_new(FALSE, FALSE, sizeof(Repair));
  self->drawings = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 6));
  gtk_box_insert_child_after(self->base.body, GTK_WIDGET(self->drawings),
                             GTK_WIDGET(self->base.summary));
}

static const MlnFeature *
feature_of(const MlnStep *step, const MlnDifference *difference)
{
  return mln_model_feature(mln_display_get_model(step->display), difference->name);
}

static void
describe_tile(GObject *dialog, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  const MlnStep *step = mln_batch_find(MLN_DRIFT_DIALOG(dialog)->plan, display);
  if (!step || !step->outcome)
    return;

  g_autoptr(GArray) differences = mln_step_differences(step);

  look->style = differences->len > 0 ? "odd" : mln_step_error(step) ? "bad" : "good";
  look->mark = differences->len > 0 ? "≠" : mln_step_error(step) ? "!" : "✓";
  for (guint i = 0; i < MIN(differences->len, DIFFERENCES_ON_TILE + 1); i++)
    mln_text_append_item(
        look->note, ", ",
        i < DIFFERENCES_ON_TILE
            ? feature_of(step, &g_array_index(differences, MlnDifference, i))->label
            : "…");
  if (differences->len == 0 && mln_step_error(step))
    g_string_assign(look->note, _("Not compared"));
}

static void
draw_walls(MlnDriftDialog *self)
{
  g_autoptr(GHashTable) drawn = g_hash_table_new(NULL, NULL);
  guint tile;

  for (GtkWidget *old; (old = gtk_widget_get_first_child(GTK_WIDGET(self->drawings)));) {
    mln_widget_retire(old);
    gtk_box_remove(self->drawings, old);
  }
  for (guint i = 0; i < mln_batch_len(self->plan); i++) {
    MlnWall *wall = mln_site_find_wall_of(self->base.workspace->engine->site,
                                          mln_batch_step(self->plan, i)->display, &tile);
    if (!wall || !g_hash_table_add(drawn, wall))
      continue;

    MlnWallView *view =
        g_object_new(MLN_TYPE_WALL_VIEW, "height-request",
                     CLAMP((int)mln_wall_get_size(wall).rows * 80 + 32, 112, 340), NULL);
    mln_wall_view_add_controllers(view);
    mln_wall_view_set_looks(view, describe_tile, G_OBJECT(self));
    mln_wall_view_set_wall(view, wall);
    gtk_box_append(self->drawings, g_object_new(GTK_TYPE_LABEL, "label", mln_wall_get_name(wall),
                                                "ellipsize", PANGO_ELLIPSIZE_END, "css-classes",
                                                (const char *[]){"heading", NULL}, NULL));
    gtk_box_append(self->drawings, GTK_WIDGET(view));
  }
}

/* The tiling settings that @display should have according to its wall's layout. NULL if it is on no
 * wall, or if the layout has never been applied. */
static MlnSettings *
drawn_for(MlnSite *site, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);

  return wall && mln_wall_get_applied(wall)->len > 0 ? mln_wall_tile_settings(wall, tile) : NULL;
}

static void
add_difference(MlnDriftDialog *self, const MlnStep *step, const MlnDifference *difference)
{
  const MlnFeature *feature = feature_of(step, difference);
  g_autofree char *saved = mln_feature_format(feature, &difference->wanted);
  g_autofree char *now = mln_feature_format(feature, &difference->now);
  g_autofree char *title =
      g_strdup_printf("%s: %s", mln_display_get_title(step->display), feature->label);
  g_autoptr(MlnSettings) drawn =
      self->against_others ? drawn_for(self->base.workspace->engine->site, step->display) : NULL;
  gboolean may_be_trim = drawn && mln_feature_is_matching(feature);
  g_autofree char *text =
      mln_settings_get(drawn, feature->name)
          ? g_strdup_printf(_("It has %s; the drawing has %s"), now, saved)
      : may_be_trim ? g_strdup_printf(_("It has %s; most have %s. That may be how it was matched."),
                                      now, saved)
      : self->against_others ? g_strdup_printf(_("It has %s; most have %s"), now, saved)
                             : g_strdup_printf(_("It has %s; the snapshot has %s"), now, saved);
  AdwActionRow *row = mln_action_row_new(title, text, NULL);
  Repair repair = {.check = mln_row_add_check(row),
                   .display = step->display,
                   .saved = {.name = difference->name, .value = difference->wanted}};

  gtk_check_button_set_active(repair.check, !may_be_trim);
  g_array_append_val(self->repairs, repair);
  gtk_list_box_append(self->base.list, GTK_WIDGET(row));
}

static void
show_differences(MlnDriftDialog *self)
{
  guint differing = 0;

  g_array_set_size(self->repairs, 0);
  mln_list_clear(self->base.list);
  for (guint i = 0; i < mln_batch_len(self->plan); i++) {
    const MlnStep *step = mln_batch_step(self->plan, i);
    g_autoptr(GArray) differences = mln_step_differences(step);
    g_autofree char *errors = mln_step_describe_errors(step);

    differing += differences->len > 0 ? 1 : 0;
    for (guint j = 0; j < differences->len; j++)
      add_difference(self, step, &g_array_index(differences, MlnDifference, j));
    if (*errors)
      gtk_list_box_append(self->base.list,
                          GTK_WIDGET(mln_verdict_row_new(step->display, FALSE, errors)));
  }
  g_autofree char *summary =
      g_strdup_printf(ngettext("%u display of %u differs.", "%u displays of %u differ.", differing),
                      differing, mln_batch_len(self->plan));
  gtk_label_set_label(self->base.summary, differing > 0 ? summary
                                          : mln_batch_len(self->plan) == 0
                                              ? _("None of its displays is in this site.")
                                          : mln_batch_count_failed(self->plan) > 0
                                              ? _("Nothing that could be read differs.")
                                              : _("Nothing differs"));
  gtk_widget_set_visible(GTK_WIDGET(self->base.list),
                         gtk_list_box_get_row_at_index(self->base.list, 0) != NULL);
  gtk_widget_set_sensitive(self->repair, differing > 0);
  draw_walls(self);
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnDriftDialog) self = dialog;

  if (!g_cancellable_is_cancelled(self->base.closing))
    show_differences(self);
}

static void
compare(MlnDriftDialog *self)
{
  mln_batch_read_async(self->plan, self->base.closing, on_read, g_object_ref(self));
  mln_list_dialog_follow(&self->base, self->plan, _("Reading the displays…"));
}

static void
on_repaired(MlnDriftDialog *self)
{
  if (!g_cancellable_is_cancelled(self->base.closing))
    compare(self);
}

static void
on_repair(MlnDriftDialog *self)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < self->repairs->len; i++) {
    const Repair *repair = &g_array_index(self->repairs, Repair, i);
    const MlnStep *step = mln_batch_find(batch, repair->display);

    if (gtk_check_button_get_active(repair->check))
      mln_settings_put((step ? step : mln_batch_add(batch, repair->display, NULL))->settings,
                       repair->saved.name, repair->saved.value);
  }
  if (mln_batch_len(batch) == 0)
    return;
  mln_list_dialog_follow_job(
      &self->base,
      mln_job_when_done(mln_jobs_restore(self->base.workspace->engine->jobs, _("Repair"), batch),
                        _("The settings were repaired")),
      _("Repairing…"), G_CALLBACK(on_repaired));
}

static void
on_tick_all(MlnDriftDialog *self)
{
  gboolean all = TRUE;

  for (guint i = 0; i < self->repairs->len; i++)
    all &= gtk_check_button_get_active(g_array_index(self->repairs, Repair, i).check);
  for (guint i = 0; i < self->repairs->len; i++)
    gtk_check_button_set_active(g_array_index(self->repairs, Repair, i).check, !all);
}

static MlnOutcome *
copy_outcome(const MlnOutcome *outcome)
{
  MlnOutcome *copy = mln_outcome_new(NULL);

  for (guint i = 0; i < outcome->len; i++)
    mln_outcome_append(copy, &outcome->items[i]);
  copy->connection = outcome->connection ? g_error_copy(outcome->connection) : NULL;
  return copy;
}

void
mln_drift_dialog_present(MlnWorkspace *workspace, MlnSnapshot *snapshot, MlnBatch *survey)
{
  g_autofree char *title = survey ? g_strdup(_("The Odd One Out"))
                                  : g_strdup_printf(_("Compared With “%s”"), snapshot->name);
  MlnDriftDialog *self =
      MLN_DRIFT_DIALOG(mln_list_dialog_present(MLN_TYPE_DRIFT_DIALOG, workspace, title));
  g_autoptr(GPtrArray) displays = mln_site_list_displays(workspace->engine->site);

  mln_list_dialog_add_help(&self->base, "daily-running.md#save-all-settings-and-restore-them");
  self->against_others = survey != NULL;
  self->plan = survey ? mln_batch_new() : mln_snapshot_plan(snapshot, displays);
  self->repair = mln_list_dialog_add_button(&self->base, _("_Repair"), TRUE, G_CALLBACK(on_repair));
  gtk_widget_add_css_class(self->repair, "suggested-action");
  mln_list_dialog_add_button(&self->base, _("_Select All or None"), FALSE, G_CALLBACK(on_tick_all));
  /* The survey is fresh, so there is no need to read again. */
  for (guint i = 0; survey && i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);
    const MlnSnapshotEntry *entry = mln_snapshot_find(snapshot, step->display);

    g_autoptr(MlnSettings) drawn = drawn_for(workspace->engine->site, step->display);
    MlnStep *own = mln_batch_add(self->plan, step->display, entry ? entry->values : NULL);

    mln_settings_put_all(own->settings, drawn);
    own->outcome = copy_outcome(step->outcome);
  }
  if (survey)
    show_differences(self);
  else
    compare(self);
}
