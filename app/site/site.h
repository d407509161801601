/* The document: displays, walls, snapshots and a timetable. It sends nothing, and knows nothing of
 * files, which are store/'s job.
 *
 * Signals:
 *   "edited" ()   it is different, or so is the name of its file
 *   "intended" (MlnDisplay *)  what that display was asked for is different. It comes in place of
 * "edited", and as often as a slider moves. */
#pragma once

#include "site/snapshot.h"
#include "site/wall.h"

#define MLN_DISPLAYS_MAX 50000

#define MLN_TYPE_SITE (mln_site_get_type())
G_DECLARE_FINAL_TYPE(MlnSite, mln_site, MLN, SITE, GObject)

MlnSite *mln_site_new(void);

/* NULL or empty if it has none. */
const char *mln_site_get_name(MlnSite *self);
void mln_site_set_name(MlnSite *self, const char *name);
GListModel *mln_site_get_displays(MlnSite *self);
GListModel *mln_site_get_walls(MlnSite *self);

/* MlnSnapshot, the oldest first. */
const GPtrArray *mln_site_get_snapshots(MlnSite *self);

/* The displays as an array of references. */
GPtrArray *mln_site_list_displays(MlnSite *self);

/* Fails, adding none, if the site would grow past its limit. */
gboolean mln_site_add_displays(MlnSite *self, const GPtrArray *displays, GError **error);

/* Takes them off their walls too, and cancels what is under way on them. */
void mln_site_remove_displays(MlnSite *self, const GPtrArray *displays);
gboolean mln_site_has_display(MlnSite *self, MlnDisplay *display);

/* "Wall 2", or the first such name that is free. */
char *mln_site_name_new_wall(MlnSite *self);

void mln_site_add_wall(MlnSite *self, MlnWall *wall);
void mln_site_remove_wall(MlnSite *self, MlnWall *wall);
void mln_site_add_snapshot(MlnSite *self, MlnSnapshot *snapshot);
void mln_site_remove_snapshot(MlnSite *self, MlnSnapshot *snapshot);

/* These return NULL if there is none, and no reference. */
MlnDisplay *mln_site_find_address(MlnSite *self, const MlnAddress *address);
MlnWall *mln_site_find_wall_of(MlnSite *self, const MlnDisplay *display, guint *tile);
MlnWall *mln_site_find_wall(MlnSite *self, const char *name);
MlnSnapshot *mln_site_find_snapshot(MlnSite *self, const char *name);

/* The displays of the display, the wall, the room or the tile ("Lobby B2") called @name, in that
 * order of preference. Empty if there is none. */
GPtrArray *mln_site_find_named(MlnSite *self, const char *name);

/* The name of the wall or the room that @displays make up, or else their own names. */
char *mln_site_describe_displays(MlnSite *self, const GPtrArray *displays);

/* Orders MlnDisplay by link and then by ID, as they are most likely cabled. */
int mln_display_compare_addresses(gconstpointer a, gconstpointer b);
