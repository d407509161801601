/* The adaptive reply timeout for one monitor ID. Real displays are slower than their manuals say,
 * so the timeout grows after late replies. A display that has stopped answering gets only the
 * table's timeout. */
#pragma once

#include "base/clock.h"

/* Initialize it to zero. */
typedef struct {
  guint learned_ms;
  guint misses;      /* requests in a row that went unanswered */
  guint owed;        /* how many late replies to those requests may still arrive */
  MlnTime missed_at; /* when the first of those requests was sent */
} MlnPace;

/* The timeout for a request sent at @now. @usual_ms is the table's timeout. */
guint mln_pace_wait_ms(const MlnPace *pace, guint usual_ms, MlnTime now);

void mln_pace_note_miss(MlnPace *pace, MlnTime sent_at);
/* Records a reply. Pass FALSE for @is_typical if the command is known to be slow, so that it does
 * not affect the timeout. */
void mln_pace_note_answer(MlnPace *pace, MlnTime sent_at, gboolean is_typical, MlnTime now);
/* Records a valid reply that matches no request in flight. Returns FALSE if no late reply was
 * expected. */
gboolean mln_pace_note_late_reply(MlnPace *pace, MlnTime now);

/* Whether the extended timeout has just expired too, so that only reconnecting can still help. */
gboolean mln_pace_is_at_last_try(const MlnPace *pace);
