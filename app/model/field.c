#include "base/text.h"
#include "model/feature.h"
#include "model/field-private.h"
#include "model/older-form.h"

#define HOUR_UNSET 24
#define MINUTE_UNSET 60

/* The first byte of NEC's lock pair, which says what the mode in the second byte applies to. */
typedef enum {
  LOCK_KEYPAD,
  LOCK_REMOTE,
  LOCK_BOTH,
} LockTarget;

static guint32
raw_at(const MlnPlace *place, const MlnBytes *data)
{
  guint32 raw = 0;

  for (guint i = 0; i < place->size; i++)
    raw = raw << 8 | data->data[place->offset + i];
  return raw;
}

gboolean
mln_place_get(const MlnPlace *place, const MlnBytes *data, guint32 *number)
{
  if (place->size == 0 || place->offset + place->size > data->len)
    return FALSE;
  *number = (raw_at(place, data) & place->mask) >> g_bit_nth_lsf(place->mask, -1);
  return TRUE;
}

void
mln_place_put(const MlnPlace *place, MlnBytes *data, guint32 number)
{
  if (place->size == 0)
    return;

  guint32 raw = (raw_at(place, data) & ~place->mask) |
                (number << g_bit_nth_lsf(place->mask, -1) & place->mask);
  for (guint i = place->size; i-- > 0; raw >>= 8)
    data->data[place->offset + i] = (guint8)raw;
}

static const MlnPlace *
place_for(const MlnFeature *feature, MlnPurpose purpose)
{
  return purpose == MLN_PURPOSE_SET ? &feature->set_place : &feature->place;
}

static const MlnChoice *
choice_for(const MlnFeature *feature, guint32 code, MlnPurpose purpose)
{
  for (guint i = 0; i < feature->n_choices; i++)
    if ((purpose == MLN_PURPOSE_SET ? feature->choices[i].set_code : feature->choices[i].code) ==
        code)
      return &feature->choices[i];
  return NULL;
}

guint32
mln_field_code_of(const MlnFeature *feature, const char *name, MlnPurpose purpose)
{
  const MlnChoice *choice = mln_feature_choice(feature, name);

  if (choice)
    return purpose == MLN_PURPOSE_SET ? choice->set_code : choice->code;

  guint32 code = 0;
  mln_choice_read_code(name, &code);
  return code;
}

gboolean
mln_field_is_paired_lock(const MlnFeature *feature)
{
  return feature->encoding == MLN_ENCODING_KEYPAD || feature->encoding == MLN_ENCODING_REMOTE;
}

static LockTarget
target_of(const MlnFeature *lock)
{
  return lock->encoding == MLN_ENCODING_KEYPAD ? LOCK_KEYPAD : LOCK_REMOTE;
}

/* The lock mode of @target in @pair, which is the target byte and the mode byte. 0 is unlocked. */
static guint32
lock_mode_of(guint32 pair, LockTarget target)
{
  return pair >> 8 == target || pair >> 8 == LOCK_BOTH ? pair & 0xFF : 0;
}

/* Returns @pair with @target set to @mode. The other target stays locked if it was. The pair has
 * only one mode byte, so if both are locked, both get @mode. */
static guint32
with_lock_mode(guint32 pair, LockTarget target, guint32 mode)
{
  LockTarget other = target == LOCK_KEYPAD ? LOCK_REMOTE : LOCK_KEYPAD;
  guint32 other_mode = lock_mode_of(pair, other);

  if (mode && !other_mode)
    return (guint32)target << 8 | mode;
  if (!mode && other_mode)
    return (guint32)other << 8 | other_mode;
  return (guint32)LOCK_BOTH << 8 | mode;
}

