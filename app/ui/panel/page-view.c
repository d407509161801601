#include "ui/panel/page-view.h"

#include "base/text.h"
#include "display/describe.h"

#define TOPICS_LISTED 3

/* The usual rows or the rare ones. */
typedef struct {
  MlnPageQuery query;
  GtkWidget *rows; /* the rare ones are NULL until More is first opened */
  GtkWidget *note; /* says why rows are missing */
  GtkSpinner *spinner;
  GtkLabel *label;
} Part;

struct _MlnPageView {
  GtkBox parent_instance;

  MlnWorkspace *workspace;
  MlnGroup *group;
  gboolean is_narrow;
  Part usual;
  Part rare;
  GtkWidget *more; /* the list that holds @more_row; NULL if the page has no More */
  GtkWidget *more_row;
  GtkImage *arrow;
  gboolean is_open;

  const MlnFeature *sought; /* what a search has led to, until the focus has left its row */
  gboolean has_found;       /* that row has been given the focus */
  guint frames;             /* to wait for, until the row has its place */
};

G_DEFINE_FINAL_TYPE(MlnPageView, mln_page_view, GTK_TYPE_BOX)

static gboolean
is_being_read(const MlnPageView *self, const Part *part)
{
  return mln_page_awaits(self->group, part->query, MLN_STATE_ON) ||
         mln_page_awaits(self->group, part->query, MLN_STATE_STARTING) ||
         mln_page_awaits(self->group, part->query, MLN_STATE_CONNECTING) ||
         (!mln_group_model(self->group) && mln_group_count(self->group, MLN_STATE_CONNECTING) > 0);
}

static const char *
explain_emptiness(const MlnPageView *self, const Part *part)
{
  guint count = mln_group_displays(self->group)->len;

  if (mln_page_awaits(self->group, part->query, MLN_STATE_STANDBY) ||
      mln_page_awaits(self->group, part->query, MLN_STATE_ASLEEP))
    return _("These settings cannot be read in standby.");
  if (mln_page_awaits(self->group, part->query, MLN_STATE_UNREACHABLE) ||
      mln_page_awaits(self->group, part->query, MLN_STATE_PLANNED) ||
      (count > 0 && !mln_group_model(self->group)))
    return ngettext("These settings appear when the display answers.",
                    "These settings appear when the displays answer.", count);
  return ngettext("This display has no settings for this.",
                  "These displays have no settings for this.", count);
}

static void
refresh_part(const MlnPageView *self, const Part *part, gboolean is_shown, gboolean may_be_empty)
{
  gboolean is_reading = is_shown && is_being_read(self, part);
  gboolean is_empty = is_shown && !mln_page_has_rows(self->group, part->query);

  gtk_widget_set_visible(part->note, is_reading || (is_empty && !may_be_empty));
  gtk_widget_set_visible(GTK_WIDGET(part->spinner), is_reading);
  gtk_spinner_set_spinning(part->spinner, is_reading);
  if (gtk_widget_get_visible(part->note))
    gtk_label_set_label(part->label,
                        is_reading ? _("Reading the settings…") : explain_emptiness(self, part));
  if (part->rows)
    gtk_widget_set_visible(part->rows, is_shown);
}

static GtkWidget *
find_sought(const MlnPageView *self)
{
  GtkWidget *row = mln_page_find_row(self->usual.rows, self->sought->name);

  return row || !self->rare.rows ? row : mln_page_find_row(self->rare.rows, self->sought->name);
}

static void
scroll_to(GtkWidget *row)
{
  GtkWidget *viewport = gtk_widget_get_ancestor(row, GTK_TYPE_VIEWPORT);
  GtkAdjustment *adjustment = gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(viewport));
  double room = gtk_adjustment_get_page_size(adjustment);
  graphene_rect_t bounds;

  if (gtk_widget_compute_bounds(row, gtk_viewport_get_child(GTK_VIEWPORT(viewport)), &bounds))
    gtk_adjustment_set_value(adjustment, (double)bounds.origin.y -
                                             MAX(room - (double)bounds.size.height, 0) / 2);
}

/* Focuses the row's control, or the row itself while that is disabled. */
static void
focus(GtkWidget *row)
{
  gtk_widget_add_css_class(row, "found");
  if (mln_widget_holds_focus(row) && !gtk_widget_is_focus(row))
    return;
  if (!gtk_widget_child_focus(gtk_widget_get_first_child(row), GTK_DIR_TAB_FORWARD)) {
    gtk_widget_set_focusable(row, TRUE);
    gtk_widget_grab_focus(row);
  }
}

