#include "ui/application.h"

#include "base/text.h"
#include "config.h"
#include "manual-resource.h"
#include "model/registry.h"
#include "site/store/site-file.h"
#include "ui-resource.h"
#include "ui/actions/actions.h"
#include "ui/window/window.h"

#include <glib-unix.h>

#define EXIT_USAGE 2
#define SOME_ICON "/app/mullion/Mullion/icons/scalable/actions/mullion-on-symbolic.svg"

struct _MlnApplication {
  AdwApplication parent_instance;

  GSettings *settings;
  char *site_path;
  gboolean demo;
  GStrv wanted; /* from -d: names in the site, or addresses */
  const MlnModel *model;
  MlnSite *site; /* from start-up until the first window takes it */
  GError *site_error;
  char *token; /* from the launcher, which lets a window come to the front; may be NULL */
};

G_DEFINE_FINAL_TYPE(MlnApplication, mln_application, ADW_TYPE_APPLICATION)

static gboolean
check_wanted(MlnApplication *self, GError **error)
{
  g_autofree char *usual = mln_site_default_path();
  g_autoptr(MlnEngine) demo =
      self->wanted && self->demo ? mln_engine_new_showcase(MLN_ENGINE_FOR_COMMAND, NULL) : NULL;

  if (self->wanted && !self->demo)
    self->site = mln_site_open(self->site_path ? self->site_path : usual, TRUE, &self->site_error);
  return mln_site_check_wanted(demo ? demo->site : self->site, (const char *const *)self->wanted,
                               error);
}

static gboolean
read_options(MlnApplication *self, GVariantDict *options, GError **error)
{
  g_autofree const char **files = NULL;
  const char *model = NULL;

  g_variant_dict_lookup(options, G_OPTION_REMAINING, "^a&ay", &files);
  g_variant_dict_lookup(options, "display", "^as", &self->wanted);
  g_variant_dict_lookup(options, "model", "&s", &model);
  self->demo = g_variant_dict_contains(options, "demo");
  if (files && (files[1] || self->demo))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("Give one site, or --demo"));
  if (files) {
    g_autoptr(GFile) file = g_file_new_for_commandline_arg(files[0]);
    self->site_path = g_file_peek_path(file) ? g_file_get_path(file) : g_strdup(files[0]);
  }

  return (!model || (self->model = mln_registry_find(model, error))) && check_wanted(self, error);
}

static int
handle_local_options(GApplication *application, GVariantDict *options)
{
  g_autoptr(GError) error = NULL;

  if (g_variant_dict_contains(options, "version")) {
    g_print("mullion %s\n", MLN_VERSION);
    return EXIT_SUCCESS;
  }
  if (read_options(MLN_APPLICATION(application), options, &error))
    return -1;

  g_autofree char *clean = mln_text_clean(error->message);
  g_printerr("mullion: %s\n", clean);
  return EXIT_USAGE;
}

/* The schema is also looked for beside the program, which covers a build folder and any prefix. */
static GSettings *
open_settings(void)
{
  static const char *const folders[] = {"../share/glib-2.0/schemas", "../../data"};
  g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
  g_autofree char *home = g_path_get_dirname(program ? program : ".");

  for (gsize i = 0; i < G_N_ELEMENTS(folders); i++) {
    g_autofree char *folder = g_build_filename(home, folders[i], NULL);
    g_autoptr(GSettingsSchemaSource) source =
        g_settings_schema_source_new_from_directory(folder, NULL, FALSE, NULL);
    g_autoptr(GSettingsSchema) schema =
        source ? g_settings_schema_source_lookup(source, MLN_APP_ID, FALSE) : NULL;

    if (schema)
      return g_settings_new_full(schema, NULL, NULL);
  }
  return g_settings_new(MLN_APP_ID);
}

/* The main windows, most recently used first. Test pattern windows also belong to the application,
 * but are left out because they close with their site. */
static GList *
site_windows(void)
{
  GList *found = NULL;

  for (const GList *l = gtk_application_get_windows(GTK_APPLICATION(g_application_get_default()));
       l; l = l->next)
    if (MLN_IS_WINDOW(l->data))
      found = g_list_append(found, l->data);
  return found;
}

static void
on_quit(GSimpleAction *action, GVariant *parameter, gpointer application)
{
  g_autoptr(GList) windows = site_windows();

  for (const GList *l = windows; l; l = l->next)
    gtk_window_close(l->data);
}

static gboolean
on_signal(gpointer application)
{
  on_quit(NULL, NULL, application);
  /* A second signal ends the process at once. */
  return G_SOURCE_REMOVE;
}

static char *
choose_site(const MlnApplication *self)
{
  g_auto(GStrv) recent = mln_recent_sites(self->settings);

  /* A display that is given by address does not belong in whichever client's site was open last. */
  return recent[0] && !self->wanted ? g_strdup(recent[0]) : mln_site_default_path();
}

/* Runs in a thread while GTK starts. Loads the user's tables, the site and the SVG loader, which
 * the first window needs and which do not depend on GTK. */
static gpointer
prepare(gpointer application)
{
  MlnApplication *self = application;

  mln_registry_mistakes();
  if (self->site_path && !self->site && !self->site_error)
    self->site = mln_site_open(self->site_path, TRUE, &self->site_error);
  /* Loading one SVG icon now also loads the SVG library for all the others. */
  g_autoptr(GdkPixbuf) icon = gdk_pixbuf_new_from_resource(SOME_ICON, NULL);
  return NULL;
}

