#include "model/build.h"

#include "base/text.h"
#include "model/set-ip.h"
#include "model/summary.h"

#include <glib/gi18n.h>

#define MS_MAX 600000
#define FEATURES_MAX 500

gpointer
mln_build_alloc(const MlnBuild *build, gsize size)
{
  gpointer memory = g_malloc0(MAX(size, 1));

  g_ptr_array_add(build->model->owned, memory);
  return memory;
}

static guint
read_ms(const MlnBuild *build, const MlnKeyGroup *group, const char *key, int min, guint otherwise)
{
  return (guint)mln_source_int(build->source, group, key, min, MS_MAX, (int)otherwise);
}

static void
read_head(const MlnBuild *build, const MlnKeyGroup *head)
{
  const MlnSource *source = build->source;
  MlnModel *model = build->model;

  model->label = mln_group_label(head, "label");
  model->label = model->label ? model->label : model->name;
  model->cable = mln_group_label(head, "cable");
  model->setup = mln_group_label(head, "setup");
  model->tiling_name = g_intern_string(
      mln_group_text(head, "tiling-name") ? mln_group_text(head, "tiling-name") : _("Tiling"));
  model->match = mln_text_split(mln_group_text(head, "match"), ";");
  model->fallback = (guint)mln_source_int(source, head, "fallback", 1, 100, 0);
  model->port = (guint16)mln_source_int(source, head, "port", 1, G_MAXUINT16, 0);
  model->timeout_ms = read_ms(build, head, "timeout", 10, 500);
  model->probe_timeout_ms = read_ms(build, head, "probe-timeout", 10, model->timeout_ms);
  model->attempts = (guint)mln_source_int(source, head, "attempts", 1, 10, 3);
  model->gap_ms = read_ms(build, head, "gap", 0, 0);
  model->silence_ms = read_ms(build, head, "silence-wait", 0, 0);
  model->start_ms = read_ms(build, head, "start-time", 0, 40000);
  model->save_delay_ms = read_ms(build, head, "save-delay", 0, 2000);
  model->flags = mln_source_flags(source, head, MLN_LEVEL_MODEL);
  model->if_nameless = g_intern_string(mln_group_text(head, "if-nameless"));
  model->codec = mln_codec_find(mln_group_text(head, "framing"));
  if (!model->codec) {
    g_autoptr(GString) names = g_string_new(NULL);

    for (const MlnCodec *const *codec = mln_codec_list(); *codec; codec++)
      mln_text_append_item(names, ", ", (*codec)->name);
    mln_source_mistake(source, head, "framing",
                       _("The table must inherit from another, or name its framing: %s"),
                       names->str);
  } else if (!mln_group_text(head, "port")) {
    mln_source_mistake(source, head, "port", _("The key is missing"));
  }
}

/* Returns the code for @page, counted from 1. @codes is one code for all pages, or "A;B;C" with one
 * for each page, or NULL. */
static char *
code_for_page(const char *codes, int page, int pages)
{
  g_auto(GStrv) each = mln_text_split(codes, ";");

  return g_strdup(pages > 1 && (int)g_strv_length(each) == pages ? each[page - 1] : codes);
}

/* Merges the keys of a feature. Its own keys override its template's, which override the
 * catalog's. */
static void
add_feature_groups(const MlnBuild *build, const MlnKeyGroup *own)
{
  const MlnKeyGroup *shared = mln_source_find(build->catalog->source, "feature", own->name);
  const char *like = mln_group_text(own, "like");
  const MlnKeyGroup *template = mln_source_find(build->source, "template", like);
  const char *kind = mln_group_text(own, "kind");
  int pages = mln_source_int(build->source, own, "pages", 1, 9, 0);

  if (like && !template)
    mln_source_mistake(build->source, own, "like", _("There is no [template %s]"), like);
  /* A user's table may have used this name, with its own meaning, before the catalog had it. */
  if (kind && mln_source_flag(build->catalog->source, shared, "added", FALSE))
    shared = NULL;
  if (shared && kind && !g_str_equal(kind, mln_group_text(shared, "kind")))
    mln_source_mistake(build->source, own, "kind", _("%s is of the kind “%s” on every model"),
                       own->name, mln_group_text(shared, "kind"));

  g_auto(GStrv) codes = mln_text_split(mln_group_text(own, "code"), ";");
  if (pages > 1 && g_strv_length(codes) > 1 && (int)g_strv_length(codes) != pages)
    mln_source_mistake(build->source, own, "code", _("Give one code, or one for each page"));

  for (int page = 1; page <= MAX(pages, 1); page++) {
    const char digits[][2] = {{(char)('0' + page)}, {(char)('0' + page - 1)}};
    g_autofree char *name = pages ? g_strdup_printf("%s-%d", own->name, page) : g_strdup(own->name);
    g_autofree char *code = code_for_page(mln_group_text(own, "code"), page, pages);
    MlnKeyGroup *group = mln_group_new_like(own, name);

    mln_group_overlay(group, shared);
    mln_group_overlay(group, template);
    mln_group_overlay(group, own);
    if (code)
      mln_group_substitute(group, "{code}", code);
    mln_group_substitute(group, "{page}", digits[0]);
    mln_group_substitute(group, "{index}", digits[1]);
    g_ptr_array_add(build->feature_groups, group);
  }
}

