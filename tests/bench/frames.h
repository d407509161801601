#pragma once

#include <adwaita.h>

/* Prints "frame" and the monotonic time once @window has first been painted. */
void frames_report_first(GtkWidget *window);

/* This process's peak resident memory. */
double frames_memory_mb(void);
