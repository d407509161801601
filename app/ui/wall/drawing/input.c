/* The wall drawing by mouse and by keyboard. */

#include "ui/wall/drawing/wall-view-private.h"

#include <math.h>

#define DRAG_THRESHOLD 8
#define ZOOM_PER_NOTCH 1.25

static void
swap(MlnWallView *self, guint from, guint to)
{
  if (mln_wall_get_tile(self->wall, from))
    g_signal_emit_by_name(self, "place", to, mln_wall_get_tile(self->wall, from));
  else if (mln_wall_get_tile(self->wall, to))
    g_signal_emit_by_name(self, "place", from, mln_wall_get_tile(self->wall, to));
}

static void
select_touched(MlnWallView *self, const graphene_rect_t *area, MlnTileSet besides)
{
  for (guint tile = 0; tile < self->tiles->len; tile++) {
    graphene_rect_t bounds = mln_viewport_tile_bounds(self, tile);

    self->selected.has[tile] = besides.has[tile] || graphene_rect_intersection(area, &bounds, NULL);
  }
}

static void
go_to(MlnWallView *self, guint tile, GdkModifierType modifiers)
{
  graphene_rect_t from = mln_viewport_tile_bounds(self, self->anchor);
  graphene_rect_t area = mln_viewport_tile_bounds(self, tile);

  if (self->use != MLN_TILES_SELECTED || !(modifiers & GDK_SHIFT_MASK)) {
    mln_wall_view_set_cursor(self, tile);
    return;
  }
  graphene_rect_union(&from, &area, &area);
  graphene_rect_inset(&area, 0.5F, 0.5F);
  select_touched(self, &area, modifiers & GDK_CONTROL_MASK ? self->selected : (MlnTileSet){0});
  self->cursor = tile;
  mln_wall_view_note_selection(self);
}

void
mln_wall_view_choose(MlnWallView *self, guint tile, GdkModifierType modifiers)
{
  gboolean is_only = self->selected.has[tile] && mln_wall_view_count_selected(self) == 1;

  if (self->use == MLN_TILES_SELECTED && !(modifiers & GDK_SHIFT_MASK) &&
      (modifiers & GDK_CONTROL_MASK || is_only)) {
    self->selected.has[tile] = !self->selected.has[tile];
    self->anchor = tile;
    self->cursor = tile;
    mln_wall_view_note_selection(self);
  } else {
    go_to(self, tile, modifiers);
  }
  gtk_widget_grab_focus(GTK_WIDGET(self));
  g_signal_emit_by_name(self, "tile-chosen", tile);
}

static void
on_drag_begin(MlnWallView *self, double x, double y, GtkEventController *gesture)
{
  self->modifiers = gtk_event_controller_get_current_event_state(gesture);
  self->kept =
      self->modifiers & (GDK_CONTROL_MASK | GDK_SHIFT_MASK) ? self->selected : (MlnTileSet){0};
}

static void
on_drag_update(MlnWallView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  double x;
  double y;
  guint from;

  gtk_gesture_drag_get_start_point(gesture, &x, &y);

  gboolean is_on_tile = mln_viewport_tile_at(self, x, y, &from);
  if (self->use == MLN_TILES_PICKED || (self->use == MLN_TILES_MOVED && !is_on_tile) ||
      (!self->dragging && ABS(dx) + ABS(dy) < DRAG_THRESHOLD))
    return;
  gtk_gesture_set_state(GTK_GESTURE(gesture), GTK_EVENT_SEQUENCE_CLAIMED);
  gtk_widget_set_cursor_from_name(GTK_WIDGET(self),
                                  self->use == MLN_TILES_MOVED ? "grabbing" : "crosshair");
  self->dragging = TRUE;
  self->anchor = from;
  mln_viewport_tile_at(self, x + dx, y + dy, &self->cursor);
  if (self->use == MLN_TILES_MOVED) {
    self->selected = (MlnTileSet){0};
    self->selected.has[from] = TRUE;
    self->selected.has[self->cursor] = TRUE;
  } else {
    self->band = GRAPHENE_RECT_INIT((float)MIN(x, x + dx), (float)MIN(y, y + dy),
                                    (float)ABS(dx) + 1, (float)ABS(dy) + 1);
    select_touched(self, &self->band, self->kept);
  }
  mln_wall_view_show_selection(self);
}

static void
on_drag_end(MlnWallView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  gboolean was_dragging = self->dragging;
  double x;
  double y;
  guint tile;

  gtk_gesture_drag_get_start_point(gesture, &x, &y);

  gboolean is_on_tile = mln_viewport_tile_at(self, x + dx, y + dy, &tile);
  self->dragging = FALSE;
  gtk_widget_set_cursor(GTK_WIDGET(self), NULL);
  if (!was_dragging && (is_on_tile || self->use != MLN_TILES_SELECTED))
    return;
  self->modifiers = 0;
  gtk_widget_grab_focus(GTK_WIDGET(self));
  if (self->use == MLN_TILES_MOVED) {
    if (is_on_tile)
      swap(self, self->anchor, tile);
    mln_wall_view_set_cursor(self, self->cursor);
    return;
  }
  if (!was_dragging)
    self->selected = self->kept;
  mln_wall_view_note_selection(self);
}

static gboolean
on_drop(MlnWallView *self, const GValue *value, double x, double y)
{
  guint tile;

  if (!mln_viewport_tile_at(self, x, y, &tile))
    return FALSE;
  g_signal_emit_by_name(self, "place", tile, g_value_get_object(value));
  return TRUE;
}

