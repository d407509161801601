/* A request that has become a command. It goes on even if its client hangs up. */
#pragma once

#include "web/routes.h"
#include "web/visitor.h"

typedef struct MlnWebRequest MlnWebRequest;

/* Called after the answer has been given. It may free the request. */
typedef void (*MlnWebRequestFunc)(GObject *owner, MlnWebRequest *request);

typedef struct {
  MlnEngine *engine;
  MlnVisitor *visitor; /* it has been taken from libsoup */
  const MlnToken *token;
  const MlnRoute *route;
  const char *path;
  GBytes *body;
} MlnWebRequestSpec;

/* NULL if the request is bad, and has been answered so. It holds a reference to @owner. */
MlnWebRequest *mln_web_request_start(const MlnWebRequestSpec *spec, MlnWebRequestFunc ended,
                                     GObject *owner);
void mln_web_request_free(MlnWebRequest *self);

gboolean mln_web_request_is_from(const MlnWebRequest *self, const MlnToken *token);
void mln_web_request_cancel(MlnWebRequest *self);
