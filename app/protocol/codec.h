/* A codec converts requests and replies to and from the bytes of one framing (a maker's wire
 * protocol). It does no I/O, reads no clock and keeps no state, so any thread may use it. */
#pragma once

#include "protocol/bytes.h"

/* A monitor ID from 0 to 255, or the broadcast, which each framing writes in its own way. */
typedef guint16 MlnRecipient;

/* Every display on the line obeys, and none replies. */
#define MLN_ID_BROADCAST 0x100

typedef enum {
  MLN_PURPOSE_GET, /* answered by a report */
  MLN_PURPOSE_SET, /* answered by an acknowledgement */
  MLN_PURPOSE_RAW, /* typed by the user; either reply is accepted */
} MlnPurpose;

typedef struct {
  MlnRecipient id;
  MlnPurpose purpose;
  MlnBytes body;        /* the command's code, then its data */
  guint8 report_length; /* data bytes in a full report; 0 if that varies */
} MlnRequest;

typedef enum {
  MLN_REPLY_REPORT,
  MLN_REPLY_DONE,
  MLN_REPLY_REFUSED,
  MLN_REPLY_TOO_HIGH,
  MLN_REPLY_TOO_LOW,
  MLN_REPLY_NOT_UNDERSTOOD, /* the request arrived damaged, or the display was not ready */
} MlnReplyKind;

typedef struct {
  guint8 id;
  MlnReplyKind kind;
  MlnBytes subject; /* the command that the reply names; empty if none */
  MlnBytes data;
  guint8 check;      /* the checksum byte as received */
  gboolean doubtful; /* a refusal that may be temporary, so a retry may succeed */
} MlnReply;

/* What a scan found at the start of a buffer. */
typedef enum {
  MLN_SCAN_NOISE,
  MLN_SCAN_INCOMPLETE,
  MLN_SCAN_DAMAGED, /* parsed as a frame, but its checksum or length is wrong */
  MLN_SCAN_FRAME,
} MlnScan;

typedef struct {
  const guint8 *data;
  gsize len;
  gsize frame_len; /* set with MLN_SCAN_DAMAGED and MLN_SCAN_FRAME */
} MlnCursor;

typedef struct MlnCodec MlnCodec;

struct MlnCodec {
  const char *name;
  gboolean has_id_zero;
  guint8 max_id;
  guint8 max_body;
  gboolean can_broadcast;
  gboolean names_its_acks;        /* an acknowledgement says which command it is for */
  gboolean null_may_refuse;       /* an unsupported command also gets "not understood" */
  gboolean echoes_sets;           /* an acknowledgement looks like the report of what was set */
  gboolean reads_with_ff;         /* data FF means "read", so FF cannot be sent as a value */
  gboolean check_may_be_constant; /* some displays send the same checksum in every reply */
  const MlnCodec *dialect;        /* a variant of the protocol to try if this one gets no reply */

  /* Reads a command's code as model tables write it. */
  gboolean (*parse_code)(const char *text, MlnBytes *code, GError **error);

  /* Sets @subject to the bytes by which a reply names @request's command. Replies are matched to
   * requests by comparing subjects. */
  void (*subject_of)(const MlnRequest *request, MlnBytes *subject);

  void (*encode_request)(const MlnRequest *request, MlnBytes *frame);

  /* @asked is the request last sent; a framing without a header needs it to find a reply. */
  MlnScan (*scan_reply)(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply);

  /* The display's side, for the simulator. A scanned request's purpose is MLN_PURPOSE_RAW. */
  MlnScan (*scan_request)(MlnCursor *cursor, MlnRequest *request);
  void (*encode_reply)(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame);
};

/* A NULL-terminated list of all codecs. Dialects are not listed. */
const MlnCodec *const *mln_codec_list(void);
const MlnCodec *mln_codec_find(const char *name);

gboolean mln_codec_has_id(const MlnCodec *codec, guint8 id);
/* Like mln_codec_has_id(), but sets an error that gives the valid IDs for @model_name. */
gboolean mln_codec_check_id(const MlnCodec *codec, guint8 id, const char *model_name,
                            GError **error);
/* Searches a connection's input for MLN_TLS_GREETING, by which a display asks for TLS. Call it with
 * each chunk received. *@matched keeps the progress between calls, and starts at 0. Returns TRUE
 * once the whole greeting has been seen. */
gboolean mln_codec_hears_tls_greeting(guint8 *matched, const guint8 *data, gsize len);
/* Convert between MLN_ID_BROADCAST and the ID 0 that some framings use for a broadcast. */
guint8 mln_codec_zero_for_broadcast(MlnRecipient id);
MlnRecipient mln_codec_broadcast_for_zero(guint8 id);
/* For framings in which an acknowledgement looks like a report. The body of @asked is @code_len
 * bytes of command code, then @sub_len bytes of sub-command.
 * For a Set, marks @reply as MLN_REPLY_DONE if its data repeats what was sent. For a Get, strips
 * the sub-command from the front of @reply's data, and returns FALSE if it is not the one asked
 * for. */
gboolean mln_codec_sort_echo(const MlnRequest *asked, guint8 code_len, guint8 sub_len,
                             MlnReply *reply);
/* Whether @codec is @framing or one of its dialects. */
gboolean mln_codec_is_form_of(const MlnCodec *codec, const MlnCodec *framing);

/* A bit that identifies @codec in a mask of codecs. Two codecs have the same bit only if their
 * replies cannot be told apart. */
guint mln_codec_form_bit(const MlnCodec *codec);

/* Whether @reply, whatever its ID, could be the answer to @request. */
gboolean mln_codec_fits(const MlnCodec *codec, const MlnRequest *request, const MlnReply *reply);

/* For codecs whose codes are written as hex, and whose replies name only the first byte. */
gboolean mln_codec_parse_hex_code(const char *text, MlnBytes *code, GError **error);
void mln_codec_opcode_subject(const MlnRequest *request, MlnBytes *subject);

/* Detects a frame that passes its XOR check although a bit of its length byte, @length, was lost.
 * Returns TRUE if the frame plus the rest of the buffer would be valid with that bit restored. */
gboolean mln_codec_is_cut_short(const MlnCursor *cursor, guint8 length);

extern const MlnCodec mln_codec_a6;
extern const MlnCodec mln_codec_iiyama;
extern const MlnCodec mln_codec_iiyama_basic;
extern const MlnCodec mln_codec_lg;
extern const MlnCodec mln_codec_nec;
extern const MlnCodec mln_codec_philips;
extern const MlnCodec mln_codec_samsung;

#define MLN_TLS_GREETING "MDCSTART<<TLS>>"
