#include "ui/wall/drawing/wall-view-private.h"

#define SIZE_MIN 120

enum {
  PROP_HADJUSTMENT = 1,
  PROP_VADJUSTMENT,
  PROP_HSCROLL_POLICY,
  PROP_VSCROLL_POLICY
};

/* The CSS classes that make the type grow with the width of a tile. */
static const struct {
  const char *style;
  float from;
  float below;
} type_sizes[] = {{"tiny", 0, 38},
                  {"small", 38, 150},
                  {"medium", 150, 250},
                  {"large", 320, 380},
                  {"huge", 380, G_MAXFLOAT}};

G_DEFINE_FINAL_TYPE_WITH_CODE(MlnWallView, mln_wall_view, GTK_TYPE_WIDGET,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_SCROLLABLE, NULL))

gboolean
mln_wall_view_is_selected(MlnWallView *self, guint tile)
{
  return self->selected.has[tile];
}

guint
mln_wall_view_count_selected(MlnWallView *self)
{
  guint count = 0;

  for (guint tile = 0; tile < self->tiles->len; tile++)
    count += self->selected.has[tile] ? 1 : 0;
  return count;
}

MlnZone
mln_wall_view_get_selection(MlnWallView *self)
{
  MlnSize size = mln_wall_get_size(self->wall);
  MlnZone zone = {.column = size.columns, .row = size.rows};
  guint right = 0;
  guint bottom = 0;

  for (guint tile = 0; tile < self->tiles->len; tile++) {
    if (!self->selected.has[tile])
      continue;
    zone.column = MIN(zone.column, tile % size.columns);
    zone.row = MIN(zone.row, tile / size.columns);
    right = MAX(right, tile % size.columns + 1);
    bottom = MAX(bottom, tile / size.columns + 1);
    zone.size = (MlnSize){right - zone.column, bottom - zone.row};
  }
  return right > 0 ? zone : (MlnZone){.size = size};
}

