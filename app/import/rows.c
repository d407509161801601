/* Reads the rows of a list into MlnListed. */

#include "base/text.h"
#include "import/cells.h"
#include "import/listed.h"

#include <glib/gi18n.h>

#define WINDOWS_PORTS_MAX 64

typedef struct {
  MlnImport *import;
  const MlnSheet *sheet;
  MlnMapping mapping;
  MlnTable table;
  GHashTable *seen; /* address -> row number */
  guint displays;
  guint row;
  const char *cells[MLN_N_COLUMNS];
  const char *above[MLN_N_COLUMNS]; /* the last filled ones since an empty row; may be NULL */
  gboolean has_port;
  guint first_roomless;   /* the number of a row whose room could be filled down, or 0 */
  gboolean repeats_rooms; /* so an empty room is meant to be empty */
  gboolean is_encoding_noted;
} Reader;

static const char *
cell(const Reader *reader, MlnColumn column)
{
  return reader->cells[column];
}

static gboolean
has_mark(const Reader *reader, guint column, MlnMark mark)
{
  return mln_sheet_has_mark(reader->sheet, reader->row, column, mark);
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

static void
note(const Reader *reader, MlnRowFate fate, char *reason)
{
  mln_import_note(reader->import, reader->row + 1, fate, reason);
}

static gboolean
find_model(const Reader *reader, const MlnModel **model, GError **error)
{
  const char *make = filled_cell(reader, MLN_COLUMN_MAKE);
  const char *named = filled_cell(reader, MLN_COLUMN_MODEL);
  const char *type = filled_cell(reader, MLN_COLUMN_TYPE);
  g_autofree char *all = g_strjoin(" ", make, named, type, NULL);
  g_autofree char *quoted = mln_cell_quote(*g_strstrip(all) ? all : cell(reader, MLN_COLUMN_NAME));

  *model = *named && mln_cell_model("", named) ? mln_cell_model(make, named) : NULL;
  /* An export holds only displays, whatever they are called. */
  if (*model || is_export(reader))
    return TRUE;
  /* The makers of displays make projectors and players too. */
  if (mln_cell_names_other_equipment(type) || mln_cell_names_other_equipment(named))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a display"), quoted);
  if (!mln_cell_names_display(all) &&
      mln_cell_names_other_equipment(cell(reader, MLN_COLUMN_NAME))) {
    g_autofree char *name = mln_cell_quote(cell(reader, MLN_COLUMN_NAME));
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a display"), name);
  }
  *model = !*named && mln_cell_model("", type) ? mln_cell_model(make, type)
                                               : mln_cell_model(make, named);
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
  g_autofree char *quoted = mln_cell_quote(text);

  /* Some models show their IDs as letters. */
  if (g_ascii_isupper(text[0]) && !text[1]) {
    *ids = (MlnIds){.len = 1, .ids = {(guint8)(text[0] - 'A' + 1)}};
    return TRUE;
  }
  if (mln_cell_is_date(text))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("The spreadsheet has turned the monitor IDs into the date “%s”: format the "
                      "column as text"),
                    quoted);
  return mln_cell_ids(text, ids) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a monitor ID from 0 to 255"), quoted);
}

static gboolean
read_link(Reader *reader, const MlnModel *model, MlnEndpoint *endpoint, GError **error)
{
  const char *port = filled_cell(reader, MLN_COLUMN_PORT);
  const char *baud = filled_cell(reader, MLN_COLUMN_BAUD);
  int number = 0;

  reader->has_port = endpoint->kind == MLN_ENDPOINT_SERIAL
                         ? *baud || endpoint->baud != MLN_DEFAULT_BAUD || is_export(reader)
                         : *port || endpoint->port;
  if (endpoint->kind == MLN_ENDPOINT_SERIAL)
    return !*baud || mln_baud_parse(baud, &endpoint->baud, error);
  if (!endpoint->port && *port && (!mln_cell_number(port, G_MAXUINT16, &number) || number == 0)) {
    g_autofree char *quoted = mln_cell_quote(port);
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
  g_autofree char *quoted = mln_cell_quote(text);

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
    for (guint i = reader->table.first_column; i < reader->table.end_column; i++) {
      const char *each = mln_sheet_cell(reader->sheet, reader->row, i);

      if (!mln_cell_is_windows_port(text) && mln_cell_is_windows_port(each) &&
          !has_mark(reader, i, MLN_MARK_STRUCK))
        text = each;
    }
  if (!*text && reader->above[MLN_COLUMN_ADDRESS] && *filled_cell(reader, MLN_COLUMN_ID)) {
    mln_fail(error, MLN_ERROR_BAD_INPUT,
             _("It has no address. If it shares the one above, fill that down"));
    return NULL;
  }
  if (!mln_cell_is_windows_port(text))
    return g_strdup(text);

  g_autofree char *port = mln_cell_windows_port(text);
  GHashTable *paths = reader->import->options.ports;
  const char *path = paths ? g_hash_table_lookup(paths, port) : NULL;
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
  g_autofree char *quoted = mln_cell_quote(text);
  MlnEndpoint endpoint;

  return (text[0] == '/' && mln_endpoint_parse(text, &endpoint, NULL)) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a serial port, such as /dev/ttyUSB0"),
                  quoted);
}

