/* The part of MlnMatching that measures and matches a gray, and reads the edges. Include
 * matching-private.h instead. */
#pragma once

#include "job/match/matching.h"
#include "sensor/response.h"

#define MLN_TEST_PATTERN "test-pattern"
#define MLN_GAMMA "gamma"

typedef void (*MlnMatchingFunc)(MlnMatching *self);

typedef struct {
  gboolean is_built_in;
  int grey;             /* the one that was last asked of the user; 0 for white */
  gboolean is_in_doubt; /* it must be asked for again */
} MlnPicture;

typedef struct {
  int offsets[3];
  const char *gamma; /* a choice's name, interned; NULL if the model has none */
  MlnXyz light;
} MlnGreySample;

/* One visit's state. */
typedef struct {
  MlnMatchingFunc done;
  MlnXyz white;    /* the last reading of it */
  MlnDetail found; /* by a first visit */
  MlnSpot edge;
  gboolean is_at_edge;
  guint misplaced; /* at this edge */

  guint passes;        /* how often the gray has been shown */
  guint tries;         /* readings since then */
  MlnGreySample first; /* of this pass, like the next two */
  MlnGreySample now;
  MlnGreySample best;
  MlnXyz slopes[3]; /* the gray's change for one step of each offset; all 0 if not known */
  MlnTrim trim;     /* the white's settings under which @best was read */
  gboolean is_read; /* @best is of the present offsets and gamma */
} MlnDetailVisit;

/* picture.c */
void mln_picture_choose_source(MlnMatching *self);
void mln_picture_show(MlnMatching *self, int picture, MlnMatchingFunc next);
void mln_picture_proceed(MlnMatching *self);

/* grey.c. Each function that is given a step ends in it, with white on the tile. */

/* Starts the visit's state afresh. */
void mln_detail_begin(MlnMatching *self, MlnMatchingFunc next);

/* Reads the gray and the edges, if the run has them. The visit's last reading must be of white, and
 * is that again afterwards. */
void mln_detail_measure(MlnMatching *self, MlnMatchingFunc done);

/* For whenever the tile's white has settled. It may have the white tuned again first. */
void mln_grey_match(MlnMatching *self, MlnMatchingFunc done);

/* grey-goal.c */
extern const char *const mln_offset_names[];
void mln_grey_aim(MlnMatching *self);

/* edges.c */
void mln_edges_measure(MlnMatching *self);

/* seams.c. Sets each tile's shift. @rest is the white of the references, or all 0. */
void mln_seams_even(MlnMatching *self, MlnXyz rest);