static gboolean
decode_number(const MlnFeature *feature, const MlnBytes *data, guint32 raw, int *number)
{
  g_autoptr(GString) digits = NULL;

  switch (feature->encoding) {
  case MLN_ENCODING_SIGNED:
    *number = feature->place.size == 1 ? (gint8)raw : (gint16)raw;
    return TRUE;
  case MLN_ENCODING_DECIMAL:
    digits =
        g_string_new_len((const char *)data->data + feature->place.offset, feature->place.size);
    g_string_replace(digits, " ", "", 0);
    return mln_text_to_int(digits->str, feature->min, feature->max, number);
  case MLN_ENCODING_COLUMNS:
    /* The code is (rows - 1) * base + columns, and 0 means no size. The manuals' formula for
     * decoding it is wrong when columns equals base. */
    *number = ((int)raw - 1) % feature->base + 1;
    return raw > 0;
  case MLN_ENCODING_ROWS:
    *number = ((int)raw - 1) / feature->base + 1;
    return raw > 0;
  case MLN_ENCODING_STEPS:
    *number = (int)raw * feature->step;
    return TRUE;
  case MLN_ENCODING_KEYPAD:
  case MLN_ENCODING_REMOTE:
  case MLN_ENCODING_PLAIN:
  case MLN_ENCODING_VERSION:
  case MLN_ENCODING_CODES:
  case MLN_ENCODING_FLAGS:
  case MLN_ENCODING_DOTTED:
  case MLN_ENCODING_MAC:
  case MLN_ENCODING_IP:
  case MLN_ENCODING_WHOLE:
  case MLN_ENCODING_HOLIDAYS:
    break;
  }
  *number = (int)raw;
  return *number != feature->keep;
}

static gboolean
get_parts(const MlnFeature *feature, const MlnBytes *data, guint32 parts[MLN_N_PARTS])
{
  for (MlnPart part = 0; part < MLN_N_PARTS; part++) {
    parts[part] = 0;
    /* Older firmware ends a schedule's report before the tag. */
    if (feature->parts[part].size && !mln_place_get(&feature->parts[part], data, &parts[part]) &&
        part != MLN_PART_TAG)
      return FALSE;
  }
  return TRUE;
}

guint8
mln_field_least_length(const MlnFeature *feature)
{
  guint8 len = 0;

  for (MlnPart part = 0; part < MLN_N_PARTS; part++)
    if (part != MLN_PART_TAG)
      len = MAX(len, (guint8)(feature->parts[part].offset + feature->parts[part].size));
  return len;
}

static int
minutes_of(guint32 hour, guint32 minute)
{
  return hour >= HOUR_UNSET || minute >= MINUTE_UNSET ? MLN_TIME_UNSET : (int)(hour * 60 + minute);
}

/* The year that code 0 stands for, in a date without a century field. */
static guint32
year_base(const MlnFeature *feature)
{
  return feature->parts[MLN_PART_YEAR].size > 1 ? 0 : feature->add ? (guint32)feature->add : 2000;
}

static gboolean
decode_parts(const MlnFeature *feature, const MlnBytes *data, MlnPurpose purpose, MlnValue *value)
{
  guint32 parts[MLN_N_PARTS];

  if (!get_parts(feature, data, parts))
    return FALSE;
  if (feature->kind == MLN_KIND_TIME) {
    if (feature->parts[MLN_PART_AM].size && parts[MLN_PART_HOUR] <= 12)
      parts[MLN_PART_HOUR] = parts[MLN_PART_HOUR] % 12 + (parts[MLN_PART_AM] ? 0 : 12);
    *value = (MlnValue){.type = MLN_VALUE_TIME,
                        .minutes = minutes_of(parts[MLN_PART_HOUR], parts[MLN_PART_MINUTE])};
    return value->minutes != MLN_TIME_UNSET;
  }
  if (feature->kind == MLN_KIND_DATE) {
    guint32 base =
        feature->parts[MLN_PART_CENTURY].size ? parts[MLN_PART_CENTURY] * 100 : year_base(feature);
    *value = (MlnValue){.type = MLN_VALUE_DATE,
                        .date = {.year = (int)(base + parts[MLN_PART_YEAR]),
                                 .month = (int)parts[MLN_PART_MONTH],
                                 .day = (int)parts[MLN_PART_DAY]}};
    return value->date.month <= 12 && value->date.year <= 9999 &&
           g_date_valid_dmy((GDateDay)value->date.day, (GDateMonth)value->date.month,
                            (GDateYear)value->date.year);
  }

  MlnValue input = mln_feature_choice_of_code(feature, parts[MLN_PART_INPUT], purpose);
  const MlnChoice *choice = mln_feature_choice(feature, input.text);
  *value =
      (MlnValue){.type = MLN_VALUE_SCHEDULE,
                 .schedule = {
                     .enabled = parts[MLN_PART_ENABLED] != 0,
                     .weekly = parts[MLN_PART_WEEKLY] || parts[MLN_PART_DAILY],
                     .days = parts[MLN_PART_DAILY] ? MLN_EVERY_DAY
                                                   : (guint8)parts[MLN_PART_DAYS] & MLN_EVERY_DAY,
                     .tag = (choice ? choice->tagged : parts[MLN_PART_TAG] <= feature->tag_max)
                                ? (guint8)parts[MLN_PART_TAG]
                                : 0,
                     .on = minutes_of(parts[MLN_PART_ON_HOUR], parts[MLN_PART_ON_MINUTE]),
                     .off = minutes_of(parts[MLN_PART_OFF_HOUR], parts[MLN_PART_OFF_MINUTE]),
                 }};
  g_strlcpy(value->schedule.input, input.text, sizeof value->schedule.input);
  if (feature->parts[MLN_PART_REPEAT].size)
    mln_field_decode_timer(parts, &value->schedule);
  return TRUE;
}

