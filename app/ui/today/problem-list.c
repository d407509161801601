#include "ui/today/problem-list.h"

#include "display/describe.h"
#include "job/control/repair.h"
#include "job/panel/new-panel.h"
#include "site/swap.h"
#include "ui/dialogs/intent-dialog.h"
#include "ui/dialogs/number-dialog.h"
#include "ui/dialogs/pin-dialog.h"
#include "ui/today/concerns.h"
#include "ui/widgets/text-column.h"

#define ROWS_MAX 12

struct _MlnProblemList {
  AdwPreferencesGroup parent_instance;

  MlnWorkspace *workspace;
  GtkListBox *list;
  GtkWidget *repair_all;
  GArray *problems; /* MlnProblem, in the order of the rows; NULL before the first refresh */
};

G_DEFINE_FINAL_TYPE(MlnProblemList, mln_problem_list, ADW_TYPE_PREFERENCES_GROUP)

static MlnProblem *
problem_of(const MlnProblemList *self, GtkWidget *widget)
{
  GtkListBoxRow *row = GTK_LIST_BOX_ROW(gtk_widget_get_ancestor(widget, GTK_TYPE_LIST_BOX_ROW));

  return &g_array_index(self->problems, MlnProblem, (guint)gtk_list_box_row_get_index(row));
}

static void
on_show(MlnProblemList *self, GtkWidget *widget)
{
  /* Selecting replaces this page. */
  g_autoptr(MlnWorkspace) workspace = g_object_ref(self->workspace);
  g_autoptr(GPtrArray) displays = g_ptr_array_ref(problem_of(self, widget)->displays);

  mln_workspace_select(workspace, displays);
}

static void
on_details(MlnProblemList *self, GtkWidget *row)
{
  mln_intent_dialog_present(self->workspace, problem_of(self, row)->displays);
}

static void
on_repair(MlnProblemList *self, GtkWidget *button)
{
  mln_jobs_repair(self->workspace->engine->jobs, problem_of(self, button)->displays);
}

static void
on_repair_all(MlnProblemList *self)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_new();

  for (guint i = 0; i < self->problems->len; i++)
    if (g_array_index(self->problems, MlnProblem, i).concern == MLN_CONCERN_DIFFERS)
      g_ptr_array_extend(displays, g_array_index(self->problems, MlnProblem, i).displays, NULL,
                         NULL);
  mln_jobs_repair(self->workspace->engine->jobs, displays);
}

/* The display's own page gives the cause, and what to try. */
static void
on_why(MlnProblemList *self, GtkWidget *button)
{
  g_autoptr(MlnWorkspace) workspace = g_object_ref(self->workspace);

  mln_workspace_select_one(workspace, problem_of(self, button)->displays->pdata[0]);
}

static void
on_enter_pin(MlnProblemList *self, GtkWidget *button)
{
  const GPtrArray *displays = problem_of(self, button)->displays;

  if (mln_displays_want_pin(displays))
    mln_pin_dialog_present(self->workspace, displays);
  else
    on_show(self, button);
}

static void
on_set_up(MlnProblemList *self, GtkWidget *button)
{
  MlnEngine *engine = self->workspace->engine;
  MlnDisplay *display = problem_of(self, button)->displays->pdata[0];

  mln_jobs_set_up_panel(engine->jobs, display, mln_health_get_last_known(engine->health, display));
}

static void
on_give_id(MlnProblemList *self, GtkWidget *button)
{
  mln_number_dialog_present_for(self->workspace, problem_of(self, button)->displays->pdata[0]);
}

static gboolean
can_be_set_up(MlnEngine *engine, MlnDisplay *display)
{
  g_autofree char *source = NULL;
  g_autoptr(MlnSettings) settings = mln_swap_settings(
      engine->site, display, mln_health_get_last_known(engine->health, display), &source);

  return *source != '\0';
}

