#include "ui/dialogs/paste-dialog.h"

#include "base/text.h"
#include "model/carry.h"
#include "model/feature.h"
#include "ui/dialogs/category-picker.h"

#define PASTE "mln-paste"

typedef struct {
  MlnWorkspace *workspace;
  GPtrArray *displays;
  GtkWidget *picker;
  GtkListBox *preview;
} Paste;

static void
paste_free(Paste *paste)
{
  g_object_unref(paste->workspace);
  g_ptr_array_unref(paste->displays);
  g_free(paste);
}

static gboolean
is_other_model(const MlnWorkspace *workspace, MlnDisplay *display)
{
  return mln_display_get_model(display) != workspace->copied->items[0].value.origin.model;
}

/* The copied settings to paste on @display. For a display of another model, values that are raw
 * protocol codes are left out, since they could only fail there. */
static MlnSettings *
list_for(const Paste *paste, MlnDisplay *display)
{
  MlnSettings *settings =
      mln_categories_filter(paste->workspace->copied, mln_category_picker_get(paste->picker));

  for (guint i = settings->len; is_other_model(paste->workspace, display) && i-- > 0;)
    if (mln_value_has_code(&settings->items[i].value))
      mln_settings_remove(settings, settings->items[i].name);
  return settings;
}

static char *
describe(const Paste *paste, MlnDisplay *display)
{
  g_autofree char *note = NULL;
  g_autoptr(MlnSettings) settings = list_for(paste, display);
  g_autoptr(MlnSettings) carried = mln_display_carry(display, settings, &note);
  GString *text = g_string_new(NULL);

  for (const MlnSetting *each = carried->items; each < carried->items + carried->len; each++) {
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), each->name);
    g_autofree char *value = feature ? mln_feature_format(feature, &each->value) : NULL;

    if (value) {
      mln_text_append_item(text, " · ", feature->label);
      g_string_append_printf(text, ": %s", value);
    }
  }
  if (text->len == 0)
    g_string_assign(text, _("Nothing"));
  if (note)
    mln_text_append_item(text, "\n", note);
  return g_string_free(text, FALSE);
}

/* Shows one preview row for each model other than the one that was copied from. */
static void
show_preview(Paste *paste)
{
  g_autoptr(GHashTable) shown = g_hash_table_new(NULL, NULL);

  mln_list_clear(paste->preview);
  for (guint i = 0; i < paste->displays->len; i++) {
    MlnDisplay *display = paste->displays->pdata[i];
    const MlnModel *model = mln_display_get_model(display);

    if (!model || !is_other_model(paste->workspace, display) ||
        !g_hash_table_add(shown, (gpointer)model))
      continue;

    /* Translators: %s is a model of display. Below it are the settings that will be pasted. */
    g_autofree char *title = g_strdup_printf(_("For %s"), model->label);
    g_autofree char *text = describe(paste, display);
    gtk_list_box_append(paste->preview, GTK_WIDGET(mln_action_row_new(title, text, NULL)));
  }
  gtk_widget_set_visible(
      gtk_widget_get_ancestor(GTK_WIDGET(paste->preview), GTK_TYPE_SCROLLED_WINDOW),
      g_hash_table_size(shown) > 0);
}

static void
on_accept(Paste *paste)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < paste->displays->len; i++) {
    g_autoptr(MlnSettings) settings = list_for(paste, paste->displays->pdata[i]);
    g_autoptr(MlnSettings) carried = mln_display_carry(paste->displays->pdata[i], settings, NULL);

    mln_batch_add(batch, paste->displays->pdata[i], carried);
  }
  mln_job_when_done(mln_jobs_restore(paste->workspace->engine->jobs, _("Paste Settings"), batch),
                    _("The settings were pasted"));
}

static void
ask(MlnWorkspace *workspace, const GPtrArray *displays)
{
  GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 12));
  Paste *paste = g_new(Paste, 1);

  *paste =
      (Paste){.workspace = g_object_ref(workspace),
              .displays = g_ptr_array_new_with_free_func(g_object_unref),
              .picker = mln_category_picker_new(
                  MLN_CATEGORY_ALL & ~(MlnCategories)(MLN_CATEGORY_POWER | MLN_CATEGORY_TILING),
                  MLN_CATEGORY_PICTURE),
              .preview = GTK_LIST_BOX(mln_list_new())};
  for (guint i = 0; i < displays->len; i++)
    g_ptr_array_add(paste->displays, g_object_ref(displays->pdata[i]));
  gtk_widget_set_valign(GTK_WIDGET(paste->preview), GTK_ALIGN_START);
  gtk_box_append(box, paste->picker);
  gtk_box_append(box, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", paste->preview,
                                   "hscrollbar-policy", GTK_POLICY_NEVER, "min-content-height", 160,
                                   "width-request", 380, NULL));
  for (GtkWidget *check = gtk_widget_get_first_child(paste->picker); check;
       check = gtk_widget_get_next_sibling(check))
    g_signal_connect_swapped(check, "toggled", G_CALLBACK(show_preview), paste);
  show_preview(paste);

  AdwMessageDialog *dialog = mln_ask(workspace->window, _("Paste Which Settings?"), NULL,
                                     _("_Paste"), ADW_RESPONSE_SUGGESTED, GTK_WIDGET(box));
  g_object_set_data_full(G_OBJECT(dialog), PASTE, paste, (GDestroyNotify)paste_free);
  g_signal_connect_swapped(dialog, "response::accept", G_CALLBACK(on_accept), paste);
}

static void
on_scales_read(GObject *workspace, MlnBatch *survey)
{
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(survey);

  ask(MLN_WORKSPACE(workspace), displays);
}

void
mln_paste_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  for (guint i = 0; i < displays->len; i++)
    if (is_other_model(workspace, displays->pdata[i])) {
      mln_workspace_survey(workspace, displays, mln_feature_reports_scale, on_scales_read,
                           G_OBJECT(workspace));
      return;
    }
  ask(workspace, displays);
}
