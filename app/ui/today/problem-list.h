/* The part of the Today page that lists what is wrong, with one button for each problem. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_PROBLEM_LIST (mln_problem_list_get_type())
G_DECLARE_FINAL_TYPE(MlnProblemList, mln_problem_list, MLN, PROBLEM_LIST, AdwPreferencesGroup)

MlnProblemList *mln_problem_list_new(MlnWorkspace *workspace);
void mln_problem_list_refresh(MlnProblemList *self);
