#include "check.h"

#include "../drive.h"
#include "ui/wall/drawing/wall-view.h"

static guint faults;
static guint screens;

guint
fit_count_faults(void)
{
  return faults;
}

guint
fit_count_screens(void)
{
  return screens;
}

static const char *
first_text(GtkWidget *widget)
{
  const char *text = GTK_IS_LABEL(widget) ? gtk_label_get_text(GTK_LABEL(widget)) : "";

  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !*text;
       child = gtk_widget_get_next_sibling(child))
    text = gtk_widget_get_visible(child) ? first_text(child) : "";
  return text;
}

void
fit_complain(const char *where, GtkWidget *widget, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *what = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_printerr("%s: %s “%s” %s\n", where, G_OBJECT_TYPE_NAME(widget), first_text(widget), what);
  faults++;
}

static gboolean
is_control(GtkWidget *widget)
{
  return GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_SCALE(widget) ||
         GTK_IS_SWITCH(widget) || GTK_IS_DROP_DOWN(widget) || GTK_IS_EDITABLE(widget) ||
         GTK_IS_LABEL(widget);
}

/* Where @widget is in @frame. Of a label, only its text counts. */
static gboolean
locate(GtkWidget *widget, GtkWidget *frame, graphene_rect_t *bounds)
{
  PangoRectangle text;
  int left;

  if (!gtk_widget_compute_bounds(widget, frame, bounds))
    return FALSE;
  if (GTK_IS_LABEL(widget)) {
    gtk_label_get_layout_offsets(GTK_LABEL(widget), &left, NULL);
    pango_layout_get_pixel_extents(gtk_label_get_layout(GTK_LABEL(widget)), NULL, &text);
    bounds->origin.x += (float)(left + text.x);
    bounds->size.width = (float)text.width;
  }
  return TRUE;
}

/* Whether all of @widget can be seen. What lies above or below in a scrolled window can. */
static gboolean
is_whole(GtkWidget *widget)
{
  gboolean scrolls = FALSE;

  for (GtkWidget *frame = gtk_widget_get_parent(widget); frame;
       frame = gtk_widget_get_parent(frame)) {
    graphene_rect_t inner;
    graphene_rect_t outer;

    scrolls |= GTK_IS_SCROLLABLE(frame);
    if (gtk_widget_get_overflow(frame) != GTK_OVERFLOW_HIDDEN && !GTK_IS_WINDOW(frame))
      continue;
    if (!locate(widget, frame, &inner) || !gtk_widget_compute_bounds(frame, frame, &outer))
      return FALSE;
    graphene_rect_inset(&outer, -1, scrolls ? -1e6F : -1);
    if (!graphene_rect_contains_rect(&outer, &inner))
      return FALSE;
  }
  return TRUE;
}

/* A label that wraps anywhere is never cut off, but it can be squeezed until it is unreadable. */
static gboolean
breaks_a_word(GtkLabel *label)
{
  PangoLayout *layout = gtk_label_get_layout(label);
  const char *text = pango_layout_get_text(layout);

  for (int i = 1; i < pango_layout_get_line_count(layout); i++) {
    const char *start = text + pango_layout_get_line_readonly(layout, i)->start_index;

    if (g_unichar_isalpha(g_utf8_get_char(start)) &&
        g_unichar_isalpha(g_utf8_get_char(g_utf8_prev_char(start))))
      return TRUE;
  }
  return FALSE;
}

static void
check_widget(GtkWidget *widget, const char *where, gboolean is_in_button)
{
  /* A drawing fits its text to its tiles, and a table of columns scrolls sideways. */
  if (!gtk_widget_get_mapped(widget) || MLN_IS_WALL_VIEW(widget) || GTK_IS_COLUMN_VIEW(widget))
    return;
  if (ADW_IS_LEAFLET(widget) && adw_leaflet_get_folded(ADW_LEAFLET(widget)) &&
      gtk_widget_get_root(widget) == GTK_ROOT(drive.window))
    fit_complain(where, widget, "has no room for the sidebar");
  if (is_control(widget) && gtk_widget_get_width(widget) > 0 && !is_whole(widget)) {
    fit_complain(where, widget, "is cut off");
    return;
  }
  if (GTK_IS_LABEL(widget) && gtk_widget_get_width(widget) > 0) {
    if (is_in_button && pango_layout_is_ellipsized(gtk_label_get_layout(GTK_LABEL(widget))))
      fit_complain(where, widget, "is ellipsized");
    else if (breaks_a_word(GTK_LABEL(widget)))
      fit_complain(where, widget, "is broken within a word");
  }
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    check_widget(child, where,
                 is_in_button || GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget));
}

typedef struct {
  GtkWidget *window;
  const char *where;
  guint frames;
} Visit;

static void
save_picture(GtkWidget *window, const char *folder, const char *where)
{
  g_autofree char *name = g_strdelimit(g_strdup(where), "/ ", '-');
  g_autofree char *path = g_strdup_printf("%s/%03u-%s.png", folder, screens, name);
  g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(window);
  GtkSnapshot *snapshot = gtk_snapshot_new();

  gdk_paintable_snapshot(paintable, snapshot, gdk_paintable_get_intrinsic_width(paintable),
                         gdk_paintable_get_intrinsic_height(paintable));
  g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
  g_autoptr(GdkTexture) texture =
      node ? gsk_renderer_render_texture(gtk_native_get_renderer(GTK_NATIVE(window)), node, NULL)
           : NULL;
  if (texture)
    gdk_texture_save_to_png(texture, path);
}

/* Only just after a frame is every widget where it belongs: a reading may change a label at any
 * other time. */
static void
on_painted(Visit *visit, GdkFrameClock *clock)
{
  int width;
  int height;

  if (visit->frames == 0)
    return;
  gtk_widget_measure(visit->window, GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
  gtk_widget_measure(visit->window, GTK_ORIENTATION_VERTICAL,
                     MAX(width, gtk_widget_get_allocated_width(visit->window)), &height, NULL, NULL,
                     NULL);
  /* A window that has just grown is laid out again when the screen has agreed to its size. */
  if (--visit->frames > 0 && (width > gtk_widget_get_allocated_width(visit->window) ||
                              height > gtk_widget_get_allocated_height(visit->window))) {
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
    return;
  }
  visit->frames = 0;
  screens++;
  width = MAX(width, gtk_widget_get_width(visit->window));
  if (width > FIT_WIDTH || height > FIT_HEIGHT)
    fit_complain(visit->where, visit->window, "needs %d×%d", width, height);
  check_widget(visit->window, visit->where, FALSE);
  if (g_getenv("FIT_PICTURES"))
    save_picture(visit->window, g_getenv("FIT_PICTURES"), visit->where);
}

void
fit_check(GtkWindow *window, const char *where)
{
  Visit visit = {.window = GTK_WIDGET(window), .where = where, .frames = 100};

  /* Painting would take most of the time, and only the layout is judged. */
  for (GtkWidget *child = gtk_widget_get_first_child(visit.window);
       child && !g_getenv("FIT_PICTURES"); child = gtk_widget_get_next_sibling(child))
    gtk_widget_set_opacity(child, 0);
  UNTIL(gtk_widget_get_width(visit.window) > 0);

  GdkFrameClock *clock = gtk_widget_get_frame_clock(visit.window);
  gulong handler = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(on_painted), &visit);
  gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
  UNTIL(visit.frames == 0);
  g_signal_handler_disconnect(clock, handler);
}
