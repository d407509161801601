/* How long to wait for one monitor ID's replies. Real displays are slower than their manuals, so it
 * learns from late ones. One that has stopped answering gets only the table's time. */
#pragma once

#include "base/clock.h"

/* All zero to begin with. */
typedef struct {
  guint learned_ms;
  guint misses;      /* requests in a row that went unanswered */
  guint owed;        /* replies that may yet come for the latest such run */
  MlnTime missed_at; /* when that run began */
} MlnPace;

/* For a request that is sent at @now, where the table says @usual_ms. */
guint mln_pace_wait_ms(const MlnPace *pace, guint usual_ms, MlnTime now);

void mln_pace_note_miss(MlnPace *pace, MlnTime sent_at);
/* @is_typical unless the command is known to take longer than others. */
void mln_pace_note_answer(MlnPace *pace, MlnTime sent_at, gboolean is_typical, MlnTime now);
/* A sound reply has come that answers nothing in flight. FALSE if none was owed. */
gboolean mln_pace_note_late_reply(MlnPace *pace, MlnTime now);

/* Whether the long wait has just gone by in vain, so that only a new connection can still help. */
gboolean mln_pace_is_at_last_try(const MlnPace *pace);