static void
on_arrow(MlnWallView *self, guint key, GdkModifierType state)
{
  MlnSize size = mln_wall_get_size(self->wall);
  int column = (int)(self->cursor % size.columns) + (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  int row = (int)(self->cursor / size.columns) + (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
  guint to = (guint)CLAMP(row, 0, (int)size.rows - 1) * size.columns +
             (guint)CLAMP(column, 0, (int)size.columns - 1);

  if (state & GDK_CONTROL_MASK && self->use == MLN_TILES_MOVED)
    swap(self, self->cursor, to);
  if ((state & (GDK_CONTROL_MASK | GDK_SHIFT_MASK)) == GDK_CONTROL_MASK &&
      self->use == MLN_TILES_SELECTED) {
    self->cursor = to;
    mln_wall_view_note_selection(self);
  } else {
    go_to(self, to, state);
  }
}

static gboolean
on_key(MlnWallView *self, guint key, guint code, GdkModifierType state)
{
  gboolean selects = self->use == MLN_TILES_SELECTED;

  self->modifiers = 0;
  if (state & GDK_ALT_MASK)
    return GDK_EVENT_PROPAGATE;
  if (key >= GDK_KEY_Left && key <= GDK_KEY_Down) {
    on_arrow(self, key, state);
  } else if (key == GDK_KEY_space) {
    mln_wall_view_choose(self, self->cursor, state);
  } else if (key == GDK_KEY_Delete && self->use == MLN_TILES_MOVED) {
    g_signal_emit_by_name(self, "place", self->cursor, NULL);
  } else if (key == GDK_KEY_a && state & GDK_CONTROL_MASK && selects) {
    for (guint tile = 0; tile < self->tiles->len; tile++)
      self->selected.has[tile] = TRUE;
    mln_wall_view_note_selection(self);
  } else {
    return GDK_EVENT_PROPAGATE;
  }
  return GDK_EVENT_STOP;
}

static void
on_motion(MlnWallView *self, double x, double y)
{
  self->pointer = GRAPHENE_POINT_INIT((float)x, (float)y);
}

static gboolean
on_scroll(MlnWallView *self, double dx, double dy, GtkEventController *controller)
{
  gboolean is_smooth = gtk_event_controller_scroll_get_unit(
                           GTK_EVENT_CONTROLLER_SCROLL(controller)) == GDK_SCROLL_UNIT_SURFACE;

  if (!(gtk_event_controller_get_current_event_state(controller) & GDK_CONTROL_MASK))
    return GDK_EVENT_PROPAGATE;
  mln_viewport_zoom_by(self, pow(ZOOM_PER_NOTCH, is_smooth ? -dy / 20 : -dy), self->pointer);
  return GDK_EVENT_STOP;
}

static void
on_grip(MlnWallView *self)
{
  self->panned = GRAPHENE_POINT_INIT(0, 0);
  self->pinched = 1;
}

static void
on_pan(MlnWallView *self, double dx, double dy)
{
  mln_viewport_pan(self, (double)self->panned.x - dx, (double)self->panned.y - dy);
  self->panned = GRAPHENE_POINT_INIT((float)dx, (float)dy);
}

static void
on_pinch(MlnWallView *self, double scale)
{
  mln_viewport_zoom_by(self, scale / self->pinched, self->pointer);
  self->pinched = scale;
}

static void
add_viewport_controllers(MlnWallView *self)
{
  GtkEventController *motion = gtk_event_controller_motion_new();
  GtkEventController *scroll =
      gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
  GtkEventController *pan = g_object_new(GTK_TYPE_GESTURE_DRAG, "button", GDK_BUTTON_MIDDLE, NULL);
  GtkEventController *pinch = GTK_EVENT_CONTROLLER(gtk_gesture_zoom_new());

  MLN_CONNECT(motion, "motion", on_motion, self);
  MLN_CONNECT(scroll, "scroll", on_scroll, self);
  MLN_CONNECT(pan, "drag-begin", on_grip, self);
  MLN_CONNECT(pan, "drag-update", on_pan, self);
  MLN_CONNECT(pinch, "begin", on_grip, self);
  MLN_CONNECT(pinch, "scale-changed", on_pinch, self);
  gtk_widget_add_controller(GTK_WIDGET(self), motion);
  gtk_widget_add_controller(GTK_WIDGET(self), scroll);
  gtk_widget_add_controller(GTK_WIDGET(self), pan);
  gtk_widget_add_controller(GTK_WIDGET(self), pinch);
}

void
mln_wall_view_add_controllers(MlnWallView *self)
{
  GtkEventController *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new());
  GtkEventController *keys = gtk_event_controller_key_new();

  gtk_event_controller_set_propagation_phase(drag, GTK_PHASE_CAPTURE);
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  MLN_CONNECT(drag, "drag-begin", on_drag_begin, self);
  MLN_CONNECT(drag, "drag-update", on_drag_update, self);
  MLN_CONNECT(drag, "drag-end", on_drag_end, self);
  MLN_CONNECT(keys, "key-pressed", on_key, self);
  gtk_widget_add_controller(GTK_WIDGET(self), drag);
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
  if (!self->viewport.adjustments[GTK_ORIENTATION_HORIZONTAL])
    return;

  GtkEventController *drop =
      GTK_EVENT_CONTROLLER(gtk_drop_target_new(MLN_TYPE_DISPLAY, GDK_ACTION_COPY));
  MLN_CONNECT(drop, "drop", on_drop, self);
  gtk_widget_add_controller(GTK_WIDGET(self), drop);
  add_viewport_controllers(self);
}
