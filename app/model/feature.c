#include "model/feature.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/text.h"
#include "model/carry.h"
#include "model/field.h"
#include "model/holidays.h"

#include <glib/gi18n.h>

/* A longer list of choices is cut in the middle in messages. */
#define LIST_MAX 32
#define LIST_HEAD 5

const MlnChoice *
mln_feature_choice(const MlnFeature *feature, const char *name)
{
  for (guint i = 0; i < feature->n_choices; i++)
    if (g_str_equal(feature->choices[i].name, name))
      return &feature->choices[i];
  return NULL;
}

char *
mln_feature_choice_label(const MlnFeature *feature, const char *name)
{
  const MlnChoice *choice = mln_feature_choice(feature, name);

  if (choice)
    return g_strdup(choice->label);
  return g_str_has_prefix(name, "0x") ? g_strdup_printf(_("Code %s"), name) : g_strdup(name);
}

static char *
list_choices(const MlnFeature *feature)
{
  GString *list = g_string_new(NULL);
  guint offered = 0;

  for (guint i = 0; i < feature->n_choices; i++)
    offered += feature->choices[i].offered ? 1 : 0;
  for (guint i = 0, seen = 0; i < feature->n_choices; i++) {
    if (!feature->choices[i].offered)
      continue;
    seen++;
    if (offered <= LIST_MAX || seen <= LIST_HEAD || seen + 2 > offered)
      mln_text_append_item(list, ", ", feature->choices[i].name);
    else if (seen == LIST_HEAD + 1)
      mln_text_append_item(list, ", ", "…");
  }
  return g_string_free(list, FALSE);
}

char *
mln_feature_describe_allowed(const MlnFeature *feature)
{
  g_autofree char *choices = list_choices(feature);

  switch (feature->kind) {
  case MLN_KIND_RANGE:
    if (feature->max_place.size)
      return g_strdup_printf(_("%d to the display’s maximum"), feature->min);
    if (feature->step > 1)
      return g_strdup_printf(_("%d to %d, in steps of %d"), feature->min, feature->max,
                             feature->step);
    return g_strdup_printf(_("%d to %d"), feature->min, feature->max);
  case MLN_KIND_SWITCH:
    return g_strdup("on, off");
  case MLN_KIND_TEXT:
    if (feature->encoding == MLN_ENCODING_HOLIDAYS)
      return g_strdup(_("months and days, as in 01-01,12-24/12-26, or “none”"));
    return g_strdup_printf(_("up to %u ASCII characters"), feature->command->data.bits.len);
  case MLN_KIND_SCHEDULE:
    return g_strdup_printf(_("times, days and one of %s"), choices);
  case MLN_KIND_DATE:
    return g_strdup_printf(_("%d-01-01 to %d-12-31, or “now”"), feature->min, feature->max);
  case MLN_KIND_TIME:
    return g_strdup(_("00:00 to 23:59, or “now”"));
  case MLN_KIND_CHOICE:
  case MLN_KIND_ACTION:
    break;
  }
  return g_steal_pointer(&choices);
}

gboolean
mln_choice_read_code(const char *name, guint32 *code)
{
  guint64 number;

  if (g_ascii_strncasecmp(name, "0x", 2) != 0 ||
      !g_ascii_string_to_unsigned(name + 2, 16, 0, G_MAXUINT16, &number, NULL))
    return FALSE;
  *code = (guint32)number;
  return TRUE;
}

MlnValue
mln_feature_choice_of_code(const MlnFeature *feature, guint32 code, MlnPurpose purpose)
{
  char unlisted[16];

  for (guint i = 0; i < feature->n_choices; i++)
    if ((purpose == MLN_PURPOSE_SET ? feature->choices[i].set_code : feature->choices[i].code) ==
        code)
      return mln_value_choice(feature->choices[i].name);
  g_snprintf(unlisted, sizeof unlisted, "0x%02X", code);
  return mln_value_choice(unlisted);
}

/* Whether the raw @code, such as 0x1E, may be given as a choice. It must fit the field, and the
 * feature must use the same codes in its Set as in its report. */
static gboolean
takes_code(const MlnFeature *feature, guint32 code)
{
  const MlnPlace *place =
      feature->kind == MLN_KIND_SCHEDULE ? &feature->parts[MLN_PART_INPUT] : &feature->place;

  for (guint i = 0; i < feature->n_choices; i++)
    if (feature->choices[i].set_code != feature->choices[i].code)
      return FALSE;
  if (mln_field_is_paired_lock(feature) && code > G_MAXUINT8)
    return FALSE;
  return feature->access == MLN_ACCESS_BOTH && feature->stage != MLN_STAGE_POWER && place->mask &&
         code <= place->mask >> g_bit_nth_lsf(place->mask, -1) && (int)code != feature->keep;
}

