#include "protocol/codec.h"

#include "base/error.h"

#include <glib/gi18n.h>

const MlnCodec *const *
mln_codec_list(void)
{
  static const MlnCodec *const codecs[] = {
      &mln_codec_a6,  &mln_codec_iiyama,  &mln_codec_iiyama_basic, &mln_codec_lg,
      &mln_codec_nec, &mln_codec_philips, &mln_codec_samsung,      NULL};

  return codecs;
}

const MlnCodec *
mln_codec_find(const char *name)
{
  for (const MlnCodec *const *codec = mln_codec_list(); *codec; codec++)
    if (g_strcmp0((*codec)->name, name) == 0)
      return *codec;
  return NULL;
}

guint
mln_codec_form_bit(const MlnCodec *codec)
{
  guint bit = 1;

  for (const MlnCodec *const *framing = mln_codec_list(); *framing; framing++)
    for (const MlnCodec *form = *framing; form; form = form->dialect) {
      /* Dialects that differ only in the request's checksum get identical replies. */
      if (form == *framing || !form->check_may_be_constant)
        bit <<= 1;
      if (form == codec)
        return bit;
    }
  return 1;
}

gboolean
mln_codec_has_id(const MlnCodec *codec, guint8 id)
{
  return id <= codec->max_id && (id > 0 || codec->has_id_zero);
}

gboolean
mln_codec_check_id(const MlnCodec *codec, guint8 id, const char *model_name, GError **error)
{
  return mln_codec_has_id(codec, id) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s takes monitor IDs from %u to %u"), model_name,
                  codec->has_id_zero ? 0U : 1U, codec->max_id);
}

gboolean
mln_codec_hears_tls_greeting(guint8 *matched, const guint8 *data, gsize len)
{
  static const guint8 greeting[] = MLN_TLS_GREETING;

  for (gsize i = 0; i < len && greeting[*matched]; i++)
    *matched = data[i] == greeting[*matched] ? (guint8)(*matched + 1) : data[i] == greeting[0];
  return !greeting[*matched];
}

guint8
mln_codec_zero_for_broadcast(MlnRecipient id)
{
  return id == MLN_ID_BROADCAST ? 0 : (guint8)id;
}

MlnRecipient
mln_codec_broadcast_for_zero(guint8 id)
{
  return id ? id : MLN_ID_BROADCAST;
}

gboolean
mln_codec_sort_echo(const MlnRequest *asked, guint8 code_len, guint8 sub_len, MlnReply *reply)
{
  MlnBytes data = reply->data;
  const guint8 *sent = asked->body.data + code_len;

  if (asked->purpose == MLN_PURPOSE_SET &&
      memcmp(data.data, sent, MIN(data.len, (gsize)(asked->body.len - code_len))) == 0)
    reply->kind = MLN_REPLY_DONE;
  if (asked->purpose != MLN_PURPOSE_GET)
    return TRUE;
  if (data.len < sub_len || memcmp(data.data, sent, sub_len) != 0)
    return FALSE;
  mln_bytes_set(&reply->data, data.data + sub_len, (gsize)(data.len - sub_len));
  return TRUE;
}

gboolean
mln_codec_is_form_of(const MlnCodec *codec, const MlnCodec *framing)
{
  for (const MlnCodec *form = framing; form; form = form->dialect)
    if (form == codec)
      return TRUE;
  return FALSE;
}

gboolean
mln_codec_fits(const MlnCodec *codec, const MlnRequest *request, const MlnReply *reply)
{
  if (reply->kind == MLN_REPLY_REPORT && request->purpose == MLN_PURPOSE_SET)
    return FALSE;
  /* Some displays acknowledge a Get before they report. */
  if (reply->kind == MLN_REPLY_DONE && request->purpose == MLN_PURPOSE_GET)
    return FALSE;

  MlnBytes subject;
  codec->subject_of(request, &subject);
  return reply->subject.len == 0 || mln_bytes_equal(&reply->subject, &subject);
}

gboolean
mln_codec_parse_hex_code(const char *text, MlnBytes *code, GError **error)
{
  code->len = 0;
  if (!mln_bytes_append_hex(code, text, error))
    return FALSE;
  return code->len > 0 || mln_fail(error, MLN_ERROR_BAD_INPUT, _("The command's code is missing"));
}

void
mln_codec_opcode_subject(const MlnRequest *request, MlnBytes *subject)
{
  mln_bytes_set(subject, request->body.data, MIN(request->body.len, 1));
}

gboolean
mln_codec_is_cut_short(const MlnCursor *cursor, guint8 length)
{
  gsize rest = cursor->len - cursor->frame_len;
  gsize difference = length ^ (length + rest);

  /* The extra bytes must account for exactly one lost bit of the length. */
  return rest > 0 && difference == rest && (rest & (rest - 1)) == 0 &&
         mln_bytes_xor(cursor->data + cursor->frame_len, rest) == difference;
}
