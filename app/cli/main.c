#include "base/program.h"
#include "cli/cli.h"
#include "config.h"
#include "display/describe.h"
#include "display/traffic-text.h"
#include "link/worker.h"
#include "model/registry.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

#define MANY G_MAXUINT

typedef enum {
  SITE_OPTIONAL,
  SITE_NEEDED,
  SITE_MAY_BE_NEW,
  SITE_NEEDED_MAY_BE_NEW,
} SiteUse;

typedef struct {
  const char *name;
  const char *usage;
  const char *summary;
  MlnCommandFunc *run;
  guint least;
  guint most;
  SiteUse site;
  const char *options; /* the command's own options, beyond the common ones */
} Command;

static const Command commands[] = {
    {"get", "[FEATURE]…", N_("Read features, or all of them"), mln_cli_get, 0, MANY, SITE_OPTIONAL,
     ""},
    {"set", "FEATURE=VALUE…", N_("Write values, and read them back"), mln_cli_set, 1, MANY,
     SITE_OPTIONAL, "mac broadcast"},
    {"do", "ACTION[=ARGUMENT]", N_("Carry out an action, such as key=menu"), mln_cli_do, 1, MANY,
     SITE_OPTIONAL, ""},
    {"catch-up", "", N_("Write what a site’s displays have missed"), mln_cli_catch_up, 0, 0,
     SITE_NEEDED, ""},
    {"features", "", N_("List what a display or a model supports"), mln_cli_features, 0, 0,
     SITE_OPTIONAL, ""},
    {"models", "[--check FILE]", N_("List the model tables, or check one"), mln_cli_models, 0, 0,
     SITE_OPTIONAL, "check"},
    {"scan", "PLACE…", N_("Find displays at a host, range, block or serial port"), mln_cli_scan, 0,
     MANY, SITE_MAY_BE_NEW, "ids port thorough other-rates broadcast"},
    {"import", "FILE", N_("Add a spreadsheet’s displays to a site"), mln_cli_import, 1, 1,
     SITE_NEEDED_MAY_BE_NEW, "sheet com"},
    {"export", "FILE", N_("Write a site’s displays as CSV"), mln_cli_export, 1, 1, SITE_NEEDED, ""},
    {"list", "", N_("List a site’s displays and walls"), mln_cli_list, 0, 0, SITE_NEEDED, ""},
    {"wall", "--size COLUMNSxROWS", N_("Tile the displays, in the order given"), mln_cli_wall, 0, 0,
     SITE_OPTIONAL, "size order corner rotation empty sides name"},
    {"measure", "", N_("Measure white with a colorimeter"), mln_cli_measure, 0, 0, SITE_OPTIONAL,
     "correction display-type"},
    {"match", "", N_("Match the displays’ whites with a colorimeter"), mln_cli_match, 0, 0,
     SITE_OPTIONAL, "white luminance correction display-type hands-free tolerance start-over"},
    {"snapshot", "FILE", N_("Save every setting"), mln_cli_snapshot, 0, 1, SITE_OPTIONAL, "name"},
    {"diff", "FILE", N_("Compare with a snapshot"), mln_cli_diff, 0, 1, SITE_OPTIONAL, "name"},
    {"restore", "FILE", N_("Write back what differs from a snapshot"), mln_cli_restore, 0, 1,
     SITE_OPTIONAL, "name mac broadcast"},
    {"report", "FILE.pdf|FILE.csv", N_("Write the hand-over report"), mln_cli_report, 1, 1,
     SITE_OPTIONAL, "client installer logo tolerance"},
    {"watch", "", N_("Report trouble as it comes and goes, until interrupted"), mln_cli_watch, 0, 0,
     SITE_OPTIONAL, "interval run hot"},
};

