#pragma once

#include "site/site.h"

typedef struct MlnSaver MlnSaver;

struct _MlnSite {
  GObject parent_instance;

  char *name;
  GListStore *displays;
  GListStore *walls;
  GPtrArray *snapshots;
  GHashTable *by_place; /* "ID@PLACE" -> GPtrArray of MlnDisplay; NULL until it is needed */

  char *path;
  JsonObject *base; /* the site as it was when it last agreed with the file */
  char *digest;     /* of the file then; NULL if that is not known */
  gboolean loading;
  gboolean keeps_saved;
  gboolean aloof; /* it takes in nothing from the file */
  gboolean dirty;
  guint save_timer;
  MlnSaver *saver;
  GFileMonitor *monitor;
  GError *trouble;
};

extern const MlnFormat mln_site_format;

void mln_site_set_trouble(MlnSite *self, const GError *error);
void mln_site_note_edit(MlnSite *self);
/* Replaces only the stretch that differs, so that a view keeps its selection. */
void mln_site_replace_items(GListStore *store, const GPtrArray *items);

/* site-json.c */
JsonObject *mln_site_to_json(MlnSite *self);

/* Parses and checks a whole file, and gives a key to each entry that has none. Any thread. */
JsonObject *mln_site_read_document(GBytes *bytes, GError **error);

/* Makes the site match a checked document, keeping the objects that it has already. */
void mln_site_load_json(MlnSite *self, JsonObject *document);

/* Two programs that add the same display give it the same key, so that merging keeps one. */
char *mln_site_key_for(const MlnAddress *address, GHashTable *taken);

/* site-file.c */
void mln_site_plan_save(MlnSite *self);
void mln_site_close_file(MlnSite *self);
