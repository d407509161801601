/* The run as a whole: its start, its two rounds, and its end. */

#include "base/text.h"
#include "job/match/matching-private.h"

#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(MlnMatching, mln_matching, G_TYPE_OBJECT)

static void
tile_free(MlnTile *tile)
{

  g_object_unref(tile->shown.display);
  g_clear_error(&tile->shown.error);
  mln_controls_clear(&tile->controls);
  mln_note_free(tile->note);
  mln_settings_free(tile->original);
  g_free(tile);
}

static void
mln_matching_finalize(GObject *object)
{
  MlnMatching *self = MLN_MATCHING(object);

  g_ptr_array_unref(self->tiles);
  g_array_unref(self->visit.samples);
  g_object_unref(self->job);
  g_object_unref(self->spec.sensor);
  g_object_unref(self->jobs);
  g_clear_error(&self->error);
  g_free(self->advice);
  G_OBJECT_CLASS(mln_matching_parent_class)->finalize(object);
}

static void
mln_matching_class_init(MlnMatchingClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_matching_finalize;
  g_signal_new("changed", MLN_TYPE_MATCHING, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
mln_matching_init(MlnMatching *self)
{
  self->percent = 100;
  self->tiles = g_ptr_array_new_with_free_func((GDestroyNotify)tile_free);
  self->visit.samples = g_array_new(FALSE, FALSE, sizeof(MlnSample));
}

MlnTile *
mln_matching_tile(const MlnMatching *self, guint index)
{
  return self->tiles->pdata[index];
}

gboolean
mln_tile_takes_part(const MlnTile *tile)
{
  return !tile->shown.is_reference && !tile->shown.error && tile->shown.before.y > 0;
}

void
mln_matching_enter(MlnMatching *self, MlnMatchingStage stage, const char *advice)
{
  g_autofree char *old = self->advice;

  self->advice = g_strdup(advice);
  self->stage = stage;
  g_signal_emit_by_name(self, "changed");
}

void
mln_matching_end(MlnMatching *self)
{

  mln_matching_enter(self, MLN_MATCHING_ENDED, NULL);
  g_object_unref(self);
}

static void
let_go(MlnMatching *self)
{
  g_signal_handlers_disconnect_by_data(self->spec.sensor, self);
  mln_sensor_close(self->spec.sensor);
  mln_matching_enter(self, MLN_MATCHING_ENDING, NULL);
}

static void
on_job_ended(MlnJob *job, MlnBatch *batch)
{
  MlnMatching *self = job->data;

  if (self->spec.adjusts && !self->error) {
    mln_matching_commit(self);
    return;
  }
  if (!self->spec.adjusts)
    mln_matching_store(self);
  mln_matching_end(self);
}

static void
on_put_back(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnTile *tile = user_data;
  g_autoptr(GError) error = NULL;

  if (!mln_temporary_finish(result, &error)) {
    g_clear_error(&tile->shown.error);
    g_propagate_prefixed_error(&tile->shown.error, g_error_copy(error), "%s ",
                               _("Its settings could not be put back:"));
  }

  mln_temporary_end(g_steal_pointer(&tile->entry), error);
}

/* Ends each tile's step. Without a match, everything is put back first. */
static void
wind_up(MlnMatching *self)
{
  gboolean is_matched = self->spec.adjusts && !self->error;

  mln_job_set_waiting(self->job, FALSE);
  let_go(self);
  for (guint i = 0; i < self->tiles->len; i++) {
    MlnTile *tile = mln_matching_tile(self, i);

    if (is_matched && mln_tile_takes_part(tile))
      mln_tile_keep(tile);
    else
      tile->shown.after = tile->shown.detail.grey_after = tile->shown.detail.shift = (MlnXyz){0};
    mln_temporary_put_back_async(tile->entry, on_put_back, tile);
  }
}

gboolean
mln_matching_goes_on(MlnMatching *self)
{
  if (!self->error)
    return TRUE;
  wind_up(self);
  return FALSE;
}

void
mln_matching_stop(MlnMatching *self, const GError *reason)
{
  if (self->error || self->stage >= MLN_MATCHING_ENDING)
    return;
  self->error = g_error_copy(reason);
  if (mln_job_is_waiting(self->job))
    wind_up(self);
  else
    let_go(self);
  mln_job_cancel(self->job);
}

static void
give_up(MlnMatching *self, const char *message)
{
  g_autoptr(GError) error = g_error_new_literal(MLN_ERROR, MLN_ERROR_UNCONFIRMED, message);

  mln_job_set_waiting(self->job, TRUE);
  mln_matching_stop(self, error);
}

void
mln_matching_cancel(MlnMatching *self)
{
  g_autoptr(GError) error = g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, _("Cancelled"));

  mln_matching_stop(self, error);
}

static gboolean
is_due(const MlnMatching *self, const MlnTile *tile)
{
  return self->is_second_round ? mln_tile_takes_part(tile) && tile->shown.after.y <= 0
                               : !tile->shown.error && tile->shown.before.y <= 0;
}

static guint
count_taking_part(const MlnMatching *self)
{
  guint count = 0;

  for (guint i = 0; i < self->tiles->len; i++)
    count += mln_tile_takes_part(self->tiles->pdata[i]) ? 1 : 0;
  return count;
}

void
mln_matching_visit_next(MlnMatching *self)
{
  if (!mln_matching_goes_on(self))
    return;
  for (self->index = 0; self->index < self->tiles->len; self->index++)
    if (is_due(self, self->tiles->pdata[self->index])) {
      mln_visit_begin(self);
      return;
    }
  if (count_taking_part(self) == 0) {
    give_up(self,
            self->spec.adjusts ? _("No tile could be matched") : _("No tile could be measured"));
  } else if (!self->spec.adjusts || self->is_second_round) {
    wind_up(self);
  } else {
    mln_job_set_waiting(self->job, TRUE);
    mln_matching_set_wish(self, self->spec.wish);
  }
}

void
mln_matching_set_wish(MlnMatching *self, MlnWish wish)
{
  if (!mln_job_is_waiting(self->job) || self->index < self->tiles->len)
    return;
  self->spec.wish = wish;
  mln_matching_aim(self);
  mln_matching_enter(self, MLN_MATCHING_PROPOSING, NULL);
}

void
mln_matching_proceed(MlnMatching *self)
{
  if (self->stage == MLN_MATCHING_ASKING) {
    mln_matching_enter(self, self->stage_before_request, NULL);
    mln_sensor_proceed(self->spec.sensor);
  } else if (self->stage == MLN_MATCHING_SHOWING) {
    mln_picture_proceed(self);
  } else if ((self->stage == MLN_MATCHING_WAITING || self->stage == MLN_MATCHING_MOVING) &&
             mln_job_is_waiting(self->job)) {
    mln_visit_proceed(self);
  } else if (self->stage == MLN_MATCHING_PROPOSING && self->goal.is_possible) {
    mln_job_set_waiting(self->job, FALSE);
    self->is_second_round = TRUE;
    mln_matching_visit_next(self);
  }
}

void
mln_matching_skip(MlnMatching *self)
{
  if (self->stage < MLN_MATCHING_SHOWING || self->stage > MLN_MATCHING_MEASURING)
    return;
  self->visit.is_skipped = TRUE;
  if (mln_job_is_waiting(self->job))
    mln_visit_proceed(self);
}

static void
on_request(MlnMatching *self, const char *request)
{
  if (self->stage != MLN_MATCHING_ASKING)
    self->stage_before_request = self->stage;
  mln_matching_enter(self, MLN_MATCHING_ASKING, request);
}

static void
on_pressed(MlnMatching *self)
{
  if (self->stage == MLN_MATCHING_WAITING || self->stage == MLN_MATCHING_MOVING)
    mln_matching_proceed(self);
}

/* The job was cancelled, or a newer one has claimed a value that bears on the tile's light. */
static void
on_interrupted(MlnTile *tile)
{
  g_autoptr(GError) error = NULL;

  mln_fail(&error, MLN_ERROR_SUPERSEDED, _("%s was changed meanwhile"),
           mln_display_get_title(tile->shown.display));
  if (mln_job_is_cancelled(tile->matching->job))
    mln_matching_cancel(tile->matching);
  else
    mln_matching_stop(tile->matching, error);
}

/* Names the features whose change by another job ends the run. */
static void
guard(MlnStep *step)
{
  const MlnModel *model = mln_display_get_model(step->display);

  mln_settings_put(step->settings, MLN_POWER, (MlnValue){0});
  mln_settings_put(step->settings, MLN_INPUT, (MlnValue){0});
  mln_settings_put(step->settings, MLN_TEST_PATTERN, (MlnValue){0});
  for (guint i = 0; model && i < model->n_features; i++)
    if (mln_feature_bears_on_white(&model->features[i]))
      mln_settings_put(step->settings, model->features[i].name, (MlnValue){0});
}

/* The sensor, panel and settings, as text. Earlier readings are reused only if it is unchanged. */
static char *
describe_conditions(const MlnMatching *self, const MlnTile *tile)
{
  GString *text = g_string_new(mln_sensor_get_name(self->spec.sensor));
  MlnValue serial;

  if (mln_display_get_value(tile->shown.display, MLN_SERIAL_NUMBER, &serial))
    mln_text_append_item(text, "; ", serial.text);
  for (guint i = 0; i < tile->controls.found->len; i++) {
    g_autofree char *value = mln_value_to_string(&tile->controls.found->items[i].value);

    g_string_append_printf(text, "; %s=%s", tile->controls.found->items[i].name, value);
  }
  if (self->spec.grey > 0)
    g_string_append_printf(text, "; %sgrey=%d", self->picture.is_built_in ? "built-in " : "",
                           self->spec.grey);
  if (self->spec.edges)
    g_string_append(text, "; edges");
  return g_string_free(text, FALSE);
}

static void
resume(MlnMatching *self, MlnTile *tile)
{
  g_autofree char *old = tile->note->conditions;

  tile->note->conditions = describe_conditions(self, tile);
  if (self->spec.starts_over || !g_str_equal(old, tile->note->conditions) || !mln_tile_recall(tile))
    mln_note_forget(tile->note);
  tile->shown.before = tile->note->before;
  tile->shown.detail = tile->note->detail;
  self->resumed += tile->shown.before.y > 0 ? 1 : 0;
}

static void
on_opened(GObject *sensor, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  g_autoptr(GError) error = NULL;

  self->has_begun = mln_sensor_finish(MLN_SENSOR(sensor), result, NULL, &error);
  if (error)
    mln_matching_stop(self, error);
  else
    mln_matching_choose_references(self);
  mln_picture_choose_source(self);
  for (guint i = 0; self->spec.adjusts && !error && i < self->tiles->len; i++)
    if (!mln_matching_tile(self, i)->shown.error && !mln_matching_tile(self, i)->shown.is_reference)
      resume(self, self->tiles->pdata[i]);
  mln_matching_visit_next(self);
}

static void
take_survey(const MlnMatching *self, MlnTile *tile, const MlnStep *step)
{
  g_autoptr(MlnSettings) values = mln_outcome_values(step->outcome);
  gboolean is_moved = self->spec.hands_free || (self->spec.adjusts && !tile->shown.is_reference);
  GError **error = tile->shown.error ? NULL : &tile->shown.error;

  guard(tile->entry->step);
  if (step->outcome->connection) {
    g_propagate_error(error, g_error_copy(step->outcome->connection));
  } else if (mln_value_is_choice(mln_settings_get(values, MLN_POWER), "off")) {
    mln_fail(error, MLN_ERROR_STANDBY, _("The display is in standby"));
  } else {
    mln_controls_init(&tile->controls, step->display, values, is_moved ? error : NULL);
    mln_temporary_note_found(tile->entry, step->outcome);
  }
}

static void
on_surveyed(GObject *survey, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  gboolean has_work = FALSE;

  if (!mln_matching_goes_on(self))
    return;
  for (guint i = 0; i < self->tiles->len; i++) {
    MlnTile *tile = mln_matching_tile(self, i);

    take_survey(self, tile, mln_batch_step(MLN_BATCH(survey), i));
    has_work |= !tile->shown.error && !tile->shown.is_reference;
  }

  if (has_work)
    mln_sensor_open_async(self->spec.sensor, on_opened, self);
  else
    mln_matching_visit_next(self);
}

static gboolean
is_surveyed(const MlnFeature *feature)
{
  return mln_feature_bears_on_white(feature) || g_str_equal(feature->name, MLN_POWER) ||
         g_str_equal(feature->name, MLN_SERIAL_NUMBER);
}

static gboolean
is_surveyed_for_grey(const MlnFeature *feature)
{
  return is_surveyed(feature) || g_str_equal(feature->name, MLN_TEST_PATTERN);
}

static void
survey(MlnMatching *self)
{
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(self->job->running);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(displays, NULL);

  if (!self->error)
    mln_journal_check_free(self->job->journal, displays, &self->error);
  if (mln_matching_goes_on(self))
    mln_batch_survey_async(batch, self->spec.grey > 0 ? is_surveyed_for_grey : is_surveyed,
                           self->job->cancellable, on_surveyed, self);
}

/* The survey starts once no tile has an older job to wait for. */
static void
start_step(MlnStep *step)
{
  MlnMatching *self = step->data;

  if (++self->started == self->tiles->len)
    g_idle_add_once((GSourceOnceFunc)survey, self);
}

/* Column by column, so that the ladder moves least. Displays on no wall keep their order. */
static int
compare_places(gconstpointer a, gconstpointer b, gpointer site)
{
  const MlnTile *tiles[] = {*(MlnTile *const *)a, *(MlnTile *const *)b};
  guint ranks[2];

  for (guint i = 0; i < 2; i++) {
    guint place = 0;
    guint nth = 0;
    MlnWall *wall = mln_site_find_wall_of(site, tiles[i]->shown.display, &place);

    if (wall)
      g_list_store_find(G_LIST_STORE(mln_site_get_walls(site)), wall, &nth);
    ranks[i] = wall ? (nth * MLN_WALL_SIDE_MAX + place % mln_wall_get_size(wall).columns) *
                              MLN_WALL_TILES_MAX +
                          place
                    : G_MAXUINT;
  }
  return (ranks[0] > ranks[1]) - (ranks[0] < ranks[1]);
}

static void
add_tiles(MlnMatching *self, const GPtrArray *displays, gboolean are_references)
{
  for (guint i = 0; i < displays->len; i++) {
    MlnTile tile = {
        .shown = {.display = g_object_ref(displays->pdata[i]), .is_reference = are_references},
        .matching = self};

    g_ptr_array_add(self->tiles, g_memdup2(&tile, sizeof tile));
  }
}

static void
start_job(MlnMatching *self)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < self->tiles->len; i++)
    mln_batch_add(batch, mln_matching_tile(self, i)->shown.display, NULL)->data = self;

  g_autoptr(GPtrArray) displays = mln_batch_list_displays(batch);
  mln_jobs_recover(self->jobs, displays, NULL);
  self->job = mln_job_list_make(self->jobs, _("Match Colors"), MLN_JOB_TEMPORARY);
  /* mln_matching_end() drops this reference. */
  mln_job_set_data(self->job, g_object_ref(self), NULL);
  for (guint i = 0; i < self->tiles->len; i++) {
    MlnTile *tile = mln_matching_tile(self, i);

    tile->note = mln_note_load(self->job->journal, tile->shown.display);
    tile->entry = mln_temporary_open(self->job, mln_batch_step(batch, i));
    guard(tile->entry->step);
  }
  mln_job_run(self->job, batch, MLN_BATCH_TEMPORARY, start_step, on_job_ended);
  for (guint i = 0; i < self->tiles->len; i++)
    g_signal_connect_swapped(mln_batch_step(batch, i)->cancellable, "cancelled",
                             G_CALLBACK(on_interrupted), self->tiles->pdata[i]);
  mln_job_list_add(self->jobs, g_object_ref(self->job));
}

