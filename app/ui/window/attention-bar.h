/* A bar that names the chosen displays that are not as intended or have been replaced, until the
 * user has dealt with them. It is below the page, so that no control moves when it appears. */

#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_ATTENTION_BAR (mln_attention_bar_get_type())
G_DECLARE_FINAL_TYPE(MlnAttentionBar, mln_attention_bar, MLN, ATTENTION_BAR, GtkBox)

void mln_attention_bar_set_workspace(MlnAttentionBar *self, MlnWorkspace *workspace);
/* With @is_single, the page is that of the one display. */
void mln_attention_bar_show(MlnAttentionBar *self, GPtrArray *displays, gboolean is_single);
