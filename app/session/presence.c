#include "session/presence.h"

#include "base/error.h"

#include <glib/gi18n.h>

/* How long a known power state is trusted without reading it again. This matters for models that
 * ignore most commands in standby. */
#define POWER_TRUST_MS 10000
#define WARM_UP_MS 15000
#define BUSY_MS 3000
#define RETRY_MS 1000
#define WAKES_MAX 5

void
mln_presence_clear(MlnPresence *presence)
{
  g_clear_error(&presence->trouble);
}

MlnState
mln_presence_state(const MlnPresence *presence, gboolean may_sleep)
{
  if (presence->starting_until && !presence->trouble)
    return MLN_STATE_STARTING;
  if (presence->trouble)
    return presence->was_off && may_sleep ? MLN_STATE_ASLEEP : MLN_STATE_UNREACHABLE;
  return presence->power == MLN_POWER_ON    ? MLN_STATE_ON
         : presence->power == MLN_POWER_OFF ? MLN_STATE_STANDBY
                                            : MLN_STATE_CONNECTING;
}

gboolean
mln_presence_trusts_power(const MlnPresence *presence)
{
  return mln_clock_now() <= presence->trusted_until;
}

GError *
mln_presence_explain_refusal(const MlnPresence *presence, MlnReplyKind kind)
{
  if (kind == MLN_REPLY_TOO_HIGH || kind == MLN_REPLY_TOO_LOW)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_REFUSED,
                               _("The display refused the value as out of range"));
  if (presence->power == MLN_POWER_OFF)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_STANDBY,
                               _("The display refused the command: it is in standby"));
  return g_error_new_literal(MLN_ERROR, MLN_ERROR_REFUSED, _("The display refused the command"));
}

void
mln_presence_note_answer(MlnPresence *presence)
{
  if (presence->wait == MLN_WAIT_SILENCE)
    mln_presence_show_wait(presence, MLN_WAIT_NONE, 0);
  g_clear_error(&presence->trouble);
}

void
mln_presence_note_awake(MlnPresence *presence)
{
  if (presence->power == MLN_POWER_ON && mln_presence_trusts_power(presence))
    presence->trusted_until = mln_clock_now() + MLN_MS(POWER_TRUST_MS);
}

gboolean
mln_presence_note_power(MlnPresence *presence, MlnPower power)
{
  gboolean changed = presence->power != MLN_POWER_UNKNOWN && power != presence->power;

  if (power == MLN_POWER_ON && (changed || presence->was_off))
    mln_presence_begin_warm_up(presence);
  if (power == MLN_POWER_ON)
    presence->may_start_until = 0;
  presence->power = power;
  presence->was_off = power == MLN_POWER_OFF;
  presence->was_left_on = power == MLN_POWER_ON;
  presence->trusted_until = mln_clock_now() + MLN_MS(POWER_TRUST_MS);
  return changed;
}

void
mln_presence_forget_power(MlnPresence *presence)
{
  presence->power = MLN_POWER_UNKNOWN;
  presence->trusted_until = 0;
}

void
mln_presence_note_change(MlnPresence *presence)
{
  presence->busy_until = mln_clock_now() + MLN_MS(BUSY_MS);
}

void
mln_presence_note_power_off(MlnPresence *presence)
{
  presence->trusted_until = 0;
  presence->was_left_on = FALSE;
  mln_presence_note_ready(presence, MLN_PURPOSE_SET);
}

void
mln_presence_note_power_on(MlnPresence *presence, guint ms)
{
  mln_presence_expect_start(presence, ms);
  presence->starting_until = mln_clock_now() + MLN_MS(ms);
  presence->blind_power_ons = 0;
}

void
mln_presence_begin_warm_up(MlnPresence *presence)
{
  /* A display may report "on" at once, and still need its whole start time. */
  MlnTime until = MAX(presence->may_start_until, presence->gets_shaky_until);

  presence->gets_shaky_until = MAX(until, mln_clock_now() + MLN_MS(WARM_UP_MS));
  presence->sets_shaky_until = presence->gets_shaky_until;
}

void
mln_presence_note_ready(MlnPresence *presence, MlnPurpose purpose)
{
  presence->gets_shaky_until = 0;
  if (purpose == MLN_PURPOSE_SET)
    presence->sets_shaky_until = 0;
}

gboolean
mln_presence_is_warming_up(const MlnPresence *presence, MlnPurpose purpose)
{
  return presence->power == MLN_POWER_ON &&
         mln_clock_now() <
             (purpose == MLN_PURPOSE_SET ? presence->sets_shaky_until : presence->gets_shaky_until);
}

gboolean
mln_presence_may_be_booting(const MlnPresence *presence)
{
  return presence->power != MLN_POWER_OFF && mln_clock_now() < presence->gets_shaky_until;
}

void
mln_presence_expect_start(MlnPresence *presence, guint ms)
{
  if (presence->starting_until)
    return;
  presence->starting_until = mln_clock_now() + MLN_MS(ms);
  presence->wakes = 0;
}

gboolean
mln_presence_is_starting(const MlnPresence *presence)
{
  return mln_clock_now() < presence->starting_until;
}

gboolean
mln_presence_may_wake(MlnPresence *presence)
{
  return presence->wakes++ < WAKES_MAX;
}

void
mln_presence_retry_later(MlnPresence *presence)
{
  presence->retry_at = mln_clock_now() + MLN_MS(RETRY_MS);
}

void
mln_presence_note_silence(MlnPresence *presence, const GError *trouble)
{
  g_clear_error(&presence->trouble);
  presence->trouble = g_error_copy(trouble);
}

void
mln_presence_give_up(MlnPresence *presence, const GError *trouble)
{
  presence->starting_until = 0;
  mln_presence_note_silence(presence, trouble);
}

void
mln_presence_show_wait(MlnPresence *presence, MlnWait wait, guint ms)
{
  presence->wait = wait;
  presence->wait_until = mln_clock_now() + MLN_MS(ms);
}

void
mln_presence_show_silence(MlnPresence *presence, const MlnModel *model, MlnTime rested_at)
{
  if (rested_at > mln_clock_now() && model && model->silence_ms) {
    presence->wait = MLN_WAIT_SILENCE;
    presence->wait_until = rested_at;
  }
}