static const MlnChoice *
find_choice(const MlnFeature *feature, const char *text)
{
  g_autofree char *bracketed = g_strdup_printf("(%s)", text);

  for (guint pass = 0; pass < 2; pass++)
    for (guint i = 0; i < feature->n_choices; i++) {
      const MlnChoice *choice = &feature->choices[i];

      if (pass == 0 ? mln_text_same_name(choice->name, text)
                    : mln_text_same_name(choice->english, text) ||
                          g_str_has_suffix(choice->english, bracketed))
        return choice;
    }
  return NULL;
}

static gboolean
parse_switch(const char *text, gboolean *on)
{
  static const char *const yes[] = {"on", "yes", "true", "1", NULL};
  static const char *const no[] = {"off", "no", "false", "0", NULL};
  g_autofree char *lower = g_ascii_strdown(text, -1);

  *on = g_strv_contains(yes, lower);
  return *on || g_strv_contains(no, lower);
}

static gboolean
parse_choice(const MlnFeature *feature, const char *text, MlnValue *value)
{
  const MlnChoice *choice = find_choice(feature, text);
  gboolean on;
  guint32 code;

  if (!choice && mln_choice_read_code(text, &code) && takes_code(feature, code)) {
    *value = mln_feature_choice_of_code(feature, code, MLN_PURPOSE_GET);
    return TRUE;
  }
  /* A choice that has "on" and "off", such as power, also accepts yes/no and true/false. */
  if (!choice && feature->n_choices > 0 && mln_feature_choice(feature, "on") &&
      mln_feature_choice(feature, "off") && !g_ascii_isdigit(text[0]) && parse_switch(text, &on))
    choice = find_choice(feature, on ? "on" : "off");
  if (choice)
    *value = mln_value_choice(choice->name);
  return choice != NULL;
}

static gboolean
parse_range(const MlnFeature *feature, char *text, MlnValue *value)
{
  if (g_str_has_suffix(text, "%"))
    text[strlen(text) - 1] = '\0';
  value->type = MLN_VALUE_NUMBER;
  return mln_text_to_int(g_strchomp(text), feature->min,
                         feature->max_place.size ? G_MAXUINT16 : feature->max, &value->number) &&
         (value->number - feature->min) % feature->step == 0;
}

static gboolean
parse_date(const MlnFeature *feature, const char *text, MlnValue *value)
{
  g_auto(GStrv) parts = g_strsplit_set(text, "-/", -1);
  MlnDate *date = &value->date;

  value->type = MLN_VALUE_DATE;
  return g_strv_length(parts) == 3 &&
         mln_text_to_int(parts[0], feature->min, feature->max, &date->year) &&
         mln_text_to_int(parts[1], 1, 12, &date->month) &&
         mln_text_to_int(parts[2], 1, 31, &date->day) &&
         g_date_valid_dmy((GDateDay)date->day, (GDateMonth)date->month, (GDateYear)date->year);
}

/* Checks that the model can store @schedule. For a model whose timers have a repeat code (Samsung),
 * also normalizes it to what the display will report back. */
static gboolean
fit_repeat(const MlnFeature *feature, MlnSchedule *schedule, GError **error)
{
  gboolean has_times = schedule->on != MLN_TIME_UNSET || schedule->off != MLN_TIME_UNSET;

  if (!feature->parts[MLN_PART_REPEAT].size)
    return !schedule->has_off_days ||
           mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("A timer of this model cannot turn off on other days than it turns on. Use "
                      "one timer for each."));
  schedule->enabled &= has_times;
  if (schedule->weekly)
    return TRUE;
  if (schedule->enabled && schedule->days != MLN_EVERY_DAY)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("A timer of this model that runs once does so on the next possible day. "
                      "Choose every day for it."));
  schedule->days = has_times ? MLN_EVERY_DAY : 0;
  return TRUE;
}

