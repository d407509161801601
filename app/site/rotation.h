/* Panels that hang in portrait still tile in their own, landscape, frame. No manual says so: it is
 * inferred from their having no setting for how the tiling is turned. */
#pragma once

#include "site/cabling.h"

/* Clockwise, in degrees, as the audience sees it. */
typedef enum {
  MLN_ROTATION_NONE = 0,
  MLN_ROTATION_RIGHT = 90,
  MLN_ROTATION_LEFT = 270,
} MlnRotation;

/* "0", "90" or "270". */
gboolean mln_rotation_parse(const char *text, MlnRotation *rotation, GError **error);
/* "Portrait, turned right", translated. */
const char *mln_rotation_label(MlnRotation rotation);

/* The audience's size to the panels', and back. */
MlnSize mln_rotation_turn_size(MlnRotation rotation, MlnSize size);
/* The panels' position, from 0, of the audience's @tile in a picture that it sees as @size. */
guint mln_rotation_position(MlnRotation rotation, MlnSize size, guint tile);
/* The other way. */
guint mln_rotation_tile(MlnRotation rotation, MlnSize size, guint position);
