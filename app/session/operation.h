/* An operation reads or writes one command of a display, for the items of one or more calls. For
 * example, calls that set the red gain and the green gain share one operation. */
#pragma once

#include "model/holidays.h"
#include "session/call.h"

typedef enum {
  MLN_PHASE_PREPARE, /* read the values that the Set must carry unchanged, if any */
  MLN_PHASE_DISABLE, /* send a schedule page disabled, where the model needs that first */
  MLN_PHASE_SET,
  MLN_PHASE_VERIFY, /* read the values back */
} MlnOpPhase;

/* The state of a write operation. progress.c advances it, and the queue sets @changed. */
typedef struct {
  MlnOpPhase phase;
  gboolean has_base;
  MlnBytes base;      /* the report that supplies the unchanged values */
  gboolean changed;   /* a newer value came since the last Set was composed */
  gboolean committed; /* stopping now would leave the display half changed */
  gboolean was_sent;
  gboolean by_broadcast; /* the Set was broadcast, so the display may have missed it */
  MlnReplyKind verdict;  /* the display's reply to the Set */
  MlnTime apply_by;      /* until then, an old value is read again instead of failing */
  guint unanswered_sets; /* separate from @tries, which each report resets */
  MlnBytes sent;         /* the last Set's data */
} MlnOpProgress;

typedef struct MlnTimerWork MlnTimerWork;

typedef struct {
  MlnCallKind kind;
  const MlnCommand *home; /* NULL for a raw command */
  GPtrArray *items;       /* MlnCallItem */
  MlnPriority priority;
  MlnWriteFlags flags;
  guint64 turn;
  guint64 batch;
  guint round; /* how many of its call's operations come before this one */
  MlnVisit visit;
  guint line_size;
  MlnTimerWork *timers; /* see timers.h; NULL until such an operation has begun */
  MlnTime not_before;
  guint tries;
  guint doubtful_refusals;
  guint version_tries;
  gboolean vetted;      /* the model name has been checked, or needs no check */
  gboolean asked_power; /* the power state was checked, to explain a refusal */
  gboolean given_up; /* every try timed out; a power check will show whether the display is gone */
  gboolean ignored;  /* given up, and the display has never answered this command */
  gboolean asks_alone;       /* the summary Get did not answer it, so send its own Get */
  gboolean tried_other_code; /* the command's other code ("older-code") is being tried */
  MlnHolidayWalk holidays;
  MlnOpProgress progress;
} MlnOp;

MlnOp *mln_op_new(const MlnCall *call, const MlnCommand *home);
void mln_op_free(MlnOp *op);

/* Both finish every item of @op. */
void mln_op_finish(MlnOp *op, const MlnValue *value, const GError *error);
void mln_op_fail(MlnOp *op, MlnError code, const char *message);

/* The command to send: @op's home command, or a shortcut if all its items are for one feature. */
const MlnCommand *mln_op_route(const MlnOp *op);
gboolean mln_op_sets_power(const MlnOp *op, const char *to);
MlnError mln_op_unanswered_code(const MlnOp *op);
