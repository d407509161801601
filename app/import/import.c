#include "import/import.h"

#include "base/text.h"
#include "import/cells.h"

#include <glib/gi18n.h>

#define QUOTE_MAX 60
#define WINDOWS_PORTS_MAX 64

typedef struct {
  MlnImport *import;
  const MlnSheet *sheet;
  MlnMapping mapping;
  MlnSite *site;
  GHashTable *ports;
  GHashTable *seen; /* address -> row number */
  guint row;
} Reader;

static const char *
cell(const Reader *reader, MlnColumn column)
{
  return mln_mapping_cell(&reader->mapping, reader->sheet, reader->row, column);
}

/* Only Mullion's own export has the "Model Fixed" column. Its cells are taken literally. */
static gboolean
is_export(const Reader *reader)
{
  return *cell(reader, MLN_COLUMN_FIXED) != '\0';
}

static const char *
filled_cell(const Reader *reader, MlnColumn column)
{
  const char *text = cell(reader, column);

  return mln_cell_is_blank(text) && !is_export(reader) ? "" : text;
}

static char *
quote(const char *text)
{
  g_autofree char *start = g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), QUOTE_MAX));

  return mln_text_clean(start);
}

static void
note(const Reader *reader, MlnRowFate fate, char *reason)
{
  g_array_append_vals(reader->import->notes,
                      &(MlnRowNote){.row = reader->row + 1, .fate = fate, .reason = reason}, 1);
}

static gboolean
find_model(const Reader *reader, const MlnModel **model, GError **error)
{
  const char *make = filled_cell(reader, MLN_COLUMN_MAKE);
  const char *named = filled_cell(reader, MLN_COLUMN_MODEL);
  const char *type = filled_cell(reader, MLN_COLUMN_TYPE);
  g_autofree char *all = g_strjoin(" ", make, named, type, NULL);
  g_autofree char *quoted = quote(*g_strstrip(all) ? all : cell(reader, MLN_COLUMN_NAME));

  *model = mln_cell_model("", named);
  /* An export holds only displays, whatever they are called. */
  if (*model || is_export(reader))
    return TRUE;
  /* The makers of displays make projectors and players too. */
  if (mln_cell_names_other_equipment(type) || mln_cell_names_other_equipment(named))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a display"), quoted);
  if (!mln_cell_names_display(all) &&
      mln_cell_names_other_equipment(cell(reader, MLN_COLUMN_NAME))) {
    g_autofree char *name = quote(cell(reader, MLN_COLUMN_NAME));
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a display"), name);
  }
  *model = mln_cell_model(make, named);
  if (!*model && !*named)
    *model = mln_cell_model("", type);
  if (*model)
    return TRUE;
  /* A maker's other models may speak the same protocol, so they are left to be identified. */
  if (!*all || mln_cell_names_maker(all) || (!*make && mln_cell_names_display(all)))
    return TRUE;
  return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a display model that Mullion knows"),
                  quoted);
}

static gboolean
read_ids(const char *text, MlnIds *ids, GError **error)
{
  g_autofree char *quoted = quote(text);
  int number;

  /* Some models show their IDs as letters. */
  if (g_ascii_isupper(text[0]) && !text[1])
    number = text[0] - 'A' + 1;
  else if (!mln_cell_number(text, MLN_ID_MAX, &number))
    number = 0;
  *ids = (MlnIds){.len = 1, .ids = {(guint8)number}};
  return number > 0 || mln_ids_parse(text, ids, NULL) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a monitor ID from 0 to 255"), quoted);
}

static gboolean
read_link(const Reader *reader, const MlnModel *model, MlnEndpoint *endpoint, GError **error)
{
  const char *port = filled_cell(reader, MLN_COLUMN_PORT);
  const char *baud = filled_cell(reader, MLN_COLUMN_BAUD);
  int number = 0;

  if (endpoint->kind == MLN_ENDPOINT_SERIAL)
    return !*baud || mln_baud_parse(baud, &endpoint->baud, error);
  if (!endpoint->port && *port && (!mln_cell_number(port, G_MAXUINT16, &number) || number == 0)) {
    g_autofree char *quoted = quote(port);
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a TCP port from 1 to 65535"),
                    quoted);
  }
  if (!endpoint->port)
    endpoint->port = number || !model || is_export(reader) ? (guint16)number : model->port;
  return TRUE;
}

