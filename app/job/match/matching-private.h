/* For the parts of matching. One thing is under way at a time, and whatever follows it asks
 * mln_matching_goes_on() first. */
#pragma once

#include "job/job-private.h"
#include "job/match/controls.h"
#include "job/match/matching.h"
#include "job/match/notes.h"
#include "job/temporary.h"

typedef struct {
  MlnMatchTile shown;
  MlnMatching *matching;
  MlnControls controls;
  MlnNote *note;
  MlnJournalEntry *entry; /* NULL once its step has ended */
  MlnSettings *original;  /* once its match is kept: the values that the match replaced */
  MlnResponse response;
  gboolean knows_gains; /* as they are in the mode that puts them in force */
  gboolean is_stored;   /* a reference whose light is the site's */
} MlnTile;

typedef void (*MlnMatchingFunc)(MlnMatching *self);

typedef struct {
  guint misplaced;
  gboolean is_skipped;
  gboolean has_doubted;
  MlnMatchingFunc next;
  MlnTimer timer;
  MlnXyz light; /* the last reading */

  /* Two trims that differ in level, and what was read of them in turn, the newest first. */
  MlnTrim pair[2];
  MlnXyz seen[4];
  guint n_seen;

  GArray *samples; /* MlnSample, of this visit */
  MlnTrim trying;
  MlnSample best;
} MlnTileVisit;

struct _MlnMatching {
  GObject parent_instance;
  MlnJobList *jobs;
  MlnMatchingSpec spec;
  MlnJob *job;      /* it runs until everything is put back or kept */
  GPtrArray *tiles; /* MlnTile, in the order of visiting */

  MlnMatchingStage stage;
  MlnMatchingStage stage_before_request;
  gboolean has_begun;
  gboolean is_second_round;
  guint index;   /* of the tile in hand */
  guint started; /* how many of the steps */
  guint resumed;
  char *advice;
  MlnGoal goal;
  MlnTileVisit visit;
  GError *error;
};

/* matching.c */
MlnTile *mln_matching_tile(const MlnMatching *self, guint index);
void mln_matching_enter(MlnMatching *self, MlnMatchingStage stage, const char *advice);

/* FALSE if it has been stopped, and is now putting back. */
gboolean mln_matching_goes_on(MlnMatching *self);

/* Keeps the first reason. It takes effect at the next mln_matching_goes_on(). */
void mln_matching_stop(MlnMatching *self, const GError *reason);
void mln_matching_visit_next(MlnMatching *self);
void mln_matching_end(MlnMatching *self);

/* Whether it has been learned, and is still to be matched. */
gboolean mln_tile_takes_part(const MlnTile *tile);

/* visit.c. Each visit ends in mln_matching_visit_next(). */
void mln_visit_begin(MlnMatching *self);
void mln_visit_proceed(MlnMatching *self);

/* From the samples in its note. FALSE if those are not enough. */
gboolean mln_tile_recall(MlnTile *tile);

/* goal.c */
void mln_matching_aim(MlnMatching *self);

/* Adds the wall's other tiles as references, if the tiles are a part of one wall. */
void mln_matching_list_rest(MlnSite *site, const GPtrArray *displays, GPtrArray *rest);

/* Keeps those references whose stored light holds, or else those that are next to a tile. */
void mln_matching_choose_references(MlnMatching *self);

/* result.c */
void mln_matching_store(MlnMatching *self);

/* Takes the tile's values out of the journal, so that they are not put back. */
void mln_tile_keep(MlnTile *tile);

/* Makes the match a step of the history, with a snapshot, and then ends. */
void mln_matching_commit(MlnMatching *self);
