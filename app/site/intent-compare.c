/* Compares a display with its intent. Power and input need more than the record, because timers
 * change them too, and because a wall is wrong if one tile is unlike the rest. */

#include "display/describe.h"
#include "display/schedule.h"
#include "display/standby.h"
#include "model/feature.h"
#include "site/intent.h"
#include "site/site-private.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

/* Displays' clocks differ a little, so power is not judged this close to a timer. */
#define TIMER_GRACE_MINUTES 3

typedef enum {
  LIGHT_UNKNOWN,
  LIGHT_ON,
  LIGHT_OFF,
} Light;

typedef struct {
  MlnDisplay *display;
  MlnSettings *intended;
  MlnWall *wall; /* may be NULL */
  guint tile;
  MlnWeek week;
  MlnSwitching timer;
} Subject;

/* The other tiles of a wall. */
typedef struct {
  guint lit;
  guint lit_unasked; /* those that were not switched on through Mullion */
  guint dark;
  gboolean is_switching;
} Neighbours;

static void
subject_init(Subject *subject, MlnSite *site, MlnDisplay *display)
{
  g_autoptr(GDateTime) now = mln_clock_local();

  *subject = (Subject){
      .display = display, .intended = mln_intent_list(site, display), .week = mln_week_of(display)};
  subject->wall = mln_site_find_applied_wall(site, display, &subject->tile);
  /* Most models do not give their timers in standby. */
  mln_week_fill(&subject->week, subject->intended);
  mln_week_fill(&subject->week, mln_display_get_recalled(display));
  subject->timer = mln_week_find_switching(&subject->week, now);
}

static void
subject_clear(Subject *subject)
{
  mln_settings_free(subject->intended);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Subject, subject_clear)

static Light
light_of(MlnDisplay *display)
{
  MlnState state = mln_display_get_state(display);

  return state == MLN_STATE_ON                                     ? LIGHT_ON
         : state == MLN_STATE_STANDBY || state == MLN_STATE_ASLEEP ? LIGHT_OFF
                                                                   : LIGHT_UNKNOWN;
}

static gboolean
is_power(const MlnSettings *settings, const char *choice)
{
  MlnValue value = mln_value_choice(choice);

  return mln_value_reads_as(mln_settings_get(settings, MLN_POWER), &value);
}

static Neighbours
count_neighbours(const Subject *subject)
{
  Neighbours others = {0};

  for (guint tile = 0; subject->wall && tile < mln_wall_count_tiles(subject->wall); tile++) {
    MlnDisplay *other = mln_wall_get_tile(subject->wall, tile);

    if (!other || other == subject->display)
      continue;

    Light light = light_of(other);
    others.lit += light == LIGHT_ON;
    others.lit_unasked += light == LIGHT_ON && !is_power(mln_display_get_asked(other), "on");
    others.dark += light == LIGHT_OFF;
    others.is_switching |= mln_display_get_claim(other, MLN_POWER, NULL);
  }
  return others;
}

/* Whether the request whose time is in @field came in the last @minutes, or in the one before. */
static gboolean
was_asked_since(MlnDisplay *display, MlnField field, int minutes)
{
  const char *text = mln_display_get_field(display, field);
  g_autoptr(GDateTime) asked = *text ? g_date_time_new_from_iso8601(text, NULL) : NULL;

  return asked && g_date_time_to_unix(asked) / 60 >= (gint64)mln_clock_minute() - minutes;
}

/* A timer excuses standby, but only a wall that is mostly dark makes it a demand. Otherwise Repair
 * would black out a display that someone has switched on for the evening. */
static void
decide_power(const Subject *subject, Light light)
{
  const MlnSwitching *timer = &subject->timer;
  gboolean timer_is_last =
      timer->exists && !was_asked_since(subject->display, MLN_FIELD_POWER_ASKED, timer->ago);
  gboolean timer_says_off = timer->exists && !timer->is_on;

  if (mln_settings_get(mln_display_get_missed(subject->display), MLN_POWER))
    return;
  if (timer->nearest <= TIMER_GRACE_MINUTES) {
    mln_settings_put(subject->intended, MLN_POWER,
                     mln_value_choice(light == LIGHT_ON ? "on" : "off"));
    return;
  }
  if (timer_is_last && timer->is_on)
    mln_settings_put(subject->intended, MLN_POWER, mln_value_choice("on"));
  if (light == LIGHT_OFF ? is_power(subject->intended, "off") : !(timer_is_last && timer_says_off))
    return;

  Neighbours others = count_neighbours(subject);
  if (others.is_switching)
    mln_settings_remove(subject->intended, MLN_POWER);
  else if (light != LIGHT_OFF)
    mln_settings_put(subject->intended, MLN_POWER,
                     mln_value_choice(others.dark > others.lit + 1 ? "off" : "on"));
  else if (others.lit > others.dark || (others.lit_unasked > 0 && !timer_says_off))
    mln_settings_put(subject->intended, MLN_POWER, mln_value_choice("on"));
  else if (timer_says_off)
    mln_settings_put(subject->intended, MLN_POWER, mln_value_choice("off"));
}

