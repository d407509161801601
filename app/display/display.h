/* One display: its address, its name, and the values that it last reported. It belongs to one
 * thread, normally the main one, in which every result arrives.
 *
 * Read-only properties:
 *   "title", "state"  as their getters return them
 *   "model-label"     NULL while the model is unknown
 *   "input-label"     NULL unless it is on and its input is known
 *   "wait-until"      as in MlnStatus. That time passes unannounced, so a countdown needs a timer.
 *
 * Signals:
 *   "changed" ()  anything that it said, or that is on its way to it, is different
 *   "answered" (const MlnCommand *)  it has answered a Get, whether or not anything is different
 *   "edited" ()   something that a site stores about it is different
 *   "written" (const MlnOutcome *)  a write has ended
 *   "asked" (const MlnAsking *)  a request for a value has begun, and again when it has ended
 *   "write-begun" (MlnStep *, const MlnSettings *), "write-ended" (MlnStep *, const MlnOutcome *)
 *       around each write, with the step that makes it. That is NULL for a temporary change. */
#pragma once

#include "session/coordinator/session.h"

#define MLN_TYPE_DISPLAY (mln_display_get_type())
G_DECLARE_FINAL_TYPE(MlnDisplay, mln_display, MLN, DISPLAY, GObject)

/* What a site stores as plain text. */
typedef enum {
  MLN_FIELD_KEY, /* identifies the display within a site, and never changes */
  MLN_FIELD_NAME,
  MLN_FIELD_SERIAL, /* of the panel that belongs here */
  MLN_FIELD_MAC,
  MLN_FIELD_ROOM,
  MLN_FIELD_NOTES,
  MLN_FIELD_TIMEOUT,       /* the least wait for a reply, in milliseconds */
  MLN_FIELD_LINE_IDS,      /* every monitor ID on its line, such as "1-9" */
  MLN_FIELD_MISSING_MODEL, /* the name of a table that this machine lacks */
  MLN_FIELD_POWER_ASKED,   /* when power was last asked for, as ISO 8601, if it has timers */
  MLN_FIELD_INPUT_ASKED,   /* the same for the input */
  MLN_FIELD_TILED_AS,      /* see site/redrawn.h; setting it is no edit */
  MLN_FIELD_PLANNED,       /* not empty while mln_display_is_planned() */
  MLN_N_FIELDS,
} MlnField;

typedef enum {
  MLN_READING_NONE,    /* the model lacks it, or it is optional and has not been reported */
  MLN_READING_UNKNOWN, /* not read yet, or not readable */
  MLN_READING_CONFIRMED,
  MLN_READING_STALE,       /* the last known value */
  MLN_READING_PENDING,     /* asked for, and not yet read back */
  MLN_READING_UNAVAILABLE, /* the display will not give it just now */
} MlnReadingState;

typedef struct {
  const MlnFeature *feature;
  MlnReadingState state;
  MlnValue value; /* what to show: the pending value, else the last one reported or chosen */
  int max;
  MlnTime read_at;
  gboolean refused;       /* not worth asking for until the input or the power changes */
  const GError *problem;  /* why the last write failed, until the next; may be NULL */
  const MlnValue *missed; /* what it was last asked for and did not take; may be NULL */
} MlnReading;

/* A lasting request. A temporary change is none. */
typedef struct {
  MlnSetting setting;       /* MLN_VALUE_NONE if the value is left to the display */
  gboolean has_changed;     /* the display took it, and may have held something else before */
  const MlnSettings *along; /* what was asked for with it; may be NULL */
  /* Set if the request has turned out to be impossible: the record of requests from before it. */
  const MlnSettings *withdrawn_to;
} MlnAsking;

/* It contacts nothing until it is asked to. @model may be NULL. Unless it is @pinned by the user,
 * it is only what was found last time, and is checked before anything else is sent. */
MlnDisplay *mln_display_new(const MlnAddress *address, const MlnModel *model, gboolean pinned);

/* Cancels what is under way, and forgets what the display said. */
void mln_display_relocate(MlnDisplay *self, const MlnAddress *address, const MlnModel *model,
                          gboolean pinned);

/* Cancels what is under way and lets go of the link, until the next call. */
void mln_display_disconnect(MlnDisplay *self);

const MlnAddress *mln_display_get_address(MlnDisplay *self);
const MlnModel *mln_display_get_model(MlnDisplay *self);
gboolean mln_display_is_pinned(MlnDisplay *self);

/* Never NULL. Setting cleans the text. */
const char *mln_display_get_field(MlnDisplay *self, MlnField field);
void mln_display_set_field(MlnDisplay *self, MlnField field, const char *text);

/* Whether it was planned from its model's table, and has not answered since. Its silence is then
 * MLN_STATE_PLANNED, which is no trouble, and its readings are unknown but hold the planned values.
 */
gboolean mln_display_is_planned(MlnDisplay *self);
void mln_display_set_planned(MlnDisplay *self, gboolean is_planned);
/* Relocates it with @model as the one to expect. Another model may be delivered, so it is pinned
 * only if it cannot be identified. */
void mln_display_plan_model(MlnDisplay *self, const MlnAddress *address, const MlnModel *model);

#define MLN_TIMEOUT_MAX_MS 60000
/* "2000", in milliseconds. */
gboolean mln_timeout_parse(const char *text, guint *ms, GError **error);
/* MLN_FIELD_TIMEOUT as a number; 0 leaves the wait to the model's table. */
guint mln_display_get_timeout(MlnDisplay *self);
void mln_display_set_timeout(MlnDisplay *self, guint ms);

/* What one command uses in place of the stored timeout and MAC address. It is never stored. */
typedef struct {
  guint timeout_ms; /* or 0 */
  const char *mac;  /* or NULL */
} MlnLoan;

