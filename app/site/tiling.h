/* Compares a wall's plan with its displays' tiling settings, and converts each into the other. */
#pragma once

#include "display/batch.h"
#include "site/site.h"

typedef enum {
  MLN_TILE_EMPTY,
  MLN_TILE_UNKNOWN, /* its display has not been read, or does not answer */
  MLN_TILE_PENDING,
  MLN_TILE_DIFFERS,
  MLN_TILE_VERIFIED,
  MLN_N_TILE_STATES,
} MlnTileState;

typedef struct {
  guint of[MLN_N_TILE_STATES];
} MlnTileCounts;

typedef enum {
  MLN_APPLY_ALL_OR_NONE,
  MLN_APPLY_WHERE_READY, /* displays that are not ready miss the change */
} MlnApplyMode;

/* The names of the four tiling features; NULL-terminated. */
extern const char *const mln_tile_names[];

/* Whether @feature is power, the input, or one of the four tiling features. */
gboolean mln_feature_is_tiling(const MlnFeature *feature);

MlnTileState mln_tiling_state(MlnWall *wall, guint tile);
MlnTileCounts mln_tiling_count(MlnWall *wall);

/* The MlnDisplay that have left @wall since it was applied, for no other wall, and that may still
 * show their part of its picture. @wall may be a new plan under the key of one in @site. */
GPtrArray *mln_tiling_list_leavers(MlnSite *site, MlnWall *wall);

/* Checks the plan against the limits of each known model, without contacting any display. */
gboolean mln_tiling_check(MlnWall *wall, GError **error);
/* The same for one tile, which has a display. */
gboolean mln_tiling_check_tile(MlnWall *wall, guint tile, GError **error);

/* Returns the batch to write, given a @survey of the wall's displays for mln_feature_is_tiling().
 * On failure it returns NULL: MLN_ERROR_BAD_INPUT means that the wall's plan is wrong, and other
 * codes that a display is not ready, in which case its step of @survey has the reason. */
MlnBatch *mln_tiling_plan(MlnWall *wall, MlnBatch *survey, MlnApplyMode mode, GError **error);

/* Sizes @wall and places @displays as they last reported themselves tiled. Returns the MlnDisplay
 * that clash: they claim a taken position or another size. NULL if none is tiled. */
GPtrArray *mln_tiling_adopt(MlnWall *wall, const GPtrArray *displays);

/* Finds the tile that matches @display's last reported tiling. FALSE if that does not fit @wall. */
gboolean mln_tiling_claim(MlnDisplay *display, MlnWall *wall, guint *tile);
