/* What a session keeps of a display's reports, so as not to ask again before a Set. */
#pragma once

#include "model/model.h"
#include "model/value.h"

typedef struct {
  GHashTable *reports; /* MlnCommand -> its last MlnBytes, for optional commands and maxima */
  const MlnCommand *selected; /* the page that the display's next Get would report */
  const MlnCommand *dragged;  /* during a drag, its command and that command's last report */
  MlnBytes drag_base;
  MlnSettings *remembered; /* what was set of the values that cannot be read; may be NULL */
} MlnReportCache;

void mln_report_cache_init(MlnReportCache *cache);
void mln_report_cache_clear(MlnReportCache *cache);

void mln_report_cache_take(MlnReportCache *cache, const MlnCommand *command,
                           const MlnBytes *report);
const MlnBytes *mln_report_cache_find(const MlnReportCache *cache, const MlnCommand *command);
void mln_report_cache_remember(MlnReportCache *cache, const char *name, MlnValue value);

void mln_report_cache_drop_reports(MlnReportCache *cache);
/* Drops all that came from the display. */
void mln_report_cache_reset(MlnReportCache *cache);
