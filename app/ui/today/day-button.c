#include "ui/today/day-button.h"

GtkCalendar *
mln_day_button_add_calendar(GtkMenuButton *button, gint64 time)
{
  g_autoptr(GDateTime) day = g_date_time_new_from_unix_local(time / G_USEC_PER_SEC);
  GtkWidget *calendar = gtk_calendar_new();

  mln_name_widget(calendar, _("Day"));
  gtk_calendar_select_day(GTK_CALENDAR(calendar), day);
  gtk_menu_button_set_popover(button, g_object_new(GTK_TYPE_POPOVER, "child", calendar, NULL));
  return GTK_CALENDAR(calendar);
}

/* "day-selected" is not emitted for the same day of another month or year. */
void
mln_calendar_follow(GtkCalendar *calendar, GCallback changed, gpointer owner)
{
  MLN_CONNECT(calendar, "day-selected", changed, owner);
  MLN_CONNECT(calendar, "notify::month", changed, owner);
  MLN_CONNECT(calendar, "notify::year", changed, owner);
}

gint64
mln_calendar_get_time(GtkCalendar *calendar, int later_days, int hour, int minute)
{
  g_autoptr(GDateTime) chosen = gtk_calendar_get_date(calendar);
  g_autoptr(GDateTime) day = g_date_time_add_days(chosen, later_days);
  g_autoptr(GDateTime) time =
      day ? g_date_time_new_local(g_date_time_get_year(day), g_date_time_get_month(day),
                                  g_date_time_get_day_of_month(day), hour, minute, 0)
          : NULL;

  return g_date_time_to_unix(time ? time : chosen) * G_USEC_PER_SEC;
}

char *
mln_time_format(gint64 time, const char *format)
{
  g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(time / G_USEC_PER_SEC);
  char *text = local ? g_date_time_format(local, format) : NULL;

  return text ? text : g_strdup("");
}

char *
mln_time_describe_day(gint64 time)
{
  /* Translators: a date, as in g_date_time_format(). */
  /* xgettext:no-c-format */
  return mln_time_format(time, _("%A %-d %B %Y"));
}
