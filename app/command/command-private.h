/* What the files that parse and run a command line share. The commands do not need it. */
#pragma once

#include "command/caller.h"

typedef enum {
  MLN_SITE_OPTIONAL,
  MLN_SITE_NEEDED,
  MLN_SITE_MAY_BE_NEW,
  MLN_SITE_NEEDED_MAY_BE_NEW,
} MlnSiteUse;

struct MlnCliCommand {
  const char *name; /* one word, or two such as "scene save" */
  const char *usage;
  const char *summary;
  MlnCommandFunc *run;
  guint least; /* arguments */
  guint most;
  MlnSiteUse site;
  const char *options; /* the command's own options, beyond the common ones */
};

/* options.c */
void mln_options_add_to(MlnOptions *options, GOptionContext *context);
/* Fails if an option was given that @command does not take. */
gboolean mln_options_check(const MlnOptions *options, const MlnCliCommand *command, GError **error);
void mln_options_clear(MlnOptions *options);
/* Appends an MlnCliFile for each option that names one. */
void mln_options_list_files(MlnOptions *options, GArray *files);

/* files.c. @text, with the names that were given in place of the paths that they led to. */
char *mln_cli_restore_names(const MlnCli *cli, const char *text);

/* targets.c */
/* Whether the command would have to change an owner's site in memory, for itself alone. */
gboolean mln_cli_needs_own_site(const MlnCli *cli);
void mln_cli_end_loans(MlnCli *cli);
gboolean mln_cli_open_site(MlnCli *cli, gboolean create, GError **error);

/* waiting.c. Forgets what the command was waiting for, and wipes its line of progress. */
void mln_cli_end_wait(MlnCli *cli);
