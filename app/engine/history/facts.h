/* Turns what an engine has seen and done into the history's rows. A fact is compared with the
 * stored value inside the transaction, so several processes may record the same displays. */
#pragma once

#include "display/display.h"
#include "engine/history/database.h"

typedef enum {
  MLN_FACT_LISTED,  /* the display is in the site */
  MLN_FACT_SAMPLED, /* it reported its temperature or its hours */
  MLN_FACT_SEEN,    /* it reported @value. @by, if set, is whose write may have caused that. */
  MLN_FACT_ASKED,   /* @value is being sent. With MLN_VALUE_NONE: it turned out not to arrive. */
  MLN_FACT_CHANGED, /* it took @value */
  MLN_FACT_ACTED,   /* it carried out an action, or had its clock set */
  MLN_FACT_EVENT,
  MLN_FACT_REPORTED, /* the report called @text was written; @value is the serial number */
} MlnFactKind;

typedef struct {
  MlnFactKind kind;
  gint64 time;
  MlnDisplay *display; /* NULL in an event of the whole site */
  const char *name;    /* of the feature or the event; interned, like the next two */
  const char *by;
  const char *ends;
  gint64 job;
  char *text; /* the job's label, or the event's message */
  MlnValue value;
  MlnValue before; /* in a change: what the display had just reported, or MLN_VALUE_NONE */
} MlnFact;

/* A copy of @fact, at the present time unless it has one, with its own reference and text. */
MlnFact *mln_fact_new(const MlnFact *fact);
void mln_fact_free(MlnFact *fact);

/* Whether the fact is more than a reading: something was done, or has happened. */
gboolean mln_fact_is_deed(const MlnFact *fact);

/* Stores all of @facts or none, and drops the days that are past keeping. *@has_entries says
 * whether that added to the changes and events. */
gboolean mln_facts_store(const GPtrArray *facts, MlnDatabase *database, gboolean *has_entries,
                         GError **error);
