/* What is wrong in a site, as the Today and Health pages word it. It sends nothing. */
#pragma once

#include "engine/engine.h"

/* Displays of one wall that have the same concern, or a display by itself. */
typedef struct {
  MlnConcern concern;
  GPtrArray *displays;
} MlnProblem;

/* An array of MlnProblem, the most pressing first. */
GArray *mln_problems_list(MlnEngine *engine);

/* Sentences about the concern of @display; empty if it has none. */
char *mln_concern_explain(MlnEngine *engine, MlnDisplay *display);
/* The same for all displays of @problem, of which it names the first few. */
char *mln_problem_explain(MlnEngine *engine, const MlnProblem *problem);

/* When @display last answered, also before the site was opened. 0 if that is not known. */
gint64 mln_engine_find_last_answer(MlnEngine *engine, MlnDisplay *display);

/* "14:05" for today, "Yesterday 22:10", or "2026-03-01 09:30". */
char *mln_moment_describe(gint64 time);
/* The start of yesterday in local time, as from mln_clock_real(). */
gint64 mln_moment_yesterday(void);