/* Rejects placeholders and remarks that would otherwise parse as a host name. */
static gboolean
check_address(const char *text, const char *tidy, GError **error)
{
  g_autofree char *quoted = quote(text);

  if (mln_cell_is_blank(text))
    return *text ? mln_fail(error, MLN_ERROR_BAD_INPUT, _("It has no address yet (“%s”)"), quoted)
                 : mln_fail(error, MLN_ERROR_BAD_INPUT, _("It has no address"));
  if (mln_cell_is_rounded(text))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("The spreadsheet has rounded the address to “%s”: format the column as text"),
                    quoted);

  if (mln_cell_is_false_host(tidy))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not one display’s address"), quoted);
  return TRUE;
}

/* The row's address, with a Windows port replaced by its local path. If the address cell has none,
 * a Windows port in any other cell counts. */
static char *
find_address(const Reader *reader, GError **error)
{
  const char *text = cell(reader, MLN_COLUMN_ADDRESS);
  GPtrArray *ports = reader->import->windows_ports;

  if (is_export(reader))
    return g_strdup(text);
  if (mln_cell_is_blank(text) || mln_cell_is_false_host(text))
    for (char **each = reader->sheet->rows->pdata[reader->row]; *each; each++)
      text = !mln_cell_is_windows_port(text) && mln_cell_is_windows_port(*each) ? *each : text;
  if (!mln_cell_is_windows_port(text))
    return g_strdup(text);

  g_autofree char *port = mln_cell_windows_port(text);
  const char *path = reader->ports ? g_hash_table_lookup(reader->ports, port) : NULL;
  if (ports->len < WINDOWS_PORTS_MAX &&
      !g_ptr_array_find_with_equal_func(ports, port, g_str_equal, NULL))
    g_ptr_array_add(ports, g_strdup(port));
  if (path)
    return mln_cell_move_to_port(text, path);
  mln_fail(error, MLN_ERROR_BAD_INPUT,
           _("“%s” is a Windows port; say which one it is here, such as /dev/ttyUSB0"), port);
  return NULL;
}

gboolean
mln_port_path_check(const char *text, GError **error)
{
  g_autofree char *quoted = quote(text);
  MlnEndpoint endpoint;

  return (text[0] == '/' && mln_endpoint_parse(text, &endpoint, NULL)) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a serial port, such as /dev/ttyUSB0"),
                  quoted);
}

static gboolean
read_addresses(const Reader *reader, const MlnModel *model, GArray *addresses, GError **error)
{
  g_autofree char *text = find_address(reader, error);
  /* An ID such as "TBC" must fail. Taking it as 1 would address another panel of the chain. */
  const char *id = mln_cell_is_unknown(cell(reader, MLN_COLUMN_ID))
                       ? cell(reader, MLN_COLUMN_ID)
                       : filled_cell(reader, MLN_COLUMN_ID);
  MlnIds ids;

  if (!text)
    return FALSE;

  g_autofree char *tidy = is_export(reader) ? mln_text_clean(text) : mln_cell_tidy_address(text);

  if (!(is_export(reader) && *text) && !check_address(text, tidy, error))
    return FALSE;
  if (!mln_address_parse_many(tidy, addresses, error))
    return FALSE;

  MlnEndpoint endpoint = g_array_index(addresses, MlnAddress, 0).endpoint;
  if (!read_link(reader, model, &endpoint, error))
    return FALSE;
  if (*id && (tidy[0] == '/' || !strchr(tidy, '@'))) {
    if (!read_ids(id, &ids, error))
      return FALSE;
    g_array_set_size(addresses, ids.len);
    for (guint i = 0; i < ids.len; i++)
      g_array_index(addresses, MlnAddress, i) = (MlnAddress){.id = ids.ids[i]};
  }
  for (guint i = 0; i < addresses->len; i++) {
    g_array_index(addresses, MlnAddress, i).endpoint = endpoint;
    if (model && !mln_codec_check_id(model->codec, g_array_index(addresses, MlnAddress, i).id,
                                     model->name, error))
      return FALSE;
  }
  return TRUE;
}

