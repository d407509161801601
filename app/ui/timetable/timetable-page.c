#include "ui/timetable/timetable-page.h"

#include "base/text.h"
#include "display/schedule.h"
#include "site/runs.h"
#include "site/scene.h"
#include "site/store/keepers.h"
#include "site/store/site-file.h"
#include "ui/help/help.h"
#include "ui/timetable/chart.h"
#include "ui/timetable/dialogs.h"
#include "ui/timetable/lists.h"
#include "ui/widgets/banner.h"

/* Nothing announces the time of day, a serve that starts, or a timer that has been read. */
#define REFRESH_MS 3000
/* A longer name in the menu would widen the window. */
#define NAME_CHARS 24

struct _MlnTimetablePage {
  GtkBox parent_instance;

  MlnBanner *banner;
  AdwStatusPage *empty;
  GtkWidget *first_entry;
  AdwPreferencesGroup *week;
  GtkDropDown *part;
  GtkWidget *this_week;
  MlnChart *chart;
  GtkListBox *clashes;
  AdwPreferencesGroup *entry_group;
  GtkListBox *entries;
  GtkListBox *holidays;

  MlnWorkspace *workspace;
  int weeks_ahead;
  char *part_names;  /* those in @part, a line each */
  GHashTable *asked; /* the MlnDisplay whose timers this page has had read */
  GCancellable *reading;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnTimetablePage, mln_timetable_page, GTK_TYPE_BOX)

/* Divides the displays that the timetable acts on into parts, such as walls, whose displays are all
 * in the same scenes. Each is a GPtrArray of MlnDisplay. */
static GPtrArray *
list_parts(MlnSite *site)
{
  const GPtrArray *entries = mln_timetable_get_entries(site);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_autoptr(GPtrArray) scenes = g_ptr_array_new();
  g_autoptr(GHashTable) by_scenes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *parts = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);

  for (guint i = 0; i < entries->len; i++) {
    MlnSnapshot *scene = mln_timetable_find_scene(site, entries->pdata[i]);

    if (scene && !g_ptr_array_find(scenes, scene, NULL))
      g_ptr_array_add(scenes, scene);
  }
  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(GString) held = g_string_new(NULL);

    for (guint j = 0; j < scenes->len; j++)
      if (mln_snapshot_find(scenes->pdata[j], displays->pdata[i]))
        g_string_append_printf(held, "%u ", j);
    if (held->len == 0)
      continue;
    if (!g_hash_table_contains(by_scenes, held->str)) {
      g_ptr_array_add(parts, g_ptr_array_new());
      g_hash_table_insert(by_scenes, g_strdup(held->str), parts->pdata[parts->len - 1]);
    }
    g_ptr_array_add(g_hash_table_lookup(by_scenes, held->str), displays->pdata[i]);
  }
  return parts;
}

/* Offers @parts in the menu, and returns the one that is chosen there, or NULL. */
static const GPtrArray *
offer_parts(MlnTimetablePage *self, const GPtrArray *parts)
{
  g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
  g_autoptr(GString) names = g_string_new(NULL);
  guint selected = gtk_drop_down_get_selected(self->part);

  for (guint i = 0; i < parts->len; i++) {
    g_autofree char *name =
        mln_site_describe_displays(self->workspace->engine->site, parts->pdata[i]);
    g_autofree char *start = g_utf8_substring(name, 0, MIN(g_utf8_strlen(name, -1), NAME_CHARS));
    g_autofree char *label = g_strconcat(start, g_str_equal(start, name) ? "" : "…", NULL);

    gtk_string_list_append(labels, label);
    mln_text_append_item(names, "\n", name);
  }
  selected = selected < parts->len ? selected : 0;
  if (g_strcmp0(names->str, self->part_names) != 0) {
    g_free(self->part_names);
    self->part_names = g_strdup(names->str);
    gtk_drop_down_set_model(self->part, G_LIST_MODEL(labels));
    gtk_drop_down_set_selected(self->part, selected);
  }
  gtk_widget_set_visible(GTK_WIDGET(self->part), parts->len > 1);
  return parts->len > 0 ? parts->pdata[selected] : NULL;
}

static gboolean
is_timer(const MlnFeature *feature)
{
  return feature->kind == MLN_KIND_SCHEDULE;
}

