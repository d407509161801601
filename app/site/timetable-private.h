/* For the site itself, its store, and undoing. */
#pragma once

#include "site/timetable.h"

/* @scene is a scene's key, or else its name. */
MlnTimetableEntry *mln_timetable_entry_new(const char *key, const MlnWhen *when, const char *scene,
                                           const char *scene_name);

/* Gives each entry the present key and name of its scene. */
void mln_timetable_follow_scenes(MlnSite *site);

/* ISO 8601 in UTC, so that programs in different time zones write the same text. NULL for 0. */
char *mln_timetable_format_time(gint64 real);

/* The timetable's part of a MlnSiteEdit. */
typedef struct MlnTimetableEdit MlnTimetableEdit;

MlnTimetableEdit *mln_timetable_edit_begin(MlnSite *site);
/* FALSE if nothing was changed. */
gboolean mln_timetable_edit_end(MlnTimetableEdit *edit);
/* Redoes the edit if @forwards, and otherwise undoes it. */
void mln_timetable_edit_apply(const MlnTimetableEdit *edit, gboolean forwards);
void mln_timetable_edit_free(MlnTimetableEdit *edit);