static gboolean
read_addresses(Reader *reader, const MlnModel *model, GArray *addresses, GError **error)
{
  g_autofree char *text = find_address(reader, error);
  /* An ID such as "TBC" must fail. Taking it as 1 would address another panel of the chain. */
  const char *id = mln_cell_is_unknown(cell(reader, MLN_COLUMN_ID))
                       ? cell(reader, MLN_COLUMN_ID)
                       : filled_cell(reader, MLN_COLUMN_ID);
  MlnIds ids;

  if (!text)
    return FALSE;
  /* An ID that has been typed over the export's 1 is no longer assumed. */
  if (g_str_equal(id, "1") && mln_text_same_name(cell(reader, MLN_COLUMN_ID_ASSUMED), "yes"))
    id = "";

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
  g_autofree char *quoted = mln_cell_quote(mac_text);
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

/* Says why, unless the row's cells give each of its @count displays a place. */
static gboolean
read_places(const Reader *reader, guint count, MlnIds *rows, MlnIds *columns, GError **error)
{
  const char *texts[] = {filled_cell(reader, MLN_COLUMN_ROW),
                         filled_cell(reader, MLN_COLUMN_COLUMN)};
  MlnIds *places[] = {rows, columns};

  if (!*texts[0] || !*texts[1])
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("It needs both a row and a column"));
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
    g_autofree char *quoted = mln_cell_quote(texts[i]);

    if (!mln_cell_places(texts[i], places[i]))
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a row or a column"), quoted);
  }
  return rows->len * columns->len == count ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("It must have one place on the wall for each monitor ID"));
}

static MlnSettings *
read_settings(const Reader *reader)
{
  MlnSettings *settings = NULL;

  for (guint i = reader->table.first_column; i < reader->table.end_column; i++) {
    const MlnFeature *feature = reader->mapping.meanings[i].feature;
    const char *text = mln_sheet_cell(reader->sheet, reader->row, i);

    if (!feature || !*text || has_mark(reader, i, MLN_MARK_STRUCK) ||
        (!is_export(reader) && mln_cell_is_no_value(text)))
      continue;
    settings = settings ? settings : mln_settings_new();
    mln_settings_put(settings, feature->name, mln_value_text(text));
  }
  return settings;
}

static MlnDisplay *
make_display(Reader *reader, const MlnAddress *address, const MlnModel *model,
             gboolean is_one_of_many)
{
  g_autofree char *label = mln_address_to_label(address);
  guint earlier = claim_address(reader, address);

  if (earlier) {
    note(reader, MLN_ROW_SKIPPED,
         g_strdup_printf(_("Row %u has the same address and monitor ID, %s"), earlier, label));
    return NULL;
  }

  MlnDisplay *display =
      mln_display_new(address, model, mln_text_same_name(cell(reader, MLN_COLUMN_FIXED), "yes"));
  fill_in(reader, display, is_one_of_many);
  reader->displays++;
  return display;
}

