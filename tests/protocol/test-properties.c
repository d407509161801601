/* What must hold for any bytes. The seed is fixed, so a failure comes back on every run. */

#include "support/tables.h"

#include "base/error.h"
#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/older-form.h"
#include "model/registry.h"

#define SEED 5000

typedef void (*Property)(GRand *rand, const MlnCodec *codec, const MlnCommand *command);

static guint8
random_below(GRand *rand, int end)
{
  return (guint8)g_rand_int_range(rand, 0, end);
}

static void
for_every_get(Property property, guint rounds)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(SEED);
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (const MlnCodec *codec = model->codec; codec; codec = codec->dialect)
      for (guint n = 0; n < model->n_commands * rounds; n++)
        /* The report of LG's timers is put together from many, and is never sent. */
        if (model->commands[n / rounds].has_get &&
            !mln_command_has_flag(&model->commands[n / rounds], MLN_COMMAND_FLAG_TIMER_LISTS))
          property(rand, codec, &model->commands[n / rounds]);
  }
}

/* A text, and all of the basic set, is printable. */
static MlnReply
random_report(GRand *rand, const MlnCodec *codec, const MlnCommand *command)
{
  guint len = command->report.bits.len;
  gboolean printable = len == 0 || codec == &mln_codec_iiyama_basic;
  MlnReply reply = {.id = 1 + random_below(rand, codec->max_id), .kind = MLN_REPLY_REPORT};

  for (guint left = len ? len : 1U + random_below(rand, 16); left > 0; left--)
    mln_bytes_append_byte(&reply.data,
                          printable ? 'A' + random_below(rand, 26) : random_below(rand, 256));
  return reply;
}

static void
survives_noise_and_splitting(GRand *rand, const MlnCodec *codec, const MlnCommand *command)
{
  MlnReply sent = random_report(rand, codec, command);
  MlnRequest asked = mln_command_get_request(command, sent.id);
  g_autoptr(GByteArray) stream = g_byte_array_new();
  MlnBytes frame;

  for (guint left = random_below(rand, 8) ? random_below(rand, 20) : 700; left > 0; left--)
    g_byte_array_append(stream, &(guint8){random_below(rand, 256)}, 1);
  codec->encode_reply(&asked, &sent, &frame);
  g_byte_array_append(stream, frame.data, frame.len);

  g_autoptr(GArray) frames =
      read_frames(codec, &asked, stream->data, stream->len, 1U + random_below(rand, 200));
  /* Noise passes a one-byte check now and then, but hardly with the right ID too. */
  while (frames->len > 1 && g_array_index(frames, MlnPiece, 0).reply.id != sent.id)
    g_array_remove_index(frames, 0);
  g_assert_cmpuint(frames->len, ==, 1);
  const MlnReply *got = &g_array_index(frames, MlnPiece, 0).reply;
  g_assert_cmpuint(got->id, ==, sent.id);
  g_assert_true(mln_codec_fits(codec, &asked, got));
  g_assert_cmpmem(got->data.data, got->data.len, sent.data.data, sent.data.len);
}

static void
no_flipped_bit_changes_a_value(GRand *rand, const MlnCodec *codec, const MlnCommand *command)
{
  MlnReply sent = random_report(rand, codec, command);
  MlnRequest asked = mln_command_get_request(command, sent.id);
  MlnBytes frame;

  /* These have no check code. */
  if (codec == &mln_codec_iiyama_basic || codec == &mln_codec_lg)
    return;
  codec->encode_reply(&asked, &sent, &frame);
  for (guint bit = 0; bit < frame.len * 8U; bit++) {
    MlnBytes damaged = frame;

    damaged.data[bit / 8] ^= (guint8)(1 << bit % 8);
    g_autoptr(GArray) frames = read_frames(codec, &asked, damaged.data, damaged.len, damaged.len);
    g_assert_cmpuint(frames->len, ==, 0);
  }
}

