#include "base/text.h"
#include "ui/wall/wall-view-private.h"

#include <math.h>

#define TILE_WIDTH_MAX 260
#define TILE_WIDTH_MIN 14

G_DEFINE_FINAL_TYPE(MlnWallView, mln_wall_view, GTK_TYPE_WIDGET)

static MlnSize
size_of(const MlnWallView *self)
{
  return self->wall ? mln_wall_get_size(self->wall) : (MlnSize){1, 1};
}

static graphene_rect_t
bounds_of(const MlnWallView *self, const MlnZone *zone)
{
  graphene_size_t tile = self->first.size;

  return GRAPHENE_RECT_INIT(self->first.origin.x + (float)zone->column * tile.width,
                            self->first.origin.y + (float)zone->row * tile.height,
                            (float)zone->size.columns * tile.width,
                            (float)zone->size.rows * tile.height);
}

static graphene_rect_t
tile_bounds(const MlnWallView *self, guint tile)
{
  return bounds_of(self, &(MlnZone){.column = tile % size_of(self).columns,
                                    .row = tile / size_of(self).columns,
                                    .size = {1, 1}});
}

gboolean
mln_wall_view_tile_at(const MlnWallView *self, double x, double y, guint *tile)
{
  MlnSize size = size_of(self);
  int column = (int)floor((x - (double)self->first.origin.x) / (double)self->first.size.width);
  int row = (int)floor((y - (double)self->first.origin.y) / (double)self->first.size.height);

  *tile = (guint)CLAMP(row, 0, (int)size.rows - 1) * size.columns +
          (guint)CLAMP(column, 0, (int)size.columns - 1);
  return column >= 0 && row >= 0 && column < (int)size.columns && row < (int)size.rows;
}

MlnZone
mln_wall_view_get_selection(MlnWallView *self)
{
  guint columns = size_of(self).columns;
  guint left = MIN(self->anchor % columns, self->cursor % columns);
  guint top = MIN(self->anchor, self->cursor) / columns;

  return (MlnZone){.column = left,
                   .row = top,
                   .size = {MAX(self->anchor % columns, self->cursor % columns) - left + 1,
                            MAX(self->anchor, self->cursor) / columns - top + 1}};
}

static gboolean
is_selected(MlnWallView *self, guint tile)
{
  MlnZone zone = mln_wall_view_get_selection(self);

  if (self->use != MLN_TILES_SELECTED)
    return tile == self->cursor || (self->dragging && tile == self->anchor);
  return tile % size_of(self).columns - zone.column < zone.size.columns &&
         tile / size_of(self).columns - zone.row < zone.size.rows;
}

/* On a tile too small for a name, its end tells more than its start: "Foyer 12" becomes "12". */
static char *
short_text(MlnDisplay *display, const MlnTileLook *look)
{
  const char *name = display ? mln_display_get_field(display, MLN_FIELD_NAME) : "";
  const char *end = name + strlen(name);

  while (end > name && !strchr(" -_.", end[-1]))
    end--;
  if (!display || *end)
    return g_strconcat(look->mark ? look->mark : "", end, NULL);
  return g_strdup_printf("%s%u", look->mark ? look->mark : "",
                         mln_display_get_address(display)->id);
}

static char *
markup_for(const MlnWallView *self, MlnDisplay *display, const char *address,
           const MlnTileLook *look)
{
  g_autofree char *brief = short_text(display, look);
  g_autofree char *note = g_strjoin(" ", look->mark ? look->mark : "", look->note->str, NULL);

  if (self->lines < 2)
    return g_markup_escape_text(*look->brief ? look->brief : brief, -1);
  if (!display)
    return g_markup_escape_text(g_strstrip(note), -1);
  if (self->lines < 3 || look->hides_address || !*mln_display_get_field(display, MLN_FIELD_NAME))
    return g_markup_printf_escaped("<b>%s</b>\n<small>%s</small>", mln_display_get_title(display),
                                   g_strstrip(note));
  return g_markup_printf_escaped("<b>%s</b>\n<small>%s\n%s</small>", mln_display_get_title(display),
                                 address, g_strstrip(note));
}

