/* The commands with which Samsung and NEC displays number a chain. They act on the cable as well as
 * on one panel, so no model table has them. */
#pragma once

#include "sim/line.h"

gboolean mln_sim_is_auto_id(const MlnSimPanel *panel, const MlnRequest *request);

/* Like mln_sim_panel_answer(). */
gboolean mln_sim_auto_id_answer(MlnSimLine *line, MlnSimPanel *panel, const MlnRequest *request,
                                MlnReply *reply);

/* The frame that the first panel sends unasked some time after @reply, or an empty one. */
MlnBytes mln_sim_auto_id_done(const MlnSimLine *line, const MlnRequest *request,
                              const MlnReply *reply);
