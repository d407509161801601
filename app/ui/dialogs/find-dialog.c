#include "ui/dialogs/find-dialog.h"

#include "base/text.h"
#include "display/describe.h"
#include "job/find/finder.h"
#include "ui/dialogs/find-places.h"
#include "ui/dialogs/number-dialog.h"
#include "ui/dialogs/pin-dialog.h"
#include "ui/widgets/banner.h"
#include "ui/workspace/layout.h"

#define TICK_MS 250
#define FOUND_PER_SKIPPED 3
#define TICKS_PER_PORT_LIST 4

#define MLN_TYPE_FIND_DIALOG (mln_find_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnFindDialog, mln_find_dialog, MLN, FIND_DIALOG, AdwWindow)

struct _MlnFindDialog {
  AdwWindow parent_instance;

  GtkButton *back;
  GtkWidget *start;
  GtkWidget *add;
  GtkWidget *add_wall;
  MlnBanner *banner;
  GtkStack *stack;
  GtkListBox *subnets;
  GtkEditable *places;
  GtkListBox *ports;
  GtkEditable *ids;
  GtkEditable *port;
  GtkSwitch *rates;
  GtkSwitch *thorough;
  GtkLabel *summary;
  GtkProgressBar *progress;
  GtkWidget *stop;
  GtkListBox *results;
  GtkListBox *chains;
  GtkListBox *stopped;

  MlnWorkspace *workspace;
  MlnFinder *finder;         /* NULL on the first page */
  GCancellable *cancellable; /* NULL unless a search is running */
  gboolean has_numbered;     /* a chain, which is then most likely a wall */
  guint ticks;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnFindDialog, mln_find_dialog, ADW_TYPE_WINDOW)

/* The data under @key of each row that is ticked. */
static GPtrArray *
list_ticked(GtkListBox *list, const char *key)
{
  GPtrArray *ticked = g_ptr_array_new();
  GtkListBoxRow *row;

  for (int i = 0; (row = gtk_list_box_get_row_at_index(list, i)); i++)
    if (mln_row_is_ticked(row))
      g_ptr_array_add(ticked, g_object_get_data(G_OBJECT(row), key));
  return ticked;
}

static gboolean
can_tile(const MlnFound *found)
{
  return !found->model || mln_model_feature(found->model, MLN_TILE_ENABLED);
}

static guint
count_tiles(const GPtrArray *results)
{
  guint count = 0;

  for (guint i = 0; i < results->len; i++)
    count += can_tile(results->pdata[i]) ? 1 : 0;
  return count;
}

static void
update(MlnFindDialog *self)
{
  const GPtrArray *results = self->finder ? mln_finder_get_results(self->finder) : NULL;
  g_autoptr(GPtrArray) ticked = list_ticked(self->results, "found");
  g_autoptr(GPtrArray) lines = list_ticked(self->chains, "line");
  guint count = 0;
  gboolean shares_id = FALSE;
  gboolean shares_address = FALSE;
  gboolean wants_pin = FALSE;

  for (guint i = 0; results && i < results->len; i++) {
    const GError *problem = ((const MlnFound *)results->pdata[i])->problem;

    count += problem ? 0 : 1;
    shares_id |=
        mln_error_is(problem, MLN_ERROR_SHARED_ID) || mln_error_is(problem, MLN_ERROR_GARBLED);
    shares_address |= mln_error_is(problem, MLN_ERROR_SHARED_ADDRESS);
    wants_pin |= mln_error_is(problem, MLN_ERROR_SECURED);
  }
  g_autofree char *summary =
      g_strdup_printf(ngettext("%u display found", "%u displays found", count), count);
  gtk_label_set_label(
      self->summary,
      count > 0           ? summary
      : self->cancellable ? _("Searching…")
      : wants_pin         ? _("These displays need their PIN before they can be added.")
      : shares_address    ? _("Displays that share an IP address cannot be added.")
      : shares_id
          ? _("Displays that share a monitor ID cannot be added.")
          : _("No displays were found. Check that they are on, and that their control port is the "
              "one you searched. Only low monitor IDs were tried: enter others under Options."));
  gtk_label_set_wrap(self->summary, count == 0 && !self->cancellable);
  gtk_widget_set_visible(GTK_WIDGET(self->results), results && results->len > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->progress), self->cancellable != NULL);
  gtk_widget_set_visible(self->stop, self->cancellable != NULL);
  gtk_widget_set_visible(self->start, !self->finder);
  gtk_widget_set_visible(self->add, self->finder != NULL);
  gtk_widget_set_sensitive(self->add, ticked->len + lines->len > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->chains),
                         gtk_list_box_get_row_at_index(self->chains, 0) != NULL);
  gtk_widget_set_visible(self->add_wall, count_tiles(ticked) > 1);
  gtk_button_set_label(self->back, self->finder ? _("_Back") : _("_Cancel"));
  gtk_stack_set_visible_child_name(self->stack, self->finder ? "results" : "where");

  gboolean is_wall = self->has_numbered && gtk_widget_get_visible(self->add_wall);
  GtkWidget *suggested = is_wall ? self->add_wall : self->add;

  gtk_widget_remove_css_class(is_wall ? self->add : self->add_wall, "suggested-action");
  gtk_widget_add_css_class(suggested, "suggested-action");
  gtk_window_set_default_widget(GTK_WINDOW(self), self->finder ? suggested : self->start);
}

