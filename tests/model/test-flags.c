/* Flags in model tables, and the true-or-false keys that released tables use instead. */

#include "support/tables.h"

#include "base/text.h"
#include "model/loader.h"
#include "model/table/source.h"

#include <glib/gstdio.h>

#define INHERITS(name) "[model]\nformat=1\ninherits=" name "\n"
#define HEAD INHERITS("pn-55d3")
#define FAN "[feature fan]\nlabel=Fan\nkind=range\nsection=protection\nget=62\nset=61\n"

typedef struct {
  const char *on;  /* the old key, as a table switches the oddity on */
  const char *off; /* and off */
  const char *flag;
  MlnFlagLevel level;
  guint bit;
} OldKey;

/* Written out, so that a slip in the loader's own table shows. */
static const OldKey old_keys[] = {
    {"reserved=true", "reserved=false", "reserved", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_RESERVED},
    {"gives-name=false", "gives-name=true", "no-name", MLN_LEVEL_MODEL, MLN_MODEL_FLAG_NO_NAME},
    {"silent-in-standby=true", "silent-in-standby=false", "silent-in-standby", MLN_LEVEL_MODEL,
     MLN_MODEL_FLAG_SILENT_IN_STANDBY},
    {"sleeps-network=true", "sleeps-network=false", "sleeps-network", MLN_LEVEL_MODEL,
     MLN_MODEL_FLAG_SLEEPS_NETWORK},
    {"sleep-reads-off=true", "sleep-reads-off=false", "sleep-reads-off", MLN_LEVEL_MODEL,
     MLN_MODEL_FLAG_SLEEP_READS_OFF},
    {"doubts-sides=true", "doubts-sides=false", "doubts-sides", MLN_LEVEL_MODEL,
     MLN_MODEL_FLAG_DOUBTS_SIDES},
    {"repeat=false", "repeat=true", "no-repeat", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_NO_REPEAT},
    {"in-standby=true", "in-standby=false", "in-standby", MLN_LEVEL_COMMAND,
     MLN_COMMAND_FLAG_IN_STANDBY},
    {"optional=true", "optional=false", "optional", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_OPTIONAL},
    {"conditional=true", "conditional=false", "conditional", MLN_LEVEL_COMMAND,
     MLN_COMMAND_FLAG_CONDITIONAL},
    {"strict=true", "strict=false", "strict", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_STRICT},
    {"reconnect=true", "reconnect=false", "reconnect", MLN_LEVEL_COMMAND,
     MLN_COMMAND_FLAG_RECONNECT},
    {"disable-first=true", "disable-first=false", "disable-first", MLN_LEVEL_COMMAND,
     MLN_COMMAND_FLAG_DISABLE_FIRST},
    {"saved=false", "saved=true", "no-save", MLN_LEVEL_COMMAND, MLN_COMMAND_FLAG_NO_SAVE},
    {"switches-off=true", "switches-off=false", "switches-off", MLN_LEVEL_COMMAND,
     MLN_COMMAND_FLAG_SWITCHES_OFF},
    {"constant=true", "constant=false", "constant", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_CONSTANT},
    {"setting=false", "setting=true", "no-snapshot", MLN_LEVEL_FEATURE,
     MLN_FEATURE_FLAG_NO_SNAPSHOT},
    {"leap-day=false", "leap-day=true", "no-leap-day", MLN_LEVEL_FEATURE,
     MLN_FEATURE_FLAG_NO_LEAP_DAY},
    {"changes-others=true", "changes-others=false", "changes-others", MLN_LEVEL_FEATURE,
     MLN_FEATURE_FLAG_CHANGES_OTHERS},
    {"confirms=true", "confirms=false", "confirms", MLN_LEVEL_FEATURE, MLN_FEATURE_FLAG_CONFIRMS},
};

static MlnModel *
try_load(const char *path, const char *text, char **said)
{
  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
  MlnModel *model = mln_loader_load_bytes(path, bytes, mistakes);

  g_ptr_array_add(mistakes, NULL);
  *said = g_strjoinv("\n", (char **)mistakes->pdata);
  return model;
}

static MlnModel *
load(const char *text)
{
  g_autofree char *said = NULL;
  MlnModel *model = try_load("t.ini", text, &said);

  g_assert_cmpstr(said, ==, "");
  return model;
}

static guint
flags_of(const MlnModel *model, MlnFlagLevel level, const char *feature)
{
  if (level == MLN_LEVEL_MODEL)
    return model->flags;
  return level == MLN_LEVEL_COMMAND ? (guint)mln_model_feature(model, feature)->command->flags
                                    : (guint)mln_model_feature(model, feature)->flags;
}

