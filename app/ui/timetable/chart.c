#include "ui/timetable/chart.h"

#include "base/clock.h"
#include "base/text.h"
#include "site/clash.h"
#include "site/scene.h"
#include "ui/timetable/dialogs.h"

#define ROW_HEIGHT 30
#define BAR_HEIGHT 22
#define MARGIN 12
/* How far back the scene in force on Monday morning is looked for. */
#define DAYS_BEFORE 31

/* The part of a run that falls on one day. */
typedef struct {
  guint row;
  int start;
  int end;
  MlnTimetableEntry *entry;
  const char *color; /* NULL if the scene is standby */
  gboolean is_continued;
} Bar;

struct _MlnChart {
  GtkDrawingArea parent_instance;

  MlnWorkspace *workspace;
  MlnDay monday;
  char *holidays[7]; /* each day's holiday by name, or NULL */
  GArray *bars;
  GArray *marks; /* int: a clash, in minutes since the start of the week */
  double left;   /* where midnight was last drawn */
  double per_minute;
};

G_DEFINE_FINAL_TYPE(MlnChart, mln_chart, GTK_TYPE_DRAWING_AREA)

/* From the GNOME palette, and all dark enough for white text. */
static const char *const colors[] = {"#1c71d8", "#9141ac", "#1b7f4f", "#865e3c",
                                     "#0e7a8a", "#b02c6b", "#5b5fc7"};

static void
bar_clear(Bar *bar)
{
  mln_timetable_entry_unref(bar->entry);
}

static void
set_ink(GtkWidget *widget, cairo_t *cr, double alpha)
{
  GdkRGBA ink;

  gtk_style_context_get_color(gtk_widget_get_style_context(widget), &ink);
  ink.alpha *= (float)alpha;
  gdk_cairo_set_source_rgba(cr, &ink);
}

static void
set_color(cairo_t *cr, const char *text)
{
  GdkRGBA color;

  gdk_rgba_parse(&color, text);
  gdk_cairo_set_source_rgba(cr, &color);
}

static double
top_of(guint row)
{
  return (row + 1) * ROW_HEIGHT;
}

static double
x_of(const MlnChart *self, int minutes)
{
  return (int)(self->left + minutes * self->per_minute);
}

static void
show_layout(cairo_t *cr, PangoLayout *layout, double x, double top, double xalign)
{
  int width;
  int height;

  pango_layout_get_pixel_size(layout, &width, &height);
  cairo_move_to(cr, (int)(x - width * xalign), (int)(top + (ROW_HEIGHT - height) / 2.0));
  pango_cairo_show_layout(cr, layout);
}

static PangoLayout *
lay_out_day(MlnChart *self, guint row)
{
  MlnDay day = self->monday + row;
  /* Translators: a day in the drawing of a week, such as "Thu 24". */
  /* xgettext:no-c-format */
  g_autofree char *name = mln_day_format(day, _("%a %-d"));
  g_autofree char *markup = g_markup_printf_escaped(
      "<span weight='%s'>%s</span><span alpha='60%%'>%s%s</span>",
      day == mln_day_at(mln_clock_real()) ? "bold" : "normal", name,
      self->holidays[row] ? "  " : "", self->holidays[row] ? _("Holiday") : "");
  PangoLayout *layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);

  pango_layout_set_markup(layout, markup, -1);
  return layout;
}

static void
draw_grid(MlnChart *self, cairo_t *cr, int width)
{
  int widest = 0;

  set_ink(GTK_WIDGET(self), cr, 1);
  for (guint row = 0; row < 7; row++) {
    g_autoptr(PangoLayout) layout = lay_out_day(self, row);
    int text_width;

    pango_layout_get_pixel_size(layout, &text_width, NULL);
    widest = MAX(widest, text_width);
    show_layout(cr, layout, MARGIN, top_of(row), 0);
  }
  self->left = widest + 2 * MARGIN;
  self->per_minute = MAX(1, width - self->left - 1.5 * MARGIN) / MLN_MINUTES_PER_DAY;
  for (int hour = 0; hour <= 24; hour += 3) {
    g_autofree char *label = g_strdup_printf("%02d", hour);
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), label);

    set_ink(GTK_WIDGET(self), cr, 0.12);
    cairo_rectangle(cr, x_of(self, hour * 60), ROW_HEIGHT, 1, 7 * ROW_HEIGHT);
    cairo_fill(cr);
    set_ink(GTK_WIDGET(self), cr, 0.6);
    show_layout(cr, layout, x_of(self, hour * 60), 3, 0.5);
  }
}

static void
add_rounded(cairo_t *cr, double x, double y, double width, double height)
{
  double radius = MIN(5, width / 2);

  cairo_new_sub_path(cr);
  cairo_arc(cr, x + width - radius, y + radius, radius, -G_PI_2, 0);
  cairo_arc(cr, x + width - radius, y + height - radius, radius, 0, G_PI_2);
  cairo_arc(cr, x + radius, y + height - radius, radius, G_PI_2, G_PI);
  cairo_arc(cr, x + radius, y + radius, radius, G_PI, 3 * G_PI_2);
  cairo_close_path(cr);
}

