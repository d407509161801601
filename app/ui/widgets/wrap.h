/* Room for long translations. */
#pragma once

#include <gtk/gtk.h>

/* Lets the label of each button, check box and drop-down in @widget take a second line, where the
 * alternative is to widen the window. */
void mln_let_buttons_wrap(GtkWidget *widget);

/* Wraps every label in @widget that is longer than @chars. */
void mln_wrap_labels(GtkWidget *widget, int chars);
