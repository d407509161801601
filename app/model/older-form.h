/* A command whose data is shorter on older displays, because it lacks the bytes that "older-lacks"
 * names. The length of a report tells which form a display has, and a Set takes the same form.
 * Features are placed in the whole form. */
#pragma once

#include "model/model.h"

gboolean mln_older_form_fits(const MlnCommand *command, const MlnBytes *data);

/* @data in the whole form. Data that is not in the older form comes back as it is. */
MlnBytes mln_older_form_widen(const MlnCommand *command, const MlnBytes *data);

/* Puts @data, which has the whole form, in the older one. Fails if that would lose a value. */
gboolean mln_older_form_narrow(const MlnCommand *command, MlnBytes *data, GError **error);
