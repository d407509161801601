#include "ui/timetable/lists.h"

#include "base/clock.h"
#include "base/text.h"
#include "job/control/scene.h"
#include "job/control/timetable.h"
#include "site/clash.h"
#include "ui/timetable/dialogs.h"

#define CONTENTS "mln-contents"
#define SUBJECT "mln-subject"

/* Of one calendar file. */
#define HOLIDAYS_LISTED 60
#define CLASHES_LISTED 8

/* Empties @list and returns TRUE, unless it was last filled with the same @contents. */
static gboolean
begin_filling(GtkListBox *list, const GString *contents)
{
  if (g_strcmp0(g_object_get_data(G_OBJECT(list), CONTENTS), contents->str) == 0)
    return FALSE;
  g_object_set_data_full(G_OBJECT(list), CONTENTS, g_strdup(contents->str), g_free);
  mln_list_clear(list);
  gtk_widget_set_visible(GTK_WIDGET(list), contents->len > 0);
  return TRUE;
}

/* Makes @signal of @widget call @handler with the workspace and the widget. Takes @subject. */
static GtkWidget *
attach(GtkWidget *widget, const char *signal, GCallback handler, MlnWorkspace *workspace,
       gpointer subject, GDestroyNotify unref)
{
  g_object_set_data_full(G_OBJECT(widget), SUBJECT, subject, unref);
  MLN_CONNECT(widget, signal, handler, workspace);
  return widget;
}

static GtkWidget *
remove_button_new(const char *what)
{
  /* Translators: an entry of the timetable, a holiday or a calendar file. */
  g_autofree char *name = g_strdup_printf(_("Remove “%s”"), what);

  return mln_icon_button_new("user-trash-symbolic", name);
}

static void
on_edit_entry(MlnWorkspace *workspace, GObject *row)
{
  mln_entry_dialog_present(workspace, g_object_get_data(row, SUBJECT));
}

static void
on_remove_entry(MlnWorkspace *workspace, GObject *button)
{
  mln_jobs_remove_entry(workspace->engine->jobs, g_object_get_data(button, SUBJECT));
}

/* The weekly entries by their time, and then the others by their date. */
static int
compare_entries(gconstpointer a, gconstpointer b)
{
  const MlnWhen *first = &(*(MlnTimetableEntry *const *)a)->when;
  const MlnWhen *second = &(*(MlnTimetableEntry *const *)b)->when;

  return first->date != second->date ? (int)first->date - (int)second->date
                                     : first->minutes - second->minutes;
}

static char *
describe_entry(MlnSite *site, const MlnTimetableEntry *entry)
{
  const MlnSnapshot *scene = mln_timetable_find_scene(site, entry);
  g_autofree char *reach = scene ? mln_snapshot_describe_reach(scene, site) : NULL;
  g_autofree char *days = mln_when_describe_days(&entry->when);
  g_autofree char *first = g_utf8_strup(days, g_utf8_next_char(days) - days);
  GString *text = g_string_append(g_string_new(first), g_utf8_next_char(days));

  if (mln_when_is_past(&entry->when, mln_clock_real()))
    mln_text_append_item(text, ", ", C_("holiday", "past"));
  mln_text_append_item(text, " · ",
                       reach   ? reach
                       : scene ? _("None of its displays is in this site.")
                               : _("The scene has been deleted"));
  return g_string_free(text, FALSE);
}

static GtkWidget *
entry_row_new(MlnWorkspace *workspace, MlnTimetableEntry *entry, const char *subtitle)
{
  AdwActionRow *row = mln_action_row_new(entry->scene_name, subtitle, NULL);
  g_autofree char *time = mln_minutes_to_string(entry->when.minutes);
  g_autofree char *name = g_strconcat(time, " ", entry->scene_name, NULL);
  /* Translators: an entry of the timetable, such as "08:00 Day". */
  g_autofree char *edit = g_strdup_printf(_("Edit “%s”"), name);
  GtkWidget *button = attach(mln_icon_button_new("document-edit-symbolic", edit), "clicked",
                             G_CALLBACK(on_edit_entry), workspace, mln_timetable_entry_ref(entry),
                             (GDestroyNotify)mln_timetable_entry_unref);

  adw_action_row_add_prefix(row, g_object_new(GTK_TYPE_LABEL, "label", time, "css-classes",
                                              (const char *[]){"heading", "numeric", NULL}, NULL));
  adw_action_row_add_suffix(row, button);
  adw_action_row_set_activatable_widget(row, button);
  adw_action_row_add_suffix(
      row, attach(remove_button_new(name), "clicked", G_CALLBACK(on_remove_entry), workspace,
                  mln_timetable_entry_ref(entry), (GDestroyNotify)mln_timetable_entry_unref));
  mln_set_style(GTK_WIDGET(row), "problem",
                !mln_timetable_find_scene(workspace->engine->site, entry));
  return GTK_WIDGET(row);
}

