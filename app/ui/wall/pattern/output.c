#include "ui/wall/pattern/output.h"

#include <gdk/wayland/gdkwayland.h>

/* From this version on, a Wayland output tells its connector's name. */
#define NAMED 4

typedef struct {
  const char *connector;
  int width; /* of the output that is being heard, like the next two */
  int height;
  gboolean is_turned;
  gboolean is_wanted;
  MlnOutput *found;
  GPtrArray *outputs;
} Query;

static void
on_geometry(void *data, struct wl_output *output, int32_t x, int32_t y, int32_t width_mm,
            int32_t height_mm, int32_t subpixel, const char *make, const char *model,
            int32_t transform)
{
  ((Query *)data)->is_turned = transform % 2 == 1;
}

static void
on_mode(void *data, struct wl_output *output, uint32_t flags, int32_t width, int32_t height,
        int32_t refresh)
{
  Query *query = data;

  if (!(flags & WL_OUTPUT_MODE_CURRENT))
    return;
  query->width = width;
  query->height = height;
}

static void
on_name(void *data, struct wl_output *output, const char *name)
{
  ((Query *)data)->is_wanted = g_strcmp0(name, ((Query *)data)->connector) == 0;
}

static void
on_done(void *data, struct wl_output *output)
{
  Query *query = data;

  if (query->is_wanted && query->width > 0) {
    query->found->width = query->is_turned ? query->height : query->width;
    query->found->height = query->is_turned ? query->width : query->height;
  }
  query->is_wanted = FALSE;
}

static void
on_scale(void *data, struct wl_output *output, int32_t factor)
{
}

static void
on_description(void *data, struct wl_output *output, const char *description)
{
}

static void
on_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface,
          uint32_t version)
{
  static const struct wl_output_listener listener = {on_geometry, on_mode, on_done,
                                                     on_scale,    on_name, on_description};
  Query *query = data;

  if (!g_str_equal(interface, wl_output_interface.name) || version < NAMED)
    return;

  struct wl_output *output = wl_registry_bind(registry, name, &wl_output_interface, NAMED);
  wl_output_add_listener(output, &listener, query);
  g_ptr_array_add(query->outputs, output);
}

static void
on_global_removed(void *data, struct wl_registry *registry, uint32_t name)
{
}

/*
 * GTK 4.8 knows only whole scales, so the compositor is asked for the mode. That takes a connection
 * of its own, or GTK would be told that its windows entered outputs that it does not know.
 */
static void
ask_compositor(const char *socket, const char *connector, MlnOutput *found)
{
  static const struct wl_registry_listener listener = {on_global, on_global_removed};
  struct wl_display *display = wl_display_connect(socket);

  if (!display)
    return;

  Query query = {.connector = connector,
                 .found = found,
                 .outputs = g_ptr_array_new_with_free_func((GDestroyNotify)wl_output_release)};
  struct wl_registry *registry = wl_display_get_registry(display);
  wl_registry_add_listener(registry, &listener, &query);
  /* Once for the outputs, and once for what they say. */
  for (guint i = 0; i < 2; i++)
    wl_display_roundtrip(display);
  g_ptr_array_unref(query.outputs);
  wl_registry_destroy(registry);
  wl_display_disconnect(display);
}

MlnOutput
mln_output_of(GdkMonitor *monitor)
{
  GdkDisplay *display = gdk_monitor_get_display(monitor);
  int scale = gdk_monitor_get_scale_factor(monitor);
  GdkRectangle geometry;

  gdk_monitor_get_geometry(monitor, &geometry);
  MlnOutput output = {.width = geometry.width * scale, .height = geometry.height * scale};
  if (GDK_IS_WAYLAND_DISPLAY(display))
    ask_compositor(gdk_display_get_name(display), gdk_monitor_get_connector(monitor), &output);
  output.percent = (output.width * 100 + geometry.width / 2) / MAX(geometry.width, 1);
  output.is_exact =
      output.width == geometry.width * scale && output.height == geometry.height * scale;
  return output;
}
