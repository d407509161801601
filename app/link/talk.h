/* Lets the main thread make exchanges on a line one by one, where no display's session can: while
 * the IDs are changing, or with Gets from several tables. */
#pragma once

#include "link/link.h"

typedef struct MlnTalk MlnTalk;

/* There is a @result, or else an @error that says why the line could not be opened. */
typedef void (*MlnTalkFunc)(const MlnResult *result, const GError *error, gpointer owner);

/* Nothing else is sent on @line until the talk is freed. */
MlnTalk *mln_talk_new(const MlnEndpoint *line, MlnTalkFunc heard, gpointer owner);
/* This one takes turns with the sessions, and keeps every wait that they do. */
MlnTalk *mln_talk_new_shared(const MlnEndpoint *line, MlnTalkFunc heard, gpointer owner);
/* One at a time. If @exchange has fences, the result may be MLN_RESULT_POSTPONED. */
void mln_talk_send(MlnTalk *talk, const MlnExchange *exchange);
/* Lets searches have the line. */
void mln_talk_let_probes_pass(MlnTalk *talk);
/* Not while an exchange is under way. */
void mln_talk_free(MlnTalk *talk);
