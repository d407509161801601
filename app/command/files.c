/* The files that a command line names, for a caller that has them in other places. */

#include "base/text.h"
#include "command/command-private.h"

typedef struct {
  char *shown; /* the path, as a message shows it */
  char *given; /* the name, as a message should show it */
  GObject *keeper;
} Redirection;

static char *
as_shown(const char *name)
{
  g_autofree char *text = g_filename_display_name(name);

  return mln_text_clean(text);
}

static void
redirection_free(Redirection *redirection)
{
  g_free(redirection->shown);
  g_free(redirection->given);
  g_clear_object(&redirection->keeper);
  g_free(redirection);
}

GArray *
mln_cli_list_files(MlnCli *cli)
{
  static const char *const readers[] = {"import", "diff", "restore", "timetable holidays", NULL};
  GArray *files = g_array_new(FALSE, FALSE, sizeof(MlnCliFile));
  MlnCliFile argument = {.name = (char **)cli->arguments,
                         .is_input = g_strv_contains(readers, cli->command->name),
                         .takes_dash = g_str_equal(cli->command->name, "import")};

  if (g_str_has_prefix(cli->command->usage + strspn(cli->command->usage, "["), "FILE") &&
      !mln_text_is_empty(*argument.name) &&
      (cli->command->run != mln_cli_timetable_holidays || mln_cli_names_calendar(cli)))
    g_array_append_val(files, argument);
  mln_options_list_files(&cli->options, files);
  return files;
}

void
mln_cli_redirect_file(MlnCli *cli, const MlnCliFile *file, const char *path, GObject *keeper)
{
  Redirection redirection = {.shown = as_shown(path),
                             .given = as_shown(*file->name),
                             .keeper = keeper ? g_object_ref(keeper) : NULL};

  if (!cli->redirections)
    cli->redirections = g_ptr_array_new_with_free_func((GDestroyNotify)redirection_free);
  g_ptr_array_add(cli->redirections, g_memdup2(&redirection, sizeof redirection));
  g_free(*file->name);
  *file->name = g_strdup(path);
}

char *
mln_cli_restore_names(const MlnCli *cli, const char *text)
{
  GString *restored = g_string_new(text);

  for (guint i = 0; cli->redirections && i < cli->redirections->len; i++) {
    const Redirection *redirection = cli->redirections->pdata[i];

    if (*redirection->shown)
      g_string_replace(restored, redirection->shown, redirection->given, 0);
  }
  return g_string_free(restored, FALSE);
}
