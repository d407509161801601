/* The parts of the report's PDF that have a file of their own. */
#pragma once

#include "report/findings.h"
#include "report/pdf-writer.h"

/* "Hand-Over Report" or "Service Report". */
const char *mln_report_get_kind(const MlnReport *report);
/* The site's name, or else the kind. A file's name means nothing to a client. */
const char *mln_report_get_heading(const MlnReport *report);

/* What was found, changed and replaced. Its end is kept on a page with @after points to spare, so
 * that the signatures do not stand alone. */
void mln_report_put_service(MlnPdf *pdf, const MlnReport *report, double after);

/* The part that the client signs: the first page, or all of a service report. It fails if the logo
 * is not a valid PNG. */
gboolean mln_report_put_cover(MlnPdf *pdf, const MlnReport *report, GError **error);

/* A table of @wall's measurements, beside a plot of their colors. Returns FALSE, having drawn
 * nothing, if it has none or they need more height than @room. */
gboolean mln_report_put_measurements(MlnPdf *pdf, const MlnReport *report,
                                     const MlnReportWall *wall, double room);
