/* The journal's record of chains that are being numbered: a file for each line. */
#include "base/file.h"
#include "job/journal-private.h"
#include "site/store/json.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#define FOLDER "journal"
#define SUFFIX ".chain"

static const MlnFormat run_format = {.name = "mullion-numbering", .version = 1};

static char *
name_of(const MlnEndpoint *line)
{
  g_autofree char *where = line->kind == MLN_ENDPOINT_SERIAL
                               ? mln_endpoint_device(line)
                               : g_strdup_printf("%s:%u", line->place, line->port);

  return g_compute_checksum_for_string(G_CHECKSUM_SHA1, where, -1);
}

static void
make_folder(void)
{
  g_autofree char *folder = mln_journal_path(FOLDER, "", "");

  g_mkdir_with_parents(folder, 0700);
}

static gboolean
read_run(const char *path, MlnJournalRun *run)
{
  g_autoptr(GBytes) bytes = mln_file_read_old(path, MLN_JSON_SIZE_MAX, NULL);
  g_autoptr(JsonObject) document = bytes ? mln_json_parse(bytes, &run_format, NULL) : NULL;
  g_autoptr(GError) wrong = NULL;

  if (!document)
    return FALSE;
  run->first = (guint)mln_json_number(document, "first", 1, MLN_ID_MAX, &wrong);
  run->numbered = (guint)mln_json_number(document, "numbered", 0, MLN_ID_MAX, &wrong);
  run->expected = (guint)mln_json_number(document, "expected", 0, MLN_ID_MAX, &wrong);
  return !wrong && mln_endpoint_parse(mln_json_text(document, "line", NULL), &run->line, NULL);
}

/* With @forgotten, deletes the files of that line instead of listing them. */
static void
go_through_files(GArray *runs, const MlnEndpoint *forgotten)
{
  g_autofree char *folder = mln_journal_path(FOLDER, "", "");
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *file; dir && (file = g_dir_read_name(dir));) {
    g_autofree char *path = g_build_filename(folder, file, NULL);
    MlnJournalRun run;

    if (!g_str_has_suffix(file, SUFFIX) || !read_run(path, &run))
      continue;
    if (!forgotten)
      g_array_append_val(runs, run);
    else if (mln_endpoint_same(&run.line, forgotten))
      g_unlink(path);
  }
}

GArray *
mln_journal_list_runs(const MlnJournal *journal)
{
  GArray *runs = g_array_new(FALSE, FALSE, sizeof(MlnJournalRun));

  g_array_append_vals(runs, journal->runs->data, journal->runs->len);
  if (journal->name)
    go_through_files(runs, NULL);
  return runs;
}

gboolean
mln_journal_find_run(const MlnJournal *journal, const MlnEndpoint *line, MlnJournalRun *run)
{
  g_autoptr(GArray) runs = mln_journal_list_runs(journal);

  for (guint i = 0; i < runs->len; i++)
    if (mln_endpoint_same(&g_array_index(runs, MlnJournalRun, i).line, line)) {
      *run = g_array_index(runs, MlnJournalRun, i);
      return TRUE;
    }
  return FALSE;
}

void
mln_journal_forget_run(MlnJournal *journal, const MlnEndpoint *line)
{
  for (guint i = journal->runs->len; i-- > 0;)
    if (mln_endpoint_same(&g_array_index(journal->runs, MlnJournalRun, i).line, line))
      g_array_remove_index(journal->runs, i);
  if (journal->name)
    go_through_files(NULL, line);
}

gboolean
mln_journal_note_run(MlnJournal *journal, const MlnJournalRun *run, GError **error)
{
  if (!journal->name) {
    mln_journal_forget_run(journal, &run->line);
    g_array_append_vals(journal->runs, run, 1);
    return TRUE;
  }

  g_autofree char *name = name_of(&run->line);
  g_autofree char *path = mln_journal_path(FOLDER, name, SUFFIX);
  g_autofree char *line = mln_endpoint_to_string(&run->line);
  g_autoptr(JsonObject) document = mln_json_new_document(&run_format);

  mln_json_put_text(document, "line", line);
  json_object_set_int_member(document, "first", run->first);
  json_object_set_int_member(document, "numbered", run->numbered);
  json_object_set_int_member(document, "expected", MIN(run->expected, MLN_ID_MAX));
  make_folder();
  return mln_json_write(path, document, error) || mln_file_blame(error, path);
}

gboolean
mln_journal_lock_line(const MlnJournal *journal, const MlnEndpoint *line, int *lock, GError **error)
{
  g_autofree char *name = name_of(line);
  g_autofree char *path = mln_journal_path(FOLDER, name, ".lock");

  *lock = -1;
  if (!journal->name)
    return TRUE;
  make_folder();
  *lock = mln_journal_take_lock(FOLDER, name);
  /* If the folder cannot be written, noting the run says so. */
  return *lock >= 0 || !g_file_test(path, G_FILE_TEST_EXISTS) ||
         mln_fail(error, MLN_ERROR_PORT_BUSY, _("This chain is being numbered already"));
}

void
mln_journal_unlock_line(const MlnEndpoint *line, int lock)
{
  g_autofree char *name = name_of(line);

  mln_journal_drop_lock(FOLDER, name, lock);
}
