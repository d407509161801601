/* The table of commands, and the parsing of a command line. */

#include "base/text.h"
#include "command/command-private.h"

#include <glib/gi18n.h>

#define MANY G_MAXUINT

static const MlnCliCommand commands[] = {
    {"get", "[FEATURE]…", N_("Read features, or all of them"), mln_cli_get, 0, MANY,
     MLN_SITE_OPTIONAL, ""},
    {"set", "FEATURE=VALUE…", N_("Write values, and read them back"), mln_cli_set, 1, MANY,
     MLN_SITE_OPTIONAL, "mac broadcast shift plan"},
    {"do", "ACTION[=ARGUMENT]", N_("Carry out an action, such as key=menu"), mln_cli_do, 1, MANY,
     MLN_SITE_OPTIONAL, ""},
    {"identify", "", N_("Make a display blink for three seconds"), mln_cli_identify, 0, 0,
     MLN_SITE_OPTIONAL, ""},
    {"status", "", N_("List the settings that are not as they should be"), mln_cli_status, 0, 0,
     MLN_SITE_NEEDED, ""},
    {"repair", "", N_("Correct the wrong settings that status lists"), mln_cli_repair, 0, 0,
     MLN_SITE_NEEDED, ""},
    {"accept", "", N_("Keep the displays’ present settings as the right ones"), mln_cli_accept, 0,
     0, MLN_SITE_NEEDED, ""},
    {"catch-up", "", N_("Send the changes that a site’s displays have missed"), mln_cli_catch_up, 0,
     0, MLN_SITE_NEEDED, ""},
    {"features", "", N_("List what a display or a model supports"), mln_cli_features, 0, 0,
     MLN_SITE_OPTIONAL, ""},
    {"models", "[--check FILE]", N_("List the model tables, or check one"), mln_cli_models, 0, 0,
     MLN_SITE_OPTIONAL, "check"},
    {"probe", "FILE", N_("Save a compatibility report, with nothing but reads"), mln_cli_probe, 1,
     1, MLN_SITE_OPTIONAL, ""},
    {"scan", "PLACE…", N_("Find displays at a host, range, block or serial port"), mln_cli_scan, 0,
     MANY, MLN_SITE_MAY_BE_NEW, "ids port thorough other-rates broadcast"},
    {"number", "PLACE", N_("Give a chain’s displays monitor IDs in cable order"), mln_cli_number, 0,
     1, MLN_SITE_MAY_BE_NEW, "first ids start-over"},
    {"import", "FILE", N_("Add a spreadsheet’s displays to a site"), mln_cli_import, 1, 1,
     MLN_SITE_NEEDED_MAY_BE_NEW, "sheet com update fill-down"},
    {"address", "IP[/MASK]", N_("Give a display another IP address, and follow it"),
     mln_cli_address, 1, 1, MLN_SITE_OPTIONAL, "gateway dns"},
    {"export", "FILE", N_("Write a site’s displays as CSV"), mln_cli_export, 1, 1, MLN_SITE_NEEDED,
     ""},
    {"clone", "FILE", N_("Make a site for another place, with this one’s design"), mln_cli_clone, 1,
     1, MLN_SITE_NEEDED, "map name"},
    {"list", "", N_("List a site’s displays and walls"), mln_cli_list, 0, 0, MLN_SITE_NEEDED, ""},
    {"wall", "--size COLUMNSxROWS", N_("Tile the displays, in the order given"), mln_cli_wall, 0, 0,
     MLN_SITE_OPTIONAL, "size order corner rotation empty sides seam name plan"},
    {"measure", "", N_("Measure white with a colorimeter"), mln_cli_measure, 0, 0,
     MLN_SITE_OPTIONAL, "grey edges correction display-type"},
    {"match", "", N_("Match the displays’ whites with a colorimeter"), mln_cli_match, 0, 0,
     MLN_SITE_OPTIONAL,
     "white luminance grey edges correction display-type hands-free tolerance start-over"},
    {"dim", "PERCENT", N_("Dim matched displays, and keep them matched"), mln_cli_dim, 1, 1,
     MLN_SITE_NEEDED, ""},
    {"snapshot", "FILE", N_("Save every setting"), mln_cli_snapshot, 0, 1, MLN_SITE_OPTIONAL,
     "name delete"},
    {"diff", "FILE", N_("Compare with a snapshot"), mln_cli_diff, 0, 1, MLN_SITE_OPTIONAL, "name"},
    {"restore", "FILE", N_("Write back what differs from a snapshot"), mln_cli_restore, 0, 1,
     MLN_SITE_OPTIONAL, "name at mac broadcast"},
    {"scene save", "NAME [FEATURE]…", N_("Save what the displays show as a scene"),
     mln_cli_scene_save, 1, MANY, MLN_SITE_NEEDED, "plan"},
    {"scene list", "", N_("List a site’s scenes, and mark the active ones"), mln_cli_scene_list, 0,
     0, MLN_SITE_NEEDED, ""},
    {"scene rename", "OLD NEW", N_("Rename a scene"), mln_cli_scene_rename, 2, 2, MLN_SITE_NEEDED,
     ""},
    {"scene delete", "NAME", N_("Delete a scene"), mln_cli_scene_delete, 1, 1, MLN_SITE_NEEDED, ""},
    {"recall", "NAME", N_("Recall a scene"), mln_cli_recall, 1, 1, MLN_SITE_NEEDED, "broadcast"},
    {"history", "[FILE.csv]", N_("List what has happened in a site, or export it"), mln_cli_history,
     0, 1, MLN_SITE_NEEDED, "since until by feature samples"},
    {"timetable add", "WHEN SCENE", N_("Recall a scene at a time, such as “08:00 mon-fri”"),
     mln_cli_timetable_add, 2, 2, MLN_SITE_NEEDED, ""},
    {"timetable remove", "N", N_("Remove an entry from the timetable"), mln_cli_timetable_remove, 1,
     1, MLN_SITE_NEEDED, ""},
    {"timetable holidays", "[FILE.ics|DATES]", N_("Add holidays to the timetable, or list them"),
     mln_cli_timetable_holidays, 0, 1, MLN_SITE_NEEDED, "name delete"},
    {"timetable list", "", N_("List the timetable, and its next runs"), mln_cli_timetable_list, 0,
     0, MLN_SITE_NEEDED, "from count"},
    {"report", "FILE.pdf|FILE.csv", N_("Write the hand-over or service report"), mln_cli_report, 1,
     1, MLN_SITE_OPTIONAL, "name client installer logo tolerance by-eye service since"},
    {"watch", "", N_("Report trouble as it comes and goes, until interrupted"), mln_cli_watch, 0, 0,
     MLN_SITE_OPTIONAL, "interval run hot"},
    {"serve", "", N_("Keep a site running with no window, until interrupted"), mln_cli_watch, 0, 0,
     MLN_SITE_NEEDED, "interval run hot listen cert"},
    {"token add", "NAME", N_("Give a device remote access, and print its token"), mln_cli_token_add,
     1, 1, MLN_SITE_NEEDED, "scenes-only"},
    {"token list", "", N_("List the devices that have a token"), mln_cli_token_list, 0, 0,
     MLN_SITE_NEEDED, ""},
    {"token remove", "NAME", N_("Revoke a device’s token"), mln_cli_token_remove, 1, 1,
     MLN_SITE_NEEDED, ""},
    {"pin set", "", N_("Store a Samsung’s PIN from standard input, and try it"), mln_cli_pin_set, 0,
     0, MLN_SITE_OPTIONAL, ""},
    {"pin list", "", N_("List the displays that have a stored PIN"), mln_cli_pin_list, 0, 0,
     MLN_SITE_OPTIONAL, ""},
    {"pin remove", "", N_("Forget a display’s PIN"), mln_cli_pin_remove, 0, 0, MLN_SITE_OPTIONAL,
     ""},
};

