/* Files in the user's state folder that every process of that user must find, even one that cron
 * starts without XDG_STATE_HOME. A @name is a path within Mullion's part of that folder. Any
 * thread. */
#pragma once

#include <gio/gio.h>
#include <glib/gstdio.h>

/* The file's path, whether or not it exists. */
char *mln_state_find(const char *name);

/* Call it after making that file at @path. It lets a process find the file that has another
 * XDG_STATE_HOME or none. */
void mln_state_link(const char *name, const char *path);

/* Makes @folder if need be. Returns the descriptor that holds its lock, or -1. */
int mln_state_lock_folder(const char *folder, guint wait_ms, GError **error);

/* Replaces the file whole or not at all, with one that only this user can read. */
gboolean mln_state_write_private(const char *path, const char *text, GError **error);

/* Whether the file differs from when *@seen was filled in, which this does again. That is all zero
 * for a missing file, and for a @path of NULL. */
gboolean mln_state_has_changed(const char *path, GStatBuf *seen);
