/* One asynchronous request to a session, with an item for each feature to read or write. It is
 * created and completed on the caller's thread, and belongs to the worker in between. */
#pragma once

#include "link/link.h"
#include "model/model.h"
#include "session/outcome.h"

typedef enum {
  MLN_WRITE_PLAIN = 0,
  MLN_WRITE_LIVE = 1 << 0, /* part of a slider drag: read back only once it pauses */
} MlnWriteFlags;

typedef enum {
  MLN_CALL_IDENTIFY,
  MLN_CALL_READ,
  MLN_CALL_WRITE,
  MLN_CALL_RAW,
  MLN_CALL_FLUSH,
  MLN_CALL_WAIT_OUT, /* a flush that also waits for the display's delays to end */
} MlnCallKind;

/* Identifies one run of a job. Later runs have higher numbers, and 0 means none. A value that was
 * read from a display during a visit is reused for the rest of that visit. */
typedef guint64 MlnVisit;

/* A value that was read during a visit is reused for at most this long. */
#define MLN_VISIT_MS 60000

/* What the display's known settings imply if it does not answer Power On: whether it may just be
 * asleep. All FALSE if nothing is known. */
typedef struct {
  gboolean needs_wake;   /* it may close its port in standby, and Wake-on-LAN is on */
  gboolean ignores_wake; /* its port stays open, or Wake-on-LAN is off */
  gboolean has_no_timer;
} MlnSleepHabits;

typedef struct {
  MlnCallKind kind;
  MlnPriority priority;
  MlnWriteFlags flags;
  const MlnSettings *settings; /* what to write, or the names to read */
  MlnBytes raw;
  MlnVisit visit;
  /* If not 0, the line holds exactly this many displays, so a Set to all may be broadcast. */
  guint line_size;
  MlnSleepHabits habits; /* for a write */
} MlnCallSpec;

typedef struct MlnCall MlnCall;

typedef struct {
  MlnCall *call;
  MlnItem *result;
  MlnValue wanted;           /* the value to write; the worker keeps it nowhere else */
  const MlnFeature *feature; /* NULL until the call is planned */
  gboolean done;
} MlnCallItem;

struct MlnCall {
  MlnCallKind kind;
  MlnPriority priority;
  MlnWriteFlags flags;
  MlnBytes raw;
  MlnCallItem *items; /* one for each item of @outcome */
  guint left;
  guint64 turn;  /* its place in the order of arrival */
  guint64 batch; /* shared by the calls that were made together, or 0 */
  MlnVisit visit;
  guint line_size;
  MlnSleepHabits habits;
  gboolean planned;
  MlnOutcome *outcome;
  GTask *task;
  gulong cancel_handler;
};

MlnCall *mln_call_new(const MlnCallSpec *spec, GTask *task);
/* Gives the task its outcome, and frees @call. */
void mln_call_return(MlnCall *call);

gboolean mln_call_is_flush(const MlnCall *call);
/* Fails every unfinished item with @error. */
void mln_call_fail_items(MlnCall *call, const GError *error);

/* Clears every item's result, so that the whole call can be planned again. */
void mln_call_start_over(MlnCall *call);

/* Records the item's result, unless it already has one. @value and @error may be NULL. */
void mln_call_item_finish(MlnCallItem *item, const MlnValue *value, const GError *error);
gboolean mln_call_item_sets_power(const MlnCallItem *item, const char *to);
