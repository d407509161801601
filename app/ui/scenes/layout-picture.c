#include "ui/scenes/layout-picture.h"

#include "model/feature.h"
#include "site/scene-edit.h"
#include "site/scene-layout.h"

#define WIDTH_MAX 420
#define HEIGHT_MAX 150

/* The input of the tile at the corner of a picture. NULL if the scene holds none. */
static char *
describe_source(const MlnSnapshot *scene, const char *key, gboolean *is_lit)
{
  const MlnSnapshotEntry *entry = mln_snapshot_find_key(scene, key);
  const MlnValue *held = entry ? mln_settings_get(entry->values, MLN_INPUT) : NULL;
  const MlnFeature *feature = held ? mln_entry_find_feature(entry, MLN_INPUT) : NULL;
  MlnValue off = mln_value_choice("off");
  MlnValue input = held ? *held : off;

  *is_lit = *key != '\0';
  if (entry && mln_value_reads_as(mln_settings_get(entry->values, MLN_POWER), &off)) {
    *is_lit = FALSE;
    return g_strdup(_("Standby"));
  }
  return feature && mln_feature_accept(feature, &input, NULL) ? mln_feature_format(feature, &input)
                                                              : NULL;
}

GtkWidget *
mln_layout_picture_new(const MlnSnapshot *scene, const MlnSceneLayout *layout)
{
  MlnSize size = layout->size;
  g_autoptr(MlnWall) blank = mln_wall_new("", "", size);
  g_autoptr(MlnWall) wall = mln_scene_layout_draw(layout, blank);
  g_autofree char *description = mln_scene_layout_describe(layout);
  guint width = MIN(WIDTH_MAX, HEIGHT_MAX * size.columns * 16 / (size.rows * 9));
  GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "row-homogeneous", TRUE, "column-homogeneous", TRUE,
                                 "row-spacing", 2, "column-spacing", 2, "halign", GTK_ALIGN_CENTER,
                                 "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);

  /* The columns run as the audience sees them, in every language. */
  gtk_widget_set_direction(grid, GTK_TEXT_DIR_LTR);
  gtk_widget_add_css_class(grid, "layout-picture");
  gtk_widget_set_size_request(grid, (int)width, (int)(width * size.rows * 9 / (size.columns * 16)));
  mln_name_widget(grid, description);
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnZone zone = mln_wall_zone_at(wall, tile);
    gboolean is_lit;

    if (zone.row * size.columns + zone.column != tile)
      continue;

    g_autofree char *text = describe_source(scene, layout->tiles->pdata[tile], &is_lit);
    GtkWidget *picture = g_object_new(
        GTK_TYPE_INSCRIPTION, "text", text, "xalign", 0.5, "min-chars", 0, "min-lines", 0,
        "text-overflow", GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, "tooltip-text", text, NULL);
    mln_set_style(picture, "lit", is_lit);
    gtk_grid_attach(GTK_GRID(grid), picture, (int)zone.column, (int)zone.row,
                    (int)zone.size.columns, (int)zone.size.rows);
  }
  return grid;
}
