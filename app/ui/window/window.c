#include "base/text.h"
#include "config.h"
#include "model/registry.h"
#include "site/store/site-file.h"
#include "ui/dialogs/announce.h"
#include "ui/help/help.h"
#include "ui/panel/panel.h"
#include "ui/today/site-pages.h"
#include "ui/wall/wall-page.h"
#include "ui/widgets/toaster.h"
#include "ui/window/awake.h"
#include "ui/window/last-shown.h"
#include "ui/window/window-private.h"

G_DEFINE_FINAL_TYPE(MlnWindow, mln_window, ADW_TYPE_APPLICATION_WINDOW)

const MlnChoiceOfDisplays *
mln_window_get_choice(MlnWindow *self)
{
  return mln_sidebar_get_choice(self->sidebar);
}

MlnDisplay *
mln_window_get_single(MlnWindow *self)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(self);

  return choice->only_displays && choice->displays->len == 1 ? choice->displays->pdata[0] : NULL;
}

void
mln_window_add_actions(MlnWindow *self, const MlnAction *actions, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    g_autoptr(GSimpleAction) action =
        g_simple_action_new(actions[i].name, (const GVariantType *)actions[i].parameter_type);

    MLN_CONNECT(action, "activate", actions[i].func, self);
    g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
  }
}

void
mln_window_enable_action(MlnWindow *self, const char *name, gboolean enabled)
{
  g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), name)),
                              enabled);
}

static void
update_site_title(MlnWindow *self)
{
  g_autofree char *site = mln_site_dup_title(self->workspace->engine->site);
  g_autofree char *own = g_strdup_printf("%s – Mullion", site);

  adw_window_title_set_title(self->site_title, site);
  gtk_window_set_title(GTK_WINDOW(self), own);
}

static char *
describe_count(const MlnChoiceOfDisplays *choice)
{
  guint count = choice->displays->len;

  return g_strdup_printf(ngettext("%u display", "%u displays", count), count);
}

/* The model and the address. The address is left out if it is the title. */
static char *
describe_display(MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  g_autofree char *address = mln_address_to_string(mln_display_get_address(display));
  GString *text = g_string_new(model ? model->label : NULL);

  if (!g_str_equal(mln_display_get_title(display), address))
    mln_text_append_item(text, " · ", address);
  return g_string_free(text, FALSE);
}

static void
update_subtitle(MlnWindow *self)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(self);
  MlnDisplay *single = mln_window_get_single(self);
  g_autofree char *subtitle = single                            ? describe_display(single)
                              : choice->wall                    ? mln_wall_describe(choice->wall)
                              : choice->is_site || choice->room ? describe_count(choice)
                                                                : NULL;

  adw_window_title_set_subtitle(self->title, subtitle ? subtitle : "");
}

/* Binds the window's title to the chosen display or wall, so that it follows a rename. For any
 * other selection, sets a fixed title. */
static void
retarget_title(MlnWindow *self)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(self);
  MlnDisplay *single = mln_window_get_single(self);
  g_autofree char *count = describe_count(choice);

  g_binding_group_set_source(self->display_bindings, single);
  g_binding_group_set_source(self->wall_bindings, choice->wall);
  if (!single && !choice->wall)
    adw_window_title_set_title(self->title, choice->is_site             ? _("Today")
                                            : choice->room              ? choice->room
                                            : choice->displays->len > 0 ? count
                                                                        : "Mullion");
  update_subtitle(self);
}

static gboolean
is_empty(const MlnWindow *self)
{
  return g_list_model_get_n_items(mln_site_get_displays(self->workspace->engine->site)) +
             g_list_model_get_n_items(mln_site_get_walls(self->workspace->engine->site)) ==
         0;
}

static void
show_placeholder(MlnWindow *self)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(MLN_UI("window/welcome.ui"));

  mln_bin_replace(self->content, GTK_WIDGET(gtk_builder_get_object(
                                     builder, is_empty(self) ? "welcome" : "nothing")));
}

