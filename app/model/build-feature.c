#include "base/text.h"
#include "model/build.h"
#include "model/feature.h"
#include "model/timer-lists.h"

#include <glib/gi18n.h>

static const char *const stage_names[] = {"power", "input", "mode", "value",
                                          "late",  "lock",  "last", NULL};
static const char *const encoding_names[] = {
    "plain", "signed", "decimal", "columns",  "rows",  "version", "codes",  "flags", "dotted",
    "mac",   "ip",     "whole",   "holidays", "steps", "keypad",  "remote", NULL};
static const char *const part_names[] = {
    "enabled",  "on-hour", "on-minute",  "off-hour", "off-minute", "input",  "days",
    "weekly",   "daily",   "tag",        "century",  "year",       "month",  "day",
    "hour",     "minute",  "am",         "weekday",  "on-am",      "off-am", "off-enabled",
    "off-days", "repeat",  "off-repeat", NULL};

void
mln_build_place(const MlnBuild *build, const MlnKeyGroup *group, const char *key, const char *text,
                MlnPlace *place)
{
  if (!text)
    return;

  g_auto(GStrv) halves = g_strsplit(text, "/", 2);
  g_auto(GStrv) ends = g_strsplit(halves[0] ? halves[0] : "", "-", 2);
  int first;
  int last;
  int mask = 0;
  if (!ends[0] || !mln_text_to_int(g_strstrip(ends[0]), 1, 36, &first) ||
      !mln_text_to_int(g_strstrip(ends[1] ? ends[1] : ends[0]), first, MIN(first + 3, 36), &last) ||
      (halves[1] && !mln_text_to_int(g_strstrip(halves[1]), 1,
                                     last > first ? G_MAXUINT16 : G_MAXUINT8, &mask))) {
    mln_source_mistake(build->source, group, key,
                       _("“%s” is not a place: write a byte from 1 to 36, a span such as 1-2, or a "
                         "byte and a mask such as 2/0xF0"),
                       text);
    return;
  }
  place->offset = (guint8)(first - 1);
  place->size = (guint8)(last - first + 1);
  place->mask = mask ? (guint32)mask : G_MAXUINT32 >> (32 - 8 * place->size);
}

static void
read_parts(const MlnBuild *build, const MlnKeyGroup *group, MlnFeature *feature)
{
  g_auto(GStrv) items = mln_text_split(mln_group_text(group, "parts"), ";");
  MlnPart first = MLN_PART_ENABLED;
  MlnPart last = MLN_PART_WEEKLY;

  for (char **item = items; *item; item++) {
    g_auto(GStrv) pair = g_strsplit(*item, "=", 2);
    MlnPart part = 0;

    while (part < MLN_N_PARTS && !g_str_equal(part_names[part], g_strstrip(pair[0])))
      part++;
    if (part == MLN_N_PARTS || !pair[1])
      mln_source_mistake(build->source, group, "parts",
                         _("“%s” is not a part and its place, such as hour=1"), *item);
    else
      mln_build_place(build, group, "parts", pair[1], &feature->parts[part]);
    if (part < MLN_N_PARTS && feature->parts[part].size > (part == MLN_PART_YEAR ? 2 : 1))
      mln_source_mistake(build->source, group, "parts",
                         _("A part is at most one byte, and a year two"));
  }

  if (feature->kind != MLN_KIND_SCHEDULE) {
    first = feature->kind == MLN_KIND_DATE ? MLN_PART_YEAR : MLN_PART_HOUR;
    last = feature->kind == MLN_KIND_DATE ? MLN_PART_DAY : MLN_PART_MINUTE;
  }
  gboolean is_timer = feature->kind == MLN_KIND_SCHEDULE && feature->parts[MLN_PART_REPEAT].size;
  for (MlnPart part = 0; part < MLN_N_PARTS; part++)
    if (!feature->parts[part].size && (is_timer ? part <= MLN_PART_DAYS || part >= MLN_PART_ON_AM
                                                : part >= first && part <= last))
      mln_source_mistake(build->source, group, "parts", _("The part “%s” is missing"),
                         part_names[part]);
}

static void
read_section(const MlnBuild *build, const MlnKeyGroup *group, MlnFeature *feature)
{
  const GPtrArray *sections = build->catalog->sections;
  g_autofree const char **names = g_new0(const char *, sections->len + 1);

  for (guint i = 0; i < sections->len; i++)
    names[i] = ((const MlnSection *)sections->pdata[i])->name;
  feature->section = sections->pdata[mln_source_pick(build->source, group, "section", names, 0)];
}

static MlnCommand *
find_command(const MlnBuild *build, const MlnKeyGroup *group, const char *key)
{
  const char *name = mln_group_text(group, key);
  const MlnKeyGroup *named = mln_source_find(build->source, "command", name);

  if (name && !named)
    mln_source_mistake(build->source, group, key, _("There is no [command %s]"), name);
  return named ? mln_build_command(build, named) : NULL;
}

