#include "model/build.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/timer-lists.h"

#include <glib/gi18n.h>

static gboolean
encoding_suits(const MlnFeature *feature)
{
  gboolean for_text =
      feature->encoding >= MLN_ENCODING_VERSION && feature->encoding <= MLN_ENCODING_IP;

  if (feature->encoding == MLN_ENCODING_PLAIN)
    return TRUE;
  if (feature->encoding == MLN_ENCODING_HOLIDAYS)
    return feature->kind == MLN_KIND_TEXT && feature->access == MLN_ACCESS_BOTH &&
           !feature->command->features[1] && !feature->command->older_lacks.size;
  if (mln_field_is_paired_lock(feature))
    return feature->kind == MLN_KIND_CHOICE && feature->place.mask == G_MAXUINT16 &&
           feature->place.size == 2;
  if (((feature->encoding == MLN_ENCODING_SIGNED || feature->encoding == MLN_ENCODING_STEPS) &&
       feature->place.size > 2) ||
      (feature->encoding == MLN_ENCODING_STEPS &&
       (feature->max_place.size || (feature->min - feature->add) % feature->step != 0)) ||
      (feature->encoding == MLN_ENCODING_IP && feature->place.size != 4) ||
      (feature->encoding == MLN_ENCODING_WHOLE &&
       (feature->access != MLN_ACCESS_READ || feature->place.offset > 0)))
    return FALSE;
  return for_text ? feature->kind == MLN_KIND_TEXT && feature->access == MLN_ACCESS_READ
                  : feature->kind == MLN_KIND_RANGE;
}

/* The largest number that fits in the feature's field. */
static gint64
room_of(const MlnFeature *feature, MlnPurpose purpose)
{
  const MlnPlace *place = feature->kind == MLN_KIND_SCHEDULE ? &feature->parts[MLN_PART_INPUT]
                          : purpose == MLN_PURPOSE_SET && feature->set_place.size
                              ? &feature->set_place
                              : &feature->place;
  gint64 room = place->size ? place->mask >> g_bit_nth_lsf(place->mask, -1) : 0;

  if (feature->encoding == MLN_ENCODING_FLAGS || feature->encoding == MLN_ENCODING_WHOLE ||
      feature->off_if_listed >= 0)
    return G_MAXINT32;
  if (mln_field_is_paired_lock(feature))
    return G_MAXUINT8;
  if (feature->encoding == MLN_ENCODING_STEPS)
    return room * feature->step;
  if (feature->encoding == MLN_ENCODING_DECIMAL) {
    room = 0;
    for (guint i = feature->min < 0 ? 1U : 0U; i < place->size; i++)
      room = room * 10 + 9;
  }
  if (feature->encoding == MLN_ENCODING_COLUMNS || feature->encoding == MLN_ENCODING_ROWS)
    return feature->encoding == MLN_ENCODING_COLUMNS ? feature->base : room / feature->base;
  return feature->encoding == MLN_ENCODING_SIGNED ? room / 2 : room;
}

static void
check_feature(const MlnBuild *build, const MlnFeature *feature)
{
  const MlnKeyGroup *group = build->feature_groups->pdata[feature->index];
  gboolean has_sign =
      feature->encoding == MLN_ENCODING_SIGNED || feature->encoding == MLN_ENCODING_DECIMAL;
  gint64 room = MIN(room_of(feature, MLN_PURPOSE_GET), room_of(feature, MLN_PURPOSE_SET));
  gint64 highest = (gint64)(feature->max - feature->add) * feature->divide;
  gint64 lowest = (gint64)(feature->min - feature->add) * feature->divide;
  g_autoptr(GError) error = NULL;
  MlnValue sample;

  if (mln_model_feature(build->model, feature->name) != feature)
    mln_source_mistake(build->source, group, NULL, _("Another feature has this name"));
  if (!encoding_suits(feature))
    mln_source_mistake(build->source, group, "encoding",
                       _("This encoding is not for this kind of feature"));
  else if (feature->kind == MLN_KIND_RANGE &&
           (highest > room || lowest < (has_sign ? -room - 1 : 0)))
    mln_source_mistake(build->source, group, highest > room ? "max" : "min",
                       _("%d to %d does not fit in its place"), feature->min, feature->max);
  else if (feature->sample && !mln_feature_parse(feature, feature->sample, &sample, &error))
    mln_source_mistake(build->source, group, "sample", "%s", error->message);

  for (guint i = 0; i < feature->n_choices; i++)
    if (feature->choices[i].code > room_of(feature, MLN_PURPOSE_GET) ||
        feature->choices[i].set_code > room_of(feature, MLN_PURPOSE_SET))
      mln_source_mistake(build->source, group, "choices",
                         _("The code of “%s” does not fit in its place"), feature->choices[i].name);
  if (feature->kind == MLN_KIND_TEXT && feature->access & MLN_ACCESS_WRITE &&
      feature->command->data.bits.len == 0)
    mln_source_mistake(build->source, group, "data",
                       _("A text that can be written needs its length, as in data=..*32"));
  if (feature->shortcut &&
      (feature->shortcut->features[1] || feature->shortcut == feature->command ||
       !feature->shortcut->has_get || !feature->shortcut->has_set ||
       feature->kind > MLN_KIND_SWITCH || feature->access != MLN_ACCESS_BOTH))
    mln_source_mistake(
        build->source, group, "shortcut",
        _("A shortcut reads and writes one range, choice or switch, and nothing else"));
}