/* The last value that a display which is on has reported, unless another is on its way. */
static gboolean
get_held(MlnDisplay *display, const char *name, MlnValue *value)
{
  MlnReading reading = mln_display_get_reading(display, name);

  *value = reading.value;
  return light_of(display) == LIGHT_ON &&
         (reading.state == MLN_READING_CONFIRMED || reading.state == MLN_READING_STALE);
}

/* The input that most tiles of the same picture show, if that is not the subject's own, @now. */
static gboolean
find_usual_input(const Subject *subject, const MlnValue *now, MlnValue *usual)
{
  MlnZone zone = mln_wall_zone_at(subject->wall, subject->tile);
  guint columns = mln_wall_get_size(subject->wall).columns;
  guint size = zone.size.columns * zone.size.rows;
  g_autoptr(GArray) inputs = g_array_new(FALSE, FALSE, sizeof(MlnValue));
  guint alike = 0;

  for (guint i = 0; i < size && 2 * alike < size; i++) {
    MlnDisplay *other =
        mln_wall_get_tile(subject->wall, (zone.row + i / zone.size.columns) * columns +
                                             zone.column + i % zone.size.columns);
    MlnValue input;

    if (other && mln_display_get_claim(other, MLN_INPUT, NULL))
      return FALSE;
    if (!other || !get_held(other, MLN_INPUT, &input))
      continue;
    if (mln_value_equal(&input, now))
      alike++;
    else
      g_array_append_val(inputs, input);
  }
  for (guint i = 0; 2 * alike < size && i < inputs->len; i++) {
    guint count = 0;

    *usual = g_array_index(inputs, MlnValue, i);
    for (guint j = 0; j < inputs->len; j++)
      count += mln_value_equal(usual, &g_array_index(inputs, MlnValue, j)) ? 1 : 0;
    /* Where the picture is looped through over DisplayPort or DVI, the first tile has its own
     * input. */
    if (2 * count > inputs->len + alike)
      return alike > 1 ||
             !(g_str_has_prefix(usual->text, "dp") || g_str_has_prefix(usual->text, "dvi"));
  }
  return FALSE;
}

static void
decide_input(const Subject *subject)
{
  const MlnSwitching *timer = &subject->timer;
  MlnValue now;
  MlnValue usual;

  if (!get_held(subject->display, MLN_INPUT, &now) ||
      mln_settings_get(mln_display_get_missed(subject->display), MLN_INPUT))
    return;
  if (timer->input && mln_value_is_choice(&now, timer->input) &&
      !was_asked_since(subject->display, MLN_FIELD_INPUT_ASKED, timer->on_ago))
    mln_settings_put(subject->intended, MLN_INPUT, now);
  else if (subject->wall && !mln_settings_get(subject->intended, MLN_INPUT) &&
           find_usual_input(subject, &now, &usual))
    mln_settings_put(subject->intended, MLN_INPUT, usual);
}

/* A tile's size and position do nothing while it stands alone. */
static void
drop_idle_tiling(MlnSettings *intended)
{
  MlnValue off = mln_value_switch(FALSE);

  if (mln_value_reads_as(mln_settings_get(intended, MLN_TILE_ENABLED), &off))
    for (const char *const *name = mln_tile_names; *name; name++)
      if (!g_str_equal(*name, MLN_TILE_ENABLED))
        mln_settings_remove(intended, *name);
}

/* A page of a schedule that runs once disables itself afterwards. */
static gboolean
runs_out(const MlnFeature *feature, MlnValue value)
{
  return feature && feature->kind == MLN_KIND_SCHEDULE &&
         mln_feature_accept(feature, &value, NULL) && !value.schedule.only_switch &&
         !value.schedule.weekly && value.schedule.enabled;
}

