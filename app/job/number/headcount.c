#include "job/number/headcount.h"

#include "base/text.h"
#include "job/control/control.h"

#include <glib/gi18n.h>

#define PAUSE_MS 1000

/* How many IDs are tried past the highest that is expected. */
#define SPARE_IDS 12
#define SPARE_IDS_SLOW 2

struct _MlnHeadcount {
  GObject parent_instance;
  MlnSite *site;
  MlnChain start;
  MlnChain now;
  MlnDisplay *vacant; /* may be NULL */
  guint total;        /* the most displays that have answered at once */
  gboolean is_total_known;
  gboolean taken[MLN_ID_MAX + 1];
  gboolean has_newcomer;
  gboolean is_stale; /* an ID has been given since the running search began */
  GCancellable *cancellable;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnHeadcount, mln_headcount, G_TYPE_OBJECT)

static void
take_chain(MlnHeadcount *self, const MlnChain *chain)
{
  self->now = *chain;
  self->total = MAX(self->total, chain->count);
  self->is_total_known |= !chain->is_garbled && chain->count == self->total;
  for (guint i = 0; i < chain->own.len; i++)
    self->taken[chain->own.ids[i]] = TRUE;
}

static gboolean
has_newcomer(const MlnHeadcount *self, const GPtrArray *results)
{
  for (guint i = 0; i < results->len; i++) {
    const MlnFound *found = results->pdata[i];
    MlnDisplay *known = mln_site_find_address(self->site, &found->address);

    if (!found->problem && found->address.id == self->start.id)
      return !known || !*found->serial ||
             !mln_text_same_name(mln_display_get_field(known, MLN_FIELD_SERIAL), found->serial);
  }
  return FALSE;
}

static void
on_searched(GObject *finder, GAsyncResult *result, gpointer headcount)
{
  g_autoptr(MlnHeadcount) self = headcount;
  MlnChain chain = mln_chain_find(MLN_FINDER(finder), &self->start);

  if (g_cancellable_is_cancelled(self->cancellable))
    return;
  mln_timer_set_in(&self->timer, PAUSE_MS);
  if (self->is_stale)
    return;
  /* A display whose ID changes during a search is counted at both IDs. */
  if (self->is_total_known && chain.is_shared)
    chain.count = MIN(chain.count, self->total);
  take_chain(self, &chain);
  self->has_newcomer = has_newcomer(self, mln_finder_get_results(MLN_FINDER(finder)));
  g_signal_emit_by_name(self, "changed");
}

static void
search(gpointer owner)
{
  MlnHeadcount *self = owner;
  g_autoptr(MlnFinder) finder = mln_finder_new();
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  MlnIds ids = {.len = 1, .ids = {self->start.id}};
  guint last = MAX(self->total, mln_headcount_get_next_id(self));

  if (g_cancellable_is_cancelled(self->cancellable))
    return;
  for (guint id = last; id <= MLN_ID_MAX; id++)
    last = self->taken[id] ? id : last;
  last += self->start.model->gap_ms ? SPARE_IDS_SLOW : SPARE_IDS;
  for (guint id = 0; id <= MIN(last, MLN_ID_MAX); id++)
    if (id != self->start.id && mln_codec_has_id(self->start.model->codec, (guint8)id))
      ids.ids[ids.len++] = (guint8)id;
  self->is_stale = FALSE;
  g_array_append_vals(places, &(MlnSearchPlace){.endpoint = self->start.line}, 1);
  mln_finder_run_async(finder, &(MlnSearch){.places = places, .ids = &ids}, self->cancellable,
                       on_searched, g_object_ref(self));
}

static void
mln_headcount_finalize(GObject *object)
{
  MlnHeadcount *self = MLN_HEADCOUNT(object);

  mln_timer_stop(&self->timer);
  g_object_unref(self->cancellable);
  g_clear_object(&self->vacant);
  g_object_unref(self->site);
  G_OBJECT_CLASS(mln_headcount_parent_class)->finalize(object);
}

