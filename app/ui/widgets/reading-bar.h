/* Says how far the first reading of the displays on screen has come, if that takes a while. */
#pragma once

#include "ui/workspace.h"

#define MLN_TYPE_READING_BAR (mln_reading_bar_get_type())
G_DECLARE_FINAL_TYPE(MlnReadingBar, mln_reading_bar, MLN, READING_BAR, GtkBox)

/* Has the poller watch @names, which NULL ends, of @displays, and follows it. */
void mln_reading_bar_watch(MlnReadingBar *self, MlnWorkspace *workspace, const GPtrArray *displays,
                           const char *const *names);