static gboolean
decode(const MlnFeature *feature, const MlnBytes *data, MlnPurpose purpose, MlnValue *value)
{
  guint32 raw;

  *value = (MlnValue){0};
  if (feature->kind == MLN_KIND_TEXT)
    return mln_field_decode_text(feature, data, value);
  if (feature->kind == MLN_KIND_SCHEDULE || feature->kind == MLN_KIND_DATE ||
      feature->kind == MLN_KIND_TIME)
    return decode_parts(feature, data, purpose, value);
  if (feature->off_if_listed >= 0) {
    *value = mln_value_switch(!memchr(data->data, feature->off_if_listed, data->len));
    return data->len > 0;
  }
  if (feature->off_code >= 0 && purpose == MLN_PURPOSE_SET) {
    *value = mln_value_switch(data->data[0] != feature->off_code);
    return data->len > 0;
  }
  MlnPlace place = *place_for(feature, purpose);
  if (feature->encoding == MLN_ENCODING_WHOLE)
    place = (MlnPlace){.size = data->len <= 4 ? data->len : 0, .mask = G_MAXINT32};
  if (!mln_place_get(&place, data, &raw) || (int)raw == feature->unknown)
    return FALSE;

  if (feature->kind == MLN_KIND_RANGE) {
    value->type = MLN_VALUE_NUMBER;
    gboolean known = decode_number(feature, data, raw, &value->number);
    value->number = value->number / feature->divide + feature->add;
    return known;
  }
  if (mln_field_is_paired_lock(feature))
    raw = lock_mode_of(raw, target_of(feature));
  *value = mln_feature_choice_of_code(feature, raw, purpose);
  if (feature->kind != MLN_KIND_SWITCH)
    return TRUE;
  *value = mln_value_switch(mln_value_is_choice(value, "on"));
  return choice_for(feature, raw, purpose) != NULL;
}

/* Whether @feature is valid only in a certain mode ("only-if"), and the same @report shows that
 * this mode is not active. */
static gboolean
is_shut(const MlnFeature *feature, const MlnBytes *report)
{
  MlnValue gate;

  return feature->is_gated && feature->needs->command == feature->command &&
         !(decode(feature->needs, report, MLN_PURPOSE_GET, &gate) &&
           mln_feature_need_is_met(feature, &gate));
}

gboolean
mln_field_decode(const MlnFeature *feature, const MlnBytes *report, MlnValue *value)
{
  MlnBytes whole = mln_older_form_widen(feature->command, report);

  if (!is_shut(feature, &whole) && decode(feature, &whole, MLN_PURPOSE_GET, value))
    return TRUE;
  *value = (MlnValue){0};
  return FALSE;
}

