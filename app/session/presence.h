/* Tracks whether a display is reachable, whether it is on, and any delay that it is in, such as
 * starting up. */
#pragma once

#include "link/exchange.h"
#include "session/status.h"

typedef enum {
  MLN_POWER_UNKNOWN,
  MLN_POWER_ON,
  MLN_POWER_OFF,
} MlnPower;

/* Initialize it to zero. */
typedef struct {
  MlnPower power;
  MlnTime trusted_until;
  gboolean was_off;
  gboolean was_left_on; /* it last reported "on", and has not been sent Power Off since */
  gboolean in_doubt;    /* a command went unanswered, so read the power state next */
  GError *trouble;      /* why the display is unreachable; NULL if it is not */
  MlnTime retry_at;

  MlnTime starting_until;
  MlnTime may_start_until; /* end of the start-up time after Power On; 0 once it reports "on" */
  guint wakes;
  guint blind_power_ons;    /* how many more Power Ons may be sent while it is silent */
  MlnTime busy_until;       /* after a Set, it may refuse other commands until then */
  MlnTime gets_shaky_until; /* warm-up: until then, a refused Get may be temporary */
  MlnTime sets_shaky_until;

  MlnWait wait;
  MlnTime wait_until;
} MlnPresence;

void mln_presence_clear(MlnPresence *presence);

/* @may_sleep says whether the display may leave the network in standby. */
MlnState mln_presence_state(const MlnPresence *presence, gboolean may_sleep);
gboolean mln_presence_trusts_power(const MlnPresence *presence);
/* The error for a refusal of the type @kind. It mentions standby if the display is off. */
GError *mln_presence_explain_refusal(const MlnPresence *presence, MlnReplyKind kind);

void mln_presence_note_answer(MlnPresence *presence);
/* Call it when the display answers a command that it ignores in standby, which shows that it is
 * still on. */
void mln_presence_note_awake(MlnPresence *presence);
/* Records a reported power state. Returns TRUE if it differs from the last known one. */
gboolean mln_presence_note_power(MlnPresence *presence, MlnPower power);
void mln_presence_forget_power(MlnPresence *presence);

/* Call it when the display acknowledges a Set. It may then be busy for a few seconds. */
void mln_presence_note_change(MlnPresence *presence);
/* Call it when Power Off has been sent, and may have been carried out. */
void mln_presence_note_power_off(MlnPresence *presence);
/* Call it when Power On has been sent. The display then has @ms to start. */
void mln_presence_note_power_on(MlnPresence *presence, guint ms);

/* Call it when the display has just come on. For a while, its refusals may be temporary. */
void mln_presence_begin_warm_up(MlnPresence *presence);
/* Ends the warm-up, because the display accepted a command that needs it to be on. A Get ends it
 * only for Gets, and a Set for both. */
void mln_presence_note_ready(MlnPresence *presence, MlnPurpose purpose);
gboolean mln_presence_is_warming_up(const MlnPresence *presence, MlnPurpose purpose);
/* Whether the display has just come on, and has not yet accepted a command that needs it to be
 * on. */
gboolean mln_presence_may_be_booting(const MlnPresence *presence);

/* Starts waiting up to @ms for the display to come on, unless such a wait has begun already. */
void mln_presence_expect_start(MlnPresence *presence, guint ms);
/* Whether that wait is still running. */
gboolean mln_presence_is_starting(const MlnPresence *presence);
/* Counts a Wake-on-LAN packet. Returns FALSE once the limit for this start-up is reached. */
gboolean mln_presence_may_wake(MlnPresence *presence);
/* Delays the next attempt to reach the display by a second. */
void mln_presence_retry_later(MlnPresence *presence);
/* Marks the display as unreachable. Unlike mln_presence_give_up(), keeps waiting for its
 * start-up. */
void mln_presence_note_silence(MlnPresence *presence, const GError *trouble);
void mln_presence_give_up(MlnPresence *presence, const GError *trouble);

void mln_presence_show_wait(MlnPresence *presence, MlnWait wait, guint ms);
/* Some models need a pause after an unanswered command. If that pause, which ends at @rested_at, is
 * still running, shows it in the status. @model may be NULL. */
void mln_presence_show_silence(MlnPresence *presence, const MlnModel *model, MlnTime rested_at);
