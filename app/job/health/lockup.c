#include "job/health/lockup.h"

#include "base/text.h"
#include "display/batch/batch-private.h"
#include "job/health/week.h"
#include "model/feature.h"

#include <glib/gi18n.h>

#define COLD_START "cold-start"
#define WAKE_ON_LAN "wake-on-lan"
#define ASLEEP_MS 10000

typedef struct {
  MlnStep *step;
  MlnOutcome *off;
  MlnTimer timer;
} Rehearsal;

void
mln_verdict_clear(MlnVerdict *verdict)
{
  g_string_free(verdict->problems, TRUE);
  g_string_free(verdict->notes, TRUE);
}

static gboolean
decides_port(const MlnFeature *feature)
{
  for (guint i = 0; i < feature->n_choices; i++)
    if (feature->choices[i].keeps_port)
      return TRUE;
  return FALSE;
}

/* Whether its own settings say that its LAN port stays open in standby. */
static gboolean
keeps_port(MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  gboolean any = FALSE;
  MlnValue value;

  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    if (!decides_port(feature) || !mln_display_get_value(display, feature->name, &value))
      continue;

    g_autofree char *name = mln_value_to_string(&value);
    const MlnChoice *choice = mln_feature_choice(feature, name);
    if (!choice || !choice->keeps_port)
      return FALSE;
    any = TRUE;
  }
  return any;
}

static gboolean
ignores_wake_on_lan(MlnDisplay *display)
{
  MlnValue value;

  return mln_display_get_value(display, WAKE_ON_LAN, &value) && value.type == MLN_VALUE_SWITCH &&
         !value.on;
}

gboolean
mln_feature_is_lockup(const MlnFeature *feature)
{
  return feature->stage == MLN_STAGE_POWER || feature->stage == MLN_STAGE_LOCK ||
         feature->kind == MLN_KIND_SCHEDULE || feature->kind == MLN_KIND_DATE ||
         feature->kind == MLN_KIND_TIME || g_str_equal(feature->name, COLD_START) ||
         g_str_equal(feature->name, WAKE_ON_LAN) || feature->encoding == MLN_ENCODING_MAC ||
         decides_port(feature);
}

gboolean
mln_display_may_not_wake(MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);

  return model && model->sleeps_network &&
         mln_display_get_address(display)->endpoint.kind == MLN_ENDPOINT_TCP &&
         !keeps_port(display) &&
         (!*mln_display_get_field(display, MLN_FIELD_MAC) || ignores_wake_on_lan(display));
}

static gboolean
is_outvoted(const MlnStep *step, const MlnWeek *own)
{
  guint alike = 0;
  guint others = 0;

  for (guint i = 0; i < mln_batch_len(step->batch); i++) {
    MlnWeek week = mln_week_of(mln_batch_step(step->batch, i)->display);

    if (week.read)
      *(mln_week_equal(&week, own) ? &alike : &others) += 1;
  }
  return own->read && others >= alike;
}

static void
judge_schedule(const MlnStep *step, MlnVerdict *verdict)
{
  MlnWeek week = mln_week_of(step->display);
  g_autoptr(GArray) spans = mln_week_spans(&week);
  g_autofree char *clock = mln_clock_describe(step->display);
  gboolean runs = FALSE;
  gboolean goes_off = FALSE;
  gboolean comes_on = FALSE;
  gboolean overlaps = FALSE;
  gint64 error;

  for (const MlnSchedule *page = week.pages; page < week.pages + MLN_PAGES; page++) {
    runs |= page->enabled;
    goes_off |= page->enabled && page->off != MLN_TIME_UNSET;
    comes_on |= page->enabled && page->on != MLN_TIME_UNSET && page->weekly && page->days;
  }
  for (guint i = 0; i < spans->len; i++)
    overlaps |= g_array_index(spans, MlnSpan, i).overlaps;

  if (goes_off && !comes_on)
    mln_text_append_item(
        verdict->problems, "\n",
        _("Its schedule switches it off, and no weekly page switches it on again"));
  if (is_outvoted(step, &week))
    mln_text_append_item(verdict->problems, "\n",
                         _("Its schedule is not the one that most of the others have"));
  if (overlaps)
    mln_text_append_item(verdict->notes, "\n", _("Pages of its schedule overlap"));
  if (!runs)
    mln_text_append_item(
        verdict->notes, "\n",
        _("No schedule switches it on, so that is left to Mullion or a room controller"));
  /* A clock matters only to a schedule. One that cannot be read would bar its model for good. */
  gboolean known = mln_clock_error(step->display, &error);
  verdict->unchecked[MLN_CHECK_CLOCK] = !known && runs;
  if (known ? ABS(error) >= MLN_CLOCK_TOLERANCE : runs)
    mln_text_append_item(known && runs ? verdict->problems : verdict->notes, "\n", clock);
}