/* A "Row" alone may only number the list's rows, and a "Wall" alone may be "north". */
static gboolean
wants_place(const Reader *reader)
{
  return mln_mapping_has(&reader->mapping, &reader->table, MLN_COLUMN_ROW) &&
         mln_mapping_has(&reader->mapping, &reader->table, MLN_COLUMN_COLUMN) &&
         (*filled_cell(reader, MLN_COLUMN_WALL) || *filled_cell(reader, MLN_COLUMN_ROW) ||
          *filled_cell(reader, MLN_COLUMN_COLUMN));
}

/* Several displays fill their places row by row. With no @addresses, only the place is kept. */
static void
take_displays(Reader *reader, const GArray *addresses, const MlnModel *model)
{
  g_autoptr(GError) error = NULL;
  guint count = MAX(addresses->len, 1);
  MlnIds rows = {0};
  MlnIds columns = {0};
  MlnSize size = {0};
  gboolean has_place = wants_place(reader) && read_places(reader, count, &rows, &columns, &error);

  if (error && addresses->len > 0)
    note(reader, MLN_ROW_TRIMMED, g_strdup_printf(_("Not put on a wall: %s"), error->message));
  if (!mln_size_parse(cell(reader, MLN_COLUMN_WALL_SIZE), &size, NULL))
    size = (MlnSize){0};
  for (guint i = 0; i < count && (addresses->len > 0 || has_place); i++) {
    MlnListed listed = {.row = reader->row + 1,
                        .has_port = reader->has_port,
                        .is_export = is_export(reader),
                        .settings = read_settings(reader)};

    if (addresses->len > 0)
      listed.display =
          make_display(reader, &g_array_index(addresses, MlnAddress, i), model, count > 1);
    if (has_place)
      listed.place = (MlnListedPlace){.wall = mln_text_clean(filled_cell(reader, MLN_COLUMN_WALL)),
                                      .row = rows.ids[i / columns.len],
                                      .column = columns.ids[i % columns.len],
                                      .size = size};
    if (listed.display || has_place)
      g_ptr_array_add(reader->import->listed, g_memdup2(&listed, sizeof listed));
    else
      mln_settings_free(listed.settings);
  }
}

/* Takes the first filled cell for each meaning, leaving out those that are struck out. Returns
 * whether the row as a whole is struck out, which is so if its name, address or ID is. */
static gboolean
read_cells(Reader *reader)
{
  gboolean is_struck[MLN_N_COLUMNS] = {0};

  for (MlnColumn column = 0; column < MLN_N_COLUMNS; column++)
    reader->cells[column] = "";
  for (guint i = reader->table.first_column; i < reader->table.end_column; i++) {
    MlnColumn column = reader->mapping.meanings[i].column;

    if (has_mark(reader, i, MLN_MARK_STRUCK))
      is_struck[column] = TRUE;
    else if (!*reader->cells[column])
      reader->cells[column] = mln_sheet_cell(reader->sheet, reader->row, i);
  }
  return is_struck[MLN_COLUMN_NAME] || is_struck[MLN_COLUMN_ID] ||
         (is_struck[MLN_COLUMN_ADDRESS] && !*cell(reader, MLN_COLUMN_ADDRESS));
}

/* CSV and the clipboard keep only the first row of a merged cell. An empty wall beside a row and a
 * column must be such a cell, but an empty room or address may just be unknown. */
static void
fill_down(Reader *reader)
{
  static const MlnColumn shared[] = {MLN_COLUMN_ROOM, MLN_COLUMN_ADDRESS, MLN_COLUMN_PORT,
                                     MLN_COLUMN_BAUD, MLN_COLUMN_MODEL,   MLN_COLUMN_MAKE,
                                     MLN_COLUMN_TYPE, MLN_COLUMN_WALL};
  const char **above = reader->above;
  gboolean lacks_room = !*cell(reader, MLN_COLUMN_ROOM) && above[MLN_COLUMN_ROOM];
  gboolean lacks_link = !*cell(reader, MLN_COLUMN_ADDRESS) && above[MLN_COLUMN_ADDRESS] &&
                        *filled_cell(reader, MLN_COLUMN_ID);
  gboolean fills = reader->import->options.fills_down;

  reader->import->can_fill_down |= lacks_room || lacks_link;
  reader->repeats_rooms |= g_strcmp0(cell(reader, MLN_COLUMN_ROOM), above[MLN_COLUMN_ROOM]) == 0;
  if (lacks_room && !fills && !reader->first_roomless)
    reader->first_roomless = reader->row + 1;
  for (gsize i = 0; i < G_N_ELEMENTS(shared); i++) {
    MlnColumn column = shared[i];
    gboolean is_due = column == MLN_COLUMN_WALL   ? *filled_cell(reader, MLN_COLUMN_COLUMN) != '\0'
                      : column == MLN_COLUMN_ROOM ? fills
                                                  : fills && lacks_link;

    if (above[column] && (*cell(reader, column) ? mln_cell_is_ditto(cell(reader, column)) : is_due))
      reader->cells[column] = above[column];
    if (*cell(reader, column) || (column != MLN_COLUMN_ROOM && !lacks_link))
      above[column] = *filled_cell(reader, column) ? cell(reader, column) : NULL;
  }
}

