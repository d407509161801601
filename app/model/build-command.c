#include "base/text.h"
#include "model/build.h"
#include "model/field.h"

#include <glib/gi18n.h>

#define DATA_MAX 36

gboolean
mln_build_code(const MlnBuild *build, const MlnKeyGroup *group, const char *key, MlnBytes *code)
{
  const char *text = mln_group_text(group, key);
  g_autoptr(GError) error = NULL;

  /* "-" means an empty code: the command consists only of its data. */
  if (text && !build->model->codec->parse_code(g_str_equal(text, "-") ? "" : text, code, &error))
    mln_source_mistake(build->source, group, key, "%s", error->message);
  return text != NULL;
}

/* Pairs of hex digits, with a dot for each digit that is not fixed. "..*32" repeats a pair. */
static void
read_pattern(const MlnBuild *build, const MlnKeyGroup *group, const char *key, MlnPattern *pattern)
{
  g_auto(GStrv) words = mln_text_split(mln_group_text(group, key), " \t");

  for (char **each = words; *each; each++) {
    const char *word = *each;
    guint8 bits = 0;
    guint8 fixed = 0;
    int times = 1;

    if (strspn(word, "0123456789abcdefABCDEF.") != 2 ||
        (word[2] && (word[2] != '*' || !mln_text_to_int(word + 3, 1, DATA_MAX, &times))) ||
        pattern->bits.len + times > DATA_MAX) {
      mln_source_mistake(build->source, group, key,
                         _("“%s” does not fit: write up to %d bytes, each two hex digits or dots, "
                           "as in “.. 00 0.”"),
                         word, DATA_MAX);
      return;
    }
    for (gsize i = 0; i < 2; i++) {
      bits = (guint8)(bits << 4 | (word[i] == '.' ? 0 : g_ascii_xdigit_value(word[i])));
      fixed = (guint8)(fixed << 4 | (word[i] == '.' ? 0 : 0xF));
    }
    while (times-- > 0) {
      mln_bytes_append_byte(&pattern->bits, bits);
      mln_bytes_append_byte(&pattern->fixed, fixed);
    }
  }
}

static double
read_version(const MlnBuild *build, const MlnKeyGroup *group, const char *key)
{
  const char *text = mln_group_text(group, key);

  if (text && (mln_version_of(text) <= 0 ||
               !mln_source_find(build->source, "feature", MLN_PROTOCOL_VERSION)))
    mln_source_mistake(build->source, group, key,
                       _("Write a version such as 2.10, in a table that has “protocol-version”"));
  return text ? mln_version_of(text) : 0;
}

static void
read_oddities(const MlnBuild *build, const MlnKeyGroup *group, MlnCommand *command)
{
  const MlnSource *source = build->source;
  MlnPattern lead = {0};

  read_pattern(build, group, "lead", &lead);
  command->lead = lead.bits;
  mln_build_place(build, group, "older-lacks", mln_group_text(group, "older-lacks"),
                  &command->older_lacks);
  mln_build_code(build, group, "older-code", &command->older_code);
  command->since = read_version(build, group, "since");
  command->short_before = read_version(build, group, "short-before");
  command->ignores = mln_source_int(source, group, "ignores", 0, G_MAXUINT8, -1);
  if (mln_build_code(build, group, "short-get", &command->short_get) !=
          (command->short_before > 0) ||
      (command->short_before > 0 && (command->since <= 0 || !command->has_get)))
    mln_source_mistake(source, group, "short-get",
                       _("“short-get” goes with “get”, “short-before” and “since”"));
}

static void
read_flags(const MlnBuild *build, const MlnKeyGroup *group, MlnCommand *command)
{
  const MlnSource *source = build->source;
  const MlnKeyGroup *head = mln_source_find(source, "model", "");

  command->flags = mln_source_flags(source, group, MLN_LEVEL_COMMAND);
  if (build->model->codec->reads_with_ff)
    command->flags |= MLN_COMMAND_FLAG_READS_WITH_FF;

  /* The model's "all-optional" is only a default, which a command's "~optional" overrides. */
  gboolean may_be_optional = command->has_get && !g_str_equal(command->name, MLN_POWER) &&
                             !mln_command_has_flag(command, MLN_COMMAND_FLAG_CONDITIONAL);
  if (may_be_optional && mln_source_flag(source, head, "all-optional", FALSE) &&
      mln_source_flag(source, group, "optional", TRUE))
    command->flags |= MLN_COMMAND_FLAG_OPTIONAL;
}

