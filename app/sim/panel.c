/* A simulated display's state, and what each change does to it. */

#include "sim/panel.h"

#include "base/text.h"
#include "model/feature.h"
#include "model/field.h"
#include "sim/timers.h"

#define SLOW_START_MS 39000
#define SLOW_STOP_MS 8000
#define WARM_UP_MS 5000
#define NO_SIGNAL_MS 60000
#define AUDIO_OUT 20

MlnValue
mln_sim_first_value(const MlnFeature *feature)
{
  MlnValue value = {0};

  if (feature->kind == MLN_KIND_TEXT)
    return mln_value_text(feature->sample ? feature->sample : "");
  if (feature->sample && mln_feature_parse(feature, feature->sample, &value, NULL))
    return value;
  if (feature->kind == MLN_KIND_RANGE)
    return mln_value_number(feature->min +
                            (feature->max - feature->min + 1) / 2 / feature->step * feature->step);
  if (feature->kind == MLN_KIND_SWITCH)
    return mln_value_switch(FALSE);
  if (feature->kind == MLN_KIND_CHOICE)
    return mln_value_choice(feature->choices[0].name);
  if (feature->kind != MLN_KIND_SCHEDULE)
    return (MlnValue){0};

  value = (MlnValue){.type = MLN_VALUE_SCHEDULE,
                     .schedule = {.on = MLN_TIME_UNSET, .off = MLN_TIME_UNSET}};
  g_strlcpy(value.schedule.input, feature->choices[0].name, sizeof value.schedule.input);
  return value;
}

static void
store(MlnSimPanel *panel, const MlnFeature *feature, const MlnValue *value)
{
  MlnBytes *report = &panel->slots[feature->command->index].report;

  if (feature->access & MLN_ACCESS_READ ||
      (feature->otherwise && feature->place.offset < report->len))
    mln_field_encode(feature, value, MLN_PURPOSE_GET, report);
  if (!(feature->access & MLN_ACCESS_READ))
    mln_settings_put(panel->unread, feature->name, *value);
}

static void
save(MlnSimPanel *panel)
{
  for (guint i = 0; i < panel->model->n_commands; i++)
    panel->slots[i].saved = panel->slots[i].report;
}

MlnSimPanel *
mln_sim_panel_new(const MlnModel *model, guint8 id, const char *serial)
{
  MlnSimPanel *panel = g_new(MlnSimPanel, 1);

  *panel = (MlnSimPanel){.model = model,
                         .id = id,
                         .violations = g_ptr_array_new_with_free_func(g_free),
                         .slots = g_new0(MlnSimSlot, model->n_commands),
                         .unread = mln_settings_new(),
                         .on_at = MLN_NEVER,
                         .off_at = MLN_NEVER,
                         .light = mln_sim_light_draw(g_str_hash(serial))};
  for (guint i = 0; i < model->n_commands; i++)
    panel->slots[i].report = model->commands[i].report.bits;
  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    MlnValue value = mln_sim_first_value(feature);

    if (feature->kind != MLN_KIND_ACTION)
      store(panel, feature, &value);
    mln_place_put(&feature->max_place, &panel->slots[feature->command->index].report,
                  (guint32)((feature->max - feature->add) * feature->divide));
  }
  if (mln_model_has_flag(model, MLN_MODEL_FLAG_NO_NAME) && mln_model_feature(model, MLN_MODEL_NAME))
    mln_sim_panel_slot(panel, MLN_MODEL_NAME)->manner = MLN_SIM_REFUSES_ALL;
  mln_sim_panel_put(panel, MLN_SERIAL_NUMBER, mln_value_text(serial));
  mln_sim_panel_put(panel, MLN_MONITOR_ID, mln_value_number(id));
  save(panel);
  return panel;
}

void
mln_sim_panel_free(MlnSimPanel *panel)
{
  for (guint i = 0; i < MLN_SIM_PRESETS; i++)
    mln_settings_free(panel->presets[i]);
  mln_settings_free(panel->unread);
  g_ptr_array_unref(panel->violations);
  g_free(panel->slots);
  g_free(panel);
}

void
mln_sim_panel_renew(MlnSimPanel *panel, const MlnModel *model, const char *serial)
{
  MlnSimPanel *other = mln_sim_panel_new(model, panel->id, serial);
  MlnSimPanel old = *panel;

  *panel = *other;
  *other = old;
  panel->start_ms = old.start_ms;
  panel->faults = old.faults;
  other->violations = panel->violations;
  panel->violations = old.violations;
  mln_sim_panel_free(other);
  mln_sim_panel_put(panel, MLN_DATE, (MlnValue){.type = MLN_VALUE_DATE, .date = {2014, 1, 1}});
}

