#include "engine/history/recorder.h"

#include "engine/history/history-private.h"
#include "model/feature.h"

#include <glib/gi18n.h>

/* After an action or a change of mode, other values that turn out different within this time count
 * as changed by the same asker. */
#define SIDE_EFFECTS_MS 60000

/* The key under which a job has its number in the history. */
#define JOB_NUMBER "mln-history-job"

struct MlnRecorder {
  MlnHistory *history;
  MlnJobList *jobs;
  GHashTable *records; /* MlnDisplay -> Record */
  char *last_label;    /* of the last job that can be continued */
  gint64 last_number;
};

/* The writes of one feature that are under way. No exchange is spent on the value that they
 * replace, but a command that carries several values is read before it is written anyway. */
typedef struct {
  guint count;
  gboolean is_plain; /* it is one write, and the display has missed no earlier one */
  MlnValue first;    /* what the display first reported meanwhile */
  guint reports;
} Writing;

typedef struct {
  MlnRecorder *recorder;
  MlnDisplay *display;
  GHashTable *writing; /* an interned name -> Writing */
  MlnSettings *trials; /* what temporary jobs have last written */
  const char *trials_by;
  const char *side_effects_by;
  MlnTime side_effects_until;
} Record;

static void
record_free(Record *record)
{
  g_signal_handlers_disconnect_by_data(record->display, record);
  g_object_unref(record->display);
  g_hash_table_unref(record->writing);
  mln_settings_free(record->trials);
  g_free(record);
}

/* FALSE for actions and clocks, and for what can only be read. */
static gboolean
keeps_its_value(const MlnFeature *feature)
{
  return feature->access & MLN_ACCESS_WRITE && feature->kind != MLN_KIND_ACTION &&
         feature->kind != MLN_KIND_DATE && feature->kind != MLN_KIND_TIME;
}

static MlnJob *
find_temporary_job(const Record *record)
{
  const GPtrArray *running = mln_job_list_get_running(record->recorder->jobs);

  for (guint i = 0; i < running->len; i++)
    if (mln_job_get_flags(running->pdata[i]) & MLN_JOB_TEMPORARY &&
        mln_job_get_running(running->pdata[i]) &&
        mln_batch_find(mln_job_get_running(running->pdata[i]), record->display))
      return running->pdata[i];
  return NULL;
}

/* Whether the display holds @value only for a while, or its job is about to say that it stays. */
static gboolean
is_temporary(const Record *record, const char *name, const MlnValue *value)
{
  const GPtrArray *entries =
      mln_journal_get_entries(mln_job_list_get_journal(record->recorder->jobs));

  for (guint i = 0; i < entries->len; i++) {
    const MlnJournalEntry *entry = entries->pdata[i];
    const MlnValue *original = mln_settings_get(entry->original, name);

    if ((entry->display == record->display || entry->alias == record->display) && original &&
        !mln_value_reads_as(value, original))
      return TRUE;
  }
  return mln_value_reads_as(value, mln_settings_get(record->trials, name)) &&
         (mln_display_get_claim(record->display, name, NULL) || find_temporary_job(record));
}

/* Whose earlier write may have caused @value, or NULL. */
static const char *
guess_asker(const Record *record, const char *name, const MlnValue *value)
{
  return mln_value_reads_as(value, mln_settings_get(record->trials, name)) ? record->trials_by
         : mln_clock_now() < record->side_effects_until                    ? record->side_effects_by
                                                                           : NULL;
}

static void
note_seen(Record *record, const char *name, const MlnValue *value)
{
  const char *by = guess_asker(record, name, value);
  Writing *writing = g_hash_table_lookup(record->writing, name);

  if (is_temporary(record, name, value))
    return;
  if (writing) {
    writing->first = writing->reports++ == 0 ? *value : writing->first;
    return;
  }
  mln_settings_remove(record->trials, name);
  mln_history_add(record->recorder->history, &(MlnFact){.kind = MLN_FACT_SEEN,
                                                        .display = record->display,
                                                        .name = name,
                                                        .by = by,
                                                        .value = *value});
}

static void
on_answered(Record *record, const MlnCommand *command)
{
  for (const MlnFeature **each = command->features; *each; each++) {
    const char *name = (*each)->name;
    gboolean is_sample =
        g_str_equal(name, MLN_TEMPERATURE) || g_str_equal(name, MLN_OPERATING_HOURS);
    MlnValue value;

    if (!(is_sample || keeps_its_value(*each)) ||
        !mln_display_get_value(record->display, name, &value))
      continue;
    if (!is_sample)
      note_seen(record, name, &value);
    else if (value.type == MLN_VALUE_NUMBER)
      mln_history_add(record->recorder->history, &(MlnFact){.kind = MLN_FACT_SAMPLED,
                                                            .display = record->display,
                                                            .name = name,
                                                            .value = value});
  }
}

