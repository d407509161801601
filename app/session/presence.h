/* Whether a display is there, whether it is on, and what it is being waited for. */
#pragma once

#include "link/exchange.h"
#include "session/status.h"

typedef enum {
  MLN_POWER_UNKNOWN,
  MLN_POWER_ON,
  MLN_POWER_OFF,
} MlnPower;

/* All zero to begin with. */
typedef struct {
  MlnPower power;
  MlnTime trusted_until;
  gboolean was_off;
  gboolean was_left_on; /* it last reported "on", and has not been sent Power Off since */
  gboolean in_doubt;    /* a command went unanswered, so its power state is to be asked next */
  GError *trouble;      /* set while it counts as away */
  MlnTime retry_at;

  MlnTime starting_until;
  MlnTime may_start_until; /* Power On has gone out, and "on" has not been reported since */
  guint wakes;
  guint blind_power_ons; /* how many more may go to it while it does not give its state */
  MlnTime busy_until;    /* it has just taken a Set, and may refuse other commands until then */
  MlnTime
      gets_shaky_until; /* just after it has come on, it may refuse these for no lasting reason */
  MlnTime sets_shaky_until;

  MlnWait wait;
  MlnTime wait_until;
} MlnPresence;

void mln_presence_clear(MlnPresence *presence);

/* @may_sleep if standby may take it off the network. */
MlnState mln_presence_state(const MlnPresence *presence, gboolean may_sleep);
gboolean mln_presence_trusts_power(const MlnPresence *presence);
/* Why it may have turned a command down with @kind. */
GError *mln_presence_explain_refusal(const MlnPresence *presence, MlnReplyKind kind);

void mln_presence_note_answer(MlnPresence *presence);
/* It has answered a command that it would not in standby. */
void mln_presence_note_awake(MlnPresence *presence);
/* TRUE if it was known to be otherwise. */
gboolean mln_presence_note_power(MlnPresence *presence, MlnPower power);
void mln_presence_forget_power(MlnPresence *presence);

/* It has acknowledged a Set. */
void mln_presence_note_change(MlnPresence *presence);
/* Power Off has gone out, and may have been carried out. */
void mln_presence_note_power_off(MlnPresence *presence);
/* The same for Power On, after which it has @ms to start. */
void mln_presence_note_power_on(MlnPresence *presence, guint ms);

/* It has just come on. */
void mln_presence_begin_warm_up(MlnPresence *presence);
/* It has taken a command of this kind that it would not in standby. */
void mln_presence_note_ready(MlnPresence *presence, MlnPurpose purpose);
gboolean mln_presence_is_warming_up(const MlnPresence *presence, MlnPurpose purpose);
/* Whether it has just come on, and has yet to answer anything that it would not in standby. */
gboolean mln_presence_may_be_booting(const MlnPresence *presence);

/* It is to come on within @ms, unless it is being waited for already. */
void mln_presence_expect_start(MlnPresence *presence, guint ms);
/* Whether it is still within that time. */
gboolean mln_presence_is_starting(const MlnPresence *presence);
/* Counts a Wake-on-LAN. FALSE once there have been enough for this start. */
gboolean mln_presence_may_wake(MlnPresence *presence);
/* It does not answer, and is asked again in a moment. */
void mln_presence_retry_later(MlnPresence *presence);
/* It counts as away, though it may still be waited for. */
void mln_presence_note_silence(MlnPresence *presence, const GError *trouble);
void mln_presence_give_up(MlnPresence *presence, const GError *trouble);

void mln_presence_show_wait(MlnPresence *presence, MlnWait wait, guint ms);
/* Shows the rest that @model, which may be NULL, demands after a silence, if that is not over. */
void mln_presence_show_silence(MlnPresence *presence, const MlnModel *model, MlnTime rested_at);
