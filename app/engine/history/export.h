/* Writes part of the history as a CSV file. */
#pragma once

#include "engine/history/history.h"

/* The changes and events, or with @samples the temperatures and hours, oldest first. It reads a day
 * at a time, so the main loop goes on. A site or a workbook at @path is not replaced. */
void mln_history_export_async(MlnHistory *self, const MlnHistoryQuery *query, gboolean samples,
                              const char *path, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data);
gboolean mln_history_export_finish(GAsyncResult *result, GError **error);
