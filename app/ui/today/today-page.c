#include "ui/today/today-page.h"

#include "engine/history/lines.h"
#include "site/runs.h"
#include "site/scene.h"
#include "ui/timetable/lists.h"
#include "ui/today/concerns.h"
#include "ui/today/problem-list.h"
#include "ui/widgets/text-column.h"
#include "ui/workspace/tellers.h"

#define REFRESH_MS 1000
#define RUNS_LISTED 2
#define LINES_LISTED 8
#define TIME_LABEL "mln-time-label"

/* Reading two days of history is slow in a busy site, so it is done at most this often. */
#define PAST_REFRESH_MS 3000

/* Nothing announces a timer that has been read, but a year is searched for clashes each time. */
#define CLASH_REFRESH_MS 30000

struct _MlnTodayPage {
  AdwBin parent_instance;

  GtkBox *body;
  GtkListBox *clashes;
  GtkListBox *next;
  GtkListBox *past;

  MlnWorkspace *workspace;
  MlnProblemList *problems;
  MlnTimer timer;
  MlnTimer clash_timer;
  MlnTimer past_timer;
  gint64 past_since; /* the start of the time that @past shows */
};

G_DEFINE_FINAL_TYPE(MlnTodayPage, mln_today_page, ADW_TYPE_BIN)

typedef struct {
  const char *icon;
  const char *title;
  const char *subtitle; /* may be NULL, like @time */
  const char *time;
} RowText;

/* Rows are used again, so that the page does not jump or lose the focus as it is refreshed. */
static void
show_row(GtkListBox *list, guint index, RowText text)
{
  GObject *row = G_OBJECT(gtk_list_box_get_row_at_index(list, (int)index));

  if (!row) {
    GtkWidget *label = gtk_label_new(NULL);

    row = G_OBJECT(mln_action_row_new("", NULL, NULL));
    gtk_widget_add_css_class(label, "dim-label");
    gtk_widget_add_css_class(label, "numeric");
    g_object_set_data(row, TIME_LABEL, label);
    mln_text_column_add_to_row(ADW_ACTION_ROW(row));
    adw_action_row_set_subtitle_lines(ADW_ACTION_ROW(row), 2);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), label);
    gtk_list_box_append(list, GTK_WIDGET(row));
  }
  g_object_set(row, "visible", TRUE, "icon-name", text.icon, "title", text.title, "subtitle",
               text.subtitle ? text.subtitle : "", NULL);
  gtk_label_set_label(g_object_get_data(row, TIME_LABEL), text.time ? text.time : "");
}

static void
hide_rows_from(GtkListBox *list, guint index)
{
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, (int)index)); index++)
    gtk_widget_hide(GTK_WIDGET(row));
}

static void
show_next(const MlnTodayPage *self)
{
  MlnSite *site = self->workspace->engine->site;
  g_autoptr(GArray) runs = mln_timetable_list_next(site, mln_clock_real(), RUNS_LISTED);

  for (guint i = 0; i < runs->len; i++) {
    const MlnRun *run = &g_array_index(runs, MlnRun, i);
    g_autofree char *time = mln_run_describe_time(run);
    g_autofree char *summary = run->scene ? mln_scene_describe(site, run->scene)
                                          : g_strdup(_("The scene is gone, so nothing will run"));

    show_row(self->next, i,
             (RowText){.icon = run->scene ? "alarm-symbolic" : "dialog-warning-symbolic",
                       .title = run->entry->scene_name,
                       .subtitle = summary,
                       .time = time});
  }
  if (runs->len == 0)
    show_row(self->next, 0,
             (RowText){.icon = "alarm-symbolic",
                       .title = _("No scene is due"),
                       .subtitle = _("The timetable recalls scenes at the times that you choose")});
  hide_rows_from(self->next, MAX(runs->len, 1));
}

static void
show_clashes(gpointer page)
{
  MlnTodayPage *self = page;

  mln_fill_clash_list(self->clashes, self->workspace);
  mln_timer_set_in(&self->clash_timer, CLASH_REFRESH_MS);
}

static void
show_clashes_soon(MlnTodayPage *self)
{
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    mln_timer_set(&self->clash_timer,
                  MIN(self->clash_timer.when, mln_clock_now() + MLN_MS(REFRESH_MS)));
}

/* Removes the alerts that are still listed above as problems: the newest of each such display. */
static void
remove_open_alerts(const MlnTodayPage *self, GPtrArray *lines)
{
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < MIN(lines->len, LINES_LISTED);) {
    const MlnHistoryLine *line = lines->pdata[i];
    gboolean is_alert = line->kind == MLN_LINE_ALERT || line->kind == MLN_LINE_ALERT_ENDED;
    gboolean is_open = line->kind == MLN_LINE_ALERT && line->displays->len > 0;

    for (guint j = 0; is_alert && j < line->displays->len; j++)
      is_open &= g_hash_table_add(seen, line->displays->pdata[j]) &&
                 mln_health_get_concern(self->workspace->engine->health, line->displays->pdata[j]);
    if (is_open)
      g_ptr_array_remove_index(lines, i);
    else
      i++;
  }
}

