/* Shared by the files that make up a visit to a tile. */
#pragma once

#include "job/match/matching-private.h"

/* A reading is rejected if its luminance is further than this factor from the prediction. */
#define SURPRISE_MAX 2.0

/* visit.c */
MlnTile *mln_visit_tile(const MlnMatching *self);
gboolean mln_visit_only_measures(const MlnMatching *self);
void mln_visit_show(MlnMatching *self, MlnTrim trim, MlnMatchingFunc next);
void mln_visit_put_back(MlnMatching *self, MlnMatchingFunc next);

/* Starts again, because the readings contradict each other. */
void mln_visit_doubt(MlnMatching *self);
void mln_visit_finish(MlnMatching *self);

/* visit-sensor.c. Once the sensor is found, the first or the second visit begins. */
void mln_visit_wait_for_sensor(MlnMatching *self);

/* visit-first.c */
void mln_first_visit_begin(MlnMatching *self);

/* Measures the tile as it is, and ends the visit. */
void mln_first_visit_look(MlnMatching *self);

/* Some panels are black at their lowest level. Returns whether it goes on at a higher one. */
gboolean mln_first_visit_raise_darkest(MlnMatching *self);

/* visit-second.c */
void mln_second_visit_choose_pair(MlnMatching *self);

/* Corrects the second of the two settings from the reading of the first, which saves a try. */
void mln_second_visit_improve_pair(MlnMatching *self);
void mln_second_visit_begin(MlnMatching *self);

/* If the tile's note has a result for the same goal, applies that and returns TRUE. */
gboolean mln_second_visit_reuse_result(MlnMatching *self);
