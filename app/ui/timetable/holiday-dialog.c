#include "base/clock.h"
#include "base/text.h"
#include "import/calendar.h"
#include "job/control/timetable.h"
#include "ui/timetable/dialogs.h"
#include "ui/timetable/fields.h"

#define NOTES_SHOWN 5

#define MLN_TYPE_HOLIDAY_DIALOG (mln_holiday_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnHolidayDialog, mln_holiday_dialog, MLN, HOLIDAY_DIALOG, AdwMessageDialog)

struct _MlnHolidayDialog {
  AdwMessageDialog parent_instance;

  GtkEditable *name;
  GtkEditable *first;
  GtkEditable *last;
  GtkSwitch *yearly;
  GtkLabel *note;

  MlnWorkspace *workspace;
};

G_DEFINE_FINAL_TYPE(MlnHolidayDialog, mln_holiday_dialog, ADW_TYPE_MESSAGE_DIALOG)

static MlnHoliday *
read_holiday(const MlnHolidayDialog *self, GError **error)
{
  g_autofree char *last = mln_text_clean(gtk_editable_get_text(self->last));
  g_autofree char *days = g_strconcat(gtk_editable_get_text(self->first), *last ? ".." : "", last,
                                      gtk_switch_get_active(self->yearly) ? " yearly" : "", NULL);

  return mln_holiday_parse(days, gtk_editable_get_text(self->name), error);
}

static void
check(MlnHolidayDialog *self)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnHoliday) holiday = read_holiday(self, &error);
  g_autofree char *days =
      holiday ? mln_holiday_describe(holiday, mln_day_at(mln_clock_real())) : NULL;

  mln_form_judge(ADW_MESSAGE_DIALOG(self), self->note, error, days);
}

static void
on_accept(MlnHolidayDialog *self)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnHoliday) holiday = read_holiday(self, &error);
  g_autoptr(GPtrArray) one = g_ptr_array_new();

  g_ptr_array_add(one, holiday);
  if (!holiday || !mln_jobs_add_holidays(self->workspace->engine->jobs, one, NULL, &error))
    mln_tell(self->workspace->window, _("The Holiday Was Not Added"), error->message);
}

static void
mln_holiday_dialog_finalize(GObject *object)
{
  g_object_unref(MLN_HOLIDAY_DIALOG(object)->workspace);
  G_OBJECT_CLASS(mln_holiday_dialog_parent_class)->finalize(object);
}

static void
mln_holiday_dialog_class_init(MlnHolidayDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_holiday_dialog_finalize;
}

static void
mln_holiday_dialog_init(MlnHolidayDialog *self)
{
  GtkWidget *list = mln_list_new();

  self->name =
      g_object_new(ADW_TYPE_ENTRY_ROW, "title", _("Name"), "activates-default", TRUE, NULL);
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(self->name));
  self->first = mln_form_add_date(list, _("First Day"), mln_day_at(mln_clock_real()) + 1);
  self->last = mln_form_add_date(list, _("Last Day"), 0);
  gtk_entry_set_placeholder_text(GTK_ENTRY(self->last), _("Same day"));
  self->yearly = mln_form_add_switch(list, _("Every Year"), FALSE);
  self->note = mln_form_fill(ADW_MESSAGE_DIALOG(self), list, NULL);
  mln_dialog_add_responses(ADW_MESSAGE_DIALOG(self), _("_Add"), ADW_RESPONSE_SUGGESTED);
  MLN_CONNECT(self->first, "changed", check, self);
  MLN_CONNECT(self->last, "changed", check, self);
  MLN_CONNECT(self->yearly, "notify::active", check, self);
  g_signal_connect(self, "response::accept", G_CALLBACK(on_accept), NULL);
  check(self);
}

void
mln_holiday_dialog_present(MlnWorkspace *workspace)
{
  MlnHolidayDialog *self = g_object_new(MLN_TYPE_HOLIDAY_DIALOG, "heading", _("New Holiday"),
                                        "modal", TRUE, "destroy-with-parent", TRUE, NULL);

  self->workspace = g_object_ref(workspace);
  mln_present_over(GTK_WINDOW(self), workspace->window);
}

static void
tell_of_notes(GtkWidget *window, const GPtrArray *notes)
{
  g_autoptr(GString) text = g_string_new(NULL);
  guint more = notes->len - MIN(notes->len, NOTES_SHOWN);

  for (guint i = 0; i < notes->len - more; i++)
    mln_text_append_item(text, "\n\n", notes->pdata[i]);
  if (more > 0)
    mln_text_append_printf(text, "\n\n", ngettext("And %u more", "And %u more", more), more);
  mln_tell(window, _("Some Events Were Not Imported in Full"), text->str);
}

/* A large calendar takes seconds to read. */
static void
read_calendar(GTask *task, gpointer source, gpointer path, GCancellable *cancellable)
{
  GError *error = NULL;
  MlnCalendar *calendar = mln_calendar_read(path, &error);

  if (calendar)
    g_task_return_pointer(task, calendar, (GDestroyNotify)mln_calendar_free);
  else
    g_task_return_error(task, error);
}

static void
on_calendar_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnWorkspace) workspace = user_data;
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnCalendar) calendar = g_task_propagate_pointer(G_TASK(result), &error);

  if (!workspace->window)
    return;
  if (!calendar ||
      !mln_jobs_add_holidays(workspace->engine->jobs, calendar->holidays, calendar->file, &error))
    mln_tell(workspace->window, _("No Holidays Were Imported"), error->message);
  else if (calendar->notes->len > 0)
    tell_of_notes(workspace->window, calendar->notes);
}

void
mln_import_holidays(MlnWorkspace *workspace, const char *path)
{
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_calendar_read, g_object_ref(workspace));

  g_task_set_task_data(task, g_strdup(path), g_free);
  g_task_run_in_thread(task, read_calendar);
}
