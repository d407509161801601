/* Takes a line over, so that the main thread can make exchanges on it one by one. No display's
 * session can do that while the IDs are changing. */
#pragma once

#include "link/link.h"

typedef struct MlnTalk MlnTalk;

/* There is a @result, or else an @error that says why the line could not be opened. */
typedef void (*MlnTalkFunc)(const MlnResult *result, const GError *error, gpointer owner);

/* Nothing else is sent on @line until the talk is freed. */
MlnTalk *mln_talk_new(const MlnEndpoint *line, MlnTalkFunc heard, gpointer owner);
/* One at a time. @exchange must have no fences. */
void mln_talk_send(MlnTalk *talk, const MlnExchange *exchange);
/* Lets searches have the line. */
void mln_talk_let_probes_pass(MlnTalk *talk);
/* Not while an exchange is under way. */
void mln_talk_free(MlnTalk *talk);
