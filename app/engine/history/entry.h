/* What the history holds, and how to ask for part of it. */
#pragma once

#include "model/value.h"

/* Who made a change that did not go through Mullion. The others are in display/batch.h. */
#define MLN_BY_OUTSIDE "outside"

/* The event that a report was written. There is one for each display, whose @to is the serial
 * number that was read, and one without a display if the report covered the whole site. */
#define MLN_EVENT_REPORT "report"

/* The history keeps the last this many days on which it recorded anything. */
#define MLN_HISTORY_DAYS 400

/* Which display an entry or a sample is about. It may have left the site since. All three are
 * empty in an event of the whole site. */
typedef struct {
  const char *key;
  const char *address;
  const char *name;
} MlnHistorySubject;

/* A change or an event. Its text is clean, and lasts only for the call that it is passed to. */
typedef struct {
  gint64 time; /* as mln_clock_real() gives it */
  MlnHistorySubject display;
  const char *by;
  gint64 job;        /* the same for all changes of one job or drag; 0 if there was none */
  const char *label; /* of that job; may be empty */

  const char *feature; /* NULL in an event */
  MlnValue from;       /* MLN_VALUE_NONE if it is not known, and for an action */
  MlnValue to;

  const char *event; /* NULL in a change */
  const char *message;
  const char *ends; /* in a "back" event, the event that is over; otherwise empty */
} MlnHistoryEntry;

#define MLN_SAMPLE_NONE G_MININT

/* What a display reported during one hour. Either number may be MLN_SAMPLE_NONE. */
typedef struct {
  gint64 time; /* the start of the hour */
  MlnHistorySubject display;
  int temperature; /* the highest */
  int hours;
} MlnHistorySample;

/* A member that is left at 0 or NULL does not filter. */
typedef struct {
  gint64 since;
  gint64 until;              /* not included */
  const GPtrArray *displays; /* MlnDisplay */
  const char *by;            /* "remote" also matches "remote:NAME" */
  const char *feature;
  const char *event;
} MlnHistoryQuery;

typedef void (*MlnHistoryEntryFunc)(const MlnHistoryEntry *entry, gpointer user_data);
typedef void (*MlnHistorySampleFunc)(const MlnHistorySample *sample, gpointer user_data);
