/* What one of this computer's outputs really sends, which scaling hides from a window. */
#pragma once

#include <gtk/gtk.h>

typedef struct {
  int width; /* in its own pixels */
  int height;
  int percent;       /* of scaling */
  gboolean is_exact; /* a window's pixels can be its own, one for one */
} MlnOutput;

MlnOutput mln_output_of(GdkMonitor *monitor);
