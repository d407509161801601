/* A wall's measurements in the PDF: a row for each tile, beside a plot of their colors. */
#pragma once

#include "report/findings.h"
#include "report/paper.h"

/* FALSE, with nothing put, if it has none or they would be higher than @room. */
gboolean mln_proof_put(MlnPaper *paper, const MlnReport *report, MlnWall *wall, double room);
