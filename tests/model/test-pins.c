/* Holds every table to the literal bytes in tests/data/pins/, in every form of its framing. Under a
 * [heading] that names models, a line is one of:
 *
 *   get       | VALUES | REQUESTS | REPLY      "?" is a value that the reply lacks
 *   set       | VALUES | REQUEST [| REPORT]    REPORT is the data that the Set starts from
 *   both      | VALUES | GET | SET | DATA [| REPORT]
 *   parameter | VALUES | PAGE AND CODE | VALUE   an iiyama or NEC parameter, read and written
 *   fails     | VALUES | MESSAGE [| REPORT]
 *   walk      | VALUES | REQUEST [> REPLY], ...  the exchanges that read or write the holidays
 *   reply     | REQUEST | REPLY | KIND
 *   frame     | REQUEST
 *   choices   | FEATURES | NAME=CODE[/SET CODE]... [| COUNT]   all that are offered, unless counted
 *   named     | FEATURES | NAME=CODE...        reported, but not offered
 *   range     | FEATURES | MIN MAX
 *   once      | FEATURES                       never repeated after a timeout
 *
 * A Samsung message is its command and values, and an LG one its text without the ID and the end,
 * as in "ka ff" and "a OK01".
 *
 * The frames around those bytes are built here, without the codecs. Every worked example of the
 * manuals, in vectors.tsv, must be among them. */

#include "support/tables.h"

#include "base/text.h"
#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/holidays.h"
#include "model/loader.h"
#include "model/registry.h"

typedef enum {
  PINNED_GET = 1 << 0,
  PINNED_SET = 1 << 1,
  PINNED_CHOICES = 1 << 2,
  PINNED_RANGE = 1 << 3,
} Pinned;

typedef struct {
  const MlnModel *model;
  const MlnCodec *codec;
  const char *line;
  Pinned *pinned;     /* by feature */
  GHashTable *frames; /* as hex */
} Run;

static void
expect(const Run *run, const char *got, const char *wanted)
{
  if (g_strcmp0(got, wanted) != 0)
    g_error("%s (%s): “%s”: got “%s”, wanted “%s”", run->model->name, run->codec->name, run->line,
            got, wanted);
}

static void
expect_true(const Run *run, gboolean fact, const char *claim)
{
  expect(run, fact ? claim : "the opposite", claim);
}

static void
append_check(MlnBytes *frame, guint from)
{
  guint8 check = 0;

  for (guint i = from; i < frame->len; i++)
    check ^= frame->data[i];
  mln_bytes_append_byte(frame, check);
}

static MlnBytes
ascii_frame(const char *framing, const char *message, gboolean is_request)
{
  g_autoptr(GString) text = g_string_new(message);
  MlnBytes frame;

  g_string_replace(text, "'", "", 0);
  g_autofree char *head = g_str_equal(framing, "iiyama-basic")
                              ? g_strconcat("1048", text->str, NULL)
                              : g_strdup_printf("\002IYAA%s%c%02X\002%s\003", is_request ? "0" : "",
                                                text->str[0], (guint)text->len + 1, text->str + 1);
  mln_bytes_set(&frame, (const guint8 *)head, strlen(head));
  if (head[0] == '\002')
    append_check(&frame, 1);
  if (is_request && g_str_equal(framing, "iiyama-no-etx"))
    frame.data[frame.len - 1] ^= 0x03;
  mln_bytes_append_byte(&frame, '\r');
  return frame;
}

static MlnBytes
binary_frame(const char *framing, const char *message, gboolean is_request)
{
  MlnBytes body = bytes_of(message);
  g_autofree char *head =
      g_str_equal(framing, "a6")
          ? g_strdup_printf("%s 00 00 %02X 01", is_request ? "A6 01 00" : "21 01", body.len + 2)
      : g_str_equal(framing, "philips")
          ? g_strdup_printf("%02X 01 %s", body.len + 4, is_request ? "00" : "01")
          : g_strdup_printf("%02X 01", body.len + 3);
  MlnBytes frame = bytes_of(head);

  mln_bytes_append(&frame, body.data, body.len);
  append_check(&frame, 0);
  return frame;
}

