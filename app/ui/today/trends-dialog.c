#include "ui/today/trends-dialog.h"

#include "ui/dialogs/list-dialog.h"
#include "ui/today/day-button.h"
#include "ui/today/history-row.h"

#define POINTS_MAX 168
#define PLOT_WIDTH 200
#define PLOT_HEIGHT 44
#define PLOT_MARGIN 3
/* A year of one display takes some milliseconds to read, so the rows come a few at a time. */
#define ROWS_PER_SLICE 4
#define SLICE_MS 10

static const struct {
  const char *label;
  int days;
} spans[] = {{N_("Day"), 1}, {N_("Week"), 7}, {N_("Month"), 30}, {N_("Year"), 365}};

/* One quantity of one display. A point is the highest sample in its part of the span. */
typedef struct {
  int points[POINTS_MAX]; /* MLN_SAMPLE_NONE for a gap */
  int count;
  int low;
  int high;  /* MLN_SAMPLE_NONE if there are no samples */
  int limit; /* drawn as a dashed line if it is within the plot */
} Series;

#define MLN_TYPE_TRENDS_DIALOG (mln_trends_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnTrendsDialog, mln_trends_dialog, MLN, TRENDS_DIALOG, MlnListDialog)

struct _MlnTrendsDialog {
  MlnListDialog base;

  GtkDropDown *span;
  GPtrArray *displays;
  MlnHistoryQuery query;
  guint listed; /* how many of the displays have their row */
  MlnTimer timer;
  Series temperature; /* of the display that is being read */
  Series hours;
};

G_DEFINE_FINAL_TYPE(MlnTrendsDialog, mln_trends_dialog, MLN_TYPE_LIST_DIALOG)

static void
series_begin(Series *series, const MlnHistoryQuery *query, int limit)
{
  *series =
      (Series){.count = (int)MIN((query->until - query->since) / G_TIME_SPAN_HOUR, POINTS_MAX),
               .low = G_MAXINT,
               .high = MLN_SAMPLE_NONE,
               .limit = limit};
  for (int i = 0; i < series->count; i++)
    series->points[i] = MLN_SAMPLE_NONE;
}

static void
series_add(Series *series, const MlnHistoryQuery *query, gint64 time, int value)
{
  gint64 at = (time - query->since) * series->count / (query->until - query->since);

  if (value == MLN_SAMPLE_NONE || at < 0 || at >= series->count)
    return;
  series->points[at] = MAX(series->points[at], value);
  series->low = MIN(series->low, value);
  series->high = MAX(series->high, value);
}

static void
take_sample(const MlnHistorySample *sample, gpointer dialog)
{
  MlnTrendsDialog *self = dialog;

  series_add(&self->temperature, &self->query, sample->time, sample->temperature);
  series_add(&self->hours, &self->query, sample->time, sample->hours);
}

/* There is room above and below, so that a change of one degree does not fill the plot. */
static double
y_of(const Series *series, int value, int height)
{
  double low = (double)series->low - PLOT_MARGIN;
  double high = (double)series->high + PLOT_MARGIN;

  return height - 2 - (height - 4) * (value - low) / (high - low);
}

static void
draw_series(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  const Series *series = data;
  GdkRGBA ink;

  gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);
  gdk_cairo_set_source_rgba(cr, &ink);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_line_width(cr, 1.5);
  for (int i = 0; i < series->count; i++) {
    double x = 6 + (width - 12.0) * i / (series->count - 1);

    if (series->points[i] == MLN_SAMPLE_NONE)
      continue;
    /* Each stretch begins with a dot, so that a single sample shows. */
    if (i == 0 || series->points[i - 1] == MLN_SAMPLE_NONE) {
      cairo_new_sub_path(cr);
      cairo_arc(cr, x, y_of(series, series->points[i], height), 1, 0, 2 * G_PI);
    }
    cairo_line_to(cr, x, y_of(series, series->points[i], height));
  }
  cairo_stroke(cr);
  if (series->high <= series->limit)
    return;
  cairo_set_dash(cr, (const double[]){2, 4}, 2, 0);
  cairo_set_line_width(cr, 1);
  cairo_move_to(cr, 0, y_of(series, series->limit, height));
  cairo_rel_line_to(cr, width, 0);
  cairo_stroke(cr);
}

static void
add_plot(AdwActionRow *row, const Series *series, const char *caption)
{
  GtkBox *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 2,
                             "margin-top", 8, "margin-bottom", 6, NULL);
  GtkWidget *plot =
      g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", PLOT_WIDTH, "content-height",
                   PLOT_HEIGHT, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);

  gtk_widget_add_css_class(plot, series->high > series->limit ? "error" : "plot");
  gtk_widget_add_css_class(plot, "trend");
  mln_name_widget(plot, caption);
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(plot), draw_series,
                                 g_memdup2(series, sizeof *series), g_free);
  gtk_box_append(box, plot);
  gtk_box_append(box, g_object_new(GTK_TYPE_LABEL, "label", caption, "css-classes",
                                   (const char *[]){"caption", "numeric", NULL}, NULL));
  adw_action_row_add_suffix(row, GTK_WIDGET(box));
}

static char *
describe_temperature(const Series *series)
{
  if (series->high == MLN_SAMPLE_NONE)
    return g_strdup(_("No temperature"));
  return series->low < series->high ? g_strdup_printf(_("%d to %d °C"), series->low, series->high)
                                    : g_strdup_printf("%d °C", series->high);
}