/* Adds the options of measure, match, report, import and watch. */
static GArray *
add_more_entries(GArray *all, MlnOptions *options)
{
  const GOptionEntry entries[] = {
      {"white", 0, 0, G_OPTION_ARG_FILENAME, &options->white,
       N_("match: the white, as 6500 or 0.3127,0.3290"), N_("WHITE")},
      {"luminance", 0, 0, G_OPTION_ARG_FILENAME, &options->luminance,
       N_("match: the luminance in cd/m²"), "CD"},
      {"correction", 0, 0, G_OPTION_ARG_FILENAME, &options->correction,
       N_("measure, match: a CCMX or CCSS file for the sensor"), N_("FILE")},
      {"display-type", 0, 0, G_OPTION_ARG_FILENAME, &options->display_type,
       N_("measure, match: the sensor’s letter for the backlight, such as e"), N_("TYPE")},
      {"hands-free", 0, 0, G_OPTION_ARG_NONE, &options->hands_free,
       N_("match: notice when the sensor is on the next tile"), NULL},
      {"start-over", 0, 0, G_OPTION_ARG_NONE, &options->start_over,
       N_("match: use no earlier readings"), NULL},
      {"tolerance", 0, 0, G_OPTION_ARG_FILENAME, &options->tolerance,
       N_("match, report: percent of luminance and Δu′v′, such as 2,0.002"), N_("LIMITS")},
      {"client", 0, 0, G_OPTION_ARG_FILENAME, &options->client, N_("report: the client’s name"),
       N_("NAME")},
      {"installer", 0, 0, G_OPTION_ARG_FILENAME, &options->installer,
       N_("report: the installer’s name"), N_("NAME")},
      {"logo", 0, 0, G_OPTION_ARG_FILENAME, &options->logo, N_("report: a logo, as PNG"),
       N_("FILE")},
      {"sheet", 0, 0, G_OPTION_ARG_FILENAME, &options->sheet,
       N_("import: the workbook’s sheet to read"), N_("NAME")},
      {"com", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->com,
       N_("import: the local port for a Windows COM port"), "COM3=/dev/ttyUSB0"},
      {"interval", 0, 0, G_OPTION_ARG_FILENAME, &options->interval,
       N_("watch: the pause between polls"), N_("SECONDS")},
      {"run", 0, 0, G_OPTION_ARG_FILENAME, &options->run,
       N_("watch: a program to start for each event"), N_("PROGRAM")},
      {"hot", 0, 0, G_OPTION_ARG_FILENAME, &options->hot, N_("watch: the temperature limit in °C"),
       N_("DEGREES")},

  };

  return g_array_append_vals(all, entries, G_N_ELEMENTS(entries));
}

static GArray *
list_entries(MlnOptions *options)
{
  const GOptionEntry entries[] = {
      {"display", 'd', 0, G_OPTION_ARG_FILENAME_ARRAY, &options->displays,
       N_("A display’s address, or a name in the site"), N_("ADDRESS")},
      {"model", 0, 0, G_OPTION_ARG_FILENAME, &options->model,
       N_("Use this model’s table, without identifying"), N_("MODEL")},
      {"site", 0, 0, G_OPTION_ARG_FILENAME, &options->site, N_("The site file"), N_("FILE")},
      {"demo", 0, 0, G_OPTION_ARG_NONE, &options->demo, N_("Use simulated displays"), NULL},
      {"json", 0, 0, G_OPTION_ARG_NONE, &options->json, N_("Print one JSON object"), NULL},
      {"trace", 0, 0, G_OPTION_ARG_NONE, &options->trace,
       N_("Write the decoded traffic to standard error"), NULL},
      {"timeout", 0, 0, G_OPTION_ARG_FILENAME, &options->timeout,
       N_("Allow each reply this many milliseconds, for slow links"), "MS"},
      {"yes", 'y', 0, G_OPTION_ARG_NONE, &options->yes, N_("Agree to what cannot be undone"), NULL},
      {"version", 0, 0, G_OPTION_ARG_NONE, &options->version, N_("Show the version"), NULL},
      {"mac", 0, 0, G_OPTION_ARG_FILENAME, &options->mac,
       N_("The display’s MAC address, for Wake-on-LAN"), "MAC"},
      {"broadcast", 0, 0, G_OPTION_ARG_NONE, &options->broadcast,
       N_("set, restore, scan: these displays are all that is on their lines"), NULL},
      {"ids", 0, 0, G_OPTION_ARG_FILENAME, &options->ids, N_("scan: the monitor IDs to try"),
       N_("IDS")},
      {"port", 0, 0, G_OPTION_ARG_FILENAME, &options->port, N_("scan: the TCP port to try"), "N"},
      {"thorough", 0, 0, G_OPTION_ARG_NONE, &options->thorough,
       N_("scan: try every ID, with the full wait"), NULL},
      {"other-rates", 0, 0, G_OPTION_ARG_NONE, &options->other_rates,
       N_("scan: also try rates other than 9600 baud"), NULL},
      {"size", 0, 0, G_OPTION_ARG_FILENAME, &options->size,
       N_("wall: its columns and rows, such as 3x3"), N_("SIZE")},
      {"order", 0, 0, G_OPTION_ARG_FILENAME, &options->order,
       N_("wall: rows, columns, snake or column-snake"), N_("ORDER")},
      {"corner", 0, 0, G_OPTION_ARG_FILENAME, &options->corner,
       N_("wall: where the first display hangs, such as bottom-left"), N_("CORNER")},
      {"rotation", 0, 0, G_OPTION_ARG_FILENAME, &options->rotation,
       N_("wall: how far the panels are turned clockwise, 0, 90 or 270"), N_("DEGREES")},
      {"empty", 0, 0, G_OPTION_ARG_FILENAME, &options->empty,
       N_("wall: the tiles without a display, such as 3,6"), N_("TILES")},
      {"sides", 0, 0, G_OPTION_ARG_FILENAME, &options->sides,
       N_("wall: usual, or swapped if the displays take rows for columns"), N_("ORDER")},
      {"name", 0, 0, G_OPTION_ARG_FILENAME, &options->name,
       N_("The name of a wall or a snapshot in the site"), N_("NAME")},
      {"check", 0, 0, G_OPTION_ARG_FILENAME, &options->check, N_("models: a table to check"),
       N_("FILE")},
  };

  return add_more_entries(g_array_append_vals(g_array_new(TRUE, TRUE, sizeof(GOptionEntry)),
                                              entries, G_N_ELEMENTS(entries)),
                          options);
}

