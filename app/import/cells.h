/* Parses single cells, allowing for how people type and how spreadsheets reformat values. */
#pragma once

#include "base/address.h"
#include "model/model.h"

/* Whether the cell is empty, or a placeholder such as "TBC" or "n/a". */
gboolean mln_cell_is_blank(const char *cell);

/* The same, except for words that are also values of a setting, such as "auto" and "none". */
gboolean mln_cell_is_no_value(const char *cell);

/* A number from 0 to @max, such as "01", "1.0", "5,000", "ID 3". */
gboolean mln_cell_number(const char *cell, int max, int *number);

/* IDs such as "3", "1–3", "1 to 3", "1; 2 & 5". */
gboolean mln_cell_ids(const char *cell, MlnIds *ids);

/* Whether it is written as a range of numbers, be it a valid one or not. */
gboolean mln_cell_is_range(const char *cell);

/* A spreadsheet turns "1-3" into a date such as "03-Jan". */
gboolean mln_cell_is_date(const char *cell);

/* Rows or columns of a wall, as one or a range: "2", "R2", "Col 2", "B", "1-3". */
gboolean mln_cell_places(const char *cell, MlnIds *places);

/* "80,00 %" becomes "80". */
char *mln_cell_tidy_number(const char *cell);

/* Whether the cell stands for the one above it, as a ditto mark does. */
gboolean mln_cell_is_ditto(const char *cell);

/* The start of the cell as one clean line, for a message. */
char *mln_cell_quote(const char *cell);

/* The address in a cell such as "http://192,168,001,010/" or "10.0.0.5 (static)". */
char *mln_cell_tidy_address(const char *cell);

/* A spreadsheet drops the leading zeros of a MAC address that is all digits. */
gboolean mln_cell_mac(const char *cell, MlnMac *mac);

/* Whether a spreadsheet has turned the cell into a number like 1.92E+11, and lost its digits. */
gboolean mln_cell_is_rounded(const char *cell);

/* Whether the cell is such as "com 3:19200" or "1-9@COM3". */
gboolean mln_cell_is_windows_port(const char *cell);

/* "COM3" from such a cell, and NULL from any other. */
char *mln_cell_windows_port(const char *cell);

/* Replaces the Windows port in such a cell with @path, keeping the IDs and the rate. */
char *mln_cell_move_to_port(const char *cell, const char *path);

/* Whether the cell only looks like a host name: "10.0.0.x", "10.0.0.20-28", "RS232". */
gboolean mln_cell_is_false_host(const char *cell);

/* The model table that matches @make and @model, either of which may be empty; or NULL. */
const MlnModel *mln_cell_model(const char *make, const char *model);

/* Whether @text names the maker of any table. */
gboolean mln_cell_names_maker(const char *text);

/* Whether @text has a word such as "monitor", or ends in one such as "projector". */
gboolean mln_cell_names_display(const char *text);
gboolean mln_cell_names_other_equipment(const char *text);

/* Whether the cell is a placeholder for a value that exists but is not known: "TBC", "#REF!". */
gboolean mln_cell_is_unknown(const char *cell);
