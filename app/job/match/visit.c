/* One visit to one tile: how it begins and ends, and the steps that it is made of. */

#include "job/match/match.h"
#include "job/match/visit-private.h"

#include <glib/gi18n.h>

MlnTile *
mln_visit_tile(const MlnMatching *self)
{
  return mln_matching_tile(self, self->index);
}

gboolean
mln_visit_only_measures(const MlnMatching *self)
{
  return !self->spec.adjusts || mln_visit_tile(self)->shown.is_reference;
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
  MlnTile *tile = mln_visit_tile(self);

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

    g_prefix_error(&named, "%s: ", mln_display_get_title(mln_visit_tile(self)->shown.display));
    mln_matching_stop(self, named);
  }
  mln_timer_set_in(&self->visit.timer, error ? 0 : mln_sensor_get_settle_ms(self->spec.sensor));
}

static void
on_answered(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);

  mln_temporary_note_found(mln_visit_tile(self)->entry, outcome);
  go_on_unless(self, mln_outcome_error(outcome));
}

void
mln_visit_read(MlnMatching *self, const char *const *names, MlnMatchingFunc next)
{
  self->visit.next = next;
  mln_display_read_async(mln_visit_tile(self)->shown.display, names, MLN_PRIORITY_USER, NULL,
                         on_answered, self);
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
  mln_temporary_write_async(mln_visit_tile(self)->entry, settings, on_changed, self);
}

void
mln_visit_show(MlnMatching *self, MlnTrim trim, MlnMatchingFunc next)
{
  const MlnControls *controls = &mln_visit_tile(self)->controls;
  g_autoptr(MlnSettings) settings =
      mln_visit_only_measures(self)
          ? mln_settings_new_one(controls->level->name, mln_value_number(trim.level))
          : mln_controls_settings(controls, &trim);

  self->visit.trying = trim;
  mln_visit_change(self, settings, next);
}

static void
on_as_found(GObject *display, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GError) error = NULL;

  mln_temporary_finish(result, &error);
  go_on_unless(user_data, error);
}

void
mln_visit_put_back(MlnMatching *self, MlnMatchingFunc next)
{
  self->visit.next = next;
  mln_temporary_put_back_async(mln_visit_tile(self)->entry, on_as_found, self);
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
  mln_visit_wait_for_sensor(self);
}

void
mln_visit_doubt(MlnMatching *self)
{
  mln_visit_start_again(self, _("The sensor’s readings contradict each other. Hold the sensor "
                                "still until the tile is done."));
}

static void
on_light(GObject *sensor, GAsyncResult *result, gpointer user_data)
{
  MlnMatching *self = user_data;
  g_autoptr(GError) error = NULL;

  mln_sensor_finish(MLN_SENSOR(sensor), result, &self->visit.light, &error);
  if (mln_error_is(error, MLN_ERROR_MISREAD) && !self->error && !self->visit.is_skipped) {
    if (!mln_first_visit_raise_darkest(self))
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

void
mln_visit_finish(MlnMatching *self)
{
  const MlnTile *tile = mln_visit_tile(self);

  if (!mln_visit_only_measures(self))
    mln_note_save(self->job->journal, tile->shown.display, tile->note);
  mln_matching_visit_next(self);
}

static void
take_gains(MlnMatching *self)
{
  MlnTile *tile = mln_visit_tile(self);

  tile->knows_gains = TRUE;
  for (guint i = 0; tile->controls.gains[0] && i < 3; i++)
    mln_settings_put(tile->controls.found, tile->controls.gains[i]->name,
                     *mln_settings_get(tile->entry->held, tile->controls.gains[i]->name));
  if (!self->is_second_round || !mln_second_visit_reuse_result(self))
    mln_visit_wait_for_sensor(self);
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
  const MlnTile *tile = mln_visit_tile(self);
  g_autoptr(MlnSettings) mode = mln_controls_mode(&tile->controls);

  self->visit = (MlnTileVisit){.samples = self->visit.samples,
                               .goal = mln_detail_shift(&tile->shown.detail, self->goal.white),
                               .next = mln_visit_only_measures(self) ? mln_visit_wait_for_sensor
                                                                     : take_gains};
  mln_timer_init(&self->visit.timer, go_on, self);
  if (!mln_visit_only_measures(self) && mode->len > 0 && !tile->knows_gains)
    mln_visit_change(self, mode, read_gains);
  else
    mln_timer_set(&self->visit.timer, 0);
  mln_matching_enter(self, MLN_MATCHING_PREPARING, NULL);
}