static void
tick(gpointer owner)
{
  MlnFindDialog *self = owner;

  if (self->finder)
    gtk_progress_bar_set_fraction(self->progress, mln_finder_get_progress(self->finder));
  else if (self->ticks++ % TICKS_PER_PORT_LIST == 0)
    mln_find_places_list_ports(self->ports);
  mln_timer_set_in(&self->timer, TICK_MS);
}

static AdwActionRow *
found_row_new(MlnFindDialog *self, const MlnFound *found)
{
  g_autofree char *address = mln_address_to_string(&found->address);
  MlnDisplay *known;
  MlnStanding standing =
      mln_finder_standing(self->finder, self->workspace->engine->site, found, &known);
  g_autoptr(GString) text = g_string_new(address);

  if (*found->serial)
    mln_text_append_item(text, " · ", found->serial);
  g_autofree char *remark =
      standing == MLN_STANDING_NEW ? NULL
      : standing == MLN_STANDING_KNOWN
          ? g_strdup_printf(_("%s is in the site already"), mln_display_get_title(known))
      : standing == MLN_STANDING_REPLACED
          ? g_strdup_printf(_("The site has %s here, as another model"),
                            mln_display_get_title(known))
          : g_strdup_printf(_("%s has moved here"), mln_display_get_title(known));
  if (remark)
    mln_text_append_item(text, "\n", remark);

  AdwActionRow *row = mln_action_row_new(
      found->model->fallback && *found->model_name ? found->model_name : found->model->label,
      text->str, standing == MLN_STANDING_KNOWN ? "object-select-symbolic" : NULL);
  if (standing != MLN_STANDING_KNOWN)
    MLN_CONNECT(mln_row_add_check(row), "toggled", update, self);
  return row;
}

static void on_start(MlnFindDialog *self);
static void drop_search(MlnFindDialog *self);

static void
search_again(GtkWidget *dialog)
{
  drop_search(MLN_FIND_DIALOG(dialog));
  on_start(MLN_FIND_DIALOG(dialog));
}

static void
on_enter_pin(MlnFindDialog *self, GtkWidget *button)
{
  const MlnFound *own =
      g_object_get_data(G_OBJECT(gtk_widget_get_ancestor(button, ADW_TYPE_ACTION_ROW)), "found");
  const GPtrArray *results = mln_finder_get_results(self->finder);
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint));

  g_array_append_vals(places, &own->address.endpoint, 1);
  for (guint i = 0; i < results->len; i++) {
    const MlnFound *found = results->pdata[i];

    if (found != own && mln_error_is(found->problem, MLN_ERROR_SECURED))
      g_array_append_vals(places, &found->address.endpoint, 1);
  }
  mln_pin_dialog_present_for_places(GTK_WIDGET(self), places, search_again);
}

