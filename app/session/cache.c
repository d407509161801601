#include "session/cache.h"

void
mln_report_cache_init(MlnReportCache *cache)
{
  *cache = (MlnReportCache){.reports = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
}

void
mln_report_cache_clear(MlnReportCache *cache)
{
  g_hash_table_unref(cache->reports);
  mln_settings_free(cache->remembered);
}

void
mln_report_cache_take(MlnReportCache *cache, const MlnCommand *command, const MlnBytes *report)
{
  if (command == cache->dragged)
    cache->drag_base = *report;
  if (command->optional || command->features[0]->max_place.size)
    g_hash_table_insert(cache->reports, (gpointer)command, g_memdup2(report, sizeof *report));
}

const MlnBytes *
mln_report_cache_find(const MlnReportCache *cache, const MlnCommand *command)
{
  return g_hash_table_lookup(cache->reports, command);
}

void
mln_report_cache_remember(MlnReportCache *cache, const char *name, MlnValue value)
{
  if (!cache->remembered)
    cache->remembered = mln_settings_new();
  mln_settings_put(cache->remembered, name, value);
}

void
mln_report_cache_drop_reports(MlnReportCache *cache)
{
  g_hash_table_remove_all(cache->reports);
}

void
mln_report_cache_reset(MlnReportCache *cache)
{
  cache->selected = NULL;
  cache->dragged = NULL;
  mln_report_cache_drop_reports(cache);
}