static MlnBytes
nec_frame(const char *message, gboolean is_request)
{
  g_autofree char *head = g_strdup_printf("\0010%s%c%02X\002%s\003", is_request ? "A0" : "0A",
                                          message[0], (guint)strlen(message) + 1, message + 1);
  MlnBytes frame;

  mln_bytes_set(&frame, (const guint8 *)head, strlen(head));
  append_check(&frame, 1);
  mln_bytes_append_byte(&frame, '\r');
  return frame;
}

static MlnBytes
samsung_frame(const char *message, gboolean is_request)
{
  MlnBytes body = bytes_of(message);
  g_autofree char *head =
      is_request ? g_strdup_printf("AA %02X 01 %02X", body.data[0], body.len - 1)
                 : g_strdup_printf("AA FF 01 %02X 41 %02X", body.len + 1, body.data[0]);
  MlnBytes frame = bytes_of(head);
  guint sum = 0;

  mln_bytes_append(&frame, body.data + 1, body.len - 1);
  for (guint i = 1; i < frame.len; i++)
    sum += frame.data[i];
  mln_bytes_append_byte(&frame, (guint8)sum);
  return frame;
}

static MlnBytes
lg_frame(const char *message, gboolean is_request)
{
  const char *rest = strchr(message, ' ');
  g_autofree char *text =
      g_strdup_printf("%.*s 01%s%s", (int)(rest - message), message, rest, is_request ? "\r" : "x");
  MlnBytes frame;

  mln_bytes_set(&frame, (const guint8 *)text, strlen(text));
  return frame;
}

static MlnBytes
frame_of(const Run *run, const char *message, gboolean is_request)
{
  const char *framing = run->codec->name;
  MlnBytes frame = g_str_equal(framing, "nec")       ? nec_frame(message, is_request)
                   : g_str_equal(framing, "samsung") ? samsung_frame(message, is_request)
                   : g_str_equal(framing, "lg")      ? lg_frame(message, is_request)
                   : g_str_has_prefix(framing, "iiyama")
                       ? ascii_frame(framing, message, is_request)
                       : binary_frame(framing, message, is_request);

  g_hash_table_add(run->frames, (gpointer)hex_of(&frame));
  return frame;
}

/* Also shows that the request is encoded back to the same bytes. */
static MlnRequest
scan_request(const Run *run, const char *message)
{
  MlnBytes frame = frame_of(run, message, TRUE);
  MlnCursor cursor = {.data = frame.data, .len = frame.len};
  MlnRequest request;
  MlnBytes again;

  expect_true(run, run->codec->scan_request(&cursor, &request) == MLN_SCAN_FRAME, "a request");
  run->codec->encode_request(&request, &again);
  expect(run, hex_of(&again), hex_of(&frame));
  return request;
}

static void
expect_request(const Run *run, const MlnRequest *request, const char *message)
{
  MlnBytes wanted = frame_of(run, message, TRUE);
  MlnBytes got;

  run->codec->encode_request(request, &got);
  expect(run, hex_of(&got), hex_of(&wanted));
}

static MlnReply
scan_reply(const Run *run, const MlnRequest *asked, const char *message)
{
  MlnBytes frame = frame_of(run, message, FALSE);
  g_autoptr(GArray) frames = read_frames(run->codec, asked, frame.data, frame.len, 1);

  expect_true(run, frames->len == 1, "one reply");
  MlnReply reply = g_array_index(frames, MlnPiece, 0).reply;
  expect_true(run, reply.id == 1 && mln_codec_fits(run->codec, asked, &reply), "an answer");
  if (reply.kind == MLN_REPLY_REPORT || reply.kind == MLN_REPLY_DONE) {
    MlnBytes again;

    run->codec->encode_reply(asked, &reply, &again);
    expect(run, hex_of(&again), hex_of(&frame));
  }
  return reply;
}

static const MlnFeature *
pin(const Run *run, const char *name, Pinned how)
{
  const MlnFeature *feature = mln_model_feature(run->model, name);

  expect(run, feature ? feature->name : NULL, name);
  run->pinned[feature->index] |= how;
  return feature;
}

static const MlnCommand *
route_of(const Run *run, const MlnSettings *values)
{
  return mln_compose_route(pin(run, values->items[0].name, 0), values->len);
}