static void
show_past(gpointer page)
{
  static const char *const icons[] = {[MLN_LINE_CHANGE] = "document-edit-symbolic",
                                      [MLN_LINE_OUTSIDE] = "mullion-remote-symbolic",
                                      [MLN_LINE_ALERT] = "dialog-warning-symbolic",
                                      [MLN_LINE_ALERT_ENDED] = "object-select-symbolic",
                                      [MLN_LINE_RUN] = "alarm-symbolic",
                                      [MLN_LINE_REPORT] = "x-office-document-symbolic"};
  MlnTodayPage *self = page;
  MlnHistory *history = self->workspace->engine->history;
  g_autoptr(GError) error = NULL;
  guint count = 0;

  self->past_since = mln_moment_yesterday();

  g_autoptr(GPtrArray) lines =
      mln_history_list_lines(history, &(MlnHistoryQuery){.since = self->past_since}, "", &error);
  const GError *trouble = error ? error : mln_history_get_trouble(history);
  if (lines)
    remove_open_alerts(self, lines);

  guint total = lines ? lines->len : 0;
  if (trouble)
    show_row(self->past, count++,
             (RowText){.icon = "dialog-warning-symbolic",
                       .title = _("The history may be incomplete"),
                       .subtitle = trouble->message});
  for (guint i = 0; i < MIN(total, LINES_LISTED); i++) {
    const MlnHistoryLine *line = lines->pdata[i];
    g_autofree char *time = mln_moment_describe(line->time);

    show_row(self->past, count++, (RowText){icons[line->kind], line->title, line->subtitle, time});
  }
  if (total > LINES_LISTED) {
    g_autofree char *more = g_strdup_printf(
        ngettext("%u more is in the history", "%u more are in the history", total - LINES_LISTED),
        total - LINES_LISTED);

    show_row(self->past, count++,
             (RowText){.icon = "view-more-horizontal-symbolic", .title = more});
  }
  if (count == 0)
    show_row(self->past, count++,
             (RowText){.icon = "document-open-recent-symbolic",
                       .title = _("No changes or alerts were recorded")});
  hide_rows_from(self->past, count);
}

static void
show_past_soon(MlnTodayPage *self)
{
  if (gtk_widget_get_mapped(GTK_WIDGET(self)) && !mln_timer_is_set(&self->past_timer))
    mln_timer_set_in(&self->past_timer, PAST_REFRESH_MS);
}

static void
refresh(gpointer page)
{
  MlnTodayPage *self = page;

  mln_problem_list_refresh(self->problems);
  show_next(self);
  if (self->past_since != mln_moment_yesterday())
    show_past(self);
  mln_timer_set_in(&self->timer, REFRESH_MS);
}

static void
mln_today_page_map(GtkWidget *widget)
{
  show_clashes(widget);
  show_past(widget);
  refresh(widget);
  GTK_WIDGET_CLASS(mln_today_page_parent_class)->map(widget);
}

static void
mln_today_page_unmap(GtkWidget *widget)
{
  mln_timer_stop(&MLN_TODAY_PAGE(widget)->timer);
  mln_timer_stop(&MLN_TODAY_PAGE(widget)->clash_timer);
  mln_timer_stop(&MLN_TODAY_PAGE(widget)->past_timer);
  GTK_WIDGET_CLASS(mln_today_page_parent_class)->unmap(widget);
}

static void
mln_today_page_finalize(GObject *object)
{
  g_object_unref(MLN_TODAY_PAGE(object)->workspace);
  G_OBJECT_CLASS(mln_today_page_parent_class)->finalize(object);
}

static void
mln_today_page_class_init(MlnTodayPageClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_today_page_finalize;
  GTK_WIDGET_CLASS(klass)->map = mln_today_page_map;
  GTK_WIDGET_CLASS(klass)->unmap = mln_today_page_unmap;
  g_type_ensure(MLN_TYPE_TEXT_COLUMN);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("today/today-page.ui"));
  MLN_CHILD(MlnTodayPage, body);
  MLN_CHILD(MlnTodayPage, clashes);
  MLN_CHILD(MlnTodayPage, next);
  MLN_CHILD(MlnTodayPage, past);
}

static void
mln_today_page_init(MlnTodayPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->timer, refresh, self);
  mln_timer_init(&self->clash_timer, show_clashes, self);
  mln_timer_init(&self->past_timer, show_past, self);
}

static gboolean
tells_of(GtkWidget *page, MlnDisplay *display)
{
  return mln_health_get_concern(MLN_TODAY_PAGE(page)->workspace->engine->health, display) !=
         MLN_CONCERN_NONE;
}

GtkWidget *
mln_today_page_new(MlnWorkspace *workspace)
{
  MlnTodayPage *self = g_object_new(MLN_TYPE_TODAY_PAGE, NULL);

  self->workspace = g_object_ref(workspace);
  self->problems = mln_problem_list_new(workspace);
  mln_tellers_add(workspace, GTK_WIDGET(self), tells_of);
  gtk_box_prepend(self->body, GTK_WIDGET(self->problems));
  MLN_CONNECT(workspace->engine->site, "edited", show_clashes_soon, self);
  MLN_CONNECT(workspace->engine->site, "intended", show_clashes_soon, self);
  MLN_CONNECT(workspace->engine->history, "changed", show_past_soon, self);
  MLN_CONNECT(workspace->engine->history, "trouble", show_past_soon, self);
  return GTK_WIDGET(self);
}