static void
on_found(MlnFindDialog *self, MlnFound *found)
{
  g_autofree char *where = found->address.id || found->sharing
                               ? mln_address_to_label(&found->address)
                               : mln_endpoint_to_string(&found->address.endpoint);
  g_autofree char *trouble = !found->problem ? NULL
                             : found->address.id
                                 ? g_strdup(found->problem->message)
                                 : mln_trouble_explain(found->problem, &found->address, NULL);
  AdwActionRow *row = trouble ? mln_action_row_new(where, trouble, "dialog-warning-symbolic")
                              : found_row_new(self, found);
  GtkListBoxRow *earlier;

  for (int i = 0; trouble && (earlier = gtk_list_box_get_row_at_index(self->results, i)); i++)
    if (g_object_get_data(G_OBJECT(earlier), "found") == found)
      gtk_list_box_remove(self->results, GTK_WIDGET(earlier));
  if (mln_error_is(found->problem, MLN_ERROR_SECURED)) {
    GtkWidget *button = mln_button_new(_("Enter PIN…"));

    MLN_CONNECT(button, "clicked", on_enter_pin, self);
    adw_action_row_add_suffix(row, button);
  }
  g_object_set_data(G_OBJECT(row), "found", found);
  gtk_list_box_append(self->results, GTK_WIDGET(row));
  update(self);
}

static int
by_address(GtkListBoxRow *a, GtkListBoxRow *b, gpointer unused)
{
  return mln_address_compare(&((const MlnFound *)g_object_get_data(G_OBJECT(a), "found"))->address,
                             &((const MlnFound *)g_object_get_data(G_OBJECT(b), "found"))->address);
}

/* Offers to add the IDs of a daisy chain that did not answer. If a dead display were left out,
 * every later display of its chain would be placed one tile too early on the wall. */
static void
offer_skipped(MlnFindDialog *self)
{
  static char unknown[] = "";
  g_autoptr(GArray) skipped = mln_finder_list_skipped(self->finder);
  /* If many IDs are missing, they were probably skipped on purpose. */
  gboolean are_few = skipped->len * FOUND_PER_SKIPPED <= mln_finder_get_results(self->finder)->len;

  for (guint i = 0; are_few && i < skipped->len; i++) {
    MlnFound found = {
        .address = g_array_index(skipped, MlnAddress, i), .model_name = unknown, .serial = unknown};
    if (mln_site_find_address(self->workspace->engine->site, &found.address))
      continue;

    g_autofree char *where = mln_address_to_label(&found.address);
    AdwActionRow *row = mln_action_row_new(where,
                                           _("No answer. If a display hangs here, leave it "
                                             "selected so that it keeps its place in the wall."),
                                           NULL);
    MLN_CONNECT(mln_row_add_check(row), "toggled", update, self);
    g_object_set_data_full(G_OBJECT(row), "found", g_memdup2(&found, sizeof found), g_free);
    gtk_list_box_append(self->results, GTK_WIDGET(row));
  }
}

static void
offer_chains(MlnFindDialog *self)
{
  g_autoptr(GArray) chains = mln_finder_list_chains(self->finder);

  for (guint i = 0; i < chains->len; i++) {
    const MlnEndpoint *line = &g_array_index(chains, MlnEndpoint, i);
    g_autofree char *where = mln_endpoint_to_string(line);
    g_autofree char *title = g_strdup_printf(_("Change All of %s at Once"), where);
    AdwActionRow *row =
        mln_action_row_new(title,
                           _("Every monitor ID was tried. Select this only if no other display is "
                             "on the cable, not even one that is unplugged from power."),
                           NULL);
    GtkCheckButton *check = mln_row_add_check(row);

    gtk_check_button_set_active(check, FALSE);
    MLN_CONNECT(check, "toggled", update, self);
    g_object_set_data_full(G_OBJECT(row), "line", g_memdup2(line, sizeof *line), g_free);
    gtk_list_box_append(self->chains, GTK_WIDGET(row));
  }
}

