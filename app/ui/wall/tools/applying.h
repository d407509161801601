/* Applies a wall's layout, with the confirmations beforehand and the choices offered on failure. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_applying_start(MlnWorkspace *workspace, MlnWall *wall);
/* Sentences that the user should read before applying; empty if there are none. */
char *mln_applying_describe(MlnWorkspace *workspace, MlnWall *wall);
/* Shows the numbered pattern, and offers to swap rows and columns. */
void mln_applying_check_sides(MlnWorkspace *workspace, MlnWall *wall);