void
mln_fill_entry_list(GtkListBox *list, MlnWorkspace *workspace)
{
  MlnSite *site = workspace->engine->site;
  g_autoptr(GPtrArray) entries = g_ptr_array_new();
  g_autoptr(GPtrArray) subtitles = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GString) contents = g_string_new(NULL);

  g_ptr_array_extend(entries, (GPtrArray *)mln_timetable_get_entries(site), NULL, NULL);
  g_ptr_array_sort(entries, compare_entries);
  for (guint i = 0; i < entries->len; i++) {
    const MlnTimetableEntry *entry = entries->pdata[i];
    char *subtitle = describe_entry(site, entry);

    g_ptr_array_add(subtitles, subtitle);
    g_string_append_printf(contents, "%s %d %s %s %s\n", entry->key, entry->when.minutes,
                           entry->scene_key, entry->scene_name, subtitle);
  }
  if (begin_filling(list, contents))
    for (guint i = 0; i < entries->len; i++)
      gtk_list_box_append(list, entry_row_new(workspace, entries->pdata[i], subtitles->pdata[i]));
}

static void
on_remove_holidays(MlnWorkspace *workspace, GObject *button)
{
  mln_jobs_remove_holidays(workspace->engine->jobs, g_object_get_data(button, SUBJECT));
}

/* A button that removes the @count MlnHoliday at @holidays. */
static GtkWidget *
holiday_button_new(MlnWorkspace *workspace, const char *what, gpointer *holidays, guint count)
{
  GPtrArray *chosen = g_ptr_array_new_with_free_func((GDestroyNotify)mln_holiday_unref);

  for (guint i = 0; i < count; i++)
    g_ptr_array_add(chosen, mln_holiday_ref(holidays[i]));
  return attach(remove_button_new(what), "clicked", G_CALLBACK(on_remove_holidays), workspace,
                chosen, (GDestroyNotify)g_ptr_array_unref);
}

static GtkWidget *
holiday_row_new(MlnWorkspace *workspace, gpointer *holiday, MlnDay today)
{
  const char *name = ((const MlnHoliday *)*holiday)->name;
  g_autofree char *days = mln_holiday_describe(*holiday, today);
  AdwActionRow *row = mln_action_row_new(*name ? name : days, *name ? days : NULL, NULL);

  adw_action_row_add_suffix(row, holiday_button_new(workspace, *name ? name : days, holiday, 1));
  return GTK_WIDGET(row);
}

static GtkWidget *
file_row_new(MlnWorkspace *workspace, gpointer *holidays, guint count, MlnDay today)
{
  const char *file = ((const MlnHoliday *)*holidays)->file;
  MlnDay next = mln_holiday_find_next(*holidays, today);
  g_autofree char *date = mln_day_describe(MAX(next, today));
  g_autofree char *title = g_markup_escape_text(file, -1);
  g_autofree char *subtitle =
      next ? g_markup_printf_escaped(
                 ngettext("%u holiday, next on %s", "%u holidays, the next on %s", count), count,
                 date)
           : g_markup_escape_text(_("All of its holidays are past"), -1);
  AdwExpanderRow *row =
      g_object_new(ADW_TYPE_EXPANDER_ROW, "title", title, "subtitle", subtitle, NULL);
  guint more = count - MIN(count, HOLIDAYS_LISTED);
  g_autofree char *rest = g_strdup_printf(ngettext("And %u more", "And %u more", more), more);

  adw_expander_row_add_action(row, holiday_button_new(workspace, file, holidays, count));
  for (guint i = 0; i < count - more; i++)
    adw_expander_row_add_row(row, holiday_row_new(workspace, holidays + i, today));
  if (more > 0)
    adw_expander_row_add_row(row, GTK_WIDGET(mln_action_row_new(rest, NULL, NULL)));
  g_object_set_data_full(G_OBJECT(row), SUBJECT, g_strdup(file), g_free);
  return GTK_WIDGET(row);
}

/* Those that were typed in, and then file by file. In each, the next first and the past ones last.
 */
