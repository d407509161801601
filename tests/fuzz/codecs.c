#include "fuzz/fuzz.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/registry.h"
#include "protocol/reader.h"

/* Of the tables in @codec's framing, the command that @choice picks. */
static const MlnCommand *
pick_command(const MlnCodec *codec, guint choice)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0;; i++) {
    const MlnModel *model = models->pdata[i % models->len];

    if (!mln_codec_is_form_of(codec, model->codec))
      continue;
    if (choice < model->n_commands)
      return &model->commands[choice];
    choice -= model->n_commands;
  }
}

static void
decode(const MlnCommand *command, const MlnBytes *report)
{
  for (const MlnFeature **feature = command->features; *feature; feature++) {
    MlnValue value;

    if (!mln_field_decode(*feature, report, &value))
      continue;
    g_autofree char *plain = mln_value_to_string(&value);
    g_autofree char *words = mln_feature_format(*feature, &value);
    g_assert_true(g_utf8_validate(plain, -1, NULL) && g_utf8_validate(words, -1, NULL));
  }
}

static void
read_replies(const MlnCodec *codec, guint choice, const guint8 *data, gsize len)
{
  const MlnCommand *command = pick_command(codec, choice >> 4);
  MlnRequest asked = command->has_get ? mln_command_get_request(command, 1)
                                      : mln_command_set_request(command, 1, &(MlnBytes){0});
  gsize step = choice & 15 ? choice & 15 : MLN_READER_SIZE;
  MlnReader reader = {0};
  MlnPiece piece;

  while (len > 0) {
    gsize count = MIN(MIN(step, len), MLN_READER_SIZE - reader.len);

    g_assert_cmpuint(count, >, 0);
    memcpy(reader.data + reader.len, data, count);
    reader.len += count;
    data += count;
    len -= count;
    while (mln_reader_next(&reader, codec, &asked, &piece)) {
      g_assert_cmpuint(piece.bytes.len, >, 0);
      if (piece.kind != MLN_SCAN_NOISE && mln_codec_fits(codec, &asked, &piece.reply))
        decode(command, &piece.reply.data);
    }
  }
}

/* Straight on libFuzzer's buffer, where a read past the end is caught. */
static void
scan_in_place(const MlnCodec *codec, const guint8 *data, gsize len)
{
  MlnRequest asked = mln_command_get_request(pick_command(codec, 0), 1);

  for (gsize at = 0; at < len; at++) {
    MlnCursor cursor = {.data = data + at, .len = len - at};
    MlnRequest request;
    MlnReply reply;

    if (codec->scan_reply(&cursor, &asked, &reply) >= MLN_SCAN_DAMAGED)
      g_assert_true(cursor.frame_len > 0 && cursor.frame_len <= cursor.len);
    if (codec->scan_request(&cursor, &request) >= MLN_SCAN_DAMAGED)
      g_assert_true(cursor.frame_len > 0 && cursor.frame_len <= cursor.len);
  }
}

/* The first two bytes choose what was asked, and how the stream is split. */
void
fuzz_codec(const MlnCodec *codec, const guint8 *data, gsize len)
{
  if (len < 2)
    return;
  scan_in_place(codec, data + 2, len - 2);
  read_replies(codec, (guint)(data[0] << 8 | data[1]), data + 2, len - 2);
}