gboolean
mln_field_decode_set(const MlnFeature *feature, const MlnBytes *data, MlnValue *value)
{
  MlnBytes whole = mln_older_form_widen(feature->command, data);

  return decode(feature, &whole, MLN_PURPOSE_SET, value);
}

int
mln_field_max(const MlnFeature *feature, const MlnBytes *report)
{
  guint32 max;

  return report && mln_place_get(&feature->max_place, report, &max)
             ? (int)max / feature->divide + feature->add
             : feature->max;
}

static void
encode_number(const MlnFeature *feature, int value, const MlnPlace *place, MlnBytes *data)
{
  int number = (value - feature->add) * feature->divide;
  int size = MAX((int)raw_at(place, data), 1) - 1;
  char digits[16];

  if (feature->encoding == MLN_ENCODING_WHOLE)
    data->len = place->size;
  if (feature->encoding == MLN_ENCODING_STEPS)
    number /= feature->step;
  else if (feature->encoding == MLN_ENCODING_COLUMNS)
    number += size / feature->base * feature->base;
  else if (feature->encoding == MLN_ENCODING_ROWS)
    number = (number - 1) * feature->base + size % feature->base + 1;
  if (feature->encoding != MLN_ENCODING_DECIMAL) {
    mln_place_put(place, data, (guint32)number);
    return;
  }
  if (feature->min < 0)
    g_snprintf(digits, sizeof digits, "%c%*d", number < 0 ? '-' : '+', place->size - 1,
               ABS(number));
  else
    g_snprintf(digits, sizeof digits, "%0*d", place->size, number);
  memcpy(data->data + place->offset, digits, place->size);
}

static void
encode_choice(const MlnFeature *feature, guint32 code, const MlnPlace *place, MlnBytes *data)
{
  if (mln_field_is_paired_lock(feature))
    code = with_lock_mode(raw_at(place, data), target_of(feature), code);
  mln_place_put(place, data, code);
}

static void
encode_time(const MlnFeature *feature, MlnPart hour, int minutes, MlnBytes *data)
{
  mln_place_put(&feature->parts[hour], data,
                minutes == MLN_TIME_UNSET ? HOUR_UNSET : (guint32)minutes / 60);
  mln_place_put(&feature->parts[hour + 1], data,
                minutes == MLN_TIME_UNSET ? MINUTE_UNSET : (guint32)minutes % 60);
}

static void
encode_date(const MlnFeature *feature, const MlnDate *date, MlnBytes *data)
{
  const MlnPlace *parts = feature->parts;
  guint32 year = (guint32)date->year;
  g_autoptr(GDateTime) noon = g_date_time_new_utc(date->year, date->month, date->day, 12, 0, 0);

  mln_place_put(&parts[MLN_PART_CENTURY], data, year / 100);
  mln_place_put(&parts[MLN_PART_YEAR], data,
                parts[MLN_PART_YEAR].size > 1 || feature->add ? year - year_base(feature)
                                                              : year % 100);
  mln_place_put(&parts[MLN_PART_MONTH], data, (guint32)date->month);
  mln_place_put(&parts[MLN_PART_DAY], data, (guint32)date->day);
  mln_place_put(&parts[MLN_PART_WEEKDAY], data, (guint32)g_date_time_get_day_of_week(noon) % 7);
}

/* Encodes a Samsung timer. Its on time and off time are enabled separately, so even just enabling
 * it has to decode the times in @data, to see which of them are in use. */
static void
encode_timer(const MlnFeature *feature, const MlnSchedule *schedule, MlnPurpose purpose,
             MlnBytes *data)
{
  MlnValue held;

  if (!schedule->only_switch) {
    mln_place_put(&feature->parts[MLN_PART_INPUT], data,
                  mln_field_code_of(feature, schedule->input, purpose));
    mln_field_encode_timer(feature, schedule, data);
  } else if (decode_parts(feature, data, purpose, &held)) {
    held.schedule.enabled = schedule->enabled;
    mln_field_encode_timer(feature, &held.schedule, data);
  }
}