static void
fill_in(const Reader *reader, MlnDisplay *display, gboolean is_one_of_many)
{
  const char *name = cell(reader, MLN_COLUMN_NAME);
  const char *mac_text = filled_cell(reader, MLN_COLUMN_MAC);
  const char *serial = filled_cell(reader, MLN_COLUMN_SERIAL);
  g_autofree char *numbered =
      is_one_of_many && *name ? g_strdup_printf("%s %u", name, mln_display_get_address(display)->id)
                              : NULL;
  g_autofree char *quoted = quote(mac_text);
  MlnMac mac;

  mln_display_set_field(display, MLN_FIELD_NAME, numbered ? numbered : name);
  mln_display_set_field(display, MLN_FIELD_ROOM, cell(reader, MLN_COLUMN_ROOM));
  mln_display_set_field(display, MLN_FIELD_NOTES, cell(reader, MLN_COLUMN_NOTES));
  if (mln_cell_is_rounded(serial) && !is_export(reader))
    note(reader, MLN_ROW_TRIMMED,
         g_strdup(_("Imported without its serial number, which the spreadsheet has rounded")));
  else if (!is_one_of_many)
    mln_display_set_field(display, MLN_FIELD_SERIAL, serial);

  if (*mac_text && mln_cell_mac(mac_text, &mac)) {
    g_autofree char *text = mln_mac_to_string(&mac);
    mln_display_set_field(display, MLN_FIELD_MAC, text);
  } else if (*mac_text) {
    note(reader, MLN_ROW_TRIMMED,
         g_strdup_printf(_("Imported without its MAC address: “%s” is not one"), quoted));
  }
}

/* Records that this row has @address, unless an earlier row has. Returns the number of that row, or
 * 0. An address without a port matches every port. */
static guint
claim_address(const Reader *reader, const MlnAddress *address)
{
  MlnAddress portless = *address;

  portless.endpoint.port = 0;
  g_autofree char *exact = mln_address_to_label(address);
  g_autofree char *bare = mln_address_to_label(&portless);
  g_autofree char *any = g_strconcat(bare, "\n", NULL);
  gpointer earlier = g_hash_table_lookup(reader->seen, exact);

  if (!earlier)
    earlier = g_hash_table_lookup(reader->seen, address->endpoint.port ? bare : any);
  if (!earlier) {
    g_hash_table_insert(reader->seen, g_strdup(exact), GUINT_TO_POINTER(reader->row + 1));
    g_hash_table_insert(reader->seen, g_strdup(any), GUINT_TO_POINTER(reader->row + 1));
  }
  return GPOINTER_TO_UINT(earlier);
}

static void
take_display(const Reader *reader, const MlnAddress *address, const MlnModel *model,
             gboolean is_one_of_many)
{
  g_autofree char *label = mln_address_to_label(address);
  guint earlier = claim_address(reader, address);

  if (earlier) {
    note(reader, MLN_ROW_SKIPPED,
         g_strdup_printf(_("Row %u has the same address and monitor ID, %s"), earlier, label));
    return;
  }
  if (mln_site_find_address(reader->site, address)) {
    reader->import->known++;
    note(reader, MLN_ROW_KNOWN, g_strdup_printf(_("%s is in the site already"), label));
    return;
  }
  MlnDisplay *display =
      mln_display_new(address, model, mln_text_same_name(cell(reader, MLN_COLUMN_FIXED), "yes"));
  fill_in(reader, display, is_one_of_many);
  g_ptr_array_add(reader->import->displays, display);
}

