/* Writes the Health table as CSV. Its headings and values are the same in every language, apart
 * from the column that explains the trouble. */
#pragma once

#include "engine/engine.h"

/* A row for each MlnDisplay in @displays. It never replaces a site, a snapshot or a workbook. */
gboolean mln_health_export(MlnEngine *engine, GListModel *displays, const char *path,
                           GError **error);