/* Whether @key's flag is on in a table that has the line @own, and inherits the line @inherited. */
static gboolean
is_on(const OldKey *key, const char *inherited, const char *own)
{
  gboolean of_model = key->level == MLN_LEVEL_MODEL;
  g_autofree char *base_path = g_build_filename(g_get_user_data_dir(), "family.ini", NULL);
  g_autofree char *path = g_build_filename(g_get_user_data_dir(), "t.ini", NULL);
  g_autofree char *base = g_strconcat(HEAD, of_model ? "" : FAN, inherited, NULL);
  g_autofree char *text =
      g_strconcat(INHERITS("family"), of_model ? "" : "[feature fan]\n", own, NULL);
  g_autofree char *said = NULL;

  g_assert_cmpint(g_mkdir_with_parents(g_get_user_data_dir(), 0700), ==, 0);
  g_assert_true(
      g_file_set_contents_full(base_path, base, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  g_autoptr(MlnModel) model = try_load(path, text, &said);
  g_assert_cmpstr(said, ==, "");
  g_assert_cmpint(g_remove(base_path), ==, 0);
  return (flags_of(model, key->level, "fan") & key->bit) != 0;
}

static void
test_either_form_overrides_the_other(void)
{
  for (const OldKey *key = old_keys; key < old_keys + G_N_ELEMENTS(old_keys); key++) {
    g_autofree char *on = g_strconcat("flags=", key->flag, NULL);
    g_autofree char *off = g_strconcat("flags=~", key->flag, NULL);
    g_autofree char *emptied = g_strndup(key->on, strcspn(key->on, "=") + 1);
    gboolean is_inherited =
        !g_str_equal(key->flag, "reserved") && !g_str_equal(key->flag, "no-name");

    g_test_message("%s", key->flag);
    g_assert_cmpint(is_on(key, on, ""), ==, is_inherited);
    g_assert_cmpint(is_on(key, key->on, ""), ==, is_inherited);
    g_assert_true(is_on(key, off, key->on));
    g_assert_true(is_on(key, key->off, on));
    g_assert_false(is_on(key, on, key->off));
    g_assert_false(is_on(key, on, emptied));
    g_assert_false(is_on(key, on, off));
    g_assert_false(is_on(key, key->on, off));
    g_assert_false(is_on(key, key->on, "flags="));
  }
}

/* Each table switches off one flag of a built-in table or of the catalog. The others stay. */
static void
test_over_a_built_in_table(void)
{
  static const struct {
    const char *head;
    const char *feature;
    const char *forms[2];
    MlnFlagLevel level;
    guint bit;
  } cases[] = {
      {INHERITS("samsung"),
       NULL,
       {"sleeps-network=false", "flags=~sleeps-network"},
       MLN_LEVEL_MODEL,
       MLN_MODEL_FLAG_SLEEPS_NETWORK},
      {INHERITS("samsung") "[feature volume]\n",
       "volume",
       {"optional=false", "flags=~optional"},
       MLN_LEVEL_COMMAND,
       MLN_COMMAND_FLAG_OPTIONAL},
      {INHERITS("samsung") "[feature power]\n",
       "power",
       {"in-standby=false", "flags=~in-standby"},
       MLN_LEVEL_COMMAND,
       MLN_COMMAND_FLAG_IN_STANDBY},
      {INHERITS("samsung"),
       "volume",
       {"all-optional=false", "flags=~all-optional"},
       MLN_LEVEL_COMMAND,
       MLN_COMMAND_FLAG_OPTIONAL},
      {HEAD "[feature serial-number]\n",
       "serial-number",
       {"constant=false", "flags=~constant"},
       MLN_LEVEL_FEATURE,
       MLN_FEATURE_FLAG_CONSTANT},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnModel) plain = load(cases[i].head);
    guint before = flags_of(plain, cases[i].level, cases[i].feature);

    g_assert_cmphex(before & cases[i].bit, ==, cases[i].bit);
    for (gsize form = 0; form < 2; form++) {
      g_autofree char *text = g_strconcat(cases[i].head, cases[i].forms[form], NULL);
      g_autoptr(MlnModel) model = load(text);

      g_assert_cmphex(flags_of(model, cases[i].level, cases[i].feature), ==,
                      before & ~cases[i].bit);
    }
  }
}

static void
test_flags_of_the_loader(void)
{
  g_autoptr(MlnModel) concrete = load(HEAD "abstract=false");
  g_autoptr(MlnModel) optional = load(HEAD "all-optional=true\n" FAN "added=true");

  g_assert_null(load(HEAD "abstract=true"));
  g_assert_null(load(HEAD "flags=abstract"));
  g_assert_nonnull(concrete);
  g_assert_cmphex(flags_of(optional, MLN_LEVEL_COMMAND, "fan"), ==, MLN_COMMAND_FLAG_OPTIONAL);
}

static void
test_lists(void)
{
  g_autoptr(MlnModel) model = load(HEAD "[template key]\nflags=no-repeat;strict;confirms\n" FAN
                                        "like=key\nFlags = \"No-Snapshot, ~ strict ;optional;\"\n"
                                        "[labels fan]\nflags=Flags\nstrict=Strict");

  g_assert_cmphex(flags_of(model, MLN_LEVEL_COMMAND, "fan"), ==,
                  MLN_COMMAND_FLAG_NO_REPEAT | MLN_COMMAND_FLAG_OPTIONAL);
  g_assert_cmphex(flags_of(model, MLN_LEVEL_FEATURE, "fan"), ==,
                  MLN_FEATURE_FLAG_CONFIRMS | MLN_FEATURE_FLAG_NO_SNAPSHOT);
  g_assert_false(mln_model_feature(model, "fan")->is_setting);
}

static void
test_mistakes(void)
{
  static const char *const cases[][2] = {
      {HEAD "flags=no-name;sleepy",
       "t.ini:4: [model] flags: Unknown flag “sleepy”. This group takes: abstract, "},
      {HEAD "flags=~", "t.ini:4: [model] flags: Unknown flag “~”"},
      {HEAD "flags=optional", "Unknown flag “optional”"},
      {HEAD "no-name=true", "t.ini:4: [model] no-name: Unknown key"},
      {HEAD "gives-name=no", "t.ini:4: [model] gives-name: “no” is not one of: false, true"},
      {HEAD "flags=no-name;~no-name", "The flag “no-name” is already on line 4"},
      {HEAD "flags=no-name\ngives-name=true",
       "t.ini:5: [model] gives-name: The flag “no-name” is already on line 4"},
      {HEAD "flags=no-name\nflags=doubts-sides",
       "t.ini:5: [model] flags: The key is already on line 4"},
      {HEAD "[command c]\nflags=constant", "t.ini:5: [command c] flags: Unknown flag “constant”"},
      {HEAD "[feature red-gain]\nflags=no-repeat", "so the flag “no-repeat” belongs there"},
      {HEAD "all-optional=true\n[feature red-gain]\nflags=~optional",
       "so the flag “optional” belongs there"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *said = NULL;
    g_autoptr(MlnModel) model = try_load("t.ini", cases[i][0], &said);

    g_assert_null(model);
    assert_contains(said, cases[i][1]);
  }
}

/* Every key that a release has accepted, by group. Keys are only ever added to these lists. */
static void
test_released_keys(void)
{
  static const char *const groups[][2] = {
      {"[model]",
       "format label inherits remove abstract framing port match fallback timeout "
       "probe-timeout attempts gap silence-wait start-time save save-delay silent-in-standby "
       "sleeps-network sleep-reads-off all-optional cable setup tiling-name doubts-sides "
       "gives-name adds reserved if-nameless ask-if-named ask-if-nameless passes-on "},
      {"[command c]",
       "get set select data report set-timeout settle apply-time repeat in-standby optional "
       "disable-first saved switches-off ascending conditional strict reconnect lead ignores "
       "since short-get short-before "},
      {"[feature f]",
       "label verb description unit warning sample kind access stage section constant setting "
       "labels like code pages command shortcut at max-at parts encoding base min max keep "
       "leap-day choices set-choices reported tagged otherwise offered-by needs only-if set-at "
       "unknown unless-given off-code off-if-listed step divide add tag-max changes-others "
       "confirms keeps-port added "},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(groups); i++) {
    g_auto(GStrv) keys = mln_text_split(groups[i][1], " ");
    g_autofree char *lines = g_strjoinv("=\n", keys);
    g_autofree char *text = g_strconcat(groups[i][0], "\n", lines, "=\n", NULL);
    g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(MlnSource) source = mln_source_new(mistakes);

    mln_source_parse(source, "t.ini", text);
    g_assert_cmpstr(mistakes->len ? mistakes->pdata[0] : "", ==, "");
  }
}

static void
test_documented(void)
{
  g_autofree char *page = read_test_file("../data/docs/model-tables.md");
  const char *section = strstr(page, "\n## Flags\n");

  g_assert_nonnull(section);
  for (const MlnFlagName *flag = mln_flag_names; flag->name; flag++) {
    g_autofree char *row = g_strdup_printf("\n| `%s` | %s |", flag->name,
                                           flag->level == MLN_LEVEL_MODEL     ? "model"
                                           : flag->level == MLN_LEVEL_COMMAND ? "command"
                                                                              : "feature");

    assert_contains(section, row);
  }

  g_auto(GStrv) blocks = g_strsplit(section, "```", -1);
  g_autoptr(MlnModel) example = load(blocks[1] + strlen("ini\n"));
  g_assert_false(mln_model_has_flag(example, MLN_MODEL_FLAG_SLEEPS_NETWORK));
  g_assert_true(mln_model_has_flag(example, MLN_MODEL_FLAG_SILENT_IN_STANDBY));
  g_assert_cmphex(flags_of(example, MLN_LEVEL_COMMAND, "brightness"), ==,
                  MLN_COMMAND_FLAG_NO_REPEAT);
}

void
add_flag_tests(void)
{
  g_test_add_func("/flags/either-form-overrides-the-other", test_either_form_overrides_the_other);
  g_test_add_func("/flags/over-a-built-in-table", test_over_a_built_in_table);
  g_test_add_func("/flags/of-the-loader", test_flags_of_the_loader);
  g_test_add_func("/flags/lists", test_lists);
  g_test_add_func("/flags/mistakes", test_mistakes);
  g_test_add_func("/flags/released-keys", test_released_keys);
  g_test_add_func("/flags/documented", test_documented);
}
