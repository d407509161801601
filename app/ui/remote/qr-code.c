#include "ui/remote/qr-code.h"

#include "ui/widgets/common.h"

#include <qrencode.h>

#define SIZE 225
/* The white border that the standard asks for, in modules. */
#define BORDER 4

static void
draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  const QRcode *code = data;
  /* Whole pixels keep the edges sharp. */
  int module = MAX(1, MIN(width, height) / (code->width + 2 * BORDER));
  int left = (width - module * code->width) / 2;
  int top = (height - module * code->width) / 2;

  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_paint(cr);
  cairo_set_source_rgb(cr, 0, 0, 0);
  for (int y = 0; y < code->width; y++)
    for (int x = 0; x < code->width; x++)
      if (code->data[y * code->width + x] & 1)
        cairo_rectangle(cr, left + x * module, top + y * module, module, module);
  cairo_fill(cr);
}

GtkWidget *
mln_qr_code_new(const char *text, const char *accessible_name)
{
  QRcode *code = QRcode_encodeString8bit(text, 0, QR_ECLEVEL_M);
  if (!code)
    return NULL;

  GtkWidget *area =
      g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", SIZE, "content-height", SIZE, "halign",
                   GTK_ALIGN_CENTER, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, code, (GDestroyNotify)QRcode_free);
  mln_name_widget(area, accessible_name);
  return area;
}
