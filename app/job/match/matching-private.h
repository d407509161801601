/* Shared by the files that implement MlnMatching. Only one read, write or measurement is under way
 * at a time, and its callback must call mln_matching_goes_on() first. */
#pragma once

#include "job/job-private.h"
#include "job/match/controls.h"
#include "job/match/detail.h"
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
  gboolean knows_gains; /* the gains have been read in the right color mode */
  gboolean ignores_offsets;
  gboolean is_stored; /* a reference whose light comes from a stored measurement */
} MlnTile;

typedef struct {
  guint misplaced;
  gboolean is_skipped;
  gboolean has_doubted;
  MlnMatchingFunc next;
  MlnTimer timer;
  MlnXyz light; /* the last reading */
  MlnXyz goal;  /* the white for this tile */
  MlnDetailVisit detail;

  /* To find the sensor, the tile alternates between the two backlight levels in @pair. @seen has
   * the sensor's readings of them, newest first. */
  MlnTrim pair[2];
  MlnXyz seen[4];
  guint n_seen;

  GArray *samples; /* MlnSample, of this visit */
  MlnTrim trying;
  MlnSample best;
  guint n_tries;   /* how many of @samples were taken at the goal */
  guint n_carried; /* how many are from before the offsets last changed */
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
  guint index;   /* of the tile that is being visited */
  guint started; /* how many of the job's steps have started */
  guint resumed;
  char *advice;
  MlnGoal goal;
  guint percent; /* how far the rest of the wall is dimmed, if the goal follows it; else 100 */
  MlnTileVisit visit;
  GError *error;
  MlnPicture picture;
};

/* matching.c */
MlnTile *mln_matching_tile(const MlnMatching *self, guint index);
void mln_matching_enter(MlnMatching *self, MlnMatchingStage stage, const char *advice);

/* If the run has been stopped, starts putting the tiles back and returns FALSE. */
gboolean mln_matching_goes_on(MlnMatching *self);

/* Stops the run at the next mln_matching_goes_on(). Only the first reason is kept. */
void mln_matching_stop(MlnMatching *self, const GError *reason);
void mln_matching_visit_next(MlnMatching *self);
void mln_matching_end(MlnMatching *self);

/* Whether the tile has been measured, and is one to adjust. */
gboolean mln_tile_takes_part(const MlnTile *tile);

/* visit*.c. Each visit ends in mln_matching_visit_next(). */
void mln_visit_begin(MlnMatching *self);
void mln_visit_proceed(MlnMatching *self);

/* Steps of a visit. @next follows unless the tile is left out or the run stops. */
void mln_visit_change(MlnMatching *self, const MlnSettings *settings, MlnMatchingFunc next);
void mln_visit_read(MlnMatching *self, const char *const *names, MlnMatchingFunc next);
void mln_visit_look(MlnMatching *self, MlnMatchingFunc next);
void mln_visit_start_again(MlnMatching *self, const char *reason);

/* Tunes the white anew from the last reading, which was taken at the best settings so far. */
void mln_visit_tune_white(MlnMatching *self);

/* Rebuilds the tile's response from the samples in its note. FALSE if there are too few. */
gboolean mln_tile_recall(MlnTile *tile);

/* grey-goal.c */
const MlnFeature *mln_tile_find_control(const MlnTile *tile, const char *name);
gboolean mln_tile_has_offsets(const MlnTile *tile);

/* goal.c */
void mln_matching_aim(MlnMatching *self);

/* Adds the wall's other tiles as references, if the tiles are a part of one wall. */
void mln_matching_list_rest(MlnSite *site, const GPtrArray *displays, GPtrArray *rest);

/* Keeps the references that have a valid stored measurement. If none has, keeps those next to a
 * tile that is being matched. */
void mln_matching_choose_references(MlnMatching *self);

/* result.c */
void mln_matching_store(MlnMatching *self);

/* Takes the tile's values out of the journal, so that they are not put back. */
void mln_tile_keep(MlnTile *tile);

/* Adds the match to the undo history, takes a snapshot, and ends the run. */
void mln_matching_commit(MlnMatching *self);
