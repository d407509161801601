#include "base/clock.h"
#include "base/text.h"
#include "site/site-private.h"
#include "site/timetable-private.h"

#include <glib/gi18n.h>

MlnTimetableEntry *
mln_timetable_entry_new(const char *key, const MlnWhen *when, const char *scene,
                        const char *scene_name)
{
  MlnTimetableEntry *entry = g_rc_box_new(MlnTimetableEntry);

  *entry = (MlnTimetableEntry){.key = g_strdup(key),
                               .when = *when,
                               .scene_key = mln_text_clean(scene),
                               .scene_name = mln_text_clean(*scene_name ? scene_name : scene)};
  return entry;
}

MlnTimetableEntry *
mln_timetable_entry_ref(MlnTimetableEntry *entry)
{
  return g_rc_box_acquire(entry);
}

static void
entry_clear(MlnTimetableEntry *entry)
{
  g_free(entry->key);
  g_free(entry->scene_key);
  g_free(entry->scene_name);
}

void
mln_timetable_entry_unref(MlnTimetableEntry *entry)
{
  g_rc_box_release_full(entry, (GDestroyNotify)entry_clear);
}

const GPtrArray *
mln_timetable_get_entries(MlnSite *site)
{
  return site->timetable;
}

const GPtrArray *
mln_timetable_get_holidays(MlnSite *site)
{
  return site->holidays;
}

static MlnSnapshot *
find_scene_named(MlnSite *site, const char *name)
{
  for (guint i = site->snapshots->len; i-- > 0;) {
    MlnSnapshot *scene = site->snapshots->pdata[i];

    if (scene->is_scene && mln_text_same_name(scene->name, name))
      return scene;
  }
  return NULL;
}

MlnSnapshot *
mln_timetable_find_scene(MlnSite *site, const MlnTimetableEntry *entry)
{
  for (guint i = 0; i < site->snapshots->len; i++) {
    MlnSnapshot *scene = site->snapshots->pdata[i];

    if (g_strcmp0(scene->key, entry->scene_key) == 0)
      return scene;
  }

  /* A person who edits the file may put a name in place of the key. */
  MlnSnapshot *named = find_scene_named(site, entry->scene_key);
  return named ? named : find_scene_named(site, entry->scene_name);
}

static void
update_text(char **text, const char *now)
{
  if (g_strcmp0(*text, now) == 0)
    return;
  g_free(*text);
  *text = g_strdup(now);
}

void
mln_timetable_follow_scenes(MlnSite *site)
{
  for (guint i = 0; i < site->timetable->len; i++) {
    MlnTimetableEntry *entry = site->timetable->pdata[i];
    const MlnSnapshot *scene = mln_timetable_find_scene(site, entry);

    if (scene) {
      update_text(&entry->scene_key, scene->key);
      update_text(&entry->scene_name, scene->name);
    }
  }
}

