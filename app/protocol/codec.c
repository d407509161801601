#include "protocol/codec.h"

#include "base/error.h"

#include <glib/gi18n.h>

const MlnCodec *const *
mln_codec_list(void)
{
  static const MlnCodec *const codecs[] = {&mln_codec_a6, &mln_codec_iiyama,
                                           &mln_codec_iiyama_basic, &mln_codec_philips, NULL};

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
  if (reply->kind == MLN_REPLY_REPORT && request->intent == MLN_INTENT_SET)
    return FALSE;
  /* Some displays acknowledge a Get before they report. */
  if (reply->kind == MLN_REPLY_DONE && request->intent == MLN_INTENT_GET)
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

  /* One flipped bit, and nothing else in the buffer. */
  return rest > 0 && difference == rest && (rest & (rest - 1)) == 0 &&
         mln_bytes_xor(cursor->data + cursor->frame_len, rest) == difference;
}
