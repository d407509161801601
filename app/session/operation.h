/* The items of one or more calls that a single command serves. */
#pragma once

#include "session/call.h"

typedef enum {
  MLN_STEP_PREPARE, /* read what the write starts from, if anything */
  MLN_STEP_DISABLE,
  MLN_STEP_SET,
  MLN_STEP_VERIFY,
} MlnWriteStep;

/* write.c moves this on. The queue only marks it as changed. */
typedef struct {
  MlnWriteStep step;
  gboolean has_base;
  MlnBytes base;
  gboolean changed;   /* a newer value came since the last Set was composed */
  gboolean committed; /* stopping now would leave the display half changed */
  gboolean was_sent;
  gboolean by_broadcast; /* so a value that has not taken may just not have arrived */
  MlnReplyKind verdict;  /* the display's word on the Set */
  MlnTime apply_by;
  guint unanswered_sets; /* counted apart from the tries, which each report resets */
  MlnBytes sent;
} MlnWriteProgress;

typedef struct {
  MlnCallKind kind;
  const MlnCommand *home; /* NULL for a raw command */
  GPtrArray *items;       /* MlnCallItem */
  MlnPriority priority;
  MlnWriteFlags flags;
  guint64 turn;
  guint64 batch;
  guint round; /* how many operations its call has before it */
  MlnVisit visit;
  guint line_size;
  MlnTime not_before;
  guint tries;
  guint doubtful_refusals;
  guint version_tries;
  gboolean vetted;      /* the display has been made sure of for it */
  gboolean asked_power; /* so that a refusal can be explained */
  gboolean given_up; /* its attempts went unanswered, and the display's presence is being checked */
  gboolean ignored;  /* and it was the command itself that drew nothing at all */
  MlnWriteProgress write;
} MlnOp;

MlnOp *mln_op_new(const MlnCall *call, const MlnCommand *home);
void mln_op_free(MlnOp *op);

/* These finish all of its items. */
void mln_op_finish(MlnOp *op, const MlnValue *value, const GError *error);
void mln_op_fail(MlnOp *op, MlnError code, const char *message);

/* Its home command, or a shortcut that carries just its one feature. */
const MlnCommand *mln_op_route(const MlnOp *op);
gboolean mln_op_sets_power(const MlnOp *op, const char *to);
MlnError mln_op_unanswered_code(const MlnOp *op);