static gboolean
differs(MlnDisplay *display, const MlnSetting *wanted, MlnValue *now)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), wanted->name);
  gboolean is_missed = mln_settings_get(mln_display_get_missed(display), wanted->name) != NULL;
  Light light = light_of(display);

  if (mln_display_get_claim(display, wanted->name, NULL))
    return FALSE;
  if (g_str_equal(wanted->name, MLN_POWER) && light != LIGHT_UNKNOWN) {
    *now = mln_value_choice(light == LIGHT_ON ? "on" : "off");
  } else if (!get_held(display, wanted->name, now)) {
    *now = (MlnValue){0};
    return is_missed || mln_display_get_state(display) == MLN_STATE_PLANNED;
  }
  return !mln_display_holds(display, wanted, now) &&
         (is_missed || !runs_out(feature, wanted->value));
}

GArray *
mln_intent_compare(MlnSite *site, MlnDisplay *display)
{
  GArray *differences = g_array_new(FALSE, FALSE, sizeof(MlnDifference));
  g_auto(Subject) subject = {0};

  subject_init(&subject, site, display);
  if (light_of(display) != LIGHT_UNKNOWN)
    decide_power(&subject, light_of(display));
  decide_input(&subject);
  drop_idle_tiling(subject.intended);
  mln_settings_put_all(subject.intended, mln_display_get_missed(display));

  g_autoptr(MlnSettings) carried = mln_display_carry(display, subject.intended, NULL);
  for (const MlnSetting *each = carried->items; each < carried->items + carried->len; each++) {
    MlnDifference difference = {.name = each->name, .wanted = each->value};
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), each->name);

    if (!differs(display, each, &difference.now))
      continue;
    if (feature && !mln_feature_accept(feature, &difference.wanted, NULL))
      difference.wanted = each->value;
    g_array_insert_val(differences, g_str_equal(each->name, MLN_POWER) ? 0 : differences->len,
                       difference);
  }
  return differences;
}

MlnSettings *
mln_intent_list_doubts(MlnSite *site, MlnDisplay *display)
{
  g_autoptr(GArray) differences = mln_intent_compare(site, display);
  const MlnSettings *asked = mln_display_get_asked(display);
  MlnSettings *names = mln_settings_new();

  for (guint i = 0; i < differences->len; i++)
    mln_settings_put(names, g_array_index(differences, MlnDifference, i).name, (MlnValue){0});
  for (guint i = 0; asked && i < asked->len; i++) {
    const char *name = asked->items[i].name;

    if (asked->items[i].value.type != MLN_VALUE_NONE)
      continue;

    const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), name);
    if (!feature || mln_feature_is_routine(feature))
      mln_settings_put(names, name, (MlnValue){0});
  }
  return names;
}

gboolean
mln_intent_expects_silence(MlnSite *site, MlnDisplay *display)
{
  g_auto(Subject) subject = {0};

  /* One that was seen to answer in standby has failed, whatever its model may do. */
  if (!mln_display_get_model(display) ||
      mln_display_get_standby_port(display) == MLN_STANDBY_PORT_OPEN ||
      (mln_display_get_status(display)->state == MLN_STATE_ASLEEP &&
       light_of(display) != LIGHT_OFF) ||
      mln_settings_get(mln_display_get_missed(display), MLN_POWER))
    return FALSE;
  subject_init(&subject, site, display);
  decide_power(&subject, LIGHT_OFF);
  return is_power(subject.intended, "off");
}

static char *
format(const MlnFeature *feature, MlnValue value)
{
  return feature && mln_feature_accept(feature, &value, NULL) ? mln_feature_format(feature, &value)
                                                              : mln_value_to_string(&value);
}

char *
mln_difference_describe(MlnDisplay *display, const MlnDifference *difference)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), difference->name);
  const char *label = mln_display_feature_label(display, difference->name);
  g_autofree char *wanted = format(feature, difference->wanted);

  if (difference->now.type == MLN_VALUE_NONE)
    /* Translators: a setting, and the value that it should have. */
    return g_strdup_printf(_("%s has not been changed to %s"), label, wanted);
  if (g_str_equal(difference->name, MLN_POWER))
    return g_strdup(mln_value_is_choice(&difference->now, "on")
                        ? _("It is on, and should be in standby")
                        : _("It is in standby, and should be on"));

  g_autofree char *now = format(feature, difference->now);
  /* Translators: a setting, its value now, and the value that it should have. */
  return g_strdup_printf(_("%s is %s, and should be %s"), label, now, wanted);
}
