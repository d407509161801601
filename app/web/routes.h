/* What the remote control answers, and the command behind each request. data/web/openapi.json
 * describes the same. */
#pragma once

#include "command/caller.h"

#define MLN_API "/api/v1/"

typedef enum {
  MLN_ROUTE_OPEN,   /* it needs no token */
  MLN_ROUTE_SCENES, /* any token will do */
  MLN_ROUTE_FULL,
} MlnRouteNeed;

typedef struct {
  const char *method;
  const char *path; /* a * stands for a name, which becomes the command's argument */
  MlnRouteNeed need;
  const char *command; /* NULL for a file, and for the events */
  const char *members; /* what the body may hold */
  const char *file;    /* in data/web; NULL for a command, and for the events */
  const char *type;    /* of the file */
} MlnRoute;

/* The route at @path, which is still percent-encoded; or NULL. */
const MlnRoute *mln_route_find(const char *path);
GBytes *mln_route_load(const MlnRoute *route);

/* Makes @cli the command of @route for this request. Fails if the path or the body is bad. */
gboolean mln_route_compose(const MlnRoute *route, const char *path, GBytes *body, MlnCli *cli,
                           GError **error);
