/* The probe, what a recording hides, and the replay of every file in tests/recordings. */

#include "support/script.h"
#include "support/stage.h"

#include "job/probe/inquiry.h"
#include "model/feature.h"
#include "model/registry.h"
#include "model/summary.h"
#include "report/recording.h"
#include "sim/replay.h"

static MlnInquiry *
probe(const MlnSimLine *line, const char *model)
{
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, model);
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  g_auto(RigCall) call = {0};

  g_ptr_array_add(displays, display);

  MlnInquiry *inquiry = mln_inquiry_new(displays, 0);
  mln_inquiry_run_async(inquiry, NULL, rig_done, &call);
  rig_wait(&call);
  return inquiry;
}

/* Tables grow, so a feature is passed over if it is gone, or is now read with a request that the
 * recording lacks, or had a code that has since been named. Returns how many were compared. */
static guint
check_display(const MlnRecordedDisplay *recorded)
{
  g_autoptr(MlnSimLine) line = mln_sim_line_new_replay(recorded->line);
  const MlnModel *table = mln_registry_find(recorded->table, NULL);
  guint compared = 0;

  g_assert_true(mln_sim_line_listen(line, "127.0.0.1", 0, NULL));

  g_autoptr(MlnDisplay) display =
      rig_display(line->port, recorded->id, recorded->is_identified ? NULL : recorded->table);
  for (guint i = 0; i < recorded->values->len; i++) {
    const MlnSetting *wanted = &recorded->values->items[i];
    guint unrecorded = line->heard->len;
    g_autoptr(MlnOutcome) outcome = rig_read(display, wanted->name);
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), wanted->name);
    const char *said = rig_said(outcome, wanted->name);

    if (!feature || strstr(wanted->value.text, "0x") ||
        (mln_outcome_error(outcome) && (line->heard->len > unrecorded || feature->is_gated)))
      continue;
    if (!g_str_equal(said, wanted->value.text))
      g_test_fail_printf("%s: %s is “%s”, not “%s”", recorded->table, wanted->name, said,
                         wanted->value.text);
    compared++;
  }
  /* A display that no table knew may have got one since. */
  if (table && !table->fallback && recorded->values->len > 0)
    g_assert_true(mln_display_get_model(display) == table);
  return compared;
}

static void
test_recording(gconstpointer path)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnRecording) recording = mln_recording_load(path, &error);

  g_assert_no_error(error);
  for (guint i = 0; i < recording->displays->len; i++) {
    const MlnRecordedDisplay *display = recording->displays->pdata[i];

    g_assert_cmpuint(2 * check_display(display), >=, display->values->len);
  }
  if (recording->displays->len == 0)
    g_test_skip("No display answers in it");
}

static gboolean
is_a_get(const MlnCodec *codec, const MlnRequest *request)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];
    MlnPurpose purpose;
    MlnBytes data;

    if (model->codec == codec && mln_summary_is_request(model, request))
      return TRUE;
    if (model->codec == codec && mln_model_match_request(model, request, &purpose, &data) &&
        purpose == MLN_PURPOSE_GET)
      return TRUE;
  }
  /* LG's timers are read with F1 to F7 for the slot, and then FF. */
  return mln_registry_identifies_with(codec, &request->body) ||
         (codec == &mln_codec_lg && request->body.len > 3 && request->body.data[2] >= 0xF1 &&
          request->body.data[2] <= 0xF7 && request->body.data[request->body.len - 1] == 0xFF);
}

/* The simulator's own count of Sets is the judge, with the tables' word on each request. */
static void
test_only_reads(void)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];
    g_autoptr(MlnSimLine) line = rig_line(model->name, 1);
    MlnSimPanel *panel = mln_sim_line_panel(line, 0);
    g_autoptr(MlnInquiry) inquiry = probe(line, model->fallback == 1 ? NULL : model->name);

    g_test_message("%s", model->name);
    g_assert_no_error(mln_inquiry_get_result(inquiry, 0)->error);
    for (guint j = 0; j < line->heard->len; j++)
      g_assert_true(is_a_get(model->codec, &g_array_index(line->heard, MlnSimHeard, j).request));
    for (guint j = 0; j < model->n_commands; j++) {
      const MlnCommand *command = &model->commands[j];
      gboolean was_asked = FALSE;

      for (guint k = 0; k < line->heard->len; k++)
        was_asked |= mln_bytes_equal(&g_array_index(line->heard, MlnSimHeard, k).request.body,
                                     &command->get);
      g_assert_true(was_asked || !command->has_get || command->select.len > 0 ||
                    (command->since > 0 &&
                     mln_version_of(rig_held(panel, MLN_PROTOCOL_VERSION)) < command->since));
      g_assert_cmpuint(panel->slots[j].sets + panel->slots[j].pretended, ==, 0);
    }
    assert_lacks(mln_inquiry_get_text(inquiry), "# set");
  }
}

