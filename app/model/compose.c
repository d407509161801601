#include "model/compose.h"

#include "base/error.h"
#include "base/text.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/holidays.h"
#include "model/older-form.h"

#include <glib/gi18n.h>

const MlnCommand *
mln_compose_route(const MlnFeature *feature, guint n_features)
{
  return feature->shortcut && n_features == 1 ? feature->shortcut : feature->command;
}

static gboolean
is_whole(const MlnValue *value)
{
  return value && !(value->type == MLN_VALUE_SCHEDULE && value->schedule.only_switch);
}

static gboolean
is_size(const MlnFeature *feature)
{
  return feature->encoding == MLN_ENCODING_COLUMNS || feature->encoding == MLN_ENCODING_ROWS;
}

static gboolean
changes_size(const MlnCommand *command, const MlnSettings *changes)
{
  for (const MlnFeature **feature = command->features; *feature; feature++)
    if (is_size(*feature) && mln_settings_get(changes, (*feature)->name))
      return TRUE;
  return FALSE;
}

gboolean
mln_compose_needs_report(const MlnCommand *command, const MlnSettings *changes)
{
  MlnBytes covered = command->data.fixed;

  if (!command->has_get || command->is_shortcut)
    return FALSE;
  if (command->older_lacks.size)
    return TRUE;
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnFeature *feature = *each;
    gboolean can_keep =
        feature->unless_given >= 0 ||
        (feature->keep >= 0 && !(is_size(feature) && changes_size(command, changes)));

    /* Read first where the report's length varies: some displays report a value that their manual
     * leaves out, and some send a shorter schedule. */
    if (mln_settings_get(changes, feature->name)
            ? mln_field_least_length(feature) < command->data.bits.len &&
                  feature->kind == MLN_KIND_SCHEDULE
            : feature->otherwise != NULL)
      return TRUE;
    if (is_whole(mln_settings_get(changes, feature->name)) || can_keep ||
        !(feature->access & MLN_ACCESS_READ))
      mln_field_cover(feature, MLN_PURPOSE_SET, &covered);
    else if (feature->access & MLN_ACCESS_WRITE)
      return TRUE;
  }
  for (guint i = 0; i < command->data.bits.len; i++)
    if (covered.data[i] == 0 || (covered.data[i] != 0xFF && command->features[1]))
      return TRUE;
  return FALSE;
}

static gboolean
fail_incomplete(const MlnCommand *command, gboolean size_only, GError **error)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (const MlnFeature **feature = command->features; *feature; feature++)
    if (!size_only || is_size(*feature))
      mln_text_append_item(names, ", ", (*feature)->name);
  return mln_fail(error, MLN_ERROR_INCOMPLETE,
                  _("The display does not report these values, so they must be given together: %s"),
                  names->str);
}

/* Fills in the values that the user did not give and no report has. */
static gboolean
fill_unread(const MlnCommand *command, const MlnSettings *changes, const MlnBytes *report,
            const MlnSettings *remembered, MlnBytes *data, GError **error)
{
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnFeature *feature = *each;
    const MlnValue *chosen = mln_settings_get(remembered, feature->name);
    MlnValue same;

    guint32 code = 0;

    if (!mln_settings_get(changes, feature->name) && feature->unless_given >= 0) {
      mln_place_put(&feature->set_place, data, (guint32)feature->unless_given);
      continue;
    }
    if (mln_place_get(&feature->set_place, data, &code) && (int)code == feature->unknown &&
        feature->access & MLN_ACCESS_WRITE)
      return fail_incomplete(command, FALSE, error);
    if (mln_settings_get(changes, feature->name) ||
        (report && (feature->access & MLN_ACCESS_READ ||
                    (feature->otherwise && mln_field_decode(feature, report, &same)))))
      continue;
    if (feature->keep >= 0)
      mln_place_put(&feature->set_place, data, (guint32)feature->keep);
    else if (feature->otherwise && chosen)
      mln_field_encode(feature, chosen, MLN_PURPOSE_SET, data);
    else if (feature->otherwise && mln_field_decode_set(feature->otherwise, data, &same))
      mln_field_encode(feature, &same, MLN_PURPOSE_SET, data);
    else if (feature->access & MLN_ACCESS_WRITE)
      return fail_incomplete(command, FALSE, error);
  }
  return TRUE;
}