static void
warn_of_marks(const Reader *reader)
{
  gboolean is_hidden = FALSE;

  for (guint i = reader->table.first_column; i < reader->table.end_column; i++) {
    is_hidden |= has_mark(reader, i, MLN_MARK_HIDDEN);
    if (reader->mapping.meanings[i].column && has_mark(reader, i, MLN_MARK_STRUCK)) {
      g_autofree char *quoted = mln_cell_quote(mln_sheet_cell(reader->sheet, reader->row, i));

      note(reader, MLN_ROW_TRIMMED,
           g_strdup_printf(_("Imported without “%s”, which is struck out"), quoted));
    }
  }
  if (is_hidden)
    note(reader, MLN_ROW_TRIMMED, g_strdup(_("Imported, though the spreadsheet hides it")));
}

/* The code page is only a guess, so this warns with the first cell that is not ASCII, if any. */
static void
warn_of_encoding(Reader *reader)
{
  for (char **each = reader->sheet->rows->pdata[reader->row]; *each && !reader->is_encoding_noted;
       each++)
    if (!g_str_is_ascii(*each)) {
      g_autofree char *quoted = mln_cell_quote(*each);

      note(reader, MLN_ROW_TRIMMED,
           g_strdup_printf(_("The file is not UTF-8, and was read as %s. If “%s” is wrong, save "
                             "it as “CSV UTF-8”"),
                           reader->sheet->guessed, quoted));
      reader->is_encoding_noted = TRUE;
    }
}

static void
warn_of_columns(const Reader *reader)
{
  const MlnTable *table = &reader->table;
  g_autoptr(GPtrArray) doubts = mln_mapping_list_doubts(&reader->mapping, table, reader->sheet);

  if (mln_mapping_has(&reader->mapping, table, MLN_COLUMN_WALL) &&
      !(mln_mapping_has(&reader->mapping, table, MLN_COLUMN_ROW) &&
        mln_mapping_has(&reader->mapping, table, MLN_COLUMN_COLUMN)))
    g_ptr_array_add(doubts, g_strdup(_("To draw walls, the list also needs the headings “Row” and "
                                       "“Column”")));
  for (guint i = 0; i < doubts->len; i++)
    mln_import_note(reader->import, table->first_row + (table->heading_rows > 0 ? 0 : 1),
                    MLN_ROW_TRIMMED, g_strdup(doubts->pdata[i]));
}

static gboolean
repeats_row(const Reader *reader, guint row)
{
  for (guint i = reader->table.first_column; i < reader->table.end_column; i++)
    if (!g_str_equal(mln_sheet_cell(reader->sheet, row, i),
                     mln_sheet_cell(reader->sheet, reader->row, i)))
      return FALSE;
  return TRUE;
}

/* A long list repeats its headings, and a second table below the first brings its own. */
static gboolean
take_headings(Reader *reader, guint filled)
{
  int id;

  for (guint i = 1; i <= reader->table.heading_rows; i++)
    if (repeats_row(reader, reader->table.first_row - i))
      return TRUE;
  if (strpbrk(cell(reader, MLN_COLUMN_ADDRESS), "0123456789") || filled < 2 ||
      mln_cell_number(cell(reader, MLN_COLUMN_ID), MLN_ID_MAX, &id) ||
      !mln_mapping_from_headings(&reader->mapping, &reader->table, reader->sheet, reader->row))
    return FALSE;
  reader->row = reader->table.first_row - 1;
  memset((gpointer)reader->above, 0, sizeof reader->above);
  warn_of_columns(reader);
  return TRUE;
}

