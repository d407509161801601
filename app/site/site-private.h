/* For those who replace a site's contents wholesale: the store, and undoing. */
#pragma once

#include "base/places.h"
#include "site/proof.h"

typedef struct MlnHandOvers MlnHandOvers;

struct _MlnSite {
  GObject parent_instance;

  char *name;
  GListStore *displays;
  GListStore *walls;
  GPtrArray *snapshots;
  GPtrArray *measurements; /* MlnMeasurement, the oldest first */
  GPtrArray *timetable;    /* MlnTimetableEntry */
  GPtrArray *holidays;     /* MlnHoliday */
  gint64 timetable_ran;    /* this and the next two are for due.h */
  GHashTable *owed;        /* a display's key -> MlnSettings */
  GHashTable *requested;   /* a display's key -> MlnSettings, whose values are times as text */
  char *client;
  char *installer;
  GBytes *logo;
  MlnTolerance tolerance;
  MlnPlaces *by_place; /* of MlnDisplay; this and the next two are NULL until they are needed */
  GHashTable *wall_of; /* MlnDisplay -> the first MlnWall that it hangs on */
  MlnHandOvers *hand_overs;
  GHashTable *hung; /* MlnDisplay -> its alias, for those on a wall */
  gboolean loading; /* what changes now is no edit */
  guint64 edits;    /* how many there have been */
};

void mln_site_note_edit(MlnSite *self);
/* The MlnDisplay that may be on that line, among others. It lasts until the next edit. */
const GPtrArray *mln_site_list_near(MlnSite *self, const MlnEndpoint *endpoint);
/* Calls each display on a wall after its place. */
void mln_site_name_tiles(MlnSite *self);
/* Replaces only the stretch that differs, so that a view keeps its selection. */
void mln_site_replace_items(GListStore *store, const GPtrArray *items);

/* A key that is not in @taken, to which it is added. Two programs that add the same thing give it
 * the same key, so that merging keeps one. */
char *mln_site_make_key(const char *seed, GHashTable *taken);

/* In intent.c. */
void mln_hand_overs_free(MlnHandOvers *index);
void mln_site_note_asking(MlnSite *site, const MlnAsking *asking, MlnDisplay *display);
/* A new hand-over replaces the requests that were made before it. */
void mln_site_note_hand_over(MlnSite *site, const MlnSnapshot *baseline);
void mln_site_set_asked(MlnSite *site, MlnDisplay *display, const MlnSettings *asked);
/* Emits "intended", and has the site saved. */
void mln_site_note_intent(MlnSite *site, MlnDisplay *display);
/* In plan.c. For a display that has answered: its wall counts as applied, and a tile of it
 * that stays silent is trouble from now on. */
void mln_site_end_planning(MlnSite *site, MlnDisplay *display);