static void
encode_schedule(const MlnFeature *feature, const MlnSchedule *schedule, MlnPurpose purpose,
                MlnBytes *data)
{
  const MlnPlace *parts = feature->parts;

  mln_place_put(&parts[MLN_PART_ENABLED], data, schedule->enabled ? 1 : 0);
  if (schedule->only_switch)
    return;
  encode_time(feature, MLN_PART_ON_HOUR, schedule->on, data);
  encode_time(feature, MLN_PART_OFF_HOUR, schedule->off, data);
  mln_place_put(&parts[MLN_PART_INPUT], data, mln_field_code_of(feature, schedule->input, purpose));
  mln_place_put(&parts[MLN_PART_DAYS], data, schedule->days);
  mln_place_put(&parts[MLN_PART_WEEKLY], data, schedule->weekly ? 1 : 0);
  mln_place_put(&parts[MLN_PART_DAILY], data, 0);
  mln_place_put(&parts[MLN_PART_TAG], data, schedule->tag);
}

void
mln_field_encode(const MlnFeature *feature, const MlnValue *value, MlnPurpose purpose,
                 MlnBytes *data)
{
  const MlnPlace *place = place_for(feature, purpose);

  switch (value->type) {
  case MLN_VALUE_NUMBER:
    encode_number(feature, value->number, place, data);
    break;
  case MLN_VALUE_SWITCH:
    mln_place_put(place, data, mln_field_code_of(feature, value->on ? "on" : "off", purpose));
    break;
  case MLN_VALUE_CHOICE:
    encode_choice(feature, mln_field_code_of(feature, value->text, purpose), place, data);
    break;
  case MLN_VALUE_TEXT:
    mln_field_encode_text(feature, value->text, data);
    break;
  case MLN_VALUE_SCHEDULE:
    (feature->parts[MLN_PART_REPEAT].size ? encode_timer : encode_schedule)(
        feature, &value->schedule, purpose, data);
    break;
  case MLN_VALUE_DATE:
    encode_date(feature, &value->date, data);
    break;
  case MLN_VALUE_TIME:
    encode_time(feature, MLN_PART_HOUR, value->minutes, data);
    if (feature->parts[MLN_PART_AM].size)
      mln_place_put(&feature->parts[MLN_PART_HOUR], data,
                    (guint32)(value->minutes / 60 + 11) % 12 + 1);
    mln_place_put(&feature->parts[MLN_PART_AM], data, value->minutes < MLN_MINUTES_PER_DAY / 2);
    break;
  case MLN_VALUE_NOW:
  case MLN_VALUE_NONE:
    break;
  }
}

static void
cover_place(const MlnPlace *place, MlnBytes *mask)
{
  while (mask->len < place->offset + place->size)
    mln_bytes_append_byte(mask, 0);
  mln_place_put(place, mask, G_MAXUINT32);
}

void
mln_field_cover(const MlnFeature *feature, MlnPurpose purpose, MlnBytes *mask)
{
  if (feature->encoding == MLN_ENCODING_FLAGS)
    return;
  if (feature->kind == MLN_KIND_TEXT && feature->encoding != MLN_ENCODING_VERSION &&
      feature->encoding != MLN_ENCODING_IP) {
    for (guint i = 0; i < feature->command->data.bits.len; i++)
      cover_place(&(MlnPlace){.offset = (guint8)i, .size = 1, .mask = 0xFF}, mask);
    return;
  }
  cover_place(place_for(feature, purpose), mask);
  for (MlnPart part = 0; part < MLN_N_PARTS; part++)
    cover_place(&feature->parts[part], mask);
}

MlnBytes
mln_field_from_shortcut(const MlnFeature *feature, const MlnBytes *data)
{
  MlnBytes home = {.len = feature->place.offset};

  mln_bytes_append(&home, data->data, MIN(data->len, feature->place.size));
  return home;
}

MlnBytes
mln_field_to_shortcut(const MlnFeature *feature, const MlnBytes *data)
{
  MlnBytes own;

  mln_bytes_set(&own, data->data + feature->place.offset, feature->place.size);
  return own;
}