MlnCommand *
mln_build_command(const MlnBuild *build, const MlnKeyGroup *group)
{
  const MlnSource *source = build->source;
  MlnModel *model = build->model;
  guint index;

  if (g_ptr_array_find(build->command_groups, group, &index))
    return &model->commands[index];

  MlnCommand *command = &model->commands[model->n_commands];
  g_ptr_array_add(build->command_groups, (gpointer)group);
  command->index = model->n_commands++;
  command->name = group->name;
  command->has_get = mln_build_code(build, group, "get", &command->get);
  command->has_set = mln_build_code(build, group, "set", &command->set);
  mln_build_code(build, group, "select", &command->select);
  read_pattern(build, group, "data", &command->data);
  read_pattern(build, group, "report", &command->report);
  command->set_timeout_ms =
      (guint)mln_source_int(source, group, "set-timeout", 10, 600000, (int)model->timeout_ms);
  command->settle_ms = (guint)mln_source_int(source, group, "settle", 0, 600000, 0);
  command->apply_ms = (guint)mln_source_int(source, group, "apply-time", 0, 600000, 300);
  read_oddities(build, group, command);
  read_flags(build, group, command);
  if (!command->has_get && !command->has_set)
    mln_source_mistake(source, group, NULL,
                       _("It needs a “get” or a “set” code, or a “command” that has one"));
  if (mln_command_has_flag(command, MLN_COMMAND_FLAG_OPTIONAL) && !command->has_get)
    mln_source_mistake(source, group, "optional",
                       _("Only a command with a “get” code can be optional"));
  return command;
}

static void
lengthen(MlnPattern *pattern, guint len)
{
  while (pattern->bits.len < len) {
    mln_bytes_append_byte(&pattern->bits, 0);
    mln_bytes_append_byte(&pattern->fixed, 0);
  }
}

static void
list_features(const MlnBuild *build, MlnCommand *command, const MlnKeyGroup *group)
{
  const MlnModel *model = build->model;
  g_auto(GStrv) ascending = mln_text_split(mln_group_text(group, "ascending"), ";");
  guint n = 0;

  for (guint i = 0; i < model->n_features; i++)
    n += model->features[i].command == command || model->features[i].shortcut == command;
  command->features = mln_build_new(build, const MlnFeature *, n + 1);
  n = 0;
  for (guint i = 0; i < model->n_features; i++)
    if (model->features[i].command == command || model->features[i].shortcut == command)
      command->features[n++] = &model->features[i];

  command->ascending = mln_build_new(build, const MlnFeature *, g_strv_length(ascending) + 1);
  for (guint i = 0; ascending[i]; i++) {
    const MlnFeature *feature = mln_model_feature(model, ascending[i]);

    if (!feature || feature->command != command || feature->kind != MLN_KIND_RANGE)
      mln_source_mistake(build->source, group, "ascending",
                         _("“%s” is not a range in this command"), ascending[i]);
    command->ascending[i] = feature;
  }
}

static MlnBytes
extent_of(const MlnCommand *command, const MlnFeature *feature, MlnPurpose purpose)
{
  MlnBytes extent = {0};

  if (command->is_shortcut)
    extent.len = feature->place.size;
  else
    mln_field_cover(feature, purpose, &extent);
  return extent;
}

void
mln_build_finish_command(const MlnBuild *build, MlnCommand *command)
{
  const MlnKeyGroup *group = build->command_groups->pdata[command->index];
  gboolean has_data = command->data.bits.len > 0;
  gboolean has_report = command->report.bits.len > 0;

  list_features(build, command, group);
  for (const MlnFeature **each = command->features; *each; each++)
    if ((*each)->off_code >= 0 ||
        mln_group_text(build->feature_groups->pdata[(*each)->index], "set-at"))
      command->flags |= MLN_COMMAND_FLAG_OWN_LAYOUT;
  if (!has_report && command->has_get &&
      !mln_command_has_flag(command, MLN_COMMAND_FLAG_OWN_LAYOUT))
    command->report = command->data;

  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnFeature *feature = *each;
    MlnBytes extent = extent_of(command, feature, MLN_PURPOSE_SET);
    MlnBytes reported = extent_of(command, feature, MLN_PURPOSE_GET);

    if (feature->access & MLN_ACCESS_WRITE) {
      if (has_data && extent.len > command->data.bits.len)
        mln_source_mistake(build->source, build->feature_groups->pdata[feature->index], "at",
                           _("It lies beyond the command’s data, which ends at byte %u"),
                           command->data.bits.len);
      lengthen(&command->data, extent.len);
    }
    if (feature->access & MLN_ACCESS_READ)
      lengthen(&command->report,
               (guint)MAX(reported.len, feature->max_place.offset + feature->max_place.size));
    /* These reports vary in length, so they have no fixed pattern. */
    if (feature->encoding == MLN_ENCODING_WHOLE ||
        (feature->kind == MLN_KIND_TEXT && feature->encoding != MLN_ENCODING_VERSION &&
         feature->encoding != MLN_ENCODING_FLAGS && feature->encoding != MLN_ENCODING_IP))
      command->report = (MlnPattern){0};
  }
}
