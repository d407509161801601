/* A link's state for one monitor ID: its delays, and which late replies may still arrive.
 *
 * A late reply must not be mistaken for the answer to a later request. A display answers in order,
 * so the link first sends a harmless Get, called a fence. Once the fence is answered, no earlier
 * reply can still arrive. The first fence reads the power state, and the second the model name. */
#pragma once

#include "base/clock.h"
#include "link/exchange.h"
#include "link/pace.h"

typedef struct {
  MlnTime settled; /* send nothing to this ID before this time */
  MlnTime rested;  /* send only identification probes before this time */

  MlnPace pace;

  MlnBytes last_body;
  MlnReply last_reply;
  gboolean is_on_trial;     /* @last_reply may be stale: its exchange had is_checked set */
  gboolean is_contradicted; /* it was stale: a different reply to that command followed */
  gboolean answers_twice;   /* duplicate replies were seen, so displays may share this ID */
  MlnTime double_until;     /* until when a duplicate of @last_reply may arrive */
  MlnTime fence_owed_until; /* until when a reply to the first fence may still come */
  guint fence_owed_in;      /* the codecs it was sent in, as a mask of mln_codec_form_bit() */
  MlnTime other_owed_until; /* until when a reply to another request, @other_body, may come */
  MlnBytes other_body;
  /* A late reply to the first fence may precede that one, so use the second fence. */
  gboolean fence_unsafe;

  struct {
    MlnBytes subjects[2];
    guint seen;
    guint8 code;
    gboolean any_wrong;
    gboolean settled;
    gboolean constant;
  } check;
} MlnPeer;

/* Sends nothing to this ID before @until. An existing longer delay is kept. */
void mln_peer_settle(MlnPeer *peer, MlnTime until);

/* The fence that must be sent before @exchange, or NULL. */
const MlnRequest *mln_peer_fence_for(const MlnPeer *peer, const MlnExchange *exchange, MlnTime now);

/* Whether only a report counts as the answer to @sent. This is so for the first fence: a refusal
 * may not name its command, and could be the late reply that the fence is meant to skip. */
gboolean mln_peer_needs_report(const MlnPeer *peer, const MlnExchange *exchange,
                               const MlnRequest *sent, MlnTime now);

/* Records the end of an exchange. @sent is its request or one of its fences. @reply is NULL if none
 * came. */
void mln_peer_note(MlnPeer *peer, const MlnExchange *exchange, const MlnRequest *sent,
                   const MlnReply *reply, MlnTime now);

/* Records a valid reply that matches no request in flight. Returns TRUE if it is a second reply to
 * the command that was last answered. */
gboolean mln_peer_note_stray(MlnPeer *peer, const MlnReply *reply);

/* Detects a display that sends the same checksum in every reply, from its replies to three
 * different commands. @sound says whether @reply's checksum is correct. Returns TRUE if it is
 * wrong, but is that constant, so that @reply should be accepted anyway. */
gboolean mln_peer_waives_check(MlnPeer *peer, const MlnReply *reply, gboolean sound);
