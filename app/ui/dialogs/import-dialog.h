/* Shows how a list's columns were understood, lets that be corrected, and imports it. */
#pragma once

#include "job/import/sheet.h"
#include "ui/workspace.h"

/* Takes @sheet. */
void mln_import_dialog_present(MlnWorkspace *workspace, MlnSheet *sheet);