static void list_stopped_runs(MlnFindDialog *self);

/* The chain is searched again, at the IDs that it has now. */
static void
on_numbered(MlnFindDialog *self, const char *text)
{
  MlnIds ids;

  if (*gtk_editable_get_text(self->ids) || (mln_ids_parse(text, &ids, NULL) && ids.ids[0] > 1))
    gtk_editable_set_text(self->ids, text);
  self->has_numbered = TRUE;
  drop_search(self);
  on_start(self);
}

static void
on_number(MlnFindDialog *self, GObject *button)
{
  const MlnChain *chain = g_object_get_data(button, "chain");
  GtkWindow *dialog = mln_number_dialog_present(self->workspace, chain);

  if (gtk_widget_is_ancestor(GTK_WIDGET(button), GTK_WIDGET(self->stopped))) {
    g_autofree char *where = mln_endpoint_to_string(&chain->line);
    gtk_editable_set_text(self->places, where);
  }
  gtk_window_set_transient_for(dialog, GTK_WINDOW(self));
  MLN_CONNECT(dialog, "numbered", on_numbered, self);
  MLN_CONNECT(dialog, "unmap", list_stopped_runs, self);
}

static void
add_number_button(MlnFindDialog *self, AdwActionRow *row, const MlnChain *chain, const char *label,
                  const char *style)
{
  GtkWidget *button = mln_button_new(label);

  gtk_widget_add_css_class(button, style);
  g_object_set_data_full(G_OBJECT(button), "chain", g_memdup2(chain, sizeof *chain), g_free);
  MLN_CONNECT(button, "clicked", on_number, self);
  adw_action_row_add_suffix(row, button);
}

/* A chain that was left half numbered may look like a short one, or not answer at all. */
static void
offer_resuming(MlnFindDialog *self, const MlnJournalRun *run)
{
  g_autofree char *text = mln_chain_describe_run(run);
  AdwActionRow *row = mln_action_row_new(text, NULL, "dialog-warning-symbolic");
  MlnChain chain = mln_chain_of_run(run);

  add_number_button(self, row, &chain, _("Resume…"), "suggested-action");
  gtk_list_box_append(self->stopped, GTK_WIDGET(row));
}

static void
list_stopped_runs(MlnFindDialog *self)
{
  g_autoptr(GArray) runs =
      mln_journal_list_runs(mln_job_list_get_journal(self->workspace->engine->jobs));

  mln_list_clear(self->stopped);
  for (guint i = 0; i < runs->len; i++)
    offer_resuming(self, &g_array_index(runs, MlnJournalRun, i));
  gtk_widget_set_visible(GTK_WIDGET(self->stopped), runs->len > 0);
}

/* NEC displays that are chained by LAN pass nothing on until they are numbered, so such a chain
 * looks like one display. */
static void
offer_numbering(MlnFindDialog *self)
{
  g_autoptr(GArray) chains = mln_chains_list(self->finder);
  GtkListBoxRow *row;

  for (int i = 0; (row = gtk_list_box_get_row_at_index(self->results, i)); i++) {
    const MlnFound *found = g_object_get_data(G_OBJECT(row), "found");
    const MlnModel *model = found->sharing ? found->sharing : found->model;

    for (guint j = 0;
         model && (found->sharing || model->auto_id == MLN_AUTO_ID_NEC) && j < chains->len; j++) {
      const MlnChain *chain = &g_array_index(chains, MlnChain, j);

      if (chain->id != found->address.id || chain->model->codec != model->codec ||
          !mln_endpoint_same(&chain->line, &found->address.endpoint))
        continue;
      if (chain->is_shared)
        add_number_button(self, ADW_ACTION_ROW(row), chain, _("Give Each an ID…"),
                          "suggested-action");
      else if (chain->count == 1)
        add_number_button(self, ADW_ACTION_ROW(row), chain, _("Number Its Chain…"), "flat");
    }
  }
}

