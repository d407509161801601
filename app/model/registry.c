#include "model/registry.h"

#include "base/error.h"
#include "base/text.h"
#include "model/loader.h"

#include <glib/gi18n.h>

typedef struct {
  GPtrArray *models;
  GPtrArray *fallbacks;
  GPtrArray *mistakes;
} Registry;

static gboolean all_loaded; /* atomic */

static int
by_name(gconstpointer a, gconstpointer b)
{
  return strcmp((*(const MlnModel *const *)a)->name, (*(const MlnModel *const *)b)->name);
}

static int
by_turn(gconstpointer a, gconstpointer b)
{
  return (int)(*(const MlnModel *const *)a)->fallback -
         (int)(*(const MlnModel *const *)b)->fallback;
}

static int
by_text(gconstpointer a, gconstpointer b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void
check_against(const GPtrArray *models, const MlnModel *model, GPtrArray *mistakes)
{
  g_autofree char *file = mln_text_clean(model->origin);

  if (model->fallback)
    g_ptr_array_add(
        mistakes,
        g_strdup_printf(
            _("%s: [model] fallback: Only a built-in table can stand for unknown models"), file));
  for (guint i = 0; i < models->len; i++) {
    const MlnModel *other = models->pdata[i];
    if (mln_text_same_name(other->name, model->name) &&
        (other->origin || mln_model_has_flag(other, MLN_MODEL_FLAG_RESERVED)))
      g_ptr_array_add(mistakes,
                      g_strdup_printf(_("%s: There is already a table named “%s”: rename the file"),
                                      file, other->name));
    else
      for (char **pattern = model->match; other->origin && *pattern; pattern++)
        if (g_strv_contains((const char *const *)other->match, *pattern))
          g_ptr_array_add(mistakes,
                          g_strdup_printf(_("%s: [model] match: The table “%s” already claims %s"),
                                          file, other->name, *pattern));
  }
}

/* Adds a user's table, replacing any built-in table of the same name. That name is not reserved, so
 * the user's table may have had it first. */
static void
add_user_table(GPtrArray *models, MlnModel *model)
{
  for (guint i = models->len; i-- > 0;)
    if (mln_text_same_name(((const MlnModel *)models->pdata[i])->name, model->name))
      g_ptr_array_remove_index(models, i);
  g_ptr_array_add(models, model);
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
      check_against(registry->models, model, mistakes);
    if (model && mistakes->len == 0)
      add_user_table(registry->models, g_steal_pointer(&model));
    for (guint j = 0; j < mistakes->len; j++)
      g_ptr_array_add(registry->mistakes, g_strdup(mistakes->pdata[j]));
  }
}

/* Each built-in table is loaded once, when it is first wanted. NULL for any other name. */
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
load_all(gpointer unused)
{
  g_auto(GStrv) names = mln_loader_builtin_names();
  Registry *registry = g_new(Registry, 1);

  *registry = (Registry){.models = g_ptr_array_new(),
                         .fallbacks = g_ptr_array_new(),
                         .mistakes = g_ptr_array_new_with_free_func(g_free)};
  for (char **name = names; *name; name++) {
    MlnModel *model = load_builtin(*name);
    if (model)
      g_ptr_array_add(registry->models, model);
    if (model && model->fallback)
      g_ptr_array_add(registry->fallbacks, model);
  }
  load_user_tables(registry);
  g_ptr_array_sort(registry->models, by_name);
  g_ptr_array_sort(registry->fallbacks, by_turn);
  g_atomic_int_set(&all_loaded, TRUE);
  return registry;
}

static const Registry *
get_registry(void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once(&once, load_all, NULL);
}

const GPtrArray *
mln_registry_models(void)
{
  return get_registry()->models;
}

const GPtrArray *
mln_registry_mistakes(void)
{
  return get_registry()->mistakes;
}

const GPtrArray *
mln_registry_fallbacks(void)
{
  return get_registry()->fallbacks;
}

void
mln_registry_check(const MlnModel *model, GPtrArray *mistakes)
{
  g_autoptr(GPtrArray) others = g_ptr_array_new();
  const GPtrArray *models = mln_registry_models();

  /* A draft may share its name with the installed table that it is to replace. */
  for (guint i = 0; i < models->len; i++) {
    const MlnModel *other = models->pdata[i];

    if (!other->origin || !mln_text_same_name(other->name, model->name))
      g_ptr_array_add(others, models->pdata[i]);
  }
  check_against(others, model, mistakes);
}

const MlnModel *
mln_registry_find(const char *typed, GError **error)
{
  /* Load only the named table if possible, so that a script does not wait for all the others. */
  const MlnModel *builtin = g_atomic_int_get(&all_loaded) ? NULL : load_builtin(typed);
  if (builtin && mln_model_has_flag(builtin, MLN_MODEL_FLAG_RESERVED))
    return builtin;

  const GPtrArray *models = mln_registry_models();
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < models->len; i++)
    if (g_str_equal(((const MlnModel *)models->pdata[i])->name, typed))
      return models->pdata[i];
  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    if (mln_text_same_name(model->name, typed))
      return model;
    mln_text_append_item(names, ", ", model->name);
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

  /* A user's table may read the name in its own way, or not at all. */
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
  const GPtrArray *models = mln_registry_models();
  const MlnModel *found = NULL;

  for (guint i = 0; i < models->len; i++) {
    const MlnModel *model = models->pdata[i];

    for (guint j = 0; (!framing || model->codec == framing) && model->match[j]; j++)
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
  const GPtrArray *fallbacks = mln_registry_fallbacks();

  for (guint i = 0; i < fallbacks->len; i++)
    if (((const MlnModel *)fallbacks->pdata[i])->codec == framing)
      return fallbacks->pdata[i];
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
