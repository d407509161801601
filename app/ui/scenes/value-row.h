/* A row that shows and edits one setting of a scene, for one of its displays or for all. It
 * contacts no display.
 *
 * Signals:
 *   "edited" ()  the user has changed the value, or taken it out of the scene */
#pragma once

#include "site/snapshot.h"
#include "ui/widgets/common.h"

#define MLN_TYPE_VALUE_ROW (mln_value_row_get_type())
G_DECLARE_FINAL_TYPE(MlnValueRow, mln_value_row, MLN, VALUE_ROW, AdwActionRow)

/* @scene is a copy that may be changed. @only is one of its entries, or NULL for all. */
MlnValueRow *mln_value_row_new(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name);
/* Shows what the scene holds now. The row hides itself if that is nothing. */
void mln_value_row_refresh(MlnValueRow *self);
