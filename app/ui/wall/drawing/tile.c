#include "ui/wall/drawing/tile.h"

#include "base/text.h"
#include "model/feature.h"

struct _MlnTile {
  GtkButton parent_instance;

  GtkWidget *text;
  char *shown;  /* all that the text, the name and the style were last made from */
  char *source; /* may be NULL */
  gboolean has_headroom;
  MlnFace face;
  MlnFace painted; /* what @painting is of */
  MlnPainting painting;
};

G_DEFINE_FINAL_TYPE(MlnTile, mln_tile, GTK_TYPE_BUTTON)

static void
paint(MlnTile *self)
{
  self->face.width = gtk_widget_get_width(GTK_WIDGET(self));
  self->face.height = gtk_widget_get_height(GTK_WIDGET(self));
  self->face.scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));
  if (!self->painting.texture || !mln_face_equal(&self->face, &self->painted))
    mln_face_paint(&self->face, &self->painting);
  self->painted = self->face;
}

static void
mln_tile_snapshot(GtkWidget *widget, GtkSnapshot *into)
{
  MlnTile *self = MLN_TILE(widget);

  paint(self);
  gtk_snapshot_append_texture(
      into, self->painting.texture,
      &GRAPHENE_RECT_INIT(0, 0, (float)self->face.width, (float)self->face.height));
  gtk_widget_snapshot_child(widget, self->text, into);
}

static void
mln_tile_finalize(GObject *object)
{
  MlnTile *self = MLN_TILE(object);

  mln_painting_clear(&self->painting);
  g_free(self->shown);
  g_free(self->source);
  G_OBJECT_CLASS(mln_tile_parent_class)->finalize(object);
}

static void
mln_tile_class_init(MlnTileClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_tile_finalize;
  GTK_WIDGET_CLASS(klass)->snapshot = mln_tile_snapshot;
}

static void
mln_tile_init(MlnTile *self)
{
  /* A label that is cut short never wraps. Its end is a value or a number, and must stay. */
  self->text = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
  gtk_button_set_child(GTK_BUTTON(self), self->text);
}

GtkWidget *
mln_tile_new(void)
{
  return g_object_new(MLN_TYPE_TILE, NULL);
}

static void
set_face(MlnTile *self, MlnFace face)
{
  if (!mln_face_equal(&face, &self->face))
    gtk_widget_queue_draw(GTK_WIDGET(self));
  self->face = face;
}

void
mln_tile_set_selected(MlnTile *self, gboolean is_selected)
{
  MlnFace face = self->face;

  face.flags =
      is_selected ? face.flags | MLN_FACE_SELECTED : face.flags & ~(guint)MLN_FACE_SELECTED;
  set_face(self, face);
}

void
mln_tile_set_seam(MlnTile *self, int seam)
{
  self->face.seam = seam;
}

const MlnScreen *
mln_tile_get_screen(MlnTile *self)
{
  return &self->face.screen;
}

const char *
mln_tile_get_source(MlnTile *self)
{
  return self->face.flags & MLN_FACE_FLAT ? NULL : self->source;
}

gboolean
mln_tile_has_headroom(MlnTile *self)
{
  return self->has_headroom;
}

GdkRGBA
mln_tile_get_glow(MlnTile *self)
{
  paint(self);
  return self->painting.glow;
}

void
mln_tile_drop_painting(MlnTile *self)
{
  if (self->painting.texture)
    gtk_widget_queue_draw(GTK_WIDGET(self));
  mln_painting_clear(&self->painting);
}

static gboolean
is_in_trouble(const MlnTileLook *look)
{
  return g_str_equal(look->style, "odd") || g_str_equal(look->style, "bad");
}

/* Empty if the tile shows no text. */
static char *
markup_for(const char *place, const MlnTileLook *look, MlnTileRoom room)
{
  /* The striped border stands for "!". */
  const char *mark = look->mark && *look->mark != '!' ? look->mark : "";
  gboolean is_short = room.lines < 3 && look->value && !is_in_trouble(look);
  g_autofree char *note =
      look->is_usual
          ? g_strdup("")
          : g_strstrip(g_strjoin(" ", mark, is_short ? look->value : look->note->str, NULL));

  if (room.is_quiet && !is_in_trouble(look) && (room.lines < 2 || (room.lines < 3 && !*note)))
    return g_strdup("");
  if (room.lines < 2)
    return g_markup_printf_escaped("%s%s", room.lines == 0 ? "" : mark,
                                   *look->brief ? look->brief : place);

  /* A display that is named after its place, as "Lobby A1" is, would say the place twice. */
  g_autofree char *ending = g_strconcat(" ", place, NULL);
  const char *name =
      room.lines >= 3 && look->name && !g_str_has_suffix(look->name, ending) ? look->name : "";
  g_autofree char *head = g_markup_printf_escaped("<b>%s</b>%s%s", place,
                                                  !*name         ? ""
                                                  : room.is_wide ? "  "
                                                                 : "\n",
                                                  name);
  g_autofree char *foot = g_markup_printf_escaped("\n<small>%s</small>", note);
  return g_strconcat(head, *note ? foot : NULL, NULL);
}

