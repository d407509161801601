/* Whatever a release offered for a display is still offered today.
 *
 * tests/data/releases/ has a key file for each release, with a group for each of its tables. Keys
 * in lower case are features, and the others say which displays were given that table. A feature is
 * a list of words: its kind, "read", "write", its range, its first protocol version, and its
 * choices. exceptions.txt lists the words that were withdrawn on purpose.
 *
 * Setting MULLION_RECORD to a file's name writes today's tables there in the same form. */

#include "support/tables.h"

#include "base/text.h"
#include "model/loader.h"
#include "model/registry.h"

#define SINCE "since:"

static char *
describe_feature(const MlnFeature *feature)
{
  GString *words = g_string_new(mln_kind_names[feature->kind]);
  char version[G_ASCII_DTOSTR_BUF_SIZE];

  if (feature->access & MLN_ACCESS_READ)
    g_string_append(words, " read");
  if (feature->access & MLN_ACCESS_WRITE)
    g_string_append(words, " write");
  if (feature->access & MLN_ACCESS_WRITE &&
      (feature->kind == MLN_KIND_RANGE || feature->kind == MLN_KIND_DATE))
    g_string_append_printf(words, " %d..%d/%d", feature->min,
                           feature->max_place.size ? G_MAXUINT16 : feature->max, feature->step);
  if (feature->command->since > 0)
    g_string_append_printf(words, " " SINCE "%s",
                           g_ascii_formatd(version, sizeof version, "%g", feature->command->since));
  for (guint i = 0; i < feature->n_choices; i++)
    g_string_append_printf(words, " %s", feature->choices[i].name);
  return g_string_free(words, FALSE);
}

/* Lists the answers to @asked by which @model is recognised: patterns, or spans of versions. */
static void
describe_clues(GKeyFile *file, const MlnModel *model, const char *key, const MlnBytes *asked)
{
  g_autoptr(GString) list = g_string_new(NULL);

  for (guint i = 0; model->match[i]; i++) {
    const MlnClue *clue = &model->clues[i];

    if (!clue->feature || !mln_bytes_equal(&clue->feature->command->get, asked))
      continue;
    mln_text_append_item(list, ";",
                         clue->is_name ? model->match[i] : strchr(model->match[i], ':') + 1);
  }
  if (list->len > 0)
    g_key_file_set_value(file, model->name, key, list->str);
}

static GKeyFile *
describe_today(void)
{
  GKeyFile *file = g_key_file_new();
  g_auto(GStrv) names = mln_loader_builtin_names();

  for (char **name = names; *name; name++) {
    const MlnModel *model = mln_registry_find(*name, NULL);

    if (!model) {
      g_key_file_set_boolean(file, *name, "Abstract", TRUE);
      continue;
    }
    const MlnModel *fallback = mln_registry_fallback_for(model->codec);
    g_key_file_set_value(file, *name, "Framing", model->codec->name);
    if (model == fallback)
      g_key_file_set_boolean(file, *name, "AnyName", TRUE);
    if (model == mln_registry_nameless(model->codec))
      g_key_file_set_boolean(file, *name, "NoName", TRUE);
    describe_clues(file, model, "Names", mln_registry_name_question(model->codec));
    describe_clues(file, model, "IfNamed", &fallback->ask_if_named);
    describe_clues(file, model, "IfNameless", &fallback->ask_if_nameless);
    for (guint i = 0; i < model->n_features; i++) {
      g_autofree char *words = describe_feature(&model->features[i]);

      g_key_file_set_value(file, *name, model->features[i].name, words);
    }
  }
  return file;
}