static gboolean
overlap(const MlnBytes *a, const MlnBytes *b)
{
  for (guint i = 0; i < MIN(a->len, b->len); i++)
    if (a->data[i] & b->data[i])
      return TRUE;
  return FALSE;
}

/* Whether @a and @b share one field by design, as the columns and rows of a wall size do. */
static gboolean
are_halves(const MlnFeature *a, const MlnFeature *b)
{
  return (a->encoding == MLN_ENCODING_COLUMNS && b->encoding == MLN_ENCODING_ROWS) ||
         (a->encoding == MLN_ENCODING_KEYPAD && b->encoding == MLN_ENCODING_REMOTE);
}

static void
check_places(const MlnBuild *build, const MlnCommand *command)
{
  for (const MlnFeature **a = command->features; *a && !command->is_shortcut; a++) {
    const MlnKeyGroup *group = build->feature_groups->pdata[(*a)->index];
    MlnBytes bits_a = {0};

    MlnBytes set_bits = {0};

    mln_field_cover(*a, MLN_PURPOSE_GET, &bits_a);
    mln_field_cover(*a, MLN_PURPOSE_SET, &set_bits);
    if ((*a)->access & MLN_ACCESS_WRITE && overlap(&set_bits, &command->data.fixed))
      mln_source_mistake(build->source, group, "at",
                         _("It lies on bits that the command’s “data” fixes"));
    for (const MlnFeature **b = command->features; b < a; b++) {
      MlnBytes bits_b = {0};

      mln_field_cover(*b, MLN_PURPOSE_GET, &bits_b);
      if (!are_halves(*a, *b) && !are_halves(*b, *a) && overlap(&bits_a, &bits_b))
        mln_source_mistake(build->source, group, "at",
                           _("It clashes with %s, which has the same place"), (*b)->name);
    }
  }
}

/* Rejects a Set with a data byte that no feature, fixed value or report supplies. Such a byte would
 * be sent as 0. */
static void
check_data_is_known(const MlnBuild *build, const MlnCommand *command)
{
  MlnBytes known = command->data.fixed;

  if (!command->has_set || command->is_shortcut)
    return;
  for (const MlnFeature **feature = command->features; *feature; feature++)
    mln_field_cover(*feature, MLN_PURPOSE_SET, &known);
  for (guint i = command->has_get && !mln_command_has_flag(command, MLN_COMMAND_FLAG_OWN_LAYOUT)
                     ? command->report.bits.len
                     : 0;
       i < command->data.bits.len; i++)
    if (known.data[i] == 0)
      mln_source_mistake(
          build->source, build->command_groups->pdata[command->index], "data",
          _("Byte %u belongs to no feature and cannot be read: give its value in “data”"), i + 1);
}

/* Rejects a [command] group that no feature uses. Its name is probably misspelt, and its keys would
 * be ignored silently. */
static void
check_commands_are_used(const MlnBuild *build)
{
  const MlnKeyGroup *head = mln_source_find(build->source, "model", "");

  for (guint i = 0; i < build->source->groups->len; i++) {
    const MlnKeyGroup *group = build->source->groups->pdata[i];

    if (g_str_equal(group->type, "command") && group->file == head->file &&
        !g_ptr_array_find(build->command_groups, group, NULL))
      mln_source_mistake(build->source, group, NULL, _("No feature sits in this command"));
  }
}

