/* The one place where files that people edit are read and written. */
#pragma once

#include <gio/gio.h>

/* Reads a regular file or a pipe of at most @limit bytes. A missing file is G_IO_ERROR_NOT_FOUND.
 * The message does not name the file: the caller does. */
GBytes *mln_file_read(const char *path, gsize limit, GError **error);

/* Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, to UTF-8 with \n line ends.
 * Anything else is read as @legacy, such as "WINDOWS-1252", and then *@guessed is set; with no
 * @legacy it is an error. */
char *mln_file_decode(GBytes *bytes, const char *legacy, gboolean *guessed, GError **error);

/* What writing to @path would replace: empty if that is no regular file, and NULL if it cannot be
 * read, in which case it must not be replaced either. */
GBytes *mln_file_read_old(const char *path, gsize limit, GError **error);

/* Where @path leads if it is a symbolic link, and otherwise @path. */
char *mln_file_resolve(const char *path);

/* Replaces the file whole or not at all, through any symbolic link, keeping its permissions. */
gboolean mln_file_write(const char *path, const char *data, gssize len, GError **error);

/* Whether mln_file_write() has a chance, to be asked before long work. The message names the file.
 */
gboolean mln_file_check_writable(const char *path, GError **error);

/* Puts the file's name in front of the message, and returns FALSE. */
gboolean mln_file_blame(GError **error, const char *path);