static char *
describe_commands(void)
{
  GString *text = g_string_new(_("Commands:"));

  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++) {
    g_autofree char *form = g_strjoin(" ", commands[i].name, commands[i].usage, NULL);
    g_string_append_printf(text, "\n  %s%*s %s", form, (int)(27 - g_utf8_strlen(form, -1)), "",
                           _(commands[i].summary));
  }
  return g_string_free(text, FALSE);
}

static gboolean
check_options(const Command *command, const GArray *entries, GError **error)
{
  g_autofree char *names =
      g_strconcat("display model site demo json trace timeout yes ", command->options, NULL);
  g_auto(GStrv) taken = g_strsplit(names, " ", -1);

  for (guint i = 0; i < entries->len; i++) {
    const GOptionEntry *entry = &g_array_index(entries, GOptionEntry, i);
    gboolean given = entry->arg == G_OPTION_ARG_NONE ? *(gboolean *)entry->arg_data
                                                     : *(gpointer *)entry->arg_data != NULL;

    if (given && !g_strv_contains((const char *const *)taken, entry->long_name))
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s does not take --%s"), command->name,
                      entry->long_name);
  }
  return TRUE;
}

static void
trace(const MlnTraffic *entry)
{
  g_autofree char *line = mln_traffic_format(entry);

  /* In cron's C locale, g_printerr() would turn both arrows into question marks. */
  (void)fprintf(stderr, "%s\n", line);
}

