/* A bar that shows the progress of the first read of the displays on screen, if that is slow. */
#pragma once

#include "engine/engine.h"
#include "ui/widgets/common.h"

#define MLN_TYPE_READING_BAR (mln_reading_bar_get_type())
G_DECLARE_FINAL_TYPE(MlnReadingBar, mln_reading_bar, MLN, READING_BAR, GtkBox)

/* Tells the poller to watch the NULL-terminated @names of @displays, and shows its progress. */
void mln_reading_bar_watch(MlnReadingBar *self, MlnEngine *engine, const GPtrArray *displays,
                           const char *const *names);
