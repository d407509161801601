#include "site/store/state-file.h"

#include "base/clock.h"
#include "base/file.h"
#include "site/store/keepers.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define LOCK_POLL_MS 5

char *
mln_state_name_site(const char *site)
{
  char *real = mln_site_real_path(site);

  /* Even the folder of a new site may not be made until its first change. */
  return real ? real : mln_file_resolve(site);
}

static char *
path_in(const char *state_folder, const MlnStateKind *kind, const char *site)
{
  g_autofree char *real = mln_state_name_site(site);
  g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA1, real, -1);

  return g_strconcat(state_folder, "/mullion/", kind->folder, "/", sum, kind->suffix, NULL);
}

/* Where a process without XDG_STATE_HOME looks. If the file is elsewhere, this is a symbolic link
 * to it. */
static char *
usual_path_for(const MlnStateKind *kind, const char *site)
{
  g_autofree char *state_folder = g_build_filename(g_get_home_dir(), ".local", "state", NULL);

  return path_in(state_folder, kind, site);
}

char *
mln_state_path_for(const MlnStateKind *kind, const char *site)
{
  g_autofree char *own = path_in(g_get_user_state_dir(), kind, site);
  g_autofree char *usual = usual_path_for(kind, site);

  return !g_file_test(own, G_FILE_TEST_EXISTS) && g_file_test(usual, G_FILE_TEST_EXISTS)
             ? mln_file_resolve(usual)
             : g_steal_pointer(&own);
}

void
mln_state_announce(const MlnStateKind *kind, const char *site, const char *path)
{
  g_autofree char *usual = usual_path_for(kind, site);
  g_autofree char *folder = g_path_get_dirname(usual);

  if (g_file_test(usual, G_FILE_TEST_EXISTS) || g_mkdir_with_parents(folder, 0700) != 0)
    return;
  if (g_file_test(usual, G_FILE_TEST_IS_SYMLINK))
    g_unlink(usual);
  if (symlink(path, usual) != 0)
    g_debug("No link to %s: %s", path, g_strerror(errno));
}

int
mln_state_lock_folder(const char *folder, guint wait_ms, GError **error)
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
