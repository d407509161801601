/* Sets each tile's white a little apart from the wall's, so that the edges that meet at a seam
 * agree. Luminance and two ratios of color are solved one by one, on logarithmic scales. A wall has
 * more seams than tiles, so steps remain; the sum of their fourth powers is made least, which
 * favors the worst seam. */

#include "job/match/matching-private.h"

#include <math.h>

enum {
  LUMINANCE,
  REDNESS,
  BLUENESS,
  N_AXES
};

/* The largest shift on each axis: 5% in luminance, and about Δu′v′ 0.005 in all. Without a limit, a
 * slope that all panels share would add up across the wall. */
static const double limits[N_AXES] = {0.0488, 0.018, 0.035};

/* A tile's own shift costs as much as a step this much smaller. */
#define PULL 0.15

#define SWEEPS 100
#define HALVINGS 16

typedef struct Node {
  MlnMatchTile *tile;
  double shift[N_AXES];
  struct {
    const struct Node *other; /* NULL if the seam was not read on both sides */
    double step[N_AXES];      /* from the other's edge up to this one's, with equal middles */
  } seams[MLN_N_EDGES];
} Node;

static double
along(guint axis, MlnXyz light)
{
  return log(axis == LUMINANCE ? light.y : (axis == REDNESS ? light.x : light.z) / light.y);
}

static double
edge_along(guint axis, const MlnMatchTile *tile, MlnSpot edge)
{
  return along(axis, tile->detail.edges[edge]) - along(axis, tile->before);
}

static void
link_node(MlnMatching *self, Node *nodes, Node *node)
{
  guint place = 0;
  MlnWall *wall =
      mln_site_find_wall_of(mln_job_list_get_site(self->jobs), node->tile->display, &place);

  for (MlnSpot edge = 0; wall && edge < MLN_N_EDGES; edge++) {
    const MlnDisplay *neighbor = mln_wall_get_neighbor(wall, place, edge);
    MlnSpot facing = mln_edge_opposite(edge);

    for (const Node *other = nodes; other < nodes + self->tiles->len; other++) {
      if (other->tile->display != neighbor || other->tile->error ||
          other->tile->detail.edges[facing].y <= 0 || node->tile->detail.edges[edge].y <= 0)
        continue;
      node->seams[edge].other = other;
      for (guint axis = 0; axis < N_AXES; axis++)
        node->seams[edge].step[axis] =
            edge_along(axis, node->tile, edge) - edge_along(axis, other->tile, facing);
    }
  }
}

static double
cube(double number)
{
  return number * number * number;
}

/* The best shift while the neighbors stay. The cost's slope only rises, so halving finds its zero.
 */
static double
relax(const Node *node, guint axis)
{
  double low = -limits[axis];
  double high = limits[axis];

  for (guint i = 0; i < HALVINGS; i++) {
    double shift = (low + high) / 2;
    double slope = PULL * cube(PULL * shift);

    for (guint edge = 0; edge < MLN_N_EDGES; edge++)
      if (node->seams[edge].other)
        slope += cube(shift + node->seams[edge].step[axis] - node->seams[edge].other->shift[axis]);
    *(slope > 0 ? &high : &low) = shift;
  }
  return (low + high) / 2;
}

void
mln_seams_even(MlnMatching *self, MlnXyz rest)
{
  guint count = self->spec.edges ? self->tiles->len : 0;
  g_autofree Node *nodes = g_new0(Node, count);

  for (guint i = 0; i < count; i++)
    nodes[i].tile = &mln_matching_tile(self, i)->shown;
  for (guint i = 0; i < count; i++) {
    const MlnMatchTile *tile = nodes[i].tile;

    link_node(self, nodes, &nodes[i]);
    for (guint axis = 0; tile->is_reference && tile->before.y > 0 && axis < N_AXES; axis++)
      nodes[i].shift[axis] = along(axis, tile->before) - along(axis, rest);
  }
  for (guint sweep = 0; sweep < SWEEPS; sweep++)
    for (guint i = 0; i < count; i++)
      for (guint axis = 0; mln_tile_takes_part(self->tiles->pdata[i]) && axis < N_AXES; axis++) {
        /* A tile without gains cannot follow a shift in color. */
        gboolean is_fixed = axis != LUMINANCE && nodes[i].tile->has_only_presets;

        nodes[i].shift[axis] = is_fixed ? 0 : relax(&nodes[i], axis);
      }
  for (guint i = 0; i < count; i++) {
    const double *shift = nodes[i].shift;

    if (mln_tile_takes_part(self->tiles->pdata[i]) && mln_detail_has_edges(&nodes[i].tile->detail))
      nodes[i].tile->detail.shift =
          (MlnXyz){exp(shift[LUMINANCE] + shift[REDNESS]), exp(shift[LUMINANCE]),
                   exp(shift[LUMINANCE] + shift[BLUENESS])};
  }
}
