#include "job/control/repair.h"

#include "job/job-private.h"
#include "site/intent.h"
#include "site/line.h"
#include "site/swap.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

typedef struct {
  GPtrArray *displays;
  MlnBatch *report; /* the first survey, whose outcomes are replaced by what has been written */
} Repairing;

static void
repairing_free(Repairing *repairing)
{
  g_ptr_array_unref(repairing->displays);
  g_clear_object(&repairing->report);
  g_free(repairing);
}

static gboolean
is_power(const MlnFeature *feature)
{
  return feature->stage == MLN_STAGE_POWER;
}

/* A new panel on a chain has ID 0 or 1. The serial number shows whether a display shares that. */
static void
add_serial_numbers(MlnSite *site, const GPtrArray *displays, MlnBatch *survey)
{
  g_autoptr(GPtrArray) chains = mln_site_list_chains(site, displays);

  for (guint i = 0; i < chains->len; i++) {
    const GPtrArray *line = chains->pdata[i];

    for (guint j = 0; j < line->len && mln_display_get_address(line->pdata[j])->id <= 1; j++) {
      MlnStep *step = mln_batch_find(survey, line->pdata[j]);

      if (step && mln_model_feature(mln_display_get_model(step->display), MLN_SERIAL_NUMBER))
        mln_settings_put(step->settings, MLN_SERIAL_NUMBER, (MlnValue){0});
    }
  }
}

/* A tile is judged against its wall, so the power and the input of the other tiles are read too.
 * They come after @displays. */
static MlnBatch *
plan_survey(MlnSite *site, const GPtrArray *displays)
{
  MlnBatch *survey = mln_intent_plan_survey(site, displays);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  g_autoptr(MlnSettings) input = mln_settings_new_one(MLN_INPUT, (MlnValue){0});
  GListModel *walls = mln_site_get_walls(site);

  for (guint i = 0; i < displays->len; i++)
    g_hash_table_add(seen, displays->pdata[i]);
  add_serial_numbers(site, displays, survey);
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);
    gboolean is_concerned = FALSE;

    for (guint j = 0; j < tiles->len; j++)
      is_concerned |= g_hash_table_contains(seen, tiles->pdata[j]);
    for (guint j = 0; is_concerned && j < tiles->len; j++)
      if (!g_hash_table_contains(seen, tiles->pdata[j]))
        mln_batch_add(survey, tiles->pdata[j], input);
  }
  return survey;
}

/* A display may turn out to be a model that cannot be the tile that is drawn. Only one that is on
 * is sure to have said which model it is. */
static gboolean
check_drawn(MlnSite *site, MlnDisplay *display, GError **error)
{
  guint tile;
  MlnWall *wall = mln_site_find_applied_wall(site, display, &tile);

  return !wall || mln_display_get_state(display) != MLN_STATE_ON ||
         mln_display_get_status(display)->is_nameless || mln_tiling_check_tile(wall, tile, error);
}

/* Leaves only the errors that keep the display from being compared. */
static void
excuse(MlnSite *site, MlnStep *step)
{
  g_autoptr(MlnOutcome) read = step->outcome;
  g_autoptr(MlnSettings) intended = mln_intent_list(site, step->display);
  g_autoptr(GError) misfit = NULL;

  step->outcome = mln_outcome_new(NULL);
  if (mln_swap_is_id_shared(site, step->display)) {
    g_autofree char *text = mln_swap_describe_shared_id(site, step->display);

    mln_fail(&step->outcome->connection, MLN_ERROR_SHARED_ID, "%s", text);
    return;
  }
  if (read->connection && !mln_error_is_cancelled(read->connection) &&
      !mln_display_is_planned(step->display) && mln_intent_expects_silence(site, step->display))
    return;
  step->outcome->connection = g_steal_pointer(&read->connection);
  for (const MlnItem *item = read->items; item < read->items + read->len; item++)
    if ((!item->error && !g_str_equal(item->name, MLN_SERIAL_NUMBER)) ||
        g_str_equal(item->name, MLN_POWER) ||
        (mln_settings_get(intended, item->name) && !mln_error_is(item->error, MLN_ERROR_STANDBY)))
      mln_outcome_append(step->outcome, item);
  if (!step->outcome->connection && !mln_outcome_item(step->outcome, MLN_TILE_POSITION) &&
      !check_drawn(site, step->display, &misfit))
    mln_outcome_append(step->outcome, &(MlnItem){.name = g_intern_static_string(MLN_TILE_POSITION),
                                                 .error = misfit});
}

