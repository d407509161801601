/* One line of the sidebar, and the item that it shows. */
#pragma once

#include "ui/workspace.h"

typedef enum {
  MLN_ENTRY_HEADING,
  MLN_ENTRY_HEALTH,
  MLN_ENTRY_WALL,
  MLN_ENTRY_ROOM,
  MLN_ENTRY_DISPLAY,
} MlnEntryKind;

#define MLN_TYPE_ENTRY (mln_entry_get_type())
G_DECLARE_FINAL_TYPE(MlnEntry, mln_entry, MLN, ENTRY, GObject)

struct _MlnEntry {
  GObject parent_instance;

  MlnEntryKind kind;
  GObject *object; /* the MlnWall or MlnDisplay */
  char *name;      /* of the other kinds */
  guint count;     /* displays in a room */
};

MlnEntry *mln_entry_new(MlnEntryKind kind, GObject *object, const char *name);
GPtrArray *mln_entry_list_displays(const MlnEntry *entry, MlnSite *site);
gboolean mln_entry_equal(const MlnEntry *a, const MlnEntry *b);

#define MLN_TYPE_SIDEBAR_ROW (mln_sidebar_row_get_type())
G_DECLARE_FINAL_TYPE(MlnSidebarRow, mln_sidebar_row, MLN, SIDEBAR_ROW, GtkWidget)

GtkWidget *mln_sidebar_row_new(MlnWorkspace *workspace);
/* @entry may be NULL. */
void mln_sidebar_row_set_entry(MlnSidebarRow *self, MlnEntry *entry);
