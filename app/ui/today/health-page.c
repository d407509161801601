#include "ui/today/health-page.h"

#include "base/text.h"
#include "display/describe.h"
#include "model/feature.h"
#include "ui/today/concerns.h"
#include "ui/today/health-export.h"
#include "ui/widgets/wrap.h"

#define REFRESH_MS 1000

typedef enum {
  COLUMN_NAME,
  COLUMN_STATE,
  COLUMN_INPUT,
  COLUMN_TEMPERATURE,
  COLUMN_TREND,
  COLUMN_HOURS,
  COLUMN_DIAGNOSIS,
  COLUMN_ANSWER,
  N_COLUMNS,
} Column;

static const struct {
  const char *title;
  const char *feature;
  guint chars;
} columns[N_COLUMNS] = {
    {N_("Name"), NULL, 10},
    {N_("State"), NULL, 11},
    {N_("Input"), MLN_INPUT, 11},
    {"°C", MLN_TEMPERATURE, 4},
    {N_("Trend"), NULL, 0},
    {N_("Hours"), MLN_OPERATING_HOURS, 6},
    {N_("Self-Diagnosis"), MLN_DIAGNOSIS, 9},
    {N_("Last Answer"), NULL, 9},
};

typedef struct {
  const MlnHealthPage *page;
  Column column;
} SortOrder;

struct _MlnHealthPage {
  GtkBox parent_instance;

  GtkEditable *search;
  GtkToggleButton *troubled;
  GtkLabel *summary;
  AdwStatusPage *empty;
  GtkColumnView *table;

  MlnWorkspace *workspace;
  GtkFilter *filter;
  GHashTable *cells; /* the bound GtkListItem -> its Column */
  SortOrder orders[N_COLUMNS];
  gboolean is_early; /* a display has not been heard from yet */
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnHealthPage, mln_health_page, GTK_TYPE_BOX)

static char *
describe_age(gint64 time)
{
  int seconds = (int)((mln_clock_real() - time) / G_USEC_PER_SEC);

  if (time == 0)
    return g_strdup(_("Never"));
  if (seconds < 120)
    return seconds < 15 ? g_strdup(_("Just now")) : g_strdup_printf(_("%d s ago"), seconds);
  if (seconds >= 2 * 86400)
    return g_strdup_printf(ngettext("%d day ago", "%d days ago", (gulong)seconds / 86400),
                           seconds / 86400);
  return seconds < 7200 ? g_strdup_printf(_("%d min ago"), seconds / 60)
                        : g_strdup_printf(_("%d h ago"), seconds / 3600);
}

/* The display's concern, unless that is heat or a fault, which have columns of their own. */
static MlnConcern
concern_beyond_columns(const MlnHealthPage *self, MlnDisplay *display)
{
  MlnConcern concern = mln_health_get_concern(self->workspace->engine->health, display);

  return concern == MLN_CONCERN_HOT || concern == MLN_CONCERN_FAULT ? MLN_CONCERN_NONE : concern;
}

static char *
text_of(const MlnHealthPage *self, MlnDisplay *display, Column column)
{
  MlnReading reading = mln_display_get_reading(display, columns[column].feature);

  if (column == COLUMN_NAME)
    return g_strdup(mln_display_get_title(display));
  if (column == COLUMN_STATE)
    return g_strdup(concern_beyond_columns(self, display)
                        ? mln_concern_label(concern_beyond_columns(self, display))
                        : mln_state_label(mln_display_get_state(display)));
  if (column == COLUMN_ANSWER)
    return describe_age(mln_engine_find_last_answer(self->workspace->engine, display));
  if (reading.value.type == MLN_VALUE_NONE)
    return g_strdup("—");
  return reading.value.type == MLN_VALUE_NUMBER
             ? mln_value_to_string(&reading.value)
             : mln_feature_format(reading.feature, &reading.value);
}

static gboolean
is_alarming(const MlnHealthPage *self, MlnDisplay *display, Column column)
{
  g_autofree char *fault = column == COLUMN_DIAGNOSIS ? mln_display_describe_fault(display) : NULL;
  MlnValue degrees;

  if (column == COLUMN_TEMPERATURE)
    return mln_display_get_value(display, MLN_TEMPERATURE, &degrees) &&
           degrees.number > mln_health_get_limit(self->workspace->engine->health);
  return fault || (column == COLUMN_STATE && concern_beyond_columns(self, display));
}

