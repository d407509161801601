/* Writes part of the history as a CSV file. */
#pragma once

#include "engine/history/history.h"

/* The changes and events, oldest first. A site or a workbook at @path is not replaced. */
gboolean mln_history_export(MlnHistory *self, const MlnHistoryQuery *query, const char *path,
                            GError **error);
/* The same for temperatures and hours. */
gboolean mln_history_export_samples(MlnHistory *self, const MlnHistoryQuery *query,
                                    const char *path, GError **error);