static void
check_get(const Run *run, const char *text, const char *requests, const char *message)
{
  g_autoptr(MlnSettings) values = rig_settings(text);
  g_auto(GStrv) sent = g_strsplit(requests, ",", 2);
  const MlnCommand *command = route_of(run, values);
  MlnRequest request = mln_command_get_request(command, 1);

  expect_true(run, (command->select.len > 0) == (sent[1] != NULL), "as many requests");
  if (sent[1])
    expect_request(run, &(MlnRequest){.id = 1, .body = command->select}, sent[0]);
  expect_request(run, &request, sent[1] ? sent[1] : sent[0]);

  MlnReply reply = scan_reply(run, &request, message);
  expect_true(run, reply.kind == MLN_REPLY_REPORT, "a report");
  if (!mln_command_take_report(command, &reply.data))
    reply.data.len = 0;
  for (guint i = 0; i < values->len; i++) {
    const MlnFeature *feature = pin(run, values->items[i].name, PINNED_GET);
    MlnBytes report =
        command->is_shortcut ? mln_field_from_shortcut(feature, &reply.data) : reply.data;

    expect_true(run, (feature->access & MLN_ACCESS_READ) != 0, "readable");
    expect(run, decoded(feature, &report), values->items[i].value.text);
  }
}

static gboolean
compose(const Run *run, MlnSettings *values, const char *from, MlnBytes *data, GError **error)
{
  const MlnCommand *command = route_of(run, values);
  MlnBytes report = bytes_of(from ? from : "");

  for (guint i = 0; i < values->len; i++)
    if (!mln_feature_accept(pin(run, values->items[i].name, 0), &values->items[i].value, error))
      return FALSE;
  if (!command->features[0]->max_place.size)
    expect_true(run, mln_compose_needs_report(command, values) == (from != NULL),
                "read first just where the pin has a report");
  return mln_compose(command, values, from ? &report : NULL, NULL, data, error);
}

static void
check_set(const Run *run, const char *text, const char *message, const char *from)
{
  g_autoptr(MlnSettings) values = rig_settings(text);
  const MlnCommand *command = route_of(run, values);
  g_autoptr(GError) error = NULL;
  MlnPurpose purpose;
  MlnBytes data;

  compose(run, values, from, &data, &error);
  expect(run, error ? error->message : NULL, NULL);
  MlnRequest request = mln_command_set_request(command, 1, &data);
  expect_request(run, &request, message);

  request = scan_request(run, message);
  expect_true(run, mln_model_match_request(run->model, &request, &purpose, &data) == command,
              "recognised");
  for (guint i = 0; i < values->len; i++) {
    const MlnFeature *feature = pin(run, values->items[i].name, PINNED_SET);
    MlnBytes home = command->is_shortcut ? mln_field_from_shortcut(feature, &data) : data;
    MlnValue back;

    mln_field_decode_set(feature, &home, &back);
    expect_true(run, mln_feature_took(&values->items[i].value, &back), "decoded as it was given");
  }
}

static void
check_fails(const Run *run, const char *text, const char *message, const char *from)
{
  g_autoptr(MlnSettings) values = rig_settings(text);
  g_autoptr(GError) error = NULL;
  MlnBytes data;

  expect_true(run, !compose(run, values, from, &data, &error), "rejected");
  expect(run, strstr(error->message, message) ? message : error->message, message);
}

static void
check_walk(const Run *run, const char *text, const char *exchanges)
{
  g_autoptr(MlnSettings) values = rig_settings(text);
  g_auto(GStrv) steps = mln_text_split(exchanges, ",");
  gboolean reads = strchr(exchanges, '>') != NULL;
  const MlnFeature *feature = pin(run, values->items[0].name, reads ? PINNED_GET : PINNED_SET);
  MlnHolidayWalk walk = {0};
  MlnReply reply = {0};
  MlnBytes list = {0};

  expect_true(run, reads || compose(run, values, NULL, &list, NULL), "accepted");
  for (char **step = steps; *step; step++) {
    g_auto(GStrv) halves = mln_text_split(*step, ">");
    MlnRequest request = reads ? mln_holidays_next_get(&walk, feature->command, 1)
                               : mln_holidays_next_set(&walk, feature->command, 1, &list);

    expect_request(run, &request, halves[0]);
    reply = scan_reply(run, &request, halves[reads ? 1 : 0]);
    expect_true(run, mln_holidays_hear(&walk, &reply) == (step[1] != NULL), "as many exchanges");
  }
  if (reads)
    expect(run, reply.kind == MLN_REPLY_REPORT ? decoded(feature, &reply.data) : "?",
           values->items[0].value.text);
}

