#include "job/panel/new-panel.h"

#include "display/schedule.h"
#include "job/job-private.h"
#include "job/lock-up/check.h"
#include "model/feature.h"
#include "site/swap.h"

#include <glib/gi18n.h>

typedef struct {
  MlnDisplay *display;
  gboolean was_noticed;
  MlnSettings *settings;
  MlnSettings *locks; /* held back until the rest is known to be right */
} SetUp;

static void
set_up_free(SetUp *set_up)
{
  g_object_unref(set_up->display);
  mln_settings_free(set_up->settings);
  mln_settings_free(set_up->locks);
  g_free(set_up);
}

static MlnBatch *
batch_for(const MlnJob *job, const MlnSettings *settings)
{
  MlnBatch *batch = mln_batch_new();

  mln_batch_add(batch, ((const SetUp *)job->data)->display, settings);
  return batch;
}

/* The job's outcome is its first batch that failed. */
static void
conclude(MlnJob *job, MlnBatch *last)
{
  for (guint i = job->written->len; i-- > 0;)
    if (i == job->written->len - 1 || mln_batch_count_failed(job->written->pdata[i]) > 0)
      g_set_object(&job->outcome, job->written->pdata[i]);
}

static void
on_checked(MlnJob *job, MlnBatch *survey)
{
  const SetUp *set_up = job->data;
  g_auto(MlnVerdict) verdict = mln_lockup_judge(mln_batch_find(survey, set_up->display), NULL);
  g_autoptr(MlnBatch) locking = batch_for(job, set_up->locks);

  if (verdict.problems->len == 0 && verdict.unchecked->len == 0) {
    mln_job_restore(job, locking, conclude);
    return;
  }
  if (verdict.problems->len > 0)
    mln_fail(&job->error, MLN_ERROR_UNCONFIRMED,
             _("%s was not locked, because it might not come on again:\n%s"),
             mln_display_get_title(set_up->display), verdict.problems->str);
  else
    mln_fail(&job->error, MLN_ERROR_UNCONFIRMED,
             _("%s was not locked, because it could not be fully checked. Lock Up can lock it "
               "anyway.\n%s"),
             mln_display_get_title(set_up->display), verdict.unchecked->str);
  conclude(job, survey);
}

/* The new panel's schedule is compared with those of its wall, as Lock Up does. */
static void
on_clock_set(MlnJob *job, MlnBatch *batch)
{
  const SetUp *set_up = job->data;
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(job->site, set_up->display, &tile);
  g_autoptr(GPtrArray) tiles = wall ? mln_wall_list_displays(wall) : NULL;
  g_autoptr(MlnBatch) survey = wall ? mln_batch_new_for(tiles, NULL) : batch_for(job, NULL);

  if (set_up->locks->len > 0 && !mln_job_is_cancelled(job))
    mln_job_survey(job, survey, mln_feature_is_lockup, on_checked);
  else
    conclude(job, batch);
}

static void
on_clock_read(MlnJob *job, MlnBatch *survey)
{
  g_autoptr(MlnSettings) now = mln_clock_settings(((const SetUp *)job->data)->display);
  g_autoptr(MlnBatch) batch = batch_for(job, now);

  mln_job_write(job, batch, on_clock_set);
}

static void
on_restored(MlnJob *job, MlnBatch *batch)
{
  /* Some models have a clock only on some platforms, which reading it finds out. */
  g_autoptr(MlnBatch) survey = batch_for(job, NULL);

  if (mln_batch_step(batch, 0)->outcome->connection)
    return;

  MlnSiteEdit *edit = mln_site_edit_begin(job->site);
  mln_swap_accept(((const SetUp *)job->data)->display);
  mln_job_keep_edit(job, edit);
  mln_job_survey(job, survey, mln_feature_is_clock, on_clock_read);
}

static gboolean
is_serial(const MlnFeature *feature)
{
  return g_str_equal(feature->name, MLN_SERIAL_NUMBER);
}

/* Every panel with this ID would take the tile's position, and be locked. */
static void
on_counted(MlnJob *job, MlnBatch *survey)
{
  const SetUp *set_up = job->data;
  g_autoptr(MlnBatch) batch = batch_for(job, set_up->settings);
  g_autofree char *text = NULL;
  MlnJournalRun run;

  if (mln_swap_is_id_shared(job->site, set_up->display))
    text = mln_swap_describe_shared_id(job->site, set_up->display);
  else if (mln_journal_find_run(job->journal, &mln_display_get_address(set_up->display)->endpoint,
                                &run))
    text = g_strdup(_("The numbering of its daisy chain was not finished"));
  else if (mln_outcome_value(mln_batch_step(survey, 0)->outcome, MLN_SERIAL_NUMBER) &&
           set_up->was_noticed && !mln_swap_is_noticed(set_up->display))
    text = g_strdup(_("The panel that belongs here answers again"));
  if (text)
    /* Translators: %s is a sentence that gives the reason. */
    mln_fail(&job->error, MLN_ERROR_SHARED_ID, _("Nothing was set up. %s."), text);
  else
    mln_job_restore(job, batch, on_restored);
}

MlnJob *
mln_jobs_set_up_panel(MlnJobList *jobs, MlnDisplay *display, const MlnSettings *last_known)
{
  MlnJob *job = mln_job_list_make(jobs, _("Set Up the New Panel"), MLN_JOB_ANNOUNCED);
  g_autofree char *source = NULL;
  MlnSettings *settings = mln_swap_settings(job->site, display, last_known, &source);
  SetUp set_up = {.display = g_object_ref(display),
                  .was_noticed = mln_swap_is_noticed(display),
                  .settings = settings,
                  .locks = mln_settings_new()};

  for (guint i = settings->len; i-- > 0;) {
    MlnSetting setting = settings->items[i];
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), setting.name);

    if (feature && feature->stage == MLN_STAGE_LOCK &&
        mln_feature_accept(feature, &setting.value, NULL) &&
        g_str_has_prefix(setting.value.text, "locked")) {
      mln_settings_put(set_up.locks, setting.name, setting.value);
      mln_settings_remove(settings, setting.name);
    }
  }
  mln_job_set_data(job, g_memdup2(&set_up, sizeof set_up), (GDestroyNotify)set_up_free);

  g_autoptr(MlnBatch) claims = batch_for(job, settings);
  g_autoptr(MlnBatch) survey = batch_for(job, NULL);
  mln_settings_put_all(mln_batch_step(claims, 0)->settings, set_up.locks);
  mln_job_reserve(job, claims);
  mln_job_survey(job, survey, is_serial, on_counted);
  mln_job_when_done(job, _("The new panel is set up"));
  return mln_job_list_add(jobs, job);
}

void
mln_jobs_accept_panel(MlnJobList *jobs, MlnDisplay *display)
{
  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Leave as It Is"), MLN_JOB_PLAIN);

  mln_swap_accept(display);
}

MlnDisplay *
mln_job_get_panel_set_up(MlnJob *job)
{
  const SetUp *set_up = job->free_data == (GDestroyNotify)set_up_free ? job->data : NULL;

  return set_up && job->written->len > 1 && !job->abandoned ? set_up->display : NULL;
}
