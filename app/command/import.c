/* The import command. */

#include "import/import.h"

#include "base/file.h"
#include "base/text.h"
#include "command/command.h"
#include "import/book.h"
#include "import/cells.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

typedef struct {
  GHashTable *ports; /* the local path for each Windows port */
  GPtrArray *book;
  const MlnSheet *sheet;
  MlnMapping mapping;
  MlnImport *import;
  guint asked; /* how many of the import's Windows ports have been dealt with */
  gboolean has_asked;
} Importing;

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

/* With @is_fatal no JSON is printed, so under --json the note goes to standard error. */
static void
print_row_note(const MlnCli *cli, const MlnRowNote *note, gboolean is_fatal)
{
  static const char *const lists[] = {[MLN_ROW_SKIPPED] = "skipped",
                                      [MLN_ROW_KNOWN] = "known",
                                      [MLN_ROW_TRIMMED] = "warnings",
                                      [MLN_ROW_DIFFERS] = "differences"};
  g_autofree char *text = mln_row_note_describe(note);
  JsonObject *entry = json_object_new();

  json_object_set_int_member(entry, "row", note->row);
  json_object_set_string_member(entry, "reason", note->reason);
  if (note->field) {
    json_object_set_string_member(entry, "field", note->field);
    json_object_set_string_member(entry, "site", note->in_site);
    json_object_set_string_member(entry, "list", note->in_list);
  }
  json_array_add_object_element(mln_cli_list_of(cli, lists[note->fate]), entry);
  if (is_fatal && cli->options.json)
    mln_cli_complain(cli, "%s", text);
  mln_cli_say(cli, "%s", text);
}

static void
tell_of_sheets(const MlnCli *cli, const GPtrArray *book, const MlnSheet *taken)
{
  mln_cli_complain(cli, _("The sheet “%s” was read; --sheet chooses another"), taken->name);
  for (guint i = 0; i < book->len; i++) {
    const MlnSheet *sheet = book->pdata[i];

    if (sheet != taken && mln_sheet_shows_displays(sheet))
      mln_cli_complain(cli, _("The sheet “%s” has addresses too, and was not read"), sheet->name);
  }
}

static gboolean
read_sheet(MlnCli *cli, GError **error)
{
  Importing *importing = cli->state;
  MlnImportOptions options = {.ports = importing->ports,
                              .fills_down = cli->options.fill_down,
                              .updates = cli->options.update};

  g_clear_pointer(&importing->import, mln_import_free);
  importing->import =
      mln_import_new(importing->sheet, &importing->mapping, cli->engine->site, options, error);
  return importing->import || mln_file_blame(error, cli->arguments[0]);
}

static gboolean
add_to_site(const MlnCli *cli, const MlnImport *import, GError **error)
{
  g_autoptr(MlnEditing) editing = mln_job_list_edit(cli->jobs, "import", MLN_JOB_PLAIN);

  return mln_import_apply(import, error);
}

static void
print_unread_columns(const MlnCli *cli, const Importing *importing)
{
  g_autoptr(GString) unread = g_string_new(NULL);

  for (guint i = 0; i < importing->sheet->columns; i++) {
    g_autofree char *heading =
        mln_table_heading(mln_mapping_find_table(&importing->mapping, i), importing->sheet, i);
    g_autofree char *quoted = mln_cell_quote(heading);

    if (*quoted && !importing->mapping.meanings[i].column)
      mln_text_append_item(unread, ", ", quoted);
  }
  if (unread->len > 0)
    mln_cli_say(cli, _("Columns that were not read: %s"), unread->str);
}

static void
print_summary(const MlnCli *cli, const MlnImport *import)
{
  mln_cli_say(cli, _("Added: %u. In the site already: %u. Skipped: %u."), import->displays->len,
              import->known, import->skipped);
  if (import->walls > 0)
    mln_cli_say(cli, _("Walls drawn: %u."), import->walls);
  if (import->differing > 0 && cli->options.update)
    mln_cli_say(cli, _("Updated: %u."), import->differing);
  else if (import->differing > 0)
    mln_cli_say(cli,
                ngettext("%u display differs from the list, and was not changed; --update takes "
                         "the list’s values",
                         "%u displays differ from the list, and were not changed; --update takes "
                         "the list’s values",
                         import->differing),
                import->differing);
  if (import->can_fill_down && !cli->options.fill_down)
    mln_cli_say(cli, "%s", _("With --fill-down, an empty room or address repeats the one above"));
}

