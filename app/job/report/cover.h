/* The report's first page, which the client signs. */
#pragma once

#include "job/report/findings.h"
#include "job/report/paper.h"

/* Adds to @proven each MlnWall whose measurements found room on it. It fails on a bad logo. */
gboolean mln_cover_put(MlnPaper *paper, const MlnReport *report, GPtrArray *proven, GError **error);
