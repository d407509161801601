/* For those who replace a site's contents wholesale: the store, and undoing. */
#pragma once

#include "site/site.h"

struct _MlnSite {
  GObject parent_instance;

  char *name;
  GListStore *displays;
  GListStore *walls;
  GPtrArray *snapshots;
  GHashTable *by_place; /* "ID@PLACE" -> GPtrArray of MlnDisplay; NULL until it is needed */

  GHashTable *hung; /* MlnDisplay -> its alias, for those on a wall */
  gboolean loading; /* what changes now is no edit */
  guint64 edits;    /* how many there have been */
};

void mln_site_note_edit(MlnSite *self);
/* Calls each display on a wall after its place. */
void mln_site_name_tiles(MlnSite *self);
/* Replaces only the stretch that differs, so that a view keeps its selection. */
void mln_site_replace_items(GListStore *store, const GPtrArray *items);

/* A key that is not in @taken, to which it is added. Two programs that add the same thing give it
 * the same key, so that merging keeps one. */
char *mln_site_make_key(const char *seed, GHashTable *taken);
