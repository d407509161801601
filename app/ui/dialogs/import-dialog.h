/* A dialog that imports a list of displays. It shows which field each column was taken for, and
 * lets the user correct that first. */
#pragma once

#include "import/book.h"
#include "ui/workspace/workspace.h"

/* Takes ownership of @book, an array of MlnSheet. */
void mln_import_dialog_present(MlnWorkspace *workspace, GPtrArray *book);
