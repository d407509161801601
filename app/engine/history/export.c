#include "engine/history/export.h"

#include "base/file.h"
#include "import/book.h"
#include "site/store/json.h"

typedef struct {
  MlnHistoryQuery query; /* what is still to be read; its text is interned */
  GPtrArray *displays;   /* may be NULL */
  gboolean samples;
  char *path;
  GString *csv;
  gint64 second; /* the time that @time has as text */
  char *time;
} Export;

static void
export_free(Export *export)
{
  g_clear_pointer(&export->displays, g_ptr_array_unref);
  g_string_free(export->csv, TRUE);
  g_free(export->path);
  g_free(export->time);
  g_free(export);
}

/* Begins a row, and returns the CSV. */
static GString *
add_start(Export *export, gint64 time, const MlnHistorySubject *display)
{
  GString *csv = export->csv;

  if (!export->time || export->second != time / G_USEC_PER_SEC) {
    g_free(export->time);
    export->time = mln_clock_format(time);
    export->second = time / G_USEC_PER_SEC;
  }
  mln_csv_add(csv, export->time);
  mln_csv_add(csv, display->name);
  mln_csv_add(csv, display->address);
  return csv;
}

static void
add_entry(const MlnHistoryEntry *entry, gpointer export)
{
  GString *csv = add_start(export, entry->time, &entry->display);

  mln_csv_add(csv, entry->by);
  mln_csv_add(csv, entry->label);
  mln_csv_add(csv, entry->feature);
  mln_csv_take(csv, mln_value_to_string(&entry->from));
  mln_csv_take(csv, mln_value_to_string(&entry->to));
  mln_csv_add(csv, entry->event);
  mln_csv_add(csv, entry->message);
  mln_csv_end_row(csv);
}

static void
add_number(GString *csv, int number)
{
  mln_csv_take(csv, number == MLN_SAMPLE_NONE ? NULL : g_strdup_printf("%d", number));
}

static void
add_sample(const MlnHistorySample *sample, gpointer export)
{
  GString *csv = add_start(export, sample->time, &sample->display);

  add_number(csv, sample->temperature);
  add_number(csv, sample->hours);
  mln_csv_end_row(csv);
}

static gboolean
save(const GString *csv, const char *path, GError **error)
{
  return (mln_json_check_absent(path, error) && mln_book_check_absent(path, error) &&
          mln_file_write(path, csv->str, (gssize)csv->len, error)) ||
         mln_file_blame(error, path);
}

static gboolean
export_part(gpointer task)
{
  Export *export = g_task_get_task_data(task);
  MlnHistory *history = g_task_get_source_object(task);
  MlnHistoryQuery part;
  gboolean is_last = !mln_history_take_part(history, &export->query, &part);
  GError *error = NULL;

  if (g_task_return_error_if_cancelled(task))
    return G_SOURCE_REMOVE;
  if (export->samples)
    mln_history_read_samples(history, &part, add_sample, export, &error);
  else
    mln_history_read(history, &part, add_entry, export, &error);
  if (!error && !is_last)
    return G_SOURCE_CONTINUE;
  if (!error && save(export->csv, export->path, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
  return G_SOURCE_REMOVE;
}

void
mln_history_export_async(MlnHistory *self, const MlnHistoryQuery *query, gboolean samples,
                         const char *path, GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data)
{
  GTask *task = g_task_new(self, cancellable, callback, user_data);
  Export export = {
      .query = *query, .samples = samples, .path = g_strdup(path), .csv = mln_csv_new()};

  export.query.by = g_intern_string(query->by);
  export.query.feature = g_intern_string(query->feature);
  if (query->displays)
    export.query.displays = export.displays = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint i = 0; query->displays && i < query->displays->len; i++)
    g_ptr_array_add(export.displays, g_object_ref(query->displays->pdata[i]));
  g_string_append(export.csv, samples
                                  ? "Time,Name,Address,Temperature,Hours\r\n"
                                  : "Time,Name,Address,By,Job,Feature,From,To,Event,Message\r\n");
  g_task_set_task_data(task, g_memdup2(&export, sizeof export), (GDestroyNotify)export_free);
  g_idle_add_full(G_PRIORITY_DEFAULT_IDLE, export_part, task, g_object_unref);
}

gboolean
mln_history_export_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean(G_TASK(result), error);
}