/* Polling reads a display's own timers only every few minutes. */
static void
read_timers(MlnTimetablePage *self, const GPtrArray *parts)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < parts->len; i++)
    for (guint j = 0; j < ((const GPtrArray *)parts->pdata[i])->len; j++) {
      MlnDisplay *display = ((const GPtrArray *)parts->pdata[i])->pdata[j];

      if (mln_display_get_state(display) == MLN_STATE_ON &&
          mln_model_feature(mln_display_get_model(display), mln_page_name(0)) &&
          g_hash_table_add(self->asked, g_object_ref(display)))
        mln_batch_add(batch, display, NULL);
    }
  if (mln_batch_len(batch) > 0)
    mln_batch_survey_async(batch, is_timer, self->reading, NULL, NULL);
}

static char *
describe_next_run(MlnSite *site)
{
  g_autoptr(GArray) next = mln_timetable_list_next(site, mln_clock_real(), 1);
  const MlnRun *run = next->len > 0 ? &g_array_index(next, MlnRun, 0) : NULL;
  g_autofree char *time = run ? mln_run_describe_time(run) : NULL;

  /* Translators: a scene, and a time such as "Today at 18:00". */
  return run ? g_markup_printf_escaped(_("Next: %s · %s"), run->entry->scene_name, time)
             : g_markup_escape_text(_("No entry is due"), -1);
}

static void
refresh_week(MlnTimetablePage *self)
{
  MlnSite *site = self->workspace->engine->site;
  MlnDay today = mln_day_at(mln_clock_real());
  MlnDay monday = (MlnDay)((int)(today - mln_day_get_weekday(today)) + 7 * self->weeks_ahead);
  /* Translators: the heading of a week, with the date of its Monday. */
  /* xgettext:no-c-format */
  g_autofree char *title = mln_day_format(monday, _("Week of %-d %B %Y"));
  g_autofree char *next = describe_next_run(site);
  g_autoptr(GPtrArray) parts = list_parts(site);

  adw_preferences_group_set_title(self->week, title);
  adw_preferences_group_set_description(self->week, next);
  gtk_widget_set_sensitive(self->this_week, self->weeks_ahead != 0);
  mln_chart_show(self->chart, self->workspace, monday, offer_parts(self, parts));
  read_timers(self, parts);
}

static void
refresh_keeper(MlnTimetablePage *self, gboolean has_entries)
{
  const MlnEngine *engine = self->workspace->engine;
  const char *path = mln_site_get_path(engine->site);
  gboolean is_served = mln_keeper_find(path, MLN_KEEPER_SERVE, NULL);
  MlnNotice notice = {.is_trouble = TRUE,
                      .buttons = {{_("How to Keep It Running"), "timetable.help"}}};

  /* The window has its own banner for a site that another process has. */
  if (has_entries && !is_served && mln_engine_is_owner(engine))
    notice.text = _("The timetable stops when this window is closed");
  mln_banner_show(self->banner, notice);
  adw_preferences_group_set_description(
      self->entry_group,
      is_served ? _("mullionctl serve keeps the timetable running when no window is open") : NULL);
}

static void
refresh(gpointer owner)
{
  MlnTimetablePage *self = owner;
  MlnSite *site = self->workspace->engine->site;
  gboolean has_entries = mln_timetable_get_entries(site)->len > 0;
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(site);

  gtk_widget_set_visible(GTK_WIDGET(self->empty), !has_entries);
  gtk_widget_set_visible(GTK_WIDGET(self->week), has_entries);
  gtk_widget_set_visible(GTK_WIDGET(self->entry_group), has_entries);
  gtk_widget_set_visible(self->first_entry, scenes->len > 0);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "timetable.add-entry", scenes->len > 0);
  adw_status_page_set_description(
      self->empty, scenes->len > 0
                       ? _("Recall scenes at set times, every week or once on a date")
                       : _("A timetable recalls scenes at set times. First select a wall or some "
                           "displays, and save a scene of them."));
  refresh_keeper(self, has_entries);
  refresh_week(self);
  mln_fill_clash_list(self->clashes, self->workspace);
  mln_fill_entry_list(self->entries, self->workspace);
  mln_fill_holiday_list(self->holidays, self->workspace);
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    mln_timer_set_in(&self->timer, REFRESH_MS);
}

/* Not at once, since the site may be in the middle of an edit that one of the rows has begun. */
static void
refresh_soon(MlnTimetablePage *self)
{
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    mln_timer_set_in(&self->timer, 0);
}

