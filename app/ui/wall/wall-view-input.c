/* The wall drawing by mouse and by keyboard. */

#include "ui/wall/wall-view-private.h"

#define DRAG_THRESHOLD 8

static void
swap(MlnWallView *self, guint from, guint to)
{
  if (mln_wall_get_tile(self->wall, from))
    g_signal_emit_by_name(self, "place", to, mln_wall_get_tile(self->wall, from));
  else if (mln_wall_get_tile(self->wall, to))
    g_signal_emit_by_name(self, "place", from, mln_wall_get_tile(self->wall, to));
}

static void
on_drag_update(MlnWallView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  double x;
  double y;
  guint from;
  guint to;

  gtk_gesture_drag_get_start_point(gesture, &x, &y);
  if (self->use == MLN_TILES_PICKED || !mln_wall_view_tile_at(self, x, y, &from) ||
      (!self->dragging && ABS(dx) + ABS(dy) < DRAG_THRESHOLD))
    return;

  gtk_gesture_set_state(GTK_GESTURE(gesture), GTK_EVENT_SEQUENCE_CLAIMED);
  gtk_widget_set_cursor_from_name(GTK_WIDGET(self),
                                  self->use == MLN_TILES_MOVED ? "grabbing" : "crosshair");
  mln_wall_view_tile_at(self, x + dx, y + dy, &to);
  if (!self->dragging || to != self->cursor) {
    self->dragging = TRUE;
    mln_wall_view_select(self, from, to);
  }
}

static void
on_drag_end(MlnWallView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  double x;
  double y;
  guint to;

  if (!self->dragging)
    return;
  self->dragging = FALSE;
  gtk_widget_set_cursor(GTK_WIDGET(self), NULL);
  gtk_widget_grab_focus(GTK_WIDGET(self));
  gtk_gesture_drag_get_start_point(gesture, &x, &y);
  if (self->use != MLN_TILES_MOVED)
    return;
  if (mln_wall_view_tile_at(self, x + dx, y + dy, &to))
    swap(self, self->anchor, to);
  mln_wall_view_set_cursor(self, self->cursor);
}

static gboolean
on_drop(MlnWallView *self, const GValue *value, double x, double y)
{
  guint tile;

  if (self->use != MLN_TILES_MOVED || !mln_wall_view_tile_at(self, x, y, &tile))
    return FALSE;
  g_signal_emit_by_name(self, "place", tile, g_value_get_object(value));
  mln_wall_view_set_cursor(self, tile);
  return TRUE;
}

static gboolean
on_key(MlnWallView *self, guint key, guint code, GdkModifierType state)
{
  MlnSize size = mln_wall_get_size(self->wall);
  int column = (int)(self->cursor % size.columns) + (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  int row = (int)(self->cursor / size.columns) + (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
  guint to = (guint)CLAMP(row, 0, (int)size.rows - 1) * size.columns +
             (guint)CLAMP(column, 0, (int)size.columns - 1);

  if (key == GDK_KEY_Delete && self->use == MLN_TILES_MOVED) {
    g_signal_emit_by_name(self, "place", self->cursor, NULL);
    return GDK_EVENT_STOP;
  }
  if (key < GDK_KEY_Left || key > GDK_KEY_Down)
    return GDK_EVENT_PROPAGATE;
  if (state & GDK_CONTROL_MASK && self->use == MLN_TILES_MOVED)
    swap(self, self->cursor, to);
  mln_wall_view_select(
      self, state & GDK_SHIFT_MASK && self->use == MLN_TILES_SELECTED ? self->anchor : to, to);
  return GDK_EVENT_STOP;
}

void
mln_wall_view_add_controllers(MlnWallView *self)
{
  GtkEventController *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new());
  GtkEventController *drop =
      GTK_EVENT_CONTROLLER(gtk_drop_target_new(MLN_TYPE_DISPLAY, GDK_ACTION_COPY));
  GtkEventController *keys = gtk_event_controller_key_new();

  gtk_event_controller_set_propagation_phase(drag, GTK_PHASE_CAPTURE);
  MLN_CONNECT(drag, "drag-update", on_drag_update, self);
  MLN_CONNECT(drag, "drag-end", on_drag_end, self);
  MLN_CONNECT(drop, "drop", on_drop, self);
  MLN_CONNECT(keys, "key-pressed", on_key, self);
  gtk_widget_add_controller(GTK_WIDGET(self), drag);
  gtk_widget_add_controller(GTK_WIDGET(self), drop);
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
}
