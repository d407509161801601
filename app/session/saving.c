#include "session/saving.h"

#include "base/error.h"

#include <glib/gi18n.h>

#define RETRY_MS 30000
#define SILENCES_MAX 2

void
mln_saving_clear(MlnSaving *saving)
{
  g_clear_error(&saving->error);
}

gboolean
mln_saving_is_owed(const MlnSaving *saving)
{
  return saving->unsaved && !saving->error;
}

void
mln_saving_note_change(MlnSaving *saving, MlnTime due)
{
  saving->unsaved = TRUE;
  saving->due = due;
  g_clear_error(&saving->error);
}

void
mln_saving_hurry(MlnSaving *saving)
{
  saving->due = 0;
}

void
mln_saving_note_answer(MlnSaving *saving, gboolean done)
{
  saving->silences = 0;
  saving->unsaved = FALSE;
  g_clear_error(&saving->error);
  if (!done)
    mln_saving_fail(saving, _("The display refused the command"));
}

void
mln_saving_note_silence(MlnSaving *saving)
{
  saving->silences++;
}

void
mln_saving_note_return(MlnSaving *saving)
{
  /* Retry a save that failed while the display was unreachable. Limit the retries, or a display
   * that never answers the save command would block Power Off for ever. */
  if (saving->unsaved && saving->silences <= SILENCES_MAX)
    mln_saving_note_change(saving, 0);
}

void
mln_saving_fail(MlnSaving *saving, const char *cause)
{
  g_clear_error(&saving->error);
  saving->error =
      g_error_new(MLN_ERROR, MLN_ERROR_UNCONFIRMED,
                  _("The settings were not saved, and will be lost at power-off: %s"), cause);
  saving->due = mln_clock_now() + MLN_MS(RETRY_MS);
}
