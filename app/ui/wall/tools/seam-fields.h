/* The Seams step's fields for the gap in millimeters, with a note on what the models make of it. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_SEAM_FIELDS (mln_seam_fields_get_type())
G_DECLARE_FINAL_TYPE(MlnSeamFields, mln_seam_fields, MLN, SEAM_FIELDS, GtkBox)

MlnSeamFields *mln_seam_fields_new(MlnWorkspace *workspace, MlnWall *wall);
/* Call it when the wall or its displays' models have changed. */
void mln_seam_fields_refresh(MlnSeamFields *self);