static gboolean
check_ascending(const MlnCommand *command, const MlnBytes *data, GError **error)
{
  for (const MlnFeature **each = command->ascending; each[0] && each[1]; each++) {
    MlnValue low;
    MlnValue high;

    if (mln_field_decode_set(each[0], data, &low) && mln_field_decode_set(each[1], data, &high) &&
        low.number > high.number)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s (%d) must not be above %s (%d)"),
                      each[0]->name, low.number, each[1]->name, high.number);
  }
  return TRUE;
}

static gboolean
check_position(int columns, int rows, int position, GError **error)
{
  if (columns > 0 && rows > 0 && position > columns * rows)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("Position %d lies outside a wall of %d×%d, which has positions 1 to %d"),
                    position, columns, rows, columns * rows);
  return TRUE;
}

static gboolean
check_tile(const MlnCommand *command, const MlnSettings *changes, const MlnBytes *data,
           GError **error)
{
  static const char *const names[] = {MLN_TILE_COLUMNS, MLN_TILE_ROWS, MLN_TILE_POSITION};
  int numbers[G_N_ELEMENTS(names)] = {0};
  gboolean touched = FALSE;

  for (const MlnFeature **feature = command->features; *feature; feature++)
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
      MlnValue value;

      if (g_str_equal((*feature)->name, names[i]) && mln_field_decode_set(*feature, data, &value)) {
        numbers[i] = value.number;
        touched |= mln_settings_get(changes, names[i]) != NULL;
      }
    }
  return !touched || check_position(numbers[0], numbers[1], numbers[2], error);
}

static gboolean
check_change(const MlnFeature *feature, const MlnValue *value, const MlnSettings *changes,
             const MlnBytes *report, guint8 room, GError **error)
{
  MlnBytes extent = {0};
  MlnValue old;

  mln_field_cover(feature, MLN_PURPOSE_SET, &extent);
  if (extent.len > room && !(feature->kind == MLN_KIND_SCHEDULE && value->schedule.tag == 0 &&
                             report && mln_field_decode(feature, report, &old)))
    return mln_fail(error, MLN_ERROR_ABSENT,
                    _("This display does not report %s, so it cannot be set"), feature->name);
  if (value->type == MLN_VALUE_NUMBER && value->number > mln_field_max(feature, report))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%d is too high for %s: this display takes %d to %d"), value->number,
                    feature->name, feature->min, mln_field_max(feature, report));

  gboolean both_halves =
      mln_settings_get(changes, MLN_TILE_COLUMNS) && mln_settings_get(changes, MLN_TILE_ROWS);
  if (is_size(feature) && !both_halves && !(report && mln_field_decode(feature, report, &old)))
    return fail_incomplete(feature->command, TRUE, error);
  return TRUE;
}

/* Copies the values in @report into the Set's @data, which has another layout. Numbers are copied
 * as raw codes, because a report may hold one that is not in effect and would not decode. */
static void
carry_over(const MlnCommand *command, const MlnBytes *report, MlnBytes *data)
{
  for (const MlnFeature **each = command->features; *each; each++) {
    MlnValue value;
    guint32 code;

    if ((*each)->kind == MLN_KIND_RANGE && mln_place_get(&(*each)->place, report, &code))
      mln_place_put(&(*each)->set_place, data, code);
    else if (mln_field_decode(*each, report, &value))
      mln_field_encode(*each, &value, MLN_PURPOSE_SET, data);
  }
}

/* Handles a switch that has no field in the Set, only an "off-code". If @changes turn it off, sets
 * @data to that code and returns TRUE. */
static gboolean
switches_off(const MlnCommand *command, const MlnSettings *changes, MlnBytes *data)
{
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnValue *change = mln_settings_get(changes, (*each)->name);

    if (change && (*each)->off_code >= 0 && !change->on) {
      *data = (MlnBytes){.len = 1, .data = {(guint8)(*each)->off_code}};
      return TRUE;
    }
  }
  return FALSE;
}

/* Rejects a Set whose values depend on a mode ("only-if") that is neither active nor in @changes.
 * The Set would switch that mode on as a side effect. */
static gboolean
check_gates(const MlnCommand *command, const MlnSettings *changes, const MlnBytes *report,
            GError **error)
{
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnFeature *gate = (*each)->is_gated ? (*each)->needs : NULL;
    MlnValue now;

    if (gate && gate->command == command && !mln_settings_get(changes, gate->name) &&
        !(report && mln_field_decode(gate, report, &now) && mln_feature_need_is_met(*each, &now)))
      return mln_fail(error, MLN_ERROR_INCOMPLETE, _("%s can be set only with %s=%s"),
                      (*each)->name, gate->name, (*each)->needs_choice);
  }
  return TRUE;
}

