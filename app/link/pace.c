#include "link/pace.h"

/* The total timeout of the first two attempts. With a third attempt and a power check, a silent
 * display is given up within 5 s. */
#define PATIENCE_MS 3400
#define PATIENT_ATTEMPTS 2
#define OWED_MAX 3
#define OWED_MS 15000

guint
mln_pace_wait_ms(const MlnPace *pace, guint usual_ms, MlnTime now)
{
  MlnTime left = pace->missed_at + MLN_MS(PATIENCE_MS) - now;

  if (pace->misses == 0)
    return MAX(usual_ms, pace->learned_ms);
  return pace->misses < PATIENT_ATTEMPTS && left > MLN_MS(usual_ms) ? (guint)(left / MLN_MS(1))
                                                                    : usual_ms;
}

void
mln_pace_note_miss(MlnPace *pace, MlnTime sent_at)
{
  if (pace->misses++ == 0)
    pace->missed_at = sent_at;
  pace->owed = MIN(pace->misses, OWED_MAX);
}

/* Sets the timeout to twice the reply time @took. A longer timeout shrinks by a quarter with each
 * reply. */
static void
learn(MlnPace *pace, MlnTime took)
{
  pace->learned_ms = (guint)MIN(MAX(took * 2 / MLN_MS(1), pace->learned_ms * 3 / 4), PATIENCE_MS);
}

void
mln_pace_note_answer(MlnPace *pace, MlnTime sent_at, gboolean is_typical, MlnTime now)
{
  /* This may be a late reply to an earlier attempt, so measure from the first one. */
  gboolean may_be_late = pace->misses > 0 && now - pace->missed_at <= MLN_MS(PATIENCE_MS);

  if (is_typical)
    learn(pace, now - (may_be_late ? pace->missed_at : sent_at));
  pace->misses = 0;
}

gboolean
mln_pace_note_late_reply(MlnPace *pace, MlnTime now)
{
  if (pace->owed == 0 || (pace->misses == 0 && now > pace->missed_at + MLN_MS(OWED_MS)))
    return FALSE;
  if (pace->misses > 0)
    learn(pace, MIN(now - pace->missed_at, MLN_MS(PATIENCE_MS)));
  pace->owed--;
  pace->misses = 0;
  return TRUE;
}

gboolean
mln_pace_is_at_last_try(const MlnPace *pace)
{
  return pace->misses == PATIENT_ATTEMPTS;
}