static char *
describe_commands(void)
{
  GString *text = g_string_new(_("Commands:"));

  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++) {
    g_autofree char *form = g_strjoin(" ", commands[i].name, commands[i].usage, NULL);
    g_string_append_printf(text, "\n  %s%*s %s", form, (int)MAX(0, 27 - g_utf8_strlen(form, -1)),
                           "", _(commands[i].summary));
  }
  return g_string_free(text, FALSE);
}

/* Finds the command that @words begin with, and gives the words that follow its name. */
static const MlnCliCommand *
find_command(const char *const *words, const char *const **arguments, GError **error)
{
  g_autoptr(GString) seconds = g_string_new(NULL);

  for (gsize i = 0; words[0] && i < G_N_ELEMENTS(commands); i++) {
    g_auto(GStrv) name = g_strsplit(commands[i].name, " ", 2);

    if (!g_str_equal(name[0], words[0]))
      continue;
    if (!name[1] || g_strcmp0(name[1], words[1]) == 0) {
      *arguments = words + g_strv_length(name);
      return &commands[i];
    }
    mln_text_append_item(seconds, "|", name[1]);
  }
  if (!words[0])
    mln_cli_usage(error, _("Give a command; mullionctl --help lists them"));
  else if (seconds->len > 0)
    mln_cli_usage(error, _("Usage: mullionctl %s %s"), words[0], seconds->str);
  else
    mln_cli_usage(error, _("There is no command “%s”; mullionctl --help lists them"), words[0]);
  return NULL;
}

