/* A codec turns messages into the bytes of one framing and back. It does no I/O, reads no clock
 * and keeps no state, so any thread may use it. */
#pragma once

#include "protocol/bytes.h"

/* A monitor ID from 0 to 255, or the broadcast, which each framing writes in its own way. */
typedef guint16 MlnRecipient;

/* Every display on the line obeys, and none replies. */
#define MLN_ID_BROADCAST 0x100

typedef enum {
  MLN_PURPOSE_GET, /* answered by a report */
  MLN_PURPOSE_SET, /* answered by an acknowledgement */
  MLN_PURPOSE_RAW, /* typed by an expert: either will do */
} MlnPurpose;

typedef struct {
  MlnRecipient id;
  MlnPurpose purpose;
  MlnBytes body;        /* the command's code, then its data */
  guint8 report_length; /* how much data a full report has; 0 if that varies */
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
  MlnBytes subject; /* the command that it names; empty if it names none */
  MlnBytes data;
  guint8 check;      /* the check code as it came */
  gboolean doubtful; /* a refusal that may not come again if the request is repeated */
} MlnReply;

/* What stands at the start of a buffer. */
typedef enum {
  MLN_SCAN_NOISE,
  MLN_SCAN_INCOMPLETE,
  MLN_SCAN_DAMAGED, /* shaped like a frame and decoded as one, but it fails its check */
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
  gboolean names_its_acks;  /* an acknowledgement says which command it is for */
  gboolean null_may_refuse; /* "not understood" is also the answer to a command that it lacks */
  gboolean echoes_sets;     /* an acknowledgement looks like the report of what was set */
  gboolean reads_with_ff;   /* so that byte can never be sent as a value */
  gboolean check_may_be_constant; /* some displays send one check code in every reply */
  const MlnCodec *dialect;        /* another form to try when this one draws no answer */

  /* Reads a command's code as model tables write it. */
  gboolean (*parse_code)(const char *text, MlnBytes *code, GError **error);

  /* The subject that a reply to @request carries, if it carries one. */
  void (*subject_of)(const MlnRequest *request, MlnBytes *subject);

  void (*encode_request)(const MlnRequest *request, MlnBytes *frame);

  /* @asked is the request last sent; a framing without a header needs it to find a reply. */
  MlnScan (*scan_reply)(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply);

  /* The display's side, for the simulator. A scanned request's purpose is MLN_PURPOSE_RAW. */
  MlnScan (*scan_request)(MlnCursor *cursor, MlnRequest *request);
  void (*encode_reply)(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame);
};

/* Every framing, without their dialects; NULL ends the list. */
const MlnCodec *const *mln_codec_list(void);
const MlnCodec *mln_codec_find(const char *name);

gboolean mln_codec_has_id(const MlnCodec *codec, guint8 id);
/* The same, with an error that speaks of @model_name. */
gboolean mln_codec_check_id(const MlnCodec *codec, guint8 id, const char *model_name,
                            GError **error);
/* Follows the bytes of a connection, with *@matched starting at 0. TRUE once they have held the
 * greeting of a display that talks only through TLS. */
gboolean mln_codec_hears_tls_greeting(guint8 *matched, const guint8 *data, gsize len);
/* For framings whose ID 0 is the broadcast. */
guint8 mln_codec_zero_for_broadcast(MlnRecipient id);
MlnRecipient mln_codec_broadcast_for_zero(guint8 id);
/* For framings that echo Sets. @reply has the data that follows the first @code_len bytes of the
 * command that it names. This decides whether it acknowledges @asked, and takes a Get's
 * sub-command off it. FALSE if it carries another sub-command. */
gboolean mln_codec_sort_echo(const MlnRequest *asked, guint8 code_len, guint8 sub_len,
                             MlnReply *reply);
/* Whether @codec is @framing or one of its dialects. */
gboolean mln_codec_is_form_of(const MlnCodec *codec, const MlnCodec *framing);

/* A bit that two codecs share only if a reply to one could pass for a reply to the other. */
guint mln_codec_form_bit(const MlnCodec *codec);

/* Whether @reply, whatever its ID, could be the answer to @request. */
gboolean mln_codec_fits(const MlnCodec *codec, const MlnRequest *request, const MlnReply *reply);

/* For codecs whose codes are written as hex, and whose replies name only the first byte. */
gboolean mln_codec_parse_hex_code(const char *text, MlnBytes *code, GError **error);
void mln_codec_opcode_subject(const MlnRequest *request, MlnBytes *subject);

/* Whether the frame at @cursor passes an XOR check only because its length byte, @length, is
 * damaged: the bytes that follow would make it whole with another length. */
gboolean mln_codec_is_cut_short(const MlnCursor *cursor, guint8 length);

extern const MlnCodec mln_codec_a6;
extern const MlnCodec mln_codec_iiyama;
extern const MlnCodec mln_codec_iiyama_basic;
extern const MlnCodec mln_codec_lg;
extern const MlnCodec mln_codec_nec;
extern const MlnCodec mln_codec_philips;
extern const MlnCodec mln_codec_samsung;

#define MLN_TLS_GREETING "MDCSTART<<TLS>>"
