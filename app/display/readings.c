#include "display/readings.h"

#include "model/field.h"

typedef struct {
  guint order; /* 0 if it has never been reported */
  MlnTime time;
  gboolean stale;
  gboolean refused;
  gboolean has_refused; /* at any time, whereas @refused is forgotten when the input changes */

  MlnBytes *report; /* NULL until the first, since most commands of most displays are never read */
} Slot;

struct MlnReadings {
  const MlnModel *model;
  Slot *slots; /* by command */
  guint order;
  GHashTable *problems; /* MlnFeature -> the GError of its last write */
};

MlnReadings *
mln_readings_new(const MlnModel *model)
{
  MlnReadings *readings = g_new(MlnReadings, 1);

  *readings = (MlnReadings){
      .model = model,
      .slots = g_new0(Slot, model->n_commands),
      .problems = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_error_free)};
  return readings;
}

void
mln_readings_free(MlnReadings *readings)
{
  g_hash_table_unref(readings->problems);
  for (guint i = 0; i < readings->model->n_commands; i++)
    g_free(readings->slots[i].report);
  g_free(readings->slots);
  g_free(readings);
}

gboolean
mln_readings_take(MlnReadings *readings, const MlnCommand *command, const MlnBytes *report,
                  const GError *error)
{
  Slot *slot = &readings->slots[command->index];

  if (!report) {
    slot->stale = TRUE;
    slot->refused = mln_error_is(error, MLN_ERROR_ABSENT) || mln_error_is(error, MLN_ERROR_REFUSED);
    slot->has_refused |= slot->refused;
    return TRUE;
  }
  gboolean has_twin = FALSE;
  for (const MlnFeature **feature = command->features; *feature; feature++)
    has_twin |= (*feature)->shortcut != NULL;

  gboolean same = slot->order && !slot->stale && !has_twin && mln_bytes_equal(slot->report, report);
  g_free(slot->report);
  *slot = (Slot){.order = ++readings->order,
                 .time = mln_clock_now(),
                 .report = g_memdup2(report, sizeof *report)};
  return !same;
}

gboolean
mln_readings_age(MlnReadings *readings, MlnTime time)
{
  gboolean any = FALSE;

  for (guint i = 0; i < readings->model->n_commands; i++) {
    Slot *slot = &readings->slots[i];

    if (slot->order && !slot->stale && slot->time < time &&
        (time == MLN_NEVER || !mln_feature_has_flag(readings->model->commands[i].features[0],
                                                    MLN_FEATURE_FLAG_CONSTANT))) {
      slot->stale = TRUE;
      any = TRUE;
    }
  }
  return any;
}

void
mln_readings_doubt(MlnReadings *readings)
{
  for (guint i = 0; i < readings->model->n_commands; i++) {
    const MlnFeature *feature = readings->model->commands[i].features[0];
    Slot *slot = &readings->slots[i];

    slot->stale |= !mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CONSTANT) &&
                   feature->stage != MLN_STAGE_POWER;
    slot->refused = FALSE;
  }
  g_hash_table_remove_all(readings->problems);
}

static const MlnBytes *
report_of(const Slot *slot)
{
  static const MlnBytes none;

  return slot->report ? slot->report : &none;
}

static const Slot *
slot_of(const MlnReadings *readings, const MlnFeature *feature)
{
  const Slot *home = &readings->slots[feature->command->index];
  const Slot *shortcut = feature->shortcut ? &readings->slots[feature->shortcut->index] : NULL;

  return shortcut && shortcut->order > home->order ? shortcut : home;
}

gboolean
mln_readings_data(const MlnReadings *readings, const MlnFeature *feature, MlnBytes *data)
{
  const Slot *home = &readings->slots[feature->command->index];

  *data = *report_of(home);
  for (const MlnFeature **each = feature->command->features; *each; each++) {
    const Slot *slot = slot_of(readings, *each);
    if (slot == home || (!home->order && *each != feature))
      continue;

    MlnBytes newer = mln_field_from_shortcut(*each, report_of(slot));
    guint32 number;
    data->len = MAX(data->len, newer.len);
    if (mln_place_get(&(*each)->place, &newer, &number))
      mln_place_put(&(*each)->place, data, number);
  }
  return slot_of(readings, feature)->order > 0;
}

void
mln_reading_await(MlnReading *reading, const MlnValue *value)
{
  MlnOrigin origin = reading->value.origin;

  reading->state = MLN_READING_PENDING;
  reading->problem = NULL;
  if (value->type == MLN_VALUE_SCHEDULE && value->schedule.only_switch &&
      reading->value.type == MLN_VALUE_SCHEDULE)
    reading->value.schedule.enabled = value->schedule.enabled;
  else if (value->type != MLN_VALUE_NOW)
    reading->value = *value;
  reading->value.origin = origin;
}