/* Get Picture Rotation, 16, came with version 1.90. */
static void
test_spares_an_older_protocol(void)
{
  g_autoptr(MlnSimLine) line = rig_line("philips", 1);

  mln_sim_panel_put(mln_sim_line_panel(line, 0), MLN_PROTOCOL_VERSION, mln_value_text("V1.88"));

  g_autoptr(MlnInquiry) inquiry = probe(line, "philips");
  g_assert_no_error(mln_inquiry_get_result(inquiry, 0)->error);
  g_assert_cmpuint(line->heard->len, >, 10);
  for (guint i = 0; i < line->heard->len; i++)
    g_assert_cmphex(g_array_index(line->heard, MlnSimHeard, i).request.body.data[0], !=, 0x16);
}

/* As text, as bytes, and as bytes of hex digits, which is how NEC and LG send them. */
static void
assert_hides(const char *text, const char *secret)
{
  MlnBytes bytes;
  g_autoptr(GString) digits = g_string_new(NULL);

  mln_bytes_set(&bytes, (const guint8 *)secret, strlen(secret));
  for (const char *c = secret; *c; c++)
    g_string_append_printf(digits, "%02X", (guint)*c);

  g_autofree char *hex = mln_bytes_to_hex(&bytes);
  mln_bytes_set(&bytes, (const guint8 *)digits->str, digits->len);

  g_autofree char *hex_of_digits = mln_bytes_to_hex(&bytes);
  assert_lacks(text, secret);
  assert_lacks(text, hex);
  assert_lacks(text, hex_of_digits);
}

static void
test_hides_and_replays(void)
{
  static const char *const names[] = {"pn-55d3", "philips-phoenix", "iiyama", "samsung", "nec",
                                      "lg"};

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autoptr(MlnSimLine) line = rig_line(names[i], 1);
    MlnSimPanel *panel = mln_sim_line_panel(line, 0);

    mln_sim_panel_put(panel, MLN_SERIAL_NUMBER, mln_value_text("SIMQZ773482156"));
    if (mln_model_feature(panel->model, MLN_MAC_ADDRESS))
      mln_sim_panel_put(panel, MLN_MAC_ADDRESS, mln_value_text("12:34:56:78:90:12"));
    if (mln_model_feature(panel->model, "asset-data"))
      mln_sim_panel_put(panel, "asset-data", mln_value_text("Boardroom"));
    if (panel->model->codec == &mln_codec_samsung) {
      mln_sim_panel_put(panel, "device-name", mln_value_text("Boardroom"));
      mln_sim_panel_put(panel, "ip-address", mln_value_text("198.51.100.77"));
    }

    if (panel->model->codec == &mln_codec_lg) {
      g_autoptr(MlnDisplay) owner = rig_display(line->port, 1, "lg");
      g_autoptr(MlnOutcome) timer =
          rig_write(owner, "schedule-1=enabled 08:00-18:00 mon hdmi1 weekly");

      g_assert_no_error(mln_outcome_error(timer));
    }

    g_autoptr(MlnInquiry) inquiry = probe(line, NULL);
    const char *text = mln_inquiry_get_text(inquiry);
    g_autoptr(MlnRecording) recording = mln_recording_parse(text, NULL);
    const MlnRecordedDisplay *display = recording->displays->pdata[0];

    g_test_message("%s", names[i]);
    assert_hides(text, "QZ77");
    assert_hides(text, "345678");
    assert_hides(text, "Board");
    assert_lacks(text, "127.0");
    assert_lacks(text, "198.51");
    assert_lacks(text, "C6 33 64");
    assert_lacks(text, "34 56 78");
    g_assert_cmpstr(recording->source, ==, "simulator");
    g_assert_true(
        g_str_has_prefix(mln_settings_get(display->values, MLN_SERIAL_NUMBER)->text, "XXXXXXXX"));
    /* This reads the replaced frames too, so their checksums are right. */
    g_assert_cmpuint(10 * check_display(display), >=, 9 * display->values->len);
  }
}

/* A serial number may come in any state: late, twice, cut short, damaged, or behind noise. */
static void
test_hides_on_a_bad_line(void)
{
  static const char *const names[] = {"pn-55d3", "philips-phoenix", "samsung", "nec", "lg"};

  for (guint i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autoptr(MlnSimLine) line = rig_line(names[i], 1);
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, names[i]);
    MlnCapture *capture = mln_capture_new();

    mln_sim_panel_put(mln_sim_line_panel(line, 0), MLN_SERIAL_NUMBER,
                      mln_value_text("QZ77QZ77QZ77QZ"));
    mln_sim_line_set_faults(line,
                            MLN_FAULT_CUT | MLN_FAULT_FLIP | MLN_FAULT_DOUBLE | MLN_FAULT_LATE |
                                MLN_FAULT_NOISE | MLN_FAULT_OTHER_ID,
                            50, i + 1);
    for (guint j = 0; j < 25; j++)
      mln_outcome_free(rig_read(display, "serial-number;volume"));

    g_autoptr(GArray) traffic = mln_capture_take(capture);
    g_autofree char *text = mln_recording_to_text(traffic, NULL);
    g_autoptr(MlnRecording) recording = mln_recording_parse(text, NULL);
    mln_capture_free(capture);
    g_assert_nonnull(recording);
    assert_has(text, "# get serial-number");
    assert_hides(text, "Z77");
  }
}