void
mln_sim_panel_set_id(MlnSimPanel *panel, guint8 id)
{
  panel->id = id;
  mln_sim_panel_put(panel, MLN_MONITOR_ID, mln_value_number(id));
}

MlnSimSlot *
mln_sim_panel_slot(MlnSimPanel *panel, const char *name)
{
  return &panel->slots[mln_model_feature(panel->model, name)->command->index];
}

static GDateTime *
own_time(const MlnSimPanel *panel)
{
  g_autoptr(GDateTime) now = mln_clock_local();

  return g_date_time_add_seconds(now, (double)panel->clock_offset_s);
}

static MlnValue
read_clock(const MlnSimPanel *panel, MlnKind kind)
{
  g_autoptr(GDateTime) now = own_time(panel);
  MlnValue value = {.type = MLN_VALUE_DATE};

  if (kind == MLN_KIND_TIME)
    return (MlnValue){.type = MLN_VALUE_TIME,
                      .minutes = g_date_time_get_hour(now) * 60 + g_date_time_get_minute(now)};
  g_date_time_get_ymd(now, &value.date.year, &value.date.month, &value.date.day);
  return value;
}

static void
set_clock(MlnSimPanel *panel, const MlnValue *value)
{
  g_autoptr(GDateTime) now = own_time(panel);
  MlnDate date =
      value->type == MLN_VALUE_DATE ? value->date : read_clock(panel, MLN_KIND_DATE).date;
  int minutes =
      value->type == MLN_VALUE_TIME ? value->minutes : read_clock(panel, MLN_KIND_TIME).minutes;
  g_autoptr(GDateTime) wanted = g_date_time_new_local(date.year, date.month, date.day, minutes / 60,
                                                      minutes % 60, g_date_time_get_seconds(now));

  panel->clock_offset_s += g_date_time_to_unix(wanted) - g_date_time_to_unix(now);
}

MlnValue
mln_sim_panel_get(MlnSimPanel *panel, const char *name)
{
  const MlnFeature *feature = mln_model_feature(panel->model, name);
  const MlnValue *unread = mln_settings_get(panel->unread, name);
  MlnValue value = {0};

  if (mln_clock_now() >= panel->on_at) {
    panel->warm_at = panel->faults & MLN_FAULT_WARM_UP ? panel->on_at + MLN_MS(WARM_UP_MS) : 0;
    mln_sim_panel_put(panel, MLN_POWER, mln_value_choice("on"));
  }
  if (mln_clock_now() >= panel->off_at)
    mln_sim_panel_put(panel, MLN_POWER, mln_value_choice("off"));
  if (!feature || !(feature->access & MLN_ACCESS_READ))
    return unread ? *unread : value;
  if (mln_feature_is_clock(feature)) {
    value = read_clock(panel, feature->kind);
    store(panel, feature, &value);
  }
  if (mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_TIMER_LISTS))
    mln_sim_timers_show(panel, feature->command);
  mln_field_decode(feature, &panel->slots[feature->command->index].report, &value);
  return value;
}

void
mln_sim_panel_put(MlnSimPanel *panel, const char *name, MlnValue value)
{
  const MlnFeature *feature = mln_model_feature(panel->model, name);
  if (!feature)
    return;

  if (g_str_equal(name, MLN_POWER))
    panel->on_at = panel->off_at = MLN_NEVER;
  if (mln_feature_is_clock(feature))
    set_clock(panel, &value);
  if (mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_TIMER_LISTS))
    mln_sim_timers_put(panel, feature, &value.schedule);
  store(panel, feature, &value);
  panel->slots[feature->command->index].saved = panel->slots[feature->command->index].report;
}

gboolean
mln_sim_panel_is_on(MlnSimPanel *panel)
{
  MlnValue power = mln_sim_panel_get(panel, MLN_POWER);

  return mln_value_is_choice(&power, "on");
}