/* Rows above may still be appearing, so the row is kept in view until the page has been read. */
static gboolean
on_frame(GtkWidget *widget, GdkFrameClock *clock, gpointer unused)
{
  MlnPageView *self = MLN_PAGE_VIEW(widget);

  if (--self->frames > 0)
    return G_SOURCE_CONTINUE;

  GtkWidget *row = self->sought ? find_sought(self) : NULL;
  if (!row || !gtk_widget_get_mapped(row))
    return G_SOURCE_REMOVE;
  if (self->has_found && !mln_widget_holds_focus(row)) {
    self->sought = NULL;
    return G_SOURCE_REMOVE;
  }
  focus(row);
  scroll_to(row);
  self->has_found = TRUE;
  if (!is_being_read(self, &self->usual) && !(self->is_open && is_being_read(self, &self->rare)))
    self->sought = NULL;
  return G_SOURCE_REMOVE;
}

static void
follow_sought(MlnPageView *self)
{
  const GPtrArray *displays = mln_group_displays(self->group);
  GtkWidget *row = find_sought(self);

  if (row && gtk_widget_get_visible(row)) {
    if (self->frames == 0)
      gtk_widget_add_tick_callback(GTK_WIDGET(self), on_frame, NULL, NULL);
    self->frames = 2;
    return;
  }
  if (mln_group_awaits(self->group, self->sought->name, MLN_STATE_ON) ||
      mln_group_awaits(self->group, self->sought->name, MLN_STATE_STARTING) ||
      mln_group_awaits(self->group, self->sought->name, MLN_STATE_CONNECTING))
    return;

  g_autofree char *names = mln_displays_describe(displays);
  /* Translators: a setting, and then one or more displays. */
  mln_workspace_toast(self->workspace, _("“%s” is not available on %s"), self->sought->label,
                      names);
  self->sought = NULL;
}

static void
refresh(MlnPageView *self)
{
  gboolean has_more =
      self->more && (self->is_open || mln_page_is_offered(self->group, self->rare.query));

  refresh_part(self, &self->usual, TRUE, has_more);
  if (self->more) {
    gtk_widget_set_visible(self->more, has_more);
    refresh_part(self, &self->rare, self->is_open, FALSE);
  }
  if (self->sought)
    follow_sought(self);
}

gboolean
mln_page_view_get_more(MlnPageView *self)
{
  return self->is_open;
}

void
mln_page_view_set_more(MlnPageView *self, gboolean is_open)
{
  if (!self->more || is_open == self->is_open)
    return;
  self->is_open = is_open;
  if (!self->rare.rows) {
    self->rare.rows = mln_page_new(self->workspace, self->group, self->rare.query, self->is_narrow);
    gtk_box_insert_child_after(GTK_BOX(self), self->rare.rows, self->more);
  }
  gtk_image_set_from_icon_name(self->arrow, is_open ? "pan-up-symbolic" : "pan-down-symbolic");
  gtk_accessible_update_state(GTK_ACCESSIBLE(self->more_row), GTK_ACCESSIBLE_STATE_EXPANDED,
                              is_open, -1);
  refresh(self);
  g_signal_emit_by_name(self, "more-toggled");
}

MlnPageQuery
mln_page_view_get_shown(MlnPageView *self)
{
  MlnPageQuery query = self->usual.query;

  query.rows = self->is_open ? MLN_ROWS_ALL : query.rows;
  return query;
}

static void
on_sought_read(GObject *display, GAsyncResult *result, gpointer unused)
{
  mln_outcome_free(mln_display_finish(MLN_DISPLAY(display), result));
}

void
mln_page_view_reveal(MlnPageView *self, const MlnFeature *feature)
{
  const GPtrArray *displays = mln_group_displays(self->group);

  /* It goes before the rest of the page, which a slow display takes many seconds to give. */
  for (guint i = 0; feature->access & MLN_ACCESS_READ && i < displays->len; i++)
    if (mln_display_get_state(displays->pdata[i]) == MLN_STATE_ON)
      mln_display_read_async(displays->pdata[i], (const char *[]){feature->name, NULL},
                             MLN_PRIORITY_USER, NULL, on_sought_read, NULL);
  self->sought = feature;
  self->has_found = FALSE;
  if (!mln_page_find_row(self->usual.rows, feature->name))
    mln_page_view_set_more(self, TRUE);
  refresh(self);
}

/* More is the last thing on the page, so its rows would open out of sight. */
static gboolean
on_opened_frame(GtkWidget *widget, GdkFrameClock *clock, gpointer frames)
{
  MlnPageView *self = MLN_PAGE_VIEW(widget);

  if (++*(guint *)frames < 2)
    return G_SOURCE_CONTINUE;
  scroll_to(self->more);
  return G_SOURCE_REMOVE;
}

static void
on_more(MlnPageView *self)
{
  self->sought = NULL;
  mln_page_view_set_more(self, !self->is_open);
  if (self->is_open)
    gtk_widget_add_tick_callback(GTK_WIDGET(self), on_opened_frame, g_new0(guint, 1), g_free);
}