static void
begin_writing(Record *record, const char *name)
{
  Writing *writing = g_hash_table_lookup(record->writing, name);

  if (!writing) {
    writing = g_new0(Writing, 1);
    g_hash_table_insert(record->writing, (gpointer)name, writing);
  }
  writing->is_plain =
      writing->count++ == 0 && !mln_settings_get(mln_display_get_missed(record->display), name);
}

/* If the read-back is lost, whoever sees the value later will know who asked for it. */
static void
on_write_begun(Record *record, MlnStep *step, const MlnSettings *changes)
{
  for (const MlnSetting *each = changes->items; each < changes->items + changes->len; each++) {
    const MlnFeature *feature =
        mln_model_feature(mln_display_get_model(record->display), each->name);
    MlnFact fact = {.kind = MLN_FACT_ASKED,
                    .display = record->display,
                    .name = each->name,
                    .by = step ? mln_batch_get_by(step->batch) : NULL,
                    .value = each->value};

    begin_writing(record, each->name);
    if (fact.by && feature && !mln_display_get_trouble(record->display) &&
        keeps_its_value(feature) && mln_feature_accept(feature, &fact.value, NULL))
      mln_history_add(record->recorder->history, &fact);
  }
}

static gboolean
was_not_taken(const GError *error)
{
  static const MlnError certain[] = {
      MLN_ERROR_BAD_INPUT,    MLN_ERROR_NO_FEATURE,     MLN_ERROR_INCOMPLETE,
      MLN_ERROR_HOST_UNKNOWN, MLN_ERROR_PORT_FORBIDDEN, MLN_ERROR_PORT_BUSY,
      MLN_ERROR_REFUSED,      MLN_ERROR_ABSENT,         MLN_ERROR_STANDBY};

  for (gsize i = 0; i < G_N_ELEMENTS(certain); i++)
    if (mln_error_is(error, certain[i]))
      return TRUE;
  return FALSE;
}

static MlnJob *
find_job(const MlnRecorder *self, const MlnStep *step)
{
  const GPtrArray *running = mln_job_list_get_running(self->jobs);

  for (guint i = running->len; i-- > 0;)
    if (mln_job_get_running(running->pdata[i]) == step->batch)
      return running->pdata[i];
  return NULL;
}

static void
note_first_report(Record *record, const Writing *writing, const char *name)
{
  mln_history_add(record->recorder->history,
                  &(MlnFact){.kind = MLN_FACT_SEEN,
                             .display = record->display,
                             .name = name,
                             .by = guess_asker(record, name, &writing->first),
                             .value = writing->first});
}

/* Records the value that was read before @change was written, if one was. */
static void
note_replaced(Record *record, const Writing *writing, MlnFact *change)
{
  gboolean was_read = writing->is_plain && writing->reports > 1;

  change->before = was_read ? writing->first : (MlnValue){0};
  if (was_read && !mln_value_equal(&writing->first, &change->value))
    note_first_report(record, writing, change->name);
}

static void
note_written(Record *record, const MlnStep *step, const MlnFeature *feature, const MlnItem *item)
{
  MlnJob *job = find_job(record->recorder, step);
  const gint64 *number = job ? g_object_get_data(G_OBJECT(job), JOB_NUMBER) : NULL;
  const MlnValue *asked = mln_settings_get(step->settings, item->name);
  const Writing *writing = g_hash_table_lookup(record->writing, item->name);
  MlnFact fact = {
      .kind = keeps_its_value(feature) ? MLN_FACT_CHANGED : MLN_FACT_ACTED,
      .display = record->display,
      .name = feature->name,
      .by = mln_batch_get_by(step->batch),
      .job = number ? *number : 0,
      .text = job ? (char *)mln_job_get_label(job) : NULL,
      .value = item->value.type == MLN_VALUE_NONE && asked && !item->error ? *asked : item->value};

  fact.value.origin.model = mln_display_get_model(record->display);
  if (writing && !item->error && keeps_its_value(feature))
    note_replaced(record, writing, &fact);
  /* What it reported before a write that it did not take is what it still holds. */
  if (writing && writing->count == 1 && writing->reports > 0 && keeps_its_value(feature) &&
      was_not_taken(item->error))
    note_first_report(record, writing, feature->name);
  if (!item->error) {
    mln_settings_remove(record->trials, item->name);
    if (feature->kind == MLN_KIND_ACTION ||
        mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CHANGES_OTHERS)) {
      record->side_effects_by = fact.by;
      record->side_effects_until = mln_clock_now() + MLN_MS(SIDE_EFFECTS_MS);
    }
  } else if (keeps_its_value(feature) && was_not_taken(item->error)) {
    fact.kind = MLN_FACT_ASKED;
    fact.value = (MlnValue){0};
  } else if (keeps_its_value(feature) && fact.value.type != MLN_VALUE_NONE) {
    /* The display may have taken the nearest value that it allows. */
    fact.kind = MLN_FACT_SEEN;
  } else {
    return;
  }
  mln_history_add(record->recorder->history, &fact);
}

