#include "report/report.h"

#include "base/file.h"
#include "site/store/json.h"

#include <glib/gi18n.h>

static gboolean
has_suffix(const char *path, const char *suffix)
{
  g_autofree char *lower = g_ascii_strdown(path, -1);

  return g_str_has_suffix(lower, suffix);
}

gboolean
mln_report_is_pdf(const char *path)
{
  return has_suffix(path, ".pdf");
}

gboolean
mln_report_check_path(const char *path, GError **error)
{
  if (mln_report_is_pdf(path) || has_suffix(path, ".csv"))
    return mln_file_check_writable(path, error) &&
           (mln_json_check_absent(path, error) || mln_file_blame(error, path));
  mln_fail(error, MLN_ERROR_BAD_INPUT, _("A report’s name must end in .pdf or .csv"));
  return mln_file_blame(error, path);
}

gboolean
mln_report_write(const MlnReport *report, const char *path, GError **error)
{
  if (!mln_report_check_path(path, error))
    return FALSE;

  g_autoptr(GBytes) bytes = mln_report_is_pdf(path) ? mln_report_to_pdf(report, error)
                            : report->service       ? mln_service_to_csv(report)
                                                    : mln_report_to_csv(report);
  if (!bytes ||
      !mln_file_write(path, g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes), error))
    return mln_file_blame(error, path);
  return TRUE;
}
