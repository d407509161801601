#include "base/text.h"
#include "job/job-private.h"
#include "job/number/numbering-private.h"
#include "model/field.h"
#include "session/probe.h"
#include "site/line.h"

#include <glib/gi18n.h>

#define POWER_TRIES 3
/* How many IDs the check tries if the chain has not said how long it is. */
#define UNCOUNTED_IDS 25

static void
numbering_free(MlnNumbering *self)
{
  g_clear_object(&self->finder);
  g_clear_object(&self->new_panel);
  g_free(self);
}

static gboolean
is_samsung(const MlnNumberingSpec *spec)
{
  return spec->chain.model->auto_id == MLN_AUTO_ID_SAMSUNG;
}

void
mln_numbering_end(MlnNumbering *self)
{
  g_clear_pointer(&self->talk, mln_talk_free);
  mln_journal_unlock_line(&self->run.line, self->lock);
  mln_step_end(self->step, mln_outcome_new(NULL));
}

static void
on_heard(const MlnResult *result, const GError *error, gpointer numbering)
{
  MlnNumbering *self = numbering;

  if (error) {
    self->job->error = g_error_copy(error);
    mln_numbering_end(self);
  } else if (g_cancellable_set_error_if_cancelled(self->job->cancellable, &self->job->error)) {
    mln_numbering_end(self);
  } else if (result->kind == MLN_RESULT_ANSWERED) {
    self->next(self, &result->reply);
  } else if (--self->tries_left > 0) {
    mln_talk_send(self->talk, &self->exchange);
  } else {
    self->next(self, NULL);
  }
}

MlnExchange
mln_numbering_exchange(const MlnNumbering *self, MlnRecipient id, MlnPurpose purpose, MlnBytes body)
{
  const MlnModel *model = self->spec.chain.model;

  /* As a guess, a silence neither lengthens the next wait nor drops the connection. */
  return (MlnExchange){.codec = model->codec,
                       .model = model,
                       .request = {.id = id, .purpose = purpose, .body = body},
                       .timeout_ms = MAX(model->timeout_ms, self->spec.timeout_ms),
                       .gap_ms = model->gap_ms,
                       .is_guess = TRUE};
}

void
mln_numbering_ask(MlnNumbering *self, const MlnExchange *exchange, guint tries,
                  MlnNumberingFunc next)
{
  self->exchange = *exchange;
  self->tries_left = tries;
  self->next = next;
  mln_talk_send(self->talk, exchange);
}

void
mln_numbering_set_done(MlnNumbering *self, guint count)
{
  self->run.numbered = count;
  g_object_notify(G_OBJECT(self->job), "progress");
}

/* The one result that has @display's serial number, or NULL. */
static MlnFound *
find_serial(const GPtrArray *results, MlnDisplay *display)
{
  const char *serial = mln_display_get_field(display, MLN_FIELD_SERIAL);
  MlnFound *match = NULL;
  guint count = 0;

  for (guint i = 0; *serial && i < results->len; i++)
    if (mln_text_same_name(((const MlnFound *)results->pdata[i])->serial, serial)) {
      match = results->pdata[i];
      count++;
    }
  return count == 1 ? match : NULL;
}

static void
move(MlnDisplay *display, guint8 id)
{
  MlnAddress address = {.endpoint = mln_display_get_address(display)->endpoint, .id = id};

  mln_display_relocate(display, &address, mln_display_get_model(display),
                       mln_display_is_pinned(display));
}

/* Moves the site's displays to the IDs that their panels have now. One whose panel is gone keeps
 * its ID if that is free, unless there is just one new panel to put in its place. */
static void
follow_in_site(MlnNumbering *self, gboolean is_whole)
{
  const GPtrArray *results = mln_finder_get_results(self->finder);
  g_autoptr(GPtrArray) line = mln_site_list_line(self->job->site, &self->run.line);
  g_autoptr(GPtrArray) strangers = g_ptr_array_new();
  g_autoptr(GPtrArray) lost = g_ptr_array_new();
  gboolean taken[MLN_ID_MAX + 1] = {0};
  MlnSiteEdit *edit = mln_site_edit_begin(self->job->site);

  for (guint i = 0; i < results->len; i++)
    if (!((const MlnFound *)results->pdata[i])->problem)
      g_ptr_array_add(strangers, results->pdata[i]);
  for (guint i = 0; i < line->len; i++) {
    const MlnModel *model = mln_display_get_model(line->pdata[i]);
    MlnFound *found = find_serial(strangers, line->pdata[i]);

    if (found) {
      taken[found->address.id] = TRUE;
      move(line->pdata[i], found->address.id);
      g_ptr_array_remove(strangers, found);
    } else if (!model || model->codec == self->spec.chain.model->codec) {
      g_ptr_array_add(lost, line->pdata[i]);
    }
  }
  if (is_whole && lost->len == 1 && strangers->len == 1) {
    move(lost->pdata[0], ((const MlnFound *)strangers->pdata[0])->address.id);
    if (*mln_display_get_field(lost->pdata[0], MLN_FIELD_SERIAL))
      self->new_panel = g_object_ref(lost->pdata[0]);
    g_ptr_array_set_size(lost, 0);
  }
  for (guint i = lost->len; i-- > 0;) {
    guint8 id = mln_display_get_address(lost->pdata[i])->id;

    if (!taken[id])
      move(g_ptr_array_steal_index(lost, i), id);
    taken[id] = TRUE;
  }
  for (guint i = 0, id = self->run.first; i < lost->len && id <= MLN_ID_MAX; id++)
    if (!taken[id])
      move(lost->pdata[i++], (guint8)id);
  mln_job_keep_edit(self->job, edit);
}

