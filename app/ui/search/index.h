/* What a search can find in a site: displays, walls, rooms, scenes and settings. */
#pragma once

#include "site/site.h"

/* Of two hits that match equally well, the earlier kind goes first. */
typedef enum {
  MLN_HIT_WALL,
  MLN_HIT_ROOM,
  MLN_HIT_DISPLAY,
  MLN_HIT_SCENE,
  MLN_HIT_SETTING,
  MLN_HIT_ALL, /* every display that matches */
} MlnHitKind;

typedef struct {
  MlnHitKind kind;
  char *title;
  char *detail;
  GPtrArray *items;          /* for mln_workspace_select(); NULL leaves the selection as it is */
  char *scene;               /* a scene's key */
  const MlnFeature *feature; /* a setting */
} MlnHit;

typedef struct MlnIndex MlnIndex;

/* It holds the site as it is now. A setting is looked for on the displays @on_screen, which may be
 * NULL, unless the search names others or they lack it. */
MlnIndex *mln_index_new(MlnSite *site, const GPtrArray *on_screen);
void mln_index_free(MlnIndex *index);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnIndex, mln_index_free)

/* The best @most MlnHit for @text, and then perhaps an MLN_HIT_ALL. An empty @text gives the
 * scenes, walls and rooms. */
GPtrArray *mln_index_search(MlnIndex *index, const char *text, guint most);
