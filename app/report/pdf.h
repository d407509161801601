/* The parts of the report's PDF that have a file of their own. */
#pragma once

#include "report/findings.h"
#include "report/pdf-writer.h"

/* The first page, which the client signs. It fails if the logo is not a valid PNG. */
gboolean mln_report_put_cover(MlnPdf *pdf, const MlnReport *report, GError **error);

/* A table of @wall's measurements, beside a plot of their colors. Returns FALSE, having drawn
 * nothing, if it has none or they need more height than @room. */
gboolean mln_report_put_measurements(MlnPdf *pdf, const MlnReport *report,
                                     const MlnReportWall *wall, double room);
