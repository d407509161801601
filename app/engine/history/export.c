#include "engine/history/export.h"

#include "base/file.h"
#include "import/book.h"
#include "site/store/json.h"

static void
add_start(GString *csv, gint64 time, const MlnHistorySubject *display)
{
  mln_csv_take(csv, mln_clock_format(time));
  mln_csv_add(csv, display->name);
  mln_csv_add(csv, display->address);
}

static void
add_entry(const MlnHistoryEntry *entry, gpointer csv)
{
  add_start(csv, entry->time, &entry->display);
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
add_sample(const MlnHistorySample *sample, gpointer csv)
{
  add_start(csv, sample->time, &sample->display);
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

gboolean
mln_history_export(MlnHistory *self, const MlnHistoryQuery *query, const char *path, GError **error)
{
  g_autoptr(GString) csv =
      g_string_append(mln_csv_new(), "Time,Name,Address,By,Job,Feature,From,To,Event,Message\r\n");

  return mln_history_read(self, query, add_entry, csv, error) && save(csv, path, error);
}

gboolean
mln_history_export_samples(MlnHistory *self, const MlnHistoryQuery *query, const char *path,
                           GError **error)
{
  g_autoptr(GString) csv =
      g_string_append(mln_csv_new(), "Time,Name,Address,Temperature,Hours\r\n");

  return mln_history_read_samples(self, query, add_sample, csv, error) && save(csv, path, error);
}
