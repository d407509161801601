/* Lets the main thread send exchanges on a link directly, one at a time. This is for work that a
 * display's session cannot do: changing monitor IDs, or sending Gets from several tables. */
#pragma once

#include "link/link.h"

typedef struct MlnTalk MlnTalk;

/* Called with the @result of an exchange, or with an @error if the link could not be opened. */
typedef void (*MlnTalkFunc)(const MlnResult *result, const GError *error, gpointer owner);

/* Reserves @line: nothing else is sent on it until the talk is freed. */
MlnTalk *mln_talk_new(const MlnEndpoint *line, MlnTalkFunc heard, gpointer owner);
/* Like mln_talk_new(), but shares @line with the sessions, and observes the same delays. */
MlnTalk *mln_talk_new_shared(const MlnEndpoint *line, MlnTalkFunc heard, gpointer owner);
/* Sends @exchange. Wait for the callback before sending another. If @exchange has fences, the
 * result may be MLN_RESULT_POSTPONED, and it must be sent again. */
void mln_talk_send(MlnTalk *talk, const MlnExchange *exchange);
/* Allows identification probes on the reserved line, so that a search can run. */
void mln_talk_let_probes_pass(MlnTalk *talk);
/* Must not be called while an exchange is under way. */
void mln_talk_free(MlnTalk *talk);
