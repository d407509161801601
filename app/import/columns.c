#include "import/columns.h"

#include "base/address.h"
#include "import/cells.h"

#include <glib/gi18n.h>

#define ROWS_SAMPLED 100
#define HEADING_LENGTH_MAX 48

/* The known headings, as fold_heading() gives them. An earlier one is the better match, so "IP"
 * wins over "Address", which may be a street. */
static const char *const headings[MLN_N_COLUMNS] = {
    [MLN_COLUMN_NAME] =
        "name displayname devicename screenname monitorname label friendlyname display screen "
        "monitor device bezeichnung geratename nom nombre "
        "naam nome designation description assetname devicelabel deviceref tag item ref reference",
    [MLN_COLUMN_ADDRESS] = "ipaddress ip ipaddr ipv4 ipv4address controlip controlipaddress "
                           "staticip staticipaddress displayip deviceip lanip ipadresse adresseip "
                           "direccionip indirizzoip ipadres hostip iphost host iphostname "
                           "networkaddress address adresse direccion hostname dnsname fqdn "
                           "serialport comport connection",
    [MLN_COLUMN_PORT] = "tcpport controlport ipport lanport port portno portnumber puerto poort",
    [MLN_COLUMN_ID] = "monitorid setid displayid rs232id controlid chainid panelid screenid monid "
                      "unitid idmoniteur idmonitor iddelmonitor id deviceid idno",
    [MLN_COLUMN_MODEL] = "model modelno modelnumber modelname makemodel makeandmodel "
                         "manufacturermodel modell modele modelo modello product partnumber partno",
    [MLN_COLUMN_MAKE] = "make manufacturer brand vendor mfr mfg hersteller marke marque fabricant "
                        "marca fabricante merk",
    [MLN_COLUMN_TYPE] = "devicetype type category equipmenttype equipment kind typ geratetyp tipo",
    [MLN_COLUMN_ROOM] = "room roomname roomno roomnumber location area space zone raum standort "
                        "ort salle piece emplacement lieu sala ubicacion ruimte locatie",
    [MLN_COLUMN_MAC] = "macaddress mac macaddr macid macadresse adressemac direccionmac macadres "
                       "ethernetaddress hardwareaddress physicaladdress lanmac",
    [MLN_COLUMN_SERIAL] =
        "serialnumber serialno serial sn serialnum seriennummer numerodeserie noserie serienummer",
    [MLN_COLUMN_NOTES] = "notes note comments comment remarks remark bemerkung bemerkungen notizen "
                         "kommentar remarques notas observaciones",
    [MLN_COLUMN_BAUD] = "baud baudrate",
    [MLN_COLUMN_FIXED] = "modelfixed",
};

const char *
mln_column_label(MlnColumn column)
{
  static const char *const labels[MLN_N_COLUMNS] = {
      N_("Not Imported"), N_("Name"),          N_("Address"),       N_("TCP Port"),
      N_("Monitor ID"),   N_("Model"),         N_("Make"),          N_("Kind of Equipment"),
      N_("Room"),         N_("MAC Address"),   N_("Serial Number"), N_("Notes"),
      N_("Baud Rate"),    N_("Model Is Fixed")};

  return _(labels[column]);
}

const char *
mln_mapping_cell(const MlnMapping *mapping, const MlnSheet *sheet, guint row, MlnColumn column)
{
  for (guint i = 0; i < sheet->columns; i++)
    if (mapping->columns[i] == column && *mln_sheet_cell(sheet, row, i))
      return mln_sheet_cell(sheet, row, i);
  return "";
}

/* "IP Address (static)" becomes " ipaddress ". */
static char *
fold_heading(const char *cell)
{
  g_autofree char *ascii = strlen(cell) <= HEADING_LENGTH_MAX ? g_str_to_ascii(cell, "C") : NULL;
  GString *folded = g_string_new(" ");

  for (const char *c = ascii; c && *c && *c != '(' && *c != '['; c++)
    if (g_ascii_isalnum(*c))
      g_string_append_c(folded, g_ascii_tolower(*c));
  return g_string_free(g_string_append_c(folded, ' '), FALSE);
}