static char *
label_of(const Bar *bar)
{
  g_autofree char *time = mln_minutes_to_string(bar->entry->when.minutes);

  return bar->is_continued ? g_strdup(bar->entry->scene_name)
                           : g_strconcat(time, "  ", bar->entry->scene_name, NULL);
}

static void
draw_bar(MlnChart *self, cairo_t *cr, const Bar *bar)
{
  double x = x_of(self, bar->start);
  double width = MAX(x_of(self, bar->end) - x - 1, 2);
  g_autofree char *label = label_of(bar);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), label);
  int label_width;

  if (bar->color)
    set_color(cr, bar->color);
  else
    set_ink(GTK_WIDGET(self), cr, 0.1);
  add_rounded(cr, x, top_of(bar->row) + (ROW_HEIGHT - BAR_HEIGHT) / 2.0, width, BAR_HEIGHT);
  cairo_fill(cr);
  if (width < 40)
    return;
  if (bar->color)
    set_color(cr, "white");
  else
    set_ink(GTK_WIDGET(self), cr, 0.7);
  pango_layout_get_pixel_size(layout, &label_width, NULL);
  if (label_width > width - 10)
    pango_layout_set_text(layout, bar->entry->scene_name, -1);
  pango_layout_set_auto_dir(layout, FALSE);
  pango_layout_set_width(layout, (int)(width - 10) * PANGO_SCALE);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  show_layout(cr, layout, x + 6, top_of(bar->row), 0);
}

static void
draw_mark(const MlnChart *self, cairo_t *cr, int mark)
{
  double x = x_of(self, mark % MLN_MINUTES_PER_DAY);
  double bottom = top_of((guint)mark / MLN_MINUTES_PER_DAY) + ROW_HEIGHT - 0.5;

  cairo_move_to(cr, x, bottom - 10);
  cairo_line_to(cr, x + 6, bottom);
  cairo_line_to(cr, x - 6, bottom);
  cairo_close_path(cr);
  set_color(cr, "#f6d32d");
  cairo_fill_preserve(cr);
  set_color(cr, "#3d3846");
  cairo_set_line_width(cr, 1);
  cairo_stroke(cr);
}

static void
draw_now(const MlnChart *self, cairo_t *cr)
{
  g_autoptr(GDateTime) now = mln_clock_local();
  guint row = mln_day_at(mln_clock_real()) - self->monday;
  double x = x_of(self, g_date_time_get_hour(now) * 60 + g_date_time_get_minute(now));

  if (row >= 7)
    return;
  set_color(cr, "#ed333b");
  cairo_rectangle(cr, x - 1, top_of(row) + 1, 2, ROW_HEIGHT - 2);
  cairo_new_sub_path(cr);
  cairo_arc(cr, x, top_of(row) + 2, 3.5, 0, 2 * G_PI);
  cairo_fill(cr);
}

static void
draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer unused)
{
  MlnChart *self = MLN_CHART(area);

  if (!self->monday)
    return;
  draw_grid(self, cr, width);
  for (guint i = 0; i < self->bars->len; i++)
    draw_bar(self, cr, &g_array_index(self->bars, Bar, i));
  for (guint i = 0; i < self->marks->len; i++)
    draw_mark(self, cr, g_array_index(self->marks, int, i));
  draw_now(self, cr);
}

static const Bar *
find_bar(const MlnChart *self, double x, double y)
{
  for (guint i = self->bars->len; i-- > 0;) {
    const Bar *bar = &g_array_index(self->bars, Bar, i);

    if (y >= top_of(bar->row) && y < top_of(bar->row + 1) && x >= x_of(self, bar->start) &&
        x < x_of(self, bar->end) + 2)
      return bar;
  }
  return NULL;
}

static gboolean
query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard, GtkTooltip *tooltip)
{
  const MlnChart *self = MLN_CHART(widget);
  const Bar *bar = find_bar(self, x, y);
  guint row = (guint)(y / ROW_HEIGHT - 1);
  g_autofree char *text = NULL;

  if (bar)
    text = label_of(&(Bar){.entry = bar->entry});
  else if (x < self->left && row < 7)
    text = g_strdup(self->holidays[row]);
  gtk_tooltip_set_text(tooltip, text);
  return !mln_text_is_empty(text);
}

static void
on_released(MlnChart *self, int count, double x, double y)
{
  const Bar *bar = count == 1 ? find_bar(self, x, y) : NULL;

  if (bar)
    mln_entry_dialog_present(self->workspace, bar->entry);
}

/* The scenes that are not standby take the colors in the order of their creation. */
static const char *
color_of(MlnSite *site, const MlnSnapshot *scene, MlnDisplay *display)
{
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(site);
  guint count = 0;

  for (guint i = 0; i < scenes->len; i++) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(scenes->pdata[i], display);

    if (!entry || mln_value_is_choice(mln_settings_get(entry->values, MLN_POWER), "off"))
      continue;
    if (scenes->pdata[i] == scene)
      return colors[count % G_N_ELEMENTS(colors)];
    count++;
  }
  return NULL;
}

