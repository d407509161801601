/* For those who replace a site's contents wholesale: the store, and undoing. */
#pragma once

#include "site/proof.h"

struct _MlnSite {
  GObject parent_instance;

  char *name;
  GListStore *displays;
  GListStore *walls;
  GPtrArray *snapshots;
  GPtrArray *measurements; /* MlnMeasurement, the oldest first */
  GPtrArray *timetable;    /* MlnTimetableEntry */
  GPtrArray *holidays;     /* MlnHoliday */
  char *client;
  char *installer;
  GBytes *logo;
  MlnTolerance tolerance;
  GHashTable *by_place; /* a host, or "/" for serial ports, -> GPtrArray of MlnDisplay; NULL until
                           it is needed */

  GHashTable *hung; /* MlnDisplay -> its alias, for those on a wall */
  gboolean loading; /* what changes now is no edit */
  guint64 edits;    /* how many there have been */
};

void mln_site_note_edit(MlnSite *self);
/* The MlnDisplay that may be on that line, among others; or NULL. It lasts until the next edit. */
const GPtrArray *mln_site_list_near(MlnSite *self, const MlnEndpoint *endpoint);
/* Calls each display on a wall after its place. */
void mln_site_name_tiles(MlnSite *self);
/* Replaces only the stretch that differs, so that a view keeps its selection. */
void mln_site_replace_items(GListStore *store, const GPtrArray *items);

/* A key that is not in @taken, to which it is added. Two programs that add the same thing give it
 * the same key, so that merging keeps one. */
char *mln_site_make_key(const char *seed, GHashTable *taken);
