/* A display that knows no table: it expects literal bytes, and answers with literal bytes. */
#pragma once

#include <gio/gio.h>

typedef struct Script Script;

/* It listens on loopback. */
Script *script_new(void);
guint16 script_port(const Script *script);

/* The next request must be exactly @request, in hex. In @reply, "|" ends one write, and "+300"
 * waits that many milliseconds. "close" hangs up. An empty reply is silence. */
void script_expect(Script *script, const char *request, const char *reply);

/* Sends @hex @times over, unasked, on the open connection. */
void script_flood(Script *script, const char *hex, guint times);

/* Fails the test if a request that was expected has not come. */
void script_free(Script *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Script, script_free)
