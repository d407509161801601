/* The hand-over report and the service report, as files. */
#pragma once

#include "report/findings.h"

/* Whether @path ends in .pdf or .csv, and could be written. */
gboolean mln_report_check_path(const char *path, GError **error);

gboolean mln_report_is_pdf(const char *path);

/* Writes a PDF or a CSV file, by the suffix of @path. The survey has read every feature. */
gboolean mln_report_write(const MlnReport *report, const char *path, GError **error);
