/* The open event streams. While there is one, the feed also reads what the page shows. */
#pragma once

#include "engine/engine.h"
#include "web/visitor.h"

typedef struct MlnFeed MlnFeed;

/* Make it together with @engine, so that it knows every trouble that a later stream is told of. */
MlnFeed *mln_feed_new(MlnEngine *engine);
void mln_feed_free(MlnFeed *self);

/* Answers @visitor with a stream, which ends when @token is revoked. FALSE if there are too many.
 */
gboolean mln_feed_add(MlnFeed *self, MlnVisitor *visitor, const MlnToken *token);
