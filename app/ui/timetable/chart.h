/* Draws one week of the timetable for one display: a row for each day, and in it a bar for each
 * scene, which lasts until the next. Clicking a bar edits its entry. */
#pragma once

#include "site/timetable.h"
#include "ui/workspace/workspace.h"

#define MLN_TYPE_CHART (mln_chart_get_type())
G_DECLARE_FINAL_TYPE(MlnChart, mln_chart, MLN, CHART, GtkDrawingArea)

/* Works the week out anew. It is drawn for the first of @displays, with the timers of them all. */
void mln_chart_show(MlnChart *self, MlnWorkspace *workspace, MlnDay monday,
                    const GPtrArray *displays);
