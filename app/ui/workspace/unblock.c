#include "ui/workspace/unblock.h"

#include "display/block.h"

#define BATCH "mln-unblocking"

MlnJob *
mln_workspace_unblock(MlnWorkspace *workspace, MlnBatch *batch)
{
  g_autofree char *label = mln_batch_describe_unblocking(batch);

  return mln_jobs_set(workspace->engine->jobs, label, batch, MLN_JOB_ANNOUNCED);
}

static void
on_clicked(MlnWorkspace *workspace, GObject *button)
{
  g_autoptr(MlnBatch) batch = g_object_steal_data(button, BATCH);

  if (batch)
    mln_workspace_unblock(workspace, batch);
}

GtkWidget *
mln_unblock_button_new(MlnWorkspace *workspace)
{
  GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", "", "valign", GTK_ALIGN_CENTER,
                                   "visible", FALSE, NULL);

  g_object_set(gtk_button_get_child(GTK_BUTTON(button)), "wrap", TRUE, "justify",
               GTK_JUSTIFY_CENTER, NULL);
  MLN_CONNECT(button, "clicked", on_clicked, workspace);
  return button;
}

void
mln_unblock_button_offer(GtkWidget *button, MlnBatch *batch)
{
  g_autofree char *label = mln_batch_len(batch) > 0 ? mln_batch_describe_unblocking(batch) : NULL;

  g_object_set_data_full(G_OBJECT(button), BATCH, label ? g_object_ref(batch) : NULL,
                         g_object_unref);
  gtk_widget_set_visible(button, label != NULL);
  if (label)
    gtk_button_set_label(GTK_BUTTON(button), label);
}
