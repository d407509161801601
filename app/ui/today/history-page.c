#include "ui/today/history-page.h"

#include "ui/today/day-button.h"
#include "ui/today/history-row.h"
#include "ui/today/put-back-dialog.h"
#include "ui/today/trends-dialog.h"
#include "ui/widgets/banner.h"
#include "ui/widgets/wrap.h"

#define ROWS_AT_A_TIME 50
/* The history is read backwards a day at a time, so that a search of a year stalls nothing. */
#define READ_PAUSE_MS 1
#define NEWS_DELAY_MS 500

/* In the order of the drop-down. */
static const char *const askers[] = {NULL, MLN_BY_WINDOW, MLN_BY_COMMAND, MLN_BY_TIMETABLE,
                                     MLN_BY_OUTSIDE};

struct _MlnHistoryPage {
  GtkBox parent_instance;

  GtkEditable *search;
  GtkDropDown *place;
  GtkDropDown *asker;
  GtkMenuButton *day;
  MlnBanner *banner;
  GtkStack *stack;
  AdwStatusPage *empty;
  GtkScrolledWindow *scroller;
  GtkListBox *list;
  GtkWidget *earlier;
  GtkSpinner *spinner;

  MlnWorkspace *workspace;
  GtkCalendar *calendar;
  gint64 until;       /* the end of the day that the user has gone to, or 0 */
  gint64 news_from;   /* newer lines are read again when the history changes */
  gint64 read_to;     /* everything from this time on has been read */
  GPtrArray *waiting; /* MlnHistoryLine that are read and have no row yet, the newest first */
  guint wanted;       /* how many more rows to add */
  MlnTimer read_timer;
  MlnTimer news_timer;
};

G_DEFINE_FINAL_TYPE(MlnHistoryPage, mln_history_page, GTK_TYPE_BOX)

static MlnHistory *
history_of(const MlnHistoryPage *self)
{
  return self->workspace->engine->history;
}

/* The name that is chosen in the drop-down, or NULL for all displays. */
static const char *
get_place(const MlnHistoryPage *self)
{
  GtkStringObject *item = gtk_drop_down_get_selected_item(self->place);

  return item && gtk_drop_down_get_selected(self->place) > 0 ? gtk_string_object_get_string(item)
                                                             : NULL;
}

static GPtrArray *
list_displays(const MlnHistoryPage *self)
{
  MlnSite *site = self->workspace->engine->site;

  return get_place(self) ? mln_site_find_named(site, get_place(self))
                         : mln_site_list_displays(site);
}

static MlnHistoryQuery
make_query(const MlnHistoryPage *self, const GPtrArray *displays, gint64 since, gint64 until)
{
  return (MlnHistoryQuery){.since = since,
                           .until = until,
                           .displays = get_place(self) ? displays : NULL,
                           .by = askers[gtk_drop_down_get_selected(self->asker)]};
}

static GPtrArray *
read_lines(const MlnHistoryPage *self, gint64 since, gint64 until, GError **error)
{
  g_autoptr(GPtrArray) displays = list_displays(self);
  MlnHistoryQuery query = make_query(self, displays, since, until);

  return mln_history_list_lines(history_of(self), &query, gtk_editable_get_text(self->search),
                                error);
}

static void
show_notice(const MlnHistoryPage *self, const GError *read_error)
{
  const GError *trouble = mln_history_get_trouble(history_of(self));
  g_autofree char *day = mln_time_describe_day(self->until - 1);
  g_autofree char *text =
      read_error    ? g_strdup(read_error->message)
      : trouble     ? g_strdup_printf(_("The history is not being kept. %s"), trouble->message)
      : self->until ? g_strdup_printf(_("%s and earlier"), day)
                    : NULL;

  mln_banner_show(self->banner, (MlnNotice){.text = text,
                                            .is_trouble = read_error || trouble,
                                            .buttons = {{self->until ? _("Show Latest") : NULL,
                                                         "history.latest"}}});
}

static gboolean
has_more(const MlnHistoryPage *self)
{
  gint64 start = mln_history_get_start(history_of(self));

  return self->waiting->len > 0 || (start && self->read_to > start);
}

static void
show_state(MlnHistoryPage *self, const GError *error)
{
  gboolean is_reading = mln_timer_is_set(&self->read_timer);
  gboolean has_rows = gtk_list_box_get_row_at_index(self->list, 0) != NULL;
  gboolean is_filtered = *gtk_editable_get_text(self->search) || get_place(self) || self->until ||
                         gtk_drop_down_get_selected(self->asker) > 0;

  gtk_widget_set_visible(GTK_WIDGET(self->list), has_rows);
  gtk_widget_set_visible(GTK_WIDGET(self->spinner), is_reading);
  gtk_widget_set_visible(self->earlier, !is_reading && !error && has_more(self));
  gtk_stack_set_visible_child_name(self->stack, has_rows || is_reading ? "list" : "empty");
  adw_status_page_set_title(self->empty, error         ? _("No History to Show")
                                         : is_filtered ? _("Nothing Found")
                                                       : _("Nothing Has Happened Yet"));
  adw_status_page_set_description(
      self->empty, error         ? NULL
                   : is_filtered ? _("Try other words, other displays or another day")
                                 : _("Changes and alerts are listed here, with who made them"));
  show_notice(self, error);
}