/* @loan must last until it is ended. Of several, the longest timeout and the newest address count.
 */
void mln_display_lend(MlnDisplay *self, const MlnLoan *loan);
void mln_display_end_loan(MlnDisplay *self, const MlnLoan *loan);

/* What it is called while it has no name; may be NULL. It is not stored. */
void mln_display_set_alias(MlnDisplay *self, const char *alias);
/* Its name, or else its alias, or else its address. */
const char *mln_display_get_title(MlnDisplay *self);

/* What the user last chose for values that cannot be read. */
const MlnSettings *mln_display_get_remembered(MlnDisplay *self);
void mln_display_set_remembered(MlnDisplay *self, const MlnSettings *remembered);

const MlnStatus *mln_display_get_status(MlnDisplay *self);
MlnState mln_display_get_state(MlnDisplay *self);

/* Why it cannot be reached, or NULL. */
const GError *mln_display_get_trouble(MlnDisplay *self);

/* Wall-clock microseconds, or 0 if it has never answered. */
gint64 mln_display_get_last_answer(MlnDisplay *self);

MlnReading mln_display_get_reading(MlnDisplay *self, const char *name);

/* The same, but only for showing. If the value has not been read yet, one from an earlier run is
 * given as stale. *@is_recalled may be NULL. */
MlnReading mln_display_get_shown(MlnDisplay *self, const char *name, gboolean *is_recalled);

/* The values that the expected panel reported in an earlier run, as a @model; or NULL. */
const MlnSettings *mln_display_get_recalled(MlnDisplay *self);
void mln_display_set_recalled(MlnDisplay *self, const MlnModel *model, const MlnSettings *recalled);

/* The last value that it reported; FALSE if there is none. */
gboolean mln_display_get_value(MlnDisplay *self, const char *name, MlnValue *value);

/* The same for every setting. */
MlnSettings *mln_display_list_settings(MlnDisplay *self);
/* Whether the display's own list of choices, if it has given one, holds @choice. */
gboolean mln_display_offers(MlnDisplay *self, const MlnFeature *feature, const MlnChoice *choice);

/* Checks @changes against the table, and against the maxima and lists that it has reported. */
gboolean mln_display_check(MlnDisplay *self, const MlnSettings *changes, GError **error);

/* Converts @settings, which may come from other models, for this display: see mln_carry(). Raw
 * codes stay in, so that writing them fails. *@note says what was scaled or left out, or is
 * NULL. */
MlnSettings *mln_display_carry(MlnDisplay *self, const MlnSettings *settings, char **note);

/* Marks as stale what was read before @time. */
void mln_display_age(MlnDisplay *self, MlnTime time);

/* The frames that set @name to @value, or that read it if @value is NULL, as hex. */
char *mln_display_command_as_hex(MlnDisplay *self, const char *name, const MlnValue *value,
                                 GError **error);

/* What its site has recorded as asked for, or NULL: see site/intent.h. Setting it is no edit. */
const MlnSettings *mln_display_get_asked(MlnDisplay *self);
void mln_display_set_asked(MlnDisplay *self, const MlnSettings *asked);

/* The values that the display was last asked for and did not take, or NULL. A value leaves the list
 * when the display is seen to hold it, or takes a newer one. */
const MlnSettings *mln_display_get_missed(MlnDisplay *self);
void mln_display_set_missed(MlnDisplay *self, const MlnSettings *missed);
/* With no @value, removes @name from the missed values. */
void mln_display_set_one_missed(MlnDisplay *self, const char *name, const MlnValue *value);
/* Whether a running step has yet to write @name, or to read it back. @value may be NULL. */
gboolean mln_display_get_claim(MlnDisplay *display, const char *name, MlnValue *value);
/* The same, but not counting temporary changes. */
gboolean mln_display_is_being_set(MlnDisplay *display, const char *name);

/* Each of these ends exactly once, in mln_display_finish(). */

void mln_display_identify_async(MlnDisplay *self, GCancellable *cancellable,
                                GAsyncReadyCallback callback, gpointer user_data);

/* NULL ends @names. They are read in their order, each command once. */
void mln_display_read_async(MlnDisplay *self, const char *const *names, MlnPriority priority,
                            GCancellable *cancellable, GAsyncReadyCallback callback,
                            gpointer user_data);

/* Reads the serial number on a new connection, which shows who has the IP address now. */
void mln_display_reread_serial_async(MlnDisplay *self, GCancellable *cancellable,
                                     GAsyncReadyCallback callback, gpointer user_data);

/* Writes in an order that works and reads back. An action is a change too, with its argument. */
void mln_display_write_async(MlnDisplay *self, const MlnSettings *changes, MlnWriteFlags flags,
                             GCancellable *cancellable, GAsyncReadyCallback callback,
                             gpointer user_data);

/* Sends @body as it is, once. The outcome's one item is the report's data as hex. */
void mln_display_send_raw_async(MlnDisplay *self, const MlnBytes *body, GCancellable *cancellable,
                                GAsyncReadyCallback callback, gpointer user_data);

/* Ends when every write is done and saved. With @wait_out, it also sits out the display's waits,
 * so that another program can follow at once. */
void mln_display_flush_async(MlnDisplay *self, gboolean wait_out, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data);

/* Never NULL. A cancelled call has G_IO_ERROR_CANCELLED as its connection error. */
MlnOutcome *mln_display_finish(MlnDisplay *self, GAsyncResult *result);

/* Ends a run of MLN_WRITE_LIVE writes, so that the last is read back at once. */
void mln_display_end_drag(MlnDisplay *self);

/* Whether a write is under way. */
gboolean mln_display_is_writing(MlnDisplay *self);