static void
check_choices(const Run *run, const char *name, char **fields)
{
  gboolean offered = g_str_equal(fields[0], "choices");
  const MlnFeature *feature = pin(run, name, offered ? PINNED_CHOICES : 0);
  g_auto(GStrv) items = mln_text_split(fields[2], " ");
  guint count = 0;

  for (char **item = items; *item; item++) {
    g_auto(GStrv) words = mln_text_split(*item, "=/");
    const MlnChoice *choice = mln_feature_choice(feature, words[0]);

    expect_true(run,
                choice && choice->offered == offered &&
                    choice->code == g_ascii_strtoull(words[1], NULL, 16) &&
                    choice->set_code == g_ascii_strtoull(words[words[2] ? 2 : 1], NULL, 16),
                *item);
  }
  for (guint i = 0; i < feature->n_choices; i++)
    count += feature->choices[i].offered == offered;
  expect_true(run,
              count == (fields[3] ? g_ascii_strtoull(fields[3], NULL, 10) : g_strv_length(items)),
              "no other choice");
}

static void
check_each_feature(const Run *run, char **fields)
{
  g_auto(GStrv) names = mln_text_split(fields[1], " ");

  for (char **name = names; *name; name++) {
    if (g_str_equal(fields[0], "once")) {
      expect_true(run,
                  mln_command_has_flag(pin(run, *name, 0)->command, MLN_COMMAND_FLAG_NO_REPEAT),
                  *name);
    } else if (g_str_equal(fields[0], "range")) {
      const MlnFeature *feature = pin(run, *name, PINNED_RANGE);
      g_autofree char *range = feature->max_place.size
                                   ? g_strdup_printf("%d reported", feature->min)
                                   : g_strdup_printf("%d %d", feature->min, feature->max);
      expect(run, range, fields[2]);
    } else {
      expect_true(run, g_str_equal(fields[0], "choices") || g_str_equal(fields[0], "named"),
                  "a known line");
      check_choices(run, *name, fields);
    }
  }
}

static void
check_line(const Run *run)
{
  static const char *const kinds[] = {"report",   "done",    "refused",
                                      "too-high", "too-low", "not-understood"};
  g_auto(GStrv) fields = mln_text_split(run->line, "|");

  if (g_str_equal(fields[0], "get")) {
    check_get(run, fields[1], fields[2], fields[3]);
  } else if (g_str_equal(fields[0], "set")) {
    check_set(run, fields[1], fields[2], fields[3]);
  } else if (g_str_equal(fields[0], "fails")) {
    check_fails(run, fields[1], fields[2], fields[3]);
  } else if (g_str_equal(fields[0], "walk")) {
    check_walk(run, fields[1], fields[2]);
  } else if (g_str_equal(fields[0], "both")) {
    g_autofree char *reply = g_strconcat(fields[2], fields[4], NULL);
    g_autofree char *set = g_strconcat(fields[3], fields[4], NULL);

    check_get(run, fields[1], fields[2], reply);
    check_set(run, fields[1], set, fields[5]);
  } else if (g_str_equal(fields[0], "parameter")) {
    g_autofree char *get = g_strconcat("C", fields[2], NULL);
    g_autofree char *reply = g_strconcat("D00", fields[2], "000FFF", fields[3], NULL);
    g_autofree char *set = g_strconcat("E", fields[2], fields[3], NULL);
    g_autoptr(MlnSettings) values = rig_settings(fields[1]);
    gboolean is_slider = route_of(run, values)->features[0]->max_place.size > 0;

    check_get(run, fields[1], get, reply);
    check_set(run, fields[1], set, is_slider ? "00 00 0F FF" : NULL);
  } else if (g_str_equal(fields[0], "reply")) {
    MlnRequest asked = scan_request(run, fields[1]);

    expect(run, kinds[scan_reply(run, &asked, fields[2]).kind], fields[3]);
  } else if (g_str_equal(fields[0], "frame")) {
    scan_request(run, fields[1]);
  } else {
    check_each_feature(run, fields);
  }
}

