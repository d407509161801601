/* A dialog for the client, installer and logo on the report's first page, and for the luminance and
 * color tolerance that walls must meet. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_terms_dialog_present(MlnWorkspace *workspace, GtkWidget *parent);
