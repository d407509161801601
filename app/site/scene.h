/* A site's scenes. A scene is an MlnSnapshot that holds only chosen settings, and the layouts of
 * its walls. It is changed by replacing it with a copy, which keeps its key. */
#pragma once

#include "site/site.h"

/* What a scene holds unless the user chooses otherwise. */
#define MLN_CATEGORIES_OF_SCENE                                                                    \
  (MLN_CATEGORY_POWER | MLN_CATEGORY_INPUT | MLN_CATEGORY_LEVEL | MLN_CATEGORY_TILING)

/* The features that a scene of @categories holds. Tiling leaves out the frame compensation, which
 * belongs to the wall whatever it shows. */
MlnSettings *mln_scene_names_of(MlnCategories categories);
/* The features that a user has typed. Fails for one that no model can save. Each has a
 * value, which sets it apart from a name that only came with its category. */
MlnSettings *mln_scene_parse_names(const char *const *typed, GError **error);
/* The features that @scene holds for any display. */
MlnSettings *mln_scene_list_names(const MlnSnapshot *scene);
/* Whether @names holds any of the four tiling features. */
gboolean mln_names_have_tiling(const MlnSettings *names);

/* The scenes in the order of their creation, without references. */
GPtrArray *mln_site_list_scenes(MlnSite *self);
/* The scene called @name, or NULL. If an earlier release left several, it is the newest. */
MlnSnapshot *mln_site_find_scene(MlnSite *self, const char *name);
/* Every snapshot called @name that is no scene, without references. */
GPtrArray *mln_site_list_snapshots_called(MlnSite *self, const char *name);
/* The scene or snapshot with that key, or NULL. */
MlnSnapshot *mln_site_find_snapshot_by_key(MlnSite *self, const char *key);

/* Fails if a scene may not be called @name: it is empty, or a snapshot or another scene has it.
 * @scene is the one that is to get the name, or NULL for a new one. */
gboolean mln_site_check_scene_name(MlnSite *self, const char *name, const MlnSnapshot *scene,
                                   GError **error);

/* The MlnTimetableEntry that recall @scene, with references. */
GPtrArray *mln_scene_list_timetable_entries(MlnSite *site, const MlnSnapshot *scene);

/* A copy with the same key, which may be changed until it is put in the site. */
MlnSnapshot *mln_scene_copy(const MlnSnapshot *scene);
/* Puts @scene in the place of the one with its key, or adds it. */
void mln_site_put_scene(MlnSite *self, MlnSnapshot *scene);

/* Such as "Lobby · HDMI 1 · Zones: 2×2". Translated. */
char *mln_scene_describe(MlnSite *site, const MlnSnapshot *scene);

/* Whether everything that recalling @scene would ask for is what is intended already. @among is as
 * for mln_recall_plan(). It contacts no display. */
gboolean mln_scene_is_active(MlnSite *site, const MlnSnapshot *scene, const GPtrArray *among);

/* Where nothing is intended for @display yet, takes the values that @scene has just read from it.
 * That makes a new scene the active one, unless the display differs from its intent. */
void mln_scene_fill_intent(MlnSite *site, const MlnSnapshot *scene, MlnDisplay *display);