/* The position of @heading in @words, or G_MAXSIZE; lower is better. "Panel IP" matches "IP", but
 * ranks below every exact match. */
static gsize
rank(const char *words, const char *heading)
{
  static const char *const subjects[] = {"display", "screen", "monitor", "panel",
                                         "device",  "tile",   "lcd",     "new"};
  const char *match = strstr(words, heading);

  for (gsize i = 0; !match && i < G_N_ELEMENTS(subjects); i++) {
    g_autofree char *rest = g_str_has_prefix(heading + 1, subjects[i])
                                ? g_strconcat(" ", heading + 1 + strlen(subjects[i]), NULL)
                                : NULL;

    if (rest && strstr(words, rest))
      return strlen(words) + (gsize)(strstr(words, rest) - words);
  }
  return match ? (gsize)(match - words) : G_MAXSIZE;
}

/* A column such as "Gateway" is full of addresses that are not the displays'. */
static gboolean
is_about_the_network(const char *cell)
{
  g_autofree char *heading = fold_heading(cell);

  return g_regex_match_simple(
      "gateway| gw |mask|subnet|dns|ntp|switch|router|player|processor| old", heading,
      G_REGEX_DEFAULT, G_REGEX_MATCH_DEFAULT);
}

static gboolean
has(const MlnMapping *mapping, MlnColumn column)
{
  for (guint i = 0; i < MLN_SHEET_COLUMNS_MAX; i++)
    if (mapping->columns[i] == column)
      return TRUE;
  return FALSE;
}

/* Returns how many of the headings in @row are known. */
static guint
map_headings(const MlnSheet *sheet, guint row, MlnMapping *mapping)
{
  g_autoptr(GPtrArray) folded = g_ptr_array_new_with_free_func(g_free);
  guint known = 0;

  *mapping = (MlnMapping){.first_row = row + 1};
  for (guint i = 0; i < sheet->columns; i++)
    g_ptr_array_add(folded, fold_heading(mln_sheet_cell(sheet, row, i)));
  for (MlnColumn column = MLN_COLUMN_NAME; column < MLN_N_COLUMNS; column++) {
    g_autofree char *words = g_strdup_printf(" %s ", headings[column]);
    gsize best = G_MAXSIZE;
    guint at = 0;

    for (guint i = 0; i < sheet->columns; i++) {
      gsize match = mapping->columns[i] ? G_MAXSIZE : rank(words, folded->pdata[i]);

      if (match < best) {
        best = match;
        at = i;
      }
    }
    if (best != G_MAXSIZE) {
      mapping->columns[at] = column;
      known++;
    }
  }
  return known;
}

static gboolean
is_address(const char *cell)
{
  if (mln_cell_is_windows_port(cell))
    return TRUE;
  if (!strpbrk(cell, ".,:/"))
    return FALSE;

  g_autofree char *tidy = mln_cell_tidy_address(cell);
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));
  if (!mln_address_parse_many(tidy, addresses, NULL))
    return FALSE;
  const MlnEndpoint *endpoint = &g_array_index(addresses, MlnAddress, 0).endpoint;
  return endpoint->kind == MLN_ENDPOINT_SERIAL || g_hostname_is_ip_address(endpoint->place);
}

static gboolean
holds_address(const MlnSheet *sheet, guint row)
{
  for (guint i = 0; i < sheet->columns; i++)
    if (is_address(mln_sheet_cell(sheet, row, i)))
      return TRUE;
  return FALSE;
}

static MlnColumn
looks_like(const char *cell)
{
  MlnMac mac;
  int number;

  if (is_address(cell))
    return MLN_COLUMN_ADDRESS;
  if (mln_mac_parse(cell, &mac, NULL))
    return MLN_COLUMN_MAC;
  if (mln_cell_number(cell, G_MAXUINT16, &number))
    return number > MLN_ID_MAX ? MLN_COLUMN_PORT : MLN_COLUMN_ID;
  return mln_cell_model("", cell) ? MLN_COLUMN_MODEL : MLN_COLUMN_NAME;
}

