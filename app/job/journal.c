#include "job/journal-private.h"

static void
entry_free(MlnJournalEntry *entry)
{
  g_signal_handlers_disconnect_by_data(entry->display, entry);
  g_object_unref(entry->display);
  if (entry->alias)
    g_signal_handlers_disconnect_by_data(entry->alias, entry);
  g_clear_object(&entry->alias);
  mln_settings_free(entry->original);
  mln_settings_free(entry->held);
  mln_settings_free(entry->coming);
  g_free(entry->serial);
  g_free(entry->label);
  g_free(entry);
}

static void
journal_clear(MlnJournal *journal)
{
  mln_journal_save(journal, NULL);
  mln_journal_unlock(journal);
  g_ptr_array_unref(journal->entries);
  g_array_unref(journal->runs);
  g_free(journal->name);
}

MlnJournal *
mln_journal_new(gboolean is_saved)
{
  MlnJournal journal = {.entries = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free),
                        .name = is_saved ? g_uuid_string_random() : NULL,
                        .runs = g_array_new(FALSE, FALSE, sizeof(MlnJournalRun)),
                        .lock = -1};

  return g_rc_box_dup(sizeof journal, &journal);
}

MlnJournal *
mln_journal_ref(MlnJournal *journal)
{
  return g_rc_box_acquire(journal);
}

void
mln_journal_unref(MlnJournal *journal)
{
  g_rc_box_release_full(journal, (GDestroyNotify)journal_clear);
}

gboolean
mln_journal_is_saved(const MlnJournal *journal)
{
  return journal->name != NULL;
}

const GPtrArray *
mln_journal_get_entries(const MlnJournal *journal)
{
  return journal->entries;
}

/* Once another job has set a value, a left-over original must not replace it. That job may have
 * set the very value that the journal expects to find. */
static void
on_written(MlnJournalEntry *entry, const MlnOutcome *outcome, MlnDisplay *display)
{
  MlnJournal *journal = entry->journal;

  if (!entry->is_left_over)
    return;
  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
    if (!item->error && mln_display_is_being_set(display, item->name) &&
        mln_settings_get(entry->original, item->name)) {
      mln_settings_remove(entry->original, item->name);
      journal->is_dirty = TRUE;
    }
  if (entry->original->len == 0 && !entry->step)
    mln_journal_close(entry);
  mln_journal_save(journal, NULL);
}

MlnJournalEntry *
mln_journal_open(MlnJournal *journal, MlnDisplay *display, const char *label)
{
  MlnJournalEntry *entry = g_new(MlnJournalEntry, 1);

  *entry = (MlnJournalEntry){.journal = journal,
                             .display = g_object_ref(display),
                             .label = g_strdup(label),
                             .original = mln_settings_new(),
                             .held = mln_settings_new(),
                             .coming = mln_settings_new()};
  g_signal_connect_swapped(display, "written", G_CALLBACK(on_written), entry);
  g_ptr_array_add(journal->entries, entry);
  return entry;
}

void
mln_journal_set_alias(MlnJournalEntry *entry, MlnDisplay *alias)
{
  entry->alias = g_object_ref(alias);
  g_signal_connect_swapped(alias, "written", G_CALLBACK(on_written), entry);
}

void
mln_journal_note(MlnJournalEntry *entry, const MlnSettings *settings)
{
  for (const MlnSetting *each = settings->items; each < settings->items + settings->len; each++) {
    const MlnValue *original = mln_settings_get(entry->original, each->name);
    const MlnValue *held = mln_settings_get(entry->held, each->name);

    /* A pulse goes back and forth between two values, and needs only one write to the disk. */
    if (original && (mln_value_reads_as(&each->value, original) ||
                     mln_value_reads_as(&each->value, mln_settings_get(entry->coming, each->name))))
      continue;
    if (!original && held)
      mln_settings_put(entry->original, each->name, *held);
    mln_settings_put(entry->coming, each->name, each->value);
    entry->model = mln_display_get_model(entry->display);
    entry->minute = mln_clock_minute();
    entry->journal->is_dirty = TRUE;
  }
}

void
mln_journal_close(MlnJournalEntry *entry)
{
  entry->journal->is_dirty |= entry->model != NULL;
  entry->is_left_over = TRUE;
  entry->step = NULL;
  if (entry->original->len == 0)
    g_ptr_array_remove(entry->journal->entries, entry);
}
