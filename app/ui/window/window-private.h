#pragma once

#include "ui/sidebar/sidebar.h"
#include "ui/widgets/banner.h"
#include "ui/window/attention-bar.h"
#include "ui/window/window.h"
#include "ui/window/work-bar.h"

struct _MlnWindow {
  AdwApplicationWindow parent_instance;

  AdwLeaflet *leaflet;
  GtkWidget *sidebar_pane;
  AdwBin *sidebar_bin;
  AdwHeaderBar *header;
  GtkWidget *sidebar_button;
  GtkWidget *menu_button;
  AdwWindowTitle *site_title;
  AdwWindowTitle *title;
  GtkWidget *undo;
  GtkWidget *redo;
  GtkWidget *selection_button;
  GtkWidget *search_button;
  GtkMenuButton *scenes_button;
  MlnBanner *demo_banner;
  MlnBanner *save_banner;
  MlnBanner *keeper_banner;
  MlnBanner *tables_banner;
  MlnBanner *paused_banner;
  GtkOverlay *toasts;
  AdwBin *content;
  MlnAttentionBar *attention;
  MlnWorkBar *work;
  GMenu *recent_menu;

  MlnWorkspace *workspace;
  MlnSidebar *sidebar;
  GBindingGroup *display_bindings; /* from the one display that is chosen */
  GBindingGroup *wall_bindings;    /* from the wall that is chosen */

  GtkWindow *traffic; /* these are NULL while they are closed */
  GtkWindow *rehearsal;
  GtkWindow *pattern;
  int export_width;
  int export_height;

  gboolean discarding;
};

/* Each group of actions is in a file of its own, in ui/actions. */
typedef void (*MlnActionFunc)(MlnWindow *self, GVariant *parameter);

typedef struct {
  const char *name;
  MlnActionFunc func;
  const char *parameter_type;
} MlnAction;

void mln_window_add_actions(MlnWindow *self, const MlnAction *actions, gsize count);
void mln_window_enable_action(MlnWindow *self, const char *name, gboolean enabled);
const MlnChoiceOfDisplays *mln_window_get_choice(MlnWindow *self);

/* The one display that is chosen, or NULL. */
MlnDisplay *mln_window_get_single(MlnWindow *self);

/* window-sidebar.c: a narrow window hides the sidebar while it shows a wall. */
void mln_window_manage_sidebar(MlnWindow *self);
void mln_window_reveal_sidebar(MlnWindow *self);

/* demo-bar.c */
void mln_window_show_demo_bar(MlnWindow *self);

void mln_window_add_site_actions(MlnWindow *self);
void mln_window_add_selection_actions(MlnWindow *self);
void mln_window_add_tool_actions(MlnWindow *self);
void mln_window_add_pattern_actions(MlnWindow *self);
