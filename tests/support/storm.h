/* Random reads, writes, key presses and cancellations on a faulty chain, each checked against what
 * the simulated displays really held. It needs the rig's frozen clock. A broken promise fails an
 * assertion. */
#pragma once

#include "rig.h"

typedef struct {
  const char *model;
  gboolean dialect;
  const char *writable; /* "brightness;volume" */
  const char *readable; /* besides those */
  const char *action;   /* one that must never be repeated, or NULL */
  const char *argument;
  MlnFaults blind; /* what the framing has no means to catch */
} StormSubject;

/* Every framing and dialect. One without a model ends them. */
extern const StormSubject storm_subjects[];

typedef struct {
  guint operations;
  guint succeeded;
  guint failed;
  guint cancelled;
  guint exchanges;
  guint faulty;
  guint uncheckable; /* acknowledged and not carried out, with nothing to read back */
} StormTally;

/* The framing's name and the model's. */
char *storm_name(const StormSubject *subject);

/* Ends by switching the faults off and checking that service resumes. */
StormTally storm_run(const StormSubject *subject, MlnFaults faults, guint percent, guint operations,
                     guint32 seed);