static void
read_on(gpointer page)
{
  MlnHistoryPage *self = page;
  g_autoptr(GError) error = NULL;

  if (self->waiting->len == 0) {
    /* Days on which nothing was recorded are passed over, such as those of a wrong clock. */
    gint64 since = mln_history_find_day_before(history_of(self), self->read_to);
    GPtrArray *lines = read_lines(self, since, self->read_to, &error);

    if (lines)
      g_ptr_array_extend_and_steal(self->waiting, lines);
    self->read_to = since;
  }
  for (; self->wanted > 0 && self->waiting->len > 0; self->wanted--)
    gtk_list_box_append(self->list, mln_history_row_new(self->workspace,
                                                        g_ptr_array_steal_index(self->waiting, 0)));
  if (self->wanted > 0 && !error && has_more(self))
    mln_timer_set_in(&self->read_timer, READ_PAUSE_MS);
  show_state(self, error);
}

static void
on_earlier(MlnHistoryPage *self)
{
  self->wanted = ROWS_AT_A_TIME;
  mln_timer_stop(&self->read_timer);
  read_on(self);
}

static void
reload(MlnHistoryPage *self)
{
  if (!self->workspace || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  mln_list_clear(self->list);
  g_ptr_array_set_size(self->waiting, 0);
  self->news_from = mln_clock_real();
  self->read_to = self->until ? self->until : self->news_from;
  gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
  on_earlier(self);
}

/* Replaces only the newest row, which may have grown, so that the rest keep their focus. */
static void
add_news(gpointer page)
{
  MlnHistoryPage *self = page;
  GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, 0);
  gint64 since = row ? mln_history_row_get_time(row) : self->news_from;
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) lines = read_lines(self, since, 0, &error);

  /* A page that has been on show for long begins afresh, and so does one after a clock change. */
  if (since > mln_clock_real() || (lines && lines->len > ROWS_AT_A_TIME) ||
      (gtk_list_box_get_row_at_index(self->list, 10 * ROWS_AT_A_TIME) &&
       gtk_adjustment_get_value(gtk_scrolled_window_get_vadjustment(self->scroller)) < 1)) {
    reload(self);
    return;
  }
  for (; lines && row && mln_history_row_get_time(row) >= since;
       row = gtk_list_box_get_row_at_index(self->list, 0)) {
    mln_widget_retire(GTK_WIDGET(row));
    gtk_list_box_remove(self->list, GTK_WIDGET(row));
  }
  while (lines && lines->len > 0)
    gtk_list_box_prepend(
        self->list,
        mln_history_row_new(self->workspace, g_ptr_array_steal_index(lines, lines->len - 1)));
  show_state(self, error);
}

static void
on_history_changed(MlnHistoryPage *self)
{
  if (gtk_widget_get_mapped(GTK_WIDGET(self)) && !self->until &&
      !mln_timer_is_set(&self->news_timer))
    mln_timer_set_in(&self->news_timer, NEWS_DELAY_MS);
}

static void
on_day_selected(MlnHistoryPage *self)
{
  gint64 end = mln_calendar_get_time(self->calendar, 1, 0, 0);

  self->until = end > mln_clock_real() ? 0 : MAX(end, 1);
  reload(self);
}

static void
show_latest(GtkWidget *page, const char *action, GVariant *parameter)
{
  g_autoptr(GDateTime) now = mln_clock_local();

  gtk_calendar_select_day(MLN_HISTORY_PAGE(page)->calendar, now);
  on_day_selected(MLN_HISTORY_PAGE(page));
}

static void
on_trends(MlnHistoryPage *self)
{
  g_autoptr(GPtrArray) displays = list_displays(self);

  mln_trends_dialog_present(self->workspace, displays);
}

static void
on_put_back(MlnHistoryPage *self)
{
  g_autoptr(GPtrArray) displays = list_displays(self);
  gint64 time =
      self->until ? mln_calendar_get_time(self->calendar, 0, 12, 0)
                  : (mln_clock_real() - G_TIME_SPAN_DAY) / G_TIME_SPAN_MINUTE * G_TIME_SPAN_MINUTE;

  mln_put_back_dialog_present(self->workspace, displays,
                              MAX(time, mln_history_get_start(history_of(self))));
}

static void
export_to(GtkWidget *page, const char *path)
{
  MlnHistoryPage *self = MLN_HISTORY_PAGE(page);
  g_autoptr(GPtrArray) displays = list_displays(self);
  MlnHistoryQuery query = make_query(self, displays, 0, self->until);

  mln_workspace_export_history(self->workspace, &query, FALSE, path);
}

static void
on_export(GtkWidget *page)
{
  mln_choose_file(page,
                  &(MlnFileQuery){.title = _("Export History"),
                                  .save_as = _("History"),
                                  .kind = _("CSV Files"),
                                  .suffixes = (const char *const[]){"csv", NULL}},
                  export_to);
}

