#include "report/logo.h"

#include "base/file.h"
#include "site/proof.h"

#include <glib/gi18n.h>

/* The PNG signature and the start of its header, which the width and the height follow. */
#define START "\x89PNG\r\n\x1A\n\0\0\0\rIHDR"

static cairo_status_t
read_stream(void *stream, unsigned char *data, unsigned int len)
{
  return g_input_stream_read(stream, data, len, NULL, NULL) == len ? CAIRO_STATUS_SUCCESS
                                                                   : CAIRO_STATUS_READ_ERROR;
}

cairo_surface_t *
mln_logo_decode(GBytes *png, GError **error)
{
  g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(png);
  gsize len;
  const char *data = g_bytes_get_data(png, &len);
  guint32 sides[2];

  if (len < sizeof START + sizeof sides || memcmp(data, START, sizeof START - 1) != 0) {
    mln_fail(error, MLN_ERROR_BAD_FILE, _("The logo is not a PNG image"));
    return NULL;
  }
  memcpy(sides, data + sizeof START - 1, sizeof sides);
  if (MAX(GUINT32_FROM_BE(sides[0]), GUINT32_FROM_BE(sides[1])) > MLN_LOGO_SIDE_MAX) {
    mln_fail(error, MLN_ERROR_BAD_FILE, _("The logo is more than %d pixels wide or high"),
             MLN_LOGO_SIDE_MAX);
    return NULL;
  }

  cairo_surface_t *surface = cairo_image_surface_create_from_png_stream(read_stream, stream);
  if (cairo_surface_status(surface) == CAIRO_STATUS_SUCCESS)
    return surface;
  cairo_surface_destroy(surface);
  mln_fail(error, MLN_ERROR_BAD_FILE, _("The logo is damaged"));
  return NULL;
}

GBytes *
mln_logo_load(const char *path, GError **error)
{
  g_autoptr(GBytes) png = mln_file_read(path, MLN_LOGO_SIZE_MAX, error);
  cairo_surface_t *surface = png ? mln_logo_decode(png, error) : NULL;

  if (!surface) {
    mln_file_blame(error, path);
    return NULL;
  }
  cairo_surface_destroy(surface);
  return g_steal_pointer(&png);
}
