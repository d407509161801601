#include "base/state.h"

#include "base/clock.h"
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/file.h>
#include <unistd.h>

#define LOCK_POLL_MS 5

/* Where a process without XDG_STATE_HOME looks. If the file is elsewhere, this is a symbolic link
 * to it. */
static char *
usual_path_for(const char *name)
{
  return g_build_filename(g_get_home_dir(), ".local", "state", "mullion", name, NULL);
}

char *
mln_state_find(const char *name)
{
  g_autofree char *own = g_build_filename(g_get_user_state_dir(), "mullion", name, NULL);
  g_autofree char *usual = usual_path_for(name);

  return !g_file_test(own, G_FILE_TEST_EXISTS) && g_file_test(usual, G_FILE_TEST_EXISTS)
             ? mln_file_resolve(usual)
             : g_steal_pointer(&own);
}

void
mln_state_link(const char *name, const char *path)
{
  g_autofree char *usual = usual_path_for(name);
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

gboolean
mln_state_write_private(const char *path, const char *text, GError **error)
{
  return g_file_set_contents_full(
      path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0600, error);
}

gboolean
mln_state_has_changed(const char *path, GStatBuf *seen)
{
  GStatBuf old = *seen;

  if (!path || g_stat(path, seen) != 0)
    *seen = (GStatBuf){0};
  return seen->st_ino != old.st_ino || seen->st_size != old.st_size ||
         seen->st_ctim.tv_sec != old.st_ctim.tv_sec || seen->st_ctim.tv_nsec != old.st_ctim.tv_nsec;
}