static void
add_place(GPtrArray *names, GHashTable *seen, const char *name)
{
  if (*name && g_hash_table_add(seen, (gpointer)name))
    g_ptr_array_add(names, (gpointer)name);
}

/* Lists the walls, the rooms and the displays, and keeps the choice if it still exists. */
static void
list_places(MlnHistoryPage *self)
{
  GListModel *walls = mln_site_get_walls(self->workspace->engine->site);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->workspace->engine->site);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE);
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  g_autofree char *chosen = g_strdup(get_place(self));
  guint position = 0;

  g_ptr_array_add(names, _("All Displays"));
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);

    add_place(names, seen, mln_wall_get_name(wall));
  }
  for (guint i = 0; i < displays->len; i++)
    add_place(names, seen, mln_display_get_field(displays->pdata[i], MLN_FIELD_ROOM));
  for (guint i = 0; i < displays->len; i++)
    add_place(names, seen, mln_display_get_field(displays->pdata[i], MLN_FIELD_NAME));
  if (!chosen || !g_ptr_array_find_with_equal_func(names, chosen, g_str_equal, &position))
    position = 0;

  g_autoptr(GtkStringList) model = gtk_string_list_new((const char *const *)names->pdata);
  gtk_drop_down_set_model(self->place, G_LIST_MODEL(model));
  gtk_drop_down_set_selected(self->place, position);
}

static void
mln_history_page_map(GtkWidget *widget)
{
  list_places(MLN_HISTORY_PAGE(widget));
  GTK_WIDGET_CLASS(mln_history_page_parent_class)->map(widget);
  reload(MLN_HISTORY_PAGE(widget));
}

static void
mln_history_page_unmap(GtkWidget *widget)
{
  mln_timer_stop(&MLN_HISTORY_PAGE(widget)->read_timer);
  mln_timer_stop(&MLN_HISTORY_PAGE(widget)->news_timer);
  GTK_WIDGET_CLASS(mln_history_page_parent_class)->unmap(widget);
}

static void
mln_history_page_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_HISTORY_PAGE(object)->waiting);
  g_object_unref(MLN_HISTORY_PAGE(object)->workspace);
  G_OBJECT_CLASS(mln_history_page_parent_class)->finalize(object);
}

static void
mln_history_page_class_init(MlnHistoryPageClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_history_page_finalize;
  GTK_WIDGET_CLASS(klass)->map = mln_history_page_map;
  GTK_WIDGET_CLASS(klass)->unmap = mln_history_page_unmap;
  g_type_ensure(MLN_TYPE_BANNER);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("today/history-page.ui"));
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "history.latest", NULL, show_latest);
  MLN_CHILD(MlnHistoryPage, search);
  MLN_CHILD(MlnHistoryPage, place);
  MLN_CHILD(MlnHistoryPage, asker);
  MLN_CHILD(MlnHistoryPage, day);
  MLN_CHILD(MlnHistoryPage, banner);
  MLN_CHILD(MlnHistoryPage, stack);
  MLN_CHILD(MlnHistoryPage, empty);
  MLN_CHILD(MlnHistoryPage, scroller);
  MLN_CHILD(MlnHistoryPage, list);
  MLN_CHILD(MlnHistoryPage, earlier);
  MLN_CHILD(MlnHistoryPage, spinner);
  MLN_CALLBACK(reload);
  MLN_CALLBACK(on_earlier);
  MLN_CALLBACK(on_trends);
  MLN_CALLBACK(on_put_back);
  MLN_CALLBACK(on_export);
}

/* A long name must not widen the window. */
static void
set_up_place(GtkListItemFactory *factory, GtkListItem *item)
{
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END,
                                  "max-width-chars", 24, NULL);
  GtkExpression *name = gtk_property_expression_new(
      GTK_TYPE_STRING_OBJECT, gtk_property_expression_new(GTK_TYPE_LIST_ITEM, NULL, "item"),
      "string");

  gtk_expression_bind(name, label, "label", item);
  gtk_list_item_set_child(item, label);
}

static void
mln_history_page_init(MlnHistoryPage *self)
{
  g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  mln_let_buttons_wrap(GTK_WIDGET(self));
  g_signal_connect(factory, "setup", G_CALLBACK(set_up_place), NULL);
  gtk_drop_down_set_factory(self->place, factory);
  self->waiting = g_ptr_array_new_with_free_func((GDestroyNotify)mln_history_line_free);
  self->calendar = mln_day_button_add_calendar(self->day, mln_clock_real());
  mln_timer_init(&self->read_timer, read_on, self);
  mln_timer_init(&self->news_timer, add_news, self);
  mln_history_list_add_headings(self->list);
  mln_calendar_follow(self->calendar, G_CALLBACK(on_day_selected), self);
}

GtkWidget *
mln_history_page_new(MlnWorkspace *workspace)
{
  MlnHistoryPage *self = g_object_new(MLN_TYPE_HISTORY_PAGE, NULL);

  self->workspace = g_object_ref(workspace);
  MLN_CONNECT(history_of(self), "changed", on_history_changed, self);
  MLN_CONNECT(history_of(self), "trouble", on_history_changed, self);
  return GTK_WIDGET(self);
}