void
mln_wall_view_show_selection(MlnWallView *self)
{
  for (guint tile = 0; tile < self->tiles->len; tile++) {
    mln_tile_set_selected(self->tiles->pdata[tile], self->selected.has[tile]);
    gtk_accessible_update_state(self->tiles->pdata[tile], GTK_ACCESSIBLE_STATE_SELECTED,
                                self->selected.has[tile], -1);
    gtk_widget_set_focusable(self->tiles->pdata[tile], tile == self->cursor);
  }
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void
mln_wall_view_refresh(MlnWallView *self)
{
  g_autoptr(GString) note = g_string_new(NULL);

  for (guint tile = 0; tile < self->tiles->len; tile++) {
    MlnDisplay *display = mln_wall_get_tile(self->wall, tile);
    MlnTileLook look = {.style = display                            ? "filled"
                                 : mln_wall_lacks(self->wall, tile) ? "empty"
                                                                    : "gap",
                        .name = display ? mln_display_get_title(display) : NULL,
                        .note = g_string_truncate(note, 0)};

    if (self->look_owner)
      self->look_func(self->look_owner, tile, display, &look);
    mln_tile_show(self->tiles->pdata[tile], self->wall, tile, &look, self->room);
    g_free(look.value);
  }
}

void
mln_wall_view_note_selection(MlnWallView *self)
{
  gboolean has_focus =
      (gtk_widget_get_state_flags(GTK_WIDGET(self)) & GTK_STATE_FLAG_FOCUS_WITHIN) != 0;

  mln_wall_view_show_selection(self);
  if (has_focus)
    gtk_widget_grab_focus(GTK_WIDGET(self));
  if (mln_wall_view_count_selected(self) > 0)
    mln_viewport_reveal(self, self->cursor);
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
  self->selected = (MlnTileSet){0};
  self->selected.has[tile] = TRUE;
  self->anchor = tile;
  self->cursor = tile;
  mln_wall_view_note_selection(self);
}

void
mln_wall_view_unselect(MlnWallView *self)
{
  self->selected = (MlnTileSet){0};
  mln_wall_view_note_selection(self);
}

static gboolean
grab_focus(GtkWidget *widget)
{
  const MlnWallView *self = MLN_WALL_VIEW(widget);

  if (self->cursor >= self->tiles->len)
    return FALSE;
  gtk_widget_set_focusable(self->tiles->pdata[self->cursor], TRUE);
  return gtk_widget_grab_focus(self->tiles->pdata[self->cursor]);
}

static void
on_tile_clicked(MlnWallView *self, GtkWidget *button)
{
  GdkModifierType modifiers = self->modifiers;
  guint tile = 0;

  self->modifiers = 0;
  g_ptr_array_find(self->tiles, button, &tile);
  mln_wall_view_choose(self, tile, modifiers);
}

static void
on_wall_edited(MlnWallView *self)
{
  guint count = self->wall ? mln_wall_count_tiles(self->wall) : 0;

  if (self->tiles->len != count) {
    self->anchor = 0;
    self->cursor = 0;
    self->selected = (MlnTileSet){.has = {self->use != MLN_TILES_SELECTED}};
  }
  while (self->tiles->len > count)
    gtk_widget_unparent(g_ptr_array_steal_index(self->tiles, self->tiles->len - 1));
  while (self->tiles->len < count) {
    GtkWidget *button = mln_tile_new();

    gtk_widget_set_parent(button, GTK_WIDGET(self));
    MLN_CONNECT(button, "clicked", on_tile_clicked, self);
    g_ptr_array_add(self->tiles, button);
  }
  gtk_widget_queue_resize(GTK_WIDGET(self));
  mln_wall_view_refresh(self);
  mln_wall_view_show_selection(self);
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
  g_set_weak_pointer(&self->look_owner, owner);
}

void
mln_wall_view_set_use(MlnWallView *self, MlnTileUse use)
{
  self->use = use;
  if (use != MLN_TILES_SELECTED)
    mln_wall_view_set_cursor(self, self->cursor);
}

void
mln_wall_view_set_quiet(MlnWallView *self, gboolean is_quiet)
{
  if (is_quiet != self->room.is_quiet)
    gtk_widget_queue_draw(GTK_WIDGET(self));
  self->room.is_quiet = is_quiet;
}

void
mln_wall_view_set_path(MlnWallView *self, const MlnCabling *cabling)
{
  if (self->has_path != (cabling != NULL))
    gtk_widget_queue_allocate(GTK_WIDGET(self));
  self->has_path = cabling != NULL;
  self->path = cabling ? *cabling : self->path;
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void
measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum, int *natural,
        int *minimum_baseline, int *natural_baseline)
{
  *minimum = SIZE_MIN;
  *natural = SIZE_MIN;
}

static graphene_size_t
inner_size(const MlnWallView *self)
{
  return GRAPHENE_SIZE_INIT(self->viewport.first.size.width - (float)self->viewport.seam,
                            self->viewport.first.size.height - (float)self->viewport.seam);
}

static void
fit_text(gpointer view)
{
  MlnWallView *self = view;
  graphene_size_t tile = inner_size(self);

  self->idle = 0;
  self->room.lines = tile.height >= 70 && tile.width >= 76   ? 3
                     : tile.height >= 36 && tile.width >= 56 ? 2
                     : tile.height >= 18 && tile.width >= 38 ? 1
                                                             : 0;
  self->room.is_wide = tile.width >= 120;
  for (gsize i = 0; i < G_N_ELEMENTS(type_sizes); i++)
    mln_set_style(GTK_WIDGET(self), type_sizes[i].style,
                  tile.width >= type_sizes[i].from && tile.width < type_sizes[i].below);
  mln_wall_view_refresh(self);
  g_signal_emit_by_name(self, "zoomed");
}

static void
size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  MlnWallView *self = MLN_WALL_VIEW(widget);

  mln_viewport_allocate(self);

  graphene_size_t inner = inner_size(self);
  int inset = self->viewport.seam / 2;
  if (!graphene_size_equal(&inner, &self->fitted) && !self->idle)
    self->idle = g_idle_add_once(fit_text, self);
  self->fitted = inner;
  for (guint tile = 0; tile < self->tiles->len; tile++) {
    graphene_point_t at = mln_viewport_tile_bounds(self, tile).origin;
    GtkRequisition least;

    /* A tile that has just shrunk keeps its longer text for a moment, so never allocate less than
     * its minimum size. */
    gtk_widget_get_preferred_size(self->tiles->pdata[tile], &least, NULL);
    gtk_widget_size_allocate(self->tiles->pdata[tile],
                             &(GtkAllocation){(int)at.x + inset, (int)at.y + inset,
                                              MAX((int)inner.width, least.width),
                                              MAX((int)inner.height, least.height)},
                             -1);
    mln_tile_set_seam(self->tiles->pdata[tile], self->viewport.seam);
    if (!mln_viewport_shows(self, tile))
      mln_tile_drop_painting(self->tiles->pdata[tile]);
  }
}

