#include "engine/history/database.h"

#include "base/text.h"
#include "model/carry.h"

#include <glib/gi18n.h>

/* "Mlnh" */
#define APPLICATION_ID 0x4D6C6E68
#define FORMAT_VERSION 1

/* data/docs/file-formats.md describes the tables. */
static const char schema[] =
    "CREATE TABLE site (path TEXT NOT NULL);"
    "INSERT INTO site VALUES ('');"
    "CREATE TABLE days (day INTEGER PRIMARY KEY, began INTEGER NOT NULL);"
    "CREATE TABLE displays (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, address TEXT,"
    " name TEXT, answered INTEGER NOT NULL DEFAULT 0);"
    "CREATE TABLE entries (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, display INTEGER,"
    " who TEXT, job INTEGER, label TEXT, feature TEXT, old, old_model TEXT, old_max INTEGER,"
    " new, new_model TEXT, new_max INTEGER, event TEXT, message TEXT, ends TEXT);"
    "CREATE INDEX entries_by_time ON entries (time);"
    "CREATE INDEX entries_by_feature ON entries (display, feature, time);"
    "CREATE TABLE held (display INTEGER, feature TEXT, value, model TEXT, max INTEGER,"
    " since INTEGER, asked, asked_by TEXT, asked_at INTEGER, PRIMARY KEY (display, feature))"
    " WITHOUT ROWID;"
    "CREATE TABLE samples (display INTEGER, hour INTEGER, temperature INTEGER, hours INTEGER,"
    " PRIMARY KEY (display, hour)) WITHOUT ROWID;"
    "PRAGMA application_id = " G_STRINGIFY(APPLICATION_ID) ";"
                                                           "PRAGMA user_version = " G_STRINGIFY(
                                                               FORMAT_VERSION) ";";

struct MlnDatabase {
  sqlite3 *sqlite;
  GHashTable *statements; /* the address of some SQL -> sqlite3_stmt */
  GError *error;
};

static gboolean
succeeds(MlnDatabase *self, int result)
{
  int code = result & 0xFF;

  if (self->error || code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
    return !self->error;
  /* Our statements fit our tables, so a statement that is rejected also means damage. */
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR ||
      code == SQLITE_CONSTRAINT || code == SQLITE_MISMATCH)
    return mln_fail(&self->error, MLN_ERROR_BAD_FILE, _("It is damaged"));
  if (code == SQLITE_BUSY)
    g_set_error_literal(&self->error, G_IO_ERROR, G_IO_ERROR_BUSY,
                        _("Another program has locked it"));
  else
    g_set_error_literal(&self->error, G_IO_ERROR, G_IO_ERROR_FAILED,
                        code == SQLITE_FULL       ? _("The disk is full")
                        : code == SQLITE_READONLY ? _("It is write-protected")
                        : code == SQLITE_CANTOPEN ? _("It cannot be opened")
                                                  : sqlite3_errstr(code));
  return FALSE;
}

static void
execute(MlnDatabase *self, const char *sql)
{
  if (!self->error)
    succeeds(self, sqlite3_exec(self->sqlite, sql, NULL, NULL, NULL));
}

static gboolean
is_blank(MlnDatabase *self)
{
  return !mln_database_run(self,
                           mln_database_ask(self, "SELECT count(*) FROM sqlite_schema", "")) &&
         !mln_database_run(self, mln_database_ask(self, "PRAGMA user_version", ""));
}

static void
create_tables(MlnDatabase *self)
{
  execute(self, "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE");
  /* Another program may have made them meanwhile. */
  if (is_blank(self))
    execute(self, schema);
  execute(self, "COMMIT");
}

