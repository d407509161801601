#include "ui/scenes/layout-picture.h"

#include "model/feature.h"
#include "site/scene-edit.h"
#include "site/scene-layout.h"
#include "ui/widgets/artwork.h"

#include <math.h>

#define WIDTH_MAX 420
#define HEIGHT_MAX 150
#define PICTURES "mln-pictures"

/* A zone, as the scene leaves the display in its corner. */
typedef struct {
  MlnZone zone; /* its input is empty if the scene holds none */
  MlnSize wall;
  const MlnFeature *input; /* may be NULL */
  double brightness;       /* 0 in standby, or if the zone is no part of the scene */
  gboolean is_in_standby;
} Picture;

static double
find_brightness(const MlnSnapshotEntry *entry)
{
  static const char *const levels[] = {"backlight", "brightness"};

  if (entry->light > 0)
    return mln_artwork_brightness(entry->light / 100.0);
  for (gsize i = 0; i < G_N_ELEMENTS(levels); i++) {
    const MlnValue *held = mln_settings_get(entry->values, levels[i]);
    const MlnFeature *feature = held ? mln_entry_find_feature(entry, levels[i]) : NULL;
    MlnValue level = held ? *held : (MlnValue){0};

    if (feature && feature->max > 0 && mln_feature_accept(feature, &level, NULL))
      return mln_artwork_brightness((double)level.number / feature->max);
  }
  return 1;
}

/* @entry may be NULL. */
static void
add_picture(GArray *pictures, const MlnSnapshotEntry *entry, MlnZone zone, MlnSize wall)
{
  const MlnValue *held = entry ? mln_settings_get(entry->values, MLN_INPUT) : NULL;
  const MlnFeature *feature = held ? mln_entry_find_feature(entry, MLN_INPUT) : NULL;
  MlnValue off = mln_value_choice("off");
  MlnValue input = held ? *held : off;
  Picture picture = {.zone = {.column = zone.column, .row = zone.row, .size = zone.size},
                     .wall = wall};

  picture.is_in_standby =
      entry && mln_value_reads_as(mln_settings_get(entry->values, MLN_POWER), &off);
  picture.brightness = entry && !picture.is_in_standby ? find_brightness(entry) : 0;
  if (feature && mln_feature_accept(feature, &input, NULL)) {
    picture.input = feature;
    g_strlcpy(picture.zone.input, input.text, sizeof picture.zone.input);
  }
  g_array_append_val(pictures, picture);
}

static GArray *
list_pictures(const MlnSnapshot *scene, const MlnSceneLayout *layout)
{
  GArray *pictures = g_array_new(FALSE, FALSE, sizeof(Picture));

  if (!layout) {
    add_picture(pictures, scene->entries->len > 0 ? scene->entries->pdata[0] : NULL,
                (MlnZone){.size = {1, 1}}, (MlnSize){1, 1});
    return pictures;
  }

  g_autoptr(MlnWall) blank = mln_wall_new("", "", layout->size);
  g_autoptr(MlnWall) wall = mln_scene_layout_draw(layout, blank);
  for (guint tile = 0; wall && tile < mln_wall_count_tiles(wall); tile++) {
    MlnZone zone = mln_wall_zone_at(wall, tile);

    if (zone.row * layout->size.columns + zone.column == tile)
      add_picture(pictures, mln_snapshot_find_key(scene, layout->tiles->pdata[tile]), zone,
                  layout->size);
  }
  return pictures;
}

static void
draw_picture(cairo_t *cr, const Picture *picture, double width, double height, int scale)
{
  cairo_rectangle(cr, 0, 0, width, height);
  cairo_clip(cr);
  cairo_set_source_rgb(cr, 0.4, 0.43, 0.52);
  if (*picture->zone.input && picture->brightness > 0) {
    cairo_surface_t *artwork =
        mln_artwork_get(picture->zone.input, width / height, MAX(width, height) * scale);

    cairo_scale(cr, width / cairo_image_surface_get_width(artwork),
                height / cairo_image_surface_get_height(artwork));
    cairo_set_source_surface(cr, artwork, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_surface_destroy(artwork);
  }
  cairo_paint(cr);
  cairo_set_source_rgba(cr, 0, 0, 0, picture->brightness > 0 ? 1 - picture->brightness : 0.92);
  cairo_paint(cr);
}

static void
draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer unused)
{
  const GArray *pictures = g_object_get_data(G_OBJECT(area), PICTURES);

  cairo_set_source_rgb(cr, 0, 0, 0);
  cairo_paint(cr);
  for (guint i = 0; pictures && i < pictures->len; i++) {
    const Picture *picture = &g_array_index(pictures, Picture, i);
    const MlnZone *zone = &picture->zone;
    double across = (width + 1.0) / picture->wall.columns;
    double down = (height + 1.0) / picture->wall.rows;
    double x = round(zone->column * across);
    double y = round(zone->row * down);

    cairo_save(cr);
    cairo_translate(cr, x, y);
    draw_picture(cr, picture, MAX(round((zone->column + zone->size.columns) * across) - x - 1, 1),
                 MAX(round((zone->row + zone->size.rows) * down) - y - 1, 1),
                 gtk_widget_get_scale_factor(GTK_WIDGET(area)));
    cairo_restore(cr);
  }
}

