#include "ui/dialogs/look-dialog.h"

#include "base/text.h"
#include "display/describe.h"
#include "job/find/finder.h"
#include "ui/dialogs/list-dialog.h"

#define TICK_MS 250
#define FOUND "found"

#define MLN_TYPE_LOOK_DIALOG (mln_look_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnLookDialog, mln_look_dialog, MLN, LOOK_DIALOG, MlnListDialog)

struct _MlnLookDialog {
  MlnListDialog base;
  MlnDisplay *display;
  MlnFinder *finders[2]; /* indexed by MlnLook */
  MlnLook look;
  gboolean has_ended;
  GHashTable *listed; /* addresses */
  guint offers;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnLookDialog, mln_look_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_look_dialog_finalize(GObject *object)
{
  MlnLookDialog *self = MLN_LOOK_DIALOG(object);

  mln_timer_stop(&self->timer);
  for (gsize i = 0; i < G_N_ELEMENTS(self->finders); i++)
    g_clear_object(&self->finders[i]);
  g_hash_table_unref(self->listed);
  g_object_unref(self->display);
  G_OBJECT_CLASS(mln_look_dialog_parent_class)->finalize(object);
}

static void
mln_look_dialog_class_init(MlnLookDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_look_dialog_finalize;
}

static void
update(gpointer owner)
{
  MlnLookDialog *self = owner;

  if (g_cancellable_is_cancelled(self->base.closing))
    return;
  gtk_label_set_label(
      self->base.summary,
      self->offers > 0 ? _("These displays answer at that address, and are not in the site. The "
                           "one that you choose takes over this display’s name and tile.")
      : self->has_ended
          ? _("Nothing new answers there. Check the cable, the main power switch and the "
              "display’s control port setting.")
      : self->look == MLN_LOOK_QUICKLY
          ? _("Trying the usual monitor IDs, ports, protocols and baud rates. Nothing is changed.")
          : _("Trying every monitor ID. This can take minutes."));
  gtk_widget_set_visible(GTK_WIDGET(self->base.list),
                         gtk_list_box_get_row_at_index(self->base.list, 0) != NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->base.progress), !self->has_ended);
  gtk_progress_bar_set_fraction(self->base.progress,
                                MAX(mln_finder_get_progress(self->finders[self->look]), 0.03));
  if (!self->has_ended)
    mln_timer_set_in(&self->timer, TICK_MS);
}

static void
mln_look_dialog_init(MlnLookDialog *self)
{
  self->listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  mln_timer_init(&self->timer, update, self);
}

static void
on_use(MlnLookDialog *self, GObject *button)
{
  MlnWorkspace *workspace = self->base.workspace;
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(workspace->engine->jobs, _("Change the Address"), MLN_JOB_PLAIN);

  mln_found_adopt(g_object_get_data(button, FOUND), self->display);

  g_autofree char *address = mln_address_to_string(mln_display_get_address(self->display));
  mln_editing_remark(editing, _("The display’s address is now %s"), address);
  mln_poller_hurry(workspace->engine->poller, self->display);
  gtk_window_close(GTK_WINDOW(self));
}

/* Removes the row for @found. A search result may later turn out to be several displays that share
 * one ID. */
static void
withdraw_offer(MlnLookDialog *self, const MlnFound *found, const char *address)
{
  GtkListBoxRow *row;

  for (int i = 0; (row = gtk_list_box_get_row_at_index(self->base.list, i)); i++)
    if (g_object_get_data(G_OBJECT(row), FOUND) == found) {
      gtk_list_box_remove(self->base.list, GTK_WIDGET(row));
      g_hash_table_remove(self->listed, address);
      self->offers--;
    }
}

static void
on_found(MlnLookDialog *self, MlnFound *found)
{
  MlnDisplay *holder =
      found->problem ? NULL
                     : mln_site_find_address(self->base.workspace->engine->site, &found->address);
  g_autofree char *address = mln_address_to_string(&found->address);

  if (!g_cancellable_is_cancelled(self->base.closing) && found->problem)
    withdraw_offer(self, found, address);
  if (g_cancellable_is_cancelled(self->base.closing) || (holder && holder != self->display) ||
      !g_hash_table_add(self->listed, g_strdup(address)))
    return;
  if (found->problem) {
    g_autofree char *trouble = mln_trouble_explain(found->problem, &found->address, NULL);

    gtk_list_box_append(self->base.list,
                        GTK_WIDGET(mln_action_row_new(found->address.endpoint.place, trouble,
                                                      "dialog-warning-symbolic")));
    return;
  }

  const char *own = mln_display_get_field(self->display, MLN_FIELD_SERIAL);
  g_autoptr(GString) facts = g_string_new(found->model->label);
  if (*found->serial)
    mln_text_append_item(facts, " · ", found->serial);
  if (*own && *found->serial)
    mln_text_append_item(facts, "\n",
                         g_str_equal(own, found->serial) ? _("It has this display’s serial number")
                                                         : _("It has another serial number"));

  AdwActionRow *row = mln_action_row_new(address, facts->str, NULL);
  GtkWidget *button = mln_button_new(_("Use This"));
  g_object_set_data(G_OBJECT(row), FOUND, found);
  g_object_set_data(G_OBJECT(button), FOUND, found);
  MLN_CONNECT(button, "clicked", on_use, self);
  adw_action_row_add_suffix(row, button);
  gtk_list_box_append(self->base.list, GTK_WIDGET(row));
  self->offers++;
  update(self);
}

static void start(MlnLookDialog *self, MlnLook look);

static void
on_ended(GObject *finder, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnLookDialog) self = dialog;

  mln_finder_review_lines(MLN_FINDER(finder), self->base.workspace->engine->site);

  self->has_ended =
      self->look == MLN_LOOK_AT_EVERY_ID || g_cancellable_is_cancelled(self->base.closing);
  if (self->has_ended)
    update(self);
  else
    start(self, MLN_LOOK_AT_EVERY_ID);
}

static void
start(MlnLookDialog *self, MlnLook look)
{
  self->look = look;
  self->finders[look] = mln_finder_new();
  MLN_CONNECT(self->finders[look], "found", on_found, self);
  mln_finder_look_async(self->finders[look], mln_display_get_address(self->display), look,
                        mln_display_get_timeout(self->display), self->base.closing, on_ended,
                        g_object_ref(self));
  update(self);
}

void
mln_look_dialog_present(MlnWorkspace *workspace, MlnDisplay *display)
{
  g_autofree char *title = g_strdup_printf(_("Look for %s"), mln_display_get_title(display));
  MlnLookDialog *self =
      MLN_LOOK_DIALOG(mln_list_dialog_present(MLN_TYPE_LOOK_DIALOG, workspace, title));

  mln_list_dialog_add_help(&self->base, "troubleshooting.md");
  self->display = g_object_ref(display);
  gtk_action_bar_set_revealed(self->base.buttons, FALSE);
  start(self, MLN_LOOK_QUICKLY);
}
