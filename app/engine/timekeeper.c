#include "engine/timekeeper.h"

#include "display/claims.h"
#include "display/standby.h"
#include "job/control/control.h"
#include "job/control/timetable.h"

#include <glib/gi18n.h>

/* After the clock is set back by up to this much, nothing runs twice. A longer step corrects a
 * clock that was wrong, and the timetable goes by the new time. */
#define SET_BACK_MAX (3 * G_TIME_SPAN_HOUR)
/* A computer may start with its clock years behind, until it has asked a time server. So the record
 * of what has run is kept for this long before such a clock is believed. */
#define BELIEVE_AFTER_MS (10 * 60 * 1000)

/* A display that answers, and still does not take its scene, is then left to Repair. */
#define TRIES_MAX 3
#define TRY_AGAIN_MS (60 * 1000)
/* A display that only Wake-on-LAN can reach never shows that it is back. */
#define WAKE_AGAIN_MS (10 * 60 * 1000)

typedef struct {
  guint count;
  MlnTime not_before;
} Tries;

struct MlnTimekeeper {
  MlnSite *site;
  MlnJobList *parent;
  MlnJobList *recalls;   /* NULL until the first run */
  MlnJobList *catch_ups; /* NULL until the first one */
  GHashTable *tries;     /* MlnDisplay -> Tries, while something is owed to it */
  gint64 started_until;  /* the time of day up to which runs have been started; at first 0 */
  MlnTime doubted_at;    /* since when the clock has been far behind the record, or MLN_NEVER */
  gboolean must_record;  /* the record may be behind @started_until */
  gboolean is_active;
  MlnTimer timer;
};

static gboolean
is_busy(MlnJobList *jobs)
{
  return jobs && mln_job_list_get_running(jobs)->len > 0;
}

/* A run is recorded only once it has ended, so that the next owner repeats one that was cut off. */
static void
record(MlnTimekeeper *self)
{
  if (is_busy(self->recalls) || !self->must_record || !self->started_until ||
      mln_timetable_get_entries(self->site)->len == 0)
    return;

  gint64 ran = mln_timetable_get_ran(self->site);
  g_autoptr(GArray) passed = mln_timetable_list_due(self->site, ran, self->started_until);
  if (!ran || passed->len > 0)
    mln_timetable_set_ran(self->site, self->started_until);
  self->must_record = FALSE;
}

static gboolean
is_answering(MlnDisplay *display)
{
  return mln_display_get_state(display) == MLN_STATE_ON ||
         mln_display_get_state(display) == MLN_STATE_STANDBY;
}

static Tries *
tries_of(const MlnTimekeeper *self, MlnDisplay *display)
{
  if (!g_hash_table_contains(self->tries, display))
    g_hash_table_insert(self->tries, g_object_ref(display), g_new0(Tries, 1));
  return g_hash_table_lookup(self->tries, display);
}

static void
note_failure(const MlnTimekeeper *self, MlnDisplay *display)
{
  Tries *tries = tries_of(self, display);

  tries->count = is_answering(display) ? tries->count + 1 : 0;
  tries->not_before = mln_clock_now() + MLN_MS(tries->count ? TRY_AGAIN_MS : WAKE_AGAIN_MS);
  if (tries->count >= TRIES_MAX)
    mln_timetable_forget_owed(self->site, display);
}

static void
on_ended(MlnTimekeeper *self, MlnJob *job, MlnJobList *jobs)
{
  MlnBatch *outcome = mln_job_get_outcome(job);

  for (guint i = 0; i < mln_batch_len(outcome); i++) {
    const MlnStep *step = mln_batch_step(outcome, i);

    if (jobs == self->recalls)
      g_hash_table_remove(self->tries, step->display);
    /* What a person has cancelled stays undone. What closing has cancelled is for the next owner.
     */
    if (mln_job_is_cancelled(job) && self->is_active) {
      mln_timetable_forget_owed(self->site, step->display);
    } else if (mln_step_error(step)) {
      mln_timetable_owe(self->site, step->display, step->settings);
      note_failure(self, step->display);
    }
  }
  self->must_record = TRUE;
  record(self);
}

static void
drop_list(MlnTimekeeper *self, MlnJobList **jobs)
{
  if (*jobs)
    g_signal_handlers_disconnect_by_data(*jobs, self);
  g_clear_object(jobs);
}

/* A new list takes over the stagger that its parent has now. */
static MlnJobList *
renew_list(MlnTimekeeper *self, MlnJobList **jobs)
{
  if (!is_busy(*jobs)) {
    drop_list(self, jobs);
    *jobs = mln_job_list_new_for(self->parent, MLN_BY_TIMETABLE);
    g_signal_connect_swapped(*jobs, "ended", G_CALLBACK(on_ended), self);
  }
  return *jobs;
}