static void
on_calendar_chosen(GtkWidget *page, const char *path)
{
  mln_import_holidays(MLN_TIMETABLE_PAGE(page)->workspace, path);
}

static void
on_import(GtkWidget *page, const char *action, GVariant *parameter)
{
  mln_choose_file(page,
                  &(MlnFileQuery){.title = _("Import Holidays"),
                                  .kind = _("Calendars"),
                                  .suffixes = (const char *[]){"ics", NULL}},
                  on_calendar_chosen);
}

static void
on_add_entry(GtkWidget *page, const char *action, GVariant *parameter)
{
  mln_entry_dialog_present(MLN_TIMETABLE_PAGE(page)->workspace, NULL);
}

static void
on_add_holiday(GtkWidget *page, const char *action, GVariant *parameter)
{
  mln_holiday_dialog_present(MLN_TIMETABLE_PAGE(page)->workspace);
}

/* The parameter is the number of weeks to go on by, or 0 for the present week. */
static void
on_turn(GtkWidget *page, const char *action, GVariant *parameter)
{
  MlnTimetablePage *self = MLN_TIMETABLE_PAGE(page);
  int step = g_variant_get_int32(parameter);

  self->weeks_ahead = step ? self->weeks_ahead + step : 0;
  refresh_soon(self);
}

static void
on_help(GtkWidget *page, const char *action, GVariant *parameter)
{
  mln_help_present("timetable.md#keep-it-running");
}

static void
mln_timetable_page_dispose(GObject *object)
{
  mln_timer_stop(&MLN_TIMETABLE_PAGE(object)->timer);
  g_cancellable_cancel(MLN_TIMETABLE_PAGE(object)->reading);
  G_OBJECT_CLASS(mln_timetable_page_parent_class)->dispose(object);
}

static void
mln_timetable_page_finalize(GObject *object)
{
  MlnTimetablePage *self = MLN_TIMETABLE_PAGE(object);

  g_free(self->part_names);
  g_hash_table_unref(self->asked);
  g_object_unref(self->reading);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(mln_timetable_page_parent_class)->finalize(object);
}

static void
mln_timetable_page_class_init(MlnTimetablePageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->dispose = mln_timetable_page_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_timetable_page_finalize;
  g_type_ensure(MLN_TYPE_BANNER);
  g_type_ensure(MLN_TYPE_CHART);
  gtk_widget_class_set_template_from_resource(widget_class, MLN_UI("timetable/timetable-page.ui"));
  MLN_CHILD(MlnTimetablePage, banner);
  MLN_CHILD(MlnTimetablePage, empty);
  MLN_CHILD(MlnTimetablePage, first_entry);
  MLN_CHILD(MlnTimetablePage, week);
  MLN_CHILD(MlnTimetablePage, part);
  MLN_CHILD(MlnTimetablePage, this_week);
  MLN_CHILD(MlnTimetablePage, chart);
  MLN_CHILD(MlnTimetablePage, clashes);
  MLN_CHILD(MlnTimetablePage, entry_group);
  MLN_CHILD(MlnTimetablePage, entries);
  MLN_CHILD(MlnTimetablePage, holidays);
  MLN_CALLBACK(refresh_soon);
  gtk_widget_class_install_action(widget_class, "timetable.add-entry", NULL, on_add_entry);
  gtk_widget_class_install_action(widget_class, "timetable.add-holiday", NULL, on_add_holiday);
  gtk_widget_class_install_action(widget_class, "timetable.import", NULL, on_import);
  gtk_widget_class_install_action(widget_class, "timetable.turn", "i", on_turn);
  gtk_widget_class_install_action(widget_class, "timetable.help", NULL, on_help);
}

static void
mln_timetable_page_init(MlnTimetablePage *self)
{
  self->asked = g_hash_table_new_full(NULL, NULL, g_object_unref, NULL);
  self->reading = g_cancellable_new();
  mln_timer_init(&self->timer, refresh, self);
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *
mln_timetable_page_new(MlnWorkspace *workspace)
{
  MlnTimetablePage *self = g_object_new(MLN_TYPE_TIMETABLE_PAGE, NULL);

  self->workspace = g_object_ref(workspace);
  MLN_CONNECT(workspace->engine->site, "edited", refresh_soon, self);
  MLN_CONNECT(workspace->engine, "owner-changed", refresh_soon, self);
  refresh(self);
  return GTK_WIDGET(self);
}
