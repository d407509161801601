/* What a session keeps of a display's reports, so as not to ask again before a Set. */
#pragma once

#include "base/clock.h"
#include "model/model.h"
#include "model/timer-lists.h"
#include "model/value.h"
#include "session/call.h"

typedef struct {
  GHashTable *reports;     /* MlnCommand -> its last MlnBytes, for optional commands and maxima */
  GHashTable *bases;       /* MlnCommand -> a report from which a Set of the same visit may start */
  GHashTable *short_forms; /* the MlnCommand whose last report had its short form */
  guint summary_misses;    /* how often in a row the summary was refused or not answered */
  const MlnCommand *selected; /* the page that the display's next Get would report */
  const MlnCommand *dragged;  /* during a drag, its command and that command's last report */
  MlnBytes drag_base;
  MlnSettings *remembered;    /* what was set of the values that cannot be read; may be NULL */
  MlnTimerPages *timer_pages; /* as LG's timers were last numbered; may be NULL */
  /* The data of the last Set of a wall's size, if that read back with its sides exchanged. */
  MlnBytes exchanged_size;
} MlnReportCache;

void mln_report_cache_init(MlnReportCache *cache);
void mln_report_cache_clear(MlnReportCache *cache);

void mln_report_cache_take(MlnReportCache *cache, const MlnCommand *command,
                           const MlnBytes *report);
/* @report is as it came. */
void mln_report_cache_note_form(MlnReportCache *cache, const MlnCommand *command,
                                const MlnBytes *report);
gboolean mln_report_cache_is_short(const MlnReportCache *cache, const MlnCommand *command);
/* Supposes that the display has the other form of @command. */
void mln_report_cache_flip_form(MlnReportCache *cache, const MlnCommand *command);
/* @visit is the newest that was waiting when it came. */
void mln_report_cache_offer_base(MlnReportCache *cache, const MlnCommand *command,
                                 const MlnBytes *report, MlnVisit visit);
const MlnBytes *mln_report_cache_find_base(const MlnReportCache *cache, const MlnCommand *command,
                                           MlnVisit visit);
/* A Set is going out. With no @command, it may be anything. */
void mln_report_cache_note_set(MlnReportCache *cache, const MlnCommand *command);
const MlnBytes *mln_report_cache_find(const MlnReportCache *cache, const MlnCommand *command);
void mln_report_cache_remember(MlnReportCache *cache, const char *name, MlnValue value);

void mln_report_cache_drop_reports(MlnReportCache *cache);
/* Drops all that came from the display. */
void mln_report_cache_reset(MlnReportCache *cache);
