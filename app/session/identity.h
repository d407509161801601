/* Who a display is: the port and the ID that it answers on, its framing, and its model. */
#pragma once

#include "base/clock.h"
#include "session/call.h"
#include "session/probe.h"

typedef struct {
  MlnAddress address;
  guint8 other_id; /* after a change of ID, the one to try next, until either has answered */
  gboolean port_given;
  guint port_index;
  GError *port_trouble;  /* the most telling failure among the ports tried so far */
  const MlnModel *model; /* only what is expected, unless it is @confirmed; may be NULL */
  const MlnCodec *codec;
  gboolean pinned;
  gboolean asked_pinned; /* it has been asked its name, although its model is @pinned */
  gboolean confirmed;
  gboolean provisional; /* it is to be asked again once it is on */
  gboolean is_unsure;   /* and until then nothing but its power may be set */
  MlnProbe *probe;      /* set while it is being asked */
  gboolean was_probed_in_vain;

  MlnBytes name;           /* its report when it was confirmed; empty if it gave none */
  gboolean withholds_name; /* so its model is only the one that was known before */
  MlnVisit named_in; /* the newest that was waiting when it last gave its name, and when that was */
  MlnTime named_at;
  MlnTime last_answer;
  guint connection; /* the link's count of openings then */
  gboolean had_gap; /* since it last gave its name, there was time to change the panel */
} MlnIdentity;

/* @model may be NULL unless it is @pinned. */
void mln_identity_init(MlnIdentity *identity, const MlnAddress *address, const MlnModel *model,
                       gboolean pinned);
void mln_identity_clear(MlnIdentity *identity);

/* Where to connect now. */
const MlnEndpoint *mln_identity_choose_endpoint(MlnIdentity *identity);
/* Whether each known port is to be tried before the display counts as unreachable. */
gboolean mln_identity_seeks_port(const MlnIdentity *identity);
/* Moves on from a port that failed. NULL if there is another to try, else the most telling cause.
 */
GError *mln_identity_pass_port(MlnIdentity *identity, const GError *cause);

/* @spoken is the framing in which others on the link answer, or NULL. */
gboolean mln_identity_begin_probe(MlnIdentity *identity, const MlnCodec *spoken,
                                  gboolean wants_power, GError **error);
/* The probe once it has ended, for the caller to free; until then NULL. Unless *@error is set, the
 * identity is then confirmed. */
MlnProbe *mln_identity_hear(MlnIdentity *identity, const MlnResult *result, GError **error);

void mln_identity_note_on(MlnIdentity *identity);
void mln_identity_note_answer(MlnIdentity *identity);

/* Notes any gap in contact up to now. @connection is the link's count of openings. */
void mln_identity_note_time(MlnIdentity *identity, guint connection);
/* The Get of its name, if that must go before @command; otherwise NULL. */
const MlnCommand *mln_identity_check_before(const MlnIdentity *identity, const MlnCommand *command,
                                            MlnPurpose purpose, MlnVisit visit);
void mln_identity_note_named(MlnIdentity *identity, MlnVisit visit);
/* With anything but the same name, it is no longer confirmed. A pinned model stands whatever the
 * display answers. */
void mln_identity_hear_name(MlnIdentity *identity, const MlnResult *result);
/* A command to take @id may have reached it. */
void mln_identity_note_new_id(MlnIdentity *identity, guint8 id);
/* @result has used up a command's attempts. */
void mln_identity_note_failure(MlnIdentity *identity, const MlnResult *result);
void mln_identity_note_lost(MlnIdentity *identity);
/* FALSE unless a change of ID is in doubt. */
gboolean mln_identity_try_other_id(MlnIdentity *identity);

/* Whether it is on but will not confirm its stored model, and @command's Set is one that a display
 * without a name may take for something else. */
gboolean mln_identity_forbids_set(const MlnIdentity *identity, const MlnCommand *command);

const MlnCommand *mln_identity_power_command(const MlnIdentity *identity);

/* Whether it has only the table for unknown models, for want of a name. */
gboolean mln_identity_is_nameless(const MlnIdentity *identity);
