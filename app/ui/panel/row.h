/* One feature of a display or a group, with the control that its kind calls for. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_ROW (mln_row_get_type())
G_DECLARE_FINAL_TYPE(MlnRow, mln_row, MLN, ROW, AdwActionRow)

/* The row hides itself while the group does not share the feature. */
GtkWidget *mln_row_new(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature);

/* The brightness of matched displays, in percent of their light. @level is the feature that it
 * chiefly moves. */
GtkWidget *mln_light_row_new(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *level);

/* Puts a wide control under its title, for a side panel. */
void mln_row_make_narrow(MlnRow *self);

/* Writes one value to every member. Asks for confirmation first if the feature requires it, or
 * where needed for Power Off. */
void mln_group_request(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature,
                       MlnValue value, MlnJobFlags flags);

/* Gives @widget a context menu that copies @feature's commands. A NULL @value stands for whatever
 * the display holds at that moment. */
void mln_add_command_menu(GtkWidget *widget, MlnWorkspace *workspace, MlnGroup *group,
                          const MlnFeature *feature, const MlnValue *value);

/* A drop-down of the choices that every member offers. It follows the group, and writes to it. */
GtkWidget *mln_choice_button_new(MlnWorkspace *workspace, MlnGroup *group,
                                 const MlnFeature *feature, MlnJobFlags flags);

/* A remote control with @feature's keys. */
GtkWidget *mln_keypad_new(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature);