static void
on_write_ended(Record *record, MlnStep *step, const MlnOutcome *outcome)
{
  MlnJob *temporary = step ? NULL : find_temporary_job(record);

  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++) {
    const MlnFeature *feature =
        mln_model_feature(mln_display_get_model(record->display), item->name);
    Writing *writing = g_hash_table_lookup(record->writing, item->name);

    if (feature && step && mln_batch_get_by(step->batch)) {
      note_written(record, step, feature, item);
    } else if (temporary && !item->error) {
      mln_settings_put(record->trials, item->name, item->value);
      record->trials_by = mln_job_get_by(temporary);
    }
    if (writing && --writing->count == 0)
      g_hash_table_remove(record->writing, item->name);
  }
  if (!mln_display_is_writing(record->display))
    g_hash_table_remove_all(record->writing);
}

/* Nobody is there to hear that a run of the timetable has failed. */
static void
note_failures(MlnHistory *history, MlnJob *job)
{
  MlnBatch *outcome = mln_job_get_outcome(job);

  for (guint i = 0; i < mln_batch_len(outcome); i++) {
    const MlnStep *step = mln_batch_step(outcome, i);
    const GError *error = mln_step_error(step);
    g_autofree char *text =
        error ? g_strdup_printf(_("“%s” failed: %s"), mln_job_get_label(job), error->message)
              : NULL;

    if (error && !mln_error_is_cancelled(error) && !mln_error_is(error, MLN_ERROR_SUPERSEDED))
      mln_history_add_event(history, MLN_BY_TIMETABLE, step->display, "failed", text, NULL);
  }
}

static void
on_running_changed(MlnHistory *history, GParamSpec *pspec, MlnJob *job)
{
  if (mln_job_is_running(job))
    return;
  if (g_str_equal(mln_job_get_by(job), MLN_BY_TIMETABLE))
    note_failures(history, job);
  mln_history_commit(history);
}

/* The jobs of one drag share a number. It is random, so that processes need not agree on it. */
static void
on_job_started(MlnRecorder *self, MlnJob *job)
{
  gint64 number = (gint64)g_random_int_range(1, G_MAXINT32) << 16 | (g_random_int() & 0xFFFF);

  if (mln_job_get_flags(job) & MLN_JOB_CONTINUES &&
      g_strcmp0(self->last_label, mln_job_get_label(job)) == 0) {
    number = self->last_number;
  } else if (mln_job_get_flags(job) & MLN_JOB_LIVE) {
    g_free(self->last_label);
    self->last_label = g_strdup(mln_job_get_label(job));
    self->last_number = number;
  }
  g_object_set_data_full(G_OBJECT(job), JOB_NUMBER, g_memdup2(&number, sizeof number), g_free);
  /* This notification comes before the job's "ended" signal, and so before all who wait for it. */
  g_signal_connect_object(job, "notify::running", G_CALLBACK(on_running_changed), self->history,
                          G_CONNECT_SWAPPED);
}

static void
on_displays_changed(MlnRecorder *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(mln_history_get_site(self->history));
  g_autoptr(GHashTable) old = self->records;

  self->records = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)record_free);
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    Record *record = NULL;

    if (!old || !g_hash_table_steal_extended(old, display, NULL, (gpointer *)&record)) {
      record = g_new(Record, 1);
      *record = (Record){.recorder = self,
                         .display = g_object_ref(display),
                         .writing = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                         .trials = mln_settings_new()};
      g_signal_connect_swapped(display, "answered", G_CALLBACK(on_answered), record);
      g_signal_connect_swapped(display, "write-begun", G_CALLBACK(on_write_begun), record);
      g_signal_connect_swapped(display, "write-ended", G_CALLBACK(on_write_ended), record);
    }
    g_hash_table_insert(self->records, display, record);
  }
}

MlnRecorder *
mln_recorder_new(MlnHistory *history, MlnJobList *jobs)
{
  MlnRecorder *self = g_new(MlnRecorder, 1);

  *self = (MlnRecorder){.history = g_object_ref(history), .jobs = g_object_ref(jobs)};
  g_signal_connect_swapped(jobs, "started", G_CALLBACK(on_job_started), self);
  g_signal_connect_swapped(mln_site_get_displays(mln_history_get_site(history)), "items-changed",
                           G_CALLBACK(on_displays_changed), self);
  on_displays_changed(self);
  return self;
}

void
mln_recorder_free(MlnRecorder *self)
{
  g_signal_handlers_disconnect_by_data(self->jobs, self);
  g_signal_handlers_disconnect_by_data(mln_site_get_displays(mln_history_get_site(self->history)),
                                       self);
  g_hash_table_unref(self->records);
  g_free(self->last_label);
  g_object_unref(self->jobs);
  g_object_unref(self->history);
  g_free(self);
}
