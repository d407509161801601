/* The identity of a display: the port and monitor ID at which it answers, its protocol, and its
 * model. */
#pragma once

#include "base/clock.h"
#include "session/call.h"
#include "session/probe.h"

typedef struct {
  MlnAddress address;
  guint8 other_id; /* after an unconfirmed change of ID: the other ID to try; else 0 */
  gboolean port_given;
  guint port_index;
  GError *port_trouble;  /* the most informative error from the ports tried so far */
  const MlnModel *model; /* only a guess until @confirmed; may be NULL */
  const MlnCodec *codec;
  gboolean pinned;
  gboolean asked_pinned; /* the user chose the model (@pinned), and its name was checked */
  gboolean confirmed;
  gboolean provisional; /* identify the display again once it is on */
  gboolean is_unsure;   /* until then, only its power may be set */
  MlnProbe *probe;      /* not NULL while identification is under way */
  gboolean was_probed_in_vain;

  MlnBytes name;           /* the model name report; empty if the display gave none */
  gboolean withholds_name; /* it refused to give its name, so the previous model is assumed */
  MlnVisit named_in;       /* the newest queued visit when the name was last read, at @named_at */
  MlnTime named_at;
  MlnTime last_answer;
  guint connection; /* mln_link_count_openings() when last checked */
  gboolean had_gap; /* contact lapsed since the name was read, so the panel may have been swapped */
} MlnIdentity;

/* @pinned means that the user chose @model. Otherwise @model is a guess, and may be NULL. */
void mln_identity_init(MlnIdentity *identity, const MlnAddress *address, const MlnModel *model,
                       gboolean pinned);
void mln_identity_clear(MlnIdentity *identity);

/* Where to connect now. */
const MlnEndpoint *mln_identity_choose_endpoint(MlnIdentity *identity);
/* Whether neither port nor model is known, so that each known port must be tried in turn. */
gboolean mln_identity_seeks_port(const MlnIdentity *identity);
/* Moves on from a port that failed with @cause. Returns NULL if there is another port to try, or
 * else the most informative error so far. */
GError *mln_identity_pass_port(MlnIdentity *identity, const GError *cause);

/* Starts identifying the display. @spoken is the protocol of other displays on the link, or
 * NULL. */
gboolean mln_identity_begin_probe(MlnIdentity *identity, const MlnCodec *spoken,
                                  gboolean wants_power, GError **error);
/* Passes @result to the probe. Returns NULL while it continues, and then the finished probe, which
 * the caller must free. The identity is then confirmed, unless @error is set. */
MlnProbe *mln_identity_hear(MlnIdentity *identity, const MlnResult *result, GError **error);

void mln_identity_note_on(MlnIdentity *identity);
void mln_identity_note_answer(MlnIdentity *identity);

/* Call it before sending, to detect a long silence or a reconnection, during which the panel may
 * have been swapped. @connection is from mln_link_count_openings(). */
void mln_identity_note_time(MlnIdentity *identity, guint connection);
/* The command that reads the model name, if the name must be checked before @command is sent;
 * otherwise NULL. */
const MlnCommand *mln_identity_check_before(const MlnIdentity *identity, const MlnCommand *command,
                                            MlnPurpose purpose, MlnVisit visit);
void mln_identity_note_named(MlnIdentity *identity, MlnVisit visit);
/* Handles the reply to that check. A different name, or no answer, makes the identity unconfirmed.
 * A model that the user chose stays confirmed whatever name the display gives. */
void mln_identity_hear_name(MlnIdentity *identity, const MlnResult *result);
/* Call it when a command to change the monitor ID to @id may have reached the display. */
void mln_identity_note_new_id(MlnIdentity *identity, guint8 id);
/* Call it when @result ends a command's last attempt without success. */
void mln_identity_note_failure(MlnIdentity *identity, const MlnResult *result);
void mln_identity_note_lost(MlnIdentity *identity);
/* After an unconfirmed change of ID, switches between the old and the new ID. Returns FALSE if
 * there is no such change. */
gboolean mln_identity_try_other_id(MlnIdentity *identity);

/* Whether @command's Set is unsafe to send: the display is on but reports no model name, so it may
 * have been replaced by a model on which the same code does something else. */
gboolean mln_identity_forbids_set(const MlnIdentity *identity, const MlnCommand *command);

const MlnCommand *mln_identity_power_command(const MlnIdentity *identity);

/* Whether the display reported no model name, and so is driven by a generic table. */
gboolean mln_identity_is_nameless(const MlnIdentity *identity);
