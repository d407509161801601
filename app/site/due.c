#include "site/due.h"

#include "base/clock.h"
#include "display/claims.h"
#include "site/intent.h"
#include "site/site-private.h"
#include "site/timetable-private.h"

/* Long enough for an entry that runs once a year. */
#define LOOK_BACK (400 * G_TIME_SPAN_DAY)

static const char *
key_of(MlnDisplay *display)
{
  return mln_display_get_field(display, MLN_FIELD_KEY);
}

char *
mln_timetable_format_time(gint64 real)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(real / G_USEC_PER_SEC);

  return real && time ? g_date_time_format_iso8601(time) : NULL;
}

gint64
mln_timetable_get_ran(MlnSite *site)
{
  return site->timetable_ran;
}

void
mln_timetable_set_ran(MlnSite *site, gint64 time)
{
  site->timetable_ran = time;
  g_hash_table_remove_all(site->requested);
  mln_site_note_edit(site);
}

/* The time after which the runs of @entry count. A time of adding that is still to come shows that
 * the clock has been wrong, so it says nothing. */
static gint64
counts_after(const MlnTimetableEntry *entry, gint64 after, gint64 now)
{
  if (entry->added && entry->added <= now)
    return MAX(after, entry->added);
  return after ? after : now;
}

GArray *
mln_timetable_list_due(MlnSite *site, gint64 after, gint64 now)
{
  GArray *due = g_array_new(FALSE, FALSE, sizeof(MlnRun));
  gint64 earliest = now;

  for (guint i = 0; i < site->timetable->len; i++)
    earliest = MIN(earliest, counts_after(site->timetable->pdata[i], after, now));
  if (earliest == now)
    return due;

  g_autoptr(GArray) runs = mln_timetable_list_between(site, MAX(earliest, now - LOOK_BACK), now);
  for (guint i = 0; i < runs->len; i++) {
    const MlnRun *run = &g_array_index(runs, MlnRun, i);

    if (run->time > counts_after(run->entry, after, now))
      g_array_append_vals(due, run, 1);
  }
  return due;
}

static MlnSettings *
ensure_record(GHashTable *records, MlnDisplay *display)
{
  if (!g_hash_table_contains(records, key_of(display)))
    g_hash_table_insert(records, g_strdup(key_of(display)), mln_settings_new());
  return g_hash_table_lookup(records, key_of(display));
}

void
mln_timetable_note_requests(MlnSite *site, MlnBatch *batch)
{
  gint64 now = mln_clock_real();
  g_autoptr(GArray) due = mln_timetable_list_due(site, site->timetable_ran, now);

  if (due->len == 0)
    return;

  g_autofree char *time = mln_timetable_format_time(now);
  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);

    for (guint j = 0; *key_of(step->display) && j < step->settings->len; j++)
      mln_settings_put(ensure_record(site->requested, step->display), step->settings->items[j].name,
                       mln_value_text(time));
  }
  mln_site_note_edit(site);
}

MlnSettings *
mln_timetable_list_newer(MlnSite *site, MlnDisplay *display, gint64 since, gint64 now)
{
  const MlnSettings *times = g_hash_table_lookup(site->requested, key_of(display));
  g_autoptr(MlnSettings) intended = times ? mln_intent_list(site, display) : NULL;
  MlnSettings *newer = mln_settings_new();

  for (guint i = 0; times && i < times->len; i++) {
    const char *name = times->items[i].name;
    const MlnValue *value = mln_settings_get(intended, name);
    MlnValue pending;
    gint64 time;

    if (mln_display_get_claim(display, name, &pending))
      value = &pending;
    if (value && mln_clock_parse(times->items[i].value.text, &time, NULL) && time >= since &&
        time <= now)
      mln_settings_put(newer, name, *value);
  }
  return newer;
}

static const MlnValue *
find_missed(MlnDisplay *display, const MlnSetting *setting)
{
  const MlnValue *missed = mln_settings_get(mln_display_get_missed(display), setting->name);

  return mln_value_reads_as(missed, &setting->value) ? missed : NULL;
}

void
mln_timetable_owe(MlnSite *site, MlnDisplay *display, const MlnSettings *asked)
{
  gboolean has_changed = FALSE;

  for (const MlnSetting *each = asked->items; each < asked->items + asked->len; each++)
    if (find_missed(display, each) &&
        !mln_value_reads_as(mln_settings_get(ensure_record(site->owed, display), each->name),
                            &each->value)) {
      mln_settings_put(ensure_record(site->owed, display), each->name, each->value);
      has_changed = TRUE;
    }
  if (has_changed)
    mln_site_note_edit(site);
}

MlnSettings *
mln_timetable_review_owed(MlnSite *site, MlnDisplay *display)
{
  const MlnSettings *old = g_hash_table_lookup(site->owed, key_of(display));

  if (!old)
    return NULL;

  g_autoptr(MlnSettings) owed = mln_settings_new();
  for (const MlnSetting *each = old->items; each < old->items + old->len; each++)
    if (find_missed(display, each))
      mln_settings_put(owed, each->name, *find_missed(display, each));
  if (owed->len == 0) {
    mln_timetable_forget_owed(site, display);
    return NULL;
  }
  if (owed->len < old->len) {
    g_hash_table_insert(site->owed, g_strdup(key_of(display)), mln_settings_copy(owed));
    mln_site_note_edit(site);
  }
  return g_steal_pointer(&owed);
}

void
mln_timetable_forget_owed(MlnSite *site, MlnDisplay *display)
{
  if (g_hash_table_remove(site->owed, key_of(display)))
    mln_site_note_edit(site);
}

gboolean
mln_timetable_owes(MlnSite *site, MlnDisplay *display, const char *name)
{
  const MlnValue *owed = mln_settings_get(g_hash_table_lookup(site->owed, key_of(display)), name);

  return owed && find_missed(display, &(MlnSetting){name, *owed});
}

gboolean
mln_timetable_owes_any(MlnSite *site)
{
  return g_hash_table_size(site->owed) > 0;
}
