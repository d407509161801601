/* The report's first page, which the client signs. */
#pragma once

#include "report/findings.h"
#include "report/paper.h"

/* Adds to @proven each MlnWall whose measurements found room on it. It fails on a bad logo. */
gboolean mln_cover_put(MlnPaper *paper, const MlnReport *report, GPtrArray *proven, GError **error);
