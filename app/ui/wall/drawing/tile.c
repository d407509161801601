/* One tile's button: its place, its display's name, and a line about the work in hand. */

#include "base/text.h"
#include "ui/wall/drawing/wall-view-private.h"

#define SHOWN "shown"

GtkWidget *
mln_tile_new(void)
{
  /* A label that is cut short never wraps. Its end is a value or a number, and must stay. */
  GtkWidget *text = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "justify",
                                 GTK_JUSTIFY_CENTER, NULL);

  return g_object_new(GTK_TYPE_BUTTON, "child", text, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
}

static char *
markup_for(const char *place, const MlnTileLook *look, guint lines)
{
  const char *mark = look->mark ? look->mark : "";
  g_autofree char *note = g_strstrip(g_strjoin(
      " ", mark, lines < 3 && look->value && *mark != '!' ? look->value : look->note->str, NULL));

  if (lines < 2)
    return g_markup_printf_escaped("%s%s", lines == 0 && *mark != '!' ? "" : mark,
                                   *look->brief ? look->brief : place);
  if (lines < 3 || !look->name)
    return *note ? g_markup_printf_escaped("<b>%s</b>\n<small>%s</small>", place, note)
                 : g_markup_printf_escaped("<b>%s</b>", place);
  return g_markup_printf_escaped("<b>%s</b>\n%s\n<small>%s</small>", place, look->name, note);
}

void
mln_tile_show(GtkWidget *button, MlnWall *wall, guint tile, const MlnTileLook *look, guint lines)
{
  guint columns = mln_wall_get_size(wall).columns;
  g_autofree char *place = mln_wall_name_tile(wall, tile);
  g_autofree char *markup = markup_for(place, look, lines);
  g_autoptr(GString) words = g_string_new(place);

  if (look->name)
    mln_text_append_item(words, "\n", look->name);
  if (look->note->len > 0)
    mln_text_append_item(words, "\n", look->note->str);

  /* Most refreshes change few tiles, and laying text out is what costs. */
  g_autofree char *shown = g_strjoin("\n", markup, words->str, look->style, NULL);
  if (g_strcmp0(shown, g_object_get_data(G_OBJECT(button), SHOWN)) == 0)
    return;

  g_autofree char *where =
      g_strdup_printf(_("Column %u, row %u"), tile % columns + 1, tile / columns + 1);
  g_autofree char *name = g_strdelimit(g_strjoin(": ", where, words->str, NULL), "\n", ' ');
  gtk_label_set_markup(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(button))), markup);
  gtk_widget_set_css_classes(button, (const char *[]){look->style, NULL});
  /* A tooltip covers the neighbors, so only a tile too small for its words has one. */
  gtk_widget_set_tooltip_text(button, lines < 3 ? words->str : NULL);
  mln_name_widget(button, name);
  g_object_set_data_full(G_OBJECT(button), SHOWN, g_steal_pointer(&shown), g_free);
}
