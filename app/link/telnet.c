#include "link/telnet.h"

enum {
  SE = 240,
  SB = 250,
  WILL,
  WONT,
  DO,
  DONT,
  IAC
};

enum {
  OPTION_BINARY = 0,
  OPTION_NO_GO_AHEAD = 3,
  OPTION_COM_PORT = 44,
};

static void
say(GByteArray *out, guint8 verb, guint8 option)
{
  g_byte_array_append(out, (const guint8[]){IAC, verb, option}, 3);
}

/* Whether @data starts with a telnet negotiation. No display's reply starts like that. */
static gboolean
opens_negotiation(const guint8 *data, gsize len)
{
  return len >= 3 && data[0] == IAC && data[1] >= WILL && data[1] <= DONT &&
         data[2] <= OPTION_COM_PORT;
}

/* Replies only to a request that changes an option, or the two ends would loop for ever. */
static void
negotiate(MlnTelnet *telnet, guint8 verb, guint8 option, GByteArray *answers)
{
  gboolean theirs = verb == WILL || verb == WONT;
  gboolean asked_on = verb == WILL || verb == DO;
  guint8 bit = option == OPTION_BINARY ? 1 : option == OPTION_NO_GO_AHEAD ? 2 : 0;
  guint8 *agreed = &telnet->agreed[theirs];

  if (asked_on == ((*agreed & bit) != 0))
    return;
  *agreed ^= bit;
  if (asked_on && bit)
    say(answers, theirs ? DO : WILL, option);
  else
    say(answers, theirs ? DONT : WONT, option);
}

/* Without binary mode, a server may change what follows a carriage return. */
static void
switch_on(MlnTelnet *telnet, GByteArray *out)
{
  telnet->mode = MLN_TELNET_ON;
  negotiate(telnet, DO, OPTION_BINARY, out);
  negotiate(telnet, WILL, OPTION_BINARY, out);
}

/* TRUE if @byte is data. */
static gboolean
take(MlnTelnet *telnet, guint8 byte, GByteArray *answers)
{
  switch (telnet->place) {
  case MLN_TELNET_IN_DATA:
    if (byte == IAC)
      telnet->place = MLN_TELNET_AFTER_IAC;
    return byte != IAC;
  case MLN_TELNET_AFTER_IAC:
    telnet->verb = byte;
    telnet->place = byte == SB                     ? MLN_TELNET_IN_SUBOPTION
                    : byte >= WILL && byte <= DONT ? MLN_TELNET_AFTER_VERB
                                                   : MLN_TELNET_IN_DATA;
    return byte == IAC;
  case MLN_TELNET_AFTER_VERB:
    negotiate(telnet, telnet->verb, byte, answers);
    telnet->place = MLN_TELNET_IN_DATA;
    break;
  case MLN_TELNET_IN_SUBOPTION:
    if (byte == IAC)
      telnet->place = MLN_TELNET_AFTER_SUBOPTION_IAC;
    break;
  case MLN_TELNET_AFTER_SUBOPTION_IAC:
    telnet->place = byte == SE ? MLN_TELNET_IN_DATA : MLN_TELNET_IN_SUBOPTION;
    break;
  }
  return FALSE;
}

gsize
mln_telnet_receive(MlnTelnet *telnet, guint8 *data, gsize len, GByteArray *answers)
{
  gsize kept = 0;

  if (telnet->mode == MLN_TELNET_UNDECIDED && (telnet->expected || opens_negotiation(data, len)))
    switch_on(telnet, answers);
  else if (telnet->mode == MLN_TELNET_UNDECIDED)
    telnet->mode = MLN_TELNET_OFF;
  if (telnet->mode == MLN_TELNET_OFF)
    return len;
  for (gsize i = 0; i < len; i++)
    if (take(telnet, data[i], answers))
      data[kept++] = data[i];
  return kept;
}

void
mln_telnet_send(MlnTelnet *telnet, const MlnBytes *frame, GByteArray *out)
{
  if (telnet->mode == MLN_TELNET_UNDECIDED && telnet->expected)
    switch_on(telnet, out);
  for (guint i = 0; i < frame->len; i++) {
    g_byte_array_append(out, &frame->data[i], 1);
    if (telnet->mode == MLN_TELNET_ON && frame->data[i] == IAC)
      g_byte_array_append(out, &frame->data[i], 1);
  }
}

gboolean
mln_telnet_would_alter(const MlnBytes *frame)
{
  return memchr(frame->data, IAC, frame->len) != NULL;
}