static void
startup(GApplication *application)
{
  static const GActionEntry actions[] = {{.name = "quit", .activate = on_quit}};
  static const char *const accelerators[][4] = {
      {"app.quit", "<Control>q"},
      {"window.close", "<Control>w"},
      {"win.find", "<Control><Shift>f"},
      {"win.add", "<Control>n"},
      {"win.paste-cells", "<Control><Shift>v"},
      {"win.open-site", "<Control>o"},
      {"win.save-as", "<Control><Shift>s"},
      {"win.report", "<Control>p"},
      {"win.traffic", "<Control>l"},
      {"win.preferences", "<Control>comma"},
      {"win.shortcuts", "<Control>question"},
      {"win.search", "<Control>k", "<Control>f"},
      {"win.details", "F2"},
      {"win.rename", "F2"},
      {"win.sidebar", "F9"},
      {"win.retry", "F5"},
      {"win.help", "F1"},
  };
  MlnApplication *self = MLN_APPLICATION(application);

  self->settings = open_settings();
  /* GTK takes it out of the environment as it starts. */
  self->token = g_strdup(g_getenv("XDG_ACTIVATION_TOKEN") ? g_getenv("XDG_ACTIVATION_TOKEN")
                                                          : g_getenv("DESKTOP_STARTUP_ID"));
  if (!self->demo && !self->site_path)
    self->site_path = choose_site(self);
  /* The locale is set already, and must not change under the thread. */
  gtk_disable_setlocale();
  GThread *preparing = g_thread_new("mullion-prepare", prepare, self);
  G_APPLICATION_CLASS(mln_application_parent_class)->startup(application);
  g_thread_join(preparing);
  g_action_map_add_action_entries(G_ACTION_MAP(application), actions, G_N_ELEMENTS(actions),
                                  application);
  for (gsize i = 0; i < G_N_ELEMENTS(accelerators); i++)
    gtk_application_set_accels_for_action(GTK_APPLICATION(application), accelerators[i][0],
                                          &accelerators[i][1]);
  g_unix_signal_add(SIGINT, on_signal, application);
  g_unix_signal_add(SIGTERM, on_signal, application);
  if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
    g_unix_signal_add(SIGHUP, on_signal, application);
}

static MlnWorkspace *
open_workspace(MlnApplication *self, GError **error)
{
  if (self->demo)
    return mln_workspace_new_demo(self->settings, error);
  if (self->site_error)
    g_propagate_error(error, g_steal_pointer(&self->site_error));
  return self->site ? mln_workspace_new(self->settings, g_steal_pointer(&self->site)) : NULL;
}

static void
activate(GApplication *application)
{
  MlnApplication *self = MLN_APPLICATION(application);
  g_autoptr(GError) error = NULL;
  const char *const *wanted = (const char *const *)self->wanted;

  if (self->site_path &&
      mln_takeover_present_other(self->site_path, wanted, self->model ? self->model->name : NULL,
                                 self->token))
    return;

  g_autoptr(MlnWorkspace) workspace = open_workspace(self, &error);
  if (!workspace)
    workspace = mln_workspace_new(self->settings, mln_site_new());

  MlnWindow *window = mln_window_new_with_actions(GTK_APPLICATION(self), workspace);
  gtk_window_present(GTK_WINDOW(window));
  if (error)
    mln_tell(GTK_WIDGET(window), _("The Site Could Not Be Opened"), error->message);
  if (self->wanted)
    mln_workspace_show_wanted(workspace, wanted, self->model);
}

static void
mln_application_finalize(GObject *object)
{
  MlnApplication *self = MLN_APPLICATION(object);

  g_clear_object(&self->settings);
  g_clear_object(&self->site);
  g_clear_error(&self->site_error);
  g_strfreev(self->wanted);
  g_free(self->site_path);
  g_free(self->token);
  G_OBJECT_CLASS(mln_application_parent_class)->finalize(object);
}

static void
mln_application_class_init(MlnApplicationClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_application_finalize;
  G_APPLICATION_CLASS(klass)->handle_local_options = handle_local_options;
  G_APPLICATION_CLASS(klass)->startup = startup;
  G_APPLICATION_CLASS(klass)->activate = activate;
  g_resources_register(mln_ui_get_resource());
  g_resources_register(mln_manual_get_resource());
}

static void
mln_application_init(MlnApplication *self)
{
  static const GOptionEntry entries[] = {
      {"display", 'd', 0, G_OPTION_ARG_STRING_ARRAY, NULL,
       N_("Open on this display, wall or room, or add the display at this address"), N_("ADDRESS")},
      {"model", 0, 0, G_OPTION_ARG_STRING, NULL, N_("Use this model’s table, without identifying"),
       N_("MODEL")},
      {"demo", 0, 0, G_OPTION_ARG_NONE, NULL, N_("Use simulated displays"), NULL},
      {"version", 0, 0, G_OPTION_ARG_NONE, NULL, N_("Show the version"), NULL},
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, NULL, NULL, N_("[SITE]")},
      G_OPTION_ENTRY_NULL,
  };

  g_application_add_main_option_entries(G_APPLICATION(self), entries);
}

MlnApplication *
mln_application_new(void)
{
  g_autoptr(GKeyFile) entry = g_key_file_new();

  /* GNOME drops notifications sent over its own D-Bus interface by a program that has no desktop
   * file, so use the freedesktop interface in that case. */
  if (!g_key_file_load_from_data_dirs(entry, "applications/" MLN_APP_ID ".desktop", NULL,
                                      G_KEY_FILE_NONE, NULL))
    g_setenv("GNOTIFICATION_BACKEND", "freedesktop", FALSE);
  g_set_application_name("Mullion");
  return g_object_new(MLN_TYPE_APPLICATION, "application-id", MLN_APP_ID, "flags",
                      G_APPLICATION_NON_UNIQUE, NULL);
}
