#include "ui/scenes/value-row.h"

#include "model/feature.h"
#include "model/label.h"
#include "model/registry.h"
#include "site/scene-edit.h"

struct _MlnValueRow {
  AdwActionRow parent_instance;

  MlnSnapshot *scene;
  const MlnSnapshotEntry *only;
  const char *name;          /* interned */
  const MlnFeature *feature; /* of the first display that holds it; NULL if its table is missing */
  GtkWidget *control;
  GArray *choices; /* the MlnValue in the drop-down; NULL without one */
  gboolean is_refreshing;
};

G_DEFINE_FINAL_TYPE(MlnValueRow, mln_value_row, ADW_TYPE_ACTION_ROW)

/* The MlnSnapshotEntry that hold the row's setting. */
static GPtrArray *
list_holders(const MlnValueRow *self)
{
  GPtrArray *holders = g_ptr_array_new();

  for (guint i = 0; i < self->scene->entries->len; i++) {
    MlnSnapshotEntry *entry = self->scene->entries->pdata[i];

    if ((!self->only || self->only == entry) && mln_settings_get(entry->values, self->name))
      g_ptr_array_add(holders, entry);
  }
  return holders;
}

static const MlnValue *
value_of(const MlnValueRow *self, const MlnSnapshotEntry *entry)
{
  return mln_settings_get(entry->values, self->name);
}

static char *
format(const MlnValueRow *self, MlnValue value)
{
  return self->feature && mln_feature_accept(self->feature, &value, NULL)
             ? mln_feature_format(self->feature, &value)
             : mln_value_to_string(&value);
}

/* A value that is mixed, or not among the choices, gets an item of its own at the end. */
static void
show_choice(MlnValueRow *self, const MlnValue *value, const char *text)
{
  GtkStringList *labels = gtk_string_list_new(NULL);
  guint selected = GTK_INVALID_LIST_POSITION;

  for (guint i = 0; i < self->choices->len; i++) {
    const MlnValue *choice = &g_array_index(self->choices, MlnValue, i);

    gtk_string_list_take(labels, format(self, *choice));
    selected = mln_value_reads_as(value, choice) ? i : selected;
  }
  if (selected == GTK_INVALID_LIST_POSITION)
    gtk_string_list_append(labels, text);
  gtk_drop_down_set_model(GTK_DROP_DOWN(self->control), G_LIST_MODEL(labels));
  gtk_drop_down_set_selected(GTK_DROP_DOWN(self->control), MIN(selected, self->choices->len));
  g_object_unref(labels);
}

/* Whether the row is for a backlight that the scene's light decides on each of @holders. */
static gboolean
follows_light(const MlnValueRow *self, const GPtrArray *holders)
{
  for (guint i = 0; i < holders->len; i++) {
    const MlnSnapshotEntry *entry = holders->pdata[i];
    const MlnFeature *level = mln_model_light_level(mln_registry_find(entry->model, NULL));

    if (entry->light == 0 || !level || !g_str_equal(level->name, self->name))
      return FALSE;
  }
  return TRUE;
}

void
mln_value_row_refresh(MlnValueRow *self)
{
  g_autoptr(GPtrArray) holders = list_holders(self);
  gboolean is_mixed = FALSE;

  gtk_widget_set_visible(GTK_WIDGET(self), holders->len > 0 && !follows_light(self, holders));
  if (holders->len == 0)
    return;

  const MlnValue *value = value_of(self, holders->pdata[0]);
  for (guint i = 1; i < holders->len; i++)
    is_mixed |= !mln_value_reads_as(value, value_of(self, holders->pdata[i]));

  g_autofree char *text = is_mixed ? g_strdup(_("Mixed")) : format(self, *value);
  self->is_refreshing = TRUE;
  if (self->choices) {
    show_choice(self, is_mixed ? NULL : value, text);
  } else if (GTK_IS_SPIN_BUTTON(self->control)) {
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(self->control),
                              value->type == MLN_VALUE_NUMBER ? value->number : 0);
    adw_action_row_set_subtitle(ADW_ACTION_ROW(self), is_mixed ? text : "");
  } else {
    gtk_label_set_label(GTK_LABEL(self->control), text);
  }
  self->is_refreshing = FALSE;
}

static void
on_changed(MlnValueRow *self)
{
  guint chosen = self->choices ? gtk_drop_down_get_selected(GTK_DROP_DOWN(self->control)) : 0;

  if (self->is_refreshing || (self->choices && chosen >= self->choices->len))
    return;
  mln_scene_set_value(self->scene, self->only, self->name,
                      self->choices ? g_array_index(self->choices, MlnValue, chosen)
                                    : mln_value_number(gtk_spin_button_get_value_as_int(
                                          GTK_SPIN_BUTTON(self->control))));
  adw_action_row_set_subtitle(ADW_ACTION_ROW(self), "");
  g_signal_emit_by_name(self, "edited");
}