static void
check_format(MlnDatabase *self)
{
  gint64 id = mln_database_run(self, mln_database_ask(self, "PRAGMA application_id", ""));
  gint64 version = mln_database_run(self, mln_database_ask(self, "PRAGMA user_version", ""));

  if (id != APPLICATION_ID || version < 1) {
    succeeds(self, SQLITE_NOTADB);
  } else if (version > FORMAT_VERSION && !self->error) {
    g_set_error_literal(&self->error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                        _("It was written by a newer release of Mullion"));
    sqlite3_db_config(self->sqlite, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
  }
}

static void
finalize_statement(gpointer statement)
{
  sqlite3_finalize(statement);
}

MlnDatabase *
mln_database_open(const char *path, guint wait_ms, GError **error)
{
  g_autoptr(MlnDatabase) self = g_new0(MlnDatabase, 1);

  self->statements = g_hash_table_new_full(NULL, NULL, NULL, finalize_statement);
  if (succeeds(self, sqlite3_open_v2(path ? path : ":memory:", &self->sqlite,
                                     SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL)))
    mln_database_set_wait(self, wait_ms);
  /* With a write-ahead log, this commits without waiting for the disk. A commit then survives a
   * killed process, and a power cut can lose the last commits but cannot damage the file. */
  execute(self, "PRAGMA synchronous = NORMAL; PRAGMA cell_size_check = ON");
  if (is_blank(self))
    create_tables(self);
  check_format(self);
  return mln_database_check(self, error) ? g_steal_pointer(&self) : NULL;
}

void
mln_database_close(MlnDatabase *self)
{
  g_hash_table_unref(self->statements);
  sqlite3_close(self->sqlite);
  g_clear_error(&self->error);
  g_free(self);
}

void
mln_database_set_wait(MlnDatabase *self, guint ms)
{
  sqlite3_busy_timeout(self->sqlite, (int)ms);
}

gboolean
mln_database_has_moved(MlnDatabase *self)
{
  int has_moved = 0;

  sqlite3_file_control(self->sqlite, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
  return has_moved != 0;
}

void
mln_database_copy_from(MlnDatabase *self, MlnDatabase *source)
{
  sqlite3_backup *backup = sqlite3_backup_init(self->sqlite, "main", source->sqlite, "main");

  succeeds(self, backup ? sqlite3_backup_step(backup, -1) : SQLITE_IOERR);
  sqlite3_backup_finish(backup);
}

/* A switch is stored as a blob of one byte, so that it differs from a number and from a choice. */
static int
bind_value(sqlite3_stmt *statement, int index, const MlnValue *value)
{
  if (!value || value->type == MLN_VALUE_NONE)
    return sqlite3_bind_null(statement, index);
  if (value->type == MLN_VALUE_NUMBER)
    return sqlite3_bind_int(statement, index, value->number);
  if (value->type == MLN_VALUE_SWITCH)
    return sqlite3_bind_blob(statement, index, value->on ? "1" : "0", 1, SQLITE_STATIC);
  return sqlite3_bind_text(statement, index, mln_value_to_string(value), -1, g_free);
}

sqlite3_stmt *
mln_database_ask(MlnDatabase *self, const char *sql, const char *types, ...)
{
  sqlite3_stmt *statement = g_hash_table_lookup(self->statements, sql);
  va_list arguments;

  if (self->error)
    return NULL;
  if (!statement && !succeeds(self, sqlite3_prepare_v2(self->sqlite, sql, -1, &statement, NULL)))
    return NULL;
  if (!g_hash_table_contains(self->statements, sql))
    g_hash_table_insert(self->statements, (gpointer)sql, statement);
  sqlite3_reset(statement);
  va_start(arguments, types);
  for (int i = 0; types[i]; i++)
    if (types[i] == 'i')
      sqlite3_bind_int64(statement, i + 1, va_arg(arguments, gint64));
    else if (types[i] == 's')
      sqlite3_bind_text(statement, i + 1, g_strdup(va_arg(arguments, const char *)), -1, g_free);
    else
      bind_value(statement, i + 1, va_arg(arguments, const MlnValue *));
  va_end(arguments);
  return statement;
}

gboolean
mln_database_next(MlnDatabase *self, sqlite3_stmt *rows)
{
  int result = self->error ? SQLITE_DONE : sqlite3_step(rows);

  return succeeds(self, result) && result == SQLITE_ROW;
}

gint64
mln_database_run(MlnDatabase *self, sqlite3_stmt *statement)
{
  if (!mln_database_next(self, statement))
    return 0;

  gint64 first = sqlite3_column_int64(statement, 0);
  while (mln_database_next(self, statement))
    continue;
  return first;
}

gboolean
mln_database_check(MlnDatabase *self, GError **error)
{
  /* A statement that has not been reset would keep seeing the database as it was. */
  for (sqlite3_stmt *each = NULL; self->sqlite && (each = sqlite3_next_stmt(self->sqlite, each));)
    sqlite3_reset(each);
  if (!self->error)
    return TRUE;
  if (self->sqlite && !sqlite3_get_autocommit(self->sqlite))
    sqlite3_exec(self->sqlite, "ROLLBACK", NULL, NULL, NULL);
  g_propagate_error(error, g_steal_pointer(&self->error));
  return FALSE;
}

char *
mln_column_dup_text(sqlite3_stmt *row, int column)
{
  const char *text = (const char *)sqlite3_column_text(row, column);

  return text ? mln_text_clean(text) : g_strdup("");
}

MlnValue
mln_column_value(sqlite3_stmt *row, int column)
{
  int type = sqlite3_column_type(row, column);
  const char *model = (const char *)sqlite3_column_text(row, column + 1);
  MlnValue value = {0};

  if (type == SQLITE_INTEGER) {
    value = mln_value_number(sqlite3_column_int(row, column));
  } else if (type == SQLITE_BLOB) {
    value = mln_value_switch(sqlite3_column_int(row, column) != 0);
  } else if (type != SQLITE_NULL) {
    g_autofree char *text = mln_column_dup_text(row, column);

    value = mln_value_text(text);
  }
  value.origin = (MlnOrigin){.model = model ? mln_carry_find_origin(model) : NULL,
                             .max = MAX(sqlite3_column_int(row, column + 2), 0)};
  return value;
}