/* Not counting those that continue a merged cell. */
static guint
count_filled(const Reader *reader)
{
  guint filled = 0;

  for (guint i = reader->table.first_column; i < reader->table.end_column; i++)
    if (*mln_sheet_cell(reader->sheet, reader->row, i) && !has_mark(reader, i, MLN_MARK_MERGED))
      filled++;
  return filled;
}

static gboolean
is_lone_heading(const Reader *reader, guint filled)
{
  const char *address = cell(reader, MLN_COLUMN_ADDRESS);

  return filled == 1 && !mln_cell_is_windows_port(address) && !strpbrk(address, ".:/") &&
         reader->table.end_column - reader->table.first_column > 1;
}

static void
read_row(Reader *reader)
{
  guint filled = count_filled(reader);

  if (filled == 0) {
    memset((gpointer)reader->above, 0, sizeof reader->above);
    return;
  }

  gboolean is_struck = read_cells(reader);
  /* A row of totals has a row and a column too, but none of these. */
  gboolean is_tile = *cell(reader, MLN_COLUMN_WALL) || *cell(reader, MLN_COLUMN_ADDRESS) ||
                     *cell(reader, MLN_COLUMN_MODEL);
  if (take_headings(reader, filled))
    return;
  if (!is_export(reader) && (filled > 1 || *cell(reader, MLN_COLUMN_ADDRESS) ||
                             *cell(reader, MLN_COLUMN_ID) || *cell(reader, MLN_COLUMN_ROOM)))
    fill_down(reader);
  if (is_struck || is_lone_heading(reader, filled)) {
    note(reader, MLN_ROW_SKIPPED,
         g_strdup(is_struck ? _("It is struck out") : _("It is a heading, or has no address")));
    return;
  }

  g_autoptr(GArray) addresses = g_array_new(FALSE, TRUE, sizeof(MlnAddress));
  g_autoptr(GError) error = NULL;
  const MlnModel *model = NULL;
  guint before = reader->displays;
  gboolean is_display = find_model(reader, &model, &error);
  if (!is_display || !read_addresses(reader, model, addresses, &error)) {
    note(reader, MLN_ROW_SKIPPED, g_strdup(error->message));
    g_array_set_size(addresses, 0);
  }
  if (is_display && (is_tile || addresses->len > 0))
    take_displays(reader, addresses, model);
  if (reader->displays > before)
    warn_of_marks(reader);
  if (reader->displays > before && reader->sheet->guessed)
    warn_of_encoding(reader);
}

static gboolean
read_table(Reader *reader, GError **error)
{
  memset((gpointer)reader->above, 0, sizeof reader->above);
  warn_of_columns(reader);
  for (reader->row = reader->table.first_row; reader->row < reader->sheet->rows->len;
       reader->row++) {
    read_row(reader);
    if (reader->displays > MLN_DISPLAYS_MAX || reader->import->notes->len > 3 * MLN_DISPLAYS_MAX)
      return mln_fail(error, MLN_ERROR_BAD_FILE, _("A site holds at most %d displays"),
                      MLN_DISPLAYS_MAX);
  }
  return TRUE;
}

gboolean
mln_import_read_rows(MlnImport *import, const MlnSheet *sheet, const MlnMapping *mapping,
                     GError **error)
{
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  Reader reader = {.import = import, .sheet = sheet, .mapping = *mapping, .seen = seen};

  for (guint i = 0; i < mapping->n_tables; i++) {
    reader.table = mapping->tables[i];
    if (mln_mapping_has(mapping, &reader.table, MLN_COLUMN_ADDRESS) && !read_table(&reader, error))
      return FALSE;
  }
  if (reader.first_roomless && !reader.repeats_rooms)
    mln_import_note(import, reader.first_roomless, MLN_ROW_TRIMMED,
                    g_strdup(_("It has no room. If it shares the one above, fill that down")));
  if (sheet->strikes_by_rule)
    mln_import_note(import, MAX(mapping->tables[0].first_row, 1), MLN_ROW_TRIMMED,
                    g_strdup(_("Rows that only conditional formatting strikes out are imported")));
  return TRUE;
}