static void
add_remedy(MlnProblemList *self, AdwActionRow *row, const char *label, GCallback handler)
{
  GtkWidget *button = mln_button_new(label);

  gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 adw_preferences_row_get_title(ADW_PREFERENCES_ROW(row)), -1);
  MLN_CONNECT(button, "clicked", handler, self);
  adw_action_row_add_suffix(row, button);
}

static AdwActionRow *
marked_row_new(const char *title, const char *icon_name, const char *style)
{
  AdwActionRow *row = mln_action_row_new(title, NULL, NULL);
  GtkWidget *icon = g_object_new(GTK_TYPE_IMAGE, "icon-name", icon_name, "accessible-role",
                                 GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);

  gtk_widget_add_css_class(icon, style);
  mln_text_column_add_to_row(row);
  adw_action_row_add_prefix(row, icon);
  return row;
}

static GtkWidget *
problem_row_new(MlnProblemList *self, const MlnProblem *problem)
{
  gboolean differs = problem->concern == MLN_CONCERN_DIFFERS;
  AdwActionRow *row =
      marked_row_new("", differs ? "dialog-warning-symbolic" : "dialog-error-symbolic",
                     differs ? "warning" : "error");
  g_autofree char *names =
      mln_site_describe_displays(self->workspace->engine->site, problem->displays);
  /* Translators: displays, and what is wrong with them, such as "No answer". */
  g_autofree char *title = g_strdup_printf(_("%s: %s"), names,
                                           mln_displays_want_pin(problem->displays)
                                               ? _("Needs its PIN")
                                               : mln_concern_label(problem->concern));

  g_object_set(row, "title", title, "activatable", TRUE, "tooltip-text",
               differs ? _("Show the differences, or accept them") : NULL, NULL);
  MLN_CONNECT(row, "activated", differs ? on_details : on_show, self);
  if (differs)
    add_remedy(self, row, _("Repair"), G_CALLBACK(on_repair));
  else if (mln_displays_want_pin(problem->displays))
    add_remedy(self, row, _("Enter PIN…"), G_CALLBACK(on_enter_pin));
  else if (problem->concern == MLN_CONCERN_UNREACHABLE)
    add_remedy(self, row, _("Find Out Why"), G_CALLBACK(on_why));
  else if (problem->concern == MLN_CONCERN_SHARED_ID)
    add_remedy(self, row, _("Give It an ID…"), G_CALLBACK(on_give_id));
  else if (problem->concern == MLN_CONCERN_REPLACED &&
           can_be_set_up(self->workspace->engine, problem->displays->pdata[0]))
    add_remedy(self, row, _("Set It Up"), G_CALLBACK(on_set_up));
  else
    add_remedy(self, row, _("Show"), G_CALLBACK(on_show));
  return GTK_WIDGET(row);
}

static GtkWidget *
rest_row_new(void)
{
  AdwActionRow *row = mln_action_row_new("", NULL, NULL);

  g_object_set(row, "activatable", TRUE, "action-target", g_variant_new_string("health"),
               "action-name", "win.site-page", NULL);
  return GTK_WIDGET(row);
}

static gboolean
have_same_rows(const GArray *a, const GArray *b)
{
  if (MIN(a->len, ROWS_MAX + 1) != MIN(b->len, ROWS_MAX + 1))
    return FALSE;
  for (guint i = 0; i < MIN(a->len, ROWS_MAX); i++)
    if (g_array_index(a, MlnProblem, i).concern != g_array_index(b, MlnProblem, i).concern ||
        !mln_arrays_equal(g_array_index(a, MlnProblem, i).displays,
                          g_array_index(b, MlnProblem, i).displays))
      return FALSE;
  return TRUE;
}

static void
make_rows(MlnProblemList *self)
{
  mln_list_clear(self->list);
  for (guint i = 0; i < MIN(self->problems->len, ROWS_MAX); i++)
    gtk_list_box_append(self->list,
                        problem_row_new(self, &g_array_index(self->problems, MlnProblem, i)));
  if (self->problems->len > ROWS_MAX)
    gtk_list_box_append(self->list, rest_row_new());
  if (self->problems->len == 0)
    gtk_list_box_append(self->list,
                        GTK_WIDGET(marked_row_new("", "object-select-symbolic", "all-well")));
  adw_preferences_group_set_title(ADW_PREFERENCES_GROUP(self),
                                  self->problems->len > 0 ? _("Needs Attention") : _("Now"));
}

