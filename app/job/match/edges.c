/* The end of a first visit: a reading of white at each edge that has a neighbor. */

#include "job/match/matching-private.h"

#include <glib/gi18n.h>

/* An edge gives between these shares of the middle's light. */
#define SHARE_LEAST 0.6
#define SHARE_MOST 1.3
#define SURPRISING_COLOR 0.03

/* After so many wrong readings of one edge, the reading of the middle is in doubt too. */
#define TRIES 3

static void ask_for_edge(MlnMatching *self, const char *advice);

static void
take_edge(MlnMatching *self)
{
  MlnDetailVisit *visit = &self->visit.detail;
  MlnXyz light = self->visit.light;
  double share = light.y / visit->white.y;
  const char *advice = _("That reading is far from the one in the middle. Keep the whole sensor on "
                         "the picture, and off the bezel.");

  if (share >= SHARE_LEAST && share <= SHARE_MOST &&
      mln_xyz_distance(light, visit->white) <= SURPRISING_COLOR) {
    visit->found.edges[visit->edge++] = light;
    visit->misplaced = 0;
    mln_edges_measure(self);
  } else if (++visit->misplaced < TRIES) {
    ask_for_edge(self, advice);
  } else {
    mln_visit_start_again(self, advice);
  }
}

static void
look_at_edge(MlnMatching *self)
{
  mln_visit_look(self, take_edge);
}

static void
ask_for_edge(MlnMatching *self, const char *advice)
{
  self->visit.detail.is_at_edge = TRUE;
  self->visit.next = look_at_edge;
  mln_sensor_pose(self->spec.sensor, self->visit.detail.edge, MLN_PICTURE_WHITE);
  mln_job_set_waiting(self->job, TRUE);
  mln_matching_enter(self, MLN_MATCHING_MOVING, advice);
}

void
mln_edges_measure(MlnMatching *self)
{
  MlnDetailVisit *visit = &self->visit.detail;
  guint place = 0;
  MlnWall *wall =
      mln_site_find_wall_of(mln_job_list_get_site(self->jobs),
                            mln_matching_tile(self, self->index)->shown.display, &place);

  for (; self->spec.edges && wall && visit->edge < MLN_N_EDGES; visit->edge++)
    if (mln_wall_get_neighbor(wall, place, visit->edge)) {
      ask_for_edge(self, NULL);
      return;
    }
  visit->is_at_edge = FALSE;
  self->visit.light = visit->white;
  visit->done(self);
}

MlnSpot
mln_matching_get_spot(MlnMatching *self)
{
  return self->visit.detail.is_at_edge ? self->visit.detail.edge : MLN_SPOT_MIDDLE;
}

char *
mln_matching_describe_edge(MlnMatching *self)
{
  static const char *const requests[MLN_N_EDGES] = {
      N_("Move the sensor to the middle of the top edge of %s."),
      N_("Move the sensor to the middle of the right edge of %s."),
      N_("Move the sensor to the middle of the bottom edge of %s."),
      N_("Move the sensor to the middle of the left edge of %s.")};
  GString *text = g_string_new(_(requests[self->visit.detail.edge % MLN_N_EDGES]));

  g_string_replace(text, "%s",
                   mln_display_get_title(mln_matching_tile(self, self->index)->shown.display), 1);
  return g_string_free(text, FALSE);
}

gboolean
mln_displays_have_seams(MlnSite *site, const GPtrArray *displays)
{
  for (guint i = 0; i < displays->len; i++) {
    guint place = 0;
    MlnWall *wall = mln_site_find_wall_of(site, displays->pdata[i], &place);

    for (MlnSpot edge = 0; wall && edge < MLN_N_EDGES; edge++)
      if (mln_wall_get_neighbor(wall, place, edge))
        return TRUE;
  }
  return FALSE;
}
