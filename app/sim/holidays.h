/* A simulated display's list of holidays. Its first index is 0. */
#pragma once

#include "model/model.h"

/* @arguments are the bytes after the Get's code: none for the count, or an index. */
MlnBytes mln_sim_holidays_report(const MlnBytes *list, const MlnBytes *arguments);

/* Carries out a Set's @data on @list. FALSE if it is refused. */
gboolean mln_sim_holidays_change(MlnBytes *list, const MlnBytes *data);