static void
refresh_tile(MlnWallView *self, guint tile)
{
  GtkWidget *button = self->tiles->pdata[tile];
  MlnDisplay *display = mln_wall_get_tile(self->wall, tile);
  g_autoptr(GString) note = g_string_new(NULL);
  g_autofree char *address =
      display ? mln_address_to_label(mln_display_get_address(display)) : NULL;
  MlnTileLook look = {.style = display ? "filled" : "empty", .note = note};

  if (self->look_func)
    self->look_func(self->look_owner, tile, display, &look);
  g_autofree char *markup = markup_for(self, display, address, &look);
  g_autoptr(GString) name = g_string_new(NULL);
  g_string_printf(name, _("Column %u, row %u"), tile % size_of(self).columns + 1,
                  tile / size_of(self).columns + 1);
  mln_text_append_item(name, ": ", display ? mln_display_get_title(display) : _("empty"));
  if (address && *mln_display_get_field(display, MLN_FIELD_NAME))
    mln_text_append_item(name, "\n", address);
  if (note->len > 0)
    mln_text_append_item(name, "\n", note->str);

  /* Most refreshes change few tiles, and laying text out is what costs. */
  g_autofree char *shown = g_strjoin("\n", markup, name->str, look.style, NULL);
  if (g_strcmp0(shown, g_object_get_data(G_OBJECT(button), "shown")) != 0) {
    gtk_inscription_set_markup(GTK_INSCRIPTION(gtk_button_get_child(GTK_BUTTON(button))), markup);
    gtk_widget_set_css_classes(button, (const char *[]){look.style, NULL});
    /* A tooltip covers the neighbors, so only a tile too small for its words has one. */
    gtk_widget_set_tooltip_text(button, self->lines < 3 ? name->str : NULL);
    mln_name_widget(button, g_strdelimit(name->str, "\n", ' '));
    g_object_set_data_full(G_OBJECT(button), "shown", g_steal_pointer(&shown), g_free);
  }
  mln_set_style(button, "chosen", is_selected(self, tile));
  gtk_widget_set_focusable(button, tile == self->cursor);
}

void
mln_wall_view_refresh(MlnWallView *self)
{
  for (guint tile = 0; tile < self->tiles->len; tile++)
    refresh_tile(self, tile);
}

void
mln_wall_view_select(MlnWallView *self, guint anchor, guint cursor)
{
  gboolean has_focus =
      (gtk_widget_get_state_flags(GTK_WIDGET(self)) & GTK_STATE_FLAG_FOCUS_WITHIN) != 0;

  self->anchor = anchor;
  self->cursor = cursor;
  mln_wall_view_refresh(self);
  if (has_focus)
    gtk_widget_grab_focus(self->tiles->pdata[cursor]);
  g_signal_emit_by_name(self, "selection-changed");
}

guint
mln_wall_view_get_cursor(MlnWallView *self)
{
  return self->cursor;
}

void
mln_wall_view_set_cursor(MlnWallView *self, guint tile)
{
  mln_wall_view_select(self, tile, tile);
}

static gboolean
grab_focus(GtkWidget *widget)
{
  const MlnWallView *self = MLN_WALL_VIEW(widget);

  return self->cursor < self->tiles->len && gtk_widget_grab_focus(self->tiles->pdata[self->cursor]);
}

static void
on_tile_clicked(MlnWallView *self, GtkWidget *button)
{
  guint tile = 0;

  g_ptr_array_find(self->tiles, button, &tile);
  mln_wall_view_set_cursor(self, tile);
  grab_focus(GTK_WIDGET(self));
  g_signal_emit_by_name(self, "tile-chosen", tile);
}

/* GTK 4.8 leaks an inscription's last attributes. */
static void
drop_attributes(GtkInscription *text)
{
  gtk_inscription_set_attributes(text, NULL);
}