/* Two displays share an ID, and the next request cuts the second one's answer in two. An address
 * in bytes does not look like a name. */
static void
test_hides_half_an_answer(void)
{
#define HEAD "AA FF 01 13 41 1B 82 C6 33 64 "
#define TAIL "4D FF FF FF 00 C6 33 64 01 C6 33 64 02 55 "
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");
  MlnCapture *capture = mln_capture_new();

  script_expect(script, "AA 11 01 00 12", "AA FF 01 03 41 11 01 56");
  script_expect(script, "AA 1B 01 01 82 9F", HEAD TAIL HEAD);
  script_expect(script, "AA 24 01 00 25", TAIL "AA FF 01 03 41 24 32 9A");
  script_expect(script, "AA 25 01 00 26", "01 02 03 AA FF 01 03 41 25 46 AF");
#undef HEAD
#undef TAIL
  mln_outcome_free(rig_read(display, "ip-address"));
  mln_outcome_free(rig_read(display, "contrast"));
  mln_outcome_free(rig_read(display, "brightness"));

  g_autoptr(GArray) traffic = mln_capture_take(capture);
  g_autofree char *text = mln_recording_to_text(traffic, NULL);
  mln_capture_free(capture);
  assert_lacks(text, "C6 33");
  assert_has(text, "< 01 02 03 # not a reply");
}

static void
test_best_fit(void)
{
  static const char *const names[] = {"pn-55d3", "iiyama-lh"};
  static const char *const verdicts[] = {"(pn-55d3), which explains", "tell it from: iiyama-lh,"};

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autoptr(MlnSimLine) line = rig_line(names[i], 1);
    g_autoptr(MlnInquiry) known = probe(line, NULL);

    g_assert_null(mln_inquiry_get_result(known, 0)->fits);
    rig_assert_lawful(line);
    mln_sim_panel_put(mln_sim_line_panel(line, 0), MLN_MODEL_NAME, mln_value_text("ZX-9000"));

    g_autoptr(MlnInquiry) unknown = probe(line, NULL);
    const MlnInquired *result = mln_inquiry_get_result(unknown, 0);
    g_assert_cmpstr(result->model->name, ==, "generic-a6");

    g_autofree char *said = mln_inquired_describe(result);
    assert_has(said, verdicts[i]);
  }
}

static void
test_standby_and_silence(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);

  mln_sim_panel_put(mln_sim_line_panel(line, 0), MLN_POWER, mln_value_choice("off"));

  g_autoptr(MlnInquiry) asleep = probe(line, NULL);
  assert_has(mln_inquiry_get_text(asleep), "It was in standby");
  g_assert_false(mln_sim_panel_is_on(mln_sim_line_panel(line, 0)));
  mln_sim_line_panel(line, 0)->dead = TRUE;

  g_autoptr(MlnInquiry) dead = probe(line, NULL);
  g_assert_error(mln_inquiry_get_result(dead, 0)->error, MLN_ERROR, MLN_ERROR_SILENT);
  assert_has(mln_inquiry_get_text(dead), "line1 silence");
}

static void
test_damaged_recordings(void)
{
#define HEAD "mullion-recording 1\nsource device\nline line1 serial\n"
  static const char *const cases[][2] = {
      {"", "not a recording"},
      {"mullion-recording 2\n", "newer release"},
      {HEAD "0 line1 > samsung AA 11 01 00 12\n", "“end” is missing"},
      {HEAD "0 line2 > samsung AA 11 01 00 12\nend\n", "Line 4"},
      {HEAD "0 line1 > samsung AA 1\nend\n", "Line 4"},
      {HEAD "value 1@line1 power on\nend\n", "Line 4"},
      {HEAD "end\n" HEAD, "Line 5"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;

    g_assert_null(mln_recording_parse(cases[i][0], &error));
    assert_has(error->message, cases[i][1]);
  }
}

void
add_probe_tests(void)
{
  g_autofree char *folder = g_test_build_filename(G_TEST_DIST, "recordings", NULL);
  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);

  g_test_add_func("/probe/only-reads", test_only_reads);
  g_test_add_func("/probe/spares-an-older-protocol", test_spares_an_older_protocol);
  g_test_add_func("/probe/hides-and-replays", test_hides_and_replays);
  g_test_add_func("/probe/hides-on-a-bad-line", test_hides_on_a_bad_line);
  g_test_add_func("/probe/hides-half-an-answer", test_hides_half_an_answer);
  g_test_add_func("/probe/best-fit", test_best_fit);
  g_test_add_func("/probe/standby-and-silence", test_standby_and_silence);
  g_test_add_func("/probe/damaged-recordings", test_damaged_recordings);
  for (const char *name; files && (name = g_dir_read_name(files));) {
    g_autofree char *test = g_strconcat("/probe/recordings/", name, NULL);
    g_autofree char *path = g_build_filename(folder, name, NULL);

    g_test_add_data_func(test, g_intern_string(path), test_recording);
  }
}
