#include "ui/workspace/workspace.h"

#include "base/text.h"
#include "model/registry.h"
#include "site/intent.h"
#include "site/store/site-file.h"
#include "ui/workspace/tellers.h"

#define RECENT_KEPT 8
#define TROUBLED "mln-troubled"

G_DEFINE_FINAL_TYPE(MlnWorkspace, mln_workspace, G_TYPE_OBJECT)

typedef struct {
  MlnWorkspace *workspace;
  MlnBatchFunc done;
  GObject *owner;
} Survey;

static void
mln_workspace_finalize(GObject *object)
{
  MlnWorkspace *self = MLN_WORKSPACE(object);

  g_clear_object(&self->last_toast);
  g_clear_object(&self->pattern_wall);
  g_clear_object(&self->set_up_wall);
  g_object_unref(self->takeover);
  g_object_unref(self->engine);
  g_object_unref(self->settings);

  mln_settings_free(self->copied);
  G_OBJECT_CLASS(mln_workspace_parent_class)->finalize(object);
}

static void
mln_workspace_class_init(MlnWorkspaceClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_workspace_finalize;
  g_signal_new("toast", MLN_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               ADW_TYPE_TOAST);

  g_signal_new("select", MLN_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_POINTER);
  g_signal_new("pattern", MLN_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
  g_signal_new("told", MLN_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("set-up", MLN_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
mln_workspace_init(MlnWorkspace *self)
{
}

static void
follow_settings(MlnWorkspace *self)
{
  mln_poller_set_interval(self->engine->poller,
                          (guint)g_settings_get_int(self->settings, "poll-interval"));
  mln_poller_set_paused(self->engine->poller,
                        g_settings_get_boolean(self->settings, "polling-paused"));
  mln_job_list_set_stagger(self->engine->jobs,
                           (guint)g_settings_get_int(self->settings, "stagger") * 1000);
  mln_health_set_limit(self->engine->health,
                       g_settings_get_int(self->settings, "temperature-limit"));
}

void
mln_workspace_show_set_up(MlnWorkspace *self, MlnWall *wall)
{
  if (g_set_object(&self->set_up_wall, wall))
    g_signal_emit_by_name(self, "set-up");
}

gboolean
mln_workspace_awaits_apply(MlnWorkspace *self, MlnDisplay *display)
{
  guint tile;

  if (!self->set_up_wall || !mln_wall_find(self->set_up_wall, display, &tile) ||
      mln_display_get_missed(display))
    return FALSE;

  g_autoptr(MlnSettings) drawn = mln_wall_tile_settings(self->set_up_wall, tile);
  g_autoptr(GArray) differences = mln_intent_compare(self->engine->site, display);
  for (guint i = 0; i < differences->len; i++)
    if (!mln_settings_get(drawn, g_array_index(differences, MlnDifference, i).name))
      return FALSE;
  return TRUE;
}

static void
on_show_troubled(MlnWorkspace *self, AdwToast *toast)
{
  mln_workspace_select_one(self, g_object_get_data(G_OBJECT(toast), TROUBLED));
}

/* Sends a desktop notification for an alert. Skips displays that have never answered, which the
 * sidebar already shows, and a lost signal, which the display itself shows. The desktop may hide
 * notifications, so this also shows a toast, unless a running job is about to show its own. */
static void
on_alert(MlnWorkspace *self, MlnDisplay *display, const MlnAlert *alert)
{
  if (!self->window || !g_settings_get_boolean(self->settings, "notifications") ||
      alert->trouble == MLN_TROUBLE_NO_SIGNAL || !mln_display_get_last_answer(display))
    return;
  if (alert->has_ended) {
    if (self->last_toast && g_object_get_data(G_OBJECT(self->last_toast), TROUBLED) == display)
      g_signal_emit_by_name(self, "toast", NULL);
    return;
  }

  g_autoptr(GNotification) notification = g_notification_new(mln_display_get_title(display));
  g_notification_set_body(notification, alert->text);
  g_application_send_notification(g_application_get_default(),
                                  mln_display_get_field(display, MLN_FIELD_KEY), notification);
  /* The sidebar and the bar below the page name a difference for as long as it lasts. */
  if (alert->trouble == MLN_TROUBLE_DRIFT)
    return;
  /* That bar says nothing of heat and faults. */
  if (alert->trouble != MLN_TROUBLE_HOT && alert->trouble != MLN_TROUBLE_FAULT &&
      mln_tellers_cover(self, display, NULL))
    return;

  const GPtrArray *running = mln_job_list_get_running(self->engine->jobs);
  for (guint i = 0; i < running->len; i++)
    if (!(mln_job_get_flags(running->pdata[i]) & MLN_JOB_TEMPORARY))
      return;

  AdwToast *toast =
      mln_workspace_toast(self, "%s: %s", mln_display_get_title(display), alert->text);
  g_object_set(toast, "button-label", _("_Show"), "timeout", 15, NULL);
  g_object_set_data_full(G_OBJECT(toast), TROUBLED, g_object_ref(display), g_object_unref);
  MLN_CONNECT(toast, "button-clicked", on_show_troubled, self);
}

static void
on_trouble(MlnWorkspace *self, const char *message)
{
  mln_workspace_toast(self, "%s", message);
}

static void
on_present(MlnWorkspace *self, GVariant *request)
{
  g_autofree const char **wanted = NULL;
  const char *token;
  const char *model;

  if (!self->window)
    return;
  g_variant_get(request, "(&s^a&s&s)", &token, &wanted, &model);
  if (*token)
    gtk_window_set_startup_id(GTK_WINDOW(self->window), token);
  gtk_window_present(GTK_WINDOW(self->window));
  if (*wanted)
    mln_workspace_show_wanted(self, wanted, *model ? mln_registry_find(model, NULL) : NULL);
}

static void
on_duplicate(MlnWorkspace *self)
{
  if (self->window)
    gtk_window_close(GTK_WINDOW(self->window));
}

MlnWorkspace *
mln_workspace_new_for_engine(GSettings *settings, MlnEngine *engine)
{
  MlnWorkspace *self = g_object_new(MLN_TYPE_WORKSPACE, NULL);

  self->settings = g_object_ref(settings);
  self->engine = engine;
  self->takeover = mln_takeover_new(engine);
  MLN_CONNECT(self->takeover, "present", on_present, self);
  MLN_CONNECT(self->takeover, "duplicate", on_duplicate, self);
  MLN_CONNECT(engine, "trouble", on_trouble, self);
  MLN_CONNECT(settings, "changed", follow_settings, self);
  MLN_CONNECT(engine->health, "alert", on_alert, self);
  follow_settings(self);
  if (mln_site_get_path(engine->site))
    mln_workspace_note_recent(self);
  return self;
}

MlnWorkspace *
mln_workspace_new(GSettings *settings, MlnSite *site)
{
  return mln_workspace_new_for_engine(settings, mln_engine_new(site, MLN_ENGINE_LIVE));
}

MlnWorkspace *
mln_workspace_new_demo(GSettings *settings, GError **error)
{
  MlnEngine *engine = mln_engine_new_showcase(MLN_ENGINE_LIVE, error);

  return engine ? mln_workspace_new_for_engine(settings, engine) : NULL;
}

GStrv
mln_recent_sites(GSettings *settings)
{
  g_autoptr(GVariant) stored = g_settings_get_value(settings, "recent-sites");
  g_autofree const char **paths = g_variant_get_bytestring_array(stored, NULL);
  g_autoptr(GStrvBuilder) present = g_strv_builder_new();
  g_autofree char *usual = mln_site_default_path();

  for (const char **path = paths; *path; path++)
    if (g_str_equal(*path, usual) || g_file_test(*path, G_FILE_TEST_EXISTS))
      g_strv_builder_add(present, *path);
  return g_strv_builder_end(present);
}

void
mln_workspace_note_recent(MlnWorkspace *self)
{
  const char *path = mln_site_get_path(self->engine->site);
  g_auto(GStrv) old = mln_recent_sites(self->settings);
  const char *paths[RECENT_KEPT] = {path};
  gssize count = 1;

  for (char **each = old; *each && count < RECENT_KEPT; each++)
    if (!g_str_equal(*each, path))
      paths[count++] = *each;
  g_settings_set_value(self->settings, "recent-sites",
                       g_variant_new_bytestring_array(paths, count));
}

MlnWorkspace *
mln_workspace_open(GSettings *settings, const char *path, gboolean create, GError **error)
{
  MlnSite *site = mln_site_open(path, create, error);

  return site ? mln_workspace_new(settings, site) : NULL;
}

static void
on_closed(GObject *takeover, GAsyncResult *result, gpointer workspace)
{
  g_object_unref(workspace);
  g_application_release(g_application_get_default());
}

void
mln_workspace_close(MlnWorkspace *self)
{
  self->window = NULL;
  g_signal_handlers_disconnect_by_data(self->settings, self);
  g_application_hold(g_application_get_default());
  mln_takeover_close_async(self->takeover, on_closed, g_object_ref(self));
}

AdwToast *
mln_workspace_toast(MlnWorkspace *self, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  AdwToast *toast = adw_toast_new(text);
  g_clear_object(&self->last_toast);
  self->last_toast = toast;
  g_signal_emit_by_name(self, "toast", toast);
  return toast;
}

void
mln_workspace_select(MlnWorkspace *self, const GPtrArray *items)
{
  g_signal_emit_by_name(self, "select", items);
}

void
mln_workspace_select_one(MlnWorkspace *self, GObject *item)
{
  g_autoptr(GPtrArray) items = g_ptr_array_new();

  g_ptr_array_add(items, item);
  mln_workspace_select(self, items);
}

gboolean
mln_workspace_select_named(MlnWorkspace *self, const char *name)
{
  g_autoptr(GPtrArray) displays = mln_site_find_named(self->engine->site, name);
  MlnWall *wall = mln_site_find_wall(self->engine->site, name);
  MlnDisplay *first = displays->len > 0 ? displays->pdata[0] : NULL;
  gboolean is_own_name =
      first && mln_text_same_name(mln_display_get_field(first, MLN_FIELD_NAME), name);

  if (wall && !is_own_name) {
    mln_workspace_select_one(self, G_OBJECT(wall));
  } else if (displays->len > 1 && !is_own_name) {
    g_autoptr(GtkStringObject) room =
        gtk_string_object_new(mln_display_get_field(first, MLN_FIELD_ROOM));

    mln_workspace_select_one(self, G_OBJECT(room));
  } else if (first) {
    mln_workspace_select(self, displays);
  }
  return wall || first;
}

MlnDisplay *
mln_workspace_add_addresses(MlnWorkspace *self, const GArray *addresses, const MlnModel *model,
                            GPtrArray *added)
{
  g_autoptr(GPtrArray) fresh = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GError) error = NULL;

  for (guint i = 0; i < addresses->len; i++) {
    const MlnAddress *address = &g_array_index(addresses, MlnAddress, i);
    MlnDisplay *known = mln_site_find_address(self->engine->site, address);

    if (known && model)
      mln_display_relocate(known, mln_display_get_address(known), model, TRUE);
    if (!known && g_hash_table_add(seen, mln_address_to_label(address)))
      g_ptr_array_add(fresh, mln_display_new(address, model, TRUE));
  }
  if (!mln_site_add_displays(self->engine->site, fresh, &error)) {
    mln_workspace_toast(self, "%s", error->message);
    return NULL;
  }
  if (added)
    g_ptr_array_extend(added, fresh, NULL, NULL);

  MlnDisplay *first =
      mln_site_find_address(self->engine->site, &g_array_index(addresses, MlnAddress, 0));
  mln_workspace_select_one(self, G_OBJECT(first));
  return first;
}

void
mln_workspace_set_pattern(MlnWorkspace *self, MlnTestPattern pattern, MlnWall *wall)
{
  if (self->matching)
    return;
  self->pattern = pattern;
  g_set_object(&self->pattern_wall, wall);
  g_signal_emit_by_name(self, "pattern");
}

static void
on_matching_changed(MlnWorkspace *self, MlnMatching *matching)
{
  if (mln_matching_get_stage(matching) == MLN_MATCHING_ENDED)
    g_clear_object(&self->matching);
  g_signal_emit_by_name(self, "pattern");
}

void
mln_workspace_follow_matching(MlnWorkspace *self, MlnMatching *matching, MlnWall *wall)
{
  mln_workspace_set_pattern(self, MLN_TEST_WHITE, wall);
  self->matching = g_object_ref(matching);
  MLN_CONNECT(matching, "changed", on_matching_changed, self);
}

static void
on_surveyed(Survey *survey, MlnJob *job)
{
  if (survey->workspace->window && !mln_job_is_cancelled(job))
    survey->done(survey->owner, mln_job_get_outcome(job));
  g_signal_handlers_disconnect_by_data(job, survey);
  g_object_unref(survey->workspace);
  g_object_unref(survey->owner);
  g_free(survey);
}

void
mln_workspace_survey(MlnWorkspace *self, const GPtrArray *displays, MlnFeatureFilter filter,
                     MlnBatchFunc done, GObject *owner)
{
  Survey survey = {.workspace = g_object_ref(self), .done = done, .owner = g_object_ref(owner)};

  g_signal_connect_swapped(mln_jobs_survey(self->engine->jobs, displays, filter), "ended",
                           G_CALLBACK(on_surveyed), g_memdup2(&survey, sizeof survey));
}
