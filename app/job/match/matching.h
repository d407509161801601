/* Measures displays' whites with a sensor that the user takes from tile to tile, and matches them.
 * It goes on by itself between the user's steps. Unless it ends in a match, every display gets back
 * what it had, and a later run takes up what was learned.
 *
 * Signals:
 *   "changed" ()  its stage, its tile or its words are different */
#pragma once

#include "job/list.h"
#include "sensor/sensor.h"
#include "site/proof.h"

#define MLN_TYPE_MATCHING (mln_matching_get_type())
G_DECLARE_FINAL_TYPE(MlnMatching, mln_matching, MLN, MATCHING, GObject)

typedef enum {
  MLN_MATCHING_PREPARING,
  MLN_MATCHING_ASKING, /* the sensor wants something of the user, and then mln_matching_proceed() */
  MLN_MATCHING_WAITING, /* for the sensor to be on the tile; without hands-free, for the same call
                         */
  MLN_MATCHING_MEASURING,
  MLN_MATCHING_PROPOSING, /* the goal waits for the same call */
  MLN_MATCHING_ENDING,
  MLN_MATCHING_ENDED,
} MlnMatchingStage;

/* What is 0 is left to Mullion. */
typedef struct {
  MlnXy white;
  double luminance;
} MlnWish;

typedef struct {
  MlnSensor *sensor;
  gboolean adjusts;    /* otherwise it only measures */
  gboolean hands_free; /* the tile blinks until the sensor sees that */
  gboolean starts_over;
  guint tries; /* how often the sensor may be misplaced before a tile is given up; 0 for ever */
  MlnWish wish;
  MlnTolerance tolerance;
} MlnMatchingSpec;

typedef struct {
  MlnXyz white;
  MlnDisplay *limiter; /* the one that has least light at that color */
  double reach;        /* how much that is, less a margin to adjust in */
  double loss;  /* how far @white is below the tiles' average at their brightest, from 0 to 1 */
  double floor; /* if set, @limiter goes no lower than this, and @white is lower */
  gboolean follows_rest; /* it is the white of the wall's other tiles */
  gboolean is_possible;
} MlnGoal;

typedef struct {
  MlnDisplay *display;
  gboolean is_reference; /* it is only measured, for the others to follow */
  MlnXyz before;         /* all 0 until it is known, like the next */
  MlnXyz after;
  gboolean has_only_presets;
  GError *error; /* why it was left out, or is not as it was found */
} MlnMatchTile;

/* If @displays are only a part of one wall, they are matched to the rest of it. */
MlnMatching *mln_matching_start(MlnJobList *jobs, const GPtrArray *displays,
                                const MlnMatchingSpec *spec);

/* For how many of @displays a run that was broken off has left readings. */
guint mln_matching_count_resumable(MlnJobList *jobs, const GPtrArray *displays);

void mln_matching_proceed(MlnMatching *self);
void mln_matching_skip(MlnMatching *self);
void mln_matching_cancel(MlnMatching *self);

/* While it proposes. */
void mln_matching_set_wish(MlnMatching *self, MlnWish wish);

MlnMatchingStage mln_matching_get_stage(MlnMatching *self);
const MlnMatchingSpec *mln_matching_get_spec(MlnMatching *self);

/* What the sensor asks for, or why the last try failed. May be NULL. */
const char *mln_matching_get_advice(MlnMatching *self);

/* The one that the sensor belongs on, or NULL. */
const MlnMatchTile *mln_matching_get_current(MlnMatching *self);
const MlnMatchTile *mln_matching_find(MlnMatching *self, MlnDisplay *display);

/* Whether this round is through with @tile. */
gboolean mln_matching_has_visited(MlnMatching *self, const MlnMatchTile *tile);

/* "Measuring, tile 2 of 9". */
char *mln_matching_describe_progress(MlnMatching *self);
double mln_matching_get_progress(MlnMatching *self);

/* How many tiles an earlier run had measured. */
guint mln_matching_count_resumed(MlnMatching *self);

/* NULL before it has proposed one. */
const MlnGoal *mln_matching_get_goal(MlnMatching *self);
char *mln_goal_describe(const MlnGoal *goal);

/* The rest is for one that has ended. */

/* Why it stopped short, or NULL. */
const GError *mln_matching_get_error(MlnMatching *self);

/* Whether it got as far as an open sensor. */
gboolean mln_matching_has_begun(MlnMatching *self);

/* What is wrong with @tile: its error, or how far it stays from the goal. NULL if nothing is. */
char *mln_matching_describe_fault(MlnMatching *self, const MlnMatchTile *tile);
char *mln_matching_describe_result(MlnMatching *self);
