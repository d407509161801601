/* The gap between the pictures of two neighboring panels: both bezels, and the air between them. */
#pragma once

#include <glib.h>

#define MLN_SEAM_MM_MAX 200

/* In millimeters, as the audience sees it. Both are 0 if it has not been given. */
typedef struct {
  double across; /* between two columns */
  double down;   /* between two rows */
} MlnSeam;

gboolean mln_seam_equal(MlnSeam a, MlnSeam b);
gboolean mln_seam_is_none(MlnSeam seam);

/* One width, such as "3.5", "3,5" or "3.5 mm". It is rounded to two decimals. */
gboolean mln_seam_parse_width(const char *text, double *mm, GError **error);
/* "3.5" for both directions, or "3.5,1.8" for across and down. */
gboolean mln_seam_parse(const char *text, MlnSeam *seam, GError **error);

/* "3.5 mm across, 1.8 mm down". */
char *mln_seam_describe(MlnSeam seam);
