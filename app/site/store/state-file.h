/* What this user keeps about a site outside its file, such as its history. It is named after the
 * site's real path, in the user's state folder, so a site in a read-only or a synced folder has it
 * too, and a copy of the site does not. */
#pragma once

#include "base/state.h"

typedef struct {
  const char *folder; /* such as "history" */
  const char *suffix;
} MlnStateKind;

/* The path of the site's file with every link resolved. The file need not exist yet. */
char *mln_state_name_site(const char *site);

/* The file of this @kind for the site at the path @site, whether or not it exists. */
char *mln_state_path_for(const MlnStateKind *kind, const char *site);

/* Call it after making that file at @path. It lets a process find the file that has another
 * XDG_STATE_HOME or none, as one that cron starts. */
void mln_state_announce(const MlnStateKind *kind, const char *site, const char *path);
