/* Makes wrapping text quick to lay out. A viewport or a horizontal box asks its child how wide it
 * must be to fit a height, which GTK answers by laying out every label at dozens of widths. This
 * bin answers as if the height were free. */
#pragma once

#include <adwaita.h>

#define MLN_TYPE_TEXT_COLUMN (mln_text_column_get_type())
G_DECLARE_FINAL_TYPE(MlnTextColumn, mln_text_column, MLN, TEXT_COLUMN, AdwBin)

/* Puts the title and the subtitle of @row into one. */
void mln_text_column_add_to_row(AdwActionRow *row);