static MlnExit
add_displays(MlnCli *cli, GError **error)
{
  static const char *const lists[] = {"displays", "skipped", "known", "warnings", "differences"};
  const Importing *importing = cli->state;
  const char *path = cli->arguments[0];

  /* The site may also have changed while the user was answering. */
  if (importing->has_asked && !read_sheet(cli, error))
    return MLN_EXIT_USAGE;

  const MlnImport *import = importing->import;
  gboolean has_any = import->displays->len + import->known > 0;
  if (has_any && (!add_to_site(cli, import, error) || !mln_cli_save_or_undo(cli, error)))
    return MLN_EXIT_USAGE;

  if (importing->book->len > 1 && !cli->options.sheet)
    tell_of_sheets(cli, importing->book, importing->sheet);
  for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
    mln_cli_list_of(cli, lists[i]);
  for (guint i = 0; i < import->displays->len; i++)
    mln_cli_print_listed(cli, import->displays->pdata[i]);
  for (guint i = 0; i < import->notes->len; i++)
    print_row_note(cli, &g_array_index(import->notes, MlnRowNote, i), !has_any);
  if (!has_any)
    return mln_cli_usage(error, _("%s: No row holds a display that could be imported"), path);
  print_unread_columns(cli, importing);
  print_summary(cli, import);
  return MLN_EXIT_DONE;
}

static MlnCommandFunc ask_for_ports;

/* After an empty answer, the rows that use the port are not imported. */
static MlnExit
take_port(MlnCli *cli, GError **error)
{
  Importing *importing = cli->state;
  const char *port = importing->import->windows_ports->pdata[importing->asked];
  g_autoptr(GError) mistake = NULL;

  if (g_cancellable_is_cancelled(cli->cancellable))
    return MLN_EXIT_FAILED;
  if (!cli->line || !*g_strstrip(cli->line))
    importing->asked++;
  else if (g_utf8_validate(cli->line, -1, NULL) && mln_port_path_check(cli->line, &mistake))
    g_hash_table_insert(importing->ports, g_strdup(port), g_strdup(cli->line));
  else if (mistake)
    mln_cli_complain(cli, "%s", mistake->message);
  return ask_for_ports(cli, error);
}

/* Asks which local serial port replaces each Windows port that --com has not named. */
static MlnExit
ask_for_ports(MlnCli *cli, GError **error)
{
  Importing *importing = cli->state;

  for (; importing->asked < importing->import->windows_ports->len; importing->asked++) {
    const char *port = importing->import->windows_ports->pdata[importing->asked];

    if (g_hash_table_contains(importing->ports, port))
      continue;
    if (mln_cli_can_ask(cli)) {
      g_autofree char *question =
          g_strdup_printf(_("Which serial port is %s here, such as /dev/ttyUSB0? "), port);

      importing->has_asked = TRUE;
      mln_cli_prompt(cli, question);
      mln_cli_read_line(cli, mln_cli_resume);
      return mln_cli_pause(cli, mln_cli_resume, take_port);
    }
    mln_cli_complain(
        cli, _("To import the rows on %s, add --com %s=/dev/ttyUSB0, or whichever port it is here"),
        port, port);
  }
  return add_displays(cli, error);
}

static void
importing_free(Importing *importing)
{
  g_clear_pointer(&importing->import, mln_import_free);
  g_clear_pointer(&importing->book, g_ptr_array_unref);
  g_hash_table_unref(importing->ports);
  g_free(importing);
}

MlnExit
mln_cli_import(MlnCli *cli, GError **error)
{
  Importing *importing =
      mln_cli_set_state(cli, g_new0(Importing, 1), (GDestroyNotify)importing_free);
  const char *path = cli->arguments[0];
  g_autofree char *wanted = cli->options.sheet ? mln_text_clean(cli->options.sheet) : NULL;

  importing->ports = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  if (!read_ports(cli, importing->ports, error) ||
      !(importing->book = mln_book_load(g_str_equal(path, "-") ? "/dev/stdin" : path, error)))
    return MLN_EXIT_USAGE;
  importing->sheet = wanted ? mln_book_find(importing->book, wanted, error)
                            : importing->book->pdata[mln_book_guess(importing->book)];
  if (!importing->sheet) {
    mln_file_blame(error, path);
    return MLN_EXIT_USAGE;
  }
  importing->mapping = mln_mapping_guess(importing->sheet);
  return read_sheet(cli, error) ? ask_for_ports(cli, error) : MLN_EXIT_USAGE;
}
