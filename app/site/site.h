/* A site: displays, walls and snapshots, and the file that they are kept in. Changes are saved by
 * themselves, and merged with whatever another program has written meanwhile. Main thread only.
 *
 * Signals:
 *   "edited" ()   something that the file stores is different
 *   "trouble" ()  mln_site_get_trouble() is different */
#pragma once

#include "site/snapshot.h"
#include "site/wall.h"

#define MLN_SITE_SUFFIX ".mullion"

#define MLN_TYPE_SITE (mln_site_get_type())
G_DECLARE_FINAL_TYPE(MlnSite, mln_site, MLN, SITE, GObject)

/* A site without a file, such as the demo's. */
MlnSite *mln_site_new(void);
MlnSite *mln_site_parse(GBytes *bytes, GError **error);

/* With @create, a missing file is an empty site, and is written at the first change. */
MlnSite *mln_site_open(const char *path, gboolean create, GError **error);

/* The site that needs no file dialog. */
char *mln_site_default_path(void);

/* NULL if it has no file. */
const char *mln_site_get_path(MlnSite *self);

/* The name that it was given, or else its file's. */
char *mln_site_dup_title(MlnSite *self);
void mln_site_set_name(MlnSite *self, const char *name);

/* Starts saving after each change, and following the file. mullionctl does neither. */
void mln_site_keep_saved(MlnSite *self);

/* Keeps the changes made so far out of the file, and from now on the file's changes out of the
 * site. For options that hold for one command only. */
void mln_site_keep_unsaved(MlnSite *self);

/* Saves now. A file that has become damaged or newer is left as it is. */
gboolean mln_site_save(MlnSite *self, GError **error);

/* Moves to another file, replacing it unless it is damaged, newer, or no site at all. */
gboolean mln_site_save_as(MlnSite *self, const char *path, GError **error);

/* Why changes are not being saved, or NULL. */
const GError *mln_site_get_trouble(MlnSite *self);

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

/* The displays of the display, the wall or the room called @name, in that order of preference.
 * Empty if there is none. */
GPtrArray *mln_site_find_named(MlnSite *self, const char *name);

/* The name of the wall or the room that @displays make up, or else their own names. */
char *mln_site_describe_displays(MlnSite *self, const GPtrArray *displays);

/* Orders MlnDisplay by link and then by ID, as they are most likely cabled. */
int mln_display_compare_addresses(gconstpointer a, gconstpointer b);