static gboolean
judge(const MlnNumbering *self, const MlnChain *found, GError **error)
{
  guint numbered = self->run.numbered ? self->run.numbered : found->own.len;

  if (numbered == 0)
    return mln_fail(error, MLN_ERROR_SILENT, _("No display took an ID."));
  if (numbered < self->run.expected && found->count <= numbered)
    return mln_fail(error, MLN_ERROR_NOT_APPLIED,
                    _("Only %u of %u displays took an ID. Check that the others are on, and the "
                      "cable after display %u."),
                    numbered, self->run.expected, numbered);
  if (found->is_shared)
    return mln_fail(error, MLN_ERROR_SHARED_ID, _("Several displays still have the monitor ID %u."),
                    found->id);
  for (guint id = self->run.first; id < self->run.first + numbered; id++)
    if (id > MLN_ID_MAX || !mln_ids_contain(&found->own, (guint8)id))
      return mln_fail(error, MLN_ERROR_UNCONFIRMED, _("No display answers to its new ID %u."), id);
  return found->own.len == numbered ||
         mln_fail(error, MLN_ERROR_NOT_APPLIED,
                  _("Only %u of %u displays took an ID. Check that the others are on."), numbered,
                  found->own.len);
}

static void
on_checked(GObject *finder, GAsyncResult *result, gpointer numbering)
{
  MlnNumbering *self = numbering;
  MlnJob *job = self->job;
  MlnChain found = mln_chain_find(self->finder, &self->spec.chain);

  if (g_cancellable_set_error_if_cancelled(job->cancellable, &job->error)) {
    g_clear_object(&self->finder);
  } else if (judge(self, &found, &job->error)) {
    follow_in_site(self, TRUE);
    mln_journal_forget_run(job->journal, &self->run.line);
    self->run.numbered = found.own.len;
    mln_job_when_done(job,
                      ngettext("%u display was numbered",
                               "%u displays were numbered in cable order", found.own.len),
                      found.own.len);
  } else {
    MlnJournalRun afresh = self->run;

    follow_in_site(self, FALSE);
    /* A display may have been passed over, so the next run resets every ID. */
    afresh.numbered = 0;
    if (is_samsung(&self->spec))
      mln_journal_note_run(job->journal, &afresh, NULL);
  }
  mln_numbering_end(self);
}

static void
add_id(MlnIds *ids, const MlnCodec *codec, guint id)
{
  if (id <= MLN_ID_MAX && mln_codec_has_id(codec, (guint8)id) && !mln_ids_contain(ids, (guint8)id))
    ids->ids[ids->len++] = (guint8)id;
}

void
mln_numbering_check(MlnNumbering *self)
{
  const MlnChain *chain = &self->spec.chain;
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  guint count = self->run.numbered ? self->run.numbered : MAX(self->run.expected, UNCOUNTED_IDS);
  MlnIds ids = {0};

  for (guint i = 0; i < count; i++)
    add_id(&ids, chain->model->codec, self->run.first + i);
  /* A display that was left out has one of these. */
  add_id(&ids, chain->model->codec, 0);
  add_id(&ids, chain->model->codec, chain->id);
  for (guint i = 0; i < chain->own.len; i++)
    add_id(&ids, chain->model->codec, chain->own.ids[i]);
  g_array_append_vals(places, &(MlnSearchPlace){.endpoint = chain->line}, 1);
  mln_talk_let_probes_pass(self->talk);
  self->finder = mln_finder_new();
  mln_finder_run_async(
      self->finder,
      &(MlnSearch){.places = places, .ids = &ids, .timeout_ms = self->spec.timeout_ms},
      self->job->cancellable, on_checked, self);
}

