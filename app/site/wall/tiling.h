/* Between a wall's plan and what its displays hold. */
#pragma once

#include "site/batch.h"
#include "site/wall/wall.h"

typedef enum {
  MLN_TILE_EMPTY,
  MLN_TILE_UNKNOWN, /* its display has not been read, or does not answer */
  MLN_TILE_PENDING,
  MLN_TILE_DIFFERS,
  MLN_TILE_VERIFIED,
} MlnTileState;

/* Power, the input, and the four values that make a tile. */
gboolean mln_feature_is_tiling(const MlnFeature *feature);

MlnTileState mln_tiling_state(MlnWall *wall, guint tile);

/* What can be checked without asking a display: no holes, and each known model's limits. */
gboolean mln_tiling_check(MlnWall *wall, GError **error);

/* The first half of the transaction: checks the plan, and that every display is there and on. */
void mln_tiling_prepare_async(MlnWall *wall, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data);

/* Never NULL. Without an @error, this is the batch to write, and its reverse puts the wall back.
 * With one, nothing may be written, and any step with an outcome says what its display lacks.
 * MLN_ERROR_BAD_INPUT means that the plan is wrong; other codes, that a display is not ready. */
MlnBatch *mln_tiling_prepare_finish(MlnWall *wall, GAsyncResult *result, GError **error);

/* Sizes @wall and places @displays as they last reported themselves tiled. Returns the MlnDisplay
 * that clash: they claim a taken position or another size. NULL if none is tiled. */
GPtrArray *mln_tiling_adopt(MlnWall *wall, const GPtrArray *displays);

/* The tile that @display last claimed on a wall of @size; FALSE if it is not tiled so. */
gboolean mln_tiling_claim(MlnDisplay *display, MlnSize size, guint *tile);
