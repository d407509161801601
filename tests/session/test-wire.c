/* What the whole engine puts on a socket. */

#include "support/tables.h"

#include "base/text.h"
#include "model/feature.h"
#include "support/script.h"

#define SHARED "0F 15 18 19 1A 1B 1C 1D 32 33 34 35 37 3A 3B 42 43 44 45 A1 A3 A4 AC AD "
#define PHILIPS                                                                                    \
  SHARED "11 12 22 23 2F 36 46 47 54 55 59 5A 5B 71 72 86 87 95 96 A2 AB B1 B2 "                   \
         "16 17 5E 5F 65 66 67 68 69 A5 A6 AE AF D0 D1 D2 D3 "                                     \
         "1E 1F 24 25 28 29 2A 2B 2C 2D 3E 3F 50 51 52 53 5C 5D 61 62 91 92 B3 B4 B6 B7 B8 B9 DD " \
         "DE F1 F2 "

typedef struct {
  const char *model;
  const char *opcodes; /* from its manual, or from those of its siblings */
} Manual;

static const Manual manuals[] = {
    {"pn-55d3", SHARED "22 23 24 2F 70 A2 FD"},
    {"pn-46d3", SHARED "22 23 24 2F 30 31 36 40 41 5A 5B 6E 6F 71 72 A2 AA AB AE AF B1 B2 C0 C1 C2 "
                       "C3 E4 E5 FD"},
    {"dsxxmu01", SHARED "36 41 5A 5B 70 A2 B1 B2 B8 C0 C1"},
    {"generic-a6", SHARED},
    {"philips", PHILIPS "63 64 6A 6B 6C 6D 82 9C 9D BA BB FE"},
    {"philips-5x5", PHILIPS},
    {"minimal-a6", "0F 15 18 19 1A 1B 34 35 37 44 45 A2 A3 A4 AC AD"},
    {"qx", "0F 15 18 19 1A 1B 1C 1D 32 33 34 35 37 3A 3B 42 43 44 45 A2 A3 A4 AC AD C0 C1"},
    {"planar-vm", SHARED "22 23 24 36 70"},
    {"iiyama-lh66", SHARED "5A 5B A2 B1"},
    /* Never the locks, 1A to 1D. */
    {"philips-sicp-16", "0F 11 12 15 18 19 22 23 2F 32 33 34 35 36 37 3A 3B 42 43 44 45 46 47 54 "
                        "55 59 5A 5B 71 72 86 87 95 96 A2 A3 A4 AB AC AD B1 B2"},
};

static void
use_feature(MlnDisplay *display, const MlnFeature *feature)
{
  const char *value = feature->n_choices ? feature->choices[0].name : "";

  if (feature->access & MLN_ACCESS_READ) {
    g_autoptr(MlnOutcome) read = rig_read(display, feature->name);

    g_assert_no_error((GError *)mln_outcome_error(read));
    value = rig_said(read, feature->name);
  } else if (feature->kind == MLN_KIND_RANGE) {
    value = feature->command->has_get ? "50" : "50;volume-min=50;volume-max=50;volume-switch-on=50";
  }
  if (feature->kind == MLN_KIND_SCHEDULE)
    value = "08:00-18:00 daily hdmi1";
  if (g_str_equal(feature->name, "key"))
    value = "ok";
  if (g_str_equal(feature->name, MLN_MONITOR_ID))
    value = "1";
  if (feature->access & MLN_ACCESS_WRITE) {
    g_autofree char *change = g_strconcat(feature->name, "=", value, NULL);
    g_autoptr(MlnOutcome) written = rig_write(display, change);

    g_assert_no_error((GError *)mln_outcome_error(written));
  }
}

static void
test_only_its_own_commands(gconstpointer data)
{
  const Manual *manual = data;
  const MlnModel *model = rig_model(manual->model);
  g_autoptr(MlnSimLine) line = rig_line(manual->model, 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, manual->model);
  gboolean heard[256] = {FALSE};

  double version = mln_version_of(rig_held(mln_sim_line_panel(line, 0), MLN_PROTOCOL_VERSION));

  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++)
    if (feature->command->since <= version && (!mln_model_has_flag(model, MLN_MODEL_FLAG_NO_NAME) ||
                                               !g_str_equal(feature->name, MLN_MODEL_NAME)))
      use_feature(display, feature);
  g_autoptr(MlnOutcome) off = rig_write(display, "power=off");
  g_assert_cmpstr(rig_said(off, "power"), ==, "off");

  for (guint i = 0; i < line->heard->len; i++)
    heard[g_array_index(line->heard, MlnSimHeard, i).request.body.data[0]] = TRUE;
  for (int opcode = 0; opcode < 256; opcode++) {
    g_autofree char *hex = g_strdup_printf("%02X", opcode);

    if (heard[opcode] != (strstr(manual->opcodes, hex) != NULL))
      g_error("%s was %s %s", manual->model, heard[opcode] ? "sent" : "never sent", hex);
  }
}

/* Each of these codes does something else on the model that is asked here. */
static void
test_foreign_features(void)
{
  static const char *const cases[][2] = {
      {"pn-46d3", "language=en"},      {"pn-46d3", "volume-step=up"},
      {"pn-46d3", "pixel-shift=10s"},  {"pn-46d3", "frame-comp=on"},
      {"pn-46d3", "auto-adjust"},      {"pn-55d3", "red-gain=1"},
      {"pn-55d3", "gamma=dicom"},      {"dsxxmu01", "mute=on"},
      {"dsxxmu01", "anti-burn-in=on"}, {"dsxxmu01", "color-temperature=3200k"},
      {"generic-a6", "key=menu"},      {"generic-a6", "gamma=2.2"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSimLine) line = rig_line(cases[i][0], 1);
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, cases[i][0]);
    g_autoptr(MlnOutcome) outcome = rig_write(display, cases[i][1]);

    g_assert_nonnull(mln_outcome_error(outcome));
    g_assert_cmpuint(line->heard->len, ==, 0);
  }
}

