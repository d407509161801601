/* Getting white or gray onto the tile. Either every tile has both as built-in patterns, or the user
 * is asked for them. The two ways are never mixed, since their grays need not be the same. */

#include "job/match/matching-private.h"
#include "model/feature.h"

#define USUAL_GREY 30
#define USUAL_BUILT_IN_GREY 25

static MlnValue
pattern_of(int picture)
{
  g_autofree char *name = g_strdup_printf("white-%d", picture);

  return mln_value_choice(picture == MLN_PICTURE_WHITE ? "white" : name);
}

static gboolean
has_pattern(MlnDisplay *display, int picture)
{
  const MlnModel *model = mln_display_get_model(display);
  const MlnFeature *feature =
      model ? mln_model_feature_with(model, MLN_TEST_PATTERN, MLN_ACCESS_BOTH) : NULL;
  MlnValue pattern = pattern_of(picture);

  return feature && mln_feature_choice(feature, pattern.text);
}

int
mln_picture_to_rgb(int picture)
{
  return (picture * 255 + 50) / 100;
}

int
mln_grey_choose(const GPtrArray *displays)
{
  for (guint i = 0; i < displays->len; i++)
    if (!has_pattern(displays->pdata[i], USUAL_BUILT_IN_GREY))
      return USUAL_GREY;
  return displays->len > 0 ? USUAL_BUILT_IN_GREY : USUAL_GREY;
}

void
mln_picture_choose_source(MlnMatching *self)
{
  self->picture.is_built_in = self->spec.grey > 0;
  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnTile *tile = mln_matching_tile(self, i);

    if (!tile->shown.error)
      self->picture.is_built_in &= mln_settings_get(tile->entry->held, MLN_TEST_PATTERN) &&
                                   has_pattern(tile->shown.display, MLN_PICTURE_WHITE) &&
                                   has_pattern(tile->shown.display, self->spec.grey);
  }
}

void
mln_picture_show(MlnMatching *self, int picture, MlnMatchingFunc next)
{
  g_autofree char *advice = g_strdup(self->advice);

  if (self->picture.is_built_in) {
    g_autoptr(MlnSettings) settings = mln_settings_new_one(MLN_TEST_PATTERN, pattern_of(picture));

    mln_visit_change(self, settings, next);
  } else if (picture == mln_matching_get_picture(self) && !self->picture.is_in_doubt) {
    next(self);
  } else {
    self->picture.grey = picture == MLN_PICTURE_WHITE ? 0 : picture;
    self->picture.is_in_doubt = TRUE;
    self->visit.next = next;
    mln_sensor_pose(self->spec.sensor, MLN_SPOT_MIDDLE, picture);
    mln_job_set_waiting(self->job, TRUE);
    mln_matching_enter(self, MLN_MATCHING_SHOWING, advice);
  }
}

void
mln_picture_proceed(MlnMatching *self)
{
  self->picture.is_in_doubt = FALSE;
  mln_job_set_waiting(self->job, FALSE);
  mln_timer_set_in(&self->visit.timer, mln_sensor_get_settle_ms(self->spec.sensor));
  mln_matching_enter(self, MLN_MATCHING_MEASURING, NULL);
}

int
mln_matching_get_picture(MlnMatching *self)
{
  return self->picture.grey > 0 ? self->picture.grey : MLN_PICTURE_WHITE;
}
