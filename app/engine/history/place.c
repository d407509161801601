#include "engine/history/place.h"

#include "base/file.h"
#include "site/store/site-file.h"
#include "site/store/state-file.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#define SUFFIX ".sqlite"

/* The files that SQLite keeps beside an open database. */
static const char *const companions[] = {"-wal", "-shm"};

static const MlnStateKind histories = {"history", SUFFIX};

char *
mln_history_path_for(MlnSite *site)
{
  return mln_site_get_path(site) ? mln_state_path_for(&histories, mln_site_get_path(site)) : NULL;
}

static gboolean
move_database(const char *from, const char *to)
{
  if (g_rename(from, to) != 0)
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS(companions); i++) {
    g_autofree char *old = g_strconcat(from, companions[i], NULL);
    g_autofree char *new = g_strconcat(to, companions[i], NULL);

    if (g_rename(old, new) != 0)
      g_unlink(new);
  }
  return TRUE;
}

/* Returns the new path, or NULL. */
static char *
move_aside(const char *path, const char *ending)
{
  for (guint number = 1;; number++) {
    g_autofree char *aside = g_strdup_printf("%s.%u%s", path, number, ending);

    if (!g_file_test(aside, G_FILE_TEST_EXISTS))
      return move_database(path, aside) ? g_steal_pointer(&aside) : NULL;
  }
}

char *
mln_history_set_aside(const char *path)
{
  return move_aside(path, ".damaged");
}

typedef enum {
  KINSHIP_UNKNOWN, /* the history or the site has no displays */
  KINSHIP_SAME_SITE,
  KINSHIP_OTHER_SITE,
} Kinship;

/* A display's key is random, so a history that knows one of the site's keys is about that site. */
static Kinship
find_kinship(MlnDatabase *database, MlnSite *site)
{
  GListModel *displays = mln_site_get_displays(site);

  for (guint i = 0; i < g_list_model_get_n_items(displays); i++) {
    g_autoptr(MlnDisplay) display = g_list_model_get_item(displays, i);

    if (mln_database_run(database,
                         mln_database_ask(database, "SELECT 1 FROM displays WHERE key = ?", "s",
                                          mln_display_get_field(display, MLN_FIELD_KEY))))
      return KINSHIP_SAME_SITE;
  }
  return g_list_model_get_n_items(displays) > 0 &&
                 mln_database_run(database,
                                  mln_database_ask(database, "SELECT count(*) FROM displays", ""))
             ? KINSHIP_OTHER_SITE
             : KINSHIP_UNKNOWN;
}

/* The key of a display that a person wrote into the file is made from its address, and so may be
 * in another site too. The site must therefore also be gone from where the history had it. */
static gboolean
was_left_behind_by(const char *path, MlnSite *site)
{
  g_autoptr(MlnDatabase) database = mln_database_open(path, 0, NULL);
  sqlite3_stmt *row = database ? mln_database_ask(database, "SELECT path FROM site", "") : NULL;
  const char *was_at =
      row && mln_database_next(database, row) ? (const char *)sqlite3_column_text(row, 0) : NULL;

  return was_at && !g_file_test(was_at, G_FILE_TEST_EXISTS) &&
         find_kinship(database, site) == KINSHIP_SAME_SITE;
}

/* The most recently written history that the site has left behind, or NULL. */
static char *
find_left_behind(const char *folder, MlnSite *site)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  char *found = NULL;
  time_t newest = 0;

  for (const char *name; dir && (name = g_dir_read_name(dir));) {
    g_autofree char *link = g_build_filename(folder, name, NULL);
    g_autofree char *path = mln_file_resolve(link);
    GStatBuf info;

    if (!g_str_has_suffix(name, SUFFIX) || g_stat(path, &info) != 0 || !S_ISREG(info.st_mode) ||
        info.st_size == 0 || info.st_mtime < newest || !was_left_behind_by(path, site))
      continue;
    g_free(found);
    found = g_steal_pointer(&path);
    newest = info.st_mtime;
  }
  return found;
}

static void
note_site_path(MlnDatabase *database, const char *real_path)
{
  mln_database_run(database,
                   mln_database_ask(database, "UPDATE site SET path = ?", "s", real_path));
}

/* Moves the history of an earlier site at the same path out of the way. That site finds it again if
 * it was only moved. */
static void
displace(MlnDatabase *database, const char *path)
{
  note_site_path(database, "");
  mln_database_close(database);
  g_free(move_aside(path, SUFFIX));
}

/* Makes the file at @path from the one at @old_path, or from @source, or else empty. */
static MlnDatabase *
establish(MlnSite *site, const char *path, const char *old_path, MlnDatabase *source, guint wait_ms,
          GError **error)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *real_path = mln_state_name_site(mln_site_get_path(site));
  int lock = mln_state_lock_folder(folder, wait_ms, error);

  if (lock < 0)
    return NULL;
  /* A deleted history may have left its log, which a running program may still have open. */
  if (!g_file_test(path, G_FILE_TEST_EXISTS) && !(old_path && move_database(old_path, path)))
    for (gsize i = 0; i < G_N_ELEMENTS(companions); i++) {
      g_autofree char *stale = g_strconcat(path, companions[i], NULL);

      g_unlink(stale);
    }

  g_autoptr(MlnDatabase) database = mln_database_open(path, wait_ms, error);
  if (database && source)
    mln_database_copy_from(database, source);
  if (database) {
    note_site_path(database, real_path);
    mln_state_announce(&histories, mln_site_get_path(site), path);
  }
  g_close(lock, NULL);
  return database && mln_database_check(database, error) ? g_steal_pointer(&database) : NULL;
}

/* NULL without an error if there is no file, or only an empty one. */
static MlnDatabase *
open_existing(const char *path, guint wait_ms, GError **error)
{
  GStatBuf info;

  if (g_stat(path, &info) != 0 || (S_ISREG(info.st_mode) && info.st_size == 0))
    return NULL;
  if (S_ISREG(info.st_mode))
    return mln_database_open(path, wait_ms, error);
  mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not a regular file"));
  return NULL;
}

MlnDatabase *
mln_history_open_for(MlnSite *site, gboolean create, guint wait_ms, GError **error)
{
  g_autofree char *path = mln_history_path_for(site);
  GError *cause = NULL;
  g_autoptr(MlnDatabase) database = open_existing(path, wait_ms, &cause);
  Kinship kinship = database ? find_kinship(database, site) : KINSHIP_UNKNOWN;

  if (cause || (database && !mln_database_check(database, &cause))) {
    g_propagate_error(error, cause);
    return NULL;
  }
  if (kinship == KINSHIP_OTHER_SITE)
    displace(g_steal_pointer(&database), path);
  if (database)
    return g_steal_pointer(&database);

  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *old_path = find_left_behind(folder, site);
  return old_path || create ? establish(site, path, old_path, NULL, wait_ms, error) : NULL;
}

MlnDatabase *
mln_history_copy_for(MlnSite *site, MlnDatabase *source, guint wait_ms, GError **error)
{
  g_autofree char *path = mln_history_path_for(site);
  g_autofree char *aside = move_aside(path, ".replaced");

  return establish(site, path, NULL, source, wait_ms, error);
}
