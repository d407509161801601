/* Asks what a new scene or snapshot is to be called, and takes it. */
#pragma once

#include "ui/workspace/workspace.h"

typedef enum {
  MLN_NAMING_SCENE,
  MLN_NAMING_SNAPSHOT,
} MlnNaming;

/* The job has been started by the time that a later handler of "response::accept" is called. */
AdwMessageDialog *mln_naming_dialog_present(MlnWorkspace *workspace, GtkWidget *parent,
                                            const GPtrArray *displays, MlnNaming naming);
MlnJob *mln_naming_dialog_get_job(AdwMessageDialog *dialog);
