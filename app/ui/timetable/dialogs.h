/* The dialogs that edit the timetable. */
#pragma once

#include "site/timetable.h"
#include "ui/workspace/workspace.h"

/* Edits @entry, or adds one if that is NULL. The site must have a scene. */
void mln_entry_dialog_present(MlnWorkspace *workspace, MlnTimetableEntry *entry);

void mln_holiday_dialog_present(MlnWorkspace *workspace);

/* Imports the holidays of an .ics file, and tells the user how that went. */
void mln_import_holidays(MlnWorkspace *workspace, const char *path);
