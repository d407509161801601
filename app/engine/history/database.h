/* The history's SQLite database: its format, and statements with typed parameters.
 *
 * The first failure is kept, and makes every later statement do nothing. So a caller runs all its
 * statements, and then asks mln_database_check() once. */
#pragma once

#include "base/error.h"
#include "model/value.h"

#include <sqlite3.h>

typedef struct MlnDatabase MlnDatabase;

/* Errors are MLN_ERROR_BAD_FILE for damage, G_IO_ERROR_BUSY while another program is writing,
 * G_IO_ERROR_NOT_SUPPORTED for a newer format, and otherwise G_IO_ERROR_FAILED. */

/* Makes the tables if the file is missing or empty. With no @path, it is in memory. */
MlnDatabase *mln_database_open(const char *path, guint wait_ms, GError **error);
void mln_database_close(MlnDatabase *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnDatabase, mln_database_close)

/* How long a statement waits for another program's transaction. */
void mln_database_set_wait(MlnDatabase *self, guint ms);
/* Whether the file has been renamed or deleted since it was opened. */
gboolean mln_database_has_moved(MlnDatabase *self);
/* Replaces all of @self with the contents of @source. */
void mln_database_copy_from(MlnDatabase *self, MlnDatabase *source);

/* Prepares @sql, which must be a literal, and binds its parameters. @types has a letter for each:
 * "i" is a gint64, "s" a string or NULL, and "v" a const MlnValue * or NULL. The statement belongs
 * to @self, and is NULL after a failure. */
sqlite3_stmt *mln_database_ask(MlnDatabase *self, const char *sql, const char *types, ...);
/* Moves to the next row. FALSE at the end, and after a failure. */
gboolean mln_database_next(MlnDatabase *self, sqlite3_stmt *rows);
/* Runs a statement from mln_database_ask() to its end. Returns the first column of its first row,
 * or 0 if there is none. */
gint64 mln_database_run(MlnDatabase *self, sqlite3_stmt *statement);

/* Ends every statement. After a failure it also rolls back, and returns FALSE with the cause. */
gboolean mln_database_check(MlnDatabase *self, GError **error);

/* A cleaned copy; empty for NULL. */
char *mln_column_dup_text(sqlite3_stmt *row, int column);
/* The value in @column, with the model and the maximum of its origin in the next two. */
MlnValue mln_column_value(sqlite3_stmt *row, int column);