/* Displays whose answers collide cannot say whether they are on, and are numbered on trust. */
static void
on_power_read(MlnNumbering *self, const MlnReply *reply)
{
  const MlnFeature *power = mln_model_feature(self->spec.chain.model, MLN_POWER);
  MlnValue value;

  if (reply && reply->kind == MLN_REPLY_REPORT && mln_field_decode(power, &reply->data, &value) &&
      mln_value_is_choice(&value, "off"))
    mln_fail(&self->job->error, MLN_ERROR_STANDBY,
             _("A display is in standby. Switch them all on first."));
  else if (!reply && !self->spec.chain.is_garbled && !self->resumes && !self->spec.starts_over)
    mln_fail(&self->job->error, MLN_ERROR_SILENT, _("No display answers to the monitor ID %u."),
             self->spec.chain.id);
  if (self->job->error)
    mln_numbering_end(self);
  else
    (is_samsung(&self->spec) ? mln_numbering_run_samsung : mln_numbering_run_nec)(self);
}

static void
begin(MlnStep *step)
{
  MlnNumbering *self = step->data;
  const MlnChain *chain = &self->spec.chain;
  MlnExchange exchange = mln_numbering_exchange(
      self, chain->id, MLN_PURPOSE_GET, mln_model_feature(chain->model, MLN_POWER)->command->get);

  self->talk = mln_talk_new(&chain->line, on_heard, self);
  mln_numbering_ask(self, &exchange, chain->is_garbled || self->resumes ? 1 : POWER_TRIES,
                    on_power_read);
}

/* A job that is under way would go on with IDs that are no longer its displays'. */
static gboolean
check_idle(MlnJobList *jobs, const MlnEndpoint *endpoint, GError **error)
{
  MlnJournal *journal = mln_job_list_get_journal(jobs);
  const GPtrArray *entries = mln_journal_get_entries(journal);
  g_autoptr(GPtrArray) line = mln_site_list_line(mln_job_list_get_site(jobs), endpoint);
  MlnDisplay *busy = NULL;

  for (guint i = 0; i < line->len; i++)
    busy = mln_display_is_writing(line->pdata[i]) ? line->pdata[i] : busy;
  for (guint i = 0; i < entries->len; i++) {
    const MlnJournalEntry *entry = entries->pdata[i];

    if (!entry->is_left_over && g_ptr_array_find(line, entry->display, NULL))
      busy = entry->display;
  }
  if (busy)
    return mln_fail(error, MLN_ERROR_PORT_BUSY,
                    _("%s is being changed. Number its chain when that is done."),
                    mln_display_get_title(busy));
  return mln_journal_check_free(journal, line, error);
}

MlnJob *
mln_jobs_number(MlnJobList *jobs, const MlnNumberingSpec *spec, GError **error)
{
  MlnJournal *journal = mln_job_list_get_journal(jobs);
  MlnJournalRun stopped = {.first = 1};
  gboolean resumes = is_samsung(spec) && !spec->starts_over &&
                     mln_journal_find_run(journal, &spec->chain.line, &stopped);
  MlnNumbering plan = {.spec = *spec,
                       .resumes = resumes,
                       .run = {.line = spec->chain.line,
                               .first = spec->first ? spec->first : stopped.first,
                               .expected = MAX(stopped.expected, spec->chain.count)}};

  g_return_val_if_fail(mln_chain_get_method(&spec->chain) == MLN_IDS_BY_CHAIN, NULL);
  plan.run.numbered = plan.run.first == stopped.first ? stopped.numbered : 0;
  if (plan.run.first + MAX(plan.run.expected, 1) - 1 > MLN_NUMBERING_ID_MAX) {
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("%u displays from ID %u would go past ID %d"),
             plan.run.expected, plan.run.first, MLN_NUMBERING_ID_MAX);
    return NULL;
  }
  if (!check_idle(jobs, &spec->chain.line, error) ||
      !mln_journal_lock_line(journal, &spec->chain.line, &plan.lock, error))
    return NULL;

  MlnNumbering *self = g_memdup2(&plan, sizeof plan);
  g_autoptr(MlnBatch) batch = mln_batch_new();
  g_autoptr(MlnDisplay) head = mln_display_new(
      &(MlnAddress){.endpoint = spec->chain.line, .id = spec->chain.id}, spec->chain.model, FALSE);

  self->job =
      mln_job_list_make(jobs, _("Number the Chain"), MLN_JOB_ANNOUNCED | MLN_JOB_UNRECORDED);
  self->step = mln_batch_add(batch, head, NULL);
  self->step->data = self;
  mln_job_set_data(self->job, self, (GDestroyNotify)numbering_free);
  mln_job_run(self->job, batch, MLN_BATCH_WRITES, begin, NULL);
  return mln_job_list_add(jobs, self->job);
}

guint
mln_numbering_count_done(MlnJob *job)
{
  return ((const MlnNumbering *)job->data)->run.numbered;
}

MlnFinder *
mln_numbering_get_search(MlnJob *job)
{
  return ((const MlnNumbering *)job->data)->finder;
}

MlnDisplay *
mln_numbering_get_new_panel(MlnJob *job)
{
  return ((const MlnNumbering *)job->data)->new_panel;
}
