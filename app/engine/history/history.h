/* A site's history: each change with who made it, each event, and temperatures and hours. It is
 * kept outside the site's file, and a failure to keep it stops nothing else. Main thread only.
 *
 * Signals:
 *   "changed" ()  there are new entries; never inside a call of this header
 *   "trouble" (const char *)  a sentence for the user, once for each spell of trouble */
#pragma once

#include "engine/history/entry.h"
#include "job/list.h"

#define MLN_TYPE_HISTORY (mln_history_get_type())
G_DECLARE_FINAL_TYPE(MlnHistory, mln_history, MLN, HISTORY, GObject)

/* Opens nothing yet. A site without a file has its history in memory, and so has one whose displays
 * are simulated. */
MlnHistory *mln_history_new(MlnSite *site, gboolean is_simulated);
MlnSite *mln_history_get_site(MlnHistory *self);

/* Readings alone do not begin a history, so that a command that changes nothing makes no file.
 * After this call they do. */
void mln_history_begin(MlnHistory *self);
/* For an engine that goes on running. It begins the history, and hardly waits for another program
 * that has locked it, since it can try again later. */
void mln_history_keep_running(MlnHistory *self);

/* Records an event, such as an alert. @display and @ends may be NULL. */
void mln_history_add_event(MlnHistory *self, const char *by, MlnDisplay *display, const char *event,
                           const char *message, const char *ends);

/* Records MLN_EVENT_REPORT for @job, whose outcome is the survey. */
void mln_history_add_report(MlnHistory *self, MlnJob *job, gboolean is_whole_site);

/* Stores what is still in memory. Entries that a lock or a full disk keeps out stay there. */
void mln_history_flush(MlnHistory *self);

/* Why nothing is being recorded just now, or NULL. */
const GError *mln_history_get_trouble(MlnHistory *self);

/* The rest reads the history. One that is missing or was damaged reads as empty. */

/* Calls @func for each entry, oldest first. @func must not use the history. */
gboolean mln_history_read(MlnHistory *self, const MlnHistoryQuery *query, MlnHistoryEntryFunc func,
                          gpointer user_data, GError **error);
/* The same for samples. It ignores @query's @by, @feature and @event. */
gboolean mln_history_read_samples(MlnHistory *self, const MlnHistoryQuery *query,
                                  MlnHistorySampleFunc func, gpointer user_data, GError **error);

/* For reading a long span without a stall: moves the first day of @rest to @part. FALSE if that
 * was the last part. */
gboolean mln_history_take_part(MlnHistory *self, MlnHistoryQuery *rest, MlnHistoryQuery *part);

/* The earliest time that the history knows about, or 0 if it is empty. */
gint64 mln_history_get_start(MlnHistory *self);

/* The start of the latest day before @time on which anything was recorded, or 0. The days are
 * those of UTC. */
gint64 mln_history_find_day_before(MlnHistory *self, gint64 time);

/* When @display last answered, in this run or to within a minute in an earlier one; or 0. */
gint64 mln_history_get_last_answer(MlnHistory *self, MlnDisplay *display);

/* A step for each of @displays with the settings that it held at @time.
 * A step's @before has what the display is last known to hold, or if that needs no change, what it
 * has missed. Its note says what is not known. Fails with MLN_ERROR_BAD_INPUT if @time is in the
 * future or before the history's start. */
MlnBatch *mln_history_plan(MlnHistory *self, const GPtrArray *displays, gint64 time,
                           GError **error);
/* Carries out such a plan, writing only what differs. */
MlnJob *mln_jobs_put_back_to(MlnJobList *jobs, MlnBatch *plan, gint64 time);
