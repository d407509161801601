#include "ui/today/put-back-dialog.h"

#include "base/text.h"
#include "engine/history/lines.h"
#include "ui/dialogs/list-dialog.h"
#include "ui/today/day-button.h"

/* A spin button that is held down changes the time many times in a row. */
#define PREVIEW_DELAY_MS 200

#define MLN_TYPE_PUT_BACK_DIALOG (mln_put_back_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnPutBackDialog, mln_put_back_dialog, MLN, PUT_BACK_DIALOG, MlnListDialog)

struct _MlnPutBackDialog {
  MlnListDialog base;

  GtkMenuButton *day;
  GtkCalendar *calendar;
  GtkSpinButton *hour;
  GtkSpinButton *minute;
  GtkWidget *put_back;

  GPtrArray *displays;
  gint64 time;
  GHashTable *checks; /* each MlnDisplay that is listed -> its GtkCheckButton */
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnPutBackDialog, mln_put_back_dialog, MLN_TYPE_LIST_DIALOG)

static char *
describe_changes(const MlnStep *step)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < step->settings->len; i++) {
    const MlnSetting *then = &step->settings->items[i];
    const MlnValue *now = mln_settings_get(step->before, then->name);
    g_autofree char *change = mln_value_equal(now, &then->value)
                                  ? NULL
                                  : mln_history_describe_change(then->name, now, &then->value);

    if (change)
      mln_text_append_item(text, "\n", change);
  }
  return g_string_free(text, FALSE);
}

static GPtrArray *
list_ticked(const MlnPutBackDialog *self)
{
  GPtrArray *ticked = g_ptr_array_new();

  for (guint i = 0; i < self->displays->len; i++) {
    GtkCheckButton *check = g_hash_table_lookup(self->checks, self->displays->pdata[i]);

    if (check && gtk_check_button_get_active(check) &&
        mln_site_has_display(self->base.workspace->engine->site, self->displays->pdata[i]))
      g_ptr_array_add(ticked, self->displays->pdata[i]);
  }
  return ticked;
}

static void
update_button(MlnPutBackDialog *self)
{
  g_autoptr(GPtrArray) ticked = list_ticked(self);

  gtk_widget_set_sensitive(self->put_back, ticked->len > 0 && !mln_timer_is_set(&self->timer));
}

static void
add_row(MlnPutBackDialog *self, const MlnStep *step)
{
  g_autofree char *changes = describe_changes(step);
  g_autofree char *text = g_strjoin("\n", changes, step->note, NULL);

  if (!*changes)
    return;

  AdwActionRow *row = mln_action_row_new(mln_display_get_title(step->display), text, NULL);
  GtkCheckButton *check = mln_row_add_check(row);
  g_hash_table_insert(self->checks, step->display, check);
  MLN_CONNECT(check, "toggled", update_button, self);
  gtk_list_box_append(self->base.list, GTK_WIDGET(row));
}

static void
preview(gpointer dialog)
{
  MlnPutBackDialog *self = dialog;
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnBatch) plan =
      mln_history_plan(self->base.workspace->engine->history, self->displays, self->time, &error);

  g_hash_table_remove_all(self->checks);
  mln_list_clear(self->base.list);
  for (guint i = 0; plan && i < mln_batch_len(plan); i++)
    add_row(self, mln_batch_step(plan, i));

  guint count = g_hash_table_size(self->checks);
  g_autofree char *summary = g_strdup_printf(
      ngettext("%u display has changed since then.", "%u displays have changed since then.", count),
      count);
  gtk_label_set_label(self->base.summary, error       ? error->message
                                          : count > 0 ? summary
                                                      : _("Nothing is known to differ from then."));
  gtk_widget_set_visible(GTK_WIDGET(self->base.list), count > 0);
  update_button(self);
}

static void
show_day(const MlnPutBackDialog *self)
{
  g_autofree char *day = mln_time_describe_day(self->time);

  gtk_menu_button_set_label(self->day, day);
}

static void
on_time_changed(MlnPutBackDialog *self)
{
  self->time =
      mln_calendar_get_time(self->calendar, 0, gtk_spin_button_get_value_as_int(self->hour),
                            gtk_spin_button_get_value_as_int(self->minute));
  show_day(self);
  mln_timer_set_in(&self->timer, PREVIEW_DELAY_MS);
  update_button(self);
}

