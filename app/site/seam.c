#include "site/seam.h"

#include "base/error.h"
#include "base/text.h"
#include "sensor/color.h"

#include <glib/gi18n.h>
#include <math.h>

gboolean
mln_seam_equal(MlnSeam a, MlnSeam b)
{
  return a.across == b.across && a.down == b.down;
}

gboolean
mln_seam_is_none(MlnSeam seam)
{
  return mln_seam_equal(seam, (MlnSeam){0});
}

gboolean
mln_seam_parse_width(const char *text, double *mm, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_autofree char *with_point = g_strdelimit(g_strdup(clean), ",", '.');

  if (!mln_decimal_parse(with_point, "mm", mm) || *mm > MLN_SEAM_MM_MAX)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not a seam width: give millimeters from 0 to %d, such as 3.5"),
                    clean, MLN_SEAM_MM_MAX);
  *mm = round(*mm * 100) / 100;
  return TRUE;
}

gboolean
mln_seam_parse(const char *text, MlnSeam *seam, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_auto(GStrv) parts = g_strsplit(clean, ",", 3);
  guint count = g_strv_length(parts);

  return ((count == 1 || count == 2) && mln_seam_parse_width(parts[0], &seam->across, NULL) &&
          mln_seam_parse_width(parts[count - 1], &seam->down, NULL)) ||
         mln_fail(
             error, MLN_ERROR_BAD_INPUT,
             _("“%s” is not a seam width: give millimeters from 0 to %d, such as 3.5, or 3.5,1.8 "
               "for across and down"),
             clean, MLN_SEAM_MM_MAX);
}

char *
mln_seam_describe(MlnSeam seam)
{
  return g_strdup_printf(_("%g mm across, %g mm down"), seam.across, seam.down);
}
