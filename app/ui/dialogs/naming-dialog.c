#include "ui/dialogs/naming-dialog.h"

#include "base/text.h"
#include "job/control/scene.h"
#include "job/control/snapshot.h"
#include "ui/dialogs/category-picker.h"

#define GROUP "mln-group"
#define SITE "mln-site"
#define JOB "mln-job"

static void
on_named(MlnWorkspace *workspace, const char *response, AdwMessageDialog *dialog)
{
  GtkWidget *entry = gtk_widget_get_first_child(adw_message_dialog_get_extra_child(dialog));
  GtkWidget *picker = gtk_widget_get_next_sibling(entry);
  const char *name = gtk_editable_get_text(GTK_EDITABLE(entry));
  const GPtrArray *displays = mln_group_displays(g_object_get_data(G_OBJECT(dialog), GROUP));
  g_autoptr(MlnSettings) names =
      picker ? mln_scene_names_of(mln_category_picker_get(picker)) : NULL;
  MlnJob *job = picker ? mln_jobs_save_scene(workspace->engine->jobs, displays,
                                             mln_text_is_empty(name) ? _("Scene") : name, names)
                       : mln_jobs_take_snapshot(workspace->engine->jobs, displays,
                                                mln_text_is_empty(name) ? _("Snapshot") : name);

  g_object_set_data_full(G_OBJECT(dialog), JOB, g_object_ref(job), g_object_unref);
}

/* Says so if the name is not allowed, or replaces a scene. */
static void
check_scene_name(AdwMessageDialog *dialog)
{
  GtkWidget *box = adw_message_dialog_get_extra_child(dialog);
  GtkWidget *note = gtk_widget_get_last_child(box);
  MlnSite *site = g_object_get_data(G_OBJECT(dialog), SITE);
  g_autofree char *typed =
      mln_text_clean(gtk_editable_get_text(GTK_EDITABLE(gtk_widget_get_first_child(box))));
  const char *name = *typed ? typed : _("Scene");
  const MlnSnapshot *old = mln_site_find_scene(site, name);
  g_autoptr(GError) error = NULL;
  g_autofree char *reach = old ? mln_snapshot_describe_reach(old, site) : NULL;
  /* Translators: a scene's name, and the wall, room or displays that it is for. */
  g_autofree char *replaces =
      reach ? g_strdup_printf(_("This replaces “%s” on %s"), old->name, reach) : NULL;

  mln_site_check_scene_name(site, name, old, &error);
  g_object_set(note, "label",
               error      ? error->message
               : replaces ? replaces
                          : "",
               "visible", error || replaces, NULL);
  mln_set_style(note, "error", error != NULL);
  adw_message_dialog_set_response_enabled(dialog, "accept", error == NULL);
}

MlnJob *
mln_naming_dialog_get_job(AdwMessageDialog *dialog)
{
  return g_object_get_data(G_OBJECT(dialog), JOB);
}

AdwMessageDialog *
mln_naming_dialog_present(MlnWorkspace *workspace, GtkWidget *parent, const GPtrArray *displays,
                          MlnNaming naming)
{
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
  GtkWidget *entry =
      g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("Name"), "activates-default", TRUE, NULL);
  g_autofree char *reach = mln_site_describe_displays(workspace->engine->site, displays);
  /* Translators: a wall, a room or displays. */
  g_autofree char *body = g_strdup_printf(_("From the present settings of %s"), reach);

  mln_name_widget(entry, _("Name"));
  gtk_box_append(GTK_BOX(box), entry);
  if (naming == MLN_NAMING_SCENE)
    gtk_box_append(GTK_BOX(box), mln_category_picker_new(MLN_CATEGORY_ALL | MLN_CATEGORY_LEVEL,
                                                         MLN_CATEGORIES_OF_SCENE));

  AdwMessageDialog *dialog =
      mln_ask(parent, naming == MLN_NAMING_SCENE ? _("New Scene") : _("New Snapshot"), body,
              _("_Save"), ADW_RESPONSE_SUGGESTED, box);
  g_object_set_data_full(G_OBJECT(dialog), GROUP, mln_group_new(displays), g_object_unref);
  MLN_CONNECT(dialog, "response::accept", on_named, workspace);
  if (naming == MLN_NAMING_SCENE) {
    gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode",
                                              PANGO_WRAP_WORD_CHAR, "max-width-chars", 30, NULL));
    g_object_set_data_full(G_OBJECT(dialog), SITE, g_object_ref(workspace->engine->site),
                           g_object_unref);
    MLN_CONNECT(entry, "changed", check_scene_name, dialog);
    check_scene_name(dialog);
  }
  gtk_widget_grab_focus(entry);
  return dialog;
}