static void
on_chosen(MlnWindow *self)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(self);
  GtkWidget *shown = adw_bin_get_child(self->content);
  g_autoptr(GPtrArray) none = g_ptr_array_new();

  /* The Today page lists the same trouble itself. */
  mln_attention_bar_show(self->attention, choice->is_site ? none : choice->displays,
                         !choice->wall && choice->displays->len == 1);
  mln_last_shown_note(self->workspace, choice);
  retarget_title(self);
  if (choice->wall)
    mln_workspace_set_pattern(self->workspace, self->workspace->pattern, choice->wall);
  if (choice->is_site) {
    mln_poller_watch(self->workspace->engine->poller, NULL, NULL, FALSE);
    if (!MLN_IS_SITE_PAGES(shown))
      mln_bin_replace(self->content, mln_site_pages_new(self->workspace));
  } else if (choice->wall) {
    if (!MLN_IS_WALL_PAGE(shown) || mln_wall_page_get_wall(MLN_WALL_PAGE(shown)) != choice->wall)
      mln_bin_replace(self->content, mln_wall_page_new(self->workspace, choice->wall));
  } else if (choice->displays->len > 0) {
    if (!MLN_IS_PANEL(shown))
      mln_bin_replace(self->content, mln_panel_new(self->workspace));
    mln_panel_show(MLN_PANEL(adw_bin_get_child(self->content)), choice->displays);
  } else {
    mln_poller_watch(self->workspace->engine->poller, NULL, NULL, FALSE);
    show_placeholder(self);
  }
  gtk_widget_set_visible(self->selection_button, choice->wall || choice->displays->len > 0);
}

static void
on_undo_changed(MlnWindow *self)
{
  const MlnUndoEntry *undo = mln_job_list_peek(self->workspace->engine->jobs, MLN_SIDE_UNDO);
  const MlnUndoEntry *redo = mln_job_list_peek(self->workspace->engine->jobs, MLN_SIDE_REDO);
  g_autofree char *undo_text =
      undo ? g_strdup_printf(_("Undo “%s”"), undo->label) : g_strdup(_("Undo"));
  g_autofree char *redo_text =
      redo ? g_strdup_printf(_("Redo “%s”"), redo->label) : g_strdup(_("Redo"));

  mln_window_enable_action(self, "undo", undo != NULL);
  mln_window_enable_action(self, "redo", redo != NULL);
  gtk_widget_set_visible(self->undo, !is_empty(self) || undo || redo);
  gtk_widget_set_visible(self->redo, !is_empty(self) || undo || redo);
  gtk_widget_set_tooltip_text(self->undo, undo_text);
  gtk_widget_set_tooltip_text(self->redo, redo_text);
}

static void
on_lists_changed(MlnWindow *self)
{
  gboolean empty = is_empty(self);

  gtk_widget_set_visible(GTK_WIDGET(self->scenes_button), !empty);
  gtk_widget_set_visible(self->search_button, !empty);
  mln_window_enable_action(self, "search", !empty);
  on_undo_changed(self);
  mln_window_enable_action(self, "report", !empty);
  mln_window_enable_action(self, "service-report", !empty);
  mln_window_enable_action(self, "export", !empty);
  if (ADW_IS_STATUS_PAGE(adw_bin_get_child(self->content)))
    show_placeholder(self);
}

static void
on_back(MlnWindow *self)
{
  adw_leaflet_navigate(self->leaflet, ADW_NAVIGATION_DIRECTION_BACK);
}

static void
update_banners(MlnWindow *self)
{
  const GError *trouble = mln_site_get_trouble(self->workspace->engine->site);
  const char *cause =
      trouble ? trouble->message
      : !mln_site_get_path(self->workspace->engine->site) && !self->workspace->engine->demo
          ? _("This site has no file")
          : NULL;
  g_autofree char *unsaved =
      cause ? g_strdup_printf(_("Changes are not being saved. %s"), cause) : NULL;
  gboolean paused = g_settings_get_boolean(self->workspace->settings, "polling-paused");
  const char *other = mln_takeover_describe_other(self->workspace->takeover);
  g_autofree char *kept =
      /* Translators: such as "mullionctl serve (process 4711 of user ann)". */
      other ? g_strdup_printf(_("This site is also open in %s. This window does not run the "
                                "timetable, and the two may get in each other’s way."),
                              other)
            : NULL;

  mln_banner_show(self->keeper_banner, (MlnNotice){.text = kept});
  mln_banner_show(self->save_banner, (MlnNotice){.text = unsaved,
                                                 .is_trouble = TRUE,
                                                 .buttons = {{_("Save As…"), "win.save-as"}}});
  mln_banner_show(
      self->paused_banner,
      (MlnNotice){.text = paused ? _("Polling is paused, so values may be out of date") : NULL,
                  .buttons = {{_("Resume"), "win.polling-paused"}}});
}

static void
on_discard(MlnWindow *self)
{
  self->discarding = TRUE;
  gtk_window_close(GTK_WINDOW(self));
}

