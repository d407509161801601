#include "site/store/keepers.h"

#include "base/file.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

/* The offset of a locked byte says everything: 27 bits of a hash of the file's name, 3 for the kind
 * of keeper, 1 for the field, and 32 for the field's value. Every release must agree on this. */
#define N_VALUES ((gint64)1 << 32)

typedef enum {
  FIELD_PID,
  FIELD_UID,
} Field;

struct MlnMark {
  int folder;
  gint64 first; /* the offset of the kind's first field */
};

char *
mln_site_real_path(const char *path)
{
  g_autofree char *target = mln_file_resolve(path);
  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *name = g_path_get_basename(target);
  g_autofree char *real = realpath(folder, NULL);

  return real ? g_build_filename(real, name, NULL) : NULL;
}

static MlnMark *
open_place(const char *path, MlnKeeperKind kind)
{
  g_autofree char *real = path ? mln_site_real_path(path) : NULL;
  if (!real)
    return NULL;

  g_autofree char *folder = g_path_get_dirname(real);
  g_autofree char *digest =
      g_compute_checksum_for_string(G_CHECKSUM_SHA256, strrchr(real, '/') + 1, -1);
  digest[7] = '\0';
  MlnMark mark = {.folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
                  .first = (g_ascii_strtoll(digest, NULL, 16) / 2 * 8 + kind) * 2 * N_VALUES};
  return mark.folder < 0 ? NULL : g_memdup2(&mark, sizeof mark);
}

static gboolean
put(const MlnMark *mark, Field field, gint64 value)
{
  struct flock lock = {
      .l_type = F_RDLCK, .l_start = mark->first + field * N_VALUES + value, .l_len = 1};

  return fcntl(mark->folder, F_OFD_SETLK, &lock) == 0;
}

/* One of the @count values from @least upwards that someone has put in @field, or else -1. */
static gint64
look_up(const MlnMark *place, Field field, gint64 least, gint64 count)
{
  gint64 zero = place->first + field * N_VALUES;
  struct flock lock = {.l_type = F_WRLCK, .l_start = zero + least, .l_len = count};

  return fcntl(place->folder, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK && lock.l_len == 1
             ? lock.l_start - zero
             : -1;
}

MlnMark *
mln_mark_new(const char *path, MlnKeeperKind kind)
{
  g_autoptr(MlnMark) mark = open_place(path, kind);

  return mark && put(mark, FIELD_PID, getpid()) && put(mark, FIELD_UID, geteuid())
             ? g_steal_pointer(&mark)
             : NULL;
}

void
mln_mark_free(MlnMark *mark)
{
  close(mark->folder);
  g_free(mark);
}

gboolean
mln_keeper_find(const char *path, MlnKeeperKind kind, MlnKeeper *keeper)
{
  g_autoptr(MlnMark) place = open_place(path, kind);
  gint64 uid = place ? look_up(place, FIELD_UID, 0, N_VALUES) : -1;

  if (uid >= 0 && keeper)
    *keeper = (MlnKeeper){
        .kind = kind, .pid = (pid_t)look_up(place, FIELD_PID, 0, N_VALUES), .uid = (uid_t)uid};
  return uid >= 0;
}

gboolean
mln_keeper_is_ours(const char *path, MlnKeeperKind kind)
{
  g_autoptr(MlnMark) place = open_place(path, kind);

  return place && look_up(place, FIELD_UID, geteuid(), 1) >= 0;
}

char *
mln_keeper_describe(const MlnKeeper *keeper)
{
  const struct passwd *account = getpwuid(keeper->uid);
  g_autofree char *user =
      account ? g_utf8_make_valid(account->pw_name, -1) : g_strdup_printf("%u", keeper->uid);
  const char *program = keeper->kind == MLN_KEEPER_WINDOW  ? _("a Mullion window")
                        : keeper->kind == MLN_KEEPER_SERVE ? "mullionctl serve"
                                                           : "mullionctl";

  /* Translators: a program, such as "a Mullion window", its process ID, and a user's name. */
  return g_strdup_printf(_("%s (process %d of user %s)"), program, keeper->pid, user);
}
