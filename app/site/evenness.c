#include "site/evenness.h"

#include <glib/gi18n.h>

/* All 0 if it is not known. A match changes an edge as it changes the middle. */
static MlnXyz
light_at(const MlnTileVerdict *tile, MlnSpot edge)
{
  return tile->proof >= MLN_PROOF_OUTSIDE ? mln_light_carry(tile->now, tile->measurement->before,
                                                            tile->measurement->detail.edges[edge])
                                          : (MlnXyz){0};
}

static const MlnTileVerdict *
find_tile(const MlnWallVerdict *verdict, const MlnDisplay *display)
{
  for (guint i = 0; i < verdict->tiles->len; i++)
    if (g_array_index(verdict->tiles, MlnTileVerdict, i).display == display)
      return &g_array_index(verdict->tiles, MlnTileVerdict, i);
  return NULL;
}

gboolean
mln_wall_find_worst_seam(MlnWall *wall, const MlnWallVerdict *verdict, MlnTolerance tolerance,
                         guint tile, MlnSeamStep *worst)
{
  gboolean is_found = FALSE;

  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnTileVerdict *own = &g_array_index(verdict->tiles, MlnTileVerdict, i);

    for (MlnSpot edge = 0; (tile == MLN_ANY_TILE || tile == own->tile) && edge < MLN_N_EDGES;
         edge++) {
      const MlnTileVerdict *other =
          find_tile(verdict, mln_wall_get_neighbor(wall, own->tile, edge));
      MlnXyz a = light_at(own, edge);
      MlnXyz b = other ? light_at(other, mln_edge_opposite(edge)) : (MlnXyz){0};

      if (!other || a.y <= 0 || b.y <= 0)
        continue;

      MlnSpread step = {(MAX(a.y / b.y, b.y / a.y) - 1) * 100, mln_xyz_distance(a, b)};
      double share = MAX(step.luminance / tolerance.luminance, step.color / tolerance.color);
      if (!is_found || share > worst->share)
        *worst =
            (MlnSeamStep){{MIN(own->tile, other->tile), MAX(own->tile, other->tile)}, step, share};
      is_found = TRUE;
    }
  }
  return is_found;
}

char *
mln_wall_describe_seams(MlnWall *wall, const MlnWallVerdict *verdict, MlnTolerance tolerance)
{
  MlnSeamStep worst;

  if (!mln_wall_find_worst_seam(wall, verdict, tolerance, MLN_ANY_TILE, &worst))
    return NULL;

  g_autofree char *first = mln_wall_name_tile(wall, worst.tiles[0]);
  g_autofree char *second = mln_wall_name_tile(wall, worst.tiles[1]);
  /* Translators: two tiles, such as A1 and B1. */
  return g_strdup_printf(_("The worst measured seam, between %s and %s, has a step of %.1f%% and "
                           "Δu′v′ %.4f."),
                         first, second, worst.step.luminance, worst.step.color);
}

char *
mln_wall_describe_grey(const MlnWallVerdict *verdict)
{
  g_autoptr(GArray) lights = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  int grey = 0;

  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnTileVerdict *tile = &g_array_index(verdict->tiles, MlnTileVerdict, i);
    const MlnDetail *detail = tile->proof >= MLN_PROOF_OUTSIDE ? &tile->measurement->detail : NULL;

    if (!detail || detail->grey == 0 || (grey > 0 && detail->grey != grey))
      continue;
    grey = detail->grey;
    g_array_append_vals(lights, (MlnXyz[]){mln_detail_get_grey(detail)}, 1);
  }

  MlnSpread spread = mln_lights_spread(lights);
  return lights->len < 2
             ? NULL
             : g_strdup_printf(_("At %d%% gray, measured on %u of %u, the tiles differ by at most "
                                 "%.1f%% and Δu′v′ %.4f."),
                               grey, lights->len, verdict->tiles->len, spread.luminance,
                               spread.color);
}