static gboolean
on_close_request(MlnWindow *self)
{
  g_autoptr(GError) error = NULL;
  GtkWindow *others[] = {self->traffic, self->rehearsal, self->pattern};
  MlnSite *site = self->workspace->engine->site;
  gboolean homeless = !self->workspace->engine->demo && !mln_site_get_path(site) && !is_empty(self);

  if (!self->discarding && (homeless || !mln_site_flush(site, &error))) {
    AdwMessageDialog *dialog = mln_ask(GTK_WIDGET(self), _("Close Without Saving?"),
                                       error ? error->message : _("This site has no file"),
                                       _("_Discard Changes"), ADW_RESPONSE_DESTRUCTIVE, NULL);
    MLN_CONNECT(dialog, "response::accept", on_discard, self);
    return GDK_EVENT_STOP;
  }
  for (gsize i = 0; i < G_N_ELEMENTS(others); i++)
    if (others[i])
      gtk_window_destroy(others[i]);
  mln_bin_replace(self->content, NULL);
  mln_help_close();
  g_signal_handlers_disconnect_by_data(self->sidebar, self);
  g_signal_handlers_disconnect_by_data(self->leaflet, self);
  g_signal_handlers_disconnect_by_data(self->workspace, self);
  g_signal_handlers_disconnect_by_data(self->workspace->engine->jobs, self);
  mln_workspace_close(self->workspace);
  return GDK_EVENT_PROPAGATE;
}

static void
mln_window_dispose(GObject *object)
{
  MlnWindow *self = MLN_WINDOW(object);

  g_clear_object(&self->display_bindings);
  g_clear_object(&self->wall_bindings);

  g_clear_weak_pointer(&self->traffic);
  g_clear_weak_pointer(&self->rehearsal);
  g_clear_weak_pointer(&self->pattern);

  G_OBJECT_CLASS(mln_window_parent_class)->dispose(object);
  g_clear_object(&self->workspace);
}

static void
mln_window_class_init(MlnWindowClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_window_dispose;

  g_signal_new("open-workspace", MLN_TYPE_WINDOW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 1, MLN_TYPE_WORKSPACE);
  g_type_ensure(MLN_TYPE_BANNER);
  g_type_ensure(MLN_TYPE_ATTENTION_BAR);
  g_type_ensure(MLN_TYPE_WORK_BAR);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass), MLN_UI("window/window.ui"));
  MLN_CHILD(MlnWindow, leaflet);
  MLN_CHILD(MlnWindow, sidebar_pane);
  MLN_CHILD(MlnWindow, sidebar_bin);
  MLN_CHILD(MlnWindow, header);
  MLN_CHILD(MlnWindow, sidebar_button);
  MLN_CHILD(MlnWindow, menu_button);
  MLN_CHILD(MlnWindow, site_title);
  MLN_CHILD(MlnWindow, title);
  MLN_CHILD(MlnWindow, undo);
  MLN_CHILD(MlnWindow, redo);
  MLN_CHILD(MlnWindow, selection_button);
  MLN_CHILD(MlnWindow, search_button);
  MLN_CHILD(MlnWindow, scenes_button);
  MLN_CHILD(MlnWindow, demo_banner);
  MLN_CHILD(MlnWindow, save_banner);
  MLN_CHILD(MlnWindow, keeper_banner);
  MLN_CHILD(MlnWindow, tables_banner);
  MLN_CHILD(MlnWindow, paused_banner);
  MLN_CHILD(MlnWindow, toasts);
  MLN_CHILD(MlnWindow, content);
  MLN_CHILD(MlnWindow, attention);
  MLN_CHILD(MlnWindow, work);
  MLN_CHILD(MlnWindow, recent_menu);
  MLN_CALLBACK(on_close_request);
  MLN_CALLBACK(on_back);
}

static void
mln_window_init(MlnWindow *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->display_bindings = g_binding_group_new();
  g_binding_group_bind(self->display_bindings, "title", self->title, "title", G_BINDING_DEFAULT);
  self->wall_bindings = g_binding_group_new();
  g_binding_group_bind(self->wall_bindings, "name", self->title, "title", G_BINDING_DEFAULT);
}

/* FALSE if the site is no demo, or has no wall to show first. */
static gboolean
select_demo_wall(MlnWindow *self)
{
  const MlnDemo *demo = self->workspace->engine->demo;
  GListModel *walls = mln_site_get_walls(self->workspace->engine->site);

  for (guint i = 0; demo && i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);

    if (g_strcmp0(mln_wall_get_key(wall), demo->first_wall) == 0) {
      mln_workspace_select_one(self->workspace, G_OBJECT(wall));
      return TRUE;
    }
  }
  return FALSE;
}