/* GLib leaves the "--" in if a word after it begins with a hyphen, which is just when it is needed.
 */
static void
drop_separator(char **words)
{
  while (*words && !g_str_equal(*words, "--"))
    words++;
  g_free(*words);
  for (; *words; words++)
    words[0] = words[1];
}

gboolean
mln_cli_parse(MlnCli *cli, const char *const *line, gboolean offers_help, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("COMMAND"));
  g_autofree char *summary = offers_help ? describe_commands() : NULL;

  g_option_context_set_help_enabled(context, offers_help);
  g_option_context_set_summary(context, summary);
  g_option_context_set_description(
      context,
      _("An address is [IDS@]HOST[:PORT] or [IDS@]/dev/PORT[:BAUD], such as 1-9@192.0.2.10.\n"
        "Exit status: 0 all done; 1 a display failed or differs; 2 bad usage, and nothing was "
        "changed."));
  mln_options_add_to(&cli->options, context);
  cli->words = g_strdupv((GStrv)line);
  if (!g_option_context_parse_strv(context, &cli->words, error))
    return FALSE;
  if (cli->options.version)
    return TRUE;
  drop_separator(cli->words);

  const MlnCliCommand *command =
      find_command((const char *const *)cli->words + 1, &cli->arguments, error);
  if (!command)
    return FALSE;

  guint count = g_strv_length((GStrv)cli->arguments);
  if (count < command->least || count > command->most)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("Usage: mullionctl %s %s"), command->name,
                    command->usage);
  cli->command = command;
  return mln_options_check(&cli->options, command, error) &&
         (!cli->options.timeout ||
          mln_timeout_parse(cli->options.timeout, &cli->timeout_ms, error));
}

void
mln_cli_compose(MlnCli *cli, const char *command, const char *const *arguments)
{
  g_auto(GStrv) name = g_strsplit(command, " ", -1);

  cli->command = find_command((const char *const *)name, &cli->arguments, NULL);
  cli->words = g_strdupv((GStrv)arguments);
  cli->arguments = (const char *const *)cli->words;
}

MlnCommandKind
mln_cli_get_kind(const MlnCli *cli)
{
  return cli->command->run != mln_cli_watch         ? MLN_COMMAND_ONCE
         : g_str_equal(cli->command->name, "serve") ? MLN_COMMAND_SERVE
                                                    : MLN_COMMAND_WATCH;
}

gboolean
mln_cli_reads_secret(const MlnCli *cli)
{
  return cli->command->run == mln_cli_pin_set;
}

gboolean
mln_cli_uses_site_file(const MlnCli *cli)
{
  return cli->options.site && !cli->options.demo && cli->command->run != mln_cli_models;
}
