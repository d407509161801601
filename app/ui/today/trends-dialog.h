/* A dialog that plots the temperature and the operating hours of displays over time. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_trends_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
