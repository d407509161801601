/* One visit to one tile. The tile is dimmed while it waits for the sensor, so the user sees which
 * one is next. It is then brightened: if the sensor sees that, it is on the right tile. */

#include "job/match/curve.h"
#include "job/match/lesson.h"
#include "job/match/match.h"
#include "job/match/matching-private.h"

#include <glib/gi18n.h>
#include <math.h>

/* The brighter of the two levels must give at least this many times the light. */
#define RESPONSE_LEAST 1.05

/* A sensor at rest reads the same level twice within this. */
#define STEADY 0.015

/* On a second visit, a reading is rejected if it is further than these from the prediction. */
#define SURPRISE_MAX 2.0
#define SURPRISING_COLOR 0.03

/* The limit for a reading taken before the sensor is known to be on this tile. */
#define SURPRISE_UNCHECKED 1.12

/* The limit for a reading between levels that both visits have measured. */
#define SURPRISE_GAP 1.5

/* Both visits together take this many readings of white. A tile that is still outside the
 * tolerance then gets more, up to TRIES_MAX at the goal. */
#define READINGS 12
#define TRIES_MAX 7
#define TRIES_AFTER_GREY 3

/* The tile that waits for the sensor shows at most this share of the goal's luminance. */
#define MARKED 0.75

/* Readings for dimming are spent above this share of the goal's luminance, where walls run. */
#define USUAL_LEAST 0.25

/* If the sensor sees nothing at the darkest level, that is raised by this share of the range. */
#define TOO_DARK_STEP 0.1

static void wait_for_sensor(MlnMatching *self);

static MlnTile *
tile_of(const MlnMatching *self)
{
  return mln_matching_tile(self, self->index);
}

static gboolean
is_only_measured(const MlnMatching *self)
{
  return !self->spec.adjusts || tile_of(self)->shown.is_reference;
}

static void
on_left(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  g_autoptr(GError) error = NULL;

  if (!mln_temporary_finish(result, &error)) {
    g_prefix_error(&error, "%s: ", mln_display_get_title(MLN_DISPLAY(display)));
    mln_matching_stop(self, error);
  }
  mln_matching_visit_next(self);
}

/* Puts the current tile back, and goes on with the others. */
static void
leave_out(MlnMatching *self, MlnError code, const char *reason)
{
  MlnTile *tile = tile_of(self);

  mln_fail(&tile->shown.error, code, "%s", reason);
  mln_temporary_put_back_async(tile->entry, on_left, self);
}

static void
go_on(gpointer owner)
{
  MlnMatching *self = owner;

  if (!mln_matching_goes_on(self))
    return;
  if (self->visit.is_skipped)
    leave_out(self, MLN_ERROR_UNCONFIRMED, _("It was skipped"));
  else
    self->visit.next(self);
}

/* A tile that refuses a value is left out. One that stops answering or goes to standby stops the
 * whole run, since the wall could not be finished. */
static void
go_on_unless(MlnMatching *self, const GError *error)
{
  gboolean is_own = error && error->domain == MLN_ERROR && error->code != MLN_ERROR_STANDBY &&
                    error->code != MLN_ERROR_BAD_FILE &&
                    (error->code >= MLN_ERROR_REFUSED || error->code <= MLN_ERROR_INCOMPLETE);

  if (is_own && !self->error) {
    leave_out(self, (MlnError)error->code, error->message);
    return;
  }
  if (error) {
    g_autoptr(GError) named = g_error_copy(error);

    g_prefix_error(&named, "%s: ", mln_display_get_title(tile_of(self)->shown.display));
    mln_matching_stop(self, named);
  }
  mln_timer_set_in(&self->visit.timer, error ? 0 : mln_sensor_get_settle_ms(self->spec.sensor));
}

static void
on_answered(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);

  mln_temporary_note_found(tile_of(self)->entry, outcome);
  go_on_unless(self, mln_outcome_error(outcome));
}

static void
on_changed(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  g_autoptr(GError) error = NULL;

  if (mln_temporary_finish(result, &error) || error)
    go_on_unless(self, error);
  else
    go_on(self);
}

