/* A run's progress and result, and storing the result. */

#include "job/control/snapshot.h"
#include "job/job-private.h"
#include "job/match/curve.h"
#include "job/match/matching-private.h"
#include "site/dimming.h"
#include "site/verdict.h"

#include <glib/gi18n.h>

MlnMatchingStage
mln_matching_get_stage(MlnMatching *self)
{
  return self->stage;
}

const MlnMatchingSpec *
mln_matching_get_spec(MlnMatching *self)
{
  return &self->spec;
}

const char *
mln_matching_get_advice(MlnMatching *self)
{
  return self->advice;
}

const MlnMatchTile *
mln_matching_get_current(MlnMatching *self)
{
  return self->has_begun && self->stage < MLN_MATCHING_PROPOSING && self->index < self->tiles->len
             ? &mln_matching_tile(self, self->index)->shown
             : NULL;
}

const MlnMatchTile *
mln_matching_find(MlnMatching *self, MlnDisplay *display)
{
  for (guint i = 0; i < self->tiles->len; i++)
    if (mln_matching_tile(self, i)->shown.display == display)
      return &mln_matching_tile(self, i)->shown;
  return NULL;
}

gboolean
mln_matching_has_visited(MlnMatching *self, const MlnMatchTile *tile)
{
  return (self->is_second_round && !tile->is_reference ? tile->after : tile->before).y > 0;
}

static void
count_visits(MlnMatching *self, guint *done, guint *all)
{
  *done = *all = 0;
  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnTile *tile = mln_matching_tile(self, i);
    gboolean counts = !tile->shown.error && !tile->is_stored &&
                      !(self->is_second_round && tile->shown.is_reference);

    *all += counts ? 1 : 0;
    *done += counts && mln_matching_has_visited(self, &tile->shown) ? 1 : 0;
  }
}

char *
mln_matching_describe_progress(MlnMatching *self)
{
  guint done;
  guint all;

  count_visits(self, &done, &all);
  return g_strdup_printf(self->is_second_round ? _("Adjusting tile %u of %u")
                                               : _("Measuring tile %u of %u"),
                         MIN(done + 1, all), all);
}

double
mln_matching_get_progress(MlnMatching *self)
{
  guint done;
  guint all;

  count_visits(self, &done, &all);
  return (double)done / MAX(all, 1);
}

guint
mln_matching_count_resumed(MlnMatching *self)
{
  return self->resumed;
}

const MlnGoal *
mln_matching_get_goal(MlnMatching *self)
{
  return self->goal.limiter ? &self->goal : NULL;
}

const GError *
mln_matching_get_error(MlnMatching *self)
{
  return self->error;
}

gboolean
mln_matching_has_begun(MlnMatching *self)
{
  return self->has_begun;
}

char *
mln_matching_describe_fault(MlnMatching *self, const MlnMatchTile *tile)
{
  MlnXyz goal = mln_detail_shift(&tile->detail, self->goal.white);

  if (tile->error)
    return g_strdup(tile->error->message);
  if (tile->after.y <= 0 || mln_tolerance_admits(self->spec.tolerance, tile->after, goal))
    return NULL;

  g_autofree char *luminance = mln_deviation_describe((tile->after.y / goal.y - 1) * 100);
  double color = mln_xyz_distance(tile->after, goal);
  return g_strdup_printf(tile->has_only_presets && color > self->spec.tolerance.color
                             ? _("It has no gains to set, and at its nearest preset it stays off "
                                 "by %s and Δu′v′ %.4f")
                             : _("It stays off by %s and Δu′v′ %.4f"),
                         luminance, color);
}

char *
mln_matching_describe_result(MlnMatching *self)
{
  g_autoptr(GArray) before = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  g_autoptr(GArray) after = g_array_new(FALSE, FALSE, sizeof(MlnXyz));

  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnMatchTile *tile = &mln_matching_tile(self, i)->shown;

    if (tile->before.y <= 0 || tile->error)
      continue;
    g_array_append_val(before, tile->before);
    g_array_append_vals(after, tile->after.y > 0 ? &tile->after : &tile->before, 1);
  }

  MlnSpread was = mln_lights_spread(before);
  MlnSpread is = mln_lights_spread(after);
  if (before->len < 2)
    return after->len > 0 ? mln_xyz_describe(g_array_index(after, MlnXyz, 0)) : g_strdup("");
  return self->spec.adjusts
             ? g_strdup_printf(_("The tiles differ by at most %.1f%% in luminance and Δu′v′ %.4f "
                                 "in color. Before, it was %.1f%% and %.4f."),
                               is.luminance, is.color, was.luminance, was.color)
             : g_strdup_printf(
                   _("The tiles differ by at most %.1f%% in luminance and Δu′v′ %.4f in color."),
                   is.luminance, is.color);
}

