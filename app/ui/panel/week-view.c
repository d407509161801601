#include "ui/panel/week-view.h"

#include "base/text.h"
#include "display/schedule.h"
#include "job/lock-up/lock.h"

#define DAY_HEIGHT 20
#define LABEL_WIDTH 48
#define CLOCKS_LISTED 30

typedef struct {
  MlnWorkspace *workspace;
  MlnGroup *group;
  GtkWidget *body;
  GtkWidget *button;
} View;

static void
view_free(gpointer data)
{
  View *view = data;

  g_object_unref(view->workspace);
  g_object_unref(view->group);
  g_free(view);
}

static const View *
view_of(GtkWidget *section)
{
  return g_object_get_data(G_OBJECT(section), "view");
}

static GtkWidget *
section_new(MlnWorkspace *workspace, MlnGroup *group, const char *title, GtkWidget *body,
            const char *button)
{
  GtkWidget *section = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", title, NULL);
  View view = {.workspace = g_object_ref(workspace),
               .group = g_object_ref(group),
               .body = body,
               .button = mln_button_new(button)};

  g_object_set(view.button, "halign", GTK_ALIGN_START, "margin-top", 8, NULL);
  adw_preferences_group_add(ADW_PREFERENCES_GROUP(section), body);
  adw_preferences_group_add(ADW_PREFERENCES_GROUP(section), view.button);
  g_object_set_data_full(G_OBJECT(section), "view", g_memdup2(&view, sizeof view), view_free);
  return section;
}

/* The first member whose schedule pages have all been read, or NULL. Sets @week to its schedule. */
static MlnDisplay *
find_source(MlnGroup *group, MlnWeek *week)
{
  const GPtrArray *displays = mln_group_displays(group);

  for (guint i = 0; i < displays->len; i++) {
    *week = mln_week_of(displays->pdata[i]);
    if (week->read == (1U << MLN_PAGES) - 1)
      return displays->pdata[i];
  }
  return NULL;
}

static void
put_text(GtkWidget *area, cairo_t *cr, const char *text, double x, double y, double xalign)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(area, text);
  int width;
  int height;

  pango_layout_get_pixel_size(layout, &width, &height);
  cairo_move_to(cr, x - width * xalign, y + (DAY_HEIGHT - height) / 2.0);
  pango_cairo_show_layout(cr, layout);
}

static void
draw_span(GtkWidget *area, cairo_t *cr, const MlnSpan *span, double per_minute)
{
  double x = LABEL_WIDTH + span->start * per_minute;
  double width = MAX((span->end - span->start) * per_minute, 3);
  double y = (span->day + 1) * DAY_HEIGHT + 6;
  g_autofree char *label = g_strdup_printf("%s%u%s%s", span->continued ? "… " : "", span->page + 1,
                                           span->overlaps ? " !" : "", span->continues ? " …" : "");
  GdkRGBA color;

  gdk_rgba_parse(&color, span->overlaps ? "#c64600" : "#1c71d8");
  color.alpha = span->overlaps ? 0.7F : 1;
  gdk_cairo_set_source_rgba(cr, &color);
  cairo_rectangle(cr, x, y + 2, width, DAY_HEIGHT - 4);
  cairo_fill(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  if (width > 24)
    put_text(area, cr, label, x + 4, y, 0);
}

static void
draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer section)
{
  double per_minute = (width - LABEL_WIDTH - 18.0) / MLN_MINUTES_PER_DAY;
  MlnWeek week = {0};
  GdkRGBA ink;

  find_source(view_of(section)->group, &week);
  gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);
  for (int hour = 0; hour <= 24; hour += 3) {
    g_autofree char *label = g_strdup_printf("%02d", hour);

    cairo_set_source_rgba(cr, (double)ink.red, (double)ink.green, (double)ink.blue, 0.15);
    cairo_rectangle(cr, (int)(LABEL_WIDTH + hour * 60 * per_minute), DAY_HEIGHT + 6, 1,
                    7 * DAY_HEIGHT);
    cairo_fill(cr);
    gdk_cairo_set_source_rgba(cr, &ink);
    put_text(GTK_WIDGET(area), cr, label, LABEL_WIDTH + hour * 60 * per_minute, 6, 0.5);
  }
  for (guint day = 0; day < 7; day++) {
    g_autofree char *label = mln_weekday_label(day);
    put_text(GTK_WIDGET(area), cr, label, 12, (day + 1) * DAY_HEIGHT + 6, 0);
  }
  g_autoptr(GArray) spans = mln_week_spans(&week);
  for (guint i = 0; i < spans->len; i++)
    draw_span(GTK_WIDGET(area), cr, &g_array_index(spans, MlnSpan, i), per_minute);
}