static void
mln_headcount_class_init(MlnHeadcountClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_headcount_finalize;
  g_signal_new("changed", MLN_TYPE_HEADCOUNT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
mln_headcount_init(MlnHeadcount *self)
{
  mln_timer_init(&self->timer, search, self);
}

MlnHeadcount *
mln_headcount_new(MlnSite *site, const MlnChain *chain, MlnDisplay *vacant,
                  GCancellable *cancellable)
{
  MlnHeadcount *self = g_object_new(MLN_TYPE_HEADCOUNT, NULL);

  self->site = g_object_ref(site);
  self->start = *chain;
  self->cancellable = g_object_ref(cancellable);
  self->taken[chain->id] = TRUE;
  g_set_object(&self->vacant, vacant);
  take_chain(self, chain);
  search(self);
  return self;
}

gboolean
mln_headcount_is_done(MlnHeadcount *self)
{
  return !self->now.is_shared && self->now.own.len >= self->total &&
         (!self->vacant ||
          mln_ids_contain(&self->now.own, mln_display_get_address(self->vacant)->id));
}

/* A display that is alone at the old ID may only be so because others are switched off. */
static guint
count_own(MlnHeadcount *self)
{
  gboolean is_in_doubt =
      self->now.count < self->total && mln_ids_contain(&self->now.own, self->start.id);

  return self->now.own.len - (is_in_doubt ? 1 : 0);
}

char *
mln_headcount_describe(MlnHeadcount *self)
{
  return mln_chain_describe_count(count_own(self), self->total, !self->is_total_known);
}

double
mln_headcount_get_progress(MlnHeadcount *self)
{
  return (double)count_own(self) / MAX(self->total, 1);
}

const MlnIds *
mln_headcount_get_own(MlnHeadcount *self)
{
  return &self->now.own;
}

guint8
mln_headcount_get_next_id(MlnHeadcount *self)
{
  const MlnFeature *feature = mln_model_feature(self->start.model, MLN_MONITOR_ID);
  guint last = feature ? (guint)feature->max : self->start.model->codec->max_id;

  if (self->vacant)
    return mln_display_get_address(self->vacant)->id;
  for (guint id = 1; id <= MIN(last, MLN_ID_MAX); id++)
    if (!self->taken[id])
      return (guint8)id;
  return 0;
}

gboolean
mln_headcount_can_give_id(MlnHeadcount *self)
{
  guint8 id = mln_headcount_get_next_id(self);

  return self->has_newcomer && id > 0 && !mln_ids_contain(&self->now.own, id) &&
         !mln_headcount_is_done(self);
}

static void
on_given(MlnHeadcount *self, MlnJob *job)
{
  const MlnStep *step = mln_batch_step(mln_job_get_outcome(job), 0);

  self->is_stale = TRUE;
  self->has_newcomer = FALSE;
  self->taken[mln_display_get_address(step->display)->id] = TRUE;
}

MlnJob *
mln_headcount_give_id(MlnHeadcount *self, MlnJobList *jobs)
{
  /* The site's display at this address, if there is one, must not follow it to the new ID. */
  g_autoptr(MlnDisplay) display = mln_display_new(
      &(MlnAddress){.endpoint = self->start.line, .id = self->start.id}, self->now.model, FALSE);
  g_autoptr(MlnSettings) change =
      mln_settings_new_one(MLN_MONITOR_ID, mln_value_number(mln_headcount_get_next_id(self)));
  g_autoptr(MlnBatch) batch = mln_batch_new();

  self->is_stale = TRUE;
  self->has_newcomer = FALSE;
  mln_batch_add(batch, display, change);

  MlnJob *job = mln_jobs_set(jobs, _("Monitor ID"), batch, MLN_JOB_UNRECORDED);
  g_signal_connect_object(job, "ended", G_CALLBACK(on_given), self, G_CONNECT_SWAPPED);
  return job;
}