static gboolean
is_troubled(const MlnHealthPage *self, MlnDisplay *display)
{
  return is_alarming(self, display, COLUMN_STATE) ||
         is_alarming(self, display, COLUMN_TEMPERATURE) ||
         is_alarming(self, display, COLUMN_DIAGNOSIS);
}

static gboolean
passes(gpointer display, gpointer page)
{
  const MlnHealthPage *self = page;
  const char *text = gtk_editable_get_text(self->search);
  gboolean found =
      !*text || mln_text_contains(mln_display_get_field(display, MLN_FIELD_ROOM), text);

  for (Column column = 0; !found && column < N_COLUMNS; column++) {
    g_autofree char *cell = text_of(self, display, column);
    found = mln_text_contains(cell, text);
  }
  return found && (!gtk_toggle_button_get_active(self->troubled) || is_troubled(self, display));
}

static gint64
number_of(const MlnHealthPage *self, MlnDisplay *display, Column column)
{
  MlnValue value;

  if (column == COLUMN_ANSWER)
    return -mln_engine_find_last_answer(self->workspace->engine, display);
  return mln_display_get_value(display, columns[column].feature, &value) ? value.number : G_MININT;
}

static int
compare(gconstpointer a, gconstpointer b, gpointer user_data)
{
  const MlnHealthPage *self = ((const SortOrder *)user_data)->page;
  Column column = ((const SortOrder *)user_data)->column;

  if (column == COLUMN_TEMPERATURE || column == COLUMN_HOURS || column == COLUMN_ANSWER) {
    gint64 difference =
        number_of(self, (MlnDisplay *)a, column) - number_of(self, (MlnDisplay *)b, column);
    return (difference > 0) - (difference < 0);
  }
  g_autofree char *first = text_of(self, (MlnDisplay *)a, column);
  g_autofree char *second = text_of(self, (MlnDisplay *)b, column);
  return gtk_ordering_from_cmpfunc(strverscmp(first, second));
}

static void
draw_trend(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer item)
{
  const MlnHealthPage *self =
      MLN_HEALTH_PAGE(gtk_widget_get_ancestor(GTK_WIDGET(area), MLN_TYPE_HEALTH_PAGE));
  const MlnTrend *trend =
      mln_health_get_trend(self->workspace->engine->health, gtk_list_item_get_item(item));
  int low = G_MAXINT8;
  int high = G_MININT8;
  GdkRGBA ink;

  for (guint i = 0; trend && i < trend->len; i++)
    if (trend->points[i] != MLN_TREND_GAP) {
      low = MIN(low, trend->points[i] - 3);
      high = MAX(high, trend->points[i] + 3);
    }
  gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);
  gdk_cairo_set_source_rgba(cr, &ink);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  for (guint i = 0; trend && i < trend->len; i++) {
    double x = 2 + (width - 4.0) * i / MAX(trend->len - 1, 8);
    double y = height - (double)height * (trend->points[i] - low) / (high - low);

    if (trend->points[i] == MLN_TREND_GAP)
      continue;
    if (i == 0 || trend->points[i - 1] == MLN_TREND_GAP)
      cairo_move_to(cr, x, y);
    cairo_line_to(cr, x, y);
  }
  cairo_stroke(cr);
}

static void
refresh_cell(const MlnHealthPage *self, GtkListItem *item, Column column)
{
  GtkWidget *cell = gtk_list_item_get_child(item);
  MlnDisplay *display = gtk_list_item_get_item(item);

  if (column == COLUMN_TREND) {
    gtk_widget_queue_draw(cell);
    return;
  }
  g_autofree char *text = text_of(self, display, column);
  gboolean alarming = is_alarming(self, display, column);
  g_autofree char *marked = g_strconcat(alarming ? "⚠ " : "", text, NULL);
  mln_inscribe(cell, marked);
  mln_set_style(cell, "error", alarming);
}

static gboolean
is_filtered(const MlnHealthPage *self)
{
  return *gtk_editable_get_text(self->search) || gtk_toggle_button_get_active(self->troubled);
}

