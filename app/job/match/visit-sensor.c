/* Finds the sensor, on either visit. The tile is dimmed while it waits, so the user sees which one
 * is next. It is then brightened: if the sensor sees that, it is on the right tile. */

#include "job/match/lesson.h"
#include "job/match/visit-private.h"

#include <glib/gi18n.h>
#include <math.h>

/* The brighter of the two levels must give at least this many times the light. */
#define RESPONSE_LEAST 1.05

/* A sensor at rest reads the same level twice within this. */
#define STEADY 0.015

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
  mln_matching_enter(self, MLN_MATCHING_MEASURING, NULL);
  if (self->is_second_round && !mln_visit_only_measures(self))
    mln_second_visit_begin(self);
  else
    mln_first_visit_begin(self);
}

static void look_at_pair(MlnMatching *self);

static void
take_one_of_pair(MlnMatching *self)
{
  MlnTileVisit *visit = &self->visit;

  memmove(visit->seen + 1, visit->seen, sizeof visit->seen - sizeof *visit->seen);
  visit->seen[0] = visit->light;
  if (self->is_second_round && !self->spec.hands_free && visit->n_seen == 0)
    mln_second_visit_improve_pair(self);
  if (++visit->n_seen % 2 == 0 && has_found_sensor(self))
    work(self);
  else if (visit->n_seen % 2 == 1 || self->spec.hands_free)
    mln_visit_show(self, visit->pair[visit->n_seen % 2], look_at_pair);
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
  return mln_visit_only_measures(self) && !self->spec.hands_free;
}

static void
ask_for_sensor(MlnMatching *self)
{
  g_autofree char *advice = g_strdup(self->advice);

  mln_job_set_waiting(self->job, !self->spec.hands_free);
  self->visit.next = changes_nothing(self) ? mln_first_visit_look : look_at_pair;
  mln_sensor_aim(self->spec.sensor,
                 mln_display_get_field(mln_visit_tile(self)->shown.display, MLN_FIELD_KEY));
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
mark(MlnMatching *self)
{
  mln_visit_show(self, self->visit.pair[0], ask_for_sensor);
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
  if (self->is_second_round)
    mln_second_visit_choose_pair(self);
  else
    mln_lesson_begin(&mln_visit_tile(self)->controls, &self->visit.pair[0], &self->visit.pair[1]);
  if (shows_other)
    mln_visit_show(self, self->visit.pair[1], mark);
  else
    mark(self);
}

void
mln_visit_wait_for_sensor(MlnMatching *self)
{
  mln_detail_begin(self, wait_on_white);
}
