/* The result of reading or writing some features of one display. */
#pragma once

#include "base/error.h"
#include "model/value.h"

typedef struct {
  const char *name; /* interned */
  /* The display's current value, even after a failed write; MLN_VALUE_NONE if unknown. */
  MlnValue value;
  GError *error;
} MlnItem;

typedef struct {
  MlnItem *items; /* in the order asked */
  guint len;
  GError *connection; /* set if the display was unreachable; unfinished items get a copy */
} MlnOutcome;

MlnOutcome *mln_outcome_new(const MlnSettings *asked);
void mln_outcome_free(MlnOutcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnOutcome, mln_outcome_free)

/* Adds a copy of @item. */
void mln_outcome_append(MlnOutcome *outcome, const MlnItem *item);

/* Takes out the items that failed with @code. */
void mln_outcome_drop_errors(MlnOutcome *outcome, MlnError code);

/* NULL if @name was not asked for. */
const MlnItem *mln_outcome_item(const MlnOutcome *outcome, const char *name);

/* NULL if @name was not asked for, or failed. */
const MlnValue *mln_outcome_value(const MlnOutcome *outcome, const char *name);

/* The values that did not fail. */
MlnSettings *mln_outcome_values(const MlnOutcome *outcome);

/* The first failure, or NULL. A write that a newer one replaced has not failed. */
const GError *mln_outcome_error(const MlnOutcome *outcome);
