#include "engine/drift.h"

#include "base/text.h"
#include "site/due.h"
#include "site/intent.h"
#include "site/redrawn.h"

/* A display that is asleep gives no second reading, so it is given this long instead. */
#define ASLEEP_FOR_MS 30000

typedef struct {
  MlnDifference difference;
  MlnTime seen_at;
  gboolean is_drift;
  gboolean is_listed; /* by the last comparison */
} Trace;

void
mln_drift_clear(MlnDrift *drift)
{
  g_clear_pointer(&drift->traces, g_array_unref);
}

void
mln_drift_news_clear(MlnDriftNews *news)
{
  g_free(news->text);
}

static const Trace *
find(const GArray *traces, const char *name)
{
  for (guint i = 0; traces && i < traces->len; i++)
    if (g_array_index(traces, Trace, i).difference.name == name)
      return &g_array_index(traces, Trace, i);
  return NULL;
}

static gboolean
is_confirmed(MlnDisplay *display, const Trace *trace)
{
  if (mln_display_get_state(display) == MLN_STATE_ASLEEP)
    return mln_clock_now() >= trace->seen_at + MLN_MS(ASLEEP_FOR_MS);
  return mln_display_get_reading(display, trace->difference.name).read_at > trace->seen_at;
}

/* Whether the comparison could have listed @name. Drift that cannot be read just now, as in
 * standby, has not ended. */
static gboolean
can_be_judged(MlnDisplay *display, const char *name)
{
  MlnState state = mln_display_get_state(display);

  return !mln_display_get_claim(display, name, NULL) &&
         (state == MLN_STATE_ON || (g_str_equal(name, MLN_POWER) &&
                                    (state == MLN_STATE_STANDBY || state == MLN_STATE_ASLEEP)));
}

static Trace
follow(const Trace *old, const MlnDifference *difference)
{
  gboolean is_same_aim = old && mln_value_equal(&old->difference.wanted, &difference->wanted);
  gboolean was_read = is_same_aim && old->is_listed && old->difference.now.type != MLN_VALUE_NONE;

  return (Trace){.difference = *difference,
                 .seen_at = was_read ? old->seen_at : mln_clock_now(),
                 .is_drift = old && old->is_drift,
                 .is_listed = TRUE};
}

MlnDriftNews
mln_drift_update(MlnDrift *drift, MlnSite *site, MlnDisplay *display)
{
  mln_intent_settle(site, display);
  mln_redrawn_settle(site, display);

  g_autoptr(GArray) differences = mln_intent_compare(site, display);
  g_autoptr(GArray) old = g_steal_pointer(&drift->traces);
  g_autoptr(GArray) traces = g_array_new(FALSE, FALSE, sizeof(Trace));
  g_autoptr(GString) text = g_string_new(NULL);
  MlnDriftNews news = {.is_different = differences->len != drift->count};

  drift->is_in_doubt = FALSE;
  for (guint i = 0; i < differences->len; i++) {
    const MlnDifference *difference = &g_array_index(differences, MlnDifference, i);
    const Trace *earlier = find(old, difference->name);
    Trace trace = follow(earlier, difference);

    news.is_different |= !earlier || !mln_value_equal(&earlier->difference.now, &difference->now) ||
                         !mln_value_equal(&earlier->difference.wanted, &difference->wanted);
    if (!trace.is_drift && difference->now.type != MLN_VALUE_NONE &&
        !mln_redrawn_explains(site, display, difference->name) &&
        !mln_timetable_owes(site, display, difference->name)) {
      trace.is_drift = is_confirmed(display, &trace);
      drift->is_in_doubt |= !trace.is_drift;

      g_autofree char *sentence =
          trace.is_drift ? mln_difference_describe(display, difference) : NULL;
      if (sentence)
        mln_text_append_item(text, "; ", sentence);
    }
    news.has_drift |= trace.is_drift;
    g_array_append_val(traces, trace);
  }
  for (guint i = 0; old && i < old->len; i++) {
    Trace trace = g_array_index(old, Trace, i);

    trace.is_listed = FALSE;
    if (trace.is_drift && !find(traces, trace.difference.name) &&
        !can_be_judged(display, trace.difference.name)) {
      g_array_append_val(traces, trace);
      news.has_drift = TRUE;
    }
  }
  drift->count = differences->len;
  drift->traces = traces->len > 0 ? g_steal_pointer(&traces) : NULL;
  news.text = text->len > 0 ? g_strdup(text->str) : NULL;
  return news;
}
