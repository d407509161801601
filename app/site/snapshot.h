/* Displays' settings at one moment, in a file or in a site. A snapshot is never changed once it is
 * shared. */
#pragma once

#include "display/batch.h"
#include "site/wall.h"

typedef struct {
  char *key; /* the display's key in its site */
  MlnAddress address;
  char *name;
  char *model;
  char *serial;
  MlnSettings *values;
  gboolean is_kept; /* copied from an earlier snapshot, so older than this one */
  guint light;      /* in a scene: percent of its matched luminance, or 0. See dimming.h. */
} MlnSnapshotEntry;

/* How a scene divides one wall into pictures. */
typedef struct {
  char *wall; /* the wall's key */
  MlnSize size;
  GArray *zones;    /* MlnZone, as for mln_wall_get_zones() */
  GPtrArray *tiles; /* the key of each tile's display, or "" if it is no part of the scene */
  gboolean is_part; /* the scene is for only some of the wall's displays */
} MlnSceneLayout;

/* It has no zones and no tiles yet. */
MlnSceneLayout *mln_scene_layout_new(const char *wall, MlnSize size);
void mln_scene_layout_free(MlnSceneLayout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSceneLayout, mln_scene_layout_free)

typedef struct {
  char *key;
  char *name;
  char *taken; /* ISO 8601 */
  gboolean is_hand_over;
  gboolean is_scene; /* holds only chosen settings: see scene.h */
  GPtrArray *entries;
  GPtrArray *layouts; /* a scene's MlnSceneLayout */
} MlnSnapshot;

/* The kinds of setting that a scene can hold. */
typedef enum {
  MLN_CATEGORY_POWER = 1 << 0,
  MLN_CATEGORY_INPUT = 1 << 1,
  MLN_CATEGORY_PICTURE = 1 << 2,
  MLN_CATEGORY_SOUND = 1 << 3,
  MLN_CATEGORY_TILING = 1 << 4,
  MLN_CATEGORY_SCHEDULE = 1 << 5,
  MLN_CATEGORY_SETUP = 1 << 6,
  MLN_CATEGORY_ALL = (1 << 7) - 1,
  MLN_CATEGORY_LEVEL = 1 << 7, /* for scenes: of the picture, only backlight and brightness */
} MlnCategories;

MlnCategories mln_feature_categories(const MlnFeature *feature);
/* The features of @categories on any model. */
MlnSettings *mln_categories_list_names(MlnCategories categories);

/* The settings of @categories that a survey read, from each display that answered. */
MlnSnapshot *mln_snapshot_new(const char *name, MlnBatch *survey, MlnCategories categories);

/* A snapshot that gives each surveyed display the values that most displays of its model have,
 * apart from its own tile settings. */
MlnSnapshot *mln_snapshot_new_usual(MlnBatch *survey);

MlnSnapshot *mln_snapshot_ref(MlnSnapshot *snapshot);
void mln_snapshot_unref(MlnSnapshot *snapshot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSnapshot, mln_snapshot_unref)

/* Finds the entry for @display by its key in the site, or else by its address. NULL if none. */
const MlnSnapshotEntry *mln_snapshot_find(const MlnSnapshot *snapshot, MlnDisplay *display);

/* The same by the key alone. */
const MlnSnapshotEntry *mln_snapshot_find_key(const MlnSnapshot *snapshot, const char *key);
MlnSnapshotEntry *mln_snapshot_entry_copy(const MlnSnapshotEntry *entry);

/* A step with the saved values for each of @displays that the snapshot holds. Restore it, or read
 * it and list its differences. */
MlnBatch *mln_snapshot_plan(const MlnSnapshot *snapshot, const GPtrArray *displays);

/* Those of @displays that have an entry in the snapshot. The array holds no references. */
GPtrArray *mln_snapshot_list_displays(const MlnSnapshot *snapshot, const GPtrArray *displays);

/* When it was taken, in the user's language. */
char *mln_snapshot_describe_time(const MlnSnapshot *snapshot);

typedef struct {
  const char *name;
  MlnValue wanted;
  MlnValue now;
} MlnDifference;

/* Whether @now, which @display has reported, is what @wanted means for it. */
gboolean mln_display_holds(MlnDisplay *display, const MlnSetting *wanted, const MlnValue *now);

/* An array of MlnDifference for a step that has been read. Unreadable values are left out. */
GArray *mln_step_differences(const MlnStep *step);

/* Whether a feature belongs to one display and is meant to differ from its neighbours'. */
gboolean mln_feature_is_own(const MlnFeature *feature);

MlnSnapshot *mln_snapshot_new_empty(const char *name);