static void
judge_waking(const MlnStep *step, const MlnStep *rehearsed, MlnVerdict *verdict)
{
  const MlnValue *cold_start = mln_outcome_value(step->outcome, COLD_START);

  verdict->unchecked[MLN_CHECK_MAINS_CUT] = !cold_start;
  if (mln_value_is_choice(cold_start, "off"))
    mln_text_append_item(verdict->problems, "\n", _("After a mains cut it stays off"));
  else if (!cold_start)
    mln_text_append_item(verdict->notes, "\n", _("It does not say what it does after a mains cut"));

  if (rehearsed && mln_step_error(rehearsed)) {
    mln_text_append_item(verdict->problems, "\n", _("It failed the rehearsal of off and on"));
    g_string_append_printf(verdict->problems, ": %s", mln_step_error(rehearsed)->message);
  } else if (!rehearsed && mln_display_may_not_wake(step->display)) {
    mln_text_append_item(
        verdict->problems, "\n",
        ignores_wake_on_lan(step->display)
            ? _("Its network port may sleep in standby, and Wake-on-LAN is off: change either, or "
                "rehearse off and on")
            : _("Its network port may sleep in standby, and its MAC address is not "
                "known: enter it, or rehearse off and on"));
  }
}

MlnVerdict
mln_lockup_judge(const MlnStep *step, MlnBatch *rehearsal)
{
  MlnVerdict verdict = {.problems = g_string_new(NULL), .notes = g_string_new(NULL)};
  g_autoptr(MlnSettings) locks = mln_lockup_settings(step->display, TRUE);

  if (mln_step_error(step)) {
    g_autofree char *errors = mln_step_describe_errors(step);
    g_string_assign(verdict.problems, errors);
  } else if (locks->len == 0) {
    g_string_assign(verdict.problems, _("It has no locks"));
  } else {
    judge_schedule(step, &verdict);
    judge_waking(step, rehearsal ? mln_batch_find(rehearsal, step->display) : NULL, &verdict);
  }
  return verdict;
}

MlnSettings *
mln_lockup_settings(MlnDisplay *display, gboolean locked)
{
  const MlnModel *model = mln_display_get_model(display);
  MlnSettings *settings = mln_settings_new();

  for (guint i = 0; model && i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];
    if (feature->stage != MLN_STAGE_LOCK || !(feature->access & MLN_ACCESS_WRITE))
      continue;

    MlnReading reading = mln_display_get_reading(display, feature->name);
    gboolean is_role = mln_value_is_choice(&reading.value, "primary") ||
                       mln_value_is_choice(&reading.value, "secondary");
    if (!is_role && !(reading.state == MLN_READING_NONE && reading.refused))
      mln_settings_put(settings, feature->name, mln_value_choice(locked ? "locked" : "unlocked"));
  }
  return settings;
}

static void
on_back_on(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autofree Rehearsal *rehearsal = user_data;
  g_autoptr(MlnOutcome) on = mln_display_finish(MLN_DISPLAY(source), result);
  g_autoptr(MlnOutcome) off = rehearsal->off;

  mln_step_end(rehearsal->step,
               mln_outcome_error(off) ? g_steal_pointer(&off) : g_steal_pointer(&on));
}

/* Never cancelled: a rehearsal must not leave a display off, unless that is asked for. */
static void
switch_on(gpointer owner)
{
  Rehearsal *rehearsal = owner;
  const MlnStep *step = rehearsal->step;

  mln_display_write_async(step->display, mln_turn_own(step->turn), MLN_WRITE_PLAIN, NULL,
                          on_back_on, rehearsal);
  mln_turn_note_switched_on(step->turn);
  mln_turns_advance(step->display);
}

static void
on_off(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Rehearsal *rehearsal = user_data;

  rehearsal->off = mln_display_finish(MLN_DISPLAY(source), result);
  mln_timer_init(&rehearsal->timer, switch_on, rehearsal);
  mln_timer_set_in(&rehearsal->timer, mln_outcome_error(rehearsal->off) ? 0 : ASLEEP_MS);
}

static void
switch_off(gpointer owner)
{
  MlnStep *step = owner;
  g_autoptr(MlnSettings) off = mln_settings_new();

  if (mln_turn_switches_on(step->turn))
    mln_settings_put(off, MLN_POWER, mln_value_choice("off"));
  mln_display_write_async(step->display, off, MLN_WRITE_PLAIN, mln_step_cancellable(step), on_off,
                          g_memdup2(&(Rehearsal){.step = step}, sizeof(Rehearsal)));
}

static void
rehearse_step(MlnStep *step)
{
  mln_turn_end_learning(step->turn);
  mln_step_when_clear(step, switch_off, step);
}

void
mln_batch_rehearse_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data)
{
  for (guint i = 0; i < mln_batch_len(self); i++)
    mln_settings_put(mln_batch_step(self, i)->settings, MLN_POWER, mln_value_choice("on"));
  mln_batch_run(self, MLN_TURN_COMPARES, rehearse_step, cancellable, callback, user_data);
}