void
mln_sim_panel_set_faults(MlnSimPanel *panel, MlnFaults faults)
{
  MlnFaults begun = faults & ~panel->faults;

  if ((faults ^ panel->faults) & MLN_FAULT_SLOW_START)
    panel->start_ms = faults & MLN_FAULT_SLOW_START ? SLOW_START_MS : 0;
  panel->faults = faults;
  if (begun & MLN_FAULT_NO_SIGNAL &&
      mln_model_has_flag(panel->model, MLN_MODEL_FLAG_SLEEP_READS_OFF)) {
    mln_sim_panel_put(panel, MLN_POWER, mln_value_choice("off"));
    panel->on_at = mln_clock_now() + MLN_MS(NO_SIGNAL_MS);
  }
  for (guint i = 0; i < panel->model->n_features; i++) {
    const MlnFeature *feature = &panel->model->features[i];
    MlnBytes *report = &panel->slots[feature->command->index].report;

    if (begun & MLN_FAULT_LONG_VOLUME && feature->otherwise && report->len == feature->place.offset)
      mln_bytes_append_byte(report, AUDIO_OUT);
    if (begun & MLN_FAULT_SHORT_SCHEDULE && feature->kind == MLN_KIND_SCHEDULE &&
        !feature->command->older_lacks.size)
      report->len = mln_field_least_length(feature);
  }
}

static void
set_power(MlnSimPanel *panel, gboolean on)
{
  if (on && !mln_sim_panel_is_on(panel))
    panel->on_at = MIN(panel->on_at, mln_clock_now() + MLN_MS(panel->start_ms));
  if (on) {
    panel->off_at = MLN_NEVER;
    return;
  }

  for (guint i = 0; panel->model->save && i < panel->model->n_commands; i++)
    if (!mln_command_has_flag(&panel->model->commands[i], MLN_COMMAND_FLAG_NO_SAVE) &&
        panel->model->commands[i].has_set)
      panel->slots[i].report = panel->slots[i].saved;
  if (panel->faults & MLN_FAULT_SLOW_STOP && mln_sim_panel_is_on(panel))
    panel->off_at = MIN(panel->off_at, mln_clock_now() + MLN_MS(SLOW_STOP_MS));
  else
    mln_sim_panel_put(panel, MLN_POWER, mln_value_choice("off"));
}

static void
step_volume(MlnSimPanel *panel, int step)
{
  MlnValue volume = mln_sim_panel_get(panel, "volume");

  mln_sim_panel_put(panel, "volume", mln_value_number(CLAMP(volume.number + step, 0, 100)));
}

static void
use_preset(MlnSimPanel *panel, const char *number, gboolean saving)
{
  const MlnFeature *tiling = mln_model_feature(panel->model, MLN_TILE_ENABLED);
  int index;

  if (!tiling || !mln_text_to_int(number, 1, MLN_SIM_PRESETS, &index))
    return;
  MlnSettings **preset = &panel->presets[index - 1];
  if (!*preset)
    *preset = mln_settings_new();
  for (const MlnFeature **each = tiling->command->features; *each; each++) {
    const MlnValue *kept = mln_settings_get(*preset, (*each)->name);

    if (saving)
      mln_settings_put(*preset, (*each)->name, mln_sim_panel_get(panel, (*each)->name));
    else
      mln_sim_panel_put(panel, (*each)->name, kept ? *kept : mln_sim_first_value(*each));
  }
}

/* A reset that is named after a page clears that page; the factory reset clears them all. */
static void
reset(MlnSimPanel *panel, const char *action)
{
  const MlnModel *model = panel->model;
  const char *what = g_str_has_prefix(action, "audio") ? "sound" : action;

  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++)
    if (feature->is_setting && feature->section->page &&
        (g_str_has_prefix(what, "factory") || g_str_has_prefix(what, feature->section->page->name)))
      mln_sim_panel_put(panel, feature->name, mln_sim_first_value(feature));
}

static void
act(MlnSimPanel *panel, const MlnFeature *action, const MlnValue *argument)
{
  gboolean is_step = g_str_equal(action->name, "volume-step");

  if (action == panel->model->save)
    save(panel);
  else if (mln_command_has_flag(action->command, MLN_COMMAND_FLAG_SWITCHES_OFF))
    set_power(panel, FALSE);
  else if (mln_value_is_choice(argument, "power"))
    set_power(panel, !mln_sim_panel_is_on(panel));
  else if (mln_value_is_choice(argument, is_step ? "up" : "volume-up"))
    step_volume(panel, 1);
  else if (mln_value_is_choice(argument, is_step ? "down" : "volume-down"))
    step_volume(panel, -1);
  else if (mln_value_is_choice(argument, "play") || mln_value_is_choice(argument, "exit"))
    panel->is_playing = mln_value_is_choice(argument, "play") &&
                        mln_model_has_flag(panel->model, MLN_MODEL_FLAG_PLAYER_BLOCKS);
  else if (g_str_has_prefix(action->name, "tile-preset-"))
    use_preset(panel, argument->text, g_str_has_suffix(action->name, "save"));
  else if (g_str_has_suffix(action->name, "-reset"))
    reset(panel, action->name);
}

