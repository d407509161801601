/* Model tables as users write them. */

#include "support/tables.h"

#include "base/text.h"
#include "model/compose.h"
#include "model/feature.h"
#include "model/loader.h"
#include "model/registry.h"

#include <glib/gstdio.h>

#define HEAD "[model]\nformat=1\ninherits=pn-55d3\n"
#define NEW_FEATURE "[feature fan]\nlabel=Fan\nkind=range\nsection=protection\n"

static MlnModel *
load(const char *path, const char *data, gsize len, char **said)
{
  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GBytes) bytes = g_bytes_new(data, len);
  MlnModel *model = mln_loader_load_bytes(path, bytes, mistakes);

  g_ptr_array_add(mistakes, NULL);
  *said = g_strjoinv("\n", (char **)mistakes->pdata);
  return model;
}

static void
assert_sets(const MlnModel *model, const char *name, const char *text, const char *report,
            const char *body)
{
  const MlnFeature *feature = mln_model_feature(model, name);
  MlnBytes from = bytes_of(report);
  MlnValue value;
  MlnBytes data;

  g_assert_nonnull(feature);
  g_assert_true(mln_feature_parse(feature, text, &value, NULL));
  g_autoptr(MlnSettings) changes = mln_settings_new_one(name, value);
  g_assert_true(mln_compose(feature->command, changes, *report ? &from : NULL, NULL, &data, NULL));
  MlnRequest request = mln_command_set_request(feature->command, 1, &data);
  g_assert_cmpstr(hex_of(&request.body), ==, body);
}

static void
assert_is_the_sample(const char *path, const char *data, gsize len)
{
  g_autofree char *said = NULL;
  g_autoptr(MlnModel) model = load(path, data, len, &said);

  g_assert_cmpstr(said, ==, "");
  g_assert_cmpstr(model->name, ==, "format-1");
  g_assert_cmpstr(model->label, ==, "Café Wall 49”");
  g_assert_cmpuint(model->port, ==, 5001);
  g_assert_cmpuint(model->timeout_ms, ==, 800);
  g_assert_cmpuint(g_strv_length(model->match), ==, 2);
  g_assert_null(mln_model_feature(model, "auto-adjust"));
  g_assert_cmpstr(mln_model_feature(model, "fan-mode")->choices[0].label, ==, "Very Quiet");
  g_assert_false(mln_feature_choice(mln_model_feature(model, "input"), "ops")->offered);
  assert_sets(model, "power", "on", "", "18 02");
  assert_sets(model, "input", "hdmi2", "", "AC 06 00 00 00");
  assert_sets(model, "red-gain", "9", "01 02 03 80 80 80", "36 09 02 03 80 80 80");
  assert_sets(model, "pixel-shift", "30s", "", "B4 01 03");
  assert_sets(model, "fan-floor", "9", "01 F2", "61 01 09");
  /* Bass has been removed, but its byte is still part of the command. */
  assert_sets(model, "treble", "9", "11 22", "42 09 22");
}

static void
test_format_1(void)
{
  g_autofree char *text = read_test_file("data/format-1.ini");

  assert_is_the_sample("format-1.ini", text, strlen(text));
}

static void
test_saved_on_windows(void)
{
  static const char *const forms[][2] = {
      {"UTF-8", "\uFEFF"}, {"UTF-16LE", "\uFEFF"}, {"UTF-16BE", "\uFEFF"},
      {"UTF-16LE", ""},    {"WINDOWS-1252", ""},
  };
  g_autofree char *sample = read_test_file("data/format-1.ini");

  for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
    g_autoptr(GString) text = g_string_new(sample);
    gsize len;

    g_string_replace(text, "\n", " \r\n", 0);
    g_string_replace(text, "#", ";", 0);
    g_string_replace(text, "port=", "\tPort\u00A0= ", 0);
    g_string_replace(text, "=800", "=\"800\"  # it is slow", 0);
    g_string_prepend(text, forms[i][1]);
    g_autofree char *saved = g_convert(text->str, -1, forms[i][0], "UTF-8", NULL, &len, NULL);
    assert_is_the_sample("Format 1.INI.txt", saved, len);
  }
}