static void
on_remove(MlnValueRow *self)
{
  mln_scene_remove_value(self->scene, self->only, self->name);
  mln_widget_retire(GTK_WIDGET(self));
  gtk_widget_hide(GTK_WIDGET(self));
  g_signal_emit_by_name(self, "edited");
}

/* Offers @value only if every display can take it. */
static void
offer(MlnValueRow *self, const GPtrArray *holders, MlnValue value)
{
  for (guint i = 0; i < holders->len; i++) {
    const MlnFeature *feature = mln_entry_find_feature(holders->pdata[i], self->name);
    MlnValue tried = value;

    if (feature && !mln_feature_accept(feature, &tried, NULL))
      return;
  }
  g_array_append_val(self->choices, value);
}

static GtkWidget *
drop_down_new(MlnValueRow *self, const GPtrArray *holders)
{
  GtkWidget *control = g_object_new(GTK_TYPE_DROP_DOWN, "valign", GTK_ALIGN_CENTER, NULL);

  self->choices = g_array_new(FALSE, FALSE, sizeof(MlnValue));
  for (guint i = 0; self->feature->kind == MLN_KIND_SWITCH && i < 2; i++)
    offer(self, holders, mln_value_switch(i == 0));
  for (guint i = 0; self->feature->kind == MLN_KIND_CHOICE && i < self->feature->n_choices; i++)
    if (self->feature->choices[i].offered)
      offer(self, holders, mln_value_choice(self->feature->choices[i].name));
  mln_name_widget(control, self->feature->label);
  MLN_CONNECT(control, "notify::selected", on_changed, self);
  return control;
}

/* Its range is the one that all of the displays share. */
static GtkWidget *
spin_new(MlnValueRow *self, const GPtrArray *holders)
{
  int min = self->feature->min;
  int max = G_MAXINT;

  for (guint i = 0; i < holders->len; i++) {
    const MlnFeature *feature = mln_entry_find_feature(holders->pdata[i], self->name);
    int own = value_of(self, holders->pdata[i])->origin.max;

    min = feature ? MAX(min, feature->min) : min;
    max = feature ? MIN(max, own ? own : feature->max) : max;
  }

  GtkWidget *control = mln_spin_new(self->feature->label, min, MAX(min, max), min);
  MLN_CONNECT(control, "value-changed", on_changed, self);
  return control;
}

static void
mln_value_row_finalize(GObject *object)
{
  mln_snapshot_unref(MLN_VALUE_ROW(object)->scene);
  g_clear_pointer(&MLN_VALUE_ROW(object)->choices, g_array_unref);
  G_OBJECT_CLASS(mln_value_row_parent_class)->finalize(object);
}

static void
mln_value_row_class_init(MlnValueRowClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_value_row_finalize;
  g_signal_new("edited", MLN_TYPE_VALUE_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
mln_value_row_init(MlnValueRow *self)
{
  adw_preferences_row_set_use_markup(ADW_PREFERENCES_ROW(self), FALSE);
}

MlnValueRow *
mln_value_row_new(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name)
{
  MlnValueRow *self = g_object_new(MLN_TYPE_VALUE_ROW, NULL);

  self->scene = mln_snapshot_ref(scene);
  self->only = only;
  self->name = g_intern_string(name);

  g_autoptr(GPtrArray) holders = list_holders(self);
  for (guint i = 0; !self->feature && i < holders->len; i++)
    self->feature = mln_entry_find_feature(holders->pdata[i], name);

  MlnKind kind = self->feature ? self->feature->kind : MLN_KIND_TEXT;
  const char *title = self->feature ? self->feature->label : mln_feature_label(NULL, name);
  /* Translators: %s is a setting or a display. */
  g_autofree char *tip = g_strdup_printf(_("Take %s out of the scene"), title);
  GtkWidget *remove = mln_icon_button_new("user-trash-symbolic", tip);

  self->control = kind == MLN_KIND_RANGE ? spin_new(self, holders)
                  : kind == MLN_KIND_CHOICE || kind == MLN_KIND_SWITCH
                      ? drop_down_new(self, holders)
                      : g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  adw_preferences_row_set_title(ADW_PREFERENCES_ROW(self), title);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->control);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), remove);
  MLN_CONNECT(remove, "clicked", on_remove, self);
  mln_value_row_refresh(self);
  return self;
}
