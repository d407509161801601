/* The first visit learns how the tile answers its controls, and measures it as it was found. */

#include "job/match/lesson.h"
#include "job/match/match.h"
#include "job/match/visit-private.h"

#include <math.h>

/* If the sensor sees nothing at the darkest level, that is raised by this share of the range. */
#define TOO_DARK_STEP 0.1

/* Whether the last reading is far from what the earlier ones predict. The tile looks normal again
 * by then, so the user may have lifted the sensor. Odd original settings have the same effect, so
 * the caller rejects such a reading only once. */
static gboolean
seems_lifted(const MlnMatching *self)
{
  const MlnTileVisit *visit = &self->visit;
  const MlnControls *controls = &mln_visit_tile(self)->controls;
  int level = mln_settings_get(controls->found, controls->level->name)->number;
  double share =
      (double)(level - visit->pair[0].level) / (visit->pair[1].level - visit->pair[0].level);
  double expected = visit->seen[1].y + share * (visit->seen[0].y - visit->seen[1].y);

  return share >= 0 && fabs(log(visit->light.y / expected)) > log(SURPRISE_MAX);
}

static void
keep_before(MlnMatching *self)
{
  MlnTile *tile = mln_visit_tile(self);

  tile->shown.detail = self->visit.detail.found;
  tile->shown.before = self->visit.light;
  if (!mln_visit_only_measures(self)) {
    mln_note_forget(tile->note);
    tile->note->detail = tile->shown.detail;
    tile->note->before = self->visit.light;
    g_array_append_vals(tile->note->samples, self->visit.samples->data, self->visit.samples->len);
  }
  mln_visit_finish(self);
}

static void
take_before(MlnMatching *self)
{
  if (self->visit.n_seen > 0 && !self->visit.has_doubted && seems_lifted(self)) {
    self->visit.has_doubted = TRUE;
    mln_visit_doubt(self);
    return;
  }
  mln_detail_measure(self, keep_before);
}

void
mln_first_visit_look(MlnMatching *self)
{
  mln_visit_look(self, take_before);
}

/* Putting the tile back has ended its built-in pattern. */
static void
show_white_again(MlnMatching *self)
{
  mln_picture_show(self, MLN_PICTURE_WHITE, mln_first_visit_look);
}

static void
measure_as_found(MlnMatching *self)
{
  mln_visit_put_back(self, show_white_again);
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

gboolean
mln_first_visit_raise_darkest(MlnMatching *self)
{
  MlnLimits span = mln_visit_tile(self)->controls.level_span;
  MlnTrim trim = self->visit.trying;

  trim.level += (int)ceil(TOO_DARK_STEP * (span.max - span.min));
  if (self->visit.next != take_sample || trim.level >= self->visit.pair[0].level)
    return FALSE;
  mln_visit_show(self, trim, look_at_sample);
  return TRUE;
}

static void
learn(MlnMatching *self)
{
  MlnTrim wanted;
  MlnLessonState state = review(mln_visit_tile(self), self->visit.samples, &wanted);

  if (state == MLN_LESSON_WANTS_MORE)
    mln_visit_show(self, wanted, look_at_sample);
  else if (state == MLN_LESSON_LEARNED)
    measure_as_found(self);
  else
    mln_visit_doubt(self);
}

void
mln_first_visit_begin(MlnMatching *self)
{
  const MlnTileVisit *visit = &self->visit;

  if (mln_visit_only_measures(self)) {
    measure_as_found(self);
    return;
  }
  g_array_append_vals(
      visit->samples,
      (MlnSample[]){{visit->pair[0], visit->seen[1]}, {visit->pair[1], visit->seen[0]}}, 2);
  learn(self);
}
