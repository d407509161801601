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
  MLN_TAIL_WORD,      /* one that repeats only the first two bytes of it */
  MLN_TAIL_NONE,      /* one that repeats nothing */
  MLN_TAIL_REFUSAL,   /* the shape is itself a refusal, whatever follows it */
} MlnTail;

/* The reply to a request of type 'A'. In @reply, "rr" is the result code and "pp" a page number
 * that the request also has after its code. */
typedef struct {
  const char *request;
  const char *reply;
  MlnTail tail;
} MlnShape;

typedef struct {
  const MlnShape *shapes; /* one without a request ends them */
  const char *text_write; /* the command whose data, after one byte, is plain text; may be NULL */
  char null_type;         /* of the message that means "not understood" */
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
/* Reads the same, which starts at @type_at. The check code may be off by @check_offset. */
MlnScan mln_message_scan(MlnCursor *cursor, gsize type_at, guint8 check_offset,
                         MlnMessage *message);
