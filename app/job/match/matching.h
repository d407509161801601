/* Measures the displays' whites with a sensor that the user moves from tile to tile, and matches
 * them. It runs as a job, which waits whenever the user must act. Unless it ends in a match, every
 * display gets its settings back, and a later run reuses the readings.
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
  MLN_MATCHING_ASKING,  /* the sensor has a request, such as for its cap */
  MLN_MATCHING_SHOWING, /* for the user to put another picture on the wall */
  MLN_MATCHING_MOVING,  /* for the sensor to be moved to an edge of the current tile */
  MLN_MATCHING_WAITING, /* for the sensor to be put on the current tile */
  MLN_MATCHING_MEASURING,
  MLN_MATCHING_PROPOSING, /* for the user to accept the goal */
  MLN_MATCHING_ENDING,
  MLN_MATCHING_ENDED,
} MlnMatchingStage;

/* What a wall is for. Each stands for a luminance that leaves headroom for aging. */
typedef enum {
  MLN_FOR_ANYTHING,
  MLN_FOR_SHOP_WINDOW,
  MLN_FOR_LOBBY,
  MLN_FOR_CONTROL_ROOM,
  MLN_N_WALL_PURPOSES,
} MlnWallPurpose;

/* The white and luminance that the user asks for. Mullion chooses a member that is 0. */
typedef struct {
  MlnXy white;
  double luminance;
  MlnWallPurpose purpose; /* counts only without @luminance */
} MlnWish;

/* Reads a luminance in cd/m², or a purpose such as "lobby". */
gboolean mln_wish_parse_luminance(MlnWish *wish, const char *text, GError **error);

typedef struct {
  MlnSensor *sensor;
  gboolean adjusts;    /* otherwise it only measures */
  gboolean hands_free; /* each tile blinks until the sensor sees it blink */
  gboolean starts_over;
  int grey;       /* also this gray, in percent of the full signal; 0 for none */
  gboolean edges; /* also each edge at a seam; a match then evens the seams, not the middles */
  guint tries;    /* misplacements before a tile is skipped; 0 for no limit */
  MlnWish wish;
  MlnTolerance tolerance;
} MlnMatchingSpec;

typedef struct {
  MlnXyz grey; /* all 0 if the run has none */
  MlnXyz white;
  MlnDisplay *limiter; /* the tile that is dimmest at this color */
  double reach;        /* its luminance there, less a margin for corrections */
  double loss;     /* how far @white is below the tiles' average at their brightest, from 0 to 1 */
  double floor;    /* if set, @limiter's lowest luminance, which is above @white */
  double headroom; /* how much brighter than @white @limiter can go, as a share of @white */
  gboolean follows_rest; /* @white is that of the wall's other tiles */
  gboolean is_possible;
} MlnGoal;

typedef struct {
  MlnDisplay *display;
  gboolean is_reference; /* only measured, so that the others can be matched to it */
  MlnXyz before;         /* all 0 until it has been measured, like @after */
  MlnXyz after;
  MlnDetail detail;
  gboolean has_only_presets;
  gboolean has_offsets; /* its gray was matched with them */
  GError *error;        /* why the tile was left out, or could not be put back */
} MlnMatchTile;

/* If @displays are only a part of one wall, they are matched to the rest of it. */
MlnMatching *mln_matching_start(MlnJobList *jobs, const GPtrArray *displays,
                                const MlnMatchingSpec *spec);

/* How many of @displays have readings saved by an interrupted run. */
guint mln_matching_count_resumable(MlnJobList *jobs, const GPtrArray *displays);

/* 30, or 25 if all of @displays have that gray built in. */
int mln_grey_choose(const GPtrArray *displays);

/* A picture's red, green and blue, from 0 to 255. */
int mln_picture_to_rgb(int picture);

/* Whether any of @displays has a neighbor on a wall. */
gboolean mln_displays_have_seams(MlnSite *site, const GPtrArray *displays);

void mln_matching_proceed(MlnMatching *self);
void mln_matching_skip(MlnMatching *self);
void mln_matching_cancel(MlnMatching *self);

/* Only in MLN_MATCHING_PROPOSING. */
void mln_matching_set_wish(MlnMatching *self, MlnWish wish);

MlnMatchingStage mln_matching_get_stage(MlnMatching *self);
const MlnMatchingSpec *mln_matching_get_spec(MlnMatching *self);

/* What the sensor asks for, or why the last try failed. May be NULL. */
const char *mln_matching_get_advice(MlnMatching *self);

/* The tile on which the sensor should be, or NULL. */
const MlnMatchTile *mln_matching_get_current(MlnMatching *self);
const MlnMatchTile *mln_matching_find(MlnMatching *self, MlnDisplay *display);

/* What the wall's source should show, and where on the current tile the sensor should be. */
int mln_matching_get_picture(MlnMatching *self);
MlnSpot mln_matching_get_spot(MlnMatching *self);

/* The request of MLN_MATCHING_MOVING, as a sentence. */
char *mln_matching_describe_edge(MlnMatching *self);

/* Whether @tile has had its visit in the present round. */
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

/* Whether the sensor was opened. */
gboolean mln_matching_has_begun(MlnMatching *self);

/* What is wrong with @tile: its error, or how far it stays from the goal. NULL if nothing is. */
char *mln_matching_describe_fault(MlnMatching *self, const MlnMatchTile *tile);
char *mln_matching_describe_result(MlnMatching *self);

/* The same two for the gray and the seams. NULL if there is nothing to say. */
char *mln_matching_describe_grey_fault(MlnMatching *self, const MlnMatchTile *tile);
char *mln_matching_describe_detail(MlnMatching *self);