static void
no_cut_frame_is_taken(GRand *rand, const MlnCodec *codec, const MlnCommand *command)
{
  MlnReply sent = random_report(rand, codec, command);
  MlnRequest asked = mln_command_get_request(command, sent.id);
  MlnBytes frame;

  codec->encode_reply(&asked, &sent, &frame);
  for (guint8 len = 1; len < frame.len; len++) {
    /* Exactly as long, so that ASan sees any read past the end. */
    g_autofree guint8 *cut = g_memdup2(frame.data, len);
    MlnCursor cursor = {.data = cut, .len = len};
    MlnRequest request;
    MlnReply reply;

    g_assert_cmpint(codec->scan_reply(&cursor, &asked, &reply), ==, MLN_SCAN_INCOMPLETE);
    g_assert_cmpint(codec->scan_request(&cursor, &request), !=, MLN_SCAN_FRAME);
  }
}

static void
short_reports_give_the_value_or_none(GRand *rand, const MlnCodec *codec, const MlnCommand *command)
{
  MlnBytes whole = random_report(rand, codec, command).data;

  for (const MlnFeature **each = command->features; *each && !command->is_shortcut; each++) {
    MlnBytes cut = whole;

    /* A text may be any length, and a schedule may end before its tag. */
    if (command->report.bits.len == 0 || (*each)->parts[MLN_PART_TAG].size)
      continue;
    while (cut.len-- > 0) {
      cut.data[cut.len] = (guint8)~cut.data[cut.len];
      if (!g_str_equal(decoded(*each, &cut), "?") && !mln_older_form_fits(command, &cut))
        g_assert_cmpstr(decoded(*each, &cut), ==, decoded(*each, &whole));
    }
  }
}

static gboolean
random_value(GRand *rand, const MlnFeature *feature, MlnValue *value)
{
  g_autofree char *text =
      feature->kind == MLN_KIND_RANGE
          ? g_strdup_printf("%d", g_rand_int_range(rand, feature->min, feature->max + 1))
      : feature->n_choices
          ? g_strdup(feature->choices[random_below(rand, (int)feature->n_choices)].name)
          : g_strdup(feature->kind == MLN_KIND_DATE ? "2031-07-09" : "12:34");

  *value = mln_value_text(text);
  return mln_feature_accept(feature, value, NULL);
}

static void
neighbours_stay(GRand *rand, const MlnCodec *codec, const MlnCommand *command)
{
  MlnBytes report = random_report(rand, codec, command).data;

  if (command->is_shortcut || !command->features[1] || !command->has_set ||
      mln_command_has_flag(command, MLN_COMMAND_FLAG_OWN_LAYOUT))
    return;
  for (const MlnFeature **changed = command->features; *changed; changed++) {
    g_autoptr(GError) error = NULL;
    MlnValue value;
    MlnBytes data;

    if (!random_value(rand, *changed, &value))
      continue;
    g_autoptr(MlnSettings) changes = mln_settings_new_one((*changed)->name, value);
    if (!mln_compose(command, changes, &report, NULL, &data, &error)) {
      g_assert_true(g_str_has_prefix((*changed)->name, "tile-") || command->ascending[0] ||
                    mln_error_is(error, MLN_ERROR_INCOMPLETE) ||
                    (codec->reads_with_ff && memchr(report.data, 0xFF, report.len)));
      continue;
    }
    g_autofree char *text = mln_value_to_string(&value);
    /* A value that depends on the changed one may come into force, or go out of it. */
    for (const MlnFeature **each = command->features; *each; each++)
      if (each == changed || ((*each)->access & MLN_ACCESS_READ && (*each)->unless_given < 0 &&
                              !((*each)->is_gated && (*each)->needs == *changed)))
        g_assert_cmpstr(decoded(*each, &data), ==,
                        each == changed ? text : decoded(*each, &report));
  }
}

static void
test_noise(void)
{
  for_every_get(survives_noise_and_splitting, 10);
}

static void
test_flipped_bits(void)
{
  for_every_get(no_flipped_bit_changes_a_value, 1);
}

static void
test_cut_frames(void)
{
  for_every_get(no_cut_frame_is_taken, 1);
}

static void
test_short_reports(void)
{
  for_every_get(short_reports_give_the_value_or_none, 3);
}

static void
test_neighbours(void)
{
  for_every_get(neighbours_stay, 20);
}

void
add_property_tests(void)
{
  g_test_add_func("/properties/noise-and-splitting", test_noise);
  g_test_add_func("/properties/flipped-bits", test_flipped_bits);
  g_test_add_func("/properties/cut-frames", test_cut_frames);
  g_test_add_func("/properties/short-reports", test_short_reports);
  g_test_add_func("/properties/neighbours", test_neighbours);
}