static void
snapshot(GtkWidget *widget, GtkSnapshot *into)
{
  MlnWallView *self = MLN_WALL_VIEW(widget);

  if (!self->wall)
    return;
  mln_wall_view_draw_ground(self, into);
  for (guint tile = 0; tile < self->tiles->len; tile++)
    if (mln_viewport_shows(self, tile))
      gtk_widget_snapshot_child(widget, self->tiles->pdata[tile], into);
  mln_wall_view_draw_captions(self, into);
  mln_wall_view_draw_lines(self, into);
}

static void
get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id <= PROP_VADJUSTMENT)
    g_value_set_object(value, MLN_WALL_VIEW(object)->viewport.adjustments[id - PROP_HADJUSTMENT]);
  else
    g_value_set_enum(value, GTK_SCROLL_MINIMUM);
}

static void
set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id > PROP_VADJUSTMENT)
    return;

  GtkAdjustment **adjustment = &MLN_WALL_VIEW(object)->viewport.adjustments[id - PROP_HADJUSTMENT];
  if (g_set_object(adjustment, g_value_get_object(value)) && *adjustment)
    MLN_CONNECT(*adjustment, "value-changed", gtk_widget_queue_allocate, object);
}

static void
mln_wall_view_dispose(GObject *object)
{
  MlnWallView *self = MLN_WALL_VIEW(object);

  g_clear_handle_id(&self->idle, g_source_remove);
  g_clear_weak_pointer(&self->look_owner);
  mln_wall_view_set_wall(self, NULL);
  G_OBJECT_CLASS(mln_wall_view_parent_class)->dispose(object);
}

static void
mln_wall_view_finalize(GObject *object)
{
  MlnWallView *self = MLN_WALL_VIEW(object);

  g_ptr_array_unref(self->tiles);
  g_clear_object(&self->glow);
  g_clear_pointer(&self->glow_pixels, g_bytes_unref);
  for (gsize i = 0; i < G_N_ELEMENTS(self->viewport.adjustments); i++)
    g_clear_object(&self->viewport.adjustments[i]);
  G_OBJECT_CLASS(mln_wall_view_parent_class)->finalize(object);
}

static void
mln_wall_view_class_init(MlnWallViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  object_class->get_property = get_property;
  object_class->set_property = set_property;
  object_class->dispose = mln_wall_view_dispose;
  object_class->finalize = mln_wall_view_finalize;
  widget_class->measure = measure;
  widget_class->size_allocate = size_allocate;
  widget_class->snapshot = snapshot;
  widget_class->grab_focus = grab_focus;
  g_object_class_override_property(object_class, PROP_HADJUSTMENT, "hadjustment");
  g_object_class_override_property(object_class, PROP_VADJUSTMENT, "vadjustment");
  g_object_class_override_property(object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
  g_object_class_override_property(object_class, PROP_VSCROLL_POLICY, "vscroll-policy");
  gtk_widget_class_set_css_name(widget_class, "wallview");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
  g_signal_new("tile-chosen", MLN_TYPE_WALL_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 1, G_TYPE_UINT);
  g_signal_new("place", MLN_TYPE_WALL_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
               G_TYPE_UINT, MLN_TYPE_DISPLAY);
  g_signal_new("selection-changed", MLN_TYPE_WALL_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  g_signal_new("zoomed", MLN_TYPE_WALL_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
mln_wall_view_init(MlnWallView *self)
{
  self->tiles = g_ptr_array_new();
  self->viewport = (MlnViewport){.zoom = 1, .zoom_max = 1, .first = GRAPHENE_RECT_INIT(0, 0, 1, 1)};
  self->room.lines = 1;
  gtk_widget_set_overflow(GTK_WIDGET(self), GTK_OVERFLOW_HIDDEN);
  mln_name_widget(GTK_WIDGET(self), _("Wall Drawing"));
}