static void
start_due_runs(MlnTimekeeper *self, gint64 now)
{
  gint64 ran = mln_timetable_get_ran(self->site);
  gboolean is_doubted = ran > now + SET_BACK_MAX;
  gint64 after = self->started_until;

  /* A run that is under way is not in the record yet. */
  if (after > now && (!is_busy(self->recalls) || after > now + SET_BACK_MAX))
    after = now;
  after = !is_doubted ? MAX(after, ran) : after ? after : now;
  self->started_until = MAX(after, now);
  self->doubted_at = is_doubted ? MIN(self->doubted_at, mln_clock_now()) : MLN_NEVER;

  g_autoptr(GArray) due = mln_timetable_list_due(self->site, after, now);
  if (is_doubted &&
      (due->len > 0 || mln_clock_now() - self->doubted_at >= MLN_MS(BELIEVE_AFTER_MS)))
    mln_timetable_set_ran(self->site, after);
  if (due->len > 0)
    mln_jobs_run_timetable(renew_list(self, &self->recalls), due);
}

static gboolean
can_take(const MlnTimekeeper *self, MlnDisplay *display, const MlnSettings *owed)
{
  const Tries *tries = tries_of(self, display);
  const MlnValue *power = mln_settings_get(owed, MLN_POWER);
  MlnValue on = mln_value_choice("on");

  for (guint i = 0; i < owed->len; i++)
    if (mln_display_get_claim(display, owed->items[i].name, NULL))
      return FALSE;
  if (!is_answering(display))
    return mln_clock_now() >= tries->not_before && mln_value_reads_as(power, &on) &&
           (mln_display_get_waking(display) == MLN_WAKING_WAKE_ON_LAN ||
            mln_display_get_waking(display) == MLN_WAKING_UNKNOWN);
  /* One that has been switched off since gets the rest when it is next on. */
  return (tries->count == 0 || mln_clock_now() >= tries->not_before) &&
         (power || mln_display_get_state(display) == MLN_STATE_ON);
}

static void
catch_up(MlnTimekeeper *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnSettings) owed = mln_timetable_review_owed(self->site, displays->pdata[i]);

    if (!owed)
      g_hash_table_remove(self->tries, displays->pdata[i]);
    else if (can_take(self, displays->pdata[i], owed))
      mln_batch_add(batch, displays->pdata[i], owed);
  }
  if (mln_batch_len(batch) > 0)
    mln_jobs_restore(renew_list(self, &self->catch_ups), _("Missed Scene"), batch);
}

static void
tick(gpointer owner)
{
  MlnTimekeeper *self = owner;
  gint64 now = mln_clock_real();
  /* Every run is on a whole minute. */
  gint64 wait = MIN(G_TIME_SPAN_MINUTE - now % G_TIME_SPAN_MINUTE, MLN_MS(MLN_TIMEKEEPER_TICK_MS));

  mln_timer_set(&self->timer, mln_clock_now() + wait);
  start_due_runs(self, now);
  record(self);
  if (mln_timetable_owes_any(self->site))
    catch_up(self);
}

/* An edit can put a run in the past, as when today ceases to be a holiday. That run was not missed,
 * so the record has to pass it. */
static void
on_edited(MlnTimekeeper *self)
{
  self->must_record = TRUE;
}

MlnTimekeeper *
mln_timekeeper_new(MlnJobList *jobs)
{
  MlnTimekeeper *self = g_new(MlnTimekeeper, 1);

  *self = (MlnTimekeeper){.site = mln_job_list_get_site(jobs),
                          .parent = g_object_ref(jobs),
                          .tries = g_hash_table_new_full(NULL, NULL, g_object_unref, g_free),
                          .doubted_at = MLN_NEVER};
  g_signal_connect_swapped(self->site, "edited", G_CALLBACK(on_edited), self);
  mln_timer_init(&self->timer, tick, self);
  return self;
}

void
mln_timekeeper_look_now(MlnTimekeeper *self)
{
  if (self && self->is_active)
    start_due_runs(self, mln_clock_real());
}

void
mln_timekeeper_set_active(MlnTimekeeper *self, gboolean is_active)
{
  if (is_active == self->is_active)
    return;
  self->is_active = is_active;
  if (is_active) {
    self->must_record = TRUE;
    mln_timer_set_in(&self->timer, 0);
  } else {
    mln_timer_stop(&self->timer);
    record(self);
  }
}

void
mln_timekeeper_free(MlnTimekeeper *self)
{
  mln_timer_stop(&self->timer);
  drop_list(self, &self->recalls);
  drop_list(self, &self->catch_ups);
  g_signal_handlers_disconnect_by_data(self->site, self);
  g_hash_table_unref(self->tries);
  g_object_unref(self->parent);
  g_free(self);
}