static gboolean
parse_schedule(const MlnFeature *feature, const char *text, MlnValue *value, GError **error)
{
  MlnSchedule *schedule = &value->schedule;

  value->type = MLN_VALUE_SCHEDULE;
  if (!mln_schedule_parse(text, schedule, error))
    return FALSE;
  if (schedule->only_switch)
    return TRUE;

  MlnValue chosen;
  if (!parse_choice(feature, schedule->input, &chosen)) {
    g_autofree char *choices = list_choices(feature);
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not a day, or an input that a schedule of this model can use: %s"),
                    schedule->input, choices);
  }
  const MlnChoice *input = mln_feature_choice(feature, chosen.text);
  g_strlcpy(schedule->input, chosen.text, sizeof schedule->input);
  if (input && input->tagged && (schedule->tag == 0 || schedule->tag > feature->tag_max))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("A schedule for %s needs a tag from 1 to %u, as in tag=1"), input->name,
                    feature->tag_max);
  if (input && !input->tagged)
    schedule->tag = 0;
  return fit_repeat(feature, schedule, error);
}

static gboolean
parse_holidays(const char *text, MlnValue *value, GError **error)
{
  MlnBytes list;

  if (!mln_holidays_parse(text, &list, error))
    return FALSE;

  g_autofree char *sorted = mln_holidays_to_string(&list);
  *value = mln_value_text(sorted);
  return TRUE;
}

static gboolean
parse_plain(const MlnFeature *feature, char *text, MlnValue *value)
{
  gboolean is_clock = feature->kind == MLN_KIND_DATE || feature->kind == MLN_KIND_TIME;

  if (is_clock && mln_text_same_name(text, "now")) {
    value->type = MLN_VALUE_NOW;
    return TRUE;
  }
  switch (feature->kind) {
  case MLN_KIND_RANGE:
    return parse_range(feature, text, value);
  case MLN_KIND_SWITCH:
    value->type = MLN_VALUE_SWITCH;
    return parse_switch(text, &value->on);
  case MLN_KIND_TEXT:
    *value = mln_value_text(text);
    return !(feature->access & MLN_ACCESS_WRITE) ||
           (g_str_is_ascii(text) && strlen(text) <= feature->command->data.bits.len);
  case MLN_KIND_DATE:
    return parse_date(feature, text, value);
  case MLN_KIND_TIME:
    value->type = MLN_VALUE_TIME;
    return mln_minutes_parse(text, &value->minutes, NULL);
  case MLN_KIND_CHOICE:
  case MLN_KIND_ACTION:
    return parse_choice(feature, text, value);
  case MLN_KIND_SCHEDULE:
    break;
  }
  return FALSE;
}

gboolean
mln_feature_parse(const MlnFeature *feature, const char *text, MlnValue *value, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_autofree char *scratch = g_strdup(clean);

  *value = (MlnValue){0};
  if (feature->kind == MLN_KIND_ACTION && feature->n_choices == 0)
    return !*clean ||
           mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s takes no argument"), feature->name);
  if (feature->kind == MLN_KIND_SCHEDULE)
    return parse_schedule(feature, clean, value, error);
  if (feature->encoding == MLN_ENCODING_HOLIDAYS)
    return parse_holidays(clean, value, error);
  if (parse_plain(feature, scratch, value))
    return TRUE;

  g_autofree char *allowed = mln_feature_describe_allowed(feature);
  if (!*clean)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s needs a value: %s"), feature->name, allowed);
  return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a value for %s, which takes: %s"),
                  clean, feature->name, allowed);
}

gboolean
mln_feature_accept(const MlnFeature *feature, MlnValue *value, GError **error)
{
  g_autofree char *text = mln_value_to_string(value);
  MlnValue accepted;

  if (!(feature->access & MLN_ACCESS_WRITE))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s can only be read on this model"),
                    feature->name);
  if (!mln_carry_check(feature, value, error) ||
      !mln_feature_parse(feature, text, &accepted, error))
    return FALSE;
  accepted.origin = value->origin;
  *value = accepted;
  return TRUE;
}

static char *
format_codes(const MlnFeature *feature, const char *text)
{
  g_auto(GStrv) names = mln_text_split(text, ",");
  GString *labels = g_string_new(NULL);

  for (char **name = names; *name; name++) {
    g_autofree char *label = mln_feature_choice_label(feature, *name);
    mln_text_append_item(labels, ", ", label);
  }
  return g_string_free(labels, FALSE);
}