static char *
describe_hours(const Series *series)
{
  if (series->high == MLN_SAMPLE_NONE)
    return g_strdup(_("No hours"));
  if (series->low == series->high)
    return g_strdup_printf(_("%d h"), series->high);
  return g_strdup_printf(_("%d to %d h"), series->low, series->high);
}

static gboolean
add_row(MlnTrendsDialog *self, MlnDisplay *display, GError **error)
{
  const MlnEngine *engine = self->base.workspace->engine;
  g_autoptr(GPtrArray) one = g_ptr_array_new();
  MlnHistoryQuery query = self->query;

  g_ptr_array_add(one, display);
  query.displays = one;
  series_begin(&self->temperature, &query, mln_health_get_limit(engine->health));
  series_begin(&self->hours, &query, G_MAXINT);
  if (!mln_history_read_samples(engine->history, &query, take_sample, self, error))
    return FALSE;
  if (self->temperature.high == MLN_SAMPLE_NONE && self->hours.high == MLN_SAMPLE_NONE)
    return TRUE;

  AdwActionRow *row = mln_action_row_new(mln_display_get_title(display), NULL, NULL);
  g_autofree char *temperature = describe_temperature(&self->temperature);
  g_autofree char *hours = describe_hours(&self->hours);
  add_plot(row, &self->temperature, temperature);
  add_plot(row, &self->hours, hours);
  gtk_list_box_append(self->base.list, GTK_WIDGET(row));
  gtk_widget_show(GTK_WIDGET(self->base.list));
  return TRUE;
}

static void
add_rows(gpointer dialog)
{
  MlnTrendsDialog *self = dialog;
  g_autoptr(GError) error = NULL;

  for (guint i = 0; i < ROWS_PER_SLICE && self->listed < self->displays->len && !error; i++)
    add_row(self, self->displays->pdata[self->listed++], &error);
  if (error)
    gtk_label_set_label(self->base.summary, error->message);
  else if (self->listed < self->displays->len)
    mln_timer_set_in(&self->timer, SLICE_MS);
  else if (!gtk_list_box_get_row_at_index(self->base.list, 0))
    gtk_label_set_label(self->base.summary,
                        _("No display has reported its temperature or its hours in this time."));
}

static void
reload(MlnTrendsDialog *self)
{
  gint64 until = (mln_clock_real() / G_TIME_SPAN_HOUR + 1) * G_TIME_SPAN_HOUR;
  gint64 since = until - spans[gtk_drop_down_get_selected(self->span)].days * G_TIME_SPAN_DAY;
  g_autofree char *day = mln_time_describe_day(since);
  g_autofree char *summary = g_strdup_printf(_("From %s until now"), day);

  self->query = (MlnHistoryQuery){.since = since, .until = until, .displays = self->displays};
  self->listed = 0;
  gtk_label_set_label(self->base.summary, summary);
  mln_list_clear(self->base.list);
  gtk_widget_hide(GTK_WIDGET(self->base.list));
  mln_timer_set(&self->timer, 0);
}

static void
export_to(GtkWidget *dialog, const char *path)
{
  MlnTrendsDialog *self = MLN_TRENDS_DIALOG(dialog);

  mln_workspace_export_history(self->base.workspace, &self->query, TRUE, path);
}

static void
on_export(GtkWidget *dialog)
{
  mln_choose_file(dialog,
                  &(MlnFileQuery){.title = _("Export Temperature and Hours"),
                                  .save_as = _("Temperature and Hours"),
                                  .kind = _("CSV Files"),
                                  .suffixes = (const char *const[]){"csv", NULL}},
                  export_to);
}

static void
mln_trends_dialog_dispose(GObject *object)
{
  mln_timer_stop(&MLN_TRENDS_DIALOG(object)->timer);
  G_OBJECT_CLASS(mln_trends_dialog_parent_class)->dispose(object);
}

static void
mln_trends_dialog_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_TRENDS_DIALOG(object)->displays);
  G_OBJECT_CLASS(mln_trends_dialog_parent_class)->finalize(object);
}

static void
mln_trends_dialog_class_init(MlnTrendsDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_trends_dialog_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_trends_dialog_finalize;
}

static void
mln_trends_dialog_init(MlnTrendsDialog *self)
{
  GtkStringList *labels = gtk_string_list_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(spans); i++)
    gtk_string_list_append(labels, _(spans[i].label));
  self->span = GTK_DROP_DOWN(gtk_drop_down_new(G_LIST_MODEL(labels), NULL));
  self->displays = g_ptr_array_new_with_free_func(g_object_unref);
  mln_timer_init(&self->timer, add_rows, self);
  gtk_drop_down_set_selected(self->span, 1);
  mln_name_widget(GTK_WIDGET(self->span), _("Time Span"));
  gtk_action_bar_pack_start(self->base.buttons, GTK_WIDGET(self->span));
  MLN_CONNECT(self->span, "notify::selected", reload, self);
}

void
mln_trends_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  MlnTrendsDialog *self = MLN_TRENDS_DIALOG(
      mln_list_dialog_present(MLN_TYPE_TRENDS_DIALOG, workspace, _("Temperature and Hours")));

  for (guint i = 0; i < displays->len; i++)
    g_ptr_array_add(self->displays, g_object_ref(displays->pdata[i]));
  mln_list_dialog_add_help(&self->base, "history.md#see-temperatures-over-time");
  mln_list_dialog_add_button(&self->base, _("_Export…"), TRUE, G_CALLBACK(on_export));
  reload(self);
}