/* What most of a column's cells look like. */
static MlnColumn
guess_column(const MlnSheet *sheet, guint first_row, guint column)
{
  guint votes[MLN_N_COLUMNS] = {0};
  MlnColumn best = MLN_COLUMN_IGNORED;

  for (guint row = first_row; row < MIN(sheet->rows->len, first_row + ROWS_SAMPLED); row++) {
    const char *cell = mln_sheet_cell(sheet, row, column);
    /* A repeated heading starts another table. Reading on would also be slow with many tables. */
    if (first_row > 0 && *cell && g_str_equal(cell, mln_sheet_cell(sheet, first_row - 1, column)))
      break;

    MlnColumn kind = mln_cell_is_blank(cell) ? MLN_COLUMN_IGNORED : looks_like(cell);

    /* Any text could be a name, so a cell that looks like something else gets more votes. */
    votes[kind] += kind == MLN_COLUMN_IGNORED ? 0 : kind == MLN_COLUMN_NAME ? 1 : 3;
    if (votes[kind] > votes[best])
      best = kind;
  }
  return best;
}

/* A bare "ID" or "Port" may be an asset tag or a socket on a network switch, so such a column stays
 * mapped only if its cells look right. */
static void
check_vague_headings(const MlnSheet *sheet, MlnMapping *mapping)
{
  for (guint i = 0; i < sheet->columns; i++) {
    g_autofree char *heading = fold_heading(mln_sheet_cell(sheet, mapping->first_row - 1, i));
    MlnColumn column = mapping->columns[i];
    gboolean vague = (column == MLN_COLUMN_PORT && g_str_has_prefix(heading, " port")) ||
                     (column == MLN_COLUMN_ID && strstr(" id deviceid idno ", heading));
    MlnColumn seen = vague ? guess_column(sheet, mapping->first_row, i) : column;

    if (seen != column && seen != MLN_COLUMN_IGNORED)
      mapping->columns[i] =
          seen == MLN_COLUMN_NAME && column == MLN_COLUMN_ID && !has(mapping, MLN_COLUMN_NAME)
              ? MLN_COLUMN_NAME
              : MLN_COLUMN_IGNORED;
  }
}

gboolean
mln_mapping_from_headings(const MlnSheet *sheet, guint row, MlnMapping *mapping)
{
  if (holds_address(sheet, row))
    return FALSE;

  guint known = map_headings(sheet, row, mapping);
  if (known < 2 && !has(mapping, MLN_COLUMN_ADDRESS))
    return FALSE;
  check_vague_headings(sheet, mapping);
  return TRUE;
}

/* The row just above the first address counts as headings if even one of them is known. */
static MlnMapping
map_weak_headings(const MlnSheet *sheet)
{
  MlnMapping mapping;

  for (guint row = 0; row < MIN(sheet->rows->len, ROWS_SAMPLED); row++)
    if (holds_address(sheet, row))
      return row > 0 && map_headings(sheet, row - 1, &mapping) > 0 ? mapping : (MlnMapping){0};
  return (MlnMapping){0};
}

MlnMapping
mln_mapping_guess(const MlnSheet *sheet)
{
  MlnMapping mapping = {0};
  MlnMapping candidate;

  for (guint row = 0;
       row < MIN(sheet->rows->len, ROWS_SAMPLED) && !has(&mapping, MLN_COLUMN_ADDRESS); row++)
    if (mln_mapping_from_headings(sheet, row, &candidate))
      mapping = candidate;
  if (mapping.first_row == 0)
    mapping = map_weak_headings(sheet);
  if (mapping.first_row > 0)
    check_vague_headings(sheet, &mapping);

  for (guint i = 0; i < sheet->columns; i++) {
    gboolean settled = mapping.columns[i] ||
                       (mapping.first_row > 0 &&
                        is_about_the_network(mln_sheet_cell(sheet, mapping.first_row - 1, i)));
    MlnColumn column = settled ? MLN_COLUMN_IGNORED : guess_column(sheet, mapping.first_row, i);

    if (column == MLN_COLUMN_NAME && has(&mapping, column))
      column = MLN_COLUMN_ROOM;
    /* Under an unknown heading, only addresses are recognized from their content. */
    if (column && !has(&mapping, column) &&
        (mapping.first_row == 0 || column == MLN_COLUMN_ADDRESS))
      mapping.columns[i] = column;
  }
  return mapping;
}
