#include "ui/timetable/fields.h"

#include "base/clock.h"

static AdwActionRow *
add_row(GtkWidget *list, const char *title, GtkWidget *control)
{
  AdwActionRow *row = mln_action_row_new(title, NULL, NULL);

  gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
  mln_name_widget(control, title);
  adw_action_row_add_suffix(row, control);
  adw_action_row_set_activatable_widget(row, control);
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));
  return row;
}

GtkEditable *
mln_form_add_field(GtkWidget *list, const char *title, int chars, const char *text)
{
  GtkWidget *field = g_object_new(GTK_TYPE_ENTRY, "text", text, "width-chars", chars,
                                  "max-width-chars", chars, "activates-default", TRUE, NULL);

  add_row(list, title, field);
  return GTK_EDITABLE(field);
}

static void
on_date_changed(GtkEditable *field, GParamSpec *pspec, GtkCalendar *calendar)
{
  g_autoptr(GDateTime) date = gtk_calendar_get_date(calendar);
  g_autofree char *text = g_date_time_format(date, "%Y-%m-%d");

  gtk_editable_set_text(field, text);
}

/* The calendar is made anew each time, so that it starts at the date in the field. */
static void
create_calendar(GtkMenuButton *button, gpointer field)
{
  GtkWidget *calendar = gtk_calendar_new();
  MlnDay day;

  if (!mln_day_parse(gtk_editable_get_text(field), &day, NULL))
    day = mln_day_at(mln_clock_real());

  GDate date = mln_day_to_date(day);
  g_autoptr(GDateTime) noon = g_date_time_new_local(
      g_date_get_year(&date), (int)g_date_get_month(&date), g_date_get_day(&date), 12, 0, 0);
  gtk_calendar_select_day(GTK_CALENDAR(calendar), noon);
  MLN_CONNECT(calendar, "notify::day", on_date_changed, field);
  MLN_CONNECT(calendar, "notify::month", on_date_changed, field);
  MLN_CONNECT(calendar, "notify::year", on_date_changed, field);
  gtk_menu_button_set_popover(button, g_object_new(GTK_TYPE_POPOVER, "child", calendar, NULL));
}

GtkEditable *
mln_form_add_date(GtkWidget *list, const char *title, MlnDay day)
{
  g_autofree char *text = day ? mln_day_to_string(day) : g_strdup("");
  GtkEditable *field = mln_form_add_field(list, title, 10, text);
  GtkWidget *button =
      g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "mullion-calendar-symbolic", "valign",
                   GTK_ALIGN_CENTER, "has-frame", FALSE, "tooltip-text", _("Pick a Date"), NULL);

  mln_name_widget(button, _("Pick a Date"));
  gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(button), create_calendar, field, NULL);
  adw_action_row_add_suffix(
      ADW_ACTION_ROW(gtk_widget_get_ancestor(GTK_WIDGET(field), ADW_TYPE_ACTION_ROW)), button);
  return field;
}

GtkSwitch *
mln_form_add_switch(GtkWidget *list, const char *title, gboolean is_on)
{
  GtkWidget *control = g_object_new(GTK_TYPE_SWITCH, "active", is_on, NULL);

  add_row(list, title, control);
  return GTK_SWITCH(control);
}

void
mln_form_show_row(gpointer field, gboolean is_visible)
{
  gtk_widget_set_visible(gtk_widget_get_ancestor(field, ADW_TYPE_ACTION_ROW), is_visible);
}

GtkLabel *
mln_form_fill(AdwMessageDialog *dialog, GtkWidget *list, GtkWidget *more)
{
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
  GtkWidget *note = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                 "max-width-chars", 40, "justify", GTK_JUSTIFY_CENTER, NULL);

  gtk_box_append(GTK_BOX(box), list);
  if (more)
    gtk_box_append(GTK_BOX(box), more);
  gtk_box_append(GTK_BOX(box), note);
  adw_message_dialog_set_extra_child(dialog, box);
  return GTK_LABEL(note);
}

void
mln_form_judge(AdwMessageDialog *dialog, GtkLabel *note, const GError *error, const char *hint)
{
  gtk_label_set_label(note, error ? error->message : hint);
  gtk_widget_set_css_classes(GTK_WIDGET(note),
                             (const char *[]){error ? "error" : "dim-label", NULL});
  adw_message_dialog_set_response_enabled(dialog, "accept", !error);
}
