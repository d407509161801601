/* The demo's banner, which leads to the things that there are to try. */

#include "ui/dialogs/find-dialog.h"
#include "ui/wall/wall-page.h"
#include "ui/window/window-private.h"

static void
unbox(MlnWindow *self, GVariant *parameter)
{
  mln_find_dialog_present_boxed(self->workspace);
}

/* The demo's first wall is the one whose colors differ. */
static void
match(MlnWindow *self, GVariant *parameter)
{
  g_autoptr(GObject) wall =
      g_list_model_get_item(mln_site_get_walls(self->workspace->engine->site), 0);

  if (wall)
    mln_workspace_select_one(self->workspace, wall);
  if (MLN_IS_WALL_PAGE(adw_bin_get_child(self->content)))
    mln_wall_page_show_sensor(MLN_WALL_PAGE(adw_bin_get_child(self->content)));
}

static void
add_button(GtkBox *banner, const char *label, const char *action)
{
  GtkWidget *button = mln_button_new(label);

  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
  gtk_box_append(banner, button);
}

void
mln_window_show_demo_bar(MlnWindow *self)
{
  static const MlnAction actions[] = {{"demo-unbox", unbox}, {"demo-match", match}};
  GtkBox *banner = GTK_BOX(self->demo_banner);
  g_autoptr(GMenu) menu = g_menu_new();

  mln_window_add_actions(self, actions, G_N_ELEMENTS(actions));
  g_menu_append(menu, _("Set Up a Wall from the Box…"), "win.demo-unbox");
  g_menu_append(menu, _("Match a Wall’s Colors"), "win.demo-match");
  g_menu_append(menu, _("Make a Timetable"), "win.site-page::timetable");
  g_menu_append(menu, _("Show the Simulated Wall"), "win.rehearsal");
  mln_banner_show(self->demo_banner, (MlnNotice){.text = _("Demo: these displays are simulated")});
  gtk_box_append(banner, g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("Things to Try"),
                                      "menu-model", menu, "valign", GTK_ALIGN_CENTER, NULL));
  add_button(banner, _("Cause Trouble…"), "win.cause-trouble");
  add_button(banner, _("Leave"), "win.default-site");
}
