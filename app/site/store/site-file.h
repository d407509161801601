/* Keeps a site in a file. Changes are saved automatically, and merged with whatever another program
 * has written meanwhile. Main thread only.
 *
 * Signals of MlnSiteFile:
 *   "trouble" ()  a save or a reload has failed, or has worked again: see mln_site_get_trouble() */
#pragma once

#include "site/site.h"

#define MLN_SITE_SUFFIX ".mullion"

#define MLN_TYPE_SITE_FILE (mln_site_file_get_type())
G_DECLARE_FINAL_TYPE(MlnSiteFile, mln_site_file, MLN, SITE_FILE, GObject)

/* The object to connect "trouble" on. @site owns it, and has one even without a path. */
MlnSiteFile *mln_site_file_of(MlnSite *site);

MlnSite *mln_site_parse(GBytes *bytes, GError **error);

/* With @create, a missing file is an empty site, and is written at the first change. */
MlnSite *mln_site_open(const char *path, gboolean create, GError **error);

/* The file that is used when the user has not chosen one. */
char *mln_site_default_path(void);

/* NULL if the site has no file. */
const char *mln_site_get_path(MlnSite *site);

/* Whether @path leads to the site's own file. */
gboolean mln_site_has_file(MlnSite *site, const char *path);

/* The site's name, or its file's name if it has none. */
char *mln_site_dup_title(MlnSite *site);

/* From now on, saves shortly after each change, and reloads the file when another program changes
 * it. A save that fails is tried again. */
void mln_site_keep_saved(MlnSite *site);

/* From now on, reloads the file when another program changes it, and never writes it. */
void mln_site_follow(MlnSite *site);

/* Loads now what another program has written to the file, if anything. FALSE if the file is missing
 * or cannot be loaded. */
gboolean mln_site_refresh(MlnSite *site);

/* Keeps the changes made so far out of the file, and from now on the file's changes out of the
 * site. For options that hold for one command only. */
void mln_site_keep_unsaved(MlnSite *site);

/* Saves now. It fails, and leaves the file alone, if the file has become damaged or was written by
 * a newer release. It fails with G_IO_ERROR_BUSY if another program keeps the folder locked for
 * several seconds. */
gboolean mln_site_save(MlnSite *site, GError **error);

/* Calls mln_site_save() if any change is not yet in the file, or if the last save failed. Call it
 * before closing, while the user can still be told. */
gboolean mln_site_flush(MlnSite *site, GError **error);

/* The same without blocking. Calls that come during one save share the next. */
void mln_site_flush_async(MlnSite *site, GAsyncReadyCallback callback, gpointer user_data);
gboolean mln_site_flush_finish(GAsyncResult *result, GError **error);

/* Writes the site to @path, which becomes its file. An existing file is not replaced if it is
 * damaged, from a newer release, or not a site. */
gboolean mln_site_save_as(MlnSite *site, const char *path, GError **error);

/* Whether the site has changes that its file lacks. */
gboolean mln_site_is_unsaved(MlnSite *site);

/* Why changes are not being saved, or NULL. */
const GError *mln_site_get_trouble(MlnSite *site);
