/* The hand-over report. */
#pragma once

#include "site/site.h"

/* Whether @path ends in .pdf or .csv, and could be written. */
gboolean mln_report_check_path(const char *path, GError **error);

/* Writes a PDF or a CSV file, by the suffix of @path. @survey has read every feature. */
gboolean mln_report_write(MlnSite *site, MlnBatch *survey, const char *path, GError **error);
