#include "base/clock.h"
#include "job/control/scene.h"
#include "job/control/timetable.h"
#include "ui/timetable/dialogs.h"
#include "ui/timetable/fields.h"

#define MLN_TYPE_ENTRY_DIALOG (mln_entry_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnEntryDialog, mln_entry_dialog, MLN, ENTRY_DIALOG, AdwMessageDialog)

enum {
  REPEAT_WEEKLY,
  REPEAT_ONCE,
};

struct _MlnEntryDialog {
  AdwMessageDialog parent_instance;

  AdwComboRow *scene;
  GtkEditable *time;
  AdwComboRow *repeat;
  GtkEditable *date;
  GtkSwitch *on_holidays;
  GtkWidget *days;
  GtkLabel *note;

  MlnWorkspace *workspace;
  MlnTimetableEntry *old; /* NULL for a new entry */
  GPtrArray *scene_keys;  /* in the order of @scene's list */
};

G_DEFINE_FINAL_TYPE(MlnEntryDialog, mln_entry_dialog, ADW_TYPE_MESSAGE_DIALOG)

static gboolean
is_once(const MlnEntryDialog *self)
{
  return adw_combo_row_get_selected(self->repeat) == REPEAT_ONCE;
}

static gboolean
read_when(const MlnEntryDialog *self, MlnWhen *when, GError **error)
{
  guint day = 0;

  *when = (MlnWhen){0};
  if (!mln_minutes_parse(gtk_editable_get_text(self->time), &when->minutes, error))
    return FALSE;
  if (is_once(self))
    return mln_day_parse(gtk_editable_get_text(self->date), &when->date, error) &&
           (!mln_when_is_past(when, mln_clock_real()) ||
            mln_fail(error, MLN_ERROR_BAD_INPUT, _("That time has passed")));
  for (GtkWidget *button = gtk_widget_get_first_child(self->days); button;
       button = gtk_widget_get_next_sibling(button), day++)
    when->days |= (guint8)(gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(button)) ? 1U << day : 0);
  when->on_holidays = gtk_switch_get_active(self->on_holidays);
  return when->days || when->on_holidays ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("Choose at least one day"));
}

/* The scene is looked up each time, since a script may change the site while the dialog is open. */
static MlnSnapshot *
read_scene(const MlnEntryDialog *self, GError **error)
{
  guint selected = adw_combo_row_get_selected(self->scene);
  MlnSnapshot *scene = selected < self->scene_keys->len
                           ? mln_site_find_snapshot_by_key(self->workspace->engine->site,
                                                           self->scene_keys->pdata[selected])
                           : NULL;

  if (!scene)
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("That scene has been deleted: choose another"));
  return scene;
}

static void
check(MlnEntryDialog *self)
{
  g_autoptr(GError) error = NULL;
  const MlnSnapshot *scene = read_scene(self, &error);
  g_autofree char *reach =
      scene ? mln_snapshot_describe_reach(scene, self->workspace->engine->site) : NULL;
  /* Translators: a wall, a room or displays. */
  g_autofree char *hint =
      reach ? g_strdup_printf(
                  _("This scene is for %s. For other displays, first save a scene of them."), reach)
            : g_strdup(_("None of its displays is in this site."));
  MlnWhen when;

  if (scene)
    read_when(self, &when, &error);
  mln_form_show_row(self->date, is_once(self));
  mln_form_show_row(self->on_holidays, !is_once(self));
  gtk_widget_set_visible(self->days, !is_once(self));
  mln_form_judge(ADW_MESSAGE_DIALOG(self), self->note, error, hint);
}

static void
on_accept(MlnEntryDialog *self)
{
  g_autoptr(GError) error = NULL;
  const MlnSnapshot *scene = read_scene(self, &error);
  MlnWhen when;

  if (!scene || !read_when(self, &when, &error) ||
      !mln_jobs_put_entry(self->workspace->engine->jobs, &when, scene, self->old, &error))
    mln_tell(self->workspace->window, _("The Entry Was Not Saved"), error->message);
}

static void
mln_entry_dialog_finalize(GObject *object)
{
  MlnEntryDialog *self = MLN_ENTRY_DIALOG(object);

  g_ptr_array_unref(self->scene_keys);
  g_clear_pointer(&self->old, mln_timetable_entry_unref);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(mln_entry_dialog_parent_class)->finalize(object);
}

