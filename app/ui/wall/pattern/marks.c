#include "ui/wall/pattern/marks.h"

#include "ui/workspace/pattern.h"

#include <glib/gi18n.h>

static void
draw_ring(cairo_t *cr, const cairo_rectangle_t *box, double unit, MlnSpot spot)
{
  double radius = unit * (spot == MLN_SPOT_MIDDLE ? 0.27 : 0.13);
  int right = (spot == MLN_SPOT_RIGHT) - (spot == MLN_SPOT_LEFT);
  int down = (spot == MLN_SPOT_BOTTOM) - (spot == MLN_SPOT_TOP);
  double inset = radius + unit * 0.015;

  cairo_set_line_width(cr, MAX(unit * 0.025, 1));
  cairo_new_path(cr);
  cairo_arc(cr, box->x + box->width / 2 + right * (box->width / 2 - inset),
            box->y + box->height / 2 + down * (box->height / 2 - inset), radius, 0, 2 * G_PI);
  cairo_stroke(cr);
}

static void
draw_tick(cairo_t *cr, const cairo_rectangle_t *box, double unit)
{
  cairo_set_source_rgb(cr, 0.15, 0.64, 0.41);
  cairo_set_line_width(cr, MAX(unit * 0.035, 1));
  cairo_move_to(cr, box->x + unit * 0.08, box->y + unit * 0.16);
  cairo_rel_line_to(cr, unit * 0.06, unit * 0.06);
  cairo_rel_line_to(cr, unit * 0.12, -unit * 0.14);
  cairo_stroke(cr);
}

static void
draw_mark(MlnMatching *matching, const MlnMatchTile *tile, cairo_t *cr,
          const cairo_rectangle_t *box)
{
  MlnMatchingStage stage = mln_matching_get_stage(matching);
  MlnSpot spot = mln_matching_get_spot(matching);
  double unit = MIN(box->width, box->height);

  if (mln_matching_get_picture(matching) < 70)
    cairo_set_source_rgb(cr, 0.6, 0.76, 0.95);
  else
    cairo_set_source_rgb(cr, 0.11, 0.44, 0.85);
  if (tile == mln_matching_get_current(matching) && stage != MLN_MATCHING_ASKING) {
    draw_ring(cr, box, unit, spot);
    mln_test_pattern_write(cr,
                           stage == MLN_MATCHING_MEASURING || stage == MLN_MATCHING_SHOWING
                               ? _("Hold still")
                               : _("Sensor here"),
                           unit * 0.09, box, spot == MLN_SPOT_BOTTOM ? 0.5 : 0.89);
  } else if (tile->error) {
    mln_test_pattern_write(cr, _("Left out"), unit * 0.09, box, 0.89);
  } else if (stage == MLN_MATCHING_ASKING || stage == MLN_MATCHING_PROPOSING) {
    mln_test_pattern_write(cr, _("Look at Mullion’s window"), unit * 0.09, box, 0.89);
  }
  if (mln_matching_has_visited(matching, tile) && !tile->is_reference)
    draw_tick(cr, box, unit);
}

void
mln_marks_draw(MlnMatching *matching, MlnWall *wall, cairo_t *cr, double width, double height)
{
  MlnSize size = mln_wall_get_size(wall);
  double level = mln_picture_to_rgb(mln_matching_get_picture(matching)) / 255.0;

  cairo_save(cr);
  if (mln_matching_get_picture(matching) != MLN_PICTURE_WHITE) {
    cairo_set_source_rgb(cr, level, level, level);
    cairo_rectangle(cr, 0, 0, width, height);
    cairo_fill(cr);
  }
  mln_test_pattern_turn(mln_wall_get_rotation(wall), cr, &width, &height);
  for (guint i = 0; i < mln_wall_count_tiles(wall); i++) {
    const MlnMatchTile *tile = mln_matching_find(matching, mln_wall_get_tile(wall, i));
    guint row = i / size.columns;

    if (tile)
      draw_mark(matching, tile, cr,
                &(cairo_rectangle_t){width * (i % size.columns) / size.columns,
                                     height * row / size.rows, width / size.columns,
                                     height / size.rows});
  }
  cairo_restore(cr);
}
