#pragma once

#include <gtk/gtk.h>

/* A picture of @text as a QR code, black on white in any theme. NULL if the text is too long. */
GtkWidget *mln_qr_code_new(const char *text, const char *accessible_name);