static gboolean
check_is_no_get(const MlnCommand *command, const MlnBytes *data, GError **error)
{
  return !mln_command_has_flag(command, MLN_COMMAND_FLAG_READS_WITH_FF) ||
         !memchr(data->data, 0xFF, data->len) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("This value cannot be sent: the display may take it for a question"));
}

/* Initialises the Set's @data from @report. A short report gives a Set of the same short length. */
static void
start_from(const MlnCommand *command, const MlnBytes *report, MlnBytes *data)
{
  *data = command->data.bits;
  if (!report || command->report.bits.len == 0)
    return;
  if (mln_command_has_flag(command, MLN_COMMAND_FLAG_OWN_LAYOUT)) {
    carry_over(command, report, data);
    return;
  }
  if (report->len < command->report.bits.len)
    data->len = MIN(data->len, report->len);
  for (guint i = 0; i < MIN(data->len, report->len); i++)
    data->data[i] |= report->data[i] & (guint8)~command->data.fixed.data[i];
}

/* A Samsung timer reports FF for a time that was never set, but its Set takes only real times. So
 * when only the timer's volume or holiday rule changes, re-encode such times as unused ones (see
 * field-timer.c). */
static void
fill_unset_times(const MlnFeature *feature, MlnBytes *data)
{
  guint32 on_hour;
  guint32 off_hour;
  MlnValue held;

  if (feature->parts[MLN_PART_REPEAT].size &&
      mln_place_get(&feature->parts[MLN_PART_ON_HOUR], data, &on_hour) &&
      mln_place_get(&feature->parts[MLN_PART_OFF_HOUR], data, &off_hour) &&
      MAX(on_hour, off_hour) > 12 && mln_field_decode_set(feature, data, &held)) {
    held.schedule.only_switch = TRUE;
    mln_field_encode(feature, &held, MLN_PURPOSE_SET, data);
  }
}

static gboolean
compose_whole(const MlnCommand *command, const MlnSettings *changes, const MlnBytes *report,
              const MlnSettings *remembered, MlnBytes *data, GError **error)
{
  if (switches_off(command, changes, data))
    return TRUE;
  if (!check_gates(command, changes, report, error))
    return FALSE;

  start_from(command, report, data);
  for (const MlnFeature **each = command->features; *each; each++) {
    const MlnValue *change = mln_settings_get(changes, (*each)->name);
    if (!change) {
      fill_unset_times(*each, data);
      continue;
    }

    MlnValue value = mln_feature_resolve(*each, change);
    if (!check_change(*each, &value, changes, report, data->len, error))
      return FALSE;
    mln_field_encode(*each, &value, MLN_PURPOSE_SET, data);
  }
  return fill_unread(command, changes, report, remembered, data, error) &&
         check_ascending(command, data, error) && check_tile(command, changes, data, error) &&
         check_is_no_get(command, data, error);
}

gboolean
mln_compose(const MlnCommand *command, const MlnSettings *changes, const MlnBytes *report,
            const MlnSettings *remembered, MlnBytes *data, GError **error)
{
  if (command->is_shortcut) {
    const MlnFeature *feature = command->features[0];
    MlnBytes home = feature->command->data.bits;

    mln_field_encode(feature, mln_settings_get(changes, feature->name), MLN_PURPOSE_SET, &home);
    *data = mln_field_to_shortcut(feature, &home);
    return TRUE;
  }

  if (report && mln_older_form_fits(command, report)) {
    MlnBytes whole = mln_older_form_widen(command, report);

    return compose_whole(command, changes, &whole, remembered, data, error) &&
           mln_older_form_narrow(command, data, error);
  }
  return compose_whole(command, changes, report, remembered, data, error);
}

typedef struct {
  const MlnFeature *feature;
  MlnValue value;
} Side;

static gboolean
find_side(const MlnCommand *command, const char *name, const MlnBytes *data, Side *side)
{
  for (const MlnFeature **each = command->features; *each; each++)
    if (g_str_equal((*each)->name, name)) {
      side->feature = *each;
      return mln_field_decode_set(*each, data, &side->value);
    }
  return FALSE;
}

gboolean
mln_compose_finds_sides_swapped(const MlnCommand *command, const MlnBytes *sent,
                                const MlnBytes *report)
{
  Side columns;
  Side rows;
  MlnValue now;

  return mln_command_has_flag(command, MLN_COMMAND_FLAG_OWN_LAYOUT) &&
         find_side(command, MLN_TILE_COLUMNS, sent, &columns) &&
         find_side(command, MLN_TILE_ROWS, sent, &rows) &&
         !mln_value_equal(&columns.value, &rows.value) &&
         mln_field_decode(columns.feature, report, &now) && mln_value_equal(&now, &rows.value) &&
         mln_field_decode(rows.feature, report, &now) && mln_value_equal(&now, &columns.value);
}

