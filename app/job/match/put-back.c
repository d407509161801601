#include "job/match/put-back.h"

#define RETRY_MS 30000

typedef struct {
  MlnNotebook *notebook;
  MlnNote *note;
  gboolean has_written_values;
  gboolean has_written_modes;
  GError *error;
} PutBack;

static MlnTimer retry;
static MlnPutBackTroubleFunc trouble_func;

static void write_next(GTask *task);

static void
end(GTask *task)
{
  PutBack *back = g_task_get_task_data(task);

  mln_notebook_save(back->notebook, g_task_get_source_object(task), back->note, NULL);
  mln_display_set_resting(g_task_get_source_object(task), NULL);
  if (back->error)
    g_task_return_error(task, back->error);
  else
    g_task_return_boolean(task, TRUE);
  g_object_unref(task);
}

static void
on_written(GObject *display, GAsyncResult *result, gpointer task)
{
  PutBack *back = g_task_get_task_data(task);
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);

  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
    if (!item->error || mln_error_is(item->error, MLN_ERROR_SUPERSEDED)) {
      mln_settings_remove(back->note->original, item->name);
      mln_settings_put(back->note->held, item->name, item->value);
    }
  if (!back->error && mln_outcome_error(outcome))
    back->error = g_error_copy(mln_outcome_error(outcome));
  if (outcome->connection)
    end(task);
  else
    write_next(task);
}

/* The numbers go first, while the mode that they belong to is still in force. */
static void
write_next(GTask *task)
{
  PutBack *back = g_task_get_task_data(task);
  const MlnSettings *original = back->note->original;
  g_autoptr(MlnSettings) changes = mln_settings_new();

  while (changes->len == 0 && !back->has_written_modes) {
    back->has_written_modes = back->has_written_values;
    back->has_written_values = TRUE;
    for (guint i = 0; i < original->len; i++)
      if ((original->items[i].value.type != MLN_VALUE_NUMBER) == back->has_written_modes)
        mln_settings_put(changes, original->items[i].name, original->items[i].value);
  }
  if (changes->len > 0)
    mln_display_write_async(g_task_get_source_object(task), changes, MLN_WRITE_PLAIN, NULL,
                            on_written, task);
  else
    end(task);
}

static void
on_read(GObject *display, GAsyncResult *result, gpointer task)
{
  PutBack *back = g_task_get_task_data(task);
  MlnNote *note = back->note;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);

  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++) {
    gboolean is_ours = mln_value_reads_as(&item->value, mln_settings_get(note->held, item->name)) ||
                       mln_value_reads_as(&item->value, mln_settings_get(note->coming, item->name));

    if (item->error || (is_ours && !mln_value_reads_as(
                                       &item->value, mln_settings_get(note->original, item->name))))
      continue;
    mln_settings_remove(note->original, item->name);
    mln_settings_put(note->held, item->name, item->value);
  }
  if (!outcome->connection) {
    write_next(task);
    return;
  }
  back->error = g_error_copy(outcome->connection);
  end(task);
}

void
mln_put_back_async(MlnDisplay *display, MlnNotebook *notebook, MlnNote *note,
                   GAsyncReadyCallback callback, gpointer user_data)
{
  GTask *task = g_task_new(display, NULL, callback, user_data);
  g_autofree const char **names = g_new0(const char *, note->original->len + 1);
  PutBack back = {.notebook = notebook, .note = note};

  g_task_set_task_data(task, g_memdup2(&back, sizeof back), g_free);
  for (guint i = 0; i < note->original->len; i++)
    names[i] = note->original->items[i].name;
  if (note->original->len > 0)
    mln_display_read_async(display, names, MLN_PRIORITY_USER, NULL, on_read, task);
  else
    end(task);
}

gboolean
mln_put_back_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean(G_TASK(result), error);
}

static void
try_again(gpointer unused)
{
  mln_put_back_after_crash(NULL);
}

static void
on_recovered(GObject *display, GAsyncResult *result, gpointer user_data)
{
  const PutBack *back = g_task_get_task_data(G_TASK(result));
  g_autoptr(GError) error = NULL;

  if (!mln_put_back_finish(result, &error) && !mln_timer_is_set(&retry)) {
    mln_timer_init(&retry, try_again, NULL);
    mln_timer_set_in(&retry, RETRY_MS);
  }
  if (error && trouble_func)
    trouble_func(MLN_DISPLAY(display), error);
  mln_note_free(back->note);
  mln_notebook_free(back->notebook);
}

void
mln_put_back_after_crash(MlnPutBackTroubleFunc func)
{
  g_autoptr(GPtrArray) displays = mln_notes_list_disturbed();

  trouble_func = func;
  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnNotebook) notebook = mln_notebook_new(TRUE);
    MlnNote *note = mln_notebook_load(notebook, displays->pdata[i], NULL);

    if (note)
      mln_put_back_async(displays->pdata[i], g_steal_pointer(&notebook), note, on_recovered, NULL);
  }
}