static void
add_page_note(GString *notes, const char *start, guint pages)
{
  for (guint page = 0, listed = 0; page < MLN_PAGES; page++)
    if (pages & 1U << page) {
      if (listed++ == 0)
        mln_text_append_item(notes, "\n", start);
      g_string_append_printf(notes, "%s%u", listed > 1 ? ", " : " ", page + 1);
    }
}

static void
refresh_week(GtkWidget *section)
{
  const View *view = view_of(section);
  const GPtrArray *displays = mln_group_displays(view->group);
  MlnWeek week = {0};
  MlnDisplay *source = find_source(view->group, &week);
  g_autoptr(GArray) spans = mln_week_spans(&week);
  g_autoptr(GString) notes = g_string_new(NULL);
  guint overlapping = 0;
  guint late = 0;

  for (guint i = 0; source && notes->len == 0 && i < displays->len; i++) {
    MlnWeek other = mln_week_of(displays->pdata[i]);

    if (other.read == week.read && !mln_week_equal(&week, &other))
      g_string_printf(notes, _("The displays have different schedules. This is the one of %s."),
                      mln_display_get_title(source));
  }
  for (guint i = 0; i < spans->len; i++) {
    const MlnSpan *span = &g_array_index(spans, MlnSpan, i);

    overlapping |= span->overlaps ? 1U << span->page : 0;
    late |= span->continues ? 1U << span->page : 0;
  }
  add_page_note(notes,
                _("These schedules overlap, so one may switch off in the middle of another:"),
                overlapping);
  add_page_note(notes, _("These schedules run past midnight:"), late);
  g_autofree char *markup = g_markup_escape_text(notes->str, -1);
  adw_preferences_group_set_description(ADW_PREFERENCES_GROUP(section), markup);
  gtk_widget_set_visible(section, mln_group_get(view->group, mln_page_name(0)).feature != NULL);
  gtk_widget_set_sensitive(view->button, source != NULL);
  gtk_widget_queue_draw(view->body);
}

static void
on_copy_accepted(GtkWidget *section, const char *response, AdwMessageDialog *dialog)
{
  const View *view = view_of(section);
  GtkDropDown *chooser = GTK_DROP_DOWN(adw_message_dialog_get_extra_child(dialog));
  const GPtrArray *targets = ((const GPtrArray *)g_object_get_data(G_OBJECT(chooser), "targets"))
                                 ->pdata[gtk_drop_down_get_selected(chooser)];
  MlnWeek week = {0};

  find_source(view->group, &week);
  g_autoptr(MlnSettings) settings = mln_week_to_settings(&week);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(targets, settings);
  mln_job_when_done(mln_jobs_restore(view->workspace->engine->jobs, _("Copy the Schedule"), batch),
                    _("The schedule was copied"));
}

/* Takes ownership of @displays. */
static void
add_target(GtkStringList *labels, GPtrArray *targets, const char *label, GPtrArray *displays)
{
  gtk_string_list_append(labels, label);
  g_ptr_array_add(targets, displays);
}