void
mln_visit_change(MlnMatching *self, const MlnSettings *settings, MlnMatchingFunc next)
{
  self->visit.next = next;
  mln_temporary_write_async(tile_of(self)->entry, settings, on_changed, self);
}

static void
show(MlnMatching *self, MlnTrim trim, MlnMatchingFunc next)
{
  const MlnControls *controls = &tile_of(self)->controls;
  g_autoptr(MlnSettings) settings =
      is_only_measured(self)
          ? mln_settings_new_one(controls->level->name, mln_value_number(trim.level))
          : mln_controls_settings(controls, &trim);

  self->visit.trying = trim;
  mln_visit_change(self, settings, next);
}

void
mln_visit_start_again(MlnMatching *self, const char *reason)
{
  /* Hands-free, the sensor may be anywhere until it has been found. */
  if ((!self->spec.hands_free || self->stage == MLN_MATCHING_MEASURING) &&
      ++self->visit.misplaced == self->spec.tries) {
    leave_out(self, MLN_ERROR_MISREAD, reason);
    return;
  }
  g_free(self->advice);
  self->advice = g_strdup(reason);
  wait_for_sensor(self);
}

static void look_at_sample(MlnMatching *self);
static void take_sample(MlnMatching *self);

/* Some panels are black at their lowest level. Returns whether it goes on at a higher one. */
static gboolean
raise_darkest(MlnMatching *self)
{
  MlnLimits span = tile_of(self)->controls.level_span;
  MlnTrim trim = self->visit.trying;

  trim.level += (int)ceil(TOO_DARK_STEP * (span.max - span.min));
  if (self->visit.next != take_sample || trim.level >= self->visit.pair[0].level)
    return FALSE;
  show(self, trim, look_at_sample);
  return TRUE;
}

static void
on_light(GObject *sensor, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  g_autoptr(GError) error = NULL;

  mln_sensor_finish(MLN_SENSOR(sensor), result, &self->visit.light, &error);
  if (mln_error_is(error, MLN_ERROR_MISREAD) && !self->error && !self->visit.is_skipped) {
    if (!raise_darkest(self))
      mln_visit_start_again(self, error->message);
    return;
  }
  if (error && !mln_error_is(error, MLN_ERROR_MISREAD))
    mln_matching_stop(self, error);
  go_on(self);
}

void
mln_visit_look(MlnMatching *self, MlnMatchingFunc next)
{
  self->visit.next = next;
  mln_sensor_read_async(self->spec.sensor, on_light, self);
}

static void
finish(MlnMatching *self)
{
  const MlnTile *tile = tile_of(self);

  if (!is_only_measured(self))
    mln_note_save(self->job->journal, tile->shown.display, tile->note);
  mln_matching_visit_next(self);
}

/* The first visit. */

/* Whether the last reading is far from what the earlier ones predict. The tile looks normal again
 * by then, so the user may have lifted the sensor. Odd original settings have the same effect, so
 * the caller rejects such a reading only once. */
static gboolean
seems_lifted(const MlnMatching *self)
{
  const MlnTileVisit *visit = &self->visit;
  const MlnControls *controls = &tile_of(self)->controls;
  int level = mln_settings_get(controls->found, controls->level->name)->number;
  double share =
      (double)(level - visit->pair[0].level) / (visit->pair[1].level - visit->pair[0].level);
  double expected = visit->seen[1].y + share * (visit->seen[0].y - visit->seen[1].y);

  return share >= 0 && fabs(log(visit->light.y / expected)) > log(SURPRISE_MAX);
}

static void
keep_before(MlnMatching *self)
{
  MlnTile *tile = tile_of(self);

  tile->shown.detail = self->visit.detail.found;
  tile->shown.before = self->visit.light;
  if (!is_only_measured(self)) {
    mln_note_forget(tile->note);
    tile->note->detail = tile->shown.detail;
    tile->note->before = self->visit.light;
    g_array_append_vals(tile->note->samples, self->visit.samples->data, self->visit.samples->len);
  }
  finish(self);
}