static void
read_row(Reader *reader)
{
  g_autoptr(GArray) addresses = g_array_new(FALSE, TRUE, sizeof(MlnAddress));
  g_autoptr(GError) error = NULL;
  const MlnModel *model = NULL;
  MlnMapping headings;
  guint filled = 0;
  int id;

  for (char **each = reader->sheet->rows->pdata[reader->row]; *each; each++)
    filled += **each ? 1 : 0;
  if (filled == 0)
    return;
  /* A long list repeats its headings, and a second table brings its own. */
  if (!strpbrk(cell(reader, MLN_COLUMN_ADDRESS), "0123456789") && filled > 1 &&
      !mln_cell_number(cell(reader, MLN_COLUMN_ID), MLN_ID_MAX, &id) &&
      mln_mapping_from_headings(reader->sheet, reader->row, &headings) &&
      *mln_mapping_cell(&headings, reader->sheet, reader->row, MLN_COLUMN_ADDRESS)) {
    if (!g_strv_equal(reader->sheet->rows->pdata[reader->row],
                      reader->sheet->rows->pdata[MAX(reader->mapping.first_row, 1) - 1]))
      reader->mapping = headings;
    return;
  }
  if (filled == 1 && !mln_cell_is_windows_port(cell(reader, MLN_COLUMN_ADDRESS)) &&
      !strpbrk(cell(reader, MLN_COLUMN_ADDRESS), ".:/") && reader->sheet->columns > 1)
    note(reader, MLN_ROW_SKIPPED, g_strdup(_("It is a heading, or has no address")));
  else if (!find_model(reader, &model, &error) || !read_addresses(reader, model, addresses, &error))
    note(reader, MLN_ROW_SKIPPED, g_strdup(error->message));
  for (guint i = 0; !error && i < addresses->len; i++)
    take_display(reader, &g_array_index(addresses, MlnAddress, i), model, addresses->len > 1);
}

/* The code page is only a guess, so this warns with the first cell that is not ASCII, if any. */
static gboolean
note_encoding(const Reader *reader)
{
  for (char **each = reader->sheet->rows->pdata[reader->row]; *each; each++)
    if (!g_str_is_ascii(*each)) {
      g_autofree char *quoted = quote(*each);

      note(reader, MLN_ROW_TRIMMED,
           g_strdup_printf(_("The file is not UTF-8, and was read as %s. If “%s” is wrong, save "
                             "it as “CSV UTF-8”"),
                           reader->sheet->guessed, quoted));
      return TRUE;
    }
  return FALSE;
}

static void
note_clear(MlnRowNote *row_note)
{
  g_free(row_note->reason);
}

MlnImport *
mln_import_new(const MlnSheet *sheet, const MlnMapping *mapping, MlnSite *site, GError **error)
{
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  gboolean has_address = FALSE;
  gboolean warned = FALSE;

  for (guint i = 0; i < sheet->columns; i++)
    has_address |= mapping->columns[i] == MLN_COLUMN_ADDRESS;
  if (!has_address) {
    mln_fail(error, MLN_ERROR_BAD_FILE, "%s",
             sheet->columns == 0 ? _("It is empty")
                                 : _("No column holds the displays’ addresses. Give one a heading "
                                     "such as “IP Address”"));
    return NULL;
  }

  g_autoptr(MlnImport) import = g_new(MlnImport, 1);
  *import = (MlnImport){.displays = g_ptr_array_new_with_free_func(g_object_unref),
                        .windows_ports = g_ptr_array_new_with_free_func(g_free),
                        .notes = g_array_new(FALSE, FALSE, sizeof(MlnRowNote))};
  g_array_set_clear_func(import->notes, (GDestroyNotify)note_clear);
  for (Reader reader = {.import = import,
                       .sheet = sheet,
                       .mapping = *mapping,
                       .site = site,
                       .seen = seen,
                       .ports = mapping->ports,
                       .row = mapping->first_row};
       reader.row < sheet->rows->len; reader.row++) {
    guint before = import->displays->len;

    read_row(&reader);
    if (sheet->guessed && !warned && import->displays->len > before)
      warned = note_encoding(&reader);
    if (import->displays->len > MLN_DISPLAYS_MAX || import->notes->len > 3 * MLN_DISPLAYS_MAX) {
      mln_fail(error, MLN_ERROR_BAD_FILE, _("A site holds at most %d displays"), MLN_DISPLAYS_MAX);
      return NULL;
    }
  }
  return g_steal_pointer(&import);
}

void
mln_import_free(MlnImport *import)
{
  g_ptr_array_unref(import->displays);
  g_array_unref(import->notes);
  g_ptr_array_unref(import->windows_ports);
  g_free(import);
}

char *
mln_row_note_describe(const MlnRowNote *row_note)
{
  return g_strdup_printf(_("Row %u: %s"), row_note->row, row_note->reason);
}
