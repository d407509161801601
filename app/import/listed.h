/* The steps of an import. They run in the order in which they are declared here. */
#pragma once

#include "import/import.h"

/* A place on a wall. Rows and columns count from 1, or in some lists from 0. */
typedef struct {
  char *wall; /* NULL for no place, and empty if the list names no wall */
  guint row;
  guint column;
  MlnSize size; /* of the wall, if the list gives it */
} MlnListedPlace;

/* One display, as the list has it. */
typedef struct {
  guint row;           /* as the spreadsheet numbers it */
  MlnDisplay *display; /* NULL if the row was skipped, and only makes its wall larger */
  MlnDisplay *known;   /* the site's, or NULL */
  gboolean has_port;   /* its TCP port or baud rate is from the list, and not a default */
  gboolean is_export;
  gboolean differs;
  MlnListedPlace place;
  MlnSettings *settings; /* text until they are checked; NULL if there are none */
} MlnListed;

void mln_listed_free(MlnListed *listed);

/* Takes @reason. */
MlnRowNote *mln_import_note(MlnImport *import, guint row, MlnRowFate fate, char *reason);
/* Notes that @field, whose name for the user is @label, differs. */
void mln_import_note_difference(MlnImport *import, MlnListed *listed, const char *field,
                                const char *label, const char *in_site, const char *in_list);

/* In rows.c. Adds to import->listed. */
gboolean mln_import_read_rows(MlnImport *import, const MlnSheet *sheet, const MlnMapping *mapping,
                              GError **error);

/* In recognize.c. Finds each display in the site, and completes its address from there. */
void mln_import_recognize(MlnImport *import);

/* In changes.c. */
void mln_import_compare(MlnImport *import, MlnListed *listed);
void mln_import_update(const MlnListed *listed);

/* In walls.c. A draft is a wall as the import will leave it. */
typedef struct MlnDraft MlnDraft;
void mln_import_draft_walls(MlnImport *import);
void mln_import_draw_walls(const MlnImport *import);
void mln_draft_free(MlnDraft *draft);
