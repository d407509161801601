/* Lets connections in, and keeps those that say nothing from shutting others out. */
#pragma once

#include "web/visitor.h"

typedef struct MlnDoor MlnDoor;

/* @server reads the requests. */
MlnDoor *mln_door_new(SoupServer *server);
void mln_door_free(MlnDoor *door);

/* Accepts connections from @listener. With NULL it accepts none, and those that it has go on. */
void mln_door_open(MlnDoor *door, GSocket *listener, GTlsCertificate *certificate);
/* Closes every connection. */
void mln_door_clear(MlnDoor *door);
/* Whether a request is just arriving, or an answer just leaving. */
gboolean mln_door_is_busy(const MlnDoor *door);
