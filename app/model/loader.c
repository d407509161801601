#include "model/loader.h"

#include "base/file.h"
#include "base/text.h"
#include "model/build.h"
#include "models-resource.h"

#include <glib/gi18n.h>

#define RESOURCE_DIR "/app/mullion/Mullion/models/"
#define CATALOG_DIR "/app/mullion/Mullion/catalog/"
#define SUFFIX ".ini"
#define DEPTH_MAX 8
#define BASES_MAX 32

typedef struct {
  GPtrArray *mistakes;
  const char *dir; /* where a user's table looks for its bases first; NULL for a built-in one */
  guint bases_read;
  guint unreserved_depth; /* how many of the built-in tables being resolved are not "reserved" */
  guint builtin_depth;    /* how many built-in tables are being resolved */
  gboolean heads_only;    /* of each built-in table, only the [model] group is read */
} Load;

static MlnSource *resolve(Load *load, const char *file, const char *text, guint depth);

static GBytes *
builtin_bytes(const char *name)
{
  g_autofree char *path = g_strconcat(RESOURCE_DIR, name, SUFFIX, NULL);

  return g_resource_lookup_data(mln_models_get_resource(), path, 0, NULL);
}

static int
by_name(const void *a, const void *b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void
parse_catalog(MlnSource *source)
{
  g_auto(GStrv) files =
      g_resource_enumerate_children(mln_models_get_resource(), CATALOG_DIR, 0, NULL);

  qsort(files, g_strv_length(files), sizeof *files, by_name);
  for (char **file = files; *file; file++) {
    g_autofree char *path = g_strconcat(CATALOG_DIR, *file, NULL);
    g_autoptr(GBytes) bytes = g_resource_lookup_data(mln_models_get_resource(), path, 0, NULL);

    mln_source_parse(source, *file, g_bytes_get_data(bytes, NULL));
  }
}

static gpointer
load_catalog(gpointer unused)
{
  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);

  MlnCatalog *catalog = g_new(MlnCatalog, 1);

  *catalog = (MlnCatalog){.source = mln_source_new(mistakes),
                          .pages = g_ptr_array_new(),
                          .sections = g_ptr_array_new()};
  parse_catalog(catalog->source);
  if (mistakes->len > 0)
    g_error("%s", (const char *)mistakes->pdata[0]);

  /* A section belongs to the page above it. */
  for (guint i = 0; i < catalog->source->groups->len; i++) {
    const MlnKeyGroup *group = catalog->source->groups->pdata[i];
    const char *label = mln_group_label(group, "label");

    if (g_str_equal(group->type, "page")) {
      MlnPage page = {.name = group->name, .label = label, .icon = mln_group_text(group, "icon")};
      g_ptr_array_add(catalog->pages, g_memdup2(&page, sizeof page));
    } else if (g_str_equal(group->type, "section")) {
      MlnSection section = {
          .name = group->name,
          .label = label,
          .order = catalog->sections->len,
          .page = catalog->pages->len ? catalog->pages->pdata[catalog->pages->len - 1] : NULL};
      g_ptr_array_add(catalog->sections, g_memdup2(&section, sizeof section));
    }
  }
  return catalog;
}

static const MlnCatalog *
get_catalog(void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once(&once, load_catalog, NULL);
}

const GPtrArray *
mln_loader_pages(void)
{
  return get_catalog()->pages;
}

GStrv
mln_loader_builtin_names(void)
{
  g_auto(GStrv) files =
      g_resource_enumerate_children(mln_models_get_resource(), RESOURCE_DIR, 0, NULL);
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();

  for (char **file = files; *file; file++) {
    *strrchr(*file, '.') = '\0';
    g_strv_builder_add(names, *file);
  }
  return g_strv_builder_end(names);
}

char *
mln_loader_user_dir(void)
{
  return g_build_filename(g_get_user_data_dir(), "mullion", "models", NULL);
}

static gboolean
has_model_flag(const MlnSource *source, const char *name)
{
  return mln_source_flag(source, mln_source_find(source, "model", ""), name, FALSE);
}

static void
file_mistake(GPtrArray *mistakes, const char *path, const char *cause)
{
  g_autofree char *text = g_strdup_printf("%s: %s", path, cause);

  g_ptr_array_add(mistakes, mln_text_clean(text));
}

