/* Shows and hides the sidebar. It is hidden while a wall is shown, unless the window is wide enough
 * for both. */

#include "ui/today/site-pages.h"
#include "ui/window/window-private.h"

#define WIDTH_FOR_BOTH 1300

static void
update(MlnWindow *self)
{
  gboolean is_folded = adw_leaflet_get_folded(self->leaflet);
  gboolean is_shown = gtk_widget_get_visible(self->sidebar_pane);
  gboolean may_hide = !is_folded && (!is_shown || mln_window_get_choice(self)->wall);

  gtk_widget_set_hexpand(self->sidebar_pane, is_folded);
  gtk_widget_set_visible(self->sidebar_button, may_hide);
  gtk_widget_set_visible(self->menu_button, !is_shown);
  adw_header_bar_set_show_start_title_buttons(self->header, is_folded || !is_shown);
  mln_window_enable_action(self, "sidebar", may_hide);
  g_simple_action_set_state(
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), "sidebar")),
      g_variant_new_boolean(is_shown));
}

static void
show_sidebar(MlnWindow *self, gboolean shown)
{
  if (!shown && mln_widget_holds_focus(self->sidebar_pane)) {
    gtk_widget_set_visible(self->sidebar_button, TRUE);
    mln_window_enable_action(self, "sidebar", TRUE);
    gtk_widget_grab_focus(self->sidebar_button);
  }
  gtk_widget_set_visible(self->sidebar_pane, shown);
  update(self);
}

void
mln_window_reveal_sidebar(MlnWindow *self)
{
  show_sidebar(self, TRUE);
  adw_leaflet_set_visible_child_name(self->leaflet, "sidebar");
}

static void
on_toggled(MlnWindow *self)
{
  if (gtk_widget_get_visible(self->sidebar_pane))
    show_sidebar(self, FALSE);
  else
    mln_window_reveal_sidebar(self);
}

static void
on_activated(MlnWindow *self)
{
  int width = gtk_widget_get_width(GTK_WIDGET(self));

  if (width == 0)
    g_object_get(self, "default-width", &width, NULL);
  adw_leaflet_set_visible_child_name(self->leaflet, "content");
  show_sidebar(self, !mln_window_get_choice(self)->wall || width >= WIDTH_FOR_BOTH);
  if (MLN_IS_SITE_PAGES(adw_bin_get_child(self->content)))
    mln_site_pages_show(MLN_SITE_PAGES(adw_bin_get_child(self->content)), "today");
}

static void
on_chosen(MlnWindow *self)
{
  show_sidebar(self,
               !mln_window_get_choice(self)->wall || gtk_widget_get_visible(self->sidebar_pane));
}

void
mln_window_manage_sidebar(MlnWindow *self)
{
  g_autoptr(GSimpleAction) action =
      g_simple_action_new_stateful("sidebar", NULL, g_variant_new_boolean(TRUE));

  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
  MLN_CONNECT(action, "activate", on_toggled, self);
  MLN_CONNECT(self->leaflet, "notify::folded", update, self);
  MLN_CONNECT(self->sidebar, "activated", on_activated, self);
  MLN_CONNECT(self->sidebar, "chosen", on_chosen, self);
  update(self);
}
