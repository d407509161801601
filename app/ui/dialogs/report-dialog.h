/* The step before a report is saved: the site's name, and the verdict that each wall would get. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_report_dialog_present(MlnWorkspace *workspace, gboolean is_service);