static int
compare_holidays(gconstpointer a, gconstpointer b, gpointer today)
{
  MlnHoliday *first = *(MlnHoliday *const *)a;
  MlnHoliday *second = *(MlnHoliday *const *)b;
  MlnDay first_day = mln_holiday_find_next(first, *(const MlnDay *)today);
  MlnDay second_day = mln_holiday_find_next(second, *(const MlnDay *)today);

  if (!g_str_equal(first->file, second->file))
    return strcmp(first->file, second->file);
  return (int)(first_day ? first_day : MLN_DAY_LAST) -
         (int)(second_day ? second_day : MLN_DAY_LAST);
}

static GHashTable *
list_expanded(GtkListBox *list)
{
  GHashTable *files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  GtkListBoxRow *row;

  for (int i = 0; (row = gtk_list_box_get_row_at_index(list, i)); i++)
    if (ADW_IS_EXPANDER_ROW(row) && adw_expander_row_get_expanded(ADW_EXPANDER_ROW(row)))
      g_hash_table_add(files, g_strdup(g_object_get_data(G_OBJECT(row), SUBJECT)));
  return files;
}

static const char *
file_of(const GPtrArray *holidays, guint index)
{
  return ((const MlnHoliday *)holidays->pdata[index])->file;
}

void
mln_fill_holiday_list(GtkListBox *list, MlnWorkspace *workspace)
{
  MlnDay today = mln_day_at(mln_clock_real());
  g_autoptr(GPtrArray) all = g_ptr_array_new();
  g_autoptr(GString) contents = g_string_new(NULL);
  g_autoptr(GHashTable) expanded = list_expanded(list);

  g_ptr_array_extend(all, (GPtrArray *)mln_timetable_get_holidays(workspace->engine->site), NULL,
                     NULL);
  /* The rows hold references, so another holiday cannot come to have the same address. */
  for (guint i = 0; i < all->len; i++)
    g_string_append_printf(contents, "%u %p\n", today, all->pdata[i]);
  if (!begin_filling(list, contents))
    return;
  g_ptr_array_sort_with_data(all, compare_holidays, &today);
  for (guint i = 0, count; i < all->len; i += count) {
    const char *file = file_of(all, i);

    for (count = 1; *file && i + count < all->len && g_str_equal(file_of(all, i + count), file);)
      count++;

    GtkWidget *row = *file ? file_row_new(workspace, all->pdata + i, count, today)
                           : holiday_row_new(workspace, all->pdata + i, today);
    if (g_hash_table_contains(expanded, file))
      adw_expander_row_set_expanded(ADW_EXPANDER_ROW(row), TRUE);
    gtk_list_box_append(list, row);
  }
}

static void
on_show_displays(MlnWorkspace *workspace, GObject *button)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_ref(g_object_get_data(button, SUBJECT));

  mln_workspace_select(workspace, displays);
}

void
mln_fill_clash_list(GtkListBox *list, MlnWorkspace *workspace)
{
  g_autoptr(GArray) reports = mln_timetable_report_clashes(workspace->engine->site);
  g_autoptr(GString) contents = g_string_new(NULL);
  guint more = reports->len - MIN(reports->len, CLASHES_LISTED);

  for (guint i = 0; i < reports->len; i++)
    mln_text_append_item(contents, "\n", g_array_index(reports, MlnClashReport, i).text);
  if (!begin_filling(list, contents))
    return;
  for (guint i = 0; i < reports->len - more; i++) {
    const MlnClashReport *report = &g_array_index(reports, MlnClashReport, i);
    AdwActionRow *row = mln_action_row_new(report->text, NULL, NULL);

    adw_action_row_set_title_lines(row, 0);
    adw_action_row_add_prefix(
        row, g_object_new(GTK_TYPE_IMAGE, "icon-name", "dialog-warning-symbolic", "css-classes",
                          (const char *[]){"warning", NULL}, "accessible-role",
                          GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
    adw_action_row_add_suffix(row, attach(mln_button_new(_("Show Displays")), "clicked",
                                          G_CALLBACK(on_show_displays), workspace,
                                          g_ptr_array_ref(report->displays),
                                          (GDestroyNotify)g_ptr_array_unref));
    gtk_list_box_append(list, GTK_WIDGET(row));
  }

  g_autofree char *rest = g_strdup_printf(ngettext("And %u more", "And %u more", more), more);
  if (more > 0)
    gtk_list_box_append(list, GTK_WIDGET(mln_action_row_new(rest, NULL, NULL)));
}