void
mln_sim_panel_apply(MlnSimPanel *panel, const MlnFeature *feature, const MlnValue *value)
{

  if (feature->kind == MLN_KIND_ACTION)
    act(panel, feature, value);
  else if (g_str_equal(feature->name, MLN_POWER))
    set_power(panel, mln_value_is_choice(value, "on"));
  else if (mln_feature_is_clock(feature))
    set_clock(panel, value);
  else
    store(panel, feature, value);
  if (g_str_equal(feature->name, MLN_MONITOR_ID))
    panel->id = (guint8)value->number;
}

/* The value of the feature @name, scaled to 0..1, or @otherwise if the model lacks it. */
static double
share_of(MlnSimPanel *panel, const char *name, double otherwise)
{
  const MlnFeature *feature = mln_model_feature(panel->model, name);

  return feature ? (double)(mln_sim_panel_get(panel, name).number - feature->min) /
                       (feature->max - feature->min)
                 : otherwise;
}

/* The gain @name as a factor, where the simulator's initial value is 1. */
static double
gain_of(MlnSimPanel *panel, const char *name)
{
  const MlnFeature *gain = mln_model_feature_with(panel->model, name, MLN_ACCESS_BOTH);
  MlnValue mode = gain && gain->needs ? mln_sim_panel_get(panel, gain->needs->name) : (MlnValue){0};

  if (!gain || (gain->needs && !mln_feature_need_is_met(gain, &mode)))
    return 1;
  return (double)mln_sim_panel_get(panel, name).number / MAX(mln_sim_first_value(gain).number, 1);
}

/* The offset @name as a share of the full signal. A step is one code of a 10-bit picture. */
static double
offset_of(MlnSimPanel *panel, const char *name)
{
  const MlnFeature *offset = mln_model_feature_with(panel->model, name, MLN_ACCESS_BOTH);

  return offset ? (gain_of(panel, name) - 1) * mln_sim_first_value(offset).number / 1023 : 0;
}

static double
shade_of(MlnSimPanel *panel, int picture)
{
  MlnValue pattern = mln_sim_panel_get(panel, "test-pattern");

  if (mln_value_is_choice(&pattern, "white"))
    return 0;
  if (g_str_has_prefix(pattern.text, "white-"))
    return 1 - g_ascii_strtod(pattern.text + strlen("white-"), NULL) / 100;
  return 1 - picture / 100.0;
}

void
mln_sim_panel_shine(MlnSimPanel *panel, double xyz[3])
{
  mln_sim_panel_shine_at(panel, MLN_SPOT_MIDDLE, MLN_PICTURE_WHITE, xyz);
}

void
mln_sim_panel_shine_at(MlnSimPanel *panel, MlnSpot spot, int source, double xyz[3])
{
  MlnValue gamma = mln_sim_panel_get(panel, "gamma");
  MlnValue preset = mln_sim_panel_get(panel, "color-temperature");
  gboolean has_lamp = mln_model_feature(panel->model, "backlight") != NULL;
  double kelvin = g_ascii_strtod(preset.text, NULL);
  double picture = has_lamp ? MIN(0.5 + share_of(panel, "brightness", 1), 1) : 1;
  MlnSimDrive drive = {.level = share_of(panel, has_lamp ? "backlight" : "brightness", 1),
                       .gains = {gain_of(panel, "red-gain"), gain_of(panel, "green-gain"),
                                 gain_of(panel, "blue-gain")},
                       .kelvin = kelvin > 0 ? kelvin : 6500,
                       .offsets = {offset_of(panel, "red-offset"), offset_of(panel, "green-offset"),
                                   offset_of(panel, "blue-offset")},
                       .gamma = g_ascii_strtod(gamma.text, NULL),
                       .shade = shade_of(panel, source),
                       .edge = spot < MLN_N_EDGES ? panel->light.edges[spot] : NULL};

  mln_sim_light_emit(&panel->light, &drive, xyz);
  for (guint i = 0; i < 3; i++)
    xyz[i] *=
        mln_sim_panel_is_on(panel) && !mln_sim_panel_get(panel, "screen-mute").on ? picture : 0;
}
