#include "display/standby.h"

#include "display/display-private.h"
#include "display/schedule.h"
#include "model/feature.h"

#define WAKE_ON_LAN "wake-on-lan"

/* A display that closes its port in standby is taken to have done so within this time. */
#define PORT_CLOSES_WITHIN_MS (5 * 60 * 1000)

static gboolean
decides_port(const MlnFeature *feature)
{
  for (guint i = 0; i < feature->n_choices; i++)
    if (feature->choices[i].keeps_port)
      return TRUE;
  return FALSE;
}

gboolean
mln_feature_decides_waking(const MlnFeature *feature)
{
  return decides_port(feature) || g_str_equal(feature->name, WAKE_ON_LAN);
}

MlnStandbyPort
mln_display_get_standby_port(MlnDisplay *self)
{
  const MlnModel *model = self->status.model;
  MlnStandbyPort port = MLN_STANDBY_PORT_UNKNOWN;
  MlnValue value;

  /* Telnet is spoken by a serial server, whose port does not depend on the display. */
  if (self->address.endpoint.kind != MLN_ENDPOINT_TCP || self->address.endpoint.telnet ||
      (model && !mln_model_has_flag(model, MLN_MODEL_FLAG_SLEEPS_NETWORK)))
    return MLN_STANDBY_PORT_OPEN;
  for (guint i = 0; model && i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];

    if (!decides_port(feature) || !mln_display_get_value(self, feature->name, &value))
      continue;

    g_autofree char *name = mln_value_to_string(&value);
    const MlnChoice *choice = mln_feature_choice(feature, name);
    if (!choice || !choice->keeps_port)
      return MLN_STANDBY_PORT_CLOSED;
    /* Some models need Wake-on-LAN as well, but it keeps no port open by itself. */
    if (!g_str_equal(feature->name, WAKE_ON_LAN))
      port = MLN_STANDBY_PORT_OPEN;
  }
  return port;
}

/* Whether a setting such as the power management is set to its "wake-on-lan" choice. */
static gboolean
chose_wake_on_lan(MlnDisplay *self)
{
  const MlnModel *model = self->status.model;
  MlnValue value;

  for (guint i = 0; model && i < model->n_features; i++)
    if (decides_port(&model->features[i]) &&
        mln_display_get_value(self, model->features[i].name, &value) &&
        mln_value_is_choice(&value, WAKE_ON_LAN))
      return TRUE;
  return FALSE;
}

MlnWaking
mln_display_get_waking(MlnDisplay *self)
{
  MlnStandbyPort port = mln_display_get_standby_port(self);
  MlnValue value;
  gboolean has_switch =
      mln_display_get_value(self, WAKE_ON_LAN, &value) && value.type == MLN_VALUE_SWITCH;
  gboolean listens = has_switch ? value.on : chose_wake_on_lan(self);

  if (port == MLN_STANDBY_PORT_OPEN)
    return MLN_WAKING_COMMAND;
  if (!listens && (has_switch || port == MLN_STANDBY_PORT_CLOSED))
    return MLN_WAKING_DISABLED;
  if (!mln_display_get_mac(self))
    return MLN_WAKING_NO_MAC;
  return listens ? MLN_WAKING_WAKE_ON_LAN : MLN_WAKING_UNKNOWN;
}

/* FALSE if a page has never been read. */
static gboolean
has_no_timer(MlnDisplay *self)
{
  MlnWeek week = mln_week_of(self);

  mln_week_fill(&week, mln_display_get_recalled(self));
  for (guint page = 0; page < MLN_PAGES; page++)
    if (mln_model_feature(self->status.model, mln_page_name(page)) &&
        (!(week.read & 1U << page) || week.pages[page].enabled))
      return FALSE;
  return TRUE;
}

MlnSleepHabits
mln_display_get_sleep_habits(MlnDisplay *self)
{
  MlnWaking waking = mln_display_get_waking(self);

  return (MlnSleepHabits){.needs_wake = waking == MLN_WAKING_WAKE_ON_LAN,
                          .ignores_wake =
                              waking == MLN_WAKING_COMMAND || waking == MLN_WAKING_DISABLED,
                          .has_no_timer = has_no_timer(self)};
}

gboolean
mln_display_is_being_switched_on(MlnDisplay *self)
{
  MlnValue on = mln_value_choice("on");
  MlnValue claimed;

  return mln_display_get_claim(self, MLN_POWER, &claimed) && mln_value_reads_as(&claimed, &on);
}

gboolean
mln_display_may_not_wake(MlnDisplay *self)
{
  MlnWaking waking = mln_display_get_waking(self);

  return self->status.model && (waking == MLN_WAKING_NO_MAC || waking == MLN_WAKING_DISABLED);
}

void
mln_display_note_standby(MlnDisplay *self, MlnState next)
{
  gboolean wakes = next != MLN_STATE_ASLEEP && mln_display_get_state(self) == MLN_STATE_ASLEEP;

  self->was_seen_on |= next == MLN_STATE_ON;
  if (wakes || next == MLN_STATE_ON)
    self->standby_since = 0;
  if (next == MLN_STATE_STANDBY && !self->standby_since)
    self->standby_since = mln_clock_now();
}

gboolean
mln_display_answers_in_standby(MlnDisplay *self)
{
  MlnStandbyPort port = mln_display_get_standby_port(self);
  MlnTime last_answer = mln_display_get_reading(self, MLN_POWER).read_at;
  gboolean kept_answering =
      self->standby_since && last_answer >= self->standby_since + MLN_MS(PORT_CLOSES_WITHIN_MS);

  if (port == MLN_STANDBY_PORT_OPEN)
    return TRUE;
  /* A display that still answers, though its settings close the port, is behind a serial server.
   * That does not follow on models that also report "off" when they merely have no signal. */
  if (port == MLN_STANDBY_PORT_CLOSED)
    return kept_answering &&
           !mln_model_has_flag(self->status.model, MLN_MODEL_FLAG_SLEEP_READS_OFF);
  /* A display that was already in standby when it first answered has probably been so for long. */
  return kept_answering || (self->standby_since && !self->was_seen_on);
}
