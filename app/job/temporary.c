#include "job/temporary.h"

#include "base/text.h"
#include "display/claims.h"
#include "job/job-private.h"
#include "model/carry.h"
#include "model/label.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

typedef struct {
  MlnJournalEntry *entry;
  guint round;
  GString *restored; /* the labels of the features that were put back */
  GString *changed;  /* and of those that someone else has changed */
  gboolean is_other_panel;
  GError *error;
} PutBack;

MlnJournalEntry *
mln_temporary_open(MlnJob *job, MlnStep *step)
{
  MlnJournalEntry *entry = mln_journal_open(job->journal, step->display, job->label);

  entry->step = step;
  return entry;
}

void
mln_temporary_note_found(MlnJournalEntry *entry, const MlnOutcome *read)
{
  g_autoptr(MlnSettings) values = mln_outcome_values(read);
  const MlnValue *serial = mln_outcome_value(read, MLN_SERIAL_NUMBER);

  if (serial && *serial->text && !entry->serial)
    entry->serial = g_strdup(serial->text);
  mln_settings_remove(values, MLN_SERIAL_NUMBER);
  mln_settings_put_all(entry->held, values);
}

static void
on_written(GObject *display, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GTask) task = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);

  mln_temporary_note_found(g_task_get_task_data(task), outcome);
  if (mln_outcome_error(outcome))
    g_task_return_error(task, g_error_copy(mln_outcome_error(outcome)));
  else
    g_task_return_boolean(task, TRUE);
}

void
mln_temporary_write_async(MlnJournalEntry *entry, const MlnSettings *settings,
                          GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(entry->display, NULL, callback, user_data);
  g_autoptr(MlnSettings) changes = mln_settings_new();
  GError *error = NULL;

  g_task_set_task_data(task, entry, NULL);
  for (const MlnSetting *each = settings->items; each < settings->items + settings->len; each++)
    if (!mln_value_reads_as(&each->value, mln_settings_get(entry->held, each->name)))
      mln_settings_put(changes, each->name, each->value);
  if (!g_cancellable_set_error_if_cancelled(entry->step->cancellable, &error))
    mln_journal_note(entry, changes);
  if (error || !mln_journal_save(entry->journal, &error)) {
    g_task_return_error(task, error);
  } else if (changes->len == 0) {
    g_task_return_boolean(task, FALSE);
  } else {
    mln_step_claim_originals(entry->step, entry->original);
    mln_display_write_async(entry->display, changes, MLN_WRITE_PLAIN, NULL, on_written,
                            g_steal_pointer(&task));
  }
}

static void
put_back_free(PutBack *back)
{
  g_string_free(back->restored, TRUE);
  g_string_free(back->changed, TRUE);
  g_clear_error(&back->error);
  g_free(back);
}

/* The value needs no more putting back. @list, if given, gets the feature's label. */
static void
settle(const PutBack *back, const char *name, GString *list)
{
  if (list)
    mln_text_append_item(list, ", ", mln_feature_label(back->entry->model, name));
  mln_settings_remove(back->entry->original, name);
  mln_step_release(back->entry->step, name, NULL);
}

static void
settle_all(const PutBack *back)
{
  while (back->entry->original->len > 0)
    settle(back, back->entry->original->items[0].name, NULL);
}

static void
note_failure(PutBack *back, const GError *error)
{
  if (error && !back->error)
    back->error = g_error_copy(error);
}

static void write_round(GTask *task);

static void
on_put_back(GObject *display, GAsyncResult *result, gpointer task)
{
  PutBack *back = g_task_get_task_data(task);
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);

  mln_temporary_note_found(back->entry, outcome);
  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
    if (!mln_error_may_pass(item->error))
      settle(back, item->name, item->error ? NULL : back->restored);
  note_failure(back, mln_outcome_error(outcome));
  back->round += outcome->connection ? 1 : 0;
  write_round(task);
}

/* The first round writes the numbers, while the mode that they belong to is still in force. The
 * second writes the rest. */
static void
write_round(GTask *task)
{
  PutBack *back = g_task_get_task_data(task);
  const MlnSettings *original = back->entry->original;
  g_autoptr(MlnSettings) changes = mln_settings_new();

  for (; back->round < 2 && changes->len == 0; back->round++)
    for (const MlnSetting *each = original->items; each < original->items + original->len; each++)
      if ((each->value.type == MLN_VALUE_NUMBER) == (back->round == 0))
        mln_settings_put(changes, each->name, each->value);
  if (changes->len > 0) {
    mln_display_write_async(back->entry->display, changes, MLN_WRITE_PLAIN, NULL, on_put_back,
                            task);
    return;
  }
  if (back->error)
    g_task_return_error(task, g_error_copy(back->error));
  else
    g_task_return_boolean(task, TRUE);
  g_object_unref(task);
}

