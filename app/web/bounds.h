/* What the remote control takes from the network. The manual and the OpenAPI file state these. */
#pragma once

#define MLN_WEB_BODY_MAX 65536
#define MLN_WEB_CONNECTIONS_MAX 256
#define MLN_WEB_STREAMS_MAX 100
#define MLN_WEB_COMMANDS_MAX 64
#define MLN_WEB_COMMANDS_PER_TOKEN_MAX 32
/* For a whole request to arrive, and for a client to take what it is sent. */
#define MLN_WEB_PATIENCE_MS 10000
/* Requests a second. Twice as many may come at once. */
#define MLN_WEB_RATE_PER_TOKEN 250
#define MLN_WEB_RATE_WITHOUT_TOKEN 20
