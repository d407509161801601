/* For the files that write and read the history. */
#pragma once

#include "engine/history/facts.h"
#include "engine/history/history.h"

/* Queues a copy of @fact, which is stored within a few seconds. */
void mln_history_add(MlnHistory *self, const MlnFact *fact);
/* Stores the queue now if it holds a change or an event. */
void mln_history_commit(MlnHistory *self);

/* Stores the queue, and returns the database. That is NULL without an error if there is none. */
MlnDatabase *mln_history_begin_reading(MlnHistory *self, GError **error);
/* FALSE if a statement has failed since. */
gboolean mln_history_end_reading(MlnHistory *self, GError **error);
