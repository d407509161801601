#include "job/lock-up/check.h"

#include "base/text.h"
#include "display/schedule.h"
#include "display/standby.h"
#include "model/feature.h"

#include <glib/gi18n.h>

#define COLD_START "cold-start"
#define OFF_TIMER "off-timer"

void
mln_verdict_clear(MlnVerdict *verdict)
{
  g_string_free(verdict->problems, TRUE);
  g_string_free(verdict->unchecked, TRUE);
  g_string_free(verdict->notes, TRUE);
}

static void
add_line(GString *lines, const char *line)
{
  mln_text_append_item(lines, "\n", line);
}

gboolean
mln_feature_is_lockup(const MlnFeature *feature)
{
  return feature->stage == MLN_STAGE_POWER || feature->stage == MLN_STAGE_LOCK ||
         feature->kind == MLN_KIND_SCHEDULE || mln_feature_is_clock(feature) ||
         g_str_equal(feature->name, COLD_START) || g_str_equal(feature->name, OFF_TIMER) ||
         feature->encoding == MLN_ENCODING_MAC || mln_feature_decides_waking(feature);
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

/* Whether the model has a schedule, and this survey has read all of its pages. */
static gboolean
has_whole_week(const MlnStep *step)
{
  const MlnModel *model = mln_display_get_model(step->display);

  for (guint page = 0; page < MLN_PAGES; page++)
    if ((page == 0 || mln_model_feature(model, mln_page_name(page))) &&
        !mln_outcome_value(step->outcome, mln_page_name(page)))
      return FALSE;
  return TRUE;
}

static void
judge_schedule(const MlnStep *step, MlnVerdict *verdict)
{
  MlnWeek week = mln_week_of(step->display);
  g_autoptr(GArray) spans = mln_week_spans(&week);
  g_autofree char *clock_text = mln_clock_describe(step->display);
  MlnClockState clock = mln_clock_state(step->display);
  const MlnValue *off_timer = mln_outcome_value(step->outcome, OFF_TIMER);
  gboolean runs = FALSE;
  gboolean overlaps = FALSE;

  for (const MlnSchedule *page = week.pages; page < week.pages + MLN_PAGES; page++)
    runs |= page->enabled;
  for (guint i = 0; i < spans->len; i++)
    overlaps |= g_array_index(spans, MlnSpan, i).overlaps;

  if (mln_week_leaves_off(&week))
    add_line(verdict->problems,
             _("A timer switches it off, and no weekly timer switches it on again"));
  else if (off_timer && !mln_value_is_choice(off_timer, "off") && !runs)
    add_line(verdict->problems,
             _("Its off timer switches it off, and no schedule switches it on again"));
  if (is_outvoted(step, &week))
    add_line(verdict->problems, _("Its schedule differs from that of most other displays"));
  if (overlaps)
    add_line(verdict->notes, _("Its timers overlap"));
  if (!has_whole_week(step))
    add_line(verdict->unchecked,
             week.read ? _("Some of its timers could not be read")
                       : _("Mullion cannot read its timers: look for any in the display’s menu"));
  else if (!runs)
    add_line(verdict->notes,
             _("No schedule switches it on, so that is left to Mullion or a room controller"));

  /* A clock matters only to a schedule. */
  if (clock == MLN_CLOCK_WRONG)
    add_line(runs ? verdict->problems : verdict->notes, clock_text);
  else if (runs && (clock == MLN_CLOCK_UNKNOWN || !mln_outcome_value(step->outcome, MLN_TIME)))
    add_line(verdict->unchecked,
             clock == MLN_CLOCK_UNKNOWN ? clock_text : _("The clock has not been read"));
}

static void
judge_mains_cut(const MlnStep *step, MlnVerdict *verdict)
{
  const MlnValue *cold_start = mln_outcome_value(step->outcome, COLD_START);

  if (mln_value_is_choice(cold_start, "off"))
    add_line(verdict->problems, _("It stays off after a power failure"));
  else if (!cold_start || mln_value_has_code(cold_start))
    add_line(verdict->unchecked, _("It does not say what it does after a power failure"));
}

static void
judge_waking(const MlnStep *step, const MlnStep *rehearsed, MlnVerdict *verdict)
{
  if (rehearsed && mln_step_error(rehearsed)) {
    add_line(verdict->problems, _("It failed the power test"));
    g_string_append_printf(verdict->problems, ": %s", mln_step_error(rehearsed)->message);
    return;
  }
  if (rehearsed) {
    add_line(verdict->notes, _("It went off and came on again"));
    return;
  }
  switch (mln_display_get_waking(step->display)) {
  case MLN_WAKING_COMMAND:
    break;
  case MLN_WAKING_WAKE_ON_LAN:
    add_line(verdict->unchecked,
             _("It needs Wake-on-LAN, which may not reach it: run a power test"));
    break;
  case MLN_WAKING_UNKNOWN:
    add_line(verdict->unchecked, _("It does not say whether it can be switched on over the "
                                   "network: run a power test"));
    break;
  case MLN_WAKING_NO_MAC:
    add_line(verdict->problems, _("Its network port may sleep in standby, and its MAC address is "
                                  "not known: enter it, or run a power test"));
    break;
  case MLN_WAKING_DISABLED:
    add_line(verdict->problems,
             _("Its settings let its network port sleep in standby, and it does not report that "
               "Wake-on-LAN is on: change them, or run a power test"));
    break;
  }
}

/* Names each lock of the model that Lock Up will not set. */
static void
judge_locks(MlnDisplay *display, const MlnSettings *locks, MlnVerdict *verdict)
{
  const MlnModel *model = mln_display_get_model(display);

  for (guint i = 0; i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];
    if (feature->stage != MLN_STAGE_LOCK || mln_settings_get(locks, feature->name))
      continue;

    /* Translators: the name of a lock, such as "Remote Control". */
    g_autofree char *line = g_strdup_printf(_("This lock is left open: %s"), feature->label);
    add_line(verdict->notes, line);
  }
}

MlnVerdict
mln_lockup_judge(const MlnStep *step, MlnBatch *rehearsal)
{
  MlnVerdict verdict = {
      .problems = g_string_new(NULL), .unchecked = g_string_new(NULL), .notes = g_string_new(NULL)};
  g_autoptr(MlnSettings) locks = mln_lockup_settings(step->display, TRUE);

  if (mln_step_error(step)) {
    g_autofree char *errors = mln_step_describe_errors(step);
    g_string_assign(verdict.problems, errors);
  } else if (locks->len == 0) {
    g_string_assign(verdict.problems, _("It has no locks"));
  } else {
    judge_schedule(step, &verdict);
    judge_mains_cut(step, &verdict);
    judge_waking(step, rehearsal ? mln_batch_find(rehearsal, step->display) : NULL, &verdict);
    judge_locks(step->display, locks, &verdict);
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
