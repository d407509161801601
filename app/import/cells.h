/* Reads single cells as people write them and as spreadsheets mangle them. */
#pragma once

#include "base/address.h"
#include "model/model.h"

/* Empty, or a stand-in such as "TBC" or "n/a". */
gboolean mln_cell_is_blank(const char *cell);

/* From 0 to @max: "01", "1.0", "5,000", "ID 3". */
gboolean mln_cell_number(const char *cell, int max, int *number);

/* The address in a cell such as "http://192,168,001,010/" or "10.0.0.5 (static)". */
char *mln_cell_tidy_address(const char *cell);

/* A spreadsheet drops the leading zeros of a MAC address that is all digits. */
gboolean mln_cell_mac(const char *cell, MlnMac *mac);

/* Whether a spreadsheet has turned the cell into a number like 1.92E+11, and lost its digits. */
gboolean mln_cell_is_rounded(const char *cell);

/* "COM3" from a cell such as "com 3:19200" or "1-9@COM3"; NULL for any other. */
char *mln_cell_windows_port(const char *cell);

/* Such a cell as an address at @path. */
char *mln_cell_move_to_port(const char *cell, const char *path);

/* Whether it would pass for a host name and is none: "10.0.0.x", "10.0.0.20-28", "RS232". */
gboolean mln_cell_is_false_host(const char *cell);

/* The table for a make and a model, either of which may be empty. NULL if none claims it. */
const MlnModel *mln_cell_model(const char *make, const char *model);

/* Whether @text names the maker of any table. */
gboolean mln_cell_names_maker(const char *text);

gboolean mln_cell_names_display(const char *text);
gboolean mln_cell_names_other_equipment(const char *text);

/* Blank in a way that says that there is a value, which the list does not know: TBC, #REF!. */
gboolean mln_cell_is_unknown(const char *cell);
