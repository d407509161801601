#include "import/table.h"

#include "base/text.h"
#include "import/cells.h"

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

gboolean
mln_table_row_holds_address(const MlnTable *table, const MlnSheet *sheet, guint row)
{
  for (guint i = table->first_column; i < table->end_column; i++)
    if (is_address(mln_sheet_cell(sheet, row, i)))
      return TRUE;
  return FALSE;
}

static MlnColumn
looks_like(const char *cell, gboolean is_headed_id)
{
  MlnMac mac;
  MlnIds ids;
  int number;

  if (is_headed_id &&
      (mln_cell_ids(cell, &ids) || mln_cell_is_date(cell) || mln_cell_is_range(cell)))
    return MLN_COLUMN_ID;
  if (is_address(cell))
    return MLN_COLUMN_ADDRESS;
  if (mln_mac_parse(cell, &mac, NULL))
    return MLN_COLUMN_MAC;
  if (mln_cell_number(cell, G_MAXUINT16, &number))
    return number > MLN_ID_MAX ? MLN_COLUMN_PORT : MLN_COLUMN_ID;
  if (mln_cell_ids(cell, &ids))
    return MLN_COLUMN_ID;
  return mln_cell_model("", cell) ? MLN_COLUMN_MODEL : MLN_COLUMN_NAME;
}

MlnLooks
mln_table_look_at(const MlnTable *table, const MlnSheet *sheet, guint column, gboolean is_headed_id)
{
  guint first = table->first_row;
  guint votes[MLN_N_COLUMNS] = {0};
  MlnColumn best = MLN_COLUMN_IGNORED;

  for (guint row = first; row < MIN(sheet->rows->len, first + MLN_ROWS_SAMPLED); row++) {
    const char *cell = mln_sheet_cell(sheet, row, column);
    /* A repeated heading starts another table. Reading on would also be slow with many tables. */
    if (table->heading_rows > 0 && *cell &&
        g_str_equal(cell, mln_sheet_cell(sheet, first - 1, column)))
      break;

    MlnColumn kind = mln_cell_is_blank(cell) ? MLN_COLUMN_IGNORED : looks_like(cell, is_headed_id);

    /* Any text could be a name, so a cell that looks like something else gets more votes. */
    votes[kind] += kind == MLN_COLUMN_IGNORED ? 0 : kind == MLN_COLUMN_NAME ? 1 : 3;
    if (votes[kind] > votes[best])
      best = kind;
  }
  return (MlnLooks){.likeliest = best, .has_address = votes[MLN_COLUMN_ADDRESS] > 0};
}

char *
mln_table_heading(const MlnTable *table, const MlnSheet *sheet, guint column)
{
  const char *upper =
      table->heading_rows > 1 ? mln_sheet_cell(sheet, table->first_row - 2, column) : "";
  const char *lower =
      table->heading_rows > 0 ? mln_sheet_cell(sheet, table->first_row - 1, column) : "";
  g_autofree char *both = g_strjoin(" ", g_str_equal(upper, lower) ? "" : upper, lower, NULL);

  return mln_text_clean(both);
}

/* The heading of a column that is no longer in use may be struck out. */
static MlnHeading
read_cell(const MlnSheet *sheet, guint row, guint column)
{
  MlnHeading heading = mln_heading_read(mln_sheet_cell(sheet, row, column));

  if (mln_sheet_has_mark(sheet, row, column, MLN_MARK_STRUCK))
    heading.subject = MLN_SUBJECT_OTHER;
  return heading;
}

typedef struct {
  guint filled;
  guint first_filled; /* a column */
  guint known;        /* headings, and names of equipment */
  guint subjects;
} Count;

static Count
count_row(const MlnTable *table, const MlnSheet *sheet, guint row)
{
  Count count = {0};

  for (guint i = table->end_column; i-- > table->first_column;) {
    const char *cell = mln_sheet_cell(sheet, row, i);
    MlnHeading heading = mln_heading_read(cell);

    count.filled += *cell ? 1 : 0;
    count.first_filled = *cell ? i : count.first_filled;
    count.known += heading.column || heading.is_subject || *cell == '(' ? 1 : 0;
    count.subjects += heading.is_subject ? 1 : 0;
  }
  return count;
}

static gboolean
is_mostly_known(Count count)
{
  return 2 * count.known > count.filled;
}

/* Whether each piece of equipment in a row has its own, as with an address but not with a room. */
static gboolean
is_per_device(MlnColumn column)
{
  return column >= MLN_COLUMN_NAME && column <= MLN_COLUMN_SERIAL && column != MLN_COLUMN_ROOM;
}

/* An upper heading spans the empty cells to its right. It may name the equipment ("Player" above
 * "IP"), the field ("IP" above "Player"), or half of it ("Monitor" above "ID"). */
