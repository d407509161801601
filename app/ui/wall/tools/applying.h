/* Apply, with the questions before it and the ways on if it fails. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_applying_start(MlnWorkspace *workspace, MlnWall *wall);
/* What the user should know first, in sentences; empty if there is nothing. */
char *mln_applying_describe(MlnWorkspace *workspace, MlnWall *wall);
/* Shows the numbered pattern, and offers to swap rows and columns. */
void mln_applying_check_sides(MlnWorkspace *workspace, MlnWall *wall);
