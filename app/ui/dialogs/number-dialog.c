#include "ui/dialogs/number-dialog.h"

#include "job/number/headcount.h"
#include "job/number/numbering.h"
#include "job/panel/new-panel.h"
#include "site/line.h"
#include "site/swap.h"
#include "ui/dialogs/announce.h"
#include "ui/dialogs/list-dialog.h"

#define MLN_TYPE_NUMBER_DIALOG (mln_number_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnNumberDialog, mln_number_dialog, MLN, NUMBER_DIALOG, MlnListDialog)

struct _MlnNumberDialog {
  MlnListDialog base;
  GtkLabel *count;
  GtkProgressBar *bar;
  GtkWidget *first;
  GtkWidget *number;
  GtkWidget *start_over;
  GtkWidget *by_hand;
  GtkWidget *stop;
  GtkWidget *give;
  GtkWidget *remote;
  GtkWidget *finish;

  MlnChain chain;
  MlnIdMethod method;
  MlnDisplay *vacant;      /* the display that has a new panel, or NULL */
  MlnJob *job;             /* while the chain numbers itself */
  MlnHeadcount *headcount; /* while the user sets the IDs */
  gboolean had_serial;
  gboolean is_done;
};

G_DEFINE_FINAL_TYPE(MlnNumberDialog, mln_number_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_number_dialog_finalize(GObject *object)
{
  MlnNumberDialog *self = MLN_NUMBER_DIALOG(object);

  g_clear_object(&self->vacant);
  g_clear_object(&self->job);
  g_clear_object(&self->headcount);
  G_OBJECT_CLASS(mln_number_dialog_parent_class)->finalize(object);
}

static void
mln_number_dialog_class_init(MlnNumberDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_number_dialog_finalize;
  g_signal_new("numbered", MLN_TYPE_NUMBER_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
mln_number_dialog_init(MlnNumberDialog *self)
{
}

static gboolean
is_closed(const MlnNumberDialog *self)
{
  return g_cancellable_is_cancelled(self->base.closing);
}

static void
set_vacant(MlnNumberDialog *self, MlnDisplay *vacant)
{
  g_set_object(&self->vacant, vacant);
  self->had_serial = vacant && *mln_display_get_field(vacant, MLN_FIELD_SERIAL);
}

static gboolean
find_stopped_run(const MlnNumberDialog *self, MlnJournalRun *run)
{
  return mln_journal_find_run(mln_job_list_get_journal(self->base.workspace->engine->jobs),
                              &self->chain.line, run);
}

static void
show_count(const MlnNumberDialog *self, guint own, guint total, gboolean may_be_more)
{
  g_autofree char *text = mln_chain_describe_count(own, MAX(own, total), may_be_more);

  gtk_label_set_label(self->count, text);
  gtk_progress_bar_set_fraction(self->bar, (double)own / MAX(MAX(own, total), 1));
}

/* Its serial number must be known, so that nothing that was read from it passes for the old one's.
 */
static gboolean
has_new_panel_answered(const MlnNumberDialog *self)
{
  MlnConcern concern = mln_health_get_concern(self->base.workspace->engine->health, self->vacant);

  return self->had_serial ? concern == MLN_CONCERN_REPLACED : concern != MLN_CONCERN_UNREACHABLE;
}

static void
update_buttons(MlnNumberDialog *self)
{
  if (is_closed(self))
    return;

  MlnEngine *engine = self->base.workspace->engine;
  gboolean can_number = self->method == MLN_IDS_BY_CHAIN && !self->job && !self->is_done;
  MlnJournalRun run;
  gboolean has_stopped = can_number && find_stopped_run(self, &run);
  gboolean can_give = self->method == MLN_IDS_ONE_AT_A_TIME && !self->is_done;

  gtk_widget_set_visible(self->number, can_number);
  gtk_button_set_label(GTK_BUTTON(self->number),
                       has_stopped ? _("_Resume") : _("_Number in Cable Order"));
  gtk_widget_set_visible(self->start_over, has_stopped);
  gtk_widget_set_visible(self->by_hand, (can_number && !has_stopped) || can_give);
  gtk_widget_set_visible(self->stop, self->job != NULL);
  if (self->first)
    gtk_widget_set_sensitive(self->first, !self->job);
  gtk_widget_set_visible(GTK_WIDGET(self->base.list), !self->is_done);
  gtk_widget_set_visible(self->give, can_give);
  gtk_widget_set_visible(self->remote,
                         engine->demo && self->vacant && self->headcount && !self->is_done);
  gtk_widget_set_visible(self->finish, self->is_done || self->method == MLN_IDS_BY_REMOTE);
  gtk_button_set_label(GTK_BUTTON(self->finish), self->vacant ? _("Set It _Up") : _("C_ontinue"));
  gtk_widget_set_sensitive(self->finish,
                           self->is_done && (!self->vacant || has_new_panel_answered(self)));
  if (can_give) {
    g_autofree char *label =
        g_strdup_printf(_("_Give It ID %u"), mln_headcount_get_next_id(self->headcount));

    gtk_button_set_label(GTK_BUTTON(self->give), label);
    gtk_widget_set_sensitive(self->give, mln_headcount_can_give_id(self->headcount));
  }
}

static void
close_with(MlnNumberDialog *self, const MlnIds *ids)
{
  g_autofree char *text = mln_ids_to_string(ids);

  g_signal_emit_by_name(self, "numbered", text);
  gtk_window_close(GTK_WINDOW(self));
}

/* Has the site's displays on the chain read afresh. Only the serial number shows whether an ID is
 * still shared, and which panel answers. */
static void
read_serial_numbers(const MlnNumberDialog *self)
{
  MlnEngine *engine = self->base.workspace->engine;
  g_autoptr(GPtrArray) line = mln_site_list_line(engine->site, &self->chain.line);

  for (guint i = 0; i < line->len; i++) {
    mln_display_age(line->pdata[i], MLN_NEVER);
    mln_poller_hurry(engine->poller, line->pdata[i]);
  }
}

static void
become_done(MlnNumberDialog *self)
{
  g_autofree char *text =
      self->vacant ? g_strdup_printf(_("The new panel has the monitor ID %u. It can now be set up "
                                       "as %s."),
                                     mln_display_get_address(self->vacant)->id,
                                     mln_display_get_title(self->vacant))
                   : g_strdup(_("Every display has its own monitor ID."));

  self->is_done = TRUE;
  gtk_label_set_label(self->base.summary, text);
  read_serial_numbers(self);
}

static void
explain_steps(const MlnNumberDialog *self)
{
  gtk_label_set_label(
      self->base.summary,
      self->method == MLN_IDS_ONE_AT_A_TIME
          ? _("All displays that share the old ID would take the new one, so connect only one of "
              "them at a time. Mullion counts them as you go.")
          : _("Set the IDs with the remote control. Mullion counts them as you go."));
}

static void
on_counted(MlnNumberDialog *self)
{
  g_autofree char *text = mln_headcount_describe(self->headcount);

  if (!g_str_equal(text, gtk_label_get_label(self->count)))
    gtk_label_set_label(self->count, text);
  gtk_progress_bar_set_fraction(self->bar, mln_headcount_get_progress(self->headcount));
  if (mln_headcount_is_done(self->headcount) && !self->is_done) {
    become_done(self);
  } else if (!mln_headcount_is_done(self->headcount)) {
    self->is_done = FALSE;
    explain_steps(self);
  }
  update_buttons(self);
}

static void
show_steps(MlnNumberDialog *self, MlnIdMethod method)
{
  g_auto(GStrv) steps = mln_chain_list_steps(&self->chain, method, self->vacant);

  self->method = method;
  self->first = NULL;
  mln_list_clear(self->base.list);
  for (guint i = 0; steps[i]; i++) {
    g_autofree char *number = g_strdup_printf("%u", i + 1);
    AdwActionRow *row = mln_action_row_new(steps[i], NULL, NULL);
    GtkWidget *label = gtk_label_new(number);

    gtk_widget_add_css_class(label, "heading");
    adw_action_row_add_prefix(row, label);
    gtk_list_box_append(self->base.list, GTK_WIDGET(row));
  }
  if (!self->headcount) {
    self->headcount = mln_headcount_new(self->base.workspace->engine->site, &self->chain,
                                        self->vacant, self->base.closing);
    MLN_CONNECT(self->headcount, "changed", on_counted, self);
  }
  on_counted(self);
}

static void
on_by_hand(MlnNumberDialog *self)
{
  gtk_widget_remove_css_class(GTK_WIDGET(self->base.summary), "error");
  show_steps(self, mln_chain_get_manual_method(&self->chain));
}

static void
on_give(MlnNumberDialog *self)
{
  mln_headcount_give_id(self->headcount, self->base.workspace->engine->jobs);
  update_buttons(self);
}

static void
on_simulated_remote(MlnNumberDialog *self)
{
  MlnSimPanel *panel = mln_demo_panel(self->base.workspace->engine->demo,
                                      mln_display_get_field(self->vacant, MLN_FIELD_KEY));
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  if (panel)
    mln_sim_panel_set_id(panel, mln_display_get_address(self->vacant)->id);
}

static void
on_finish(MlnNumberDialog *self)
{
  MlnEngine *engine = self->base.workspace->engine;

  if (self->vacant)
    mln_jobs_set_up_panel(engine->jobs, self->vacant,
                          mln_health_get_last_known(engine->health, self->vacant));
  close_with(self, self->headcount ? mln_headcount_get_own(self->headcount) : &self->chain.own);
}

static void
show_failure(const MlnNumberDialog *self, const char *text)
{
  gtk_label_set_label(self->base.summary, text);
  gtk_widget_add_css_class(GTK_WIDGET(self->base.summary), "error");
}

static void
on_progress(MlnNumberDialog *self)
{
  if (self->job && !is_closed(self))
    show_count(self, mln_numbering_count_done(self->job), self->chain.count,
               self->chain.is_garbled || !self->chain.is_shared);
}

static void
on_ended(MlnNumberDialog *self)
{
  g_autoptr(MlnJob) job = g_steal_pointer(&self->job);
  const GError *error = mln_job_get_error(job);
  MlnJournalRun run;

  if (is_closed(self))
    return;
  if (error) {
    g_autofree char *stopped = mln_error_is_cancelled(error) && find_stopped_run(self, &run)
                                   ? mln_chain_describe_run(&run)
                                   : NULL;

    show_failure(self, stopped ? stopped : error->message);
    update_buttons(self);
    return;
  }
  self->chain = mln_chain_find(mln_numbering_get_search(job), &self->chain);
  set_vacant(self, mln_numbering_get_new_panel(job));
  show_count(self, self->chain.count, self->chain.count, FALSE);
  become_done(self);
  update_buttons(self);
  if (!self->vacant)
    close_with(self, &self->chain.own);
}

/* While the dialog is open, it shows a failure itself. */
static gboolean
announce_unless_shown(MlnWorkspace *workspace, MlnJob *job)
{
  return mln_job_get_error(job) &&
         !g_cancellable_is_cancelled(g_object_get_data(G_OBJECT(job), "closing"));
}

static void
on_number(MlnNumberDialog *self, const GtkWidget *button)
{
  g_autoptr(GError) error = NULL;
  MlnNumberingSpec spec = {
      .chain = self->chain,
      .first = (guint)gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->first)),
      .starts_over = button == self->start_over};

  spec.chain.count = spec.starts_over ? 0 : spec.chain.count;

  MlnJob *job = mln_jobs_number(self->base.workspace->engine->jobs, &spec, &error);
  if (!job) {
    show_failure(self, error->message);
    return;
  }
  self->job = g_object_ref(job);
  g_object_set_data_full(G_OBJECT(job), "closing", g_object_ref(self->base.closing),
                         g_object_unref);
  mln_announce_with(job, announce_unless_shown);
  MLN_CONNECT(job, "notify::progress", on_progress, self);
  MLN_CONNECT(job, "ended", on_ended, self);
  gtk_widget_remove_css_class(GTK_WIDGET(self->base.summary), "error");
  gtk_label_set_label(self->base.summary, _("Numbering. Leave the displays on and connected."));
  on_progress(self);
  update_buttons(self);
}

static void
on_stop(MlnNumberDialog *self)
{
  mln_job_cancel(self->job);
}

static void
offer_numbering(MlnNumberDialog *self)
{
  g_autoptr(GPtrArray) known =
      mln_site_list_line(self->base.workspace->engine->site, &self->chain.line);
  AdwActionRow *row = mln_action_row_new(_("First Monitor ID"), NULL, NULL);
  MlnJournalRun run = {.first = 1};
  gboolean has_stopped = find_stopped_run(self, &run);
  g_autofree char *stopped = has_stopped ? mln_chain_describe_run(&run) : NULL;
  g_autofree char *text = g_strjoin(
      " ",
      stopped ? stopped
              : _("This chain can number itself. Switch every display on first. Each gets a new "
                  "monitor ID, in the order of the cable, and that cannot be undone."),
      known->len > 0 ? _("The site’s displays keep their names and tiles.") : NULL, NULL);

  self->method = MLN_IDS_BY_CHAIN;
  self->first = mln_spin_new(_("First Monitor ID"), 1, MLN_NUMBERING_ID_MAX, (int)run.first);
  adw_action_row_add_suffix(row, self->first);
  gtk_list_box_append(self->base.list, GTK_WIDGET(row));
  gtk_label_set_label(self->base.summary, text);
  if (has_stopped) {
    self->chain.count = MAX(run.expected, 1);
    show_count(self, run.numbered, run.expected, FALSE);
  } else {
    show_count(self, self->chain.own.len, self->chain.count,
               self->chain.is_garbled || !self->chain.is_shared);
  }
  update_buttons(self);
  gtk_widget_grab_focus(self->number);
}

static GtkWidget *
add_main_button(MlnNumberDialog *self, GCallback handler)
{
  GtkWidget *button = mln_list_dialog_add_button(&self->base, "", TRUE, handler);

  gtk_widget_add_css_class(button, "suggested-action");
  return button;
}

static GtkWindow *
present(MlnWorkspace *workspace, const MlnChain *chain, MlnDisplay *vacant)
{
  MlnNumberDialog *self = MLN_NUMBER_DIALOG(mln_list_dialog_present(
      MLN_TYPE_NUMBER_DIALOG, workspace, vacant ? _("The New Panel’s ID") : _("Monitor IDs")));
  MlnListDialog *base = &self->base;

  self->chain = *chain;
  set_vacant(self, vacant);
  self->count = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "accessible-role",
                             GTK_ACCESSIBLE_ROLE_STATUS, NULL);
  self->bar = GTK_PROGRESS_BAR(gtk_progress_bar_new());
  gtk_widget_add_css_class(GTK_WIDGET(self->count), "title-2");
  mln_name_widget(GTK_WIDGET(self->bar), _("Displays with their own ID"));
  gtk_box_prepend(base->body, GTK_WIDGET(self->bar));
  gtk_box_prepend(base->body, GTK_WIDGET(self->count));
  gtk_window_set_default_size(GTK_WINDOW(self), 560, 440);
  mln_list_dialog_add_help(base, "monitor-ids.md");

  self->by_hand =
      mln_list_dialog_add_button(base, _("Set the IDs by _Hand"), FALSE, G_CALLBACK(on_by_hand));
  self->start_over =
      mln_list_dialog_add_button(base, _("Start _Over"), FALSE, G_CALLBACK(on_number));
  self->remote = mln_list_dialog_add_button(base, _("Use the _Simulated Remote"), FALSE,
                                            G_CALLBACK(on_simulated_remote));
  self->stop = mln_list_dialog_add_button(base, _("_Stop"), TRUE, G_CALLBACK(on_stop));
  self->number = add_main_button(self, G_CALLBACK(on_number));
  self->give = add_main_button(self, G_CALLBACK(on_give));
  self->finish = add_main_button(self, G_CALLBACK(on_finish));
  MLN_CONNECT(workspace->engine->health, "changed", update_buttons, self);
  if (mln_chain_get_method(chain) == MLN_IDS_BY_CHAIN)
    offer_numbering(self);
  else
    show_steps(self, mln_chain_get_method(chain));
  return GTK_WINDOW(self);
}

GtkWindow *
mln_number_dialog_present(MlnWorkspace *workspace, const MlnChain *chain)
{
  return present(workspace, chain,
                 mln_swap_find_vacant(workspace->engine->site,
                                      &(MlnAddress){.endpoint = chain->line, .id = chain->id},
                                      &chain->own));
}

void
mln_number_dialog_present_for(MlnWorkspace *workspace, MlnDisplay *display)
{
  MlnChain chain = mln_chain_of_display(workspace->engine->site, display);

  if (chain.model)
    mln_number_dialog_present(workspace, &chain);
  else
    mln_workspace_toast(workspace, "%s", _("Choose the display’s model first, with F2"));
}
