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

/* targets.c */
gboolean mln_cli_open_site(MlnCli *cli, gboolean create, GError **error);

/* waiting.c. Forgets what the command was waiting for, and wipes its line of progress. */
void mln_cli_end_wait(MlnCli *cli);