/* GKeyFile, by the release's name. */
static GHashTable *
load_releases(void)
{
  GHashTable *releases =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_key_file_unref);
  g_autofree char *folder = g_test_build_filename(G_TEST_DIST, "data/releases", NULL);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; (name = g_dir_read_name(dir));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);

    if (!g_str_has_suffix(name, ".ini"))
      continue;
    GKeyFile *file = g_key_file_new();
    g_assert_true(g_key_file_load_from_file(file, path, G_KEY_FILE_NONE, NULL));
    g_hash_table_insert(releases, g_strndup(name, strlen(name) - strlen(".ini")), file);
  }
  g_assert_cmpuint(g_hash_table_size(releases), >=, 2);
  return releases;
}

static GStrv
items_of(GKeyFile *file, const char *table, const char *key, const char *separators)
{
  g_autofree char *text = g_key_file_get_value(file, table, key, NULL);

  return mln_text_split(text, separators);
}

static gboolean
has_word(const char *words, const char *word)
{
  g_auto(GStrv) list = mln_text_split(words, " ");

  return g_strv_contains((const char *const *)list, word);
}

/* Whether @feature still has what one word of a release's description promised. */
static gboolean
keeps_word(const MlnFeature *feature, char **words_today, const char *word)
{
  if (g_str_has_prefix(word, SINCE))
    return TRUE;
  if (!strstr(word, ".."))
    return g_strv_contains((const char *const *)words_today, word);

  g_auto(GStrv) parts = mln_text_split(word, "./");
  gint64 min = g_ascii_strtoll(parts[0], NULL, 10);
  gint64 max = g_ascii_strtoll(parts[1], NULL, 10);
  gint64 step = g_ascii_strtoll(parts[2], NULL, 10);
  return feature->min <= min && (feature->max_place.size || feature->max >= max) &&
         step % feature->step == 0 && (min - feature->min) % feature->step == 0;
}

/* The words of @promised that @feature lacks. Without a @feature, that is the one word "all". */
static GStrv
lost_words(const char *promised, const MlnFeature *feature)
{
  if (!feature)
    return mln_text_split("all", " ");

  g_autoptr(GStrvBuilder) lost = g_strv_builder_new();
  g_autofree char *today = describe_feature(feature);
  g_auto(GStrv) words_today = mln_text_split(today, " ");
  g_auto(GStrv) words = mln_text_split(promised, " ");
  const char *since = strstr(promised, SINCE);

  for (char **word = words; *word; word++)
    if (!keeps_word(feature, words_today, *word))
      g_strv_builder_add(lost, *word);
  if (feature->command->since > (since ? mln_version_of(since) : 0))
    g_strv_builder_add(lost, "older-versions");
  return g_strv_builder_end(lost);
}

typedef struct {
  const char *then;     /* the table that a release gave the display */
  const char *now;      /* today's tables; like the next two, a list with spaces */
  const char *features; /* those that lost @words */
  const char *words;
  const char *reason;
  GHashTable *used; /* those of @now, @features and @words that have excused a loss */
} Exception;

static void
exception_clear(Exception *exception)
{
  g_hash_table_unref(exception->used);
}