static void
read_two_rows(const MlnTable *table, const MlnSheet *sheet, MlnHeading *headings)
{
  guint top = table->first_row - 2;
  gboolean are_headings = is_mostly_known(count_row(table, sheet, top));
  MlnHeading upper = {0};

  for (guint i = table->first_column; i < table->end_column; i++) {
    gboolean has_upper = *mln_sheet_cell(sheet, top, i) != '\0';
    g_autofree char *text = mln_table_heading(table, sheet, i);
    MlnHeading joined = mln_heading_read(text);
    MlnHeading lower = read_cell(sheet, top + 1, i);
    MlnHeading *heading = &headings[i];

    upper = has_upper ? read_cell(sheet, top, i) : upper;
    if (lower.is_subject && lower.subject && is_per_device(upper.column) && !upper.is_subject) {
      *heading = upper;
      heading->subject = lower.subject;
    } else if (has_upper && joined.column && (are_headings || !lower.column)) {
      *heading = joined;
      if (mln_sheet_has_mark(sheet, top, i, MLN_MARK_STRUCK) ||
          mln_sheet_has_mark(sheet, top + 1, i, MLN_MARK_STRUCK))
        heading->subject = MLN_SUBJECT_OTHER;
    } else {
      *heading = lower;
      if (!lower.subject && (is_per_device(lower.column) || !lower.column) &&
          (lower.column != MLN_COLUMN_ID || lower.is_vague || has_upper))
        heading->subject = upper.subject;
    }
  }
}

void
mln_table_read_headings(const MlnTable *table, const MlnSheet *sheet, MlnHeading *headings)
{
  if (table->heading_rows > 1) {
    read_two_rows(table, sheet, headings);
    return;
  }
  for (guint i = table->first_column; i < table->end_column; i++)
    headings[i] =
        table->heading_rows > 0 ? read_cell(sheet, table->first_row - 1, i) : (MlnHeading){0};
}

/* A row that lacks its address has a name, such as "Lobby" under "Name", and headings do not. */
static gboolean
may_be_data(const MlnTable *table, const MlnSheet *sheet, guint row)
{
  for (guint i = table->first_column; i < table->end_column; i++) {
    MlnHeading upper = read_cell(sheet, row - 1, i);
    g_autofree char *text = mln_table_heading(table, sheet, i);
    const char *cell = mln_sheet_cell(sheet, row, i);
    MlnHeading lower = mln_heading_read(cell);

    if ((upper.column == MLN_COLUMN_NAME || upper.column == MLN_COLUMN_ADDRESS) &&
        !upper.is_subject && *cell && !lower.column && !lower.is_subject &&
        !mln_heading_read(text).column)
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_address_heading(const MlnTable *table, const MlnHeading *headings, MlnSubject worst)
{
  for (guint i = table->first_column; i < table->end_column; i++)
    if (headings[i].column == MLN_COLUMN_ADDRESS && headings[i].subject <= worst)
      return TRUE;
  return FALSE;
}

/* Whether @top and the row below it are two rows of headings, rather than a title above one. */
static gboolean
are_two_rows(const MlnTable *table, const MlnSheet *sheet, guint top)
{
  MlnTable both = *table;
  MlnHeading headings[MLN_SHEET_COLUMNS_MAX];

  both.first_row = top + 2;
  both.heading_rows = 2;
  if (mln_table_row_holds_address(table, sheet, top + 1))
    return FALSE;

  Count upper = count_row(table, sheet, top);
  Count lower = count_row(table, sheet, top + 1);
  if (upper.filled == 0 || lower.known == 0 ||
      g_str_has_suffix(mln_sheet_cell(sheet, top, upper.first_filled), ":") ||
      (upper.filled == 1 && upper.subjects == 0 && upper.first_filled == lower.first_filled) ||
      may_be_data(&both, sheet, top + 1))
    return FALSE;
  read_two_rows(&both, sheet, headings);
  if (!is_mostly_known(lower)) {
    MlnHeading alone[MLN_SHEET_COLUMNS_MAX];
    MlnTable first = both;

    first.first_row = top + 1;
    first.heading_rows = 1;
    mln_table_read_headings(&first, sheet, alone);
    if (has_address_heading(table, alone, MLN_SUBJECT_OTHER))
      return FALSE;
  }
  return has_address_heading(table, headings,
                             is_mostly_known(upper) ? MLN_SUBJECT_OTHER : MLN_SUBJECT_DISPLAY);
}

gboolean
mln_table_find_headings(MlnTable *table, const MlnSheet *sheet, guint row)
{
  MlnHeading headings[MLN_SHEET_COLUMNS_MAX];
  MlnTable found = *table;
  guint known = 0;

  if (mln_table_row_holds_address(table, sheet, row))
    return FALSE;
  found.heading_rows = are_two_rows(table, sheet, row) ? 2 : 1;
  found.first_row = row + found.heading_rows;
  mln_table_read_headings(&found, sheet, headings);
  for (guint i = table->first_column; i < table->end_column; i++)
    known += headings[i].column ? 1 : 0;
  if (known < 2 && !has_address_heading(table, headings, MLN_SUBJECT_OTHER))
    return FALSE;
  *table = found;
  return TRUE;
}