static MlnSource *
resolve_bytes(Load *load, const char *path, GBytes *bytes, guint depth)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GBytes) read = bytes ? NULL : mln_file_read(path, MLN_TABLE_SIZE_MAX, &error);
  /* Only labels can be outside ASCII, so a wrong guess at the code page changes no command. */
  g_autofree char *text =
      bytes || read ? mln_file_decode(bytes ? bytes : read, "WINDOWS-1252", NULL, &error) : NULL;

  if (!text) {
    file_mistake(load->mistakes, path, error->message);
    return NULL;
  }
  return resolve(load, path, text, depth);
}

/* A built-in table's text, up to the group that follows [model]. */
static char *
copy_head(const char *text)
{
  const char *head = strstr(text, "[model]\n");
  const char *next = head ? strstr(head, "\n[") : NULL;

  return next ? g_strndup(text, (gsize)(next - text)) : g_strdup(text);
}

static MlnSource *
resolve_builtin(Load *load, const char *name, guint depth)
{
  g_autoptr(GBytes) bytes = strchr(name, '/') ? NULL : builtin_bytes(name);
  g_autofree char *file = g_strconcat(name, SUFFIX, NULL);
  const char *text = bytes ? g_bytes_get_data(bytes, NULL) : NULL;
  g_autofree char *head = text && load->heads_only ? copy_head(text) : NULL;

  load->builtin_depth++;
  MlnSource *source = text ? resolve(load, file, head ? head : text, depth) : NULL;
  load->builtin_depth--;
  return source;
}

static MlnSource *
resolve_base(Load *load, const MlnSource *own, const MlnKeyGroup *head, const char *name,
             guint depth)
{
  if (depth == DEPTH_MAX || ++load->bases_read > BASES_MAX) {
    mln_source_mistake(own, head, "inherits",
                       _("The tables inherit in a circle, or more than %d deep"), DEPTH_MAX);
    return NULL;
  }

  g_autofree char *lower = g_ascii_strdown(name, -1);
  g_autoptr(MlnSource) base = resolve_builtin(load, lower, depth + 1);
  g_autofree char *path =
      load->dir && !strchr(name, '/') ? g_strconcat(load->dir, "/", name, SUFFIX, NULL) : NULL;
  /* A user's file takes precedence over a built-in table of the same name, which may have been
   * added later, unless the built-in name is reserved. */
  gboolean is_users =
      path && !load->builtin_depth && g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
      !(base && (g_str_equal(path, head->file) || has_model_flag(base, "reserved")));

  if (is_users)
    return resolve_bytes(load, path, NULL, depth + 1);
  if (base)
    return g_steal_pointer(&base);
  mln_source_mistake(own, head, "inherits",
                     _("There is no table “%s”: “mullionctl models” lists them"), name);
  return NULL;
}

/* Removes the keys that are not inherited, such as the base's label and its "match" patterns. */
static void
forget_identity(MlnSource *base)
{
  static const char *const keys[] = {"label",        "match",          "fallback", "abstract",
                                     "reserved",     "adds",           "no-name",  "if-nameless",
                                     "ask-if-named", "ask-if-nameless"};
  const MlnKeyGroup *head = mln_source_find(base, "model", "");

  for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
    g_hash_table_remove(head->keys, keys[i]);
}

static void
remove_features(MlnSource *merged, const MlnSource *own, const MlnKeyGroup *head)
{
  g_auto(GStrv) names = mln_text_split(mln_group_text(head, "remove"), ";");

  for (char **name = names; *name; name++)
    if (!g_ptr_array_remove(merged->groups, mln_source_find(merged, "feature", *name)))
      mln_source_mistake(own, head, "remove", _("The inherited table has no feature “%s”"), *name);
}

/* Whether to apply a built-in table's "adds" key. A user's table that inherits a released table
 * gets it without the additions, which could clash with the user's own features or be sent to a
 * display that lacks them. */
static gboolean
takes_additions(const Load *load)
{
  return !load->dir || load->unreserved_depth > 0;
}

/* Keeps only the features that "passes-on" lists. A built-in table that has grown since its release
 * lists its original features there, and users' tables inherit only those. */
static void
keep_passed_on(MlnSource *merged)
{
  g_auto(GStrv) names =
      mln_text_split(mln_group_text(mln_source_find(merged, "model", ""), "passes-on"), ";");

  for (guint i = merged->groups->len; *names && i-- > 0;) {
    const MlnKeyGroup *group = merged->groups->pdata[i];

    if (g_str_equal(group->type, "feature") &&
        !g_strv_contains((const char *const *)names, group->name))
      g_ptr_array_remove_index(merged->groups, i);
  }
}

