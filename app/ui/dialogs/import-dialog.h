/* Shows how a list's columns were understood, lets that be corrected, and imports it. */
#pragma once

#include "site/list/sheet.h"
#include "ui/desk.h"

/* Takes @sheet. */
void mln_import_dialog_present(MlnDesk *desk, MlnSheet *sheet);