static void
on_wall_edited(MlnWallView *self)
{
  guint count = self->wall ? mln_wall_count_tiles(self->wall) : 0;

  if (self->tiles->len != count) {
    self->anchor = 0;
    self->cursor = 0;
  }
  while (self->tiles->len > count)
    gtk_widget_unparent(g_ptr_array_steal_index(self->tiles, self->tiles->len - 1));
  while (self->tiles->len < count) {
    GtkWidget *text = g_object_new(GTK_TYPE_INSCRIPTION, "xalign", 0.5, "min-chars", 0, "min-lines",
                                   0, "text-overflow", GTK_INSCRIPTION_OVERFLOW_CLIP, "wrap-mode",
                                   PANGO_WRAP_WORD_CHAR, NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", text, NULL);

    g_signal_connect(text, "destroy", G_CALLBACK(drop_attributes), NULL);
    gtk_widget_set_parent(button, GTK_WIDGET(self));
    MLN_CONNECT(button, "clicked", on_tile_clicked, self);
    g_ptr_array_add(self->tiles, button);
  }
  gtk_widget_queue_resize(GTK_WIDGET(self));
  mln_wall_view_refresh(self);
}

void
mln_wall_view_set_wall(MlnWallView *self, MlnWall *wall)
{
  if (self->wall)
    g_signal_handlers_disconnect_by_data(self->wall, self);
  g_set_object(&self->wall, wall);
  if (wall)
    MLN_CONNECT(wall, "edited", on_wall_edited, self);
  on_wall_edited(self);
}

void
mln_wall_view_set_looks(MlnWallView *self, MlnTileLookFunc func, GObject *owner)
{
  self->look_func = func;
  self->look_owner = owner;
}

void
mln_wall_view_set_use(MlnWallView *self, MlnTileUse use)
{
  self->use = use;
  self->anchor = self->cursor;
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void
mln_wall_view_set_path(MlnWallView *self, const MlnCabling *cabling)
{
  self->has_path = cabling != NULL;
  self->path = cabling ? *cabling : self->path;
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void
measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum, int *natural,
        int *minimum_baseline, int *natural_baseline)
{
  MlnSize size = size_of(MLN_WALL_VIEW(widget));

  *minimum = orientation == GTK_ORIENTATION_HORIZONTAL ? (int)size.columns * TILE_WIDTH_MIN
                                                       : (int)size.rows * TILE_WIDTH_MIN * 9 / 16;
  *natural = *minimum;
}

static void
fit_text(gpointer view)
{
  MlnWallView *self = view;

  self->idle = 0;
  mln_set_style(GTK_WIDGET(self), "tiny", self->lines == 0);
  mln_set_style(GTK_WIDGET(self), "small", self->lines > 0 && self->first.size.width < 110);
  mln_wall_view_refresh(self);
}

static void
size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  MlnWallView *self = MLN_WALL_VIEW(widget);
  MlnSize size = size_of(self);
  int across =
      MIN(TILE_WIDTH_MAX, MIN(width / (int)size.columns, height / (int)size.rows * 16 / 9));
  int down = across * 9 / 16;
  int gap = across > 60 ? 4 : across > 20 ? 2 : 1;

  if (across != (int)self->first.size.width && !self->idle)
    self->idle = g_idle_add_once(fit_text, self);
  int left = (width - across * (int)size.columns) / 2;
  int top = (height - down * (int)size.rows) / 2;
  self->first = GRAPHENE_RECT_INIT((float)left, (float)top, (float)across, (float)down);
  self->lines = down >= 58 ? 3 : down >= 38 ? 2 : down >= 24 ? 1 : 0;
  for (guint tile = 0; tile < self->tiles->len; tile++) {
    graphene_rect_t bounds = tile_bounds(self, tile);

    gtk_widget_measure(self->tiles->pdata[tile], GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL,
                       NULL);
    gtk_widget_size_allocate(self->tiles->pdata[tile],
                             &(GtkAllocation){(int)bounds.origin.x + gap / 2,
                                              (int)bounds.origin.y + gap / 2, across - gap,
                                              down - gap},
                             -1);
  }
}

/* It runs near each tile's corner, clear of the text. The way back across the wall is faint. */
static void
draw_path(const MlnWallView *self, cairo_t *cr, GdkRGBA color)
{
  double inset = MIN((double)self->first.size.height / 6, 10);
  graphene_point_t last = {0};

  cairo_set_line_width(cr, 2);
  for (guint nth = 0; nth < self->tiles->len; nth++) {
    graphene_point_t at =
        tile_bounds(self, mln_cabling_tile(self->path, size_of(self), nth)).origin;

    color.alpha = at.x != last.x && at.y != last.y ? 0.15F : 1;
    gdk_cairo_set_source_rgba(cr, &color);
    if (nth > 0)
      cairo_move_to(cr, (double)last.x + inset, (double)last.y + inset);
    cairo_line_to(cr, (double)at.x + inset, (double)at.y + inset);
    cairo_stroke(cr);
    color.alpha = 1;
    gdk_cairo_set_source_rgba(cr, &color);
    cairo_arc(cr, (double)at.x + inset, (double)at.y + inset, inset * (nth == 0 ? 0.7 : 0.35), 0,
              2 * G_PI);
    cairo_fill(cr);
    last = at;
  }
}

static void
draw_zones(const MlnWallView *self, cairo_t *cr)
{
  const GArray *zones = mln_wall_get_zones(self->wall);

  cairo_set_line_width(cr, 2);
  for (guint i = 0; i < zones->len; i++) {
    graphene_rect_t bounds = bounds_of(self, &g_array_index(zones, MlnZone, i));
    cairo_rectangle(cr, (double)bounds.origin.x, (double)bounds.origin.y, (double)bounds.size.width,
                    (double)bounds.size.height);
  }
  cairo_stroke(cr);
}

static void
snapshot(GtkWidget *widget, GtkSnapshot *into)
{
  const MlnWallView *self = MLN_WALL_VIEW(widget);
  GdkRGBA color;

  GTK_WIDGET_CLASS(mln_wall_view_parent_class)->snapshot(widget, into);
  if (!self->wall)
    return;

  cairo_t *cr = gtk_snapshot_append_cairo(
      into, &GRAPHENE_RECT_INIT(-2, -2, (float)gtk_widget_get_width(widget) + 4,
                                (float)gtk_widget_get_height(widget) + 4));
  gtk_style_context_get_color(gtk_widget_get_style_context(gtk_widget_get_parent(widget)), &color);
  gdk_cairo_set_source_rgba(cr, &color);
  draw_zones(self, cr);
  gtk_style_context_get_color(gtk_widget_get_style_context(widget), &color);
  if (self->has_path)
    draw_path(self, cr, color);
  cairo_destroy(cr);
}

static void
mln_wall_view_dispose(GObject *object)
{
  MlnWallView *self = MLN_WALL_VIEW(object);

  g_clear_handle_id(&self->idle, g_source_remove);
  mln_wall_view_set_wall(self, NULL);
  G_OBJECT_CLASS(mln_wall_view_parent_class)->dispose(object);
}

static void
mln_wall_view_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_WALL_VIEW(object)->tiles);
  G_OBJECT_CLASS(mln_wall_view_parent_class)->finalize(object);
}

static void
mln_wall_view_class_init(MlnWallViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->dispose = mln_wall_view_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_wall_view_finalize;
  widget_class->measure = measure;
  widget_class->size_allocate = size_allocate;
  widget_class->snapshot = snapshot;
  widget_class->grab_focus = grab_focus;
  gtk_widget_class_set_css_name(widget_class, "wallview");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
  g_signal_new("tile-chosen", MLN_TYPE_WALL_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 1, G_TYPE_UINT);
  g_signal_new("place", MLN_TYPE_WALL_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
               G_TYPE_UINT, MLN_TYPE_DISPLAY);
  g_signal_new("selection-changed", MLN_TYPE_WALL_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
mln_wall_view_init(MlnWallView *self)
{
  self->tiles = g_ptr_array_new();
  self->first = GRAPHENE_RECT_INIT(0, 0, 1, 1);
  self->lines = 3;
  mln_name_widget(GTK_WIDGET(self), _("Wall Drawing"));
}