static MlnExit
run(MlnCli *cli, const GArray *entries, char **words, GError **error)
{
  const Command *command = commands;
  guint count = g_strv_length(words);

  if (count == 0)
    return mln_cli_usage(error, _("Give a command; mullionctl --help lists them"));
  while (command < commands + G_N_ELEMENTS(commands) && !g_str_equal(command->name, words[0]))
    command++;
  if (command == commands + G_N_ELEMENTS(commands))
    return mln_cli_usage(error, _("There is no command “%s”; mullionctl --help lists them"),
                         words[0]);
  if (count - 1 < command->least || count - 1 > command->most)
    return mln_cli_usage(error, _("Usage: mullionctl %s %s"), command->name, command->usage);

  cli->arguments = (const char *const *)words + 1;
  if (!check_options(command, entries, error) ||
      (cli->options.timeout && !mln_timeout_parse(cli->options.timeout, &cli->timeout_ms, error)) ||
      (cli->options.model && !(cli->model = mln_registry_find(cli->options.model, error))) ||
      !mln_cli_open_site(
          cli, command->site == SITE_MAY_BE_NEW || command->site == SITE_NEEDED_MAY_BE_NEW, error))
    return MLN_EXIT_USAGE;
  if ((command->site == SITE_NEEDED || command->site == SITE_NEEDED_MAY_BE_NEW) &&
      !mln_cli_has_site(cli))
    return mln_cli_usage(error, _("%s needs --site FILE"), command->name);
  if (cli->options.trace)
    mln_traffic_set_tap(trace);

  MlnExit status = command->run(cli, error);
  if (cli->has_written)
    mln_cli_save_behind(cli);
  MlnExit flushed = mln_cli_flush(cli);
  if (status != MLN_EXIT_USAGE && cli->options.json && !cli->has_streamed) {
    g_autofree char *text = mln_json_to_text(cli->output);
    (void)fputs(text, stdout);
  }
  return MAX(status, flushed);
}

static gboolean
on_interrupt(gpointer cancellable)
{
  g_cancellable_cancel(cancellable);
  /* With this handler removed, a second signal ends the process at once. */
  return G_SOURCE_REMOVE;
}

/* A closing terminal may send SIGHUP more than once, so the handler stays installed. */
static gboolean
on_hang_up(gpointer cancellable)
{
  g_cancellable_cancel(cancellable);
  return G_SOURCE_CONTINUE;
}

static void
cli_clear(MlnCli *cli, const GArray *entries)
{
  for (guint i = 0; i < entries->len; i++)
    if (g_array_index(entries, GOptionEntry, i).arg == G_OPTION_ARG_FILENAME)
      g_free(*(char **)g_array_index(entries, GOptionEntry, i).arg_data);
  g_strfreev(cli->options.displays);
  g_strfreev(cli->options.com);

  g_ptr_array_unref(cli->targets);
  g_free(cli->behind);
  g_clear_object(&cli->engine);
  mln_worker_stop();
  json_object_unref(cli->output);
  g_object_unref(cli->cancellable);
}

int
main(int argc, char **argv)
{
  mln_program_init();

  MlnCli cli = {.targets = g_ptr_array_new_with_free_func(g_object_unref),
                .cancellable = g_cancellable_new(),
                .began = g_get_monotonic_time(),
                .output = json_object_new()};
  g_autoptr(GArray) entries = list_entries(&cli.options);
  g_autoptr(GOptionContext) context = g_option_context_new(_("COMMAND"));
  g_autofree char *summary = describe_commands();
  g_autoptr(GError) error = NULL;
  MlnExit status = MLN_EXIT_USAGE;

  g_option_context_set_summary(context, summary);
  g_option_context_set_description(
      context,
      _("An address is [IDS@]HOST[:PORT] or [IDS@]/dev/PORT[:BAUD], such as 1-9@192.0.2.10.\n"
        "Exit status: 0 all done; 1 a display failed or differs; 2 bad usage, and nothing was "
        "changed."));
  g_option_context_add_main_entries(context, (const GOptionEntry *)entries->data, GETTEXT_PACKAGE);
  g_unix_signal_add(SIGINT, on_interrupt, cli.cancellable);
  g_unix_signal_add(SIGTERM, on_interrupt, cli.cancellable);
  /* If SIGHUP is already ignored, as under nohup, it stays ignored. */
  if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
    g_unix_signal_add(SIGHUP, on_hang_up, cli.cancellable);

  if (g_option_context_parse(context, &argc, &argv, &error) && cli.options.version) {
    g_print("mullionctl %s\n", MLN_VERSION);
    status = MLN_EXIT_DONE;
  } else if (!error) {
    status = run(&cli, entries, argv + 1, &error);
  }
  if (error)
    mln_cli_complain("%s", error->message);
  if (fflush(stdout) != 0 || ferror(stdout)) {
    mln_cli_complain(_("The output could not be written"));
    status = MAX(status, MLN_EXIT_FAILED);
  }
  cli_clear(&cli, entries);
  return (int)status;
}
