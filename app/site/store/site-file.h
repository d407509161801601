/* Keeps a site in a file. Changes are saved by themselves, and merged with whatever another program
 * has written meanwhile. Main thread only.
 *
 * Signals of MlnSiteFile:
 *   "trouble" ()  mln_site_get_trouble() is different */
#pragma once

#include "site/site.h"

#define MLN_SITE_SUFFIX ".mullion"

#define MLN_TYPE_SITE_FILE (mln_site_file_get_type())
G_DECLARE_FINAL_TYPE(MlnSiteFile, mln_site_file, MLN, SITE_FILE, GObject)

/* It lasts as long as @site, whether or not that has been given a path. */
MlnSiteFile *mln_site_file_of(MlnSite *site);

MlnSite *mln_site_parse(GBytes *bytes, GError **error);

/* With @create, a missing file is an empty site, and is written at the first change. */
MlnSite *mln_site_open(const char *path, gboolean create, GError **error);

/* The site that needs no file dialog. */
char *mln_site_default_path(void);

/* NULL if it has no file. */
const char *mln_site_get_path(MlnSite *site);

/* The name that it was given, or else its file's. */
char *mln_site_dup_title(MlnSite *site);

/* Starts saving after each change, and following the file.  */
void mln_site_keep_saved(MlnSite *site);

/* Starts following the file, and never writes it. */
void mln_site_follow(MlnSite *site);

/* Keeps the changes made so far out of the file, and from now on the file's changes out of the
 * site. For options that hold for one command only. */
void mln_site_keep_unsaved(MlnSite *site);

/* Saves now. A file that has become damaged or newer is left as it is. */
gboolean mln_site_save(MlnSite *site, GError **error);

/* Moves to another file, replacing it unless it is damaged, newer, or no site at all. */
gboolean mln_site_save_as(MlnSite *site, const char *path, GError **error);

/* Why changes are not being saved, or NULL. */
const GError *mln_site_get_trouble(MlnSite *site);