/* Sets @back's error if the panel cannot be told from another just now. */
static void
check_panel(PutBack *back, const MlnOutcome *now)
{
  const MlnJournalEntry *entry = back->entry;
  const MlnItem *serial = mln_outcome_item(now, MLN_SERIAL_NUMBER);
  gboolean is_other_model =
      !mln_carry_is_same_kind(mln_display_get_model(entry->display), entry->model);

  note_failure(back, now->connection);
  if (!back->error && is_other_model && mln_display_get_status(entry->display)->is_nameless)
    mln_fail(&back->error, MLN_ERROR_UNIDENTIFIED, _("The display has not been identified"));
  /* Most displays give no serial number in standby, which is where a rehearsal leaves them. */
  if (serial && mln_error_may_pass(serial->error) && !mln_settings_get(entry->original, MLN_POWER))
    note_failure(back, serial->error);
  back->is_other_panel =
      !back->error && (is_other_model || (serial && !serial->error &&
                                          !mln_text_same_name(serial->value.text, entry->serial)));
}

/* Whether the display holds a value that is neither the original nor one that the job wrote. */
static gboolean
is_foreign(const MlnJournalEntry *entry, const MlnItem *now)
{
  return !now->error &&
         !mln_value_reads_as(&now->value, mln_settings_get(entry->original, now->name)) &&
         !mln_value_reads_as(&now->value, mln_settings_get(entry->held, now->name)) &&
         !mln_value_reads_as(&now->value, mln_settings_get(entry->coming, now->name));
}

/* Leaves in the entry only the originals that are to be written. */
static void
check_values(PutBack *back, const MlnOutcome *now)
{
  const MlnJournalEntry *entry = back->entry;
  gboolean is_retiled = FALSE;
  gboolean is_due = FALSE;

  /* The four values of a tile make sense only together. */
  for (const MlnItem *item = now->items; item < now->items + now->len; item++)
    is_retiled |= g_strv_contains(mln_tile_names, item->name) && is_foreign(entry, item);
  for (const MlnItem *item = now->items; item < now->items + now->len; item++) {
    const MlnValue *original = mln_settings_get(entry->original, item->name);
    const MlnFeature *feature = mln_model_feature(entry->model, item->name);
    gboolean is_back = !item->error && mln_value_reads_as(&item->value, original);

    if (!original)
      continue;
    if (mln_error_may_pass(item->error))
      note_failure(back, item->error);
    else if (is_foreign(entry, item) || (is_retiled && g_strv_contains(mln_tile_names, item->name)))
      settle(back, item->name, is_back ? NULL : back->changed);
    /* On some models, a tile's numbers take effect only when its switch is written again. */
    else if (item->error ||
             (is_back && !(feature && mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CONFIRMS))))
      settle(back, item->name, NULL);
    else
      is_due |= !is_back;
  }
  if (!is_due && !back->error)
    settle_all(back);
}

/* Sets @back's error if none of the values can be read. Some models call every value unavailable
 * while they are in standby or have no signal, and the originals must be kept until that ends. */
static void
check_readable(PutBack *back, const MlnOutcome *now)
{
  const GError *error = NULL;

  for (const MlnItem *item = now->items; item < now->items + now->len; item++) {
    if (!mln_settings_get(back->entry->original, item->name))
      continue;
    if (!item->error)
      return;
    error = item->error;
  }
  note_failure(back, error);
}

static void
on_read(GObject *display, GAsyncResult *result, gpointer task)
{
  PutBack *back = g_task_get_task_data(task);
  g_autoptr(MlnOutcome) now = mln_display_finish(MLN_DISPLAY(display), result);

  check_panel(back, now);
  if (back->is_other_panel)
    settle_all(back);
  check_readable(back, now);
  if (!back->error)
    check_values(back, now);
  if (back->error)
    back->round = 2;
  else
    mln_temporary_note_found(back->entry, now);
  write_round(task);
}

void
mln_temporary_put_back_async(MlnJournalEntry *entry, GAsyncReadyCallback callback,
                             gpointer user_data)
{
  GTask *task = g_task_new(entry->display, NULL, callback, user_data);
  PutBack back = {.entry = entry, .restored = g_string_new(NULL), .changed = g_string_new(NULL)};
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE);

  g_task_set_task_data(task, g_memdup2(&back, sizeof back), (GDestroyNotify)put_back_free);
  if (entry->original->len == 0) {
    write_round(task);
    return;
  }
  if (entry->serial)
    g_ptr_array_add(names, (gpointer)MLN_SERIAL_NUMBER);
  for (guint i = 0; i < entry->original->len; i++)
    g_ptr_array_add(names, (gpointer)entry->original->items[i].name);
  for (const char *const *name = mln_tile_names; *name; name++)
    if (mln_settings_get(entry->coming, *name))
      g_ptr_array_add(names, (gpointer)*name);
  mln_step_claim_originals(entry->step, entry->original);
  mln_display_read_async(entry->display, (const char *const *)names->pdata, MLN_PRIORITY_USER, NULL,
                         on_read, task);
}

