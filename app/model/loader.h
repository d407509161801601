/* Loads model tables: the built-in ones from a resource, and a user's own from files. */
#pragma once

#include "model/model.h"

/* Every page, in the window's order. */
const GPtrArray *mln_loader_pages(void);

/* The names of the built-in tables, those that only serve as a base included. */
GStrv mln_loader_builtin_names(void);

/* What a table's [model] group says, which is much quicker to get than the whole table. */
typedef struct {
  const char *name; /* interned */
  const MlnCodec *codec;
  guint16 port;
  guint fallback;
  gboolean is_reserved;
} MlnTableHead;

/* FALSE for a table that only serves as a base. */
gboolean mln_loader_peek_builtin(const char *name, MlnTableHead *head);

/* The next three give NULL and add to @mistakes, which must start empty, if the table is wrong.
 * They give NULL without a mistake for a table that only serves as a base. */
MlnModel *mln_loader_load_builtin(const char *name, GPtrArray *mistakes);

/* The model is named after the file. It may inherit from a file in the same folder. */
MlnModel *mln_loader_load_file(const char *path, GPtrArray *mistakes);

MlnModel *mln_loader_load_bytes(const char *path, GBytes *bytes, GPtrArray *mistakes);

/* The folder for a user's own tables. */
char *mln_loader_user_dir(void);