static void
check_older_form(const MlnBuild *build, const MlnCommand *command)
{
  const MlnPlace *lacks = &command->older_lacks;
  gboolean fits = command->has_get && command->has_set && !command->is_shortcut &&
                  !mln_command_has_flag(command, MLN_COMMAND_FLAG_OWN_LAYOUT) &&
                  command->report.bits.len == command->data.bits.len &&
                  lacks->offset + lacks->size <= command->data.bits.len &&
                  lacks->size < command->data.bits.len;

  if (lacks->size ? !fits : command->older_code.len > 0)
    mln_source_mistake(build->source, build->command_groups->pdata[command->index], "older-lacks",
                       _("“older-lacks” must name some of the bytes of a command whose Set and "
                         "report are alike"));
}

static gboolean
sets_clash(const MlnCommand *a, const MlnCommand *b)
{
  if (!a->has_set || !b->has_set || !mln_bytes_equal(&a->set, &b->set))
    return FALSE;
  for (guint i = 0; i < MIN(a->data.bits.len, b->data.bits.len); i++)
    if ((a->data.bits.data[i] ^ b->data.bits.data[i]) & a->data.fixed.data[i] &
        b->data.fixed.data[i])
      return FALSE;
  return TRUE;
}

static void
check_timer_lists(const MlnBuild *build, const MlnCommand *command)
{
  gboolean fits = build->model->codec == &mln_codec_lg && command->has_get && command->has_set &&
                  !command->is_shortcut;
  guint count = 0;

  for (const MlnFeature **each = command->features; *each; each++) {
    g_autofree char *name = g_strdup_printf("schedule-%u", ++count);

    fits &= g_str_equal((*each)->name, name) && (*each)->kind == MLN_KIND_SCHEDULE &&
            (*each)->index == command->features[0]->index + count - 1;
  }
  if (!fits || count != MLN_TIMERS_MAX)
    mln_source_mistake(build->source, build->command_groups->pdata[command->index], "timer-lists",
                       _("This flag is only for the command of an LG table’s seven schedules"));
}

static void
check_codes(const MlnBuild *build, const MlnCommand *command)
{
  const MlnModel *model = build->model;
  const MlnKeyGroup *group = build->command_groups->pdata[command->index];

  if (MAX(command->get.len, command->select.len) > model->codec->max_body ||
      command->set.len + command->data.bits.len > model->codec->max_body ||
      (command->has_get && command->get.len == 0) ||
      (command->has_set && command->set.len + command->data.bits.len == 0))
    mln_source_mistake(build->source, group, NULL, _("A command of this framing has 1 to %u bytes"),
                       model->codec->max_body);

  for (const MlnCommand *other = model->commands; other < model->commands + model->n_commands;
       other++) {
    gboolean same_get = other < command && command->has_get && other->has_get &&
                        mln_bytes_equal(&command->get, &other->get) &&
                        mln_bytes_equal(&command->select, &other->select) &&
                        !(command->flags & other->flags & MLN_COMMAND_FLAG_SHARES_GET);
    gboolean get_is_set =
        command->has_get && other->has_set && mln_bytes_equal(&command->get, &other->set) &&
        !(model->codec->echoes_sets && other == command && command->data.bits.len > 0);

    if (same_get || get_is_set || (other < command && sets_clash(command, other)))
      mln_source_mistake(build->source, group, same_get || get_is_set ? "get" : "set",
                         _("It clashes with %s, which has the same code"), other->name);
  }
}

void
mln_build_check(const MlnBuild *build)
{
  const MlnModel *model = build->model;
  const MlnFeature *power = mln_model_feature_with(model, MLN_POWER, MLN_ACCESS_READ);

  if (!power || !mln_feature_choice(power, "on") || !mln_feature_choice(power, "off"))
    mln_source_mistake(build->source, mln_source_find(build->source, "model", ""), NULL,
                       _("Every table needs a readable “power” with the choices “on” and “off”"));
  for (guint i = 0; i < model->n_features; i++)
    check_feature(build, &model->features[i]);
  for (guint i = 0; i < model->n_commands; i++) {
    if (mln_command_has_flag(&model->commands[i], MLN_COMMAND_FLAG_TIMER_LISTS)) {
      check_timer_lists(build, &model->commands[i]);
      continue;
    }
    check_places(build, &model->commands[i]);
    check_codes(build, &model->commands[i]);
    check_data_is_known(build, &model->commands[i]);
    check_older_form(build, &model->commands[i]);
  }
  check_commands_are_used(build);
}
