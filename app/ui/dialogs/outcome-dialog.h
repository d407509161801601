/* How a job went on each display, with a way on for those that failed. */
#pragma once

#include "ui/dialogs/list-dialog.h"

typedef enum {
  MLN_OUTCOME_PLAIN,
  MLN_OUTCOME_RETRY,
  MLN_OUTCOME_RETRY_OR_PUT_BACK,
} MlnOutcomeOffer;

MlnListDialog *mln_outcome_dialog_present(MlnWorkspace *workspace, const char *title, MlnJob *job,
                                          MlnOutcomeOffer offer);
