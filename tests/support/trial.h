/* Matches a stage's panels with the simulated sensor, and judges the result by the light that the
 * panels really give. */
#pragma once

#include "job/match/matching.h"
#include "sim/sensor.h"
#include "site/verdict.h"
#include "stage.h"

typedef struct {
  Stage *stage;
  MlnJobList *jobs;
  MlnSimSensor *sensor;
  MlnMatchingSpec spec;
  MlnMatching *matching;
  guint pictures;  /* how often another one was asked for */
  GString *visits; /* a letter for each time that the sensor was asked for: A is the first panel */
  guint most_readings; /* of any one tile */
  guint readings[MLN_WALL_TILES_MAX];
} Trial;

/* Each panel's light is drawn from @seed. With @columns, they hang on one wall. */
Trial *trial_new(const char *cast, guint columns, guint32 seed);
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* With a new sensor. No @displays means all. */
void trial_start(Trial *trial, const GPtrArray *displays);

/* Does what it asks until it has asked for the sensor @visits times, or else has ended. */
void trial_run(Trial *trial, guint visits);

/* Dims every panel whose response is known, and waits for that. */
void trial_dim(Trial *trial, guint percent);

MlnXyz trial_light(const Trial *trial, guint nth);
MlnSpread trial_spread(const Trial *trial);
MlnSpread trial_grey_spread(const Trial *trial, int grey);

/* The largest steps between two edges that meet. They need not be at one seam. */
MlnSpread trial_worst_seam(const Trial *trial, guint columns);

/* How far the dimmest panel is below the brightest white of the goal's color that all could give,
 * in percent. */
double trial_shortfall(const Trial *trial);