static void
on_checked(MlnJob *job, MlnBatch *survey)
{
  const Repairing *repairing = job->data;

  while (mln_batch_len(survey) > repairing->displays->len)
    mln_batch_remove(survey, mln_batch_len(survey) - 1);
  for (guint i = 0; i < mln_batch_len(survey); i++)
    excuse(job->site, mln_batch_step(survey, i));
}

static MlnJob *
start(MlnJobList *jobs, const char *label, MlnJobFlags flags, const GPtrArray *displays,
      MlnJobFunc next)
{
  MlnJob *job = mln_job_list_make(jobs, label, flags);
  g_autoptr(MlnBatch) survey = plan_survey(job->site, displays);
  Repairing repairing = {.displays = g_ptr_array_new_with_free_func(g_object_unref)};

  for (guint i = 0; i < displays->len; i++)
    g_ptr_array_add(repairing.displays, g_object_ref(displays->pdata[i]));
  mln_job_set_data(job, g_memdup2(&repairing, sizeof repairing), (GDestroyNotify)repairing_free);
  mln_job_survey(job, survey, is_power, next);
  return mln_job_list_add(jobs, job);
}

MlnJob *
mln_jobs_check(MlnJobList *jobs, const GPtrArray *displays)
{
  return start(jobs, _("Reading the displays"), MLN_JOB_LOOKS, displays, on_checked);
}

static MlnOutcome *
recall_outcome(MlnSite *site, MlnDisplay *display)
{
  MlnOutcome *outcome = mln_outcome_new(NULL);
  const GError *trouble = mln_display_get_trouble(display);

  if (trouble) {
    outcome->connection = mln_intent_expects_silence(site, display) ? NULL : g_error_copy(trouble);
    return outcome;
  }
  if (mln_display_get_state(display) == MLN_STATE_CONNECTING) {
    mln_fail(&outcome->connection, MLN_ERROR_UNCONFIRMED, _("It has not answered yet"));
    return outcome;
  }

  g_autoptr(MlnSettings) names = mln_settings_new_one(MLN_POWER, (MlnValue){0});
  g_autoptr(MlnSettings) intended = mln_intent_list_names(site, display);
  mln_settings_put_all(names, intended);
  for (const MlnSetting *each = names->items; each < names->items + names->len; each++) {
    MlnItem item = {.name = each->name};

    if (mln_display_get_value(display, each->name, &item.value))
      mln_outcome_append(outcome, &item);
  }
  return outcome;
}

MlnBatch *
mln_batch_new_last_check(MlnSite *site)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  MlnBatch *batch = mln_batch_new_for(displays, NULL);

  for (guint i = 0; i < displays->len; i++)
    mln_batch_step(batch, i)->outcome = recall_outcome(site, displays->pdata[i]);
  return batch;
}

static gboolean
was_tried(const MlnJob *job, MlnDisplay *display, const char *name)
{
  for (guint i = 0; i < job->written->len; i++) {
    const MlnStep *step = mln_batch_find(job->written->pdata[i], display);

    if (step && mln_settings_get(step->settings, name))
      return TRUE;
  }
  return FALSE;
}

/* What differs on the displays of @survey, and has not been tried yet. */
static MlnBatch *
plan_repair(const MlnJob *job, MlnBatch *survey)
{
  MlnBatch *batch = mln_batch_new();

  batch->catches_up = TRUE;
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    MlnDisplay *display = mln_batch_step(survey, i)->display;
    g_autoptr(GArray) differences = mln_intent_compare(job->site, display);
    g_autoptr(MlnSettings) due = mln_settings_new();
    gboolean can_be_tiled = check_drawn(job->site, display, NULL);

    /* A planned display that has not answered has missed nothing. */
    for (guint j = 0; !mln_display_is_planned(display) && j < differences->len; j++) {
      const MlnDifference *difference = &g_array_index(differences, MlnDifference, j);

      if (!was_tried(job, display, difference->name) &&
          (can_be_tiled || !g_strv_contains(mln_tile_names, difference->name)))
        mln_settings_put(due, difference->name, difference->wanted);
    }
    if (due->len > 0 && !mln_swap_is_id_shared(job->site, display))
      mln_batch_add(batch, display, due);
  }
  return batch;
}

/* Adds @outcome's failures to the job's report, and with @has_written its values too. */
static void
report(const MlnJob *job, const MlnStep *step, gboolean has_written)
{
  MlnStep *summary = mln_batch_find(((const Repairing *)job->data)->report, step->display);
  const MlnOutcome *outcome = step->outcome;

  /* Power On may have woken a display that did not answer at first. */
  if (has_written)
    g_clear_error(&summary->outcome->connection);
  if (outcome->connection && !summary->outcome->connection)
    summary->outcome->connection = g_error_copy(outcome->connection);
  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
    if ((has_written || (item->error && !outcome->connection)) &&
        !mln_outcome_item(summary->outcome, item->name))
      mln_outcome_append(summary->outcome, item);
  if (step->note && !summary->note)
    summary->note = g_strdup(step->note);
}