static void
on_put_back(MlnPutBackDialog *self)
{
  const MlnEngine *engine = self->base.workspace->engine;
  g_autoptr(GPtrArray) ticked = list_ticked(self);
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnBatch) plan = mln_history_plan(engine->history, ticked, self->time, &error);
  g_autofree char *which = mln_site_describe_displays(engine->site, ticked);

  if (!plan) {
    gtk_label_set_label(self->base.summary, error->message);
    return;
  }
  mln_job_when_done(mln_jobs_put_back_to(engine->jobs, plan, self->time), _("Put back: %s"), which);
  gtk_window_close(GTK_WINDOW(self));
}

static void
mln_put_back_dialog_dispose(GObject *object)
{
  G_OBJECT_CLASS(mln_put_back_dialog_parent_class)->dispose(object);
  mln_timer_stop(&MLN_PUT_BACK_DIALOG(object)->timer);
}

static void
mln_put_back_dialog_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_PUT_BACK_DIALOG(object)->displays);
  g_hash_table_unref(MLN_PUT_BACK_DIALOG(object)->checks);
  G_OBJECT_CLASS(mln_put_back_dialog_parent_class)->finalize(object);
}

static void
mln_put_back_dialog_class_init(MlnPutBackDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_put_back_dialog_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_put_back_dialog_finalize;
}

static void
mln_put_back_dialog_init(MlnPutBackDialog *self)
{
  self->displays = g_ptr_array_new_with_free_func(g_object_unref);
  self->checks = g_hash_table_new(NULL, NULL);
  mln_timer_init(&self->timer, preview, self);
}

static gboolean
show_two_digits(GtkSpinButton *spin)
{
  g_autofree char *text = g_strdup_printf("%02d", gtk_spin_button_get_value_as_int(spin));

  gtk_editable_set_text(GTK_EDITABLE(spin), text);
  return TRUE;
}

static GtkSpinButton *
add_spin(MlnPutBackDialog *self, GtkBox *box, const char *name, int max, int value)
{
  GtkSpinButton *spin = GTK_SPIN_BUTTON(mln_spin_new(name, 0, max, value));

  g_signal_connect(spin, "output", G_CALLBACK(show_two_digits), NULL);
  show_two_digits(spin);
  MLN_CONNECT(spin, "value-changed", on_time_changed, self);
  gtk_box_append(box, GTK_WIDGET(spin));
  return spin;
}

static void
add_time_fields(MlnPutBackDialog *self)
{
  g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(self->time / G_USEC_PER_SEC);
  GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));

  self->day = g_object_new(GTK_TYPE_MENU_BUTTON, "hexpand", TRUE, "margin-end", 6, NULL);
  self->calendar = mln_day_button_add_calendar(self->day, self->time);
  mln_name_widget(GTK_WIDGET(self->day), _("Day"));
  mln_calendar_follow(self->calendar, G_CALLBACK(on_time_changed), self);
  gtk_box_append(box, GTK_WIDGET(self->day));
  self->hour = add_spin(self, box, _("Hour"), 23, g_date_time_get_hour(local));
  gtk_box_append(box, gtk_label_new(":"));
  self->minute = add_spin(self, box, _("Minute"), 59, g_date_time_get_minute(local));
  gtk_box_prepend(self->base.body, GTK_WIDGET(box));
  show_day(self);
}

void
mln_put_back_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays, gint64 time)
{
  MlnPutBackDialog *self = MLN_PUT_BACK_DIALOG(
      mln_list_dialog_present(MLN_TYPE_PUT_BACK_DIALOG, workspace, _("Restore Earlier Settings")));

  for (guint i = 0; i < displays->len; i++)
    g_ptr_array_add(self->displays, g_object_ref(displays->pdata[i]));
  self->time = time;
  mln_list_dialog_add_help(&self->base, "history.md#restore-earlier-settings");
  self->put_back =
      mln_list_dialog_add_button(&self->base, _("_Put Back"), TRUE, G_CALLBACK(on_put_back));
  gtk_widget_add_css_class(self->put_back, "suggested-action");
  add_time_fields(self);
  preview(self);
}