/* It must not say that all is well before the displays have been asked. */
static void
show_no_problem(const MlnProblemList *self)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(self->workspace->engine->site);
  g_autofree char *states = mln_displays_describe_states(all);
  GtkWidget *row = GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, 0));
  gboolean is_paused = g_settings_get_boolean(self->workspace->settings, "polling-paused");
  gboolean is_early = FALSE;
  gboolean has_planned = FALSE;

  for (guint i = 0; i < all->len; i++) {
    is_early |= mln_display_get_state(all->pdata[i]) == MLN_STATE_CONNECTING;
    has_planned |= mln_display_is_planned(all->pdata[i]);
  }
  mln_set_style(row, "unsure", is_paused || is_early || has_planned);
  g_object_set(row, "subtitle", all->len > 0 ? states : "", "title",
               is_paused     ? _("The displays are not being checked")
               : is_early    ? _("Checking the displays…")
               : has_planned ? _("Waiting for planned displays")
                             : _("No trouble"),
               NULL);
}

void
mln_problem_list_refresh(MlnProblemList *self)
{
  g_autoptr(GArray) old = self->problems;
  guint repairable = 0;

  self->problems = mln_problems_list(self->workspace->engine);
  /* The rows stay for as long as their problems do, so that the focus is not lost. */
  if (!old || !have_same_rows(old, self->problems))
    make_rows(self);
  for (guint i = 0; i < self->problems->len; i++)
    repairable += g_array_index(self->problems, MlnProblem, i).concern == MLN_CONCERN_DIFFERS;
  gtk_widget_set_visible(self->repair_all, repairable > 1);
  for (guint i = 0; i < MIN(self->problems->len, ROWS_MAX); i++) {
    g_autofree char *text =
        mln_problem_explain(self->workspace->engine, &g_array_index(self->problems, MlnProblem, i));

    adw_action_row_set_subtitle(ADW_ACTION_ROW(gtk_list_box_get_row_at_index(self->list, (int)i)),
                                text);
  }
  if (self->problems->len == 0)
    show_no_problem(self);
  if (self->problems->len > ROWS_MAX) {
    guint rest = self->problems->len - ROWS_MAX;
    g_autofree char *title =
        g_strdup_printf(ngettext("%u more is in Health", "%u more are in Health", rest), rest);

    g_object_set(gtk_list_box_get_row_at_index(self->list, ROWS_MAX), "title", title, NULL);
  }
}

static void
mln_problem_list_finalize(GObject *object)
{
  g_clear_pointer(&MLN_PROBLEM_LIST(object)->problems, g_array_unref);
  g_object_unref(MLN_PROBLEM_LIST(object)->workspace);
  G_OBJECT_CLASS(mln_problem_list_parent_class)->finalize(object);
}

static void
mln_problem_list_class_init(MlnProblemListClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_problem_list_finalize;
}

static void
mln_problem_list_init(MlnProblemList *self)
{
  self->list = GTK_LIST_BOX(mln_list_new());
  self->repair_all = mln_button_new(_("Repair All"));
  gtk_widget_add_css_class(self->repair_all, "flat");
  MLN_CONNECT(self->repair_all, "clicked", on_repair_all, self);
  adw_preferences_group_set_header_suffix(ADW_PREFERENCES_GROUP(self), self->repair_all);
  adw_preferences_group_add(ADW_PREFERENCES_GROUP(self), GTK_WIDGET(self->list));
}

MlnProblemList *
mln_problem_list_new(MlnWorkspace *workspace)
{
  MlnProblemList *self = g_object_new(MLN_TYPE_PROBLEM_LIST, NULL);

  self->workspace = g_object_ref(workspace);
  return self;
}