/* A feature that shares a command cannot change that command's keys or flags. */
static void
reject_command_keys(const MlnBuild *build, const MlnKeyGroup *group, const MlnCommand *command)
{
  g_auto(GStrv) keys = mln_source_command_keys();

  for (char **key = keys; *key; key++)
    if (mln_group_text(group, *key))
      mln_source_mistake(build->source, group, *key,
                         _("The feature sits in [command %s], so this key belongs there"),
                         command->name);
  for (const MlnFlagName *flag = mln_flag_names; flag->name; flag++) {
    if (flag->level != MLN_LEVEL_COMMAND || !mln_group_text(group, flag->name))
      continue;

    /* "~flag" may drop a flag that the feature inherited, but not one that the command has. */
    if (mln_source_flag(build->source, group, flag->name, FALSE) ||
        mln_command_has_flag(command, flag->bit))
      mln_source_mistake(build->source, group, flag->name,
                         _("The feature sits in [command %s], so the flag “%s” belongs there"),
                         command->name, flag->name);
  }
}

static void
read_command(const MlnBuild *build, const MlnKeyGroup *group, MlnFeature *feature)
{
  MlnCommand *command = find_command(build, group, "command");
  MlnCommand *shortcut = find_command(build, group, "shortcut");

  if (command)
    reject_command_keys(build, group, command);
  else
    command = mln_build_command(build, group);
  if (shortcut)
    shortcut->is_shortcut = TRUE;
  feature->command = command;
  feature->shortcut = shortcut;

  MlnAccess possible =
      (command->has_get ? MLN_ACCESS_READ : 0) | (command->has_set ? MLN_ACCESS_WRITE : 0);
  feature->access = mln_source_pick(build->source, group, "access", mln_access_names, possible);
  if (feature->access & ~possible || (possible && !feature->access))
    mln_source_mistake(build->source, group, "access", _("The command’s codes allow only “%s”"),
                       mln_access_names[possible]);
  if (feature->kind == MLN_KIND_ACTION && feature->access != MLN_ACCESS_WRITE)
    mln_source_mistake(build->source, group, "get", _("An action has only a “set” code"));
}

static void
read_labels(const MlnBuild *build, const MlnKeyGroup *group, MlnFeature *feature)
{
  feature->label = mln_group_label(group, "label");
  feature->english = g_intern_string(mln_group_text(group, "label"));
  feature->verb = mln_group_label(group, "verb");
  feature->description = mln_group_label(group, "description");
  feature->unit = mln_group_label(group, "unit");
  feature->warning = mln_group_label(group, "warning");
  feature->sample = g_intern_string(mln_group_text(group, "sample"));
  if (!feature->label || !mln_group_text(group, "kind") || !mln_group_text(group, "section"))
    mln_source_mistake(
        build->source, group, NULL,
        _("No model has a feature of this name yet, so it needs “label”, “kind” and “section”"));
  if (feature->label && mln_group_text(group, "pages")) {
    g_autofree char *numbered =
        g_strdup_printf("%s %c", feature->label, group->name[strlen(group->name) - 1]);
    feature->label = g_intern_string(numbered);
    feature->english = feature->name;
  }
}

static double
read_mm_per_step(const MlnSource *source, const MlnKeyGroup *group, MlnKind kind)
{
  const char *text = mln_group_text(group, "mm-per-step");
  char *end = NULL;
  double mm = text ? g_ascii_strtod(text, &end) : 0;

  if (!text || (kind == MLN_KIND_RANGE && !*end && mm >= 0.001 && mm <= 100))
    return mm;
  mln_source_mistake(source, group, "mm-per-step",
                     _("Only a range takes this key: write millimeters from 0.001 to 100"));
  return 0;
}

static void
read_arithmetic(const MlnSource *source, const MlnKeyGroup *group, MlnFeature *feature)
{
  feature->unknown = mln_source_int(source, group, "unknown", 0, G_MAXUINT16, -1);
  feature->unless_given = mln_source_int(source, group, "unless-given", 0, G_MAXUINT8, -1);
  feature->off_code = mln_source_int(source, group, "off-code", 0, G_MAXUINT8, -1);
  feature->off_if_listed = mln_source_int(source, group, "off-if-listed", 0, G_MAXUINT8, -1);
  feature->step = mln_source_int(source, group, "step", 1, 1000, 1);
  feature->divide = mln_source_int(source, group, "divide", 1, 1000, 1);
  feature->add = mln_source_int(source, group, "add", G_MININT16, G_MAXINT16, 0);
  feature->mm_per_step = read_mm_per_step(source, group, feature->kind);
  feature->tag_max = (guint8)mln_source_int(source, group, "tag-max", 1, MLN_TAG_MAX, 7);
  if (feature->off_code >= 0 && feature->kind != MLN_KIND_SWITCH)
    mln_source_mistake(source, group, "off-code", _("Only a switch takes this key"));
  if (feature->off_if_listed >= 0 &&
      (feature->kind != MLN_KIND_SWITCH || feature->access != MLN_ACCESS_READ))
    mln_source_mistake(source, group, "off-if-listed",
                       _("Only a switch that cannot be written takes this key"));
}

