#include "model/registry.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

typedef struct {
  MlnTableHead head;
  const MlnModel *users; /* NULL for a built-in table */
} Table;

typedef struct {
  GArray *tables;    /* Table, sorted by name */
  GArray *fallbacks; /* MlnTableHead, in probing order */
  GPtrArray *mistakes;
} Registry;

static gboolean is_listed; /* atomic */

static int
by_name(gconstpointer a, gconstpointer b)
{
  return strcmp(((const Table *)a)->head.name, ((const Table *)b)->head.name);
}

static int
by_turn(gconstpointer a, gconstpointer b)
{
  return (int)((const MlnTableHead *)a)->fallback - (int)((const MlnTableHead *)b)->fallback;
}

static int
by_text(gconstpointer a, gconstpointer b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void
check_against(const GArray *tables, const MlnModel *model, GPtrArray *mistakes)
{
  g_autofree char *file = mln_text_clean(model->origin);

  if (model->fallback)
    g_ptr_array_add(
        mistakes,
        g_strdup_printf(
            _("%s: [model] fallback: Only a built-in table can stand for unknown models"), file));
  for (guint i = 0; i < tables->len; i++) {
    const Table *other = &g_array_index(tables, Table, i);

    if (mln_text_same_name(other->head.name, model->name) &&
        (other->users || other->head.is_reserved))
      g_ptr_array_add(mistakes,
                      g_strdup_printf(_("%s: There is already a table named “%s”: rename the file"),
                                      file, other->head.name));
    else
      for (char **pattern = model->match; other->users && *pattern; pattern++)
        if (g_strv_contains((const char *const *)other->users->match, *pattern))
          g_ptr_array_add(mistakes,
                          g_strdup_printf(_("%s: [model] match: The table “%s” already claims %s"),
                                          file, other->head.name, *pattern));
  }
}

/* Adds a user's table, replacing any built-in table of the same name. That name is not reserved, so
 * the user's table may have had it first. */
static void
add_user_table(GArray *tables, const MlnModel *model)
{
  Table table = {.head = {.name = model->name, .codec = model->codec, .port = model->port},
                 .users = model};

  for (guint i = tables->len; i-- > 0;)
    if (mln_text_same_name(g_array_index(tables, Table, i).head.name, model->name))
      g_array_remove_index(tables, i);
  g_array_append_val(tables, table);
}

static void
load_user_tables(const Registry *registry)
{
  g_autofree char *folder = mln_loader_user_dir();
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);

  for (const char *file; dir && (file = g_dir_read_name(dir));) {
    g_autofree char *lower = g_ascii_strdown(file, -1);

    if (file[0] != '.' && (g_str_has_suffix(lower, ".ini") || g_str_has_suffix(lower, ".ini.txt")))
      g_ptr_array_add(paths, g_build_filename(folder, file, NULL));
  }
  g_ptr_array_sort(paths, by_text);

  for (guint i = 0; i < paths->len; i++) {
    g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(MlnModel) model = mln_loader_load_file(paths->pdata[i], mistakes);

    if (model)
      check_against(registry->tables, model, mistakes);
    if (model && mistakes->len == 0)
      add_user_table(registry->tables, g_steal_pointer(&model));
    for (guint j = 0; j < mistakes->len; j++)
      g_ptr_array_add(registry->mistakes, g_strdup(mistakes->pdata[j]));
  }
}

/* Returns the built-in table @name, loading it on first use, or NULL if there is none. */
static MlnModel *
load_builtin(const char *name)
{
  static GMutex lock;
  static GHashTable *loaded;
  g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
  g_auto(GStrv) names = NULL;
  gpointer model = NULL;

  if (!loaded)
    loaded = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  if (g_hash_table_lookup_extended(loaded, name, NULL, &model) ||
      !g_strv_contains((const char *const *)(names = mln_loader_builtin_names()), name))
    return model;

  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
  model = mln_loader_load_builtin(name, mistakes);
  if (mistakes->len > 0)
    g_error("%s", (const char *)mistakes->pdata[0]);
  g_hash_table_insert(loaded, g_strdup(name), model);
  return model;
}