/* The filter is remembered, even from another site, so an empty table needs an explanation. */
static void
on_filter_changed(MlnHealthPage *self)
{
  GListModel *shown = G_LIST_MODEL(gtk_column_view_get_model(self->table));
  gboolean has_text = *gtk_editable_get_text(self->search) != '\0';

  if (!shown)
    return;
  gtk_filter_changed(self->filter, GTK_FILTER_CHANGE_DIFFERENT);
  g_object_set(self->empty, "visible", is_filtered(self) && g_list_model_get_n_items(shown) == 0,
               "icon-name", has_text ? "system-search-symbolic" : "mullion-health-symbolic",
               "title",
               has_text         ? _("Nothing Found")
               : self->is_early ? _("Checking the displays…")
                                : _("No Trouble Found"),
               NULL);
}

static void
on_show_all(MlnHealthPage *self)
{
  gtk_widget_grab_focus(GTK_WIDGET(self->search));
  gtk_editable_set_text(self->search, "");
  gtk_toggle_button_set_active(self->troubled, FALSE);
}

static void
refresh(gpointer owner)
{
  MlnHealthPage *self = owner;
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->workspace->engine->site);
  GHashTableIter iter;
  gpointer item;
  gpointer column;
  guint troubled = 0;

  self->is_early = FALSE;
  g_hash_table_iter_init(&iter, self->cells);
  while (g_hash_table_iter_next(&iter, &item, &column))
    if (gtk_widget_get_mapped(gtk_list_item_get_child(item)))
      refresh_cell(self, item, GPOINTER_TO_UINT(column));
  for (guint i = 0; i < displays->len; i++) {
    troubled += is_troubled(self, displays->pdata[i]) ? 1 : 0;
    self->is_early |= mln_display_get_state(displays->pdata[i]) == MLN_STATE_CONNECTING;
  }
  g_autofree char *summary = g_strdup_printf(
      ngettext("%u display needs attention", "%u displays need attention", troubled), troubled);
  gtk_label_set_label(self->summary, troubled         ? summary
                                     : self->is_early ? _("Checking the displays…")
                                                      : _("No trouble"));
  if (is_filtered(self))
    on_filter_changed(self);
  mln_timer_set_in(&self->timer, REFRESH_MS);
}

static Column
column_of(GtkSignalListItemFactory *factory)
{
  return GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(factory), "column"));
}

static void
on_setup(MlnHealthPage *self, GtkListItem *item, GtkSignalListItemFactory *factory)
{
  Column column = column_of(factory);
  GtkWidget *cell =
      column == COLUMN_TREND
          ? g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", 60, "accessible-role",
                         GTK_ACCESSIBLE_ROLE_IMG, NULL)
          : g_object_new(GTK_TYPE_INSCRIPTION, "min-chars", columns[column].chars, "text-overflow",
                         GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, NULL);

  if (column == COLUMN_TREND) {
    gtk_widget_add_css_class(cell, "plot");
    mln_name_widget(cell, _("Temperature since the site was opened"));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(cell), draw_trend, item, NULL);
  }
  gtk_list_item_set_child(item, cell);
}

static void
on_bind(MlnHealthPage *self, GtkListItem *item, GtkSignalListItemFactory *factory)
{
  g_hash_table_insert(self->cells, item, GUINT_TO_POINTER(column_of(factory)));
  refresh_cell(self, item, column_of(factory));
}

static void
on_unbind(MlnHealthPage *self, GtkListItem *item)
{
  g_hash_table_remove(self->cells, item);
}

static void
on_activate(MlnHealthPage *self, guint position)
{
  g_autoptr(GObject) display =
      g_list_model_get_item(G_LIST_MODEL(gtk_column_view_get_model(self->table)), position);
  g_autoptr(MlnHealthPage) kept = g_object_ref(self);

  mln_workspace_select_one(kept->workspace, display);
}

static void
export_to(GtkWidget *page, const char *path)
{
  const MlnHealthPage *self = MLN_HEALTH_PAGE(page);
  GListModel *shown = G_LIST_MODEL(gtk_column_view_get_model(self->table));
  g_autoptr(GError) error = NULL;

  if (!shown)
    return;

  guint count = g_list_model_get_n_items(shown);
  if (mln_health_export(self->workspace->engine, shown, path, &error))
    mln_workspace_toast(self->workspace,
                        ngettext("%u display was exported", "%u displays were exported", count),
                        count);
  else
    mln_tell(page, _("The File Could Not Be Saved"), error->message);
}

