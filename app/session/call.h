/* One _async request to a session, with an item for each feature in it. It is made and returned on
 * the caller's thread, and belongs to the worker in between. */
#pragma once

#include "link/link.h"
#include "model/model.h"
#include "session/outcome.h"

typedef enum {
  MLN_WRITE_PLAIN = 0,
  MLN_WRITE_LIVE = 1 << 0,        /* one step of a drag: reading back waits for a pause */
  MLN_WRITE_BROADCAST = 1 << 1,   /* to every display on the link; nothing is read back */
  MLN_WRITE_VERIFY_ONLY = 1 << 2, /* after a broadcast: just read back */
} MlnWriteFlags;

typedef enum {
  MLN_CALL_IDENTIFY,
  MLN_CALL_READ,
  MLN_CALL_WRITE,
  MLN_CALL_RAW,
  MLN_CALL_FLUSH,
  MLN_CALL_WAIT_OUT, /* a flush that also sits out the display's waits */
} MlnCallKind;

typedef struct {
  MlnCallKind kind;
  MlnPriority priority;
  MlnWriteFlags flags;
  const MlnSettings *settings; /* what to write, or the names to read */
  MlnBytes raw;
} MlnCallSpec;

typedef struct MlnCall MlnCall;

typedef struct {
  MlnCall *call;
  MlnItem *result;
  MlnValue wanted;
  const MlnFeature *feature; /* NULL until the call is planned */
  gboolean done;
} MlnCallItem;

struct MlnCall {
  MlnCallKind kind;
  MlnPriority priority;
  MlnWriteFlags flags;
  MlnBytes raw;
  MlnCallItem *items; /* as many as the outcome has */
  guint left;
  guint64 turn;
  gboolean planned;
  MlnOutcome *outcome;
  GTask *task;
  gulong cancel_handler;
};

MlnCall *mln_call_new(const MlnCallSpec *spec, GTask *task);
/* Gives the task its outcome, and frees @call. */
void mln_call_return(MlnCall *call);

gboolean mln_call_is_flush(const MlnCall *call);
/* Fails the items that are left. */
void mln_call_fail_items(MlnCall *call, const GError *error);

/* Only the first finish counts. @value and @error may be NULL. */
void mln_call_item_finish(MlnCallItem *item, const MlnValue *value, const GError *error);
gboolean mln_call_item_sets_power(const MlnCallItem *item, const char *to);
