/* Works out what recalling a scene would do to the site as it is now. It changes nothing.
 *
 * The tiling of a wall's displays is never taken from the scene's values. It is calculated from the
 * scene's zones and from where each display hangs now, so a panel that has moved since the scene
 * was saved gets the right part of the picture. */
#pragma once

#include "site/site.h"

/* A wall, and the zones that the scene gives it. */
typedef struct {
  MlnWall *wall;
  MlnWall *drawing; /* a copy of @wall with those zones */
} MlnRedrawing;

typedef struct {
  MlnBatch *batch;    /* the values for each display */
  GArray *redrawings; /* MlnRedrawing, only for walls whose zones change */
  GPtrArray *misfits; /* the MlnWall that the scene's layout no longer fits */
} MlnRecall;

/* Plans for those of the scene's displays that are @among these, or for all of them with NULL. A
 * change of layout may add other tiles of their wall. @scene may also be a snapshot. */
MlnRecall *mln_recall_plan(MlnSite *site, const MlnSnapshot *scene, const GPtrArray *among);
void mln_recall_free(MlnRecall *recall);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnRecall, mln_recall_free)

/* Gives the walls the zones that were planned. */
void mln_recall_redraw(const MlnRecall *recall);