static GArray *
load_exceptions(void)
{
  g_autofree char *text = read_test_file("data/releases/exceptions.txt");
  g_auto(GStrv) lines = mln_text_split(text, "\n");
  GArray *exceptions = g_array_new(FALSE, FALSE, sizeof(Exception));

  g_array_set_clear_func(exceptions, (GDestroyNotify)exception_clear);
  for (char **line = lines; *line; line++) {
    g_auto(GStrv) fields = mln_text_split(*line, "|");

    if (**line == '#')
      continue;
    g_assert_cmpuint(g_strv_length(fields), ==, 5);
    Exception exception = {.then = g_intern_string(fields[0]),
                           .now = g_intern_string(fields[1]),
                           .features = g_intern_string(fields[2]),
                           .words = g_intern_string(fields[3]),
                           .reason = g_intern_string(fields[4]),
                           .used = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    g_array_append_val(exceptions, exception);
  }
  return exceptions;
}

static gboolean
excuse(const GArray *exceptions, const char *then, const char *now, const char *feature,
       const char *word)
{
  for (guint i = 0; exceptions && i < exceptions->len; i++) {
    const Exception *exception = &g_array_index(exceptions, Exception, i);

    if (g_str_equal(exception->then, then) && has_word(exception->now, now) &&
        has_word(exception->features, feature) && has_word(exception->words, word)) {
      g_hash_table_add(exception->used, g_strdup(now));
      g_hash_table_add(exception->used, g_strdup(feature));
      g_hash_table_add(exception->used, g_strdup(word));
      return TRUE;
    }
  }
  return FALSE;
}

/* Fails the test for all that the table @then of @release had and @now lacks. @who is for messages.
 */
static void
compare(GKeyFile *release, const char *then, const MlnModel *now, const GArray *exceptions,
        const char *who)
{
  g_auto(GStrv) keys = g_key_file_get_keys(release, then, NULL, NULL);

  for (char **key = keys; *key; key++) {
    g_autofree char *promised = g_key_file_get_value(release, then, *key, NULL);
    g_autoptr(GString) unexcused = g_string_new(NULL);

    if (g_ascii_isupper(**key))
      continue;
    g_auto(GStrv) lost = lost_words(promised, mln_model_feature(now, *key));
    for (char **word = lost; *word; word++)
      if (!excuse(exceptions, then, now->name, *key, *word))
        mln_text_append_item(unexcused, " ", *word);
    if (unexcused->len > 0) {
      g_test_message("%s has lost: %s | %s | %s | %s", who, then, now->name, *key, unexcused->str);
      g_test_fail();
    }
  }
}

/* What --model and "inherits" name. There are no exceptions here. */
static void
test_tables(void)
{
  g_autoptr(GHashTable) releases = load_releases();
  GHashTableIter iter;
  gpointer name;
  gpointer release;

  g_hash_table_iter_init(&iter, releases);
  while (g_hash_table_iter_next(&iter, &name, &release)) {
    g_auto(GStrv) tables = g_key_file_get_groups(release, NULL);

    for (char **table = tables; *table; table++) {
      g_autofree char *framing = g_key_file_get_value(release, *table, "Framing", NULL);
      g_autofree char *text = g_strdup_printf("[model]\nformat=1\ninherits=%s\nabstract=%s\n",
                                              *table, framing ? "false" : "true");
      g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
      g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
      g_autoptr(MlnModel) heir = mln_loader_load_bytes("heir.ini", bytes, mistakes);

      g_assert_cmpstr(mistakes->len ? mistakes->pdata[0] : NULL, ==, NULL);
      if (!framing)
        continue;
      g_assert_cmpstr(rig_model(*table)->codec->name, ==, framing);
      compare(release, *table, rig_model(*table), NULL, name);
      for (guint i = 0; i < heir->n_features; i++)
        if (!g_key_file_has_key(release, *table, heir->features[i].name, NULL))
          g_test_fail_printf("%s could clash with a user's table that inherits %s: see “passes-on”",
                             heir->features[i].name, *table);
    }
  }
}

/* What a display says of itself. NULL is a refusal. */
typedef struct {
  const MlnCodec *framing;
  const char *name;
  const char *clue; /* its answer to the question that follows the name */
} Answers;

static gboolean
fits(const char *pattern, const char *text)
{
  g_autofree char *folded_pattern = mln_text_fold(pattern);
  g_autofree char *folded = mln_text_fold(text);
  const char *dots = strstr(pattern, "..");

  if (dots)
    return mln_version_of(text) >= mln_version_of(pattern) &&
           mln_version_of(text) <= mln_version_of(dots);
  return g_pattern_match_simple(folded_pattern, folded);
}

static GStrv
tables_of(GKeyFile *release, const MlnCodec *framing)
{
  g_auto(GStrv) tables = g_key_file_get_groups(release, NULL);
  g_autoptr(GStrvBuilder) found = g_strv_builder_new();

  for (char **table = tables; *table; table++) {
    g_autofree char *own = g_key_file_get_value(release, *table, "Framing", NULL);

    if (g_strcmp0(own, framing->name) == 0)
      g_strv_builder_add(found, *table);
  }
  return g_strv_builder_end(found);
}

/* The table that @release gave such a display, or NULL if it lacked the framing. */
static const char *
table_then(GKeyFile *release, const Answers *answers)
{
  g_auto(GStrv) tables = tables_of(release, answers->framing);
  const char *by_name = NULL;
  const char *by_clue = NULL;
  const char *otherwise = NULL;

  for (char **table = tables; *table; table++) {
    g_auto(GStrv) names = items_of(release, *table, "Names", ";");
    g_auto(GStrv) clues = items_of(release, *table, answers->name ? "IfNamed" : "IfNameless", ";");
    gboolean takes_any = g_key_file_has_key(release, *table, "AnyName", NULL);

    for (char **pattern = names; answers->name && !takes_any && *pattern; pattern++)
      if (fits(*pattern, answers->name))
        by_name = g_intern_string(*table);
    for (char **pattern = clues; answers->clue && *pattern; pattern++)
      if (fits(*pattern, answers->clue))
        by_clue = g_intern_string(*table);
    if (answers->name ? takes_any : g_key_file_has_key(release, *table, "NoName", NULL))
      otherwise = g_intern_string(*table);
  }
  return by_name ? by_name : by_clue ? by_clue : otherwise;
}

static const MlnCommand *
command_for(const MlnModel *model, const MlnBytes *get)
{
  for (guint i = 0; i < model->n_commands; i++)
    if (model->commands[i].has_get && mln_bytes_equal(&model->commands[i].get, get))
      return &model->commands[i];
  return NULL;
}

static void
make_answer(MlnSimPanel *panel, const MlnBytes *get, const char *text)
{
  if (get->len == 0)
    return;

  const char *feature = command_for(panel->model, get)->features[0]->name;
  mln_sim_panel_slot(panel, feature)->manner = text ? MLN_SIM_OBEYS : MLN_SIM_REFUSES_ALL;
  if (text)
    mln_sim_panel_put(panel, feature, mln_value_text(text));
}

/* Identifies a simulated display that gives @answers. */
static const MlnModel *
table_now(const Answers *answers)
{
  const MlnModel *fallback = mln_registry_fallback_for(answers->framing);
  const MlnBytes *asked = answers->name ? &fallback->ask_if_named : &fallback->ask_if_nameless;
  const MlnModel *played = answers->name ? fallback : mln_registry_nameless(answers->framing);
  g_autoptr(MlnSimLine) line = rig_line(played->name, 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);

  make_answer(mln_sim_line_panel(line, 0), mln_registry_name_question(answers->framing),
              answers->name);
  make_answer(mln_sim_line_panel(line, 0), asked, answers->clue);
  g_autoptr(MlnOutcome) outcome = rig_read(display, MLN_POWER);
  g_assert_no_error((GError *)mln_outcome_error(outcome));
  return mln_display_get_model(display);
}

static void
add_answer(GPtrArray *answers, const char *text)
{
  if (!g_ptr_array_find(answers, g_intern_string(text), NULL))
    g_ptr_array_add(answers, (gpointer)g_intern_string(text));
}

/* A refusal, a text that no table claims, and a text for each pattern or end of a span under @key
 * in @files. Any other answer leads to the same table as one of these. */
static GPtrArray *
possible_answers(const GList *files, const MlnCodec *framing, const char *key)
{
  GPtrArray *answers = g_ptr_array_new();

  g_ptr_array_add(answers, NULL);
  add_answer(answers, "Unheard-of");
  for (const GList *file = files; file; file = file->next) {
    g_auto(GStrv) tables = tables_of(file->data, framing);

    for (char **table = tables; *table; table++) {
      g_auto(GStrv) patterns = items_of(file->data, *table, key, ";");

      for (char **pattern = patterns; *pattern; pattern++) {
        g_auto(GStrv) ends = g_strsplit(g_strdelimit(*pattern, "?", '5'), "..", 2);

        for (char **end = ends; *end; end++)
          add_answer(answers, g_strstrip(g_strdelimit(*end, "*", ' ')));
      }
    }
  }
  return answers;
}

static void
compare_display(GHashTable *releases, const Answers *answers, const GArray *exceptions,
                GHashTable *compared)
{
  const MlnModel *now = table_now(answers);
  GHashTableIter iter;
  gpointer name;
  gpointer release;

  g_hash_table_iter_init(&iter, releases);
  while (g_hash_table_iter_next(&iter, &name, &release)) {
    const char *then = table_then(release, answers);
    g_autofree char *who =
        g_strdup_printf("Since %s, the %s display that answers “%s” and “%s”", (const char *)name,
                        answers->framing->name, answers->name ? answers->name : "",
                        answers->clue ? answers->clue : "");

    if (then && g_hash_table_add(compared, g_strjoin(" ", name, then, now->name, NULL)))
      compare(release, then, now, exceptions, who);
  }
}

static void
test_displays(void)
{
  g_autoptr(GHashTable) releases = load_releases();
  g_autoptr(GArray) exceptions = load_exceptions();
  g_autoptr(GKeyFile) today = describe_today();
  g_autoptr(GList) files = g_list_append(g_hash_table_get_values(releases), today);
  g_autoptr(GHashTable) compared = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  const GPtrArray *fallbacks = mln_registry_fallbacks();

  for (guint i = 0; i < fallbacks->len; i++) {
    const MlnCodec *framing = ((const MlnModel *)fallbacks->pdata[i])->codec;
    g_autoptr(GPtrArray) names = possible_answers(files, framing, "Names");

    for (guint n = 0; n < names->len; n++) {
      g_autoptr(GPtrArray) clues =
          possible_answers(files, framing, names->pdata[n] ? "IfNamed" : "IfNameless");

      for (guint c = 0; c < clues->len; c++)
        compare_display(
            releases,
            &(Answers){.framing = framing, .name = names->pdata[n], .clue = clues->pdata[c]},
            exceptions, compared);
    }
  }

  /* An exception that excuses nothing would hide the next loss. */
  for (guint i = 0; i < exceptions->len; i++) {
    const Exception *exception = &g_array_index(exceptions, Exception, i);
    g_autofree char *all =
        g_strjoin(" ", exception->now, exception->features, exception->words, NULL);
    g_auto(GStrv) words = mln_text_split(all, " ");

    for (char **word = words; *word; word++)
      if (!g_hash_table_contains(exception->used, *word))
        g_test_fail_printf("The exception for %s does not need “%s”", exception->now, *word);
  }
}

static void
test_exceptions_are_documented(void)
{
  g_autofree char *page = read_test_file("../data/docs/models.md");
  g_autoptr(GArray) exceptions = load_exceptions();

  for (guint i = 0; i < exceptions->len; i++)
    if (!strstr(page, g_array_index(exceptions, Exception, i).reason))
      g_test_fail_printf("models.md lacks “%s”", g_array_index(exceptions, Exception, i).reason);
}

static void
record(gconstpointer path)
{
  g_autoptr(GKeyFile) today = describe_today();

  g_assert_true(g_key_file_save_to_file(today, path, NULL));
}

void
add_release_tests(void)
{
  if (g_getenv("MULLION_RECORD"))
    g_test_add_data_func("/releases/record", g_getenv("MULLION_RECORD"), record);
  g_test_add_func("/releases/tables", test_tables);
  g_test_add_func("/releases/displays", test_displays);
  g_test_add_func("/releases/exceptions-are-documented", test_exceptions_are_documented);
}
