/* Imports and exports lists of displays. Nothing here contacts a display. */
#pragma once

#include "import/columns.h"
#include "site/site.h"

typedef enum {
  MLN_ROW_SKIPPED,
  MLN_ROW_KNOWN,   /* the site has it already */
  MLN_ROW_TRIMMED, /* it is imported, with a warning about one of its cells */
} MlnRowFate;

typedef struct {
  guint row; /* as the spreadsheet numbers it */
  MlnRowFate fate;
  char *reason;
} MlnRowNote;

typedef struct {
  GPtrArray *displays;      /* MlnDisplay that the site lacks, for mln_site_add_displays() */
  GArray *notes;            /* MlnRowNote */
  GPtrArray *windows_ports; /* those that the rows name, such as "COM3" */
  guint known;              /* how many of its displays the site has already */
} MlnImport;

/* Fails if no column is mapped to the address, or if there are more displays than a site holds. */
MlnImport *mln_import_new(const MlnSheet *sheet, const MlnMapping *mapping, MlnSite *site,
                          GError **error);
void mln_import_free(MlnImport *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnImport, mln_import_free)

/* Whether @text is the path of a serial port, to use in place of a Windows port. */
gboolean mln_port_path_check(const char *text, GError **error);

/* "Row 7: No address". */
char *mln_row_note_describe(const MlnRowNote *note);

/* CSV that imports back as the same MlnDisplay. Its headings are never translated. */
char *mln_export_csv(const GPtrArray *displays);

/* Never overwrites a site, a snapshot or a workbook. Errors name the file. */
gboolean mln_export_save(const GPtrArray *displays, const char *path, GError **error);