static void
check_file(Run *run, const char *path)
{
  g_autofree char *text = read_test_file(path);
  g_auto(GStrv) lines = mln_text_split(text, "\n");
  gboolean applies = FALSE;

  for (char **line = lines; *line; line++) {
    run->line = *line;
    if (**line == '[') {
      g_auto(GStrv) models = mln_text_split(*line, "[ ]");
      applies = g_strv_contains((const char *const *)models, run->model->name);
    } else if (applies && **line != '#') {
      check_line(run);
    }
  }
}

static void
check_coverage(Run *run)
{
  for (guint i = 0; i < run->model->n_features; i++) {
    const MlnFeature *feature = &run->model->features[i];
    gboolean writable = (feature->access & MLN_ACCESS_WRITE) != 0;

    run->line = feature->name;
    /* These take many exchanges, which test-timers.c holds to the manual. */
    if (mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_TIMER_LISTS))
      run->pinned[i] |= PINNED_GET | PINNED_SET;
    expect_true(run, !(feature->access & MLN_ACCESS_READ) || run->pinned[i] & PINNED_GET,
                "its Get is pinned");
    expect_true(run, !writable || run->pinned[i] & PINNED_SET, "its Set is pinned");
    expect_true(run, feature->n_choices == 0 || run->pinned[i] & PINNED_CHOICES,
                "its choices are pinned");
    expect_true(run, !writable || feature->kind != MLN_KIND_RANGE || run->pinned[i] & PINNED_RANGE,
                "its range is pinned");
  }
}

static void
check_misprint(const Run *run, const char *right, const char *printed)
{
  MlnBytes frame = bytes_of(right);
  MlnRequest request = {0};

  if (g_str_has_prefix(printed, "check code "))
    frame.data[frame.len - 2] = bytes_of(printed + strlen("check code ")).data[0];
  else
    frame = bytes_of(printed);

  MlnCursor cursor = {.data = frame.data, .len = frame.len};
  g_autoptr(GArray) replies = read_frames(run->codec, &request, frame.data, frame.len, 1);
  expect_true(run, replies->len == 0, "not accepted as a reply");
  expect_true(run, run->codec->scan_request(&cursor, &request) != MLN_SCAN_FRAME,
              "not accepted as a request");
}

static void
check_vectors(Run *run)
{
  g_autofree char *text = read_test_file("data/vectors.tsv");
  g_auto(GStrv) rows = mln_text_split(text, "\n");

  for (char **row = rows; *row; row++) {
    if (**row == '#' || g_str_has_prefix(*row, "models\t"))
      continue;

    g_auto(GStrv) cells = g_strsplit(*row, "\t", -1);
    g_auto(GStrv) models = g_strsplit(cells[0], " ", -1);
    run->line = *row;
    for (char **name = models; *name; name++) {
      if (rig_model(*name) != run->model)
        continue;
      expect_true(run, g_hash_table_contains(run->frames, cells[1]), "pinned");
      if (cells[3])
        check_misprint(run, cells[1], cells[3]);
    }
  }
}

static void
check_model(const MlnModel *model)
{
  for (const MlnCodec *codec = model->codec; codec; codec = codec->dialect) {
    g_autofree Pinned *pinned = g_new0(Pinned, model->n_features);
    g_autoptr(GHashTable) frames = g_hash_table_new(g_str_hash, g_str_equal);
    Run run = {.model = model, .codec = codec, .pinned = pinned, .frames = frames};

    g_autofree char *folder = g_test_build_filename(G_TEST_DIST, "data/pins", NULL);
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

    for (const char *name; (name = g_dir_read_name(dir));) {
      g_autofree char *path = g_strconcat("data/pins/", name, NULL);

      check_file(&run, path);
    }
    check_coverage(&run);
    if (codec == model->codec)
      check_vectors(&run);
  }
}

static void
test_model(gconstpointer name)
{
  check_model(rig_model(name));
}

