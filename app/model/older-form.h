/* Some commands have shorter data on older displays, which omit the bytes that "older-lacks" names.
 * The length of a report shows which form a display uses, and its Sets must use the same. Feature
 * positions always refer to the full form.
 *
 * This function returns whether @data has the length of the older form. */
#pragma once

#include "model/model.h"

gboolean mln_older_form_fits(const MlnCommand *command, const MlnBytes *data);

/* Converts @data from the older form to the full form. Other data is returned unchanged. */
MlnBytes mln_older_form_widen(const MlnCommand *command, const MlnBytes *data);

/* Converts @data from the full form to the older form. Fails if that would lose a timer's off
 * days. */
gboolean mln_older_form_narrow(const MlnCommand *command, MlnBytes *data, GError **error);
