/* The import command. */

#include "import/import.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/cli.h"
#include "import/book.h"
#include "import/cells.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>
#include <stdio.h>
#include <unistd.h>

static gboolean
read_ports(const MlnCli *cli, GHashTable *ports, GError **error)
{
  for (char **given = cli->options.com; given && *given; given++) {
    g_autofree char *clean = mln_text_clean(*given);
    g_auto(GStrv) parts = g_strsplit(clean, "=", 2);
    g_autofree char *port = g_strv_length(parts) == 2 ? mln_cell_windows_port(parts[0]) : NULL;

    if (!port)
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("“%s” is not a value for --com, which takes COM3=/dev/ttyUSB0"), clean);
    if (!mln_port_path_check(parts[1], error))
      return FALSE;
    g_hash_table_insert(ports, g_steal_pointer(&port), g_strdup(parts[1]));
  }
  return TRUE;
}

/* Asks which local serial port replaces the Windows port @port. After an empty answer, the rows
 * that use @port are not imported. */
static void
ask_for_port(const char *port, GHashTable *ports)
{
  char line[PATH_MAX];

  while (!g_hash_table_contains(ports, port)) {
    g_autoptr(GError) error = NULL;

    (void)fprintf(stderr, _("Which serial port is %s here, such as /dev/ttyUSB0? "), port);
    if (!fgets(line, sizeof line, stdin) || !*g_strstrip(line))
      return;
    if (g_utf8_validate(line, -1, NULL) && mln_port_path_check(line, &error))
      g_hash_table_insert(ports, g_strdup(port), g_strdup(line));
    else if (error)
      mln_cli_complain("%s", error->message);
  }
}

static MlnImport *
read_sheet(const MlnCli *cli, const MlnSheet *sheet, GHashTable *ports, GError **error)
{
  MlnMapping mapping = mln_mapping_guess(sheet);
  gboolean can_ask = isatty(STDIN_FILENO) && isatty(STDERR_FILENO) && !cli->options.json &&
                     tcgetpgrp(STDIN_FILENO) == getpgrp();
  guint given = g_hash_table_size(ports);

  mapping.ports = ports;
  g_autoptr(MlnImport) import = mln_import_new(sheet, &mapping, cli->engine->site, error);
  for (guint i = 0; import && i < import->windows_ports->len; i++) {
    const char *port = import->windows_ports->pdata[i];

    if (can_ask)
      ask_for_port(port, ports);
    else if (!g_hash_table_contains(ports, port))
      mln_cli_complain(
          _("To import the rows on %s, add --com %s=/dev/ttyUSB0, or whichever port it is here"),
          port, port);
  }
  return g_hash_table_size(ports) > given
             ? mln_import_new(sheet, &mapping, cli->engine->site, error)
             : g_steal_pointer(&import);
}

/* With @is_fatal no JSON is printed, so under --json the note goes to standard error. */
static void
print_row_note(const MlnCli *cli, const MlnRowNote *note, gboolean is_fatal)
{
  static const char *const lists[] = {
      [MLN_ROW_SKIPPED] = "skipped", [MLN_ROW_KNOWN] = "known", [MLN_ROW_TRIMMED] = "warnings"};
  g_autofree char *text = mln_row_note_describe(note);
  JsonObject *entry = json_object_new();

  json_object_set_int_member(entry, "row", note->row);
  json_object_set_string_member(entry, "reason", note->reason);
  json_array_add_object_element(mln_cli_list_of(cli, lists[note->fate]), entry);
  if (is_fatal && cli->options.json)
    mln_cli_complain("%s", text);
  mln_cli_say(cli, "%s", text);
}

static void
tell_of_sheets(const GPtrArray *book, const MlnSheet *taken)
{
  mln_cli_complain(_("The sheet “%s” was read; --sheet chooses another"), taken->name);
  for (guint i = 0; i < book->len; i++) {
    const MlnSheet *sheet = book->pdata[i];

    if (sheet != taken && mln_sheet_shows_displays(sheet))
      mln_cli_complain(_("The sheet “%s” has addresses too, and was not read"), sheet->name);
  }
}

MlnExit
mln_cli_import(MlnCli *cli, GError **error)
{
  static const char *const lists[] = {"displays", "skipped", "known", "warnings"};
  const char *path = cli->arguments[0];
  g_autoptr(GHashTable) ports = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GPtrArray) book =
      read_ports(cli, ports, error)
          ? mln_book_load(g_str_equal(path, "-") ? "/dev/stdin" : path, error)
          : NULL;

  if (!book)
    return MLN_EXIT_USAGE;

  g_autofree char *wanted = cli->options.sheet ? mln_text_clean(cli->options.sheet) : NULL;
  const MlnSheet *sheet =
      wanted ? mln_book_find(book, wanted, error) : book->pdata[mln_book_guess(book)];
  g_autoptr(MlnImport) import = sheet ? read_sheet(cli, sheet, ports, error) : NULL;
  if (!import) {
    mln_file_blame(error, path);
    return MLN_EXIT_USAGE;
  }
  gboolean has_any = import->displays->len + import->known > 0;
  if (has_any && (!mln_site_add_displays(cli->engine->site, import->displays, error) ||
                  !mln_site_save(cli->engine->site, error)))
    return MLN_EXIT_USAGE;

  if (book->len > 1 && !wanted)
    tell_of_sheets(book, sheet);
  for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
    mln_cli_list_of(cli, lists[i]);
  for (guint i = 0; i < import->displays->len; i++)
    mln_cli_print_listed(cli, import->displays->pdata[i]);
  for (guint i = 0; i < import->notes->len; i++)
    print_row_note(cli, &g_array_index(import->notes, MlnRowNote, i), !has_any);
  if (!has_any)
    return mln_cli_usage(error, _("%s: No row holds a display that could be imported"), path);
  mln_cli_say(cli, _("Added: %u. In the site already: %u. Skipped: %u."), import->displays->len,
              import->known, json_array_get_length(mln_cli_list_of(cli, "skipped")));
  return MLN_EXIT_DONE;
}
