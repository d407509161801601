#include "job/control/timetable.h"

#include "base/clock.h"
#include "job/control/scene.h"
#include "job/job-private.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

/* A run, and the displays for which it is the latest. */
typedef struct {
  gint64 time;
  MlnTimetableEntry *entry;
  MlnSnapshot *scene; /* NULL if it is gone */
  GPtrArray *among;   /* NULL for all of the scene's displays */
} Recall;

static void
recall_clear(Recall *recall)
{
  mln_timetable_entry_unref(recall->entry);
  g_clear_pointer(&recall->scene, mln_snapshot_unref);
  g_clear_pointer(&recall->among, g_ptr_array_unref);
}

/* Those of @displays that no later run has taken, and that are not only planned. @taken maps a
 * display to its latest MlnRun. */
static GPtrArray *
take_displays(GHashTable *taken, const MlnRun *run, const GPtrArray *displays)
{
  GPtrArray *among = g_ptr_array_new();

  for (guint i = 0; i < displays->len; i++) {
    const MlnRun *later = g_hash_table_lookup(taken, displays->pdata[i]);

    if (mln_display_get_state(displays->pdata[i]) == MLN_STATE_PLANNED)
      continue;
    if (!later || later->time == run->time) {
      g_hash_table_insert(taken, displays->pdata[i], (gpointer)run);
      g_ptr_array_add(among, displays->pdata[i]);
    }
  }
  return among;
}

/* Recall, the earliest first. */
static GArray *
plan(MlnSite *site, const GArray *due)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  GArray *recalls = g_array_new(FALSE, FALSE, sizeof(Recall));

  g_array_set_clear_func(recalls, (GDestroyNotify)recall_clear);
  for (guint i = due->len; i-- > 0;) {
    const MlnRun *run = &g_array_index(due, MlnRun, i);

    if (run->scene && !g_hash_table_add(seen, run->scene))
      continue;

    g_autoptr(GPtrArray) held =
        run->scene ? mln_snapshot_list_displays(run->scene, all) : g_ptr_array_new();
    g_autoptr(GPtrArray) among = take_displays(taken, run, held);
    if (among->len == 0 &&
        (held->len > 0 || run->time < g_array_index(due, MlnRun, due->len - 1).time))
      continue;

    Recall recall = {.time = run->time,
                     .entry = mln_timetable_entry_ref(run->entry),
                     .scene = run->scene ? mln_snapshot_ref(run->scene) : NULL,
                     .among = among->len < held->len ? g_ptr_array_ref(among) : NULL};
    g_array_prepend_val(recalls, recall);
  }
  return recalls;
}

/* Takes the layout of @wall out of @scene. */
static void
drop_layout(MlnSnapshot *scene, MlnWall *wall)
{
  g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);

  for (guint i = scene->layouts->len; i-- > 0;)
    if (g_str_equal(((const MlnSceneLayout *)scene->layouts->pdata[i])->wall,
                    mln_wall_get_key(wall)))
      g_ptr_array_remove_index(scene->layouts, i);
  for (guint i = 0; i < tiles->len; i++) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(scene, tiles->pdata[i]);

    for (const char *const *name = mln_tile_names; entry && *name; name++)
      mln_settings_remove(entry->values, *name);
  }
}

/* A copy of the scene, with whatever has been asked for since it was due in place of its values. */
static MlnSnapshot *
yield_to_newer(MlnSite *site, const Recall *recall)
{
  MlnSnapshot *scene = mln_scene_copy(recall->scene);
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(GPtrArray) retiled = g_ptr_array_new();

  for (guint i = 0; i < all->len; i++) {
    g_autoptr(MlnSettings) newer =
        mln_timetable_list_newer(site, all->pdata[i], recall->time, mln_clock_real());
    const MlnSnapshotEntry *entry = newer->len > 0 ? mln_snapshot_find(scene, all->pdata[i]) : NULL;
    guint tile;
    MlnWall *wall = entry ? mln_site_find_wall_of(site, all->pdata[i], &tile) : NULL;

    /* A scene without power switches displays on, so a newer Power Off has to be in it. */
    for (const MlnSetting *each = newer->items; entry && each < newer->items + newer->len; each++)
      if (mln_settings_get(entry->values, each->name) || g_str_equal(each->name, MLN_POWER))
        mln_settings_put(entry->values, each->name, each->value);
    if (wall && mln_names_have_tiling(newer) && !g_ptr_array_find(retiled, wall, NULL))
      g_ptr_array_add(retiled, wall);
  }
  for (guint i = 0; i < retiled->len; i++)
    drop_layout(scene, retiled->pdata[i]);
  return scene;
}

static void
report_gone(MlnJobList *jobs, const MlnTimetableEntry *entry)
{
  MlnJob *job = mln_job_list_make(jobs, entry->scene_name, MLN_JOB_ANNOUNCED);

  mln_fail(&job->error, MLN_ERROR_BAD_INPUT,
           _("The timetable could not recall “%s”, because that scene has been deleted"),
           entry->scene_name);
  mln_job_skip(job);
  mln_job_list_add(jobs, job);
}

void
mln_jobs_run_timetable(MlnJobList *jobs, const GArray *due)
{
  MlnSite *site = mln_job_list_get_site(jobs);
  g_autoptr(GArray) recalls = plan(site, due);

  for (guint i = 0; i < recalls->len; i++) {
    const Recall *recall = &g_array_index(recalls, Recall, i);
    g_autoptr(MlnSnapshot) scene = recall->scene ? yield_to_newer(site, recall) : NULL;

    if (scene)
      mln_jobs_recall(jobs, scene, recall->among);
    else
      report_gone(jobs, recall->entry);
  }
}

MlnTimetableEntry *
mln_jobs_put_entry(MlnJobList *jobs, const MlnWhen *when, const MlnSnapshot *scene,
                   const MlnTimetableEntry *old, GError **error)
{
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(jobs, old ? _("Edit the Entry") : _("Add an Entry"), MLN_JOB_PLAIN);

  return mln_timetable_add(mln_job_list_get_site(jobs), when, scene, old, error);
}

void
mln_jobs_remove_entry(MlnJobList *jobs, const MlnTimetableEntry *entry)
{
  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Remove the Entry"), MLN_JOB_PLAIN);
  g_autofree char *time = mln_minutes_to_string(entry->when.minutes);

  /* Translators: a scene, and a time of day. */
  mln_editing_remark(editing, _("“%s” at %s was removed from the timetable"), entry->scene_name,
                     time);
  mln_timetable_remove(mln_job_list_get_site(jobs), entry);
}

gboolean
mln_jobs_add_holidays(MlnJobList *jobs, const GPtrArray *holidays, const char *file, GError **error)
{
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(jobs, file ? _("Import Holidays") : _("Add a Holiday"), MLN_JOB_PLAIN);

  if (!mln_timetable_add_holidays(mln_job_list_get_site(jobs), holidays, file, error))
    return FALSE;
  if (file)
    mln_editing_remark(editing,
                       ngettext("%u holiday was imported from %s",
                                "%u holidays were imported from %s", holidays->len),
                       holidays->len, file);
  return TRUE;
}

void
mln_jobs_remove_holidays(MlnJobList *jobs, const GPtrArray *holidays)
{
  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Remove Holidays"), MLN_JOB_PLAIN);

  mln_editing_remark(editing,
                     ngettext("%u holiday was removed", "%u holidays were removed", holidays->len),
                     holidays->len);
  for (guint i = 0; i < holidays->len; i++)
    mln_timetable_remove_holiday(mln_job_list_get_site(jobs), holidays->pdata[i]);
}