static char *
format_schedule(const MlnFeature *feature, const MlnSchedule *schedule)
{
  if (schedule->only_switch)
    return g_strdup(schedule->enabled ? _("On") : _("Off"));

  g_autofree char *when = mln_schedule_describe(schedule);
  g_autofree char *input = mln_feature_choice_label(feature, schedule->input);
  GString *text = g_string_new(when);
  if (schedule->on != MLN_TIME_UNSET)
    mln_text_append_item(text, ", ", input);
  if (!schedule->enabled && (schedule->on != MLN_TIME_UNSET || schedule->off != MLN_TIME_UNSET))
    g_string_append_printf(text, " (%s)", _("disabled"));
  return g_string_free(text, FALSE);
}

char *
mln_feature_format(const MlnFeature *feature, const MlnValue *value)
{
  MlnSchedule schedule;

  if (value->type == MLN_VALUE_NUMBER && feature->unit)
    return g_strdup_printf("%d\u00A0%s", value->number, feature->unit);
  if (value->type == MLN_VALUE_SWITCH)
    return g_strdup(value->on ? _("On") : _("Off"));
  if (value->type == MLN_VALUE_SCHEDULE)
    return format_schedule(feature, &value->schedule);
  if (value->type != MLN_VALUE_CHOICE && value->type != MLN_VALUE_TEXT)
    return mln_value_to_string(value);

  if (feature->kind == MLN_KIND_SCHEDULE && mln_schedule_parse(value->text, &schedule, NULL))
    return format_schedule(feature, &schedule);
  if (feature->encoding == MLN_ENCODING_CODES || feature->encoding == MLN_ENCODING_FLAGS)
    return format_codes(feature, value->text);
  return feature->kind == MLN_KIND_TEXT ? g_strdup(value->text)
                                        : mln_feature_choice_label(feature, value->text);
}

MlnValue
mln_feature_resolve(const MlnFeature *feature, const MlnValue *value)
{
  if (value->type != MLN_VALUE_NOW)
    return *value;

  g_autoptr(GDateTime) now = mln_clock_local();
  MlnValue resolved = {.type = MLN_VALUE_DATE};
  if (feature->kind == MLN_KIND_TIME)
    return (MlnValue){.type = MLN_VALUE_TIME,
                      .minutes = g_date_time_get_hour(now) * 60 + g_date_time_get_minute(now)};
  g_date_time_get_ymd(now, &resolved.date.year, &resolved.date.month, &resolved.date.day);
  return resolved;
}

gboolean
mln_feature_took(const MlnValue *wanted, const MlnValue *reported)
{
  /* The clock may tick between the write and the read. */
  if (wanted->type == MLN_VALUE_TIME && reported->type == MLN_VALUE_TIME)
    return (reported->minutes - wanted->minutes + MLN_MINUTES_PER_DAY) % MLN_MINUTES_PER_DAY <= 1;
  if (wanted->type == MLN_VALUE_SCHEDULE && reported->type == MLN_VALUE_SCHEDULE &&
      wanted->schedule.only_switch)
    return wanted->schedule.enabled == reported->schedule.enabled;
  return mln_value_equal(wanted, reported);
}

gboolean
mln_value_has_code(const MlnValue *value)
{
  MlnSchedule schedule;
  guint32 code;

  if (value->type == MLN_VALUE_SCHEDULE)
    return mln_choice_read_code(value->schedule.input, &code);
  if (value->type != MLN_VALUE_CHOICE && value->type != MLN_VALUE_TEXT)
    return FALSE;
  return mln_choice_read_code(
      mln_schedule_parse(value->text, &schedule, NULL) ? schedule.input : value->text, &code);
}

gboolean
mln_feature_need_is_met(const MlnFeature *feature, const MlnValue *needed)
{
  g_autofree char *text = needed ? mln_value_to_string(needed) : NULL;

  return g_strcmp0(text, feature->needs_choice) == 0;
}

MlnStage
mln_feature_stage_for(const MlnFeature *feature, const MlnValue *wanted)
{
  g_autofree char *text = feature->is_gate ? mln_value_to_string(wanted) : NULL;

  return text && !g_str_equal(text, "off") ? MIN(feature->stage, MLN_STAGE_MODE) : feature->stage;
}

gboolean
mln_feature_is_clock(const MlnFeature *feature)
{
  return feature->kind == MLN_KIND_DATE ||
         (feature->kind == MLN_KIND_TIME && g_str_equal(feature->section->name, "clock"));
}

gboolean
mln_command_is_for_one_panel(const MlnCommand *command)
{
  for (const MlnFeature *const *each = command->features; *each; each++)
    if ((*each)->warning || g_str_equal((*each)->name, MLN_TILE_POSITION) ||
        g_str_equal((*each)->section->name, "white-balance"))
      return TRUE;
  return FALSE;
}
