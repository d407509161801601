/* Rows for the timetable's dialogs. */
#pragma once

#include "base/day.h"
#include "ui/widgets/common.h"

/* Appends a row with a short text field to @list, and returns the field. */
GtkEditable *mln_form_add_field(GtkWidget *list, const char *title, int chars, const char *text);
/* The same for a date, which can also be picked from a calendar. @day may be 0. */
GtkEditable *mln_form_add_date(GtkWidget *list, const char *title, MlnDay day);
GtkSwitch *mln_form_add_switch(GtkWidget *list, const char *title, gboolean is_on);

void mln_form_show_row(gpointer field, gboolean is_visible);

/* Puts @list in @dialog, with @more below it unless that is NULL. Returns a label for notes. */
GtkLabel *mln_form_fill(AdwMessageDialog *dialog, GtkWidget *list, GtkWidget *more);
/* Shows the message of @error and keeps the dialog from being accepted, or else shows @hint. */
void mln_form_judge(AdwMessageDialog *dialog, GtkLabel *note, const GError *error,
                    const char *hint);