static gpointer
list_tables(gpointer unused)
{
  g_auto(GStrv) names = mln_loader_builtin_names();
  Registry *registry = g_new(Registry, 1);

  *registry = (Registry){.tables = g_array_new(FALSE, FALSE, sizeof(Table)),
                         .fallbacks = g_array_new(FALSE, FALSE, sizeof(MlnTableHead)),
                         .mistakes = g_ptr_array_new_with_free_func(g_free)};
  for (char **name = names; *name; name++) {
    Table table = {0};

    if (mln_loader_peek_builtin(*name, &table.head))
      g_array_append_val(registry->tables, table);
    if (table.head.fallback)
      g_array_append_val(registry->fallbacks, table.head);
  }
  load_user_tables(registry);
  g_array_sort(registry->tables, by_name);
  g_array_sort(registry->fallbacks, by_turn);
  g_atomic_int_set(&is_listed, TRUE);
  return registry;
}

static const Registry *
get_registry(void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once(&once, list_tables, NULL);
}

static const Table *
table_at(guint index)
{
  const GArray *tables = get_registry()->tables;

  return index < tables->len ? &g_array_index(tables, Table, index) : NULL;
}

const MlnTableHead *
mln_registry_peek(guint index)
{
  const Table *table = table_at(index);

  return table ? &table->head : NULL;
}

const MlnModel *
mln_registry_get(guint index)
{
  const Table *table = table_at(index);

  return !table ? NULL : table->users ? table->users : load_builtin(table->head.name);
}

static gpointer
load_all(gpointer unused)
{
  GPtrArray *models = g_ptr_array_new();

  for (guint i = 0; table_at(i); i++)
    g_ptr_array_add(models, (gpointer)mln_registry_get(i));
  return models;
}

const GPtrArray *
mln_registry_models(void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once(&once, load_all, NULL);
}

const GPtrArray *
mln_registry_mistakes(void)
{
  return get_registry()->mistakes;
}

static gpointer
load_fallbacks(gpointer unused)
{
  const GArray *heads = get_registry()->fallbacks;
  GPtrArray *models = g_ptr_array_new();

  for (guint i = 0; i < heads->len; i++)
    g_ptr_array_add(models, load_builtin(g_array_index(heads, MlnTableHead, i).name));
  return models;
}

const GPtrArray *
mln_registry_fallbacks(void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once(&once, load_fallbacks, NULL);
}

const MlnTableHead *
mln_registry_peek_fallback(guint turn)
{
  const GArray *heads = get_registry()->fallbacks;

  return turn < heads->len ? &g_array_index(heads, MlnTableHead, turn) : NULL;
}

const MlnFeature *
mln_registry_find_feature(const char *name)
{
  const MlnFeature *feature = NULL;

  for (guint i = 0; !feature && table_at(i); i++)
    feature = mln_model_feature(mln_registry_get(i), name);
  return feature;
}

void
mln_registry_check(const MlnModel *model, GPtrArray *mistakes)
{
  g_autoptr(GArray) others = g_array_new(FALSE, FALSE, sizeof(Table));
  const Table *other;

  /* A draft may share its name with the installed table that it is to replace. */
  for (guint i = 0; (other = table_at(i)); i++)
    if (!other->users || !mln_text_same_name(other->head.name, model->name))
      g_array_append_vals(others, other, 1);
  check_against(others, model, mistakes);
}

