#pragma once

#include <gio/gio.h>

#define MLN_ERROR (mln_error_quark())

/* Cancellation is not here: it stays G_IO_ERROR_CANCELLED. */
typedef enum {
  /* What the user gave is wrong; nothing was sent. */
  MLN_ERROR_BAD_INPUT,
  MLN_ERROR_BAD_FILE,
  MLN_ERROR_NO_SUCH_NAME, /* the site has no such scene, display, wall, room or device */
  MLN_ERROR_NO_FEATURE,
  MLN_ERROR_INCOMPLETE, /* other values of the same command must be given too */

  /* The display cannot be reached. */
  MLN_ERROR_HOST_UNKNOWN,
  MLN_ERROR_HOST_UNREACHABLE,
  MLN_ERROR_CONNECTION_REFUSED,
  MLN_ERROR_CONNECTION_LOST,
  MLN_ERROR_PORT_MISSING,
  MLN_ERROR_PORT_FORBIDDEN,
  MLN_ERROR_PORT_BUSY,
  MLN_ERROR_SILENT,
  MLN_ERROR_GARBLED,
  MLN_ERROR_SHARED_ID,      /* several displays answer to one monitor ID */
  MLN_ERROR_SHARED_ADDRESS, /* or take turns at one IP address */
  MLN_ERROR_UNIDENTIFIED,
  MLN_ERROR_SECURED, /* it talks only through TLS */

  /* The display is there, but one value failed. */
  MLN_ERROR_REFUSED,
  MLN_ERROR_ABSENT, /* an optional feature that this display does not report */
  MLN_ERROR_STANDBY,
  MLN_ERROR_NOT_APPLIED,
  MLN_ERROR_UNCONFIRMED,
  MLN_ERROR_SUPERSEDED, /* a newer write took this one's place */

  /* A colorimeter. */
  MLN_ERROR_MISREAD, /* another try may work */
  MLN_ERROR_NO_SENSOR,
} MlnError;

GQuark mln_error_quark(void);

/* Sets @error and returns FALSE, so that a check is one statement. */
gboolean mln_fail(GError **error, MlnError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

gboolean mln_error_is(const GError *error, MlnError code);
gboolean mln_error_is_cancelled(const GError *error);