gboolean
mln_temporary_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean(G_TASK(result), error);
}

void
mln_temporary_end(MlnJournalEntry *entry, const GError *error)
{
  MlnOutcome *outcome = mln_outcome_new(entry->original);
  MlnStep *step = entry->step;

  for (guint i = 0; error && i < outcome->len; i++)
    outcome->items[i].error = g_error_copy(error);
  entry->is_reported = TRUE;
  mln_journal_close(entry);
  mln_step_end(step, outcome);
}

/* NULL if there is nothing new to tell. */
static char *
describe_recovery(const PutBack *back)
{
  g_autoptr(GString) text = g_string_new(NULL);

  if (back->is_other_panel)
    mln_text_append_item(text, " ", _("Another panel is here now, so nothing was put back."));
  if (back->restored->len > 0)
    mln_text_append_printf(text, " ", _("Put back: %s."), back->restored->str);
  if (back->changed->len > 0)
    mln_text_append_printf(text, " ", _("Changed since, and left alone: %s."), back->changed->str);
  if (back->error && !back->entry->is_reported)
    mln_text_append_printf(text, " ", _("Its settings cannot be put back yet: %s"),
                           back->error->message);
  /* Translators: a job such as "Identify", and further sentences. */
  return text->len > 0
             ? g_strdup_printf(_("“%s” was interrupted earlier. %s"), back->entry->label, text->str)
             : NULL;
}

static void
on_recovered(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnJournalEntry *entry = user_data;
  const PutBack *back = g_task_get_task_data(G_TASK(result));
  g_autofree char *note = describe_recovery(back);

  if (note)
    mln_step_add_note(entry->step, note);
  mln_temporary_end(entry, back->error);
}

static void
recover_step(MlnStep *step)
{
  mln_temporary_put_back_async(step->data, on_recovered, step->data);
}

static void
sum_up(MlnJob *job, MlnBatch *batch)
{
  const MlnStep *noted = NULL;
  guint count = 0;

  for (guint i = 0; i < mln_batch_len(batch); i++)
    if (mln_batch_step(batch, i)->note) {
      noted = mln_batch_step(batch, i);
      count++;
    }
  if (count == 1)
    job->remark = g_strdup_printf("%s: %s", mln_display_get_title(noted->display), noted->note);
  else if (count > 1)
    job->remark =
        g_strdup_printf(ngettext("An interrupted task had left %u display changed",
                                 "An interrupted task had left %u displays changed", count),
                        count);
}

/* Whether a running job has an entry for the same display. Putting @entry back would stop that
 * job. */
static gboolean
is_in_use(const MlnJournalEntry *entry)
{
  const GPtrArray *entries = mln_journal_get_entries(entry->journal);

  for (guint i = 0; i < entries->len; i++) {
    const MlnJournalEntry *other = entries->pdata[i];

    if (!other->is_left_over && mln_address_same(mln_display_get_address(other->display),
                                                 mln_display_get_address(entry->display)))
      return TRUE;
  }
  return FALSE;
}

MlnJob *
mln_jobs_recover(MlnJobList *jobs, const GPtrArray *displays, GError **error)
{
  MlnJournal *journal = mln_job_list_get_journal(jobs);
  const GPtrArray *entries = mln_journal_get_entries(journal);
  g_autoptr(MlnBatch) batch = mln_batch_new();

  mln_journal_adopt(journal, mln_job_list_get_site(jobs), displays, error);
  /* Newest first: where two entries changed one value, the older one's original must come last. */
  for (guint i = entries->len; i-- > 0;) {
    MlnJournalEntry *entry = entries->pdata[i];

    if (entry->is_left_over && !entry->step && !is_in_use(entry)) {
      entry->step = mln_batch_add(batch, entry->display, entry->original);
      entry->step->data = entry;
    }
  }
  if (mln_batch_len(batch) == 0)
    return NULL;

  MlnJob *job = mln_job_list_make(jobs, _("Put Back"), MLN_JOB_TEMPORARY);
  mln_job_run(job, batch, MLN_BATCH_TEMPORARY, recover_step, sum_up);
  return mln_job_list_add(jobs, job);
}