gboolean
mln_compose_has_unequal_sides(const MlnCommand *command, const MlnBytes *data)
{
  Side columns;
  Side rows;

  return find_side(command, MLN_TILE_COLUMNS, data, &columns) &&
         find_side(command, MLN_TILE_ROWS, data, &rows) &&
         !mln_value_equal(&columns.value, &rows.value);
}

static int
number_in(const MlnSettings *settings, const char *name)
{
  const MlnValue *value = mln_settings_get(settings, name);

  return value && value->type == MLN_VALUE_NUMBER ? value->number : 0;
}

gboolean
mln_compose_check(const MlnModel *model, const MlnSettings *changes, GError **error)
{
  g_autoptr(MlnSettings) accepted = mln_settings_copy(changes);

  for (guint i = 0; i < accepted->len; i++) {
    const MlnFeature *feature = mln_model_find_feature(model, accepted->items[i].name, error);

    if (!feature || !mln_feature_accept(feature, &accepted->items[i].value, error))
      return FALSE;
  }
  for (guint i = 0; i < accepted->len; i++) {
    const MlnFeature *feature = mln_model_find_feature(model, accepted->items[i].name, NULL);
    MlnBytes data;

    if (!feature->command->has_get &&
        !mln_compose(feature->command, accepted, NULL, NULL, &data, error))
      return FALSE;
  }
  return check_position(number_in(accepted, MLN_TILE_COLUMNS), number_in(accepted, MLN_TILE_ROWS),
                        number_in(accepted, MLN_TILE_POSITION), error);
}

static void
append_frame(GString *lines, const MlnCodec *codec, const MlnRequest *request)
{
  MlnBytes frame;

  codec->encode_request(request, &frame);
  g_autofree char *hex = mln_bytes_to_hex(&frame);
  mln_text_append_item(lines, "\n", hex);
}

static char *
list_holiday_frames(const MlnCodec *codec, guint8 id, const MlnCommand *command,
                    const MlnBytes *list)
{
  GString *lines = g_string_new(NULL);
  MlnHolidayWalk walk = {0};

  do {
    MlnRequest request = mln_holidays_next_set(&walk, command, id, list);

    append_frame(lines, codec, &request);
  } while (mln_holidays_hear(&walk, &(MlnReply){.kind = MLN_REPLY_DONE}));
  return g_string_free(lines, FALSE);
}

char *
mln_compose_as_hex(const MlnCodec *codec, guint8 id, const MlnFeature *feature,
                   const MlnValue *value, const MlnBytes *report, const MlnSettings *remembered,
                   GError **error)
{
  const MlnCommand *command = mln_compose_route(feature, 1);
  g_autoptr(GString) lines = g_string_new(NULL);
  MlnRequest request = mln_command_get_request(command, id);

  if (!value && !command->has_get) {
    mln_fail(error, MLN_ERROR_NO_FEATURE, _("%s cannot be read on this model"), feature->label);
    return NULL;
  }

  if (mln_command_has_flag(command, MLN_COMMAND_FLAG_TIMER_LISTS)) {
    mln_fail(error, MLN_ERROR_INCOMPLETE,
             _("This takes several commands, which depend on the timers that the display has"));
    return NULL;
  }
  if (value) {
    g_autoptr(MlnSettings) changes = mln_settings_new_one(feature->name, *value);
    gboolean needs_report = mln_compose_needs_report(command, changes);
    MlnBytes data;

    if (needs_report && !report) {
      mln_fail(error, MLN_ERROR_INCOMPLETE,
               _("The command carries other values too, and they have not been read yet"));
      return NULL;
    }
    if (!mln_compose(command, changes, needs_report || feature->max_place.size ? report : NULL,
                     remembered, &data, error))
      return NULL;
    request = mln_command_set_request(command, id, &data);
    if (mln_command_has_holidays(command))
      return list_holiday_frames(codec, id, command, &data);
  } else if (command->select.len > 0) {
    append_frame(lines, codec,
                 &(MlnRequest){.id = id, .purpose = MLN_PURPOSE_SET, .body = command->select});
  }
  append_frame(lines, codec, &request);
  return g_string_free(g_steal_pointer(&lines), FALSE);
}