static void
read_layout(const MlnBuild *build, const MlnKeyGroup *group, MlnFeature *feature)
{
  const MlnSource *source = build->source;
  gboolean is_date = feature->kind == MLN_KIND_DATE;

  feature->encoding =
      mln_source_pick(source, group, "encoding", encoding_names, MLN_ENCODING_PLAIN);
  feature->base = mln_source_int(source, group, "base", 1, 15, 15);
  feature->min = mln_source_int(source, group, "min", G_MININT16, G_MAXUINT16, is_date ? 2000 : 0);
  feature->max = mln_source_int(source, group, "max", feature->min, G_MAXUINT16,
                                MAX(feature->min, is_date ? 2099 : 100));
  feature->keep = mln_source_int(source, group, "keep", 0, G_MAXUINT8, -1);
  read_arithmetic(source, group, feature);

  if (mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_TIMER_LISTS)) {
    mln_timer_page_place(feature,
                         (guint)g_ascii_digit_value(group->name[strlen(group->name) - 1]) - 1);
    return;
  }
  if (feature->kind == MLN_KIND_SCHEDULE || is_date || feature->kind == MLN_KIND_TIME) {
    read_parts(build, group, feature);
    return;
  }
  if ((feature->kind != MLN_KIND_ACTION || feature->n_choices > 0) && feature->off_if_listed < 0)
    mln_build_place(build, group, "at",
                    mln_group_text(group, "at") ? mln_group_text(group, "at") : "1",
                    &feature->place);
  if (feature->off_code < 0)
    feature->set_place = feature->place;
  mln_build_place(build, group, "set-at", mln_group_text(group, "set-at"), &feature->set_place);
  if (feature->kind == MLN_KIND_RANGE)
    mln_build_place(build, group, "max-at", mln_group_text(group, "max-at"), &feature->max_place);
}

void
mln_build_feature(const MlnBuild *build, MlnFeature *feature)
{
  const MlnSource *source = build->source;
  const MlnKeyGroup *group = build->feature_groups->pdata[feature->index];

  feature->name = group->name;
  feature->kind = mln_source_pick(source, group, "kind", mln_kind_names, MLN_KIND_RANGE);
  feature->stage = mln_source_pick(source, group, "stage", stage_names, MLN_STAGE_VALUE);
  feature->flags = mln_source_flags(source, group, MLN_LEVEL_FEATURE);
  read_labels(build, group, feature);
  read_section(build, group, feature);
  read_command(build, group, feature);
  mln_build_choices(build, feature);
  read_layout(build, group, feature);
  feature->is_setting = !mln_feature_has_flag(feature, MLN_FEATURE_FLAG_NO_SNAPSHOT) &&
                        feature->access == MLN_ACCESS_BOTH;
}

static const MlnFeature *
find_other(const MlnBuild *build, const MlnKeyGroup *group, const char *key, const char *name)
{
  const MlnFeature *other = mln_model_feature(build->model, name);

  if (name && !other)
    mln_source_mistake(build->source, group, key, _("The table has no feature “%s”"), name);
  return other;
}

void
mln_build_link_feature(const MlnBuild *build, MlnFeature *feature)
{
  const MlnKeyGroup *group = build->feature_groups->pdata[feature->index];
  const char *key = mln_group_text(group, "only-if") ? "only-if" : "needs";
  g_auto(GStrv) needs = mln_text_split(mln_group_text(group, key), "=");

  feature->otherwise = find_other(build, group, "otherwise", mln_group_text(group, "otherwise"));
  if (feature->otherwise &&
      (feature->otherwise->command != feature->command || feature->kind != MLN_KIND_RANGE ||
       feature->otherwise->kind != MLN_KIND_RANGE))
    mln_source_mistake(build->source, group, "otherwise", _("“%s” is not a range in this command"),
                       feature->otherwise->name);
  feature->offered_by = find_other(build, group, "offered-by", mln_group_text(group, "offered-by"));

  feature->needs = find_other(build, group, key, needs[0]);
  if (!feature->needs)
    return;
  const MlnChoice *choice = needs[1] ? mln_feature_choice(feature->needs, needs[1]) : NULL;
  if (choice)
    feature->needs_choice = choice->name;
  else
    mln_source_mistake(
        build->source, group, key,
        _("Write a feature and one of its choices, such as color-temperature=user1"));
  if (!choice || !g_str_equal(key, "only-if"))
    return;

  MlnFeature *gate = &build->model->features[feature->needs->index];
  MlnCommand *command = &build->model->commands[feature->command->index];
  feature->is_gated = gate->is_gate = TRUE;
  gate->flags |= MLN_FEATURE_FLAG_CHANGES_OTHERS;
  if (command != gate->command) {
    command->flags |= MLN_COMMAND_FLAG_CONDITIONAL;
    command->flags &= ~(guint)MLN_COMMAND_FLAG_OPTIONAL;
  }
}