static void
gather_features(const MlnBuild *build)
{
  const GPtrArray *shared = build->catalog->source->groups;
  const GPtrArray *own = build->source->groups;

  for (guint i = 0; i < shared->len; i++) {
    const MlnKeyGroup *known = shared->pdata[i];
    const MlnKeyGroup *group = g_str_equal(known->type, "feature")
                                   ? mln_source_find(build->source, "feature", known->name)
                                   : NULL;

    if (group)
      add_feature_groups(build, group);
  }
  for (guint i = 0; i < own->len; i++) {
    const MlnKeyGroup *group = own->pdata[i];

    if (g_str_equal(group->type, "page") || g_str_equal(group->type, "section"))
      mln_source_mistake(
          build->source, group, NULL,
          _("Pages and sections are the same for all models, so a table cannot add one"));
    if (g_str_equal(group->type, "feature") &&
        !mln_source_find(build->catalog->source, "feature", group->name))
      add_feature_groups(build, group);
  }
}

/* Parses one item of the "match" key: a pattern for the model name, FEATURE:PATTERN for another
 * text feature, or FEATURE:FIRST..LAST for a range of versions. */
static MlnClue
read_clue(const MlnModel *model, const char *text)
{
  g_auto(GStrv) halves = g_strsplit(text, ":", 2);
  const MlnFeature *other =
      halves[1] ? mln_model_feature_with(model, halves[0], MLN_ACCESS_READ) : NULL;

  if (!other || other->kind != MLN_KIND_TEXT)
    return (MlnClue){.feature = mln_model_feature_with(model, MLN_MODEL_NAME, MLN_ACCESS_READ),
                     .is_name = TRUE,
                     .pattern = g_intern_string(text)};

  const char *dots = strstr(halves[1], "..");
  if (dots)
    return (MlnClue){
        .feature = other, .first = mln_version_of(halves[1]), .last = mln_version_of(dots)};
  return (MlnClue){.feature = other, .pattern = g_intern_string(halves[1])};
}

static void
read_clues(const MlnBuild *build, const MlnKeyGroup *head)
{
  MlnModel *model = build->model;

  mln_build_code(build, head, "ask-if-named", &model->ask_if_named);
  mln_build_code(build, head, "ask-if-nameless", &model->ask_if_nameless);
  model->clues = mln_build_new(build, MlnClue, g_strv_length(model->match));
  for (guint i = 0; model->match[i]; i++)
    model->clues[i] = read_clue(model, model->match[i]);
}

static void
read_set_ip(const MlnBuild *build, const MlnKeyGroup *head)
{
  MlnModel *model = build->model;
  const char *since = mln_group_text(head, "set-ip-since");

  model->set_ip = mln_text_split(mln_group_text(head, "set-ip"), ";");
  model->set_ip_since = since ? mln_version_of(since) : 0;
  if (since && model->set_ip_since <= 0)
    mln_source_mistake(build->source, head, "set-ip-since", _("Give a version, such as 2.10"));
  if (*model->set_ip && !strstr(mln_group_text(head, "set-ip"), "{address"))
    mln_source_mistake(build->source, head, "set-ip", _("No command holds {address}"));
  for (guint i = 0; model->set_ip[i]; i++) {
    g_autoptr(GError) error = NULL;
    MlnBytes body;

    if (!mln_set_ip_compose(model, i, &(MlnIpSettings){0}, &body, &error))
      mln_source_mistake(build->source, head, "set-ip", "%s", error->message);
  }
}