static void
mln_entry_dialog_class_init(MlnEntryDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_entry_dialog_finalize;
}

static void
mln_entry_dialog_init(MlnEntryDialog *self)
{
  self->scene_keys = g_ptr_array_new_with_free_func(g_free);
}

static AdwComboRow *
add_choice(GtkWidget *list, const char *title, GtkStringList *labels, guint selected)
{
  AdwComboRow *row = g_object_new(ADW_TYPE_COMBO_ROW, "title", title, "model", labels, NULL);

  adw_combo_row_set_selected(row, selected);
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));
  return row;
}

static void
add_scenes(MlnEntryDialog *self, GtkWidget *list)
{
  MlnSite *site = self->workspace->engine->site;
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(site);
  g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
  guint selected = 0;

  for (guint i = 0; i < scenes->len; i++) {
    const MlnSnapshot *scene = scenes->pdata[i];

    gtk_string_list_append(labels, scene->name);
    g_ptr_array_add(self->scene_keys, g_strdup(scene->key));
  }
  /* A scene that is gone stays the choice, so that no other takes its place unnoticed. */
  if (self->old &&
      !g_ptr_array_find(scenes, mln_timetable_find_scene(site, self->old), &selected)) {
    gtk_string_list_append(labels, self->old->scene_name);
    selected = scenes->len;
  }
  self->scene = add_choice(list, _("Scene"), labels, selected);
}

static void
add_days(MlnEntryDialog *self, guint8 days)
{
  self->days = g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, NULL);
  gtk_widget_add_css_class(self->days, "linked");
  gtk_widget_add_css_class(self->days, "days");
  for (guint day = 0; day < 7; day++) {
    g_autofree char *label = mln_weekday_label(day);
    GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", label, "active",
                                     (days & 1U << day) != 0, NULL);

    MLN_CONNECT(button, "toggled", check, self);
    gtk_box_append(GTK_BOX(self->days), button);
  }
}

void
mln_entry_dialog_present(MlnWorkspace *workspace, MlnTimetableEntry *entry)
{
  const MlnWhen usual = {.minutes = 8 * 60, .days = 0x1F};
  MlnWhen when = entry ? entry->when : usual;
  MlnEntryDialog *self =
      g_object_new(MLN_TYPE_ENTRY_DIALOG, "heading", entry ? _("Edit Entry") : _("New Entry"),
                   "modal", TRUE, "destroy-with-parent", TRUE, NULL);
  g_autoptr(GtkStringList) repeats =
      gtk_string_list_new((const char *[]){_("Every Week"), _("Once"), NULL});
  g_autofree char *time = mln_minutes_to_string(when.minutes);
  GtkWidget *list = mln_list_new();

  self->workspace = g_object_ref(workspace);
  self->old = entry ? mln_timetable_entry_ref(entry) : NULL;
  add_scenes(self, list);
  self->time = mln_form_add_field(list, _("Time"), 6, time);
  gtk_editable_set_alignment(self->time, 0.5F);
  self->repeat = add_choice(list, _("Repeat"), repeats, when.date ? REPEAT_ONCE : REPEAT_WEEKLY);
  self->date =
      mln_form_add_date(list, _("Date"), when.date ? when.date : mln_day_at(mln_clock_real()) + 1);
  self->on_holidays = mln_form_add_switch(list, _("Run on Holidays"), when.on_holidays);
  add_days(self, when.date ? usual.days : when.days);
  self->note = mln_form_fill(ADW_MESSAGE_DIALOG(self), list, self->days);
  mln_dialog_add_responses(ADW_MESSAGE_DIALOG(self), entry ? _("_Save") : _("_Add"),
                           ADW_RESPONSE_SUGGESTED);
  MLN_CONNECT(self->scene, "notify::selected", check, self);
  MLN_CONNECT(self->repeat, "notify::selected", check, self);
  MLN_CONNECT(self->time, "changed", check, self);
  MLN_CONNECT(self->date, "changed", check, self);
  MLN_CONNECT(self->on_holidays, "notify::active", check, self);
  g_signal_connect(self, "response::accept", G_CALLBACK(on_accept), NULL);
  check(self);
  mln_present_over(GTK_WINDOW(self), workspace->window);
}