static MlnSource *
resolve(Load *load, const char *file, const char *text, guint depth)
{
  g_autoptr(MlnSource) own = mln_source_new(load->mistakes);
  g_autoptr(MlnSource) merged = mln_source_new(load->mistakes);

  mln_source_parse(own, file, text);
  const MlnKeyGroup *head = mln_source_find(own, "model", "");
  if (!head) {
    if (load->mistakes->len == 0)
      file_mistake(load->mistakes, file, _("A table starts with [model]"));
    return NULL;
  }
  int format = mln_source_int(own, head, "format", 1, G_MAXINT, 0);
  if (format > MLN_TABLE_FORMAT) {
    g_ptr_array_set_size(load->mistakes, 0);
    mln_source_mistake(own, head, "format",
                       _("Format %d is from a newer version of Mullion; this one reads format %d"),
                       format, MLN_TABLE_FORMAT);
    return NULL;
  }
  if (!mln_group_text(head, "format"))
    mln_source_mistake(own, head, "format", _("The key is missing: write format=%d"),
                       MLN_TABLE_FORMAT);

  guint is_unreserved = load->builtin_depth > 0 && !has_model_flag(own, "reserved") ? 1 : 0;
  g_auto(GStrv) bases = mln_text_split(mln_group_text(head, "inherits"), ";");
  for (char **name = bases; *name; name++) {
    load->unreserved_depth += is_unreserved;
    g_autoptr(MlnSource) base = resolve_base(load, own, head, *name, depth);
    load->unreserved_depth -= is_unreserved;

    if (!base)
      return NULL;
    forget_identity(base);
    mln_source_overlay(merged, base);
  }
  if (!load->heads_only)
    remove_features(merged, own, head);
  mln_source_overlay(merged, own);
  if (mln_group_text(head, "adds") && takes_additions(load)) {
    g_autoptr(MlnSource) more = resolve_base(load, own, head, mln_group_text(head, "adds"), depth);

    if (!more)
      return NULL;
    forget_identity(more);
    mln_source_overlay(merged, more);
  }
  if (load->dir && load->builtin_depth == 1)
    keep_passed_on(merged);
  return g_steal_pointer(&merged);
}

static MlnModel *
build(const MlnSource *source, const char *name)
{
  if (!source || has_model_flag(source, "abstract"))
    return NULL;
  return mln_build_model(get_catalog(), source, name);
}

gboolean
mln_loader_peek_builtin(const char *name, MlnTableHead *head)
{
  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
  Load load = {.mistakes = mistakes, .heads_only = TRUE};
  g_autoptr(MlnSource) source = resolve_builtin(&load, name, 0);

  if (mistakes->len > 0)
    g_error("%s", (const char *)mistakes->pdata[0]);
  if (!source || has_model_flag(source, "abstract"))
    return FALSE;

  const MlnKeyGroup *group = mln_source_find(source, "model", "");
  *head =
      (MlnTableHead){.name = g_intern_string(name),
                     .codec = mln_codec_find(mln_group_text(group, "framing")),
                     .port = (guint16)mln_source_int(source, group, "port", 1, G_MAXUINT16, 0),
                     .fallback = (guint)mln_source_int(source, group, "fallback", 1, G_MAXINT, 0),
                     .is_reserved = has_model_flag(source, "reserved")};
  return TRUE;
}

MlnModel *
mln_loader_load_builtin(const char *name, GPtrArray *mistakes)
{
  Load load = {.mistakes = mistakes};
  g_autoptr(MlnSource) source = resolve_builtin(&load, name, 0);

  return build(source, name);
}

MlnModel *
mln_loader_load_bytes(const char *path, GBytes *bytes, GPtrArray *mistakes)
{
  g_autofree char *dir = g_path_get_dirname(path);
  g_autofree char *file = g_path_get_basename(path);
  Load load = {.mistakes = mistakes, .dir = dir};
  g_autoptr(MlnSource) source = resolve_bytes(&load, path, bytes, 0);

  /* The name ends at the first dot, because Notepad may have saved "name.ini.txt". */
  file[strcspn(file, ".")] = '\0';
  g_autofree char *lower = g_ascii_strdown(file, -1);
  g_autofree char *name = mln_text_clean(lower);
  MlnModel *model = build(source, g_strdelimit(name, " ", '-'));
  if (model)
    model->origin = g_intern_string(path);
  return model;
}

MlnModel *
mln_loader_load_file(const char *path, GPtrArray *mistakes)
{
  return mln_loader_load_bytes(path, NULL, mistakes);
}
