#include "engine/history/place.h"

#include "base/file.h"
#include "site/store/site-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define SUFFIX ".sqlite"
#define LOCK_POLL_MS 5

/* The files that SQLite keeps beside an open database. */
static const char *const companions[] = {"-wal", "-shm"};

static char *
real_path_of(MlnSite *site)
{
  char *real = realpath(mln_site_get_path(site), NULL);

  if (real)
    return real;

  /* A new site is not written until its first change. */
  g_autofree char *target = mln_file_resolve(mln_site_get_path(site));
  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *real_folder = realpath(folder, NULL);
  g_autofree char *name = g_path_get_basename(target);
  return g_build_filename(real_folder ? real_folder : folder, name, NULL);
}

static char *
path_in(const char *state_folder, MlnSite *site)
{
  g_autofree char *real = real_path_of(site);
  g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA1, real, -1);

  return g_strconcat(state_folder, "/mullion/history/", sum, SUFFIX, NULL);
}

/* Where a process without XDG_STATE_HOME looks, as one that cron starts does. If the history is
 * elsewhere, this is a symbolic link to it. */
static char *
usual_path_for(MlnSite *site)
{
  g_autofree char *state_folder = g_build_filename(g_get_home_dir(), ".local", "state", NULL);

  return path_in(state_folder, site);
}

char *
mln_history_path_for(MlnSite *site)
{
  if (!mln_site_get_path(site))
    return NULL;

  g_autofree char *own = path_in(g_get_user_state_dir(), site);
  g_autofree char *usual = usual_path_for(site);
  return !g_file_test(own, G_FILE_TEST_EXISTS) && g_file_test(usual, G_FILE_TEST_EXISTS)
             ? mln_file_resolve(usual)
             : g_steal_pointer(&own);
}

static void
link_from_usual_path(MlnSite *site, const char *path)
{
  g_autofree char *usual = usual_path_for(site);
  g_autofree char *folder = g_path_get_dirname(usual);

  if (g_file_test(usual, G_FILE_TEST_EXISTS) || g_mkdir_with_parents(folder, 0700) != 0)
    return;
  if (g_file_test(usual, G_FILE_TEST_IS_SYMLINK))
    g_unlink(usual);
  if (symlink(path, usual) != 0)
    g_debug("No link to the history: %s", g_strerror(errno));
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

/* Returns the descriptor that holds the folder's lock, or -1. */
static int
lock_folder(const char *folder, guint wait_ms, GError **error)
{
  int lock = g_mkdir_with_parents(folder, 0700) == 0
                 ? g_open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0)
                 : -1;

  if (lock < 0) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, g_strerror(errno));
    return -1;
  }
  for (guint waited = 0; flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
       waited += LOCK_POLL_MS) {
    if (waited >= wait_ms) {
      g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_BUSY, _("Another program has locked it"));
      g_close(lock, NULL);
      return -1;
    }
    g_usleep(MLN_MS(LOCK_POLL_MS));
  }
  return lock;
}

/* Makes the file at @path from the one at @old_path, or from @source, or else empty. */
static MlnDatabase *
establish(MlnSite *site, const char *path, const char *old_path, MlnDatabase *source, guint wait_ms,
          GError **error)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *real_path = real_path_of(site);
  int lock = lock_folder(folder, wait_ms, error);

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
    link_from_usual_path(site, path);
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
