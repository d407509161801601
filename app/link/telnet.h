/* The telnet mode of a serial server (RFC 854, 856 and 2217), as far as a binary stream needs it.
 * The server's line settings are left as they are. No I/O. */
#pragma once

#include "protocol/bytes.h"

typedef enum {
  MLN_TELNET_UNDECIDED, /* until the first bytes have come */
  MLN_TELNET_OFF,
  MLN_TELNET_ON,
} MlnTelnetMode;

typedef enum {
  MLN_TELNET_IN_DATA,
  MLN_TELNET_AFTER_IAC,
  MLN_TELNET_AFTER_VERB,
  MLN_TELNET_IN_SUBOPTION,
  MLN_TELNET_AFTER_SUBOPTION_IAC,
} MlnTelnetPlace;

/* Initialize it to zero, then set @expected if it applies. */
typedef struct {
  gboolean expected; /* use telnet even if the server does not negotiate */
  MlnTelnetMode mode;
  MlnTelnetPlace place;
  guint8 verb;
  guint8 agreed[2]; /* masks of the enabled options: [0] ours, [1] the server's */
} MlnTelnet;

/* Removes telnet commands from @data in place, and returns the number of data bytes left. Replies
 * that must be sent to the server are appended to @answers. */
gsize mln_telnet_receive(MlnTelnet *telnet, guint8 *data, gsize len, GByteArray *answers);

/* Appends @frame to @out, escaped in telnet mode, and preceded by any negotiation that is due. */
void mln_telnet_send(MlnTelnet *telnet, const MlnBytes *frame, GByteArray *out);

/* Whether @frame contains FF, which would be corrupted if only one end used telnet. */
gboolean mln_telnet_would_alter(const MlnBytes *frame);
