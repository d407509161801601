/* What the sidebar lists: walls and rooms, each with its displays beneath it. */
#pragma once

#include "site/site.h"

typedef enum {
  MLN_ENTRY_HEADING,
  MLN_ENTRY_SITE,
  MLN_ENTRY_WALL,
  MLN_ENTRY_ROOM,
  MLN_ENTRY_DISPLAY,
} MlnEntryKind;

#define MLN_TYPE_ENTRY (mln_entry_get_type())
G_DECLARE_FINAL_TYPE(MlnEntry, mln_entry, MLN, ENTRY, GObject)

struct _MlnEntry {
  GObject parent_instance;

  MlnEntryKind kind;
  GObject *object;  /* the MlnWall or MlnDisplay */
  char *name;       /* of the other kinds */
  guint count;      /* displays in a room */
  MlnEntry *parent; /* the wall or room that a display is listed under, or NULL */
  guint children;
  gboolean is_open;
};

MlnEntry *mln_entry_new(MlnEntryKind kind, GObject *object, const char *name);
GPtrArray *mln_entry_list_displays(const MlnEntry *entry, MlnSite *site);
gboolean mln_entry_equal(const MlnEntry *a, const MlnEntry *b);

guint mln_entry_hash(const MlnEntry *entry);

/* Every MlnEntry of @site, in order. */
GPtrArray *mln_entries_list(MlnSite *site);