void
mln_matching_store(MlnMatching *self)
{
  MlnSite *site = mln_job_list_get_site(self->jobs);

  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnTile *tile = mln_matching_tile(self, i);

    if (tile->shown.before.y <= 0 || tile->shown.error || tile->is_stored ||
        !mln_site_has_display(site, tile->shown.display))
      continue;

    guint percent = self->goal.follows_rest ? self->percent : 100;
    MlnXyz goal = self->goal.white;
    MlnDimming dimming = {
        .response = tile->response,
        .white = {goal.x * 100 / percent, goal.y * 100 / percent, goal.z * 100 / percent},
        .percent = percent};
    mln_site_add_measurement(
        site, tile->shown.display,
        &(MlnMeasurement){.sensor = (char *)mln_sensor_get_name(self->spec.sensor),
                          .detail = tile->shown.detail,
                          .before = tile->shown.before,
                          .after = tile->shown.after,
                          .dimming = tile->shown.after.y > 0 ? &dimming : NULL,
                          .values = tile->controls.found});
  }
}

/* Leaves in the tile's response what dimming needs: the matched preset, and the measured levels. */
static void
settle_response(MlnTile *tile)
{
  MlnResponse *response = &tile->response;
  const MlnNote *note = tile->note;

  mln_curve_fit(response, (MlnCurveReadings){note->samples, note->checks}, &note->result.trim);
  response->level.min = response->levels[0].level;
  if (response->n_presets == 0)
    return;
  response->presets[0] =
      (MlnSample){.light = mln_response_predict_full(response, &note->result.trim)};
  response->n_presets = 1;
}

void
mln_tile_keep(MlnTile *tile)
{
  MlnSettings *found = tile->controls.found;

  for (guint i = 0; i < found->len; i++)
    found->items[i].value = *mln_settings_get(tile->entry->held, found->items[i].name);
  tile->original = mln_settings_copy(tile->entry->original);
  tile->entry->original->len = 0;
  /* A built-in pattern is no part of the match. */
  if (mln_settings_get(tile->original, MLN_TEST_PATTERN))
    mln_settings_put(tile->entry->original, MLN_TEST_PATTERN,
                     *mln_settings_get(tile->original, MLN_TEST_PATTERN));
  mln_settings_remove(tile->original, MLN_TEST_PATTERN);
  settle_response(tile);
  mln_note_forget(tile->note);
  mln_note_save(tile->entry->journal, tile->shown.display, tile->note);
}

static void
on_written(MlnJob *job, MlnBatch *batch)
{
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(batch);

  if (mln_batch_count_failed(batch) == 0)
    mln_job_go_on_with_snapshot(job, displays, _("Matched colors"), MLN_CATEGORY_PICTURE);
}

static void
on_committed(MlnMatching *self, MlnJob *job)
{
  MlnBatch *outcome = mln_job_get_outcome(job);

  g_signal_handlers_disconnect_by_data(job, self);
  for (guint i = 0; i < mln_batch_len(outcome); i++) {
    const MlnStep *step = mln_batch_step(outcome, i);
    MlnMatchTile *tile = (MlnMatchTile *)mln_matching_find(self, step->display);

    if (mln_step_error(step) && (step->outcome->connection || mln_job_can_retry(job)))
      tile->error = g_error_copy(mln_step_error(step));
  }
  mln_matching_store(self);
  mln_matching_end(self);
}

/* The displays hold these values already. Writing them again confirms them, and makes a job that
 * can be undone to the original values. */
void
mln_matching_commit(MlnMatching *self)
{
  MlnJob *job = mln_job_list_make(self->jobs, _("Match Colors"), MLN_JOB_PLAIN);
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnTile *tile = mln_matching_tile(self, i);
    const MlnSettings *original = tile->original;

    if (!original)
      continue;

    MlnStep *step = mln_batch_add(batch, tile->shown.display, NULL);

    for (guint j = 0; j < original->len; j++) {
      mln_settings_put(step->before, original->items[j].name, original->items[j].value);
      mln_settings_put(step->settings, original->items[j].name,
                       *mln_settings_get(tile->controls.found, original->items[j].name));
    }
  }
  mln_job_write(job, batch, on_written);
  g_signal_connect_swapped(mln_job_list_add(self->jobs, job), "ended", G_CALLBACK(on_committed),
                           self);
}