static void
on_searched(GObject *finder, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnFindDialog) self = dialog;

  mln_finder_review_lines(MLN_FINDER(finder), self->workspace->engine->site);
  if (self->finder == MLN_FINDER(finder)) {
    offer_skipped(self);
    offer_chains(self);
    offer_numbering(self);

    g_autofree char *gaps = mln_finder_describe_gaps(self->finder);
    mln_banner_show(self->banner, (MlnNotice){.text = *gaps ? gaps : NULL, .is_trouble = TRUE});
    g_clear_object(&self->cancellable);
    update(self);
  }
}

static void
on_start(MlnFindDialog *self)
{
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  g_autoptr(GError) error = NULL;
  const char *ids_text = gtk_editable_get_text(self->ids);
  const char *port_text = gtk_editable_get_text(self->port);
  int port = 0;
  MlnIds ids;

  if (mln_find_places_read(self->places, self->subnets, self->ports, places, &error) &&
      (!*ids_text || mln_ids_parse(ids_text, &ids, &error)) && *port_text &&
      !mln_text_to_int(port_text, 1, G_MAXUINT16, &port))
    mln_fail(&error, MLN_ERROR_BAD_INPUT, _("“%s” is not a TCP port from 1 to 65535"), port_text);
  mln_banner_show(self->banner,
                  (MlnNotice){.text = error ? error->message : NULL, .is_trouble = TRUE});
  if (error)
    return;

  self->finder = mln_finder_new();
  self->cancellable = g_cancellable_new();
  MLN_CONNECT(self->finder, "found", on_found, self);
  mln_finder_run_async(self->finder,
                       &(MlnSearch){.places = places,
                                    .ids = *ids_text ? &ids : NULL,
                                    .port = (guint16)port,
                                    .other_rates = gtk_switch_get_active(self->rates),
                                    .thorough = gtk_switch_get_active(self->thorough)},
                       self->cancellable, on_searched, g_object_ref(self));
  gtk_progress_bar_set_fraction(self->progress, 0);
  update(self);
}

static void
on_stop(MlnFindDialog *self)
{
  g_cancellable_cancel(self->cancellable);
}

static void
drop_search(MlnFindDialog *self)
{
  on_stop(self);
  mln_list_clear(self->results);
  mln_list_clear(self->chains);
  if (self->finder)
    g_signal_handlers_disconnect_by_data(self->finder, self);
  g_clear_object(&self->cancellable);
  g_clear_object(&self->finder);
}

static void
on_back(MlnFindDialog *self)
{
  if (!self->finder) {
    gtk_window_close(GTK_WINDOW(self));
    return;
  }
  mln_banner_show(self->banner, (MlnNotice){0});
  drop_search(self);
  update(self);
}

static void
vouch_for_chains(const MlnFindDialog *self, MlnEditing *editing)
{
  g_autoptr(GPtrArray) lines = list_ticked(self->chains, "line");

  for (guint i = 0; i < lines->len; i++) {
    g_autofree char *where = mln_endpoint_to_string(lines->pdata[i]);
    if (!mln_finder_vouch_for(self->finder, self->workspace->engine->site, lines->pdata[i]))
      mln_editing_remark(editing,
                         _("The site does not have just what was found on %s, so that daisy chain "
                           "gets no broadcasts"),
                         where);
  }
}

