/* HTTP answers, each with the headers that keep a browser from misusing it. The visitor has been
 * taken from libsoup. */
#pragma once

#include "site/store/json.h"
#include "web/visitor.h"

/* libsoup has no name for it. */
#define MLN_STATUS_TOO_MANY 429

/* Sends the headers of an answer that lasts until the connection ends. */
void mln_answer_begin(MlnVisitor *visitor, const char *type);

/* These end the visitor. */
void mln_answer_bytes(MlnVisitor *visitor, const char *type, GBytes *body);
void mln_answer_json(MlnVisitor *visitor, guint status, JsonObject *body);
/* {"error": @sentence}. @header is a further line such as "Allow: GET", or NULL. */
void mln_answer_error(MlnVisitor *visitor, guint status, const char *header, const char *sentence);

/* Leaves an error in @message, for the case that libsoup refuses the request before any handler. */
void mln_answer_prepare(SoupServerMessage *message, const char *sentence);
/* Takes it out again, so that it does not go with a "100 Continue". */
void mln_answer_withdraw(SoupServerMessage *message);