static void
take_before(MlnMatching *self)
{
  if (self->visit.n_seen > 0 && !self->visit.has_doubted && seems_lifted(self)) {
    self->visit.has_doubted = TRUE;
    mln_visit_start_again(self, _("The sensor’s readings contradict each other. Hold the sensor "
                                  "still until the tile is done."));
    return;
  }
  mln_detail_measure(self, keep_before);
}

static void
look_before(MlnMatching *self)
{
  mln_visit_look(self, take_before);
}

/* Putting the tile back has ended its built-in pattern. */
static void
show_white_again(MlnMatching *self)
{
  mln_picture_show(self, MLN_PICTURE_WHITE, look_before);
}

static void
on_as_found(GObject *display, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GError) error = NULL;

  mln_temporary_finish(result, &error);
  go_on_unless(user_data, error);
}

static void
measure_as_found(MlnMatching *self)
{
  self->visit.next = show_white_again;
  mln_temporary_put_back_async(tile_of(self)->entry, on_as_found, self);
}

static MlnLessonState
review(MlnTile *tile, const GArray *samples, MlnTrim *wanted)
{
  MlnXy white = tile->matching->spec.wish.white;
  MlnLesson lesson = {.controls = &tile->controls,
                      .samples = samples,
                      .kelvin = white.y > 0 ? mln_white_to_kelvin(white) : 0,
                      .is_over = samples == tile->note->samples};
  MlnLessonState state = samples->len >= 2 ? mln_lesson_review(&lesson) : MLN_LESSON_SENSELESS;

  *wanted = lesson.wanted;
  tile->response = lesson.response;
  tile->shown.has_only_presets = lesson.response.n_presets > 0;
  return state;
}

gboolean
mln_tile_recall(MlnTile *tile)
{
  MlnTrim wanted;

  return review(tile, tile->note->samples, &wanted) == MLN_LESSON_LEARNED;
}

static void learn(MlnMatching *self);

static void
take_sample(MlnMatching *self)
{
  g_array_append_vals(self->visit.samples, &(MlnSample){self->visit.trying, self->visit.light}, 1);
  learn(self);
}

static void
look_at_sample(MlnMatching *self)
{
  mln_visit_look(self, take_sample);
}

static void
learn(MlnMatching *self)
{
  MlnTrim wanted;
  MlnLessonState state = review(tile_of(self), self->visit.samples, &wanted);

  if (state == MLN_LESSON_WANTS_MORE)
    show(self, wanted, look_at_sample);
  else if (state == MLN_LESSON_LEARNED)
    measure_as_found(self);
  else
    mln_visit_start_again(self, _("The sensor’s readings contradict each other. Hold the sensor "
                                  "still until the tile is done."));
}

/* The second visit. */

static MlnCurveReadings
readings_of(const MlnMatching *self)
{
  return (MlnCurveReadings){tile_of(self)->note->samples, self->visit.samples};
}

/* The first visit also read the light as it was found. */
static int
count_readings_left(const MlnMatching *self)
{
  if (self->visit.n_carried > 0)
    return TRIES_AFTER_GREY - (int)self->visit.n_tries;
  return READINGS - (int)(tile_of(self)->note->samples->len + 1 + self->visit.samples->len);
}

/* The lowest measured level at which @trim gives at least @share of its light. */
static int
find_level(const MlnResponse *response, MlnTrim trim, double share)
{
  double wanted = share * mln_response_predict(response, &trim).y;

  trim.level = response->levels[0].level;
  while (trim.level < response->level.max && mln_response_predict(response, &trim).y < wanted)
    trim.level++;
  return trim.level;
}

static void
add_check(MlnMatching *self, MlnSample sample)
{
  g_array_append_val(self->visit.samples, sample);
  mln_curve_fit(&tile_of(self)->response, readings_of(self), &sample.trim);
}

static void
take_result(MlnMatching *self)
{
  MlnTile *tile = tile_of(self);

  if (self->visit.samples->len > 0) {
    g_array_unref(tile->note->checks);
    tile->note->checks = g_array_copy(self->visit.samples);
  }
  tile->note->result = self->visit.best;
  tile->note->goal = self->visit.goal;
  tile->shown.after = self->visit.best.light;
  finish(self);
}

static void
match_grey(MlnMatching *self)
{
  mln_grey_match(self, take_result);
}

