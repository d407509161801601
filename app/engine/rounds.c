#include "engine/rounds.h"

#include "base/text.h"
#include "display/standby.h"
#include "engine/poller.h"
#include "site/intent.h"
#include "site/proof.h"

#include <glib/gi18n.h>

/* Reading every setting is slow, so only one round in this many checks for drift. */
#define ROUNDS_PER_COMPARISON 5

struct MlnRounds {
  MlnSite *site;
  guint interval_ms;
  gboolean yields;
  gboolean is_for_remote;
  GHashTable *lines; /* an endpoint as text -> Line */
};

/* Reference-counted, because a cancelled round ends after its line has been dropped. */
typedef struct {
  MlnRounds *rounds; /* NULL once it is no longer watched */
  GPtrArray *displays;
  guint round;
  MlnTimer timer; /* not set during a round */
  GCancellable *cancellable;
} Line;

static void
line_clear(Line *line)
{
  g_ptr_array_unref(line->displays);
  g_object_unref(line->cancellable);
}

static void
line_drop(Line *line)
{
  line->rounds = NULL;
  mln_timer_stop(&line->timer);
  g_cancellable_cancel(line->cancellable);
  g_rc_box_release_full(line, (GDestroyNotify)line_clear);
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Line *line = user_data;

  if (line->rounds)
    mln_timer_set_in(&line->timer, line->rounds->interval_ms);
  g_rc_box_release_full(line, (GDestroyNotify)line_clear);
}

static const char *const health_names[] = {MLN_POWER,     MLN_SERIAL_NUMBER,  MLN_TEMPERATURE,
                                           MLN_DIAGNOSIS, MLN_SIGNAL_PRESENT, NULL};

static gboolean
is_health(const MlnFeature *feature)
{
  return g_strv_contains(health_names, feature->name) || mln_feature_decides_waking(feature);
}

static gboolean
is_shown_remotely(const MlnFeature *feature)
{
  static const char *const names[] = {MLN_POWER, MLN_INPUT, "backlight", "brightness", NULL};

  return g_strv_contains(names, feature->name);
}

static void
start_remote_round(gpointer owner)
{
  Line *line = owner;
  g_autoptr(MlnBatch) batch = mln_batch_new_for(line->displays, NULL);

  /* A matched display's light follows from all of the settings under which it was matched. */
  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);
    const MlnMeasurement *match =
        mln_site_find_measurement(line->rounds->site, step->display, TRUE);

    if (match && match->dimming)
      mln_settings_put_all(step->settings, match->values);
  }
  mln_batch_survey_async(batch, is_shown_remotely, line->cancellable, on_read,
                         g_rc_box_acquire(line));
}

static void
start_round(gpointer owner)
{
  Line *line = owner;
  MlnSite *site = line->rounds->site;
  g_autoptr(MlnBatch) batch = mln_batch_new();
  gboolean compares = line->round++ % ROUNDS_PER_COMPARISON == 0;

  for (guint i = 0; i < line->displays->len; i++) {
    MlnDisplay *display = line->displays->pdata[i];
    g_autoptr(MlnSettings) names =
        compares ? mln_intent_list_names(site, display) : mln_intent_list_doubts(site, display);

    /* The history keeps the hours, which change too slowly to be read in every round. */
    if (compares)
      mln_settings_put(names, MLN_OPERATING_HOURS, (MlnValue){0});
    mln_batch_add(batch, display, names);
  }
  mln_batch_survey_async(batch, is_health, line->cancellable, on_read, g_rc_box_acquire(line));
}

static Line *
line_new(MlnRounds *rounds)
{
  Line *line = g_rc_box_new0(Line);

  *line = (Line){.rounds = rounds,
                 .displays = g_ptr_array_new_with_free_func(g_object_unref),
                 .cancellable = g_cancellable_new()};
  mln_timer_init(&line->timer, rounds->is_for_remote ? start_remote_round : start_round, line);
  mln_timer_set(&line->timer, 0);
  return line;
}

static GHashTable *
lines_new(void)
{
  return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)line_drop);
}

void
mln_rounds_set_displays(MlnRounds *rounds, const GPtrArray *displays)
{
  g_autoptr(GHashTable) old = rounds->lines;

  rounds->lines = lines_new();
  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *key =
        mln_endpoint_to_string(&mln_display_get_address(displays->pdata[i])->endpoint);
    g_autofree char *old_key = NULL;
    Line *line = g_hash_table_lookup(rounds->lines, key);

    if (!line) {
      if (g_hash_table_steal_extended(old, key, (gpointer *)&old_key, (gpointer *)&line))
        g_ptr_array_set_size(line->displays, 0);
      else
        line = line_new(rounds);
      g_hash_table_insert(rounds->lines, g_steal_pointer(&key), line);
    }
    g_ptr_array_add(line->displays, g_object_ref(displays->pdata[i]));
  }
}

MlnRounds *
mln_rounds_new_for_owner(MlnSite *site, guint interval_s)
{
  MlnRounds rounds = {
      .site = g_object_ref(site), .interval_ms = interval_s * 1000, .lines = lines_new()};

  return g_memdup2(&rounds, sizeof rounds);
}

MlnRounds *
mln_rounds_new_for_remote(MlnSite *site, guint interval_s)
{
  MlnRounds *rounds = mln_rounds_new_for_owner(site, interval_s);

  rounds->is_for_remote = TRUE;
  return rounds;
}

MlnRounds *
mln_rounds_new(MlnSite *site, MlnHealth *health, guint interval_s)
{
  MlnRounds *rounds = mln_rounds_new_for_owner(site, interval_s);

  rounds->yields = TRUE;
  mln_health_keep_no_settings(health);
  mln_lines_set_yielding(TRUE);
  return rounds;
}

void
mln_rounds_free(MlnRounds *rounds)
{
  if (rounds->yields)
    mln_lines_set_yielding(FALSE);
  g_hash_table_unref(rounds->lines);
  g_object_unref(rounds->site);
  g_free(rounds);
}
