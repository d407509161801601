#include "ui/dialogs/probe-dialog.h"

#include "base/text.h"
#include "job/probe/inquiry.h"
#include "report/recording.h"

#define INQUIRY "mln-inquiry"
#define WORKSPACE "mln-workspace"

static void
save_to(GtkWidget *window, const char *path)
{
  g_autoptr(MlnInquiry) inquiry = g_object_steal_data(G_OBJECT(window), INQUIRY);
  g_autoptr(GError) error = NULL;

  if (mln_recording_write(path, mln_inquiry_get_text(inquiry), &error))
    mln_workspace_toast(g_object_get_data(G_OBJECT(inquiry), WORKSPACE), "%s",
                        _("The compatibility report was saved"));
  else
    mln_tell(window, _("The File Could Not Be Saved"), error->message);
}

static void
on_save(MlnWorkspace *workspace, const char *response, GObject *dialog)
{
  GObject *inquiry = g_object_get_data(dialog, INQUIRY);

  /* The window holds the workspace for as long as it holds this. */
  g_object_set_data(inquiry, WORKSPACE, workspace);
  g_object_set_data_full(G_OBJECT(workspace->window), INQUIRY, g_object_ref(inquiry),
                         g_object_unref);
  mln_choose_file(workspace->window,
                  &(MlnFileQuery){.title = _("Save Compatibility Report"),
                                  .save_as = "mullion-compatibility",
                                  .kind = _("Text Files"),
                                  .suffixes = (const char *[]){"txt", NULL}},
                  save_to);
}

static gboolean
show_progress(GtkWidget *bar, GdkFrameClock *clock, gpointer inquiry)
{
  gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(bar), mln_inquiry_get_progress(inquiry));
  return G_SOURCE_CONTINUE;
}

static void
on_ended(GObject *source, GAsyncResult *result, gpointer user_data)
{
  if (g_task_had_error(G_TASK(result)) ||
      g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
    return;

  AdwMessageDialog *dialog = user_data;
  const MlnInquired *found = mln_inquiry_get_result(MLN_INQUIRY(source), 0);
  gboolean has_text = mln_inquiry_get_text(MLN_INQUIRY(source)) != NULL;
  g_autofree char *summary = mln_inquired_describe(found);
  g_autoptr(GString) body = g_string_new(summary);

  if (found->error)
    mln_text_append_item(body, "\n\n", found->error->message);
  if (has_text)
    mln_text_append_item(body, "\n\n",
                         _("The report is a text file to attach to a bug report. Serial numbers, "
                           "addresses and names in it are replaced."));
  adw_message_dialog_set_body(dialog, body->str);
  adw_message_dialog_set_extra_child(dialog, NULL);
  adw_message_dialog_set_response_enabled(dialog, "accept", has_text);
}

void
mln_probe_dialog_present(MlnWorkspace *workspace, MlnDisplay *display)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  GtkWidget *bar = gtk_progress_bar_new();
  g_autofree char *body =
      g_strdup_printf(_("Reading everything that %s will tell. Nothing on it is changed."),
                      mln_display_get_title(display));
  AdwMessageDialog *dialog = mln_ask(workspace->window, _("Compatibility Report"), body,
                                     _("_Save…"), ADW_RESPONSE_SUGGESTED, bar);

  g_ptr_array_add(displays, display);

  MlnInquiry *inquiry = mln_inquiry_new(displays, 0);
  g_object_set_data_full(G_OBJECT(dialog), INQUIRY, inquiry, g_object_unref);
  mln_name_widget(bar, _("Progress"));
  gtk_widget_add_tick_callback(bar, show_progress, g_object_ref(inquiry), g_object_unref);
  adw_message_dialog_set_response_enabled(dialog, "accept", FALSE);
  MLN_CONNECT(dialog, "response::accept", on_save, workspace);
  MLN_CONNECT(dialog, "unrealize", g_cancellable_cancel, cancellable);
  mln_inquiry_run_async(inquiry, cancellable, on_ended, dialog);
}