static void
test_audio_out_is_remembered(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, "A6 01 00 00 00 05 01 44 4D 14 BE", "21 01 00 00 04 01 00 00 25");
  script_expect(script, "A6 01 00 00 00 03 01 45 E0", "21 01 00 00 04 01 45 4D 2D");
  g_autoptr(MlnOutcome) both = rig_write(display, "volume=77;audio-out-volume=20");
  g_assert_cmpstr(rig_said(both, "volume"), ==, "77");

  /* Or the second report could be taken for the first one, doubled. */
  rig_pass(60000);
  script_expect(script, "A6 01 00 00 00 03 01 45 E0", "21 01 00 00 04 01 45 4D 2D");
  script_expect(script, "A6 01 00 00 00 05 01 44 0A 14 F9", "21 01 00 00 04 01 00 00 25");
  script_expect(script, "A6 01 00 00 00 03 01 45 E0", "21 01 00 00 04 01 45 0A 6A");
  g_autoptr(MlnOutcome) one = rig_write(display, "volume=10");
  g_assert_cmpstr(rig_said(one, "volume"), ==, "10");
}

static void
test_schedule_is_disabled_first(void)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");
  g_autoptr(MlnOutcome) outcome = rig_write(display, "schedule-1=06:30-22:00 daily dp1");
  g_autoptr(GString) sent = g_string_new(NULL);

  for (guint i = 0; i < line->heard->len; i++) {
    const MlnBytes *body = &g_array_index(line->heard, MlnSimHeard, i).request.body;

    if (body->data[0] == 0x5A || body->data[0] == 0x5B)
      mln_text_append_item(sent, ", ", hex_of(body));
  }
  g_assert_cmpstr(sent->str, ==,
                  "5B 01, 5A 10 06 1E 16 00 0A FF 00, 5A 11 06 1E 16 00 0A FF 00, 5B 01");
  g_assert_null(mln_outcome_error(outcome));
}

/* The makers' own examples, each with the reply of a display that has taken it. */
static void
test_simulator_takes_examples(void)
{
  static const char *const cases[][3] = {
      {"philips", "09 01 00 AC 0D 09 01 00 A1", "06 01 01 00 06 00"},
      {"philips", "0C 01 00 32 37 FF FF FF FF FF FF 08", "06 01 01 00 06 00"},
      {"philips", "07 01 00 44 FF 14 A9", "06 01 01 00 06 00"},
      {"dsxxmu01", "A6 01 00 00 00 07 01 AC 0E 00 00 00 03", "21 01 00 00 04 01 00 00 25"},
      {"samsung", "AA 14 01 01 21 37", "AA FF 01 03 41 14 21 79"},
      {"samsung", "AA C5 01 08 17 02 1E 05 0C 07 EA 00 07",
       "AA FF 01 0A 41 C5 17 02 1E 05 0C 07 EA 00 49"},
      {"nec", "01 '0A0E0A' 02 '00100050' 03 70 0D", "01 '00AF12' 02 '0000100000640050' 03 03 0D"},
      {"nec", "01 '0A0A04' 02 '0C' 03 76 0D", "01 '00AB06' 02 '000C' 03 77 0D"},
      {"nec", "01 '0A0C06' 02 '0278' 03 08 0D", "01 '00AD12' 02 '0002780000030001' 03 08 0D"},
      {"nec", "01 '0A0E0A' 02 '02780002' 03 7B 0D", "01 '00AF12' 02 '0002780000030002' 03 09 0D"},
      {"nec", "01 '0A0A0C' 02 'C210002003' 03 03 0D", "01 '00AB0A' 02 'C3100020' 03 00 0D"},
      {"nec", "01 '0A0A0E' 02 'CA0401564741' 03 76 0D", "01 '00AB0A' 02 'CB040100' 03 77 0D"},
      {"lg", "'xb 01 91' 0D", "'b 01 OK91x'"},
      {"lg", "'xb 01 FF' 0D", "'b 01 OK90x'"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSimLine) line = rig_line(cases[i][0], 1);
    MlnBytes sent = bytes_of(cases[i][1]);
    MlnBytes wanted = bytes_of(cases[i][2]);
    MlnRequest request;
    MlnReply reply;
    MlnBytes frame;

    g_assert_cmpint(
        line->codec->scan_request(&(MlnCursor){.data = sent.data, .len = sent.len}, &request), ==,
        MLN_SCAN_FRAME);
    g_assert_true(mln_sim_panel_answer(mln_sim_line_panel(line, 0), &request, FALSE, &reply));
    line->codec->encode_reply(&request, &reply, &frame);
    g_assert_cmpstr(hex_of(&frame), ==, hex_of(&wanted));
    rig_assert_lawful(line);
  }
}

void
add_wire_tests(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(manuals); i++) {
    g_autofree char *path = g_strconcat("/wire/only-its-own-commands/", manuals[i].model, NULL);

    g_test_add_data_func(path, &manuals[i], test_only_its_own_commands);
  }
  g_test_add_func("/wire/simulator-takes-examples", test_simulator_takes_examples);
  g_test_add_func("/wire/foreign-features", test_foreign_features);
  g_test_add_func("/wire/audio-out-is-remembered", test_audio_out_is_remembered);
  g_test_add_func("/wire/schedule-is-disabled-first", test_schedule_is_disabled_first);
}