static GHashTable *
keys_new(void)
{
  return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

/* Entries are made anew whenever the file is taken in, so they are told by their keys. */
static gboolean
has_entry_key(gconstpointer entry, gconstpointer key)
{
  return g_str_equal(((const MlnTimetableEntry *)entry)->key, key);
}

static char *
make_entry_key(MlnSite *site, const MlnWhen *when, const MlnSnapshot *scene)
{
  g_autoptr(GHashTable) taken = keys_new();
  g_autofree char *text = mln_when_to_string(when);
  g_autofree char *seed = g_strconcat(text, " ", scene->key, NULL);

  for (guint i = 0; i < site->timetable->len; i++)
    g_hash_table_add(taken, g_strdup(((const MlnTimetableEntry *)site->timetable->pdata[i])->key));
  return mln_site_make_key(seed, taken);
}

MlnTimetableEntry *
mln_timetable_add(MlnSite *site, const MlnWhen *when, const MlnSnapshot *scene,
                  const MlnTimetableEntry *old, GError **error)
{
  guint position = 0;
  gboolean replaces =
      old && g_ptr_array_find_with_equal_func(site->timetable, old->key, has_entry_key, &position);

  for (guint i = 0; i < site->timetable->len; i++) {
    MlnTimetableEntry *same = site->timetable->pdata[i];

    if (!mln_when_equal(&same->when, when) || !g_str_equal(same->scene_key, scene->key))
      continue;
    if (replaces && i != position)
      mln_timetable_remove(site, old);
    return same;
  }
  if (!replaces && site->timetable->len >= MLN_TIMETABLE_ENTRIES_MAX) {
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("A timetable holds at most %d entries"),
             MLN_TIMETABLE_ENTRIES_MAX);
    return NULL;
  }

  g_autofree char *key = replaces ? g_strdup(old->key) : make_entry_key(site, when, scene);
  MlnTimetableEntry *entry = mln_timetable_entry_new(key, when, scene->key, scene->name);
  entry->added = mln_clock_real();
  if (replaces)
    g_ptr_array_remove_index(site->timetable, position);
  g_ptr_array_insert(site->timetable, replaces ? (int)position : -1, entry);
  mln_site_note_edit(site);
  return entry;
}

void
mln_timetable_remove(MlnSite *site, const MlnTimetableEntry *entry)
{
  guint position;

  if (!g_ptr_array_find_with_equal_func(site->timetable, entry->key, has_entry_key, &position))
    return;
  g_ptr_array_remove_index(site->timetable, position);
  mln_site_note_edit(site);
}

static gboolean
has_holiday(const GPtrArray *holidays, const MlnHoliday *holiday)
{
  return g_ptr_array_find_with_equal_func((GPtrArray *)holidays, holiday,
                                          (GEqualFunc)mln_holiday_equal, NULL);
}

gboolean
mln_timetable_add_holidays(MlnSite *site, const GPtrArray *holidays, const char *file,
                           GError **error)
{
  g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)mln_holiday_unref);
  g_autoptr(GHashTable) taken = keys_new();

  for (guint i = 0; i < site->holidays->len; i++) {
    MlnHoliday *old = site->holidays->pdata[i];

    if (g_strcmp0(old->file, file) != 0 || has_holiday(holidays, old)) {
      g_ptr_array_add(all, mln_holiday_ref(old));
      g_hash_table_add(taken, g_strdup(old->key));
    }
  }
  for (guint i = 0; i < holidays->len; i++) {
    MlnHoliday *holiday = holidays->pdata[i];

    if (has_holiday(all, holiday))
      continue;
    if (all->len >= MLN_HOLIDAYS_MAX)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("A timetable holds at most %d holidays"),
                      MLN_HOLIDAYS_MAX);

    g_autofree char *seed = g_strdup_printf("%u %u %s %s %s", holiday->first, holiday->last,
                                            holiday->repeat, holiday->file, holiday->name);
    g_free(holiday->key);
    holiday->key = mln_site_make_key(seed, taken);
    g_ptr_array_add(all, mln_holiday_ref(holiday));
  }
  g_ptr_array_set_size(site->holidays, 0);
  g_ptr_array_extend(site->holidays, all, (GCopyFunc)(GCallback)mln_holiday_ref, NULL);
  mln_site_note_edit(site);
  return TRUE;
}

void
mln_timetable_remove_holiday(MlnSite *site, const MlnHoliday *holiday)
{
  for (guint i = 0; i < site->holidays->len; i++)
    if (g_str_equal(((const MlnHoliday *)site->holidays->pdata[i])->key, holiday->key)) {
      g_ptr_array_remove_index(site->holidays, i);
      mln_site_note_edit(site);
      return;
    }
}

MlnHoliday *
mln_timetable_find_holiday(MlnSite *site, MlnDay day)
{
  for (guint i = 0; i < site->holidays->len; i++)
    if (mln_holiday_covers(site->holidays->pdata[i], day))
      return site->holidays->pdata[i];
  return NULL;
}