const MlnModel *
mln_registry_find(const char *typed, GError **error)
{
  /* Fast path: a user's table cannot replace a reserved built-in one, so that can be returned
   * without listing all tables. */
  const MlnModel *builtin = g_atomic_int_get(&is_listed) ? NULL : load_builtin(typed);
  const MlnTableHead *head;

  if (builtin && mln_model_has_flag(builtin, MLN_MODEL_FLAG_RESERVED))
    return builtin;
  for (guint i = 0; (head = mln_registry_peek(i)); i++)
    if (g_str_equal(head->name, typed))
      return mln_registry_get(i);

  g_autoptr(GString) names = g_string_new(NULL);
  for (guint i = 0; (head = mln_registry_peek(i)); i++) {
    if (mln_text_same_name(head->name, typed))
      return mln_registry_get(i);
    mln_text_append_item(names, ", ", head->name);
  }
  g_autofree char *clean = mln_text_clean(typed);
  mln_fail(error, MLN_ERROR_BAD_INPUT, _("There is no model “%s”. The models are: %s"), clean,
           names->str);
  return NULL;
}

static gboolean
clue_fits(const MlnModel *model, const MlnClue *clue, const MlnBytes *asked, const char *text)
{
  gboolean is_for_it = !asked
                           ? clue->is_name
                           : clue->feature && mln_bytes_equal(&clue->feature->command->get, asked);

  /* A user's table may read the name with another Get, or with none. Its name patterns still apply
   * to the reply to the protocol's usual Get. */
  if (asked && clue->is_name && model->origin)
    is_for_it |= mln_bytes_equal(asked, mln_registry_name_question(model->codec));
  if (!is_for_it)
    return FALSE;
  if (!clue->pattern)
    return mln_version_of(text) >= clue->first && mln_version_of(text) <= clue->last;

  g_autofree char *pattern = mln_text_fold(clue->pattern);
  g_autofree char *folded = mln_text_fold(text);
  return g_pattern_match_simple(pattern, folded);
}

static guint
rank_of(const MlnModel *model)
{
  return !model ? 0 : model->origin ? 3 : model->fallback ? 1 : 2;
}

const MlnModel *
mln_registry_match_answer(const MlnCodec *framing, const MlnBytes *asked, const char *text)
{
  const MlnModel *found = NULL;
  const MlnTableHead *head;

  for (guint i = 0; (head = mln_registry_peek(i)); i++) {
    const MlnModel *model = !framing || head->codec == framing ? mln_registry_get(i) : NULL;

    for (guint j = 0; model && model->match[j]; j++)
      if (rank_of(model) > rank_of(found) && clue_fits(model, &model->clues[j], asked, text))
        found = model;
  }
  return found;
}

const MlnModel *
mln_registry_match(const MlnCodec *framing, const char *reported)
{
  return mln_registry_match_answer(framing, NULL, reported);
}

const MlnModel *
mln_registry_fallback_for(const MlnCodec *framing)
{
  const MlnTableHead *head;

  for (guint turn = 0; (head = mln_registry_peek_fallback(turn)); turn++)
    if (head->codec == framing)
      return load_builtin(head->name);
  g_return_val_if_reached(NULL);
}

const MlnModel *
mln_registry_nameless(const MlnCodec *framing)
{
  const MlnModel *fallback = mln_registry_fallback_for(framing);

  return fallback->if_nameless ? load_builtin(fallback->if_nameless) : fallback;
}

const MlnBytes *
mln_registry_name_question(const MlnCodec *framing)
{
  static const MlnBytes none;
  const MlnFeature *name = mln_model_feature(mln_registry_fallback_for(framing), MLN_MODEL_NAME);

  return name ? &name->command->get : &none;
}

gboolean
mln_registry_identifies_with(const MlnCodec *framing, const MlnBytes *body)
{
  const MlnModel *fallback = mln_registry_fallback_for(framing);

  return body->len > 0 && (mln_bytes_equal(body, mln_registry_name_question(framing)) ||
                           mln_bytes_equal(body, &fallback->ask_if_named) ||
                           mln_bytes_equal(body, &fallback->ask_if_nameless));
}
