/* The messages that the iiyama and NEC framings both carry: a type letter, and a payload of hex
 * digits. A request's body is the type letter and then the payload as bytes. A parameter's report
 * is its value and then its maximum, 16 bits each. */
#pragma once

#include "protocol/codec.h"

#define MLN_PAYLOAD_MAX 66

typedef enum {
  MLN_TAIL_HEX,
  MLN_TAIL_TEXT,
  MLN_TAIL_PARAMETER, /* type, maximum, value */
  MLN_TAIL_ECHO,      /* an acknowledgement, which repeats the request's data */
  MLN_TAIL_WORD,      /* an acknowledgement that repeats the first two data bytes */
  MLN_TAIL_NONE,      /* an acknowledgement that repeats no data */
  MLN_TAIL_REFUSAL,   /* a refusal; the rest of the payload is ignored */
} MlnTail;

/* The format of the reply to a request of type 'A'. @request and @reply are the hex digits that
 * start each payload, and @tail says what follows in the reply. In @reply, "rr" stands for the
 * result code, and "pp" for the page number that follows the request's code. */
typedef struct {
  const char *request;
  const char *reply;
  MlnTail tail;
} MlnShape;

typedef struct {
  const MlnShape *shapes; /* ends with an entry whose request is NULL */
  const char *text_write; /* the command whose data, after one byte, is plain text; may be NULL */
  char null_type;         /* the type letter of the "not understood" reply */
} MlnGrammar;

typedef struct {
  MlnRecipient id;
  char type;
  char text[MLN_PAYLOAD_MAX + 1];
  gsize len;
} MlnMessage;

gboolean mln_message_parse_code(const char *text, MlnBytes *code, GError **error);
void mln_message_subject_of(const MlnGrammar *grammar, const MlnRequest *request,
                            MlnBytes *subject);

MlnMessage mln_message_of_request(const MlnGrammar *grammar, const MlnRequest *request);
MlnMessage mln_message_of_reply(const MlnGrammar *grammar, const MlnRequest *request,
                                const MlnReply *reply);
gboolean mln_message_to_request(const MlnGrammar *grammar, const MlnMessage *message,
                                MlnRequest *request);
gboolean mln_message_to_reply(const MlnGrammar *grammar, const MlnMessage *message,
                              MlnReply *reply);

/* Adds what follows the addresses in a frame: type length(2) 02 payload 03 check 0D */
void mln_message_finish_frame(const MlnMessage *message, MlnBytes *frame);
/* Parses the part of a frame that mln_message_finish_frame() writes, starting at offset @type_at.
 * The received checksum must equal the computed one XOR @check_offset, which is normally 0. */
MlnScan mln_message_scan(MlnCursor *cursor, gsize type_at, guint8 check_offset,
                         MlnMessage *message);