static void
show_screen(MlnTile *self, MlnWall *wall, guint tile, const MlnTileLook *look, gboolean has_text,
            guint lines)
{
  MlnDisplay *display = mln_wall_get_tile(wall, tile);
  MlnFace face = self->face;

  face.screen = mln_screen_of(display, wall);
  if (look->share > 0)
    mln_screen_set_matched(&face.screen, look->share);
  face.flags &= MLN_FACE_SELECTED;
  if (is_in_trouble(look))
    face.flags |= g_str_equal(look->style, "bad") ? MLN_FACE_ERROR : MLN_FACE_WARNING;
  if (g_str_has_prefix(look->style, "heat-"))
    face.flags |= MLN_FACE_FLAT;
  else if (has_text && lines < 3 && face.screen.state == MLN_SCREEN_LIT)
    face.flags |= MLN_FACE_SHADED;
  if (!has_text && g_strcmp0(look->mark, "…") == 0)
    face.flags |= MLN_FACE_PENDING;
  if (mln_wall_get_rotation(wall) != MLN_ROTATION_NONE)
    face.flags |= MLN_FACE_UPRIGHT;
  set_face(self, face);

  const MlnFeature *input =
      *face.screen.input ? mln_model_feature(mln_display_get_model(display), MLN_INPUT) : NULL;
  g_free(self->source);
  self->source = input ? mln_feature_choice_label(input, face.screen.input) : NULL;
}

/* On a picture, the text sits on a plate in a corner. A small tile is shaded as a whole instead. */
static void
place_text(MlnTile *self, const char *style, MlnTileRoom room)
{
  gboolean is_on_picture =
      self->face.screen.state == MLN_SCREEN_LIT && !(self->face.flags & MLN_FACE_FLAT);
  gboolean is_in_corner = is_on_picture && room.lines >= 3;

  gtk_widget_set_css_classes(GTK_WIDGET(self), (const char *[]){style,
                                                                is_in_corner    ? "plated"
                                                                : is_on_picture ? "shaded"
                                                                                : NULL,
                                                                NULL});
  gtk_widget_set_halign(self->text, is_in_corner ? GTK_ALIGN_START : GTK_ALIGN_FILL);
  gtk_widget_set_valign(self->text, is_in_corner ? GTK_ALIGN_END : GTK_ALIGN_FILL);
  gtk_label_set_justify(GTK_LABEL(self->text),
                        is_in_corner ? GTK_JUSTIFY_LEFT : GTK_JUSTIFY_CENTER);
  self->has_headroom = is_in_corner || !gtk_widget_get_visible(self->text);
}

void
mln_tile_show(MlnTile *self, MlnWall *wall, guint tile, const MlnTileLook *look, MlnTileRoom room)
{
  guint columns = mln_wall_get_size(wall).columns;
  g_autofree char *place = mln_wall_name_tile(wall, tile);
  g_autofree char *markup = markup_for(place, look, room);
  g_autoptr(GString) words = g_string_new(place);

  show_screen(self, wall, tile, look, *markup != '\0', room.lines);
  if (look->name)
    mln_text_append_item(words, "\n", look->name);
  if (self->source && !g_str_equal(self->source, look->note->str))
    mln_text_append_item(words, "\n", self->source);
  if (look->note->len > 0)
    mln_text_append_item(words, "\n", look->note->str);

  /* Most refreshes change few tiles, and laying text out is what costs. */
  g_autofree char *shown = g_strdup_printf("%s\n%s\n%s %u %u", markup, words->str, look->style,
                                           self->face.screen.state, room.lines);
  if (g_strcmp0(shown, self->shown) == 0)
    return;

  g_autofree char *where =
      g_strdup_printf(_("Column %u, row %u"), tile % columns + 1, tile / columns + 1);
  g_autofree char *name = g_strdelimit(g_strjoin(": ", where, words->str, NULL), "\n", ' ');
  gtk_label_set_markup(GTK_LABEL(self->text), markup);
  gtk_widget_set_visible(self->text, *markup != '\0');
  place_text(self, look->style, room);
  /* A tooltip covers the neighbors, so only a tile too small for its words has one. */
  gtk_widget_set_tooltip_text(GTK_WIDGET(self), room.lines < 3 ? words->str : NULL);
  mln_name_widget(GTK_WIDGET(self), name);
  gtk_widget_queue_draw(GTK_WIDGET(self));
  g_free(self->shown);
  self->shown = g_steal_pointer(&shown);
}