static gboolean
has_tried(const MlnTileVisit *visit, const MlnTrim *trim)
{
  for (guint i = visit->n_carried; i < visit->samples->len; i++)
    if (mln_trim_equal(&g_array_index(visit->samples, MlnSample, i).trim, trim))
      return TRUE;
  return FALSE;
}

static gboolean
is_surprising(const MlnResponse *response, const MlnSample *sample, double factor)
{
  MlnXyz expected = mln_response_predict(response, &sample->trim);

  /* There is no reliable prediction of luminance below the lowest measured level. */
  return (sample->trim.level >= response->levels[0].level &&
          fabs(log(sample->light.y / expected.y)) > log(factor)) ||
         mln_xyz_distance(sample->light, expected) > SURPRISING_COLOR;
}

static void look_at_try(MlnMatching *self);
static void choose_next(MlnMatching *self);

static void
take_gap(MlnMatching *self)
{
  MlnSample sample = {self->visit.trying, self->visit.light};

  if (is_surprising(&tile_of(self)->response, &sample, SURPRISE_GAP)) {
    mln_visit_start_again(self, _("The sensor’s readings contradict each other. Hold the sensor "
                                  "still until the tile is done."));
    return;
  }
  add_check(self, sample);
  choose_next(self);
}

static void
look_at_gap(MlnMatching *self)
{
  mln_visit_look(self, take_gap);
}

/* @trim at the level where dimming would be least certain. */
static MlnTrim
find_gap(const MlnMatching *self, MlnTrim trim)
{
  const MlnResponse *response = &tile_of(self)->response;
  MlnLimits range = {find_level(response, trim, USUAL_LEAST),
                     self->percent < 100 ? response->level.max : trim.level};

  trim.level = mln_curve_find_gap(response, readings_of(self), &trim, range);
  return trim;
}

/* Tries a correction, reads another level for dimming, or settles on the best settings that were
 * really measured. The last reading but one is always for dimming. Taken with the corrected gains,
 * it also improves the last try. */
static void
choose_next(MlnMatching *self)
{
  const MlnTileVisit *visit = &self->visit;
  MlnXyz goal = visit->goal;
  MlnTrim next = mln_response_solve(&tile_of(self)->response, goal);
  int left = count_readings_left(self);
  gboolean wants_try = mln_miss(visit->best.light, goal) > 1 && !has_tried(visit, &next);
  MlnTolerance tolerance = self->spec.tolerance;

  /* No further try brings a preset's color nearer. */
  if (tile_of(self)->shown.has_only_presets)
    tolerance.color = G_MAXDOUBLE;

  gboolean must_try =
      visit->n_tries < TRIES_MAX && !mln_tolerance_admits(tolerance, visit->best.light, goal);
  MlnTrim gap = find_gap(self, wants_try ? next : visit->best.trim);

  if (visit->n_carried == 0 && left > 0 && (left == 2 || !wants_try) && !has_tried(visit, &gap))
    show(self, gap, look_at_gap);
  else if (wants_try && (left > 0 || must_try))
    show(self, next, look_at_try);
  else
    show(self, visit->best.trim, match_grey);
}

static void
judge_try(MlnMatching *self)
{
  MlnTileVisit *visit = &self->visit;
  MlnResponse *response = &tile_of(self)->response;
  MlnSample sample = {visit->trying, visit->light};
  MlnXyz goal = self->visit.goal;

  if (is_surprising(response, &sample, SURPRISE_MAX)) {
    mln_visit_start_again(self, _("The sensor’s readings contradict each other. Hold the sensor "
                                  "still until the tile is done."));
    return;
  }
  if (visit->n_tries++ == 0 || mln_miss(sample.light, goal) < mln_miss(visit->best.light, goal))
    visit->best = sample;
  add_check(self, sample);
  choose_next(self);
}

static void
look_at_try(MlnMatching *self)
{
  mln_visit_look(self, judge_try);
}

