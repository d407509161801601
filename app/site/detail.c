#include "site/detail.h"

#include "base/text.h"

#include <glib/gi18n.h>
#include <math.h>

static const MlnXyz unit = {1, 1, 1};

gboolean
mln_grey_parse(const char *text, int *grey, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  double percent;

  if (!mln_decimal_parse(clean, "%", &percent) || percent < MLN_GREY_MIN ||
      percent > MLN_GREY_MAX || percent != floor(percent))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not a gray: give a whole percentage from %d to %d, such as 30"),
                    clean, MLN_GREY_MIN, MLN_GREY_MAX);
  *grey = (int)percent;
  return TRUE;
}

gboolean
mln_detail_has_edges(const MlnDetail *detail)
{
  for (guint i = 0; i < MLN_N_EDGES; i++)
    if (detail->edges[i].y > 0)
      return TRUE;
  return FALSE;
}

MlnXyz
mln_detail_get_grey(const MlnDetail *detail)
{
  return detail->grey_after.y > 0 ? detail->grey_after : detail->grey_before;
}

MlnXyz
mln_light_carry(MlnXyz light, MlnXyz from, MlnXyz to)
{
  return (MlnXyz){light.x * to.x / from.x, light.y * to.y / from.y, light.z * to.z / from.z};
}

MlnXyz
mln_detail_shift(const MlnDetail *detail, MlnXyz light)
{
  return detail->shift.y > 0 ? mln_light_carry(light, unit, detail->shift) : light;
}

MlnXyz
mln_detail_unshift(const MlnDetail *detail, MlnXyz light)
{
  return detail->shift.y > 0 ? mln_light_carry(light, detail->shift, unit) : light;
}

const char *
mln_edge_name(MlnSpot edge)
{
  static const char *const names[MLN_N_EDGES] = {"top", "right", "bottom", "left"};

  return names[edge % MLN_N_EDGES];
}

MlnSpot
mln_edge_opposite(MlnSpot edge)
{
  return (edge + 2) % MLN_N_EDGES;
}

MlnDisplay *
mln_wall_get_neighbor(MlnWall *wall, guint tile, MlnSpot edge)
{
  MlnSize size = mln_wall_get_size(wall);
  /* Beyond the first column or row, these wrap around to a large number. */
  guint column = tile % size.columns + (edge == MLN_SPOT_RIGHT) - (edge == MLN_SPOT_LEFT);
  guint row = tile / size.columns + (edge == MLN_SPOT_BOTTOM) - (edge == MLN_SPOT_TOP);

  return column < size.columns && row < size.rows
             ? mln_wall_get_tile(wall, row * size.columns + column)
             : NULL;
}
