/* The base class of dialogs that consist of a summary, a list and some buttons. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_LIST_DIALOG (mln_list_dialog_get_type())
#define MLN_LIST_DIALOG(object)                                                                    \
  G_TYPE_CHECK_INSTANCE_CAST(object, MLN_TYPE_LIST_DIALOG, MlnListDialog)

typedef struct {
  AdwWindow parent_instance;

  AdwHeaderBar *header;
  GtkProgressBar *progress;
  GtkBox *body;
  GtkLabel *summary;
  GtkListBox *list;
  GtkActionBar *buttons;

  MlnWorkspace *workspace;
  GCancellable *closing;       /* cancelled when the dialog closes */
  GBindingGroup *job_bindings; /* from the job whose progress is shown */
} MlnListDialog;

typedef struct {
  AdwWindowClass parent_class;
} MlnListDialogClass;

GType mln_list_dialog_get_type(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnListDialog, g_object_unref)

/* Creates a dialog of @type and presents it over the workspace's window. */
MlnListDialog *mln_list_dialog_present(GType type, MlnWorkspace *workspace, const char *title);

/* Adds a help button to the header bar. The button and F1 open the manual at @link. */
void mln_list_dialog_add_help(MlnListDialog *self, const char *link);

/* @handler receives the dialog as its first argument. */
GtkWidget *mln_list_dialog_add_button(MlnListDialog *self, const char *label, gboolean at_end,
                                      GCallback handler);

/* Shows the progress of @batch, and disables the list and the buttons until it has ended. */
void mln_list_dialog_follow(MlnListDialog *self, MlnBatch *batch, const char *text);
/* The same for a job, which goes on if the dialog is closed. @ended gets the dialog and the job. */
void mln_list_dialog_follow_job(MlnListDialog *self, MlnJob *job, const char *text,
                                GCallback ended);

/* A row for a display, with a tick or a warning sign, and @text below its name. */
AdwActionRow *mln_verdict_row_new(MlnDisplay *display, gboolean good, const char *text);
/* The same with a question mark. */
AdwActionRow *mln_unchecked_row_new(MlnDisplay *display, const char *text);
