/* A dialog that asks for the name of a new scene or snapshot, and then captures it. */
#pragma once

#include "ui/workspace/workspace.h"

typedef enum {
  MLN_NAMING_SCENE,
  MLN_NAMING_SNAPSHOT,
} MlnNaming;

/* The dialog's own "response::accept" handler starts the job, so a handler that the caller connects
 * can get it with mln_naming_dialog_get_job(). */
AdwMessageDialog *mln_naming_dialog_present(MlnWorkspace *workspace, GtkWidget *parent,
                                            const GPtrArray *displays, MlnNaming naming);
MlnJob *mln_naming_dialog_get_job(AdwMessageDialog *dialog);
