/* A session's cache of a display's reports, which saves reading a command again before a Set. */
#pragma once

#include "base/clock.h"
#include "model/model.h"
#include "model/timer-lists.h"
#include "model/value.h"
#include "session/call.h"

typedef struct {
  GHashTable *reports; /* MlnCommand -> its last MlnBytes, for optional commands and maxima */
  /* MlnCommand -> a report that can supply a Set's unchanged values during the same job. */
  GHashTable *bases;
  GHashTable *short_forms;    /* the set of commands whose last report had the short form */
  guint summary_misses;       /* consecutive failures of the summary Get */
  const MlnCommand *selected; /* the command whose "select" Set was sent last */
  /* During a slider drag: the command, whose last report is @drag_base. */
  const MlnCommand *dragged;
  MlnBytes drag_base;
  MlnSettings *remembered;    /* the last values set of write-only features; may be NULL */
  MlnTimerPages *timer_pages; /* LG's timers as last arranged in pages; may be NULL */
  /* The data of the last Set of a wall size, if it read back with rows and columns swapped. */
  MlnBytes exchanged_size;
} MlnReportCache;

void mln_report_cache_init(MlnReportCache *cache);
void mln_report_cache_clear(MlnReportCache *cache);

void mln_report_cache_take(MlnReportCache *cache, const MlnCommand *command,
                           const MlnBytes *report);
/* Records whether the display uses the short form of @command. @report must be as received. */
void mln_report_cache_note_form(MlnReportCache *cache, const MlnCommand *command,
                                const MlnBytes *report);
gboolean mln_report_cache_is_short(const MlnReportCache *cache, const MlnCommand *command);
/* Switches between assuming the short and the full form of @command. */
void mln_report_cache_flip_form(MlnReportCache *cache, const MlnCommand *command);
/* Caches @report to supply the unchanged values of later Sets. @visit is the newest visit (job run)
 * that was queued when the report arrived. Later visits do not use it. */
void mln_report_cache_offer_base(MlnReportCache *cache, const MlnCommand *command,
                                 const MlnBytes *report, MlnVisit visit);
const MlnBytes *mln_report_cache_find_base(const MlnReportCache *cache, const MlnCommand *command,
                                           MlnVisit visit);
/* Drops the cached values that a Set of @command may change, or all of them if @command is NULL. */
void mln_report_cache_note_set(MlnReportCache *cache, const MlnCommand *command);
const MlnBytes *mln_report_cache_find(const MlnReportCache *cache, const MlnCommand *command);
void mln_report_cache_remember(MlnReportCache *cache, const char *name, MlnValue value);

void mln_report_cache_drop_reports(MlnReportCache *cache);
/* Drops the cached reports, the selected page and the drag. The remembered values are kept. */
void mln_report_cache_reset(MlnReportCache *cache);
