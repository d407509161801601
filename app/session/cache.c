#include "session/cache.h"

#include "model/older-form.h"

typedef struct {
  MlnBytes report;
  MlnVisit visit;
  MlnTime time;
} Base;

void
mln_report_cache_init(MlnReportCache *cache)
{
  *cache = (MlnReportCache){.reports = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                            .short_forms = g_hash_table_new(NULL, NULL),
                            .bases = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
}

void
mln_report_cache_clear(MlnReportCache *cache)
{
  g_hash_table_unref(cache->reports);
  g_hash_table_unref(cache->bases);
  g_hash_table_unref(cache->short_forms);
  mln_settings_free(cache->remembered);
  g_free(cache->timer_pages);
}

void
mln_report_cache_take(MlnReportCache *cache, const MlnCommand *command, const MlnBytes *report)
{
  if (command == cache->dragged)
    cache->drag_base = *report;
  if (command->flags & (MLN_COMMAND_FLAG_OPTIONAL | MLN_COMMAND_FLAG_TIMER_LISTS) ||
      g_str_equal(command->features[0]->name, MLN_PROTOCOL_VERSION) ||
      command->features[0]->max_place.size)
    g_hash_table_insert(cache->reports, (gpointer)command, g_memdup2(report, sizeof *report));
}

void
mln_report_cache_note_form(MlnReportCache *cache, const MlnCommand *command, const MlnBytes *report)
{
  if ((command->short_before > 0 && report->len < command->report.bits.len) ||
      mln_older_form_fits(command, report))
    g_hash_table_add(cache->short_forms, (gpointer)command);
  else
    g_hash_table_remove(cache->short_forms, command);
}

void
mln_report_cache_flip_form(MlnReportCache *cache, const MlnCommand *command)
{
  if (!g_hash_table_remove(cache->short_forms, command))
    g_hash_table_add(cache->short_forms, (gpointer)command);
}

gboolean
mln_report_cache_is_short(const MlnReportCache *cache, const MlnCommand *command)
{
  return g_hash_table_contains(cache->short_forms, command);
}

const MlnBytes *
mln_report_cache_find(const MlnReportCache *cache, const MlnCommand *command)
{
  return g_hash_table_lookup(cache->reports, command);
}

void
mln_report_cache_offer_base(MlnReportCache *cache, const MlnCommand *command,
                            const MlnBytes *report, MlnVisit visit)
{
  Base base = {.report = *report, .visit = visit, .time = mln_clock_now()};
  gboolean lasts = visit && command->has_set && !command->is_shortcut;

  for (const MlnFeature **each = command->features; *each; each++)
    lasts &= (*each)->kind != MLN_KIND_TIME && (*each)->stage != MLN_STAGE_POWER;
  if (lasts)
    g_hash_table_insert(cache->bases, (gpointer)command, g_memdup2(&base, sizeof base));
  else
    g_hash_table_remove(cache->bases, command->features[0]->command);
}

const MlnBytes *
mln_report_cache_find_base(const MlnReportCache *cache, const MlnCommand *command, MlnVisit visit)
{
  const Base *base = visit ? g_hash_table_lookup(cache->bases, command) : NULL;

  return base && base->visit >= visit && mln_clock_now() < base->time + MLN_MS(MLN_VISIT_MS)
             ? &base->report
             : NULL;
}

void
mln_report_cache_note_set(MlnReportCache *cache, const MlnCommand *command)
{
  gboolean reaches_far = !command;

  for (const MlnFeature **each = command ? command->features : NULL; each && *each; each++)
    reaches_far |= (*each)->stage < MLN_STAGE_VALUE || (*each)->kind == MLN_KIND_ACTION;
  if (reaches_far)
    g_hash_table_remove_all(cache->bases);
  else
    g_hash_table_remove(cache->bases, command->features[0]->command);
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
  g_hash_table_remove_all(cache->bases);
}

void
mln_report_cache_reset(MlnReportCache *cache)
{
  cache->selected = NULL;
  cache->dragged = NULL;
  mln_report_cache_drop_reports(cache);
}