static void
ask_where_to_copy(GtkWidget *section)
{
  const View *view = view_of(section);
  MlnSite *site = view->workspace->engine->site;
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(GHashTable) rooms = g_hash_table_new(g_str_hash, g_str_equal);
  GPtrArray *targets = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  GPtrArray *able = g_ptr_array_new_with_free_func(g_object_unref);
  GtkStringList *labels = gtk_string_list_new(NULL);

  if (!mln_group_single(view->group))
    add_target(labels, targets, _("The Selected Displays"),
               g_ptr_array_ref((GPtrArray *)mln_group_displays(view->group)));
  for (guint i = 0; i < g_list_model_get_n_items(mln_site_get_walls(site)); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(mln_site_get_walls(site), i);
    add_target(labels, targets, mln_wall_get_name(wall), mln_wall_list_displays(wall));
  }
  for (guint i = 0; i < all->len; i++) {
    const char *room = mln_display_get_field(all->pdata[i], MLN_FIELD_ROOM);

    if (!mln_model_feature(mln_display_get_model(all->pdata[i]), mln_page_name(0)))
      continue;
    g_ptr_array_add(able, g_object_ref(all->pdata[i]));
    if (*room && g_hash_table_add(rooms, (gpointer)room))
      add_target(labels, targets, room, mln_site_find_named(site, room));
  }
  add_target(labels, targets, _("Every Display That Has Schedules"), able);

  GtkWidget *chooser = gtk_drop_down_new(G_LIST_MODEL(labels), NULL);
  mln_name_widget(chooser, _("Copy To"));
  g_object_set_data_full(G_OBJECT(chooser), "targets", targets, (GDestroyNotify)g_ptr_array_unref);
  MLN_CONNECT(mln_ask(section, _("Copy the Schedule"),
                      _("All seven pages are copied, in each model’s own terms, and read back."),
                      _("C_opy"), ADW_RESPONSE_SUGGESTED, chooser),
              "response::accept", on_copy_accepted, section);
}

GtkWidget *
mln_week_view_new(MlnWorkspace *workspace, MlnGroup *group)
{
  GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", 8 * DAY_HEIGHT + 16,
                                 "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, "css-classes",
                                 (const char *[]){"card", "caption", NULL}, NULL);
  GtkWidget *section = section_new(workspace, group, _("Week"), area, _("Copy To…"));

  mln_name_widget(area, _("The schedules over a week"));
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, section, NULL);
  MLN_CONNECT(view_of(section)->button, "clicked", ask_where_to_copy, section);
  MLN_CONNECT(group, "changed", refresh_week, section);
  refresh_week(section);
  return section;
}

static void
set_clocks(GtkWidget *section)
{
  mln_jobs_set_clocks(view_of(section)->workspace->engine->jobs,
                      mln_group_displays(view_of(section)->group));
}

static void
refresh_clocks(GtkWidget *section)
{
  const View *view = view_of(section);
  const GPtrArray *displays = mln_group_displays(view->group);
  g_autoptr(MlnBatch) plan = mln_clocks_plan(displays);
  g_autoptr(GString) text = g_string_new(NULL);
  guint right = 0;
  guint listed = 0;

  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *words = mln_clock_describe(displays->pdata[i]);

    if (displays->len == 1) {
      g_string_assign(text, words);
    } else if (mln_clock_state(displays->pdata[i]) == MLN_CLOCK_RIGHT) {
      right++;
    } else if (listed++ < CLOCKS_LISTED) {
      mln_text_append_item(text, "\n", mln_display_get_title(displays->pdata[i]));
      g_string_append_printf(text, ": %s", words);
    }
  }
  g_autofree char *summary =
      g_strdup_printf(_("Clocks that are right: %u of %u"), right, displays->len);
  if (displays->len > 1)
    mln_text_append_item(text, "\n", summary);
  gtk_label_set_label(GTK_LABEL(view->body), text->str);
  gtk_widget_set_visible(view->button, mln_batch_len(plan) > 0);
}

GtkWidget *
mln_clock_list_new(MlnWorkspace *workspace, MlnGroup *group)
{
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                  "xalign", 0.0, NULL);
  GtkWidget *section =
      section_new(workspace, group, _("Clock"), label, _("Set From This Computer"));

  MLN_CONNECT(view_of(section)->button, "clicked", set_clocks, section);
  MLN_CONNECT(group, "changed", refresh_clocks, section);
  refresh_clocks(section);
  return section;
}