static gboolean
holds(const MlnReadings *readings, const MlnBlock *block)
{
  MlnBytes report;
  MlnValue value;

  if (slot_of(readings, block->holder)->refused)
    return !block->state;
  if (!block->state || !mln_readings_data(readings, block->holder, &report) ||
      !mln_field_decode(block->holder, &report, &value))
    return FALSE;

  g_autofree char *state = mln_value_to_string(&value);
  return g_str_equal(state, block->state);
}

const MlnBlock *
mln_readings_find_state(const MlnReadings *readings, const MlnFeature *feature)
{
  const MlnBlock *block = feature->blocked_by;

  while (block && !holds(readings, block))
    block = block->next;
  return block;
}

const MlnBlock *
mln_readings_find_block(const MlnReadings *readings, const MlnFeature *feature)
{
  const GError *problem =
      feature->blocked_by ? g_hash_table_lookup(readings->problems, feature) : NULL;

  return slot_of(readings, feature)->refused || mln_error_is(problem, MLN_ERROR_REFUSED) ||
                 mln_error_is(problem, MLN_ERROR_NOT_APPLIED)
             ? mln_readings_find_state(readings, feature)
             : NULL;
}

static gboolean
is_lacking(const MlnReadings *readings, const MlnFeature *feature)
{
  const MlnFeature *proof = feature->is_gated ? feature->needs : feature;
  const MlnFeature *version =
      feature->command->since > 0 ? mln_model_feature(readings->model, MLN_PROTOCOL_VERSION) : NULL;
  MlnBytes report;
  MlnValue text;

  if (version && mln_readings_data(readings, version, &report) &&
      mln_field_decode(version, &report, &text) &&
      mln_version_of(text.text) < feature->command->since)
    return TRUE;
  return mln_command_has_flag(proof->command, MLN_COMMAND_FLAG_OPTIONAL) &&
         !slot_of(readings, proof)->order && !mln_readings_find_block(readings, proof);
}

gboolean
mln_readings_is_unanswered(const MlnReadings *readings, const MlnFeature *feature)
{
  const MlnFeature *proof = feature->is_gated ? feature->needs : feature;
  const Slot *slot = slot_of(readings, proof);

  return proof->access & MLN_ACCESS_READ && !slot->order && !slot->has_refused &&
         !slot_of(readings, feature)->has_refused;
}

MlnReading
mln_readings_get(const MlnReadings *readings, const MlnFeature *feature)
{
  const Slot *slot = slot_of(readings, feature);

  MlnReading reading = {.feature = feature,
                        .state = MLN_READING_UNKNOWN,
                        .max = feature->max,
                        .read_at = slot->time,
                        .refused = slot->refused,
                        .problem = g_hash_table_lookup(readings->problems, feature)};
  MlnBytes data;

  if (mln_readings_data(readings, feature, &data) && feature->access & MLN_ACCESS_READ) {
    reading.max = MAX(mln_field_max(feature, &data), feature->min);
    if (mln_field_decode(feature, &data, &reading.value))
      reading.state = slot->stale ? MLN_READING_STALE : MLN_READING_CONFIRMED;
    else if (feature->keep < 0)
      reading.state =
          mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_OPTIONAL) && !feature->is_gated
              ? MLN_READING_NONE
              : MLN_READING_UNAVAILABLE;
  }
  reading.value.origin =
      (MlnOrigin){.model = readings->model, .max = reading.max == feature->max ? 0 : reading.max};
  if (is_lacking(readings, feature))
    reading.state = MLN_READING_NONE;
  else if (slot->refused)
    reading.state = MLN_READING_UNAVAILABLE;

  return reading;
}

void
mln_readings_note_write(MlnReadings *readings, const MlnFeature *feature, const GError *error)
{
  /* A Set that was not read back may have changed the display. */
  if (mln_error_is_cancelled(error) || mln_error_is(error, MLN_ERROR_UNCONFIRMED))
    readings->slots[slot_of(readings, feature) - readings->slots].stale = TRUE;
  if (!error || mln_error_is_cancelled(error) || mln_error_is(error, MLN_ERROR_SUPERSEDED))
    g_hash_table_remove(readings->problems, feature);
  else
    g_hash_table_insert(readings->problems, (gpointer)feature, g_error_copy(error));
}
