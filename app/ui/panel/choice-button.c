#include "model/feature.h"
#include "ui/panel/row.h"
#include "ui/widgets/wrap.h"

/* A longer choice would not fit the wall's inspector on one line. */
#define CHARS_UNWRAPPED 24

typedef struct {
  MlnWorkspace *workspace;
  MlnGroup *group;
  const MlnFeature *feature;
  MlnJobFlags flags;
  GPtrArray *names; /* for each item; NULL for one that only stands for a value that is no choice */
  char *listed;     /* the items' labels, to tell when they must change */
  gboolean showing;
} State;

static void
state_free(gpointer data)
{
  State *state = data;

  g_object_unref(state->workspace);
  g_object_unref(state->group);
  g_ptr_array_unref(state->names);
  g_free(state->listed);
  g_free(state);
}

static State *
state_of(GtkDropDown *button)
{
  return g_object_get_data(G_OBJECT(button), "state");
}

static GtkToggleButton *
toggle_of(GtkDropDown *button)
{
  return GTK_TOGGLE_BUTTON(gtk_widget_get_first_child(GTK_WIDGET(button)));
}

static void
refresh(GtkDropDown *button)
{
  State *state = state_of(button);
  const MlnFeature *feature = state->feature;
  MlnShared shared = mln_group_get(state->group, feature->name);
  g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  guint selected = G_MAXUINT;

  if (gtk_toggle_button_get_active(toggle_of(button)))
    return;
  g_ptr_array_set_size(state->names, 0);
  for (const MlnChoice *choice = feature->choices; choice < feature->choices + feature->n_choices;
       choice++) {
    if (!mln_group_offers(state->group, feature->name, choice->name))
      continue;
    if (!shared.mixed && mln_value_is_choice(&shared.value, choice->name))
      selected = labels->len;
    g_ptr_array_add(labels, g_strdup(choice->label));
    g_ptr_array_add(state->names, (gpointer)choice->name);
  }
  if (selected == G_MAXUINT) {
    selected = 0;
    g_ptr_array_insert(labels, 0,
                       shared.mixed ? g_strdup(_("Mixed"))
                       : shared.value.type == MLN_VALUE_NONE
                           ? g_strdup("—")
                           : mln_feature_format(feature, &shared.value));
    g_ptr_array_insert(state->names, 0, NULL);
  }

  g_autofree char *old = state->listed;
  GListModel *items = gtk_drop_down_get_model(button);
  state->listed = g_strjoinv("\n", (GStrv)labels->pdata);
  state->showing = TRUE;
  if (g_strcmp0(old, state->listed) != 0)
    gtk_string_list_splice(GTK_STRING_LIST(items), 0, g_list_model_get_n_items(items),
                           (const char *const *)labels->pdata);
  gtk_drop_down_set_selected(button, selected);
  state->showing = FALSE;
}

static void
on_selected(GtkDropDown *button)
{
  const State *state = state_of(button);
  guint selected = gtk_drop_down_get_selected(button);

  if (!state->showing && selected < state->names->len && state->names->pdata[selected])
    mln_group_request(state->workspace, state->group, state->feature,
                      mln_value_choice(state->names->pdata[selected]), state->flags);
}

static void
catch_up(gpointer button)
{
  if (gtk_widget_get_root(button))
    refresh(button);
  g_object_unref(button);
}

static void
on_toggled(GtkDropDown *button)
{
  g_idle_add_once(catch_up, g_object_ref(button));
}

static gboolean
is_any_long(const MlnFeature *feature)
{
  for (guint i = 0; i < feature->n_choices; i++)
    if (g_utf8_strlen(feature->choices[i].label, -1) > CHARS_UNWRAPPED)
      return TRUE;
  return FALSE;
}

GtkWidget *
mln_choice_button_new(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature,
                      MlnJobFlags flags)
{
  GtkDropDown *button =
      GTK_DROP_DOWN(gtk_drop_down_new(G_LIST_MODEL(gtk_string_list_new(NULL)), NULL));
  State state = {.workspace = g_object_ref(workspace),
                 .group = g_object_ref(group),
                 .feature = feature,
                 .flags = flags,
                 .names = g_ptr_array_new()};

  g_object_set_data_full(G_OBJECT(button), "state", g_memdup2(&state, sizeof state), state_free);
  mln_name_widget(GTK_WIDGET(button), feature->label);
  if (is_any_long(feature))
    mln_let_buttons_wrap(GTK_WIDGET(button));
  refresh(button);
  g_signal_connect(button, "notify::selected", G_CALLBACK(on_selected), NULL);
  MLN_CONNECT(toggle_of(button), "toggled", on_toggled, button);
  MLN_CONNECT(group, "changed", refresh, button);
  return GTK_WIDGET(button);
}
