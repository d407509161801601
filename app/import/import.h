/* Imports and exports lists of displays. Nothing here contacts a display. */
#pragma once

#include "import/columns.h"
#include "site/site.h"

typedef enum {
  MLN_ROW_SKIPPED,
  MLN_ROW_KNOWN,   /* the site has it already */
  MLN_ROW_TRIMMED, /* it is imported, with a warning about one of its cells */
  MLN_ROW_DIFFERS, /* the site has it, with something else than one of its cells says */
} MlnRowFate;

typedef struct {
  guint row; /* as the spreadsheet numbers it */
  MlnRowFate fate;
  char *reason;
  /* The rest is for MLN_ROW_DIFFERS, in the form that scripts use. */
  const char *field; /* such as "address", or a feature's name */
  char *in_site;
  char *in_list;
} MlnRowNote;

typedef struct {
  GHashTable *ports;   /* "COM3" -> the path of that port here; may be NULL */
  gboolean fills_down; /* an empty room or address repeats the one above */
  gboolean updates;    /* displays that the site has already take what the list says */
} MlnImportOptions;

typedef struct {
  GPtrArray *displays;      /* MlnDisplay that the site lacks */
  GArray *notes;            /* MlnRowNote, by row */
  GPtrArray *windows_ports; /* those that the rows name, such as "COM3" */
  guint known;              /* how many of its displays the site has already */
  guint differing;          /* how many of those differ from the list */
  guint skipped;
  guint walls;            /* how many it draws or changes */
  gboolean can_fill_down; /* @fills_down makes a difference */

  /* Private. */
  MlnSite *site;
  MlnImportOptions options;
  GPtrArray *listed; /* MlnListed */
  GPtrArray *drafts; /* MlnDraft */
} MlnImport;

/* Works out what @sheet would change in @site. Fails if no column is mapped to the address, or if
 * there are more displays than a site holds. */
MlnImport *mln_import_new(const MlnSheet *sheet, const MlnMapping *mapping, MlnSite *site,
                          MlnImportOptions options, GError **error);
/* Makes those changes, or none if it fails. The site must not have changed meanwhile. */
gboolean mln_import_apply(const MlnImport *import, GError **error);
void mln_import_free(MlnImport *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnImport, mln_import_free)

/* Whether @text is the path of a serial port, to use in place of a Windows port. */
gboolean mln_port_path_check(const char *text, GError **error);

/* "Row 7: No address". */
char *mln_row_note_describe(const MlnRowNote *note);

/* CSV that imports back as the same MlnDisplay, with their places on the walls of @site and the
 * values that they were asked for. Its headings are never translated. */
char *mln_export_csv(MlnSite *site, const GPtrArray *displays);

/* Never overwrites a site, a snapshot or a workbook. Errors name the file. */
gboolean mln_export_save(MlnSite *site, const GPtrArray *displays, const char *path,
                         GError **error);
