/* Judges whether what is on screen fits. */
#pragma once

#include <adwaita.h>

#define FIT_WIDTH 1024
#define FIT_HEIGHT 600

/* Waits until @window has been laid out, and prints each fault in it, under the name @where. With
 * FIT_PICTURES set to a folder, it saves a picture there too. */
void fit_check(GtkWindow *window, const char *where);
void fit_complain(const char *where, GtkWidget *widget, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

guint fit_count_faults(void);
guint fit_count_screens(void);
