/* Loads model tables: the built-in ones from a resource, and a user's own from files. */
#pragma once

#include "model/model.h"

/* Every page, in the window's order. */
const GPtrArray *mln_loader_pages(void);

/* The names of all built-in tables, including abstract ones, which are only inherited from. */
GStrv mln_loader_builtin_names(void);

/* What a table's [model] group says, which is much quicker to get than the whole table. */
typedef struct {
  const char *name; /* interned */
  const MlnCodec *codec;
  guint16 port;
  guint fallback;
  gboolean is_reserved;
} MlnTableHead;

/* Reads only the [model] group of a built-in table. Returns FALSE for an abstract table. */
gboolean mln_loader_peek_builtin(const char *name, MlnTableHead *head);

/* If the table is invalid, the next three functions return NULL and add messages to @mistakes,
 * which must start empty. For an abstract table they return NULL and add nothing. */
MlnModel *mln_loader_load_builtin(const char *name, GPtrArray *mistakes);

/* The model is named after the file. It may inherit from a file in the same folder. */
MlnModel *mln_loader_load_file(const char *path, GPtrArray *mistakes);

MlnModel *mln_loader_load_bytes(const char *path, GBytes *bytes, GPtrArray *mistakes);

/* The folder for a user's own tables. */
char *mln_loader_user_dir(void);