/* The first few things under More: a section that is there whole, or else a single setting. */
static char *
list_topics(const GPtrArray *usual, const GPtrArray *rare)
{
  g_autoptr(GHashTable) in_view = g_hash_table_new(NULL, NULL);
  g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);
  GString *topics = g_string_new(NULL);

  for (guint i = 0; i < usual->len; i++)
    g_hash_table_add(in_view, (gpointer)((const MlnFeature *)usual->pdata[i])->section);
  for (guint i = 0; i < rare->len && g_hash_table_size(listed) <= TOPICS_LISTED; i++) {
    const MlnFeature *feature = rare->pdata[i];
    gboolean is_whole =
        feature->section->label && !g_hash_table_contains(in_view, feature->section);

    if (g_hash_table_add(listed, (gpointer)feature->section))
      mln_text_append_item(topics, ", ",
                           g_hash_table_size(listed) > TOPICS_LISTED ? "…"
                           : is_whole                                ? feature->section->label
                                                                     : feature->label);
    else if (!is_whole && g_hash_table_add(listed, (gpointer)feature))
      mln_text_append_item(topics, ", ",
                           g_hash_table_size(listed) > TOPICS_LISTED ? "…" : feature->label);
  }
  return g_string_free(topics, FALSE);
}

static void
add_note(MlnPageView *self, Part *part)
{
  part->note =
      g_object_new(GTK_TYPE_BOX, "spacing", 8, "halign", GTK_ALIGN_CENTER, "visible", FALSE, NULL);
  part->spinner =
      g_object_new(GTK_TYPE_SPINNER, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  part->label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                             "justify", GTK_JUSTIFY_CENTER, NULL);
  gtk_widget_add_css_class(part->note, "dim-label");
  gtk_box_append(GTK_BOX(part->note), GTK_WIDGET(part->spinner));
  gtk_box_append(GTK_BOX(part->note), GTK_WIDGET(part->label));
  gtk_box_append(GTK_BOX(self), part->note);
}

static void
add_more(MlnPageView *self, const char *topics)
{
  /* Translators: opens the rarely used settings of a page. */
  AdwActionRow *row = mln_action_row_new(_("More"), topics, NULL);

  self->more = mln_list_new();
  self->more_row = GTK_WIDGET(row);
  self->arrow = g_object_new(GTK_TYPE_IMAGE, "icon-name", "pan-down-symbolic", "accessible-role",
                             GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  adw_action_row_add_suffix(row, GTK_WIDGET(self->arrow));
  gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(row), TRUE);
  gtk_accessible_update_state(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_STATE_EXPANDED, FALSE, -1);
  MLN_CONNECT(row, "activated", on_more, self);
  gtk_list_box_append(GTK_LIST_BOX(self->more), self->more_row);
  gtk_box_append(GTK_BOX(self), self->more);
  add_note(self, &self->rare);
}

static void
mln_page_view_dispose(GObject *object)
{
  MlnPageView *self = MLN_PAGE_VIEW(object);

  if (self->group)
    g_signal_handlers_disconnect_by_data(self->group, self);
  G_OBJECT_CLASS(mln_page_view_parent_class)->dispose(object);
  g_clear_object(&self->group);
  g_clear_object(&self->workspace);
}

static void
mln_page_view_class_init(MlnPageViewClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_page_view_dispose;
  g_signal_new("more-toggled", MLN_TYPE_PAGE_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
mln_page_view_init(MlnPageView *self)
{
}

MlnPageView *
mln_page_view_new(MlnWorkspace *workspace, MlnGroup *group, MlnPageQuery query, gboolean is_narrow)
{
  MlnPageView *self = g_object_new(MLN_TYPE_PAGE_VIEW, "orientation", GTK_ORIENTATION_VERTICAL,
                                   "spacing", is_narrow ? 14 : 24, NULL);

  self->workspace = g_object_ref(workspace);
  self->group = g_object_ref(group);
  self->is_narrow = is_narrow;
  self->usual.query = self->rare.query = query;
  self->usual.query.rows = MLN_ROWS_USUAL;
  self->rare.query.rows = MLN_ROWS_RARE;

  g_autoptr(GPtrArray) usual = mln_page_features(group, self->usual.query);
  g_autoptr(GPtrArray) rare = mln_page_features(group, self->rare.query);
  g_autofree char *topics = list_topics(usual, rare);
  if (usual->len == 0)
    self->usual.query.rows = MLN_ROWS_ALL;
  self->usual.rows = mln_page_new(workspace, group, self->usual.query, is_narrow);
  gtk_box_append(GTK_BOX(self), self->usual.rows);
  add_note(self, &self->usual);
  if (usual->len > 0 && rare->len > 0)
    add_more(self, topics);
  /* After the rows, which show or hide themselves. */
  g_signal_connect_object(group, "changed", G_CALLBACK(refresh), self,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  refresh(self);
  return self;
}
