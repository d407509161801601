#include "site/rotation.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

gboolean
mln_rotation_parse(const char *text, MlnRotation *rotation, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  int degrees;

  if (!mln_text_to_int(clean, 0, MLN_ROTATION_LEFT, &degrees) ||
      (degrees != MLN_ROTATION_NONE && degrees != MLN_ROTATION_RIGHT &&
       degrees != MLN_ROTATION_LEFT))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a rotation: give 0, 90 or 270"),
                    clean);
  *rotation = (MlnRotation)degrees;
  return TRUE;
}

const char *
mln_rotation_label(MlnRotation rotation)
{
  return rotation == MLN_ROTATION_RIGHT  ? _("Portrait, turned right")
         : rotation == MLN_ROTATION_LEFT ? _("Portrait, turned left")
                                         : _("Landscape");
}

MlnSize
mln_rotation_turn_size(MlnRotation rotation, MlnSize size)
{
  return rotation == MLN_ROTATION_NONE ? size
                                       : (MlnSize){.columns = size.rows, .rows = size.columns};
}

/* In either portrait, the panels' rows are the audience's columns. */
static MlnCabling
numbering(MlnRotation rotation)
{
  return rotation == MLN_ROTATION_RIGHT  ? (MlnCabling){MLN_ORDER_COLUMNS, MLN_CORNER_TOP_RIGHT}
         : rotation == MLN_ROTATION_LEFT ? (MlnCabling){MLN_ORDER_COLUMNS, MLN_CORNER_BOTTOM_LEFT}
                                         : (MlnCabling){MLN_ORDER_ROWS, MLN_CORNER_TOP_LEFT};
}

guint
mln_rotation_tile(MlnRotation rotation, MlnSize size, guint position)
{
  return mln_cabling_tile(numbering(rotation), size, position);
}

guint
mln_rotation_position(MlnRotation rotation, MlnSize size, guint tile)
{
  guint column = tile % size.columns;
  guint row = tile / size.columns;

  return rotation == MLN_ROTATION_RIGHT  ? (size.columns - 1 - column) * size.rows + row
         : rotation == MLN_ROTATION_LEFT ? column * size.rows + size.rows - 1 - row
                                         : tile;
}
