/* A site's timetable: entries, each of which recalls a scene at certain times, and holidays. This
 * is only the document. runs.h works out the times, and engine/timekeeper.h carries them out. */
#pragma once

#include "site/holiday.h"
#include "site/site.h"
#include "site/when.h"

#define MLN_TIMETABLE_ENTRIES_MAX 1000
#define MLN_HOLIDAYS_MAX 5000

/* An edit puts a new entry with the same key in its place. */
typedef struct {
  char *key;
  MlnWhen when;
  char *scene_key;  /* the site keeps this and the name up to date */
  char *scene_name; /* what the scene is called, or was called last if it is gone */
  gint64 added;     /* when it was added or last edited, as from mln_clock_real(); 0 if unknown */
} MlnTimetableEntry;

MlnTimetableEntry *mln_timetable_entry_ref(MlnTimetableEntry *entry);
void mln_timetable_entry_unref(MlnTimetableEntry *entry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnTimetableEntry, mln_timetable_entry_unref)

/* MlnTimetableEntry and MlnHoliday, in the order in which they were added. */
const GPtrArray *mln_timetable_get_entries(MlnSite *site);
const GPtrArray *mln_timetable_get_holidays(MlnSite *site);

/* The entry's scene, without a reference, or NULL if it is gone. A new scene with the name of one
 * that is gone takes its place. */
MlnSnapshot *mln_timetable_find_scene(MlnSite *site, const MlnTimetableEntry *entry);

/* Adds an entry, in the place of @old unless that is NULL, and returns it without a reference. If
 * the site has the same entry already, that one is returned. Fails if the timetable is full. */
MlnTimetableEntry *mln_timetable_add(MlnSite *site, const MlnWhen *when, const MlnSnapshot *scene,
                                     const MlnTimetableEntry *old, GError **error);
void mln_timetable_remove(MlnSite *site, const MlnTimetableEntry *entry);

/* Adds those of the MlnHoliday that the site lacks. Unless @file is NULL, they replace the holidays
 * that came from a file of that name. Fails, changing nothing, if there would be too many. */
gboolean mln_timetable_add_holidays(MlnSite *site, const GPtrArray *holidays, const char *file,
                                    GError **error);
void mln_timetable_remove_holiday(MlnSite *site, const MlnHoliday *holiday);

/* A holiday that covers @day, without a reference, or NULL. */
MlnHoliday *mln_timetable_find_holiday(MlnSite *site, MlnDay day);
