#include "base/error.h"

G_DEFINE_QUARK(mln - error - quark, mln_error)

gboolean
mln_fail(GError **error, MlnError code, const char *format, ...)
{
  va_list args;

  va_start(args, format);
  g_propagate_error(error, g_error_new_valist(MLN_ERROR, (int)code, format, args));
  va_end(args);
  return FALSE;
}

gboolean
mln_error_is(const GError *error, MlnError code)
{
  return g_error_matches(error, MLN_ERROR, (int)code);
}

gboolean
mln_error_is_cancelled(const GError *error)
{
  return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}