static void
test_mistakes(void)
{
  static const char *const cases[][2] = {
      {"", "t.ini: A table starts with [model]"},
      {"[model]\ninherits=pn-55d3", "t.ini:1: [model] format: The key is missing"},
      {"[model]\nformat=2\nnew=1", "t.ini:2: [model] format: Format 2 is from a newer version"},
      {"[model]\nformat=1", "[model] framing: The table must inherit from another"},
      {"[model]\nformat=1\nframing=a6\nport=1", "needs a readable “power”"},
      {"[model]\nformat=1\ninherits=pn-99", "t.ini:3: [model] inherits: There is no table “pn-99”"},
      {HEAD "prot=5000", "t.ini:4: [model] prot: Unknown key. This group takes: format "},
      {HEAD "port=1\nport=2", "t.ini:5: [model] port: The key is already on line 4"},
      {HEAD "port=65536", "port: “65536” is not a whole number from 1 to 65535"},
      {HEAD "port", "t.ini:4: “port” is not a group, a key=value or a # comment"},
      {HEAD "remove=language", "remove: The inherited table has no feature “language”"},
      {HEAD "remove=audio-out-volume", "[command volume] data: Byte 2 belongs to no feature"},
      {HEAD "[features a]", "t.ini:4: [features a] is not a known group"},
      {HEAD "[feature tint]\n[feature tint]", "t.ini:5: [feature tint] is already on line 4"},
      {HEAD "[feature tint]\nat=3", "It clashes with contrast, which has the same place"},
      {HEAD "[feature tint]\nat=8", "t.ini:5: [feature tint] at: It lies beyond"},
      {HEAD "[feature tint]\nat=0", "at: “0” is not a place"},
      {HEAD "[feature tint]\nmax=256", "max: 0 to 256 does not fit in its place"},
      {HEAD "[feature tint]\nkind=switch", "kind: tint is of the kind “range” on every model"},
      {HEAD "[feature tint]\nsettle=900", "settle: The feature sits in [command video], so"},
      {HEAD "[feature tint]\nlike=x", "like: There is no [template x]"},
      {HEAD "[feature tint]\nsample=101", "sample: “101” is not a value for tint"},
      {HEAD "[command vidoe]\nsettle=900", "t.ini:4: [command vidoe]: No feature sits in"},
      {HEAD "[feature input]\nchoices=a=1;b=1", "choices: “b” has the same name or code as “a”"},
      {HEAD "[feature input]\nchoices=a=0D", "“a=0D” is not a lower-case name and its code"},
      {HEAD "[feature input]\nchoices=a=256", "The code of “a” does not fit"},
      {HEAD "[feature input]\ndata=00 00", "at: It lies on bits that the command’s “data” fixes"},
      {HEAD "[feature fan]\nget=62", "needs “label”, “kind” and “section”"},
      {HEAD NEW_FEATURE "set=18", "t.ini:8: [feature fan] set: It clashes with power"},
      {HEAD NEW_FEATURE "get=18", "get: It clashes with power, which has the same code"},
      {HEAD NEW_FEATURE "get=6", "get: “6” is not pairs of hex digits"},
      {HEAD NEW_FEATURE "set=61\nat=2", "data: Byte 1 belongs to no feature and cannot be read"},
      {HEAD NEW_FEATURE "get=62\naccess=write", "access: The command’s codes allow only “read”"},
      {HEAD NEW_FEATURE "get=62\nat=1-3\nencoding=signed", "encoding: This encoding is not for"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *said = NULL;
    g_autoptr(MlnModel) model = load("t.ini", cases[i][0], strlen(cases[i][0]), &said);

    assert_contains(said, cases[i][1]);
    g_assert_null(model);
  }
}

/* Whatever an edit does to a table, it loads or there is a word about why not. */
static void
test_any_edit_is_answered(void)
{
  g_autofree char *sample = read_test_file("data/format-1.ini");
  g_autoptr(GRand) rand = g_rand_new_with_seed(1);
  static const char letters[] = "=;.-/*[]\n 019af'{";

  for (guint round = 0; round < 150; round++) {
    g_autofree char *text = g_strdup(sample);
    g_autofree char *said = NULL;

    for (guint edit = 0; edit < 2; edit++)
      text[g_rand_int_range(rand, 0, (int)strlen(text))] =
          letters[g_rand_int_range(rand, 0, sizeof letters - 1)];
    g_autoptr(MlnModel) model = load("t.ini", text, strlen(text), &said);
    g_assert_true((model != NULL) == (*said == '\0'));
  }
}

/* The last one out takes the folders with it. */
static void
uninstall(gpointer path)
{
  g_autofree char *models = g_path_get_dirname(path);
  g_autofree char *mullion = g_path_get_dirname(models);

  g_assert_no_errno(g_remove(path));
  if (g_rmdir(models) == 0)
    g_assert_no_errno(g_rmdir(mullion));
  g_free(path);
}

static void
install(const char *name, const char *text)
{
  g_autofree char *folder = g_build_filename(g_get_user_data_dir(), "mullion", "models", NULL);
  g_autofree char *path = g_build_filename(folder, name, NULL);

  g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
  g_assert_true(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  g_test_queue_destroy(uninstall, g_steal_pointer(&path));
}

static void
assert_user_mistakes(void)
{
  static const char *const wanted[] = {
      "a-broken.ini:4: [model] prot: Unknown key",
      "circle.ini:3: [model] inherits: The tables inherit in a circle",
      "pn-46d3.ini: There is already a table named “pn-46d3”",
      "second.ini: [model] match: The table “mine” already claims PN-55D3-B*",
  };
  const GPtrArray *mistakes = mln_registry_mistakes();

  g_assert_cmpuint(mistakes->len, ==, G_N_ELEMENTS(wanted));
  for (guint i = 0; i < mistakes->len; i++)
    assert_contains((const char *)mistakes->pdata[i], wanted[i]);
}

/* In a process of its own, since the tables are loaded once. */
static void
test_user_folder(void)
{
  if (!g_test_subprocess()) {
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
    g_test_trap_assert_passed();
    return;
  }
  install("a-broken.ini", HEAD "prot=1");
  install("circle.ini", "[model]\nformat=1\ninherits=circle");
  install("family.ini", HEAD "abstract=true\n[feature backlight]\nget=31\nset=30");
  install("mine.ini", "[model]\nformat=1\ninherits=family\nmatch=PN-55D3-B*");
  install("notes.txt", "not a table");
  install("pn-46d3.ini", HEAD);
  install("second.ini", HEAD "match=PN-55D3-B*");

  const MlnModel *mine = rig_model("mine");
  assert_user_mistakes();
  assert_sets(mine, "backlight", "90", "", "30 5A");
  g_assert_true(g_str_has_suffix(mine->origin, "/mullion/models/mine.ini"));
  g_assert_true(mln_registry_match(&mln_codec_a6, "PN-55D3-B2") == mine);
  g_assert_true(mln_registry_match(&mln_codec_a6, "PN-55D3") == rig_model("pn-55d3"));
  g_assert_null(rig_model("pn-46d3")->origin);
  g_assert_null(mln_registry_find("family", NULL));
  g_assert_null(mln_registry_find("second", NULL));
}

/* Each of these loaded before the built-in tables had such names, features or codes. */
static void
test_older_user_tables(void)
{
  if (!g_test_subprocess()) {
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
    g_test_trap_assert_passed();
    return;
  }
  install("planar-vm.ini", HEAD "match=VM*\n[feature backlight]\nget=31\nset=30");
  install("child.ini", "[model]\nformat=1\ninherits=planar-vm");
  install("own.ini",
          "[model]\nformat=1\ninherits=philips\nremove=protocol-version\n"
          "[feature test-pattern]\nlabel=Pattern\nkind=range\nsection=levels\nget=6C\nset=6D\n"
          "[feature style]\nlabel=Style\nkind=range\nsection=levels\nget=65\nset=66");
  install("newer.ini", "[model]\nformat=1\ninherits=philips-phoenix");

  g_assert_cmpuint(mln_registry_mistakes()->len, ==, 0);
  g_assert_nonnull(rig_model("planar-vm")->origin);
  g_assert_true(mln_registry_match(&mln_codec_a6, "VM55LX-U") == rig_model("planar-vm"));
  assert_sets(rig_model("child"), "backlight", "90", "", "30 5A");
  assert_sets(rig_model("own"), "test-pattern", "3", "", "6D 03");
  g_assert_true(mln_model_feature(rig_model("own"), "test-pattern")->is_setting);
  g_assert_null(mln_model_feature(rig_model("own"), "key"));
  g_assert_nonnull(mln_model_feature(rig_model("newer"), "key"));
}

static void
test_recognition(void)
{
  static const char *const cases[][3] = {
      {"a6", "PN-55D3", "pn-55d3"},
      {"a6", "pn46d3", "pn-46d3"},
      {"a6", "DS55MU01", "dsxxmu01"},
      {"a6", "55BDL3005X", NULL},
      {"a6", "PN-55D2", NULL},
      {"philips", "55BDL3005X", "philips"},
      {"philips", "PN-55D3", NULL},
      {"iiyama", "LH5580S", "iiyama"},
      {"iiyama", "ProLite X4071UHSU-B1", "iiyama-x4071"},
      {"a6", "LH9852UHS-B2", "iiyama-lh"},
      {"a6", "LH3254HS-B1AG", "iiyama-lh54"},
      {"a6", "VM49MX-X", "planar-vm"},
      {"a6", "RA5580", NULL},
      {"a6", "SLM432", NULL},
      {"philips", "BDL4990VL", "philips-phoenix"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    const MlnModel *model = mln_registry_match(mln_codec_find(cases[i][0]), cases[i][1]);

    g_assert_cmpstr(model ? model->name : NULL, ==, cases[i][2]);
  }
}

static void
test_the_manuals_example(void)
{
  g_autofree char *page = read_test_file("../data/docs/model-tables.md");
  g_auto(GStrv) blocks = g_strsplit(page, "```", -1);
  g_autofree char *said = NULL;
  char **block = blocks;

  while (!g_str_has_prefix(*block, "ini\n"))
    block++;
  g_autoptr(MlnModel) model = load("acme-49.ini", *block + 4, strlen(*block + 4), &said);
  g_assert_cmpstr(said, ==, "");
  g_assert_null(mln_model_feature(model, "auto-adjust"));
  assert_sets(model, "input", "hdmi2", "", "AC 06 00 00 00");
  assert_sets(model, "backlight", "90", "", "30 5A");
  assert_sets(model, "fan-speed", "5", "01 02", "61 01 05");
}

static void
test_heads_agree_with_tables(void)
{
  const GPtrArray *models = mln_registry_models();

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];
    const MlnTableHead *head = mln_registry_peek(i);

    g_assert_cmpstr(head->name, ==, model->name);
    g_assert_true(head->codec == model->codec);
    g_assert_cmpuint(head->port, ==, model->port);
    g_assert_cmpuint(head->fallback, ==, model->fallback);
    g_assert_cmpint(head->is_reserved, ==, mln_model_has_flag(model, MLN_MODEL_FLAG_RESERVED));
  }
  g_assert_null(mln_registry_peek(models->len));
  g_assert_null(mln_registry_get(models->len));
}

void
add_loader_tests(void)
{
  g_test_add_func("/loader/format-1", test_format_1);
  g_test_add_func("/loader/saved-on-windows", test_saved_on_windows);
  g_test_add_func("/loader/mistakes", test_mistakes);
  g_test_add_func("/loader/any-edit-is-answered", test_any_edit_is_answered);
  g_test_add_func("/loader/user-folder", test_user_folder);
  g_test_add_func("/loader/older-user-tables", test_older_user_tables);
  g_test_add_func("/loader/heads-agree-with-tables", test_heads_agree_with_tables);
  g_test_add_func("/loader/recognition", test_recognition);
  g_test_add_func("/loader/the-manuals-example", test_the_manuals_example);
}