/* The manuals count the sizes row by row, from 1. */
static void
check_sizes(const char *name, int base, int max_rows)
{
  const MlnFeature *columns = mln_model_feature(rig_model(name), MLN_TILE_COLUMNS);
  const MlnFeature *rows = mln_model_feature(rig_model(name), MLN_TILE_ROWS);
  guint8 size = 0;

  for (int row = 1; row <= max_rows; row++)
    for (int column = 1; column <= base; column++) {
      g_autoptr(MlnSettings) changes = mln_settings_new_one(rows->name, mln_value_number(row));
      MlnBytes before = bytes_of("01 01 01 E1");
      MlnBytes wanted = {.len = 4, .data = {0x01, 0x01, 0x01, ++size}};
      MlnBytes data;
      MlnValue back;

      mln_settings_put(changes, columns->name, mln_value_number(column));
      g_assert_true(mln_compose(rows->command, changes, &before, NULL, &data, NULL));
      g_assert_cmpstr(hex_of(&data), ==, hex_of(&wanted));
      g_assert_true(mln_field_decode(columns, &wanted, &back));
      g_assert_cmpint(back.number, ==, column);
      g_assert_true(mln_field_decode(rows, &wanted, &back));
      g_assert_cmpint(back.number, ==, row);
    }
}

static void
test_wall_sizes(void)
{
  check_sizes("pn-55d3", 15, 15);
  check_sizes("pn-46d3", 15, 15);
  check_sizes("philips", 15, 10);
  check_sizes("philips-5x5", 5, 5);
}

static void
test_waits(void)
{
  static const struct {
    const char *model;
    const char *feature;
    guint answers_within;
    guint busy_for;
  } waits[] = {
      {"pn-55d3", "power", 6000, 0},
      {"pn-46d3", "power", 6000, 0},
      {"dsxxmu01", "power", 6000, 0},
      {"iiyama", "power", 200, 14000},
      {"iiyama", "force-off", 200, 15000},
      {"iiyama", "input", 3000, 5000},
      {"iiyama", "save", 200, 1800},
      {"iiyama", "quick-save", 200, 1800},
      {"iiyama", "auto-adjust", 200, 6000},
      {"iiyama", "factory-reset", 30000, 30000},
      {"iiyama", "screen-reset", 30000, 30000},
      {"iiyama-basic", "power", 600, 14000},
      {"iiyama-basic", "force-off", 600, 15000},
      {"iiyama-basic", "input", 3000, 5000},
      {"iiyama-basic", "auto-adjust", 600, 6000},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(waits); i++) {
    const MlnModel *model = rig_model(waits[i].model);
    const MlnCommand *command = mln_model_feature(model, waits[i].feature)->command;

    g_assert_cmpuint(command->set_timeout_ms, >, waits[i].answers_within);
    if (waits[i].busy_for == 0) {
      g_assert_cmpuint(model->timeout_ms, ==, 500);
      g_assert_cmpuint(model->attempts, ==, 3);
      g_assert_cmpuint(model->port, ==, 5000);
      continue;
    }
    g_assert_cmpuint(command->settle_ms, >, waits[i].busy_for);
    g_assert_cmpuint(model->gap_ms, >, 600);
    g_assert_cmpuint(model->silence_ms, >, 30000);
    g_assert_cmpuint(model->port, ==, 60822);
  }
}

static void
test_iiyama_standby(void)
{
  const MlnModel *model = rig_model("iiyama");
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < model->n_features; i++)
    if (mln_command_has_flag(model->features[i].command, MLN_COMMAND_FLAG_IN_STANDBY))
      mln_text_append_item(names, " ", model->features[i].name);
  g_assert_true(mln_model_has_flag(model, MLN_MODEL_FLAG_SILENT_IN_STANDBY));
  g_assert_cmpstr(names->str, ==, "power force-off model-name serial-number");
}

void
add_pin_tests(void)
{
  g_auto(GStrv) names = mln_loader_builtin_names();

  for (char **name = names; *name; name++) {
    g_autofree char *path = g_strconcat("/pins/model/", *name, NULL);

    if (!g_str_has_prefix(*name, "base-"))
      g_test_add_data_func(path, g_intern_string(*name), test_model);
  }
  g_test_add_func("/pins/wall-sizes", test_wall_sizes);
  g_test_add_func("/pins/waits", test_waits);
  g_test_add_func("/pins/iiyama-standby", test_iiyama_standby);
}
