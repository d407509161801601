/* A simulated LG display's two lists of timers. */
#pragma once

#include "sim/panel.h"

/* Answers a command for a list, or for its inputs. FALSE if @request is none. */
gboolean mln_sim_timers_answer(MlnSimPanel *panel, const MlnRequest *request, gboolean only_pretend,
                               MlnReply *reply);

/* Brings the pages in the slot of @command up to date with the lists. */
void mln_sim_timers_show(MlnSimPanel *panel, const MlnCommand *command);
/* Changes one page, as the menu would. */
void mln_sim_timers_put(MlnSimPanel *panel, const MlnFeature *page, const MlnSchedule *schedule);