MlnMatching *
mln_matching_start(MlnJobList *jobs, const GPtrArray *displays, const MlnMatchingSpec *spec)
{
  MlnMatching *self = g_object_new(MLN_TYPE_MATCHING, NULL);
  g_autoptr(GPtrArray) rest = g_ptr_array_new();

  self->jobs = g_object_ref(jobs);
  self->spec = *spec;

  g_object_ref(spec->sensor);
  if (spec->adjusts &&
      (spec->wish.white.y <= 0 || (spec->wish.luminance <= 0 && !spec->wish.purpose)))
    mln_matching_list_rest(mln_job_list_get_site(jobs), displays, rest);
  add_tiles(self, displays, FALSE);
  add_tiles(self, rest, TRUE);
  g_ptr_array_sort_with_data(self->tiles, compare_places, mln_job_list_get_site(jobs));
  g_signal_connect_swapped(spec->sensor, "request", G_CALLBACK(on_request), self);
  g_signal_connect_swapped(spec->sensor, "pressed", G_CALLBACK(on_pressed), self);
  start_job(self);
  return self;
}

guint
mln_matching_count_resumable(MlnJobList *jobs, const GPtrArray *displays)
{

  guint count = 0;

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnNote) note = mln_note_load(mln_job_list_get_journal(jobs), displays->pdata[i]);

    count += note->before.y > 0 ? 1 : 0;
  }
  return count;
}