void
mln_visit_tune_white(MlnMatching *self)
{
  MlnTileVisit *visit = &self->visit;

  /* The offsets have moved the white by the same factors at every level. */
  for (guint i = 0; i < visit->samples->len; i++) {
    MlnSample *sample = &g_array_index(visit->samples, MlnSample, i);

    sample->light = mln_light_carry(sample->light, visit->best.light, visit->light);
  }
  visit->n_carried = visit->samples->len;
  visit->n_tries = 0;
  judge_try(self);
}

/* Finding the sensor, on either visit. */

static gboolean
follows(const MlnTileVisit *visit, MlnXyz first, MlnXyz second)
{
  double ratio = second.y / first.y;

  return (visit->pair[1].level > visit->pair[0].level ? ratio : 1 / ratio) >= RESPONSE_LEAST;
}

/* Hands-free, the sensor must see the same rise twice. Room light or a moving hand could cause
 * one. */
static gboolean
has_found_sensor(const MlnMatching *self)
{
  const MlnXyz *seen = self->visit.seen;

  return follows(&self->visit, seen[1], seen[0]) &&
         (!self->spec.hands_free ||
          (self->visit.n_seen >= 4 && fabs(seen[0].y / seen[2].y - 1) < STEADY &&
           fabs(seen[1].y / seen[3].y - 1) < STEADY));
}

static void
work(MlnMatching *self)
{
  MlnTileVisit *visit = &self->visit;

  mln_matching_enter(self, MLN_MATCHING_MEASURING, NULL);
  if (is_only_measured(self)) {
    measure_as_found(self);
  } else if (self->is_second_round) {
    MlnSample first = {visit->pair[0], visit->seen[1]};

    if (!is_surprising(&tile_of(self)->response, &first, SURPRISE_MAX))
      add_check(self, first);
    judge_try(self);
  } else {
    g_array_append_vals(
        visit->samples,
        (MlnSample[]){{visit->pair[0], visit->seen[1]}, {visit->pair[1], visit->seen[0]}}, 2);
    learn(self);
  }
}

/* Corrects the second of the two settings from the reading of the first, which saves a try. */
static void
improve_pair(MlnMatching *self)
{
  const MlnResponse *response = &tile_of(self)->response;
  MlnTrim *pair = self->visit.pair;
  MlnSample sample = {pair[0], self->visit.light};
  int apart = pair[1].level - pair[0].level;

  if (is_surprising(response, &sample, SURPRISE_UNCHECKED))
    return;

  g_autoptr(GArray) checks = g_array_new(FALSE, FALSE, sizeof(MlnSample));
  MlnResponse corrected = *response;

  g_array_append_val(checks, sample);
  mln_curve_fit(&corrected, (MlnCurveReadings){tile_of(self)->note->samples, checks}, &pair[0]);

  MlnTrim better = mln_response_solve(&corrected, self->visit.goal);
  if ((double)(better.level - pair[0].level) / apart > 0.5)
    pair[1] = better;
}

static void look_at_pair(MlnMatching *self);

static void
take_one_of_pair(MlnMatching *self)
{
  MlnTileVisit *visit = &self->visit;

  memmove(visit->seen + 1, visit->seen, sizeof visit->seen - sizeof *visit->seen);
  visit->seen[0] = visit->light;
  if (self->is_second_round && !self->spec.hands_free && visit->n_seen == 0)
    improve_pair(self);
  if (++visit->n_seen % 2 == 0 && has_found_sensor(self))
    work(self);
  else if (visit->n_seen % 2 == 1 || self->spec.hands_free)
    show(self, visit->pair[visit->n_seen % 2], look_at_pair);
  else
    mln_visit_start_again(
        self, _("The sensor seems to be on another tile: it did not see this one change."));
}

static void
look_at_pair(MlnMatching *self)
{
  mln_visit_look(self, take_one_of_pair);
}

static gboolean
changes_nothing(const MlnMatching *self)
{
  return is_only_measured(self) && !self->spec.hands_free;
}

static void
ask_for_sensor(MlnMatching *self)
{
  g_autofree char *advice = g_strdup(self->advice);

  mln_job_set_waiting(self->job, !self->spec.hands_free);
  self->visit.next = changes_nothing(self) ? look_before : look_at_pair;
  mln_sensor_aim(self->spec.sensor,
                 mln_display_get_field(tile_of(self)->shown.display, MLN_FIELD_KEY));
  if (self->spec.hands_free)
    mln_timer_set(&self->visit.timer, 0);
  mln_matching_enter(self, MLN_MATCHING_WAITING, advice);
}

