/* What a link remembers of one monitor ID: its waits, and which replies may still be on their way.
 *
 * A display answers in order. So once a harmless Get (a fence) is answered, every reply to an
 * earlier command has either come or never will, and the next acknowledgement can be trusted. */
#pragma once

#include "base/clock.h"
#include "link/exchange.h"
#include "link/pace.h"

typedef struct {
  MlnTime settled; /* nothing goes to it before this */
  MlnTime rested;  /* nothing but an identification probe goes before this */

  MlnPace pace;

  MlnBytes last_body;
  MlnReply last_reply;
  gboolean is_on_trial;     /* that reply was to an exchange that @is_checked */
  gboolean is_contradicted; /* and a different reply to the same command has come since */
  gboolean answers_twice;   /* so there may be several displays with this ID */
  MlnTime double_until;     /* until when that reply may come again */
  MlnTime fence_owed_until; /* until when a reply to the first fence may still come */
  guint fence_owed_in;      /* the forms that it was asked in, as mln_codec_form_bit() has them */
  MlnTime other_owed_until; /* the same for any other command */
  MlnBytes other_body;
  gboolean fence_unsafe; /* an owed fence reply would come ahead of the other one */

  struct {
    MlnBytes subjects[2];
    guint seen;
    guint8 code;
    gboolean any_wrong;
    gboolean settled;
    gboolean constant;
  } check;
} MlnPeer;

/* Leaves it alone until @until, or longer if that is so already. */
void mln_peer_settle(MlnPeer *peer, MlnTime until);

/* The fence that must go before @exchange, or NULL. */
const MlnRequest *mln_peer_fence_for(const MlnPeer *peer, const MlnExchange *exchange, MlnTime now);

/* Whether only a report can answer @sent. A refusal names no command, so it may be the very reply
 * that a fence is flushing out. */
gboolean mln_peer_needs_report(const MlnPeer *peer, const MlnExchange *exchange,
                               const MlnRequest *sent, MlnTime now);

/* @sent is the exchange's request or one of its fences; @reply is NULL if none came. */
void mln_peer_note(MlnPeer *peer, const MlnExchange *exchange, const MlnRequest *sent,
                   const MlnReply *reply, MlnTime now);

/* Takes a sound reply that answers nothing. TRUE if it is for the command last answered. */
gboolean mln_peer_note_stray(MlnPeer *peer, const MlnReply *reply);

/* Follows the check codes of a display's first replies. TRUE if @reply is not @sound but counts
 * all the same, because the first three different replies all carried its code. */
gboolean mln_peer_waives_check(MlnPeer *peer, const MlnReply *reply, gboolean sound);