static void
read_summary(const MlnBuild *build, const MlnKeyGroup *head)
{
  MlnModel *model = build->model;
  MlnSummary *summary = &model->summary;
  const MlnFeature *power = mln_model_feature(model, MLN_POWER);
  g_auto(GStrv) names = mln_text_split(mln_group_text(head, "summary-of"), ";");

  if (!mln_build_code(build, head, "summary", &summary->get))
    return;
  summary->len = g_strv_length(names);
  summary->commands = mln_build_new(build, const MlnCommand *, summary->len);
  for (guint i = 0; i < summary->len; i++) {
    const MlnFeature *feature = mln_model_feature_with(model, names[i], MLN_ACCESS_READ);

    if (feature && feature->command->report.bits.len == 1)
      summary->commands[i] = feature->command;
    else if (!g_str_equal(names[i], "-"))
      mln_source_mistake(build->source, head, "summary-of",
                         _("“%s” is not a feature with a report of one byte"), names[i]);
  }
  if (!power || !mln_summary_covers(model, power->command) ||
      MAX(summary->len, summary->get.len) > model->codec->max_body)
    mln_source_mistake(build->source, head, "summary",
                       _("A summary holds “power”, and at most %u bytes"), model->codec->max_body);
}

/* Reads the "auto-id" key. The procedures "samsung" and "nec" each need the framing of the same
 * name, and are the default for that framing. */
static void
read_auto_id(const MlnBuild *build, const MlnKeyGroup *head)
{
  static const char *const names[] = {"none", "samsung", "nec", NULL};
  MlnModel *model = build->model;
  MlnAutoId usual = MLN_AUTO_ID_NONE;

  for (guint i = 0; names[i]; i++)
    if (g_str_equal(names[i], model->codec->name))
      usual = i;
  model->auto_id = mln_source_pick(build->source, head, "auto-id", names, usual);
  if (model->auto_id != MLN_AUTO_ID_NONE && model->auto_id != usual)
    mln_source_mistake(build->source, head, "auto-id", _("This needs framing=%s"),
                       names[model->auto_id]);
}

static void
build_parts(const MlnBuild *build, const MlnKeyGroup *head)
{
  MlnModel *model = build->model;

  gather_features(build);
  if (build->feature_groups->len > FEATURES_MAX) {
    mln_source_mistake(build->source, head, NULL, _("A table may have at most %d features"),
                       FEATURES_MAX);
    return;
  }
  model->n_features = build->feature_groups->len;
  model->features = mln_build_new(build, MlnFeature, model->n_features);
  /* Each feature adds at most two commands: its own and a shortcut. */
  model->commands = mln_build_new(build, MlnCommand, (gsize)model->n_features * 2);

  for (guint i = 0; i < model->n_features; i++) {
    model->features[i].index = i;
    mln_build_feature(build, &model->features[i]);
  }
  for (guint i = 0; i < model->n_features; i++)
    mln_build_link_feature(build, &model->features[i]);
  for (guint i = 0; i < model->n_commands; i++)
    mln_build_finish_command(build, &model->commands[i]);

  mln_build_blocks(build);
  read_clues(build, head);
  read_set_ip(build, head);
  read_summary(build, head);
  read_auto_id(build, head);

  const char *save = mln_group_text(head, "save");
  model->save = mln_model_feature(model, save);
  if (save && (!model->save || model->save->kind != MLN_KIND_ACTION))
    mln_source_mistake(build->source, head, "save", _("The table has no action “%s”"), save);
  /* Skip the consistency checks after a mistake in a key, which they would report a second time. */
  if (build->source->mistakes->len == 0)
    mln_build_check(build);
}

MlnModel *
mln_build_model(const MlnCatalog *catalog, const MlnSource *source, const char *name)
{
  const MlnKeyGroup *head = mln_source_find(source, "model", "");
  g_autoptr(MlnModel) model = g_new0(MlnModel, 1);
  g_autoptr(GPtrArray) feature_groups =
      g_ptr_array_new_with_free_func((GDestroyNotify)mln_group_free);
  g_autoptr(GPtrArray) command_groups = g_ptr_array_new();
  MlnBuild build = {.catalog = catalog,
                    .source = source,
                    .model = model,
                    .feature_groups = feature_groups,
                    .command_groups = command_groups};

  model->name = g_intern_string(name);
  model->strings = g_string_chunk_new(1024);
  model->owned = g_ptr_array_new_with_free_func(g_free);
  read_head(&build, head);
  if (model->codec)
    build_parts(&build, head);
  return source->mistakes->len == 0 ? g_steal_pointer(&model) : NULL;
}
