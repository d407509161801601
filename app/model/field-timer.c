/* Encodes and decodes Samsung's timers. A timer has an on half and an off half. Each has a 12-hour
 * time, an enable switch, a repeat code, and a mask of days that starts with Sunday.
 *
 * A Set cannot say "no time", so an unused half is just disabled. But when the whole timer is
 * disabled, the switches no longer show which half was unused, and enabling it again would start
 * both. So an unused half is marked by a time that nobody would choose: an unused on time is 1
 * minute before the off time, and an unused off time is 2 minutes after the on time. A timer with
 * neither has the same time in both halves. */

#include "model/field-private.h"

/* Minutes from the on time to the off time, when the on or the off half is unused. */
#define UNUSED_ON 1
#define UNUSED_OFF 2

#define REPEAT_ONCE 0
#define REPEAT_BY_DAYS 5

/* By repeat code: once, daily, Monday to Friday, Monday to Saturday, and weekends. */
static const guint8 repeat_days[REPEAT_BY_DAYS] = {MLN_EVERY_DAY, MLN_EVERY_DAY, 0x1F, 0x3F, 0x60};

typedef struct {
  MlnPart hour;
  MlnPart minute;
  MlnPart am;
  MlnPart enabled;
  MlnPart repeat;
  MlnPart days;
} Half;

static const Half on_half = {MLN_PART_ON_HOUR, MLN_PART_ON_MINUTE, MLN_PART_ON_AM,
                             MLN_PART_ENABLED, MLN_PART_REPEAT,    MLN_PART_DAYS};
static const Half off_half = {MLN_PART_OFF_HOUR,    MLN_PART_OFF_MINUTE, MLN_PART_OFF_AM,
                              MLN_PART_OFF_ENABLED, MLN_PART_OFF_REPEAT, MLN_PART_OFF_DAYS};

static int
wrap(int minutes)
{
  return (minutes + MLN_MINUTES_PER_DAY) % MLN_MINUTES_PER_DAY;
}

static int
time_of(const guint32 *parts, const Half *half)
{
  if (parts[half->hour] > 12 || parts[half->minute] > 59)
    return MLN_TIME_UNSET;
  return (int)((parts[half->hour] % 12 + (parts[half->am] ? 0 : 12)) * 60 + parts[half->minute]);
}

static guint8
days_of(const guint32 *parts, const Half *half)
{
  guint32 from_sunday = parts[half->days] & MLN_EVERY_DAY;

  return parts[half->repeat] < REPEAT_BY_DAYS
             ? repeat_days[parts[half->repeat]]
             : (guint8)((from_sunday >> 1 | from_sunday << 6) & MLN_EVERY_DAY);
}

void
mln_field_decode_timer(const guint32 parts[MLN_N_PARTS], MlnSchedule *schedule)
{
  int on = time_of(parts, &on_half);
  int off = time_of(parts, &off_half);
  gboolean uses_on = on != MLN_TIME_UNSET && parts[on_half.enabled] == 1;
  gboolean uses_off = off != MLN_TIME_UNSET && parts[off_half.enabled] == 1;

  schedule->enabled = uses_on || uses_off;
  if (!schedule->enabled) {
    int span = on == MLN_TIME_UNSET || off == MLN_TIME_UNSET ? -1 : wrap(off - on);

    uses_on = on != MLN_TIME_UNSET && span != 0 && span != UNUSED_ON;
    uses_off = off != MLN_TIME_UNSET && span != 0 && span != UNUSED_OFF;
  }

  const Half *first = uses_off && !uses_on ? &off_half : &on_half;
  schedule->on = uses_on ? on : MLN_TIME_UNSET;
  schedule->off = uses_off ? off : MLN_TIME_UNSET;
  schedule->weekly = parts[first->repeat] != REPEAT_ONCE;
  schedule->days = schedule->weekly || uses_on || uses_off ? days_of(parts, first) : 0;
  mln_schedule_set_off_days(schedule, days_of(parts, &off_half),
                            parts[off_half.repeat] == REPEAT_ONCE);
}

static void
put_time(const MlnPlace *parts, const Half *half, int minutes, gboolean enabled, MlnBytes *data)
{
  mln_place_put(&parts[half->hour], data, (guint32)(minutes / 60 + 11) % 12 + 1);
  mln_place_put(&parts[half->minute], data, (guint32)minutes % 60);
  mln_place_put(&parts[half->am], data, minutes < MLN_MINUTES_PER_DAY / 2);
  mln_place_put(&parts[half->enabled], data, enabled ? 1 : 0);
}

static void
put_days(const MlnPlace *parts, const Half *half, guint8 days, gboolean once, MlnBytes *data)
{
  guint32 repeat = once ? REPEAT_ONCE : REPEAT_ONCE + 1;

  while (!once && repeat < REPEAT_BY_DAYS && repeat_days[repeat] != days)
    repeat++;
  mln_place_put(&parts[half->repeat], data, repeat);
  mln_place_put(&parts[half->days], data,
                repeat == REPEAT_BY_DAYS ? (guint32)(days << 1 | days >> 6) & MLN_EVERY_DAY : 0);
}

void
mln_field_encode_timer(const MlnFeature *feature, const MlnSchedule *schedule, MlnBytes *data)
{
  gboolean has_on = schedule->on != MLN_TIME_UNSET;
  gboolean has_off = schedule->off != MLN_TIME_UNSET;
  int on = has_on ? schedule->on : has_off ? wrap(schedule->off - UNUSED_ON) : 0;
  int off = has_off ? schedule->off : has_on ? wrap(schedule->on + UNUSED_OFF) : 0;

  put_time(feature->parts, &on_half, on, schedule->enabled && has_on, data);
  put_time(feature->parts, &off_half, off, schedule->enabled && has_off, data);
  put_days(feature->parts, &on_half, schedule->days, !schedule->weekly, data);
  put_days(feature->parts, &off_half, mln_schedule_off_days(schedule),
           schedule->has_off_days ? schedule->off_once : !schedule->weekly, data);
}