static void
finish_building(gpointer window)
{
  g_autoptr(MlnWindow) self = window;
  g_autoptr(GObject) first =
      self->workspace->window
          ? g_list_model_get_item(mln_site_get_displays(self->workspace->engine->site), 0)
          : NULL;

  gtk_window_set_default_icon_name(MLN_APP_ID);
  if (!first || adw_bin_get_child(self->content) || mln_last_shown_select(self->workspace))
    return;

  if (select_demo_wall(self))
    return;

  /* Today has little to say of a single display, or of a site that has no file and so no past. */
  MlnSite *site = self->workspace->engine->site;
  gboolean has_today =
      mln_site_get_path(site) && g_list_model_get_n_items(mln_site_get_displays(site)) > 1;
  mln_workspace_select_one(self->workspace, has_today ? G_OBJECT(site) : first);
}

/* Loading the icon and building the first page wait until the first frame has been drawn. */
static gboolean
on_first_frame(GtkWidget *widget, GdkFrameClock *clock, gpointer unused)
{
  g_idle_add_once(finish_building, g_object_ref(widget));
  return G_SOURCE_REMOVE;
}

static void
show_lasting_notices(MlnWindow *self)
{
  if (self->workspace->engine->demo)
    mln_window_show_demo_bar(self);
  if (mln_registry_mistakes()->len > 0)
    mln_banner_show(self->tables_banner,
                    (MlnNotice){.text = _("A model table of yours has mistakes, and was left out"),
                                .is_trouble = TRUE,
                                .buttons = {{_("Details"), "win.table-mistakes"}}});
}

MlnWindow *
mln_window_new(GtkApplication *application, MlnWorkspace *workspace)
{
  MlnWindow *self = g_object_new(MLN_TYPE_WINDOW, "application", application, NULL);

  self->workspace = g_object_ref(workspace);
  workspace->window = GTK_WIDGET(self);
  self->sidebar = mln_sidebar_new(workspace);
  adw_bin_set_child(self->sidebar_bin, GTK_WIDGET(self->sidebar));
  mln_attention_bar_set_workspace(self->attention, workspace);
  g_settings_bind(workspace->settings, "window-width", self, "default-width",
                  G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(workspace->settings, "window-height", self, "default-height",
                  G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(workspace->settings, "window-maximized", self, "maximized",
                  G_SETTINGS_BIND_DEFAULT);
  return self;
}

void
mln_window_start(MlnWindow *self)
{
  MlnWorkspace *workspace = self->workspace;

  MLN_CONNECT(self->sidebar, "chosen", on_chosen, self);
  mln_window_manage_sidebar(self);
  MlnToaster *toaster = mln_toaster_new(self->toasts);
  /* The margin keeps toasts off the buttons below a wall's drawing. */
  gtk_widget_set_margin_bottom(GTK_WIDGET(toaster), 30);
  MLN_CONNECT(workspace, "toast", mln_toaster_show, toaster);
  mln_work_bar_follow(self->work, workspace->engine->jobs);
  MLN_CONNECT(workspace->engine->jobs, "undo-changed", on_undo_changed, self);
  mln_announce_jobs(workspace);
  mln_stay_awake_for_jobs(workspace);
  MLN_CONNECT(workspace->engine->site, "edited", update_site_title, self);
  /* A wall's subtitle names its tiling, which depends on the models of its displays. */
  MLN_CONNECT(workspace->engine->site, "edited", update_subtitle, self);
  MLN_CONNECT(mln_site_file_of(workspace->engine->site), "trouble", update_banners, self);
  MLN_CONNECT(workspace->engine->site, "edited", update_banners, self);
  MLN_CONNECT(workspace->takeover, "changed", update_banners, self);
  MLN_CONNECT(workspace->settings, "changed::polling-paused", update_banners, self);
  MLN_CONNECT(mln_site_get_displays(workspace->engine->site), "items-changed", on_lists_changed,
              self);
  MLN_CONNECT(mln_site_get_walls(workspace->engine->site), "items-changed", on_lists_changed, self);
  on_lists_changed(self);
  update_banners(self);
  update_site_title(self);
  retarget_title(self);
  show_lasting_notices(self);
  if (is_empty(self)) {
    on_chosen(self);
    adw_leaflet_set_visible_child_name(self->leaflet, "content");
  }
  gtk_widget_add_tick_callback(GTK_WIDGET(self), on_first_frame, NULL, NULL);
}