static int
minute_of(const MlnChart *self, MlnDay day, int minutes)
{
  return ((int)day - (int)self->monday) * MLN_MINUTES_PER_DAY + minutes;
}

static void
add_bars(MlnChart *self, MlnDisplay *display)
{
  MlnSite *site = self->workspace->engine->site;
  g_autoptr(GArray) runs =
      mln_timetable_list_days(site, self->monday - DAYS_BEFORE, self->monday + 6);
  int end = 7 * MLN_MINUTES_PER_DAY;

  for (guint i = runs->len; end > 0 && i-- > 0;) {
    const MlnRun *run = &g_array_index(runs, MlnRun, i);
    int start = minute_of(self, run->day, run->entry->when.minutes);

    if (!run->scene || !mln_snapshot_find(run->scene, display))
      continue;
    while (end > MAX(start, 0)) {
      int midnight = (end - 1) / MLN_MINUTES_PER_DAY * MLN_MINUTES_PER_DAY;
      Bar bar = {.row = (guint)midnight / MLN_MINUTES_PER_DAY,
                 .start = MAX(start, midnight) - midnight,
                 .end = end - midnight,
                 .entry = mln_timetable_entry_ref(run->entry),
                 .color = color_of(site, run->scene, display),
                 .is_continued = start < midnight};

      g_array_prepend_val(self->bars, bar);
      end = MAX(start, midnight);
    }
  }
}

static void
add_marks(MlnChart *self, const GPtrArray *displays)
{
  g_autoptr(GArray) clashes =
      mln_timetable_list_clashes(self->workspace->engine->site, self->monday, self->monday + 6);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < clashes->len; i++) {
    const MlnClash *clash = &g_array_index(clashes, MlnClash, i);
    int mark = minute_of(self, clash->day, clash->minutes);

    if (g_ptr_array_find((GPtrArray *)displays, clash->display, NULL) &&
        g_hash_table_add(seen, GINT_TO_POINTER(mark + 1)))
      g_array_append_val(self->marks, mark);
  }
}

/* The same in words, for a screen reader. */
static void
describe(MlnChart *self)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint row = 0; row < 7; row++) {
    g_autofree char *day = mln_day_describe(self->monday + row);

    mln_text_append_item(text, ". ", day);
    if (self->holidays[row])
      mln_text_append_item(text, ", ", _("Holiday"));
    for (guint i = 0; i < self->bars->len; i++) {
      const Bar *bar = &g_array_index(self->bars, Bar, i);
      g_autofree char *label = bar->row == row && !bar->is_continued ? label_of(bar) : NULL;

      if (label)
        mln_text_append_item(text, ", ", label);
    }
  }
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 text->str, -1);
}

void
mln_chart_show(MlnChart *self, MlnWorkspace *workspace, MlnDay monday, const GPtrArray *displays)
{
  g_set_object(&self->workspace, workspace);
  self->monday = monday;
  for (guint row = 0; row < 7; row++) {
    const MlnHoliday *holiday = mln_timetable_find_holiday(workspace->engine->site, monday + row);

    g_free(self->holidays[row]);
    self->holidays[row] = holiday ? g_strdup(holiday->name) : NULL;
  }
  g_array_set_size(self->bars, 0);
  g_array_set_size(self->marks, 0);
  if (displays && displays->len > 0) {
    add_bars(self, displays->pdata[0]);
    add_marks(self, displays);
  }
  describe(self);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void
mln_chart_finalize(GObject *object)
{
  MlnChart *self = MLN_CHART(object);

  for (guint row = 0; row < 7; row++)
    g_free(self->holidays[row]);
  g_array_unref(self->bars);
  g_array_unref(self->marks);
  g_clear_object(&self->workspace);
  G_OBJECT_CLASS(mln_chart_parent_class)->finalize(object);
}

static void
mln_chart_class_init(MlnChartClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_chart_finalize;
  GTK_WIDGET_CLASS(klass)->query_tooltip = query_tooltip;
  gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
mln_chart_init(MlnChart *self)
{
  GtkGesture *click = gtk_gesture_click_new();

  self->bars = g_array_new(FALSE, FALSE, sizeof(Bar));
  self->marks = g_array_new(FALSE, FALSE, sizeof(int));
  g_array_set_clear_func(self->bars, (GDestroyNotify)bar_clear);
  g_object_set(self, "content-height", 8 * ROW_HEIGHT + 8, "has-tooltip", TRUE, "css-classes",
               (const char *[]){"card", "caption", "numeric", NULL}, NULL);
  /* Time runs from left to right in every language. */
  gtk_widget_set_direction(GTK_WIDGET(self), GTK_TEXT_DIR_LTR);
  mln_name_widget(GTK_WIDGET(self), _("The timetable over a week"));
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
  MLN_CONNECT(click, "released", on_released, self);
  gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(click));
}