static void
on_export(MlnHealthPage *self)
{
  static const char *const suffixes[] = {"csv", NULL};

  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Export the Table"),
                                  .save_as = _("Health"),
                                  .kind = _("CSV Files"),
                                  .suffixes = suffixes},
                  export_to);
}

static void
mln_health_page_dispose(GObject *object)
{
  MlnHealthPage *self = MLN_HEALTH_PAGE(object);

  mln_timer_stop(&self->timer);
  if (self->filter) {
    g_settings_unbind(self->search, "text");
    g_settings_unbind(self->troubled, "active");
    g_signal_handlers_disconnect_by_data(self->search, self);
    self->filter = NULL;
  }
  /* GTK may keep the table for longer than the page, and the table's filter points to the page. */
  if (self->table)
    gtk_column_view_set_model(self->table, NULL);
  G_OBJECT_CLASS(mln_health_page_parent_class)->dispose(object);
}

static void
mln_health_page_finalize(GObject *object)
{
  g_hash_table_unref(MLN_HEALTH_PAGE(object)->cells);
  g_object_unref(MLN_HEALTH_PAGE(object)->workspace);
  G_OBJECT_CLASS(mln_health_page_parent_class)->finalize(object);
}

static void
mln_health_page_class_init(MlnHealthPageClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_health_page_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_health_page_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("today/health-page.ui"));
  MLN_CHILD(MlnHealthPage, search);
  MLN_CHILD(MlnHealthPage, troubled);
  MLN_CHILD(MlnHealthPage, summary);
  MLN_CHILD(MlnHealthPage, empty);
  MLN_CHILD(MlnHealthPage, table);
  MLN_CALLBACK(on_filter_changed);
  MLN_CALLBACK(on_show_all);
  MLN_CALLBACK(on_activate);
  MLN_CALLBACK(on_export);
}

static void
mln_health_page_init(MlnHealthPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_let_buttons_wrap(GTK_WIDGET(self));
  mln_timer_init(&self->timer, refresh, self);
  self->cells = g_hash_table_new(NULL, NULL);
  for (Column column = 0; column < N_COLUMNS; column++) {
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_autoptr(GtkColumnViewColumn) view =
        gtk_column_view_column_new(_(columns[column].title), factory);
    g_autoptr(GtkCustomSorter) sorter =
        column == COLUMN_TREND ? NULL : gtk_custom_sorter_new(compare, &self->orders[column], NULL);

    self->orders[column] = (SortOrder){self, column};
    g_object_set_data(G_OBJECT(factory), "column", GUINT_TO_POINTER(column));
    MLN_CONNECT(factory, "setup", on_setup, self);
    MLN_CONNECT(factory, "bind", on_bind, self);
    MLN_CONNECT(factory, "unbind", on_unbind, self);
    g_object_set(view, "sorter", sorter, "resizable", TRUE, "expand",
                 column == COLUMN_NAME || column == COLUMN_INPUT || column == COLUMN_DIAGNOSIS,
                 NULL);
    gtk_column_view_append_column(self->table, view);
  }
}

GtkWidget *
mln_health_page_new(MlnWorkspace *workspace)
{
  MlnHealthPage *self = g_object_new(MLN_TYPE_HEALTH_PAGE, NULL);

  self->workspace = g_object_ref(workspace);
  self->filter = GTK_FILTER(gtk_custom_filter_new(passes, self, NULL));
  g_settings_bind(workspace->settings, "health-filter", self->search, "text",
                  G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(workspace->settings, "health-only-trouble", self->troubled, "active",
                  G_SETTINGS_BIND_DEFAULT);
  GtkFilterListModel *filtered = gtk_filter_list_model_new(
      g_object_ref(mln_site_get_displays(workspace->engine->site)), self->filter);
  GtkSortListModel *sorted = gtk_sort_list_model_new(
      G_LIST_MODEL(filtered), g_object_ref(gtk_column_view_get_sorter(self->table)));
  g_autoptr(GtkNoSelection) selection = gtk_no_selection_new(G_LIST_MODEL(sorted));
  gtk_column_view_set_model(self->table, GTK_SELECTION_MODEL(selection));
  refresh(self);
  return GTK_WIDGET(self);
}