void
mln_visit_proceed(MlnMatching *self)
{
  mln_job_set_waiting(self->job, FALSE);
  mln_timer_set(&self->visit.timer, 0);
  mln_matching_enter(self, MLN_MATCHING_MEASURING, NULL);
}

static void
choose_pair(MlnMatching *self)
{
  MlnTile *tile = tile_of(self);
  MlnTrim *pair = self->visit.pair;

  mln_lesson_begin(&tile->controls, &pair[0], &pair[1]);
  if (!self->is_second_round)
    return;

  mln_tile_recall(tile);
  pair[0] = pair[1] = mln_response_solve(&tile->response, self->visit.goal);

  /* The level that marks the tile is also the one that dimming most needs to know. */
  MlnLimits range = {find_level(&tile->response, pair[1], USUAL_LEAST),
                     find_level(&tile->response, pair[1], MARKED) - 1};
  pair[0].level = range.max >= range.min
                      ? mln_curve_find_gap(&tile->response, readings_of(self), &pair[1], range)
                      : tile->response.level.max;
}

static void
mark(MlnMatching *self)
{
  show(self, self->visit.pair[0], ask_for_sensor);
}

static void
wait_on_white(MlnMatching *self)
{
  /* Where the sensor sees nothing, the tile must blink all the same. */
  gboolean shows_other =
      self->spec.hands_free && self->visit.n_seen == 0 && self->stage == MLN_MATCHING_WAITING;

  g_array_set_size(self->visit.samples, 0);
  self->visit.n_seen = self->visit.n_tries = self->visit.n_carried = 0;
  if (changes_nothing(self)) {
    ask_for_sensor(self);
    return;
  }
  choose_pair(self);
  if (shows_other)
    show(self, self->visit.pair[1], mark);
  else
    mark(self);
}

static void
wait_for_sensor(MlnMatching *self)
{
  mln_detail_begin(self, wait_on_white);
}

static void
take_gains(MlnMatching *self)
{
  MlnTile *tile = tile_of(self);
  const MlnNote *note = tile->note;

  tile->knows_gains = TRUE;
  for (guint i = 0; tile->controls.gains[0] && i < 3; i++)
    mln_settings_put(tile->controls.found, tile->controls.gains[i]->name,
                     *mln_settings_get(tile->entry->held, tile->controls.gains[i]->name));
  if (!self->is_second_round || self->spec.grey > 0 || note->result.light.y <= 0 ||
      note->goal.y <= 0 || mln_miss(note->goal, self->visit.goal) > 0.5) {
    wait_for_sensor(self);
    return;
  }
  self->visit.best = note->result;
  show(self, note->result.trim, take_result);
}

void
mln_visit_read(MlnMatching *self, const char *const *names, MlnMatchingFunc next)
{
  self->visit.next = next;
  mln_display_read_async(tile_of(self)->shown.display, names, MLN_PRIORITY_USER, NULL, on_answered,
                         self);
}

/* A display may report the gains of whichever mode is in force. */
static void
read_gains(MlnMatching *self)
{
  mln_visit_read(self, mln_gain_names, take_gains);
}

void
mln_visit_begin(MlnMatching *self)
{
  const MlnTile *tile = tile_of(self);
  g_autoptr(MlnSettings) mode = mln_controls_mode(&tile->controls);

  self->visit = (MlnTileVisit){.samples = self->visit.samples,
                               .goal = mln_detail_shift(&tile->shown.detail, self->goal.white),
                               .next = is_only_measured(self) ? wait_for_sensor : take_gains};
  mln_timer_init(&self->visit.timer, go_on, self);
  if (!is_only_measured(self) && mode->len > 0 && !tile->knows_gains)
    mln_visit_change(self, mode, read_gains);
  else
    mln_timer_set(&self->visit.timer, 0);
  mln_matching_enter(self, MLN_MATCHING_PREPARING, NULL);
}