static void on_surveyed_again(MlnJob *job, MlnBatch *survey);

/* A display that has been switched on, or has changed its input or a mode, may show further
 * differences. */
static void
on_restored(MlnJob *job, MlnBatch *batch)
{
  g_autoptr(MlnBatch) survey = mln_batch_new();

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);
    g_autoptr(MlnSettings) names = mln_intent_list_names(job->site, step->display);

    report(job, step, TRUE);
    if (step->outcome->len > 0 && !step->outcome->connection && !mln_job_is_cancelled(job))
      mln_batch_add(survey, step->display, names);
  }
  mln_job_survey(job, survey, is_power, on_surveyed_again);
}

/* The comparison passes over what a display cannot hold, so that has to be said. */
static void
note_misfits(MlnJob *job, MlnBatch *summaries)
{
  for (guint i = 0; i < mln_batch_len(summaries); i++) {
    MlnStep *summary = mln_batch_step(summaries, i);

    if (summary->note || mln_display_get_state(summary->display) != MLN_STATE_ON)
      continue;
    summary->note = mln_intent_describe_misfits(summary->display);
    if (summary->note)
      g_signal_emit_by_name(job, "note", summary->display, summary->note);
  }
}

static void
go_on(MlnJob *job, MlnBatch *survey)
{
  const Repairing *repairing = job->data;
  g_autoptr(MlnBatch) batch = plan_repair(job, survey);

  /* A value that could not be read is about to be written, or else it stays a failure. */
  for (guint i = 0; i < mln_batch_len(survey); i++)
    if (!mln_batch_find(batch, mln_batch_step(survey, i)->display))
      report(job, mln_batch_step(survey, i), FALSE);
  if (mln_batch_len(batch) > 0 &&
      !g_cancellable_set_error_if_cancelled(job->cancellable, &job->error)) {
    mln_job_restore(job, batch, on_restored);
    return;
  }
  note_misfits(job, repairing->report);
  g_set_object(&job->outcome, repairing->report);
  if (job->written->len == 0 && mln_job_has_succeeded(job))
    job->remark = g_strdup(_("Everything was as intended already"));
}

static void
on_surveyed_again(MlnJob *job, MlnBatch *survey)
{
  for (guint i = 0; i < mln_batch_len(survey); i++)
    excuse(job->site, mln_batch_step(survey, i));
  go_on(job, survey);
}

static void
on_surveyed(MlnJob *job, MlnBatch *survey)
{
  Repairing *repairing = job->data;

  on_checked(job, survey);
  repairing->report = mln_batch_new_for(repairing->displays, NULL);
  for (guint i = 0; i < repairing->displays->len; i++)
    mln_batch_step(repairing->report, i)->outcome = mln_outcome_new(NULL);
  go_on(job, survey);
}

MlnJob *
mln_jobs_repair(MlnJobList *jobs, const GPtrArray *displays)
{
  g_autofree char *names = mln_site_describe_displays(mln_job_list_get_site(jobs), displays);

  return mln_job_when_done(start(jobs, _("Repair"), MLN_JOB_ANNOUNCED, displays, on_surveyed),
                           /* Translators: a wall, a room or displays. */
                           _("Repaired: %s"), names);
}

gboolean
mln_job_is_repair(const MlnJob *job)
{
  return job->written->len > 0 && ((const MlnBatch *)job->written->pdata[0])->catches_up;
}

static void
on_read_to_accept(MlnJob *job, MlnBatch *survey)
{
  if (g_cancellable_set_error_if_cancelled(job->cancellable, &job->error))
    return;

  MlnSiteEdit *edit = mln_site_edit_begin(job->site);
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    MlnStep *step = mln_batch_step(survey, i);

    if (!step->outcome->connection && !mln_swap_is_id_shared(job->site, step->display))
      mln_intent_accept(job->site, step->display);
    excuse(job->site, step);
  }
  mln_job_keep_edit(job, edit);
}

MlnJob *
mln_jobs_accept(MlnJobList *jobs, const GPtrArray *displays)
{
  MlnJob *job = mln_job_list_make(jobs, _("Accept"), MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) survey = mln_intent_plan_survey(job->site, displays);
  g_autofree char *names = mln_site_describe_displays(job->site, displays);

  /* Translators: a wall, a room or displays. */
  mln_job_when_done(job, _("Accepted as it is: %s"), names);
  mln_job_survey(job, survey, mln_feature_is_routine_setting, on_read_to_accept);
  return mln_job_list_add(jobs, job);
}
