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

/* All zero to begin with, apart from @expected. */
typedef struct {
  gboolean expected; /* the server is known to speak it, whether or not it says so */
  MlnTelnetMode mode;
  MlnTelnetPlace place;
  guint8 verb;
  guint8 agreed[2]; /* a bit for each option that is on, at this end and at the other */
} MlnTelnet;

/* Takes the commands out of @data, and returns how many bytes are left. What must be said in return
 * is appended to @answers. */
gsize mln_telnet_receive(MlnTelnet *telnet, guint8 *data, gsize len, GByteArray *answers);

/* Appends @frame to @out as it must be sent, after any request that must go first. */
void mln_telnet_send(MlnTelnet *telnet, const MlnBytes *frame, GByteArray *out);

/* Whether @frame would arrive changed if the mode were mistaken. */
gboolean mln_telnet_would_alter(const MlnBytes *frame);