static void
on_add(MlnFindDialog *self, const GtkWidget *button)
{
  g_autoptr(GPtrArray) ticked = list_ticked(self->results, "found");
  g_autoptr(MlnEditing) editing = mln_job_list_edit(
      self->workspace->engine->jobs, gtk_window_get_title(GTK_WINDOW(self)), MLN_JOB_PLAIN);
  g_autoptr(GError) error = NULL;

  if (!mln_finder_add_to_site(self->finder, self->workspace->engine->site, ticked, &error)) {
    mln_banner_show(self->banner, (MlnNotice){.text = error->message, .is_trouble = TRUE});
    return;
  }
  vouch_for_chains(self, editing);

  g_autoptr(GPtrArray) tiles = g_ptr_array_new();
  MlnDisplay *first = NULL;
  for (guint i = 0; i < ticked->len; i++) {
    MlnDisplay *display = mln_site_find_address(self->workspace->engine->site,
                                                &((const MlnFound *)ticked->pdata[i])->address);

    first = first ? first : display;
    if (display && can_tile(ticked->pdata[i]) && tiles->len < MLN_WALL_TILES_MAX)
      g_ptr_array_add(tiles, display);
  }
  g_clear_pointer(&editing, mln_editing_end);
  if (button == self->add_wall)
    mln_layout_new_wall(self->workspace, tiles);
  else if (first)
    mln_workspace_select_one(self->workspace, G_OBJECT(first));
  gtk_window_close(GTK_WINDOW(self));
}

static void
unrealize(GtkWidget *widget)
{
  mln_timer_stop(&MLN_FIND_DIALOG(widget)->timer);
  drop_search(MLN_FIND_DIALOG(widget));
  GTK_WIDGET_CLASS(mln_find_dialog_parent_class)->unrealize(widget);
}

static void
mln_find_dialog_finalize(GObject *object)
{
  g_object_unref(MLN_FIND_DIALOG(object)->workspace);
  G_OBJECT_CLASS(mln_find_dialog_parent_class)->finalize(object);
}

static void
mln_find_dialog_class_init(MlnFindDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_find_dialog_finalize;
  GTK_WIDGET_CLASS(klass)->unrealize = unrealize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("dialogs/find-dialog.ui"));
  mln_close_on_escape(GTK_WIDGET_CLASS(klass));
  MLN_CHILD(MlnFindDialog, back);
  MLN_CHILD(MlnFindDialog, start);
  MLN_CHILD(MlnFindDialog, add);
  MLN_CHILD(MlnFindDialog, add_wall);
  MLN_CHILD(MlnFindDialog, banner);
  MLN_CHILD(MlnFindDialog, stack);
  MLN_CHILD(MlnFindDialog, subnets);
  MLN_CHILD(MlnFindDialog, places);
  MLN_CHILD(MlnFindDialog, ports);
  MLN_CHILD(MlnFindDialog, ids);
  MLN_CHILD(MlnFindDialog, port);
  MLN_CHILD(MlnFindDialog, rates);
  MLN_CHILD(MlnFindDialog, thorough);
  MLN_CHILD(MlnFindDialog, summary);
  MLN_CHILD(MlnFindDialog, progress);
  MLN_CHILD(MlnFindDialog, stop);
  MLN_CHILD(MlnFindDialog, results);
  MLN_CHILD(MlnFindDialog, chains);
  MLN_CHILD(MlnFindDialog, stopped);
  MLN_CALLBACK(on_back);
  MLN_CALLBACK(on_start);
  MLN_CALLBACK(on_add);
  MLN_CALLBACK(on_stop);
}

static void
mln_find_dialog_init(MlnFindDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->timer, tick, self);
  gtk_list_box_set_sort_func(self->results, by_address, NULL, NULL);
}

static MlnFindDialog *
present(MlnWorkspace *workspace)
{
  MlnFindDialog *self = g_object_new(MLN_TYPE_FIND_DIALOG, NULL);

  self->workspace = g_object_ref(workspace);
  mln_find_places_list_networks(self->subnets, self->workspace->engine->demo);
  list_stopped_runs(self);
  tick(self);
  mln_present_over(GTK_WINDOW(self), workspace->window);
  gtk_widget_grab_focus(GTK_WIDGET(self->places));
  return self;
}

void
mln_find_dialog_present(MlnWorkspace *workspace)
{
  present(workspace);
}

void
mln_find_dialog_present_boxed(MlnWorkspace *workspace)
{
  MlnFindDialog *self = present(workspace);

  adw_action_row_activate(ADW_ACTION_ROW(gtk_widget_get_last_child(GTK_WIDGET(self->subnets))));
  on_start(self);
}
