/* What the report's first page says of the parties, and the tolerance that walls are held to. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_terms_dialog_present(MlnWorkspace *workspace);
