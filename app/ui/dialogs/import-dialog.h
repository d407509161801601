/* Shows how a list's columns were understood, lets that be corrected, and imports it. */
#pragma once

#include "import/book.h"
#include "ui/workspace/workspace.h"

/* Takes @book. */
void mln_import_dialog_present(MlnWorkspace *workspace, GPtrArray *book);