static GtkWidget *
area_new(int width, int height)
{
  GtkWidget *area =
      g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", width, "content-height", height,
                   "valign", GTK_ALIGN_CENTER, "overflow", GTK_OVERFLOW_HIDDEN, "accessible-role",
                   GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);

  gtk_widget_add_css_class(area, "scene-picture");
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, NULL, NULL);
  return area;
}

/* Takes @pictures. */
static void
area_show(GtkWidget *area, GArray *pictures)
{
  g_object_set_data_full(G_OBJECT(area), PICTURES, pictures, (GDestroyNotify)g_array_unref);
  gtk_widget_queue_draw(area);
}

GtkWidget *
mln_scene_thumbnail_new(int width)
{
  return area_new(width, width * 9 / 16);
}

void
mln_scene_thumbnail_show(GtkWidget *thumbnail, const MlnSnapshot *scene, MlnWall *wall)
{
  area_show(thumbnail, list_pictures(scene, wall ? mln_scene_find_layout(scene, wall)
                                            : scene->layouts && scene->layouts->len > 0
                                                ? scene->layouts->pdata[0]
                                                : NULL));
}

static GtkWidget *
caption_new(const Picture *picture)
{
  g_autofree char *text = picture->is_in_standby ? g_strdup(_("Standby"))
                          : picture->input
                              ? mln_feature_choice_label(picture->input, picture->zone.input)
                              : NULL;

  return g_object_new(GTK_TYPE_LABEL, "label", text, "ellipsize", PANGO_ELLIPSIZE_END, "halign",
                      GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER, "tooltip-text", text, "opacity",
                      text ? 1.0 : 0.0, NULL);
}

GtkWidget *
mln_layout_picture_new(const MlnSnapshot *scene, const MlnSceneLayout *layout)
{
  MlnSize size = layout->size;
  GArray *pictures = list_pictures(scene, layout);
  g_autofree char *description = mln_scene_layout_describe(layout);
  guint width = MIN(WIDTH_MAX, HEIGHT_MAX * size.columns * 16 / (size.rows * 9));
  GtkWidget *area = area_new((int)width, (int)(width * size.rows * 9 / (size.columns * 16)));
  GtkWidget *grid =
      g_object_new(GTK_TYPE_GRID, "row-homogeneous", TRUE, "column-homogeneous", TRUE, NULL);
  GtkWidget *overlay = g_object_new(GTK_TYPE_OVERLAY, "child", area, "halign", GTK_ALIGN_CENTER,
                                    "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);

  /* The columns run as the audience sees them, in every language. */
  gtk_widget_set_direction(grid, GTK_TEXT_DIR_LTR);
  for (guint i = 0; i < pictures->len; i++) {
    const Picture *picture = &g_array_index(pictures, Picture, i);

    /* The bin keeps a caption that has no room from stretching the grid. */
    GtkWidget *bin = g_object_new(GTK_TYPE_OVERLAY, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    gtk_overlay_add_overlay(GTK_OVERLAY(bin), caption_new(picture));
    gtk_grid_attach(GTK_GRID(grid), bin, (int)picture->zone.column, (int)picture->zone.row,
                    (int)picture->zone.size.columns, (int)picture->zone.size.rows);
  }
  area_show(area, pictures);
  gtk_overlay_add_overlay(GTK_OVERLAY(overlay), grid);
  gtk_widget_add_css_class(overlay, "layout-picture");
  mln_name_widget(overlay, description);
  return overlay;
}
