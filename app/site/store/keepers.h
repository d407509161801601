/* Who has a site: the window, `mullionctl serve`, or a command that runs by itself.
 *
 * Each leaves a mark, which is a read lock on one byte of the site's folder. So a mark needs no
 * file and no permission to write, other users and containers see it, and it ends with its process.
 */
#pragma once

#include <glib.h>
#include <sys/types.h>

typedef enum {
  MLN_KEEPER_WINDOW,
  MLN_KEEPER_SERVE, /* while a window has the site too, it is waiting behind that window */
  MLN_KEEPER_COMMAND,
} MlnKeeperKind;

typedef struct {
  MlnKeeperKind kind;
  pid_t pid; /* as that process sees itself */
  uid_t uid;
} MlnKeeper;

/* Whether a process of @kind has the site at @path, which may be NULL. This process counts too. It
 * takes a few system calls and never blocks. @keeper may be NULL.
 *
 * The timetable is being carried out if there is a window or a serve, and it goes on after the
 * window has closed if there is a serve. */
gboolean mln_keeper_find(const char *path, MlnKeeperKind kind, MlnKeeper *keeper);
/* The same, for this user's processes only. */
gboolean mln_keeper_is_ours(const char *path, MlnKeeperKind kind);

/* "mullionctl serve (process 4711 of user ann)". */
char *mln_keeper_describe(const MlnKeeper *keeper);

typedef struct MlnMark MlnMark;

/* NULL if the site's folder cannot be opened, or takes no locks. */
MlnMark *mln_mark_new(const char *path, MlnKeeperKind kind);
void mln_mark_free(MlnMark *mark);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnMark, mln_mark_free)

/* The one absolute path of the site at @path, which need not exist yet. NULL if its folder is
 * missing. */
char *mln_site_real_path(const char *path);
