#include "ui/dialogs/compare-dialog.h"

#include "base/text.h"
#include "site/comparison.h"
#include "ui/dialogs/list-dialog.h"

#define REFRESH_MS 500

#define MLN_TYPE_COMPARE_DIALOG (mln_compare_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnCompareDialog, mln_compare_dialog, MLN, COMPARE_DIALOG, MlnListDialog)

struct _MlnCompareDialog {
  MlnListDialog base;

  GtkDropDown *choosers[2];
  GtkListBox *lists[MLN_N_PAIR_KINDS];
  GtkExpander *expanders[MLN_N_PAIR_KINDS]; /* the differences have none */
  GtkWidget *switch_on;

  MlnBatch *survey;      /* has a step for each side; NULL if both sides are the same display */
  GCancellable *reading; /* set while the survey runs */
  MlnTime started;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnCompareDialog, mln_compare_dialog, MLN_TYPE_LIST_DIALOG)

static gboolean
is_dark(MlnDisplay *display)
{
  return mln_display_get_state(display) == MLN_STATE_STANDBY ||
         mln_display_get_state(display) == MLN_STATE_ASLEEP;
}

/* What the step has read so far. Values from before the comparison may be out of date. */
static MlnSettings *
list_values(const MlnCompareDialog *self, const MlnStep *step)
{
  if (step->outcome)
    return mln_outcome_values(step->outcome);

  MlnSettings *values = mln_display_list_settings(step->display);
  for (guint i = values->len; i-- > 0;)
    if (mln_display_get_reading(step->display, values->items[i].name).read_at < self->started)
      mln_settings_remove(values, values->items[i].name);
  return values;
}

/* Why some of the display's settings are missing, or NULL. */
static char *
explain_gaps(const MlnStep *step)
{
  const char *title = mln_display_get_title(step->display);
  const GError *error = step->outcome ? mln_step_error(step) : NULL;

  if (!error)
    return NULL;
  if (mln_display_is_planned(step->display))
    return g_strdup_printf(_("%s is only planned, so it has no settings to compare."), title);
  if (is_dark(step->display))
    return g_strdup_printf(_("%s is in standby. Switch it on to compare all its settings."), title);
  if (mln_display_get_state(step->display) == MLN_STATE_UNREACHABLE)
    return g_strdup_printf(_("%s does not answer, so its settings cannot be compared."), title);
  return g_strdup_printf(_("Some settings of %s could not be read: %s"), title, error->message);
}

static const char *
explain_absence(const MlnStep *step, const char *name)
{
  const MlnItem *item = mln_outcome_item(step->outcome, name);

  if (mln_display_get_state(step->display) == MLN_STATE_UNREACHABLE)
    return _("No answer");
  if (mln_display_get_model(step->display) &&
      !mln_model_feature(mln_display_get_model(step->display), name))
    return _("Not on this model");
  if (is_dark(step->display))
    return _("Not read in standby");
  return item || step->outcome->connection ? _("Not read") : _("Not available");
}

static void
add_cell(GtkBox *columns, const char *text, const char *style)
{
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
                                  "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);

  if (style)
    gtk_widget_add_css_class(label, style);
  gtk_box_append(columns, label);
}

static GtkBox *
columns_new(void)
{
  return g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, "spacing", 12, NULL);
}

static void
add_pair(MlnCompareDialog *self, const MlnPair *pair)
{
  GtkBox *columns = columns_new();
  GtkWidget *row =
      g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", columns, "activatable", FALSE, NULL);
  g_autoptr(GString) spoken = g_string_new(pair->feature->label);

  add_cell(columns, pair->feature->label, NULL);
  for (guint side = 0; side < 2; side++) {
    const MlnStep *step = mln_batch_step(self->survey, side);
    const char *text =
        pair->texts[side] ? pair->texts[side] : explain_absence(step, pair->feature->name);

    add_cell(columns, text,
             !pair->texts[side]                 ? "dim-label"
             : pair->kind == MLN_PAIR_DIFFERENT ? "heading"
                                                : NULL);
    mln_text_append_printf(spoken, ", ", "%s: %s", mln_display_get_title(step->display), text);
  }
  mln_name_widget(row, spoken->str);
  gtk_list_box_append(self->lists[pair->kind], row);
}

static void
show_counts(MlnCompareDialog *self, const guint *counts)
{
  g_autofree char *unmatched =
      g_strdup_printf(ngettext("%u setting cannot be compared", "%u settings cannot be compared",
                               counts[MLN_PAIR_UNMATCHED]),
                      counts[MLN_PAIR_UNMATCHED]);
  g_autofree char *same = g_strdup_printf(
      ngettext("%u setting is the same", "%u settings are the same", counts[MLN_PAIR_SAME]),
      counts[MLN_PAIR_SAME]);

  gtk_widget_set_visible(GTK_WIDGET(self->base.list), counts[MLN_PAIR_DIFFERENT] > 0);
  g_object_set(self->expanders[MLN_PAIR_UNMATCHED], "label", unmatched, "visible",
               counts[MLN_PAIR_UNMATCHED] > 0, NULL);
  g_object_set(self->expanders[MLN_PAIR_SAME], "label", same, "visible", counts[MLN_PAIR_SAME] > 0,
               NULL);
}

static void
show_summary(MlnCompareDialog *self, const guint *counts)
{
  guint different = counts[MLN_PAIR_DIFFERENT];
  g_autoptr(GString) text = g_string_new(NULL);
  gboolean is_any_dark = FALSE;

  for (guint side = 0; self->survey && side < 2; side++) {
    g_autofree char *gaps = explain_gaps(mln_batch_step(self->survey, side));

    if (gaps)
      mln_text_append_item(text, "\n", gaps);
    is_any_dark |= is_dark(mln_batch_step(self->survey, side)->display);
  }
  if (!self->survey)
    g_string_assign(text, _("Choose two different displays."));
  else if (self->reading)
    mln_text_append_item(text, "\n", _("Reading the displays…"));
  else if (different > 0)
    mln_text_append_printf(
        text, "\n", ngettext("%u setting is different.", "%u settings are different.", different),
        different);
  else if (counts[MLN_PAIR_SAME] > 0)
    mln_text_append_item(text, "\n",
                         counts[MLN_PAIR_UNMATCHED] > 0 || text->len > 0
                             ? _("The settings that can be compared are the same.")
                             : _("All settings are the same."));
  gtk_label_set_label(self->base.summary, text->str);
  gtk_widget_set_visible(self->switch_on, is_any_dark && !self->reading);
}

/* While the displays are being read, only the differences are shown. */
static void
refresh(gpointer owner)
{
  MlnCompareDialog *self = owner;
  guint counts[MLN_N_PAIR_KINDS] = {0};

  for (MlnPairKind kind = 0; kind < MLN_N_PAIR_KINDS; kind++)
    mln_list_clear(self->lists[kind]);
  if (self->survey) {
    const MlnStep *a = mln_batch_step(self->survey, 0);
    const MlnStep *b = mln_batch_step(self->survey, 1);
    g_autoptr(MlnSettings) a_values = list_values(self, a);
    g_autoptr(MlnSettings) b_values = list_values(self, b);
    g_autoptr(GArray) pairs = mln_comparison_list((MlnDisplay *[]){a->display, b->display},
                                                  (MlnSettings *[]){a_values, b_values});

    for (guint i = 0; i < pairs->len; i++) {
      const MlnPair *pair = &g_array_index(pairs, MlnPair, i);

      if (!self->reading || pair->kind == MLN_PAIR_DIFFERENT) {
        add_pair(self, pair);
        counts[pair->kind]++;
      }
    }
  }
  show_counts(self, counts);
  show_summary(self, counts);
  gtk_widget_set_visible(GTK_WIDGET(self->base.progress), self->reading != NULL);
  if (self->reading) {
    gtk_progress_bar_pulse(self->base.progress);
    mln_timer_set_in(&self->timer, REFRESH_MS);
  }
}

static void
stop_reading(MlnCompareDialog *self)
{
  g_autoptr(GCancellable) reading = g_steal_pointer(&self->reading);

  mln_timer_stop(&self->timer);
  g_cancellable_cancel(reading);
}

static void
on_read(GObject *survey, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnCompareDialog) self = dialog;

  if (MLN_BATCH(survey) != self->survey || !self->reading)
    return;
  g_clear_object(&self->reading);
  mln_timer_stop(&self->timer);
  refresh(self);
}

static void
compare(MlnCompareDialog *self)
{
  MlnDisplay *a = gtk_drop_down_get_selected_item(self->choosers[0]);
  MlnDisplay *b = gtk_drop_down_get_selected_item(self->choosers[1]);
  g_autoptr(MlnSettings) extras = mln_settings_new_one(MLN_MODEL_NAME, (MlnValue){0});

  if (g_cancellable_is_cancelled(self->base.closing))
    return;
  stop_reading(self);
  g_clear_object(&self->survey);
  mln_settings_put(extras, "firmware-version", (MlnValue){0});
  if (a != b) {
    self->survey = mln_batch_new();
    self->reading = g_cancellable_new();
    self->started = mln_clock_now();
    mln_batch_add(self->survey, a, extras);
    mln_batch_add(self->survey, b, extras);
    mln_batch_survey_async(self->survey, mln_feature_is_setting, self->reading, on_read,
                           g_object_ref(self));
  }
  refresh(self);
}

static void
on_switch_on(MlnCompareDialog *self)
{
  g_autoptr(MlnSettings) on = mln_settings_new_one(MLN_POWER, mln_value_choice("on"));
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint side = 0; side < 2; side++)
    if (is_dark(mln_batch_step(self->survey, side)->display))
      mln_batch_add(batch, mln_batch_step(self->survey, side)->display, on);
  mln_list_dialog_follow_job(
      &self->base,
      mln_jobs_set(self->base.workspace->engine->jobs, _("Power"), batch, MLN_JOB_PLAIN),
      _("Switching on…"), G_CALLBACK(compare));
}

static void
on_setup(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                             PANGO_ELLIPSIZE_MIDDLE, "width-chars", 12, NULL));
}

static void
on_bind(GtkSignalListItemFactory *factory, GtkListItem *item)
{
  gtk_label_set_label(GTK_LABEL(gtk_list_item_get_child(item)),
                      mln_display_get_title(gtk_list_item_get_item(item)));
}

/* The choosers stay above their columns while the rows scroll. */
static void
add_choosers(MlnCompareDialog *self, const GPtrArray *all, MlnDisplay *const displays[2])
{
  g_autoptr(GListStore) store = g_list_store_new(MLN_TYPE_DISPLAY);
  g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
  GtkWidget *header = GTK_WIDGET(self->base.header);
  GtkBox *columns = columns_new();

  g_list_store_splice(store, 0, 0, all->pdata, all->len);
  g_signal_connect(factory, "setup", G_CALLBACK(on_setup), NULL);
  g_signal_connect(factory, "bind", G_CALLBACK(on_bind), NULL);
  g_object_set(columns, "margin-top", 12, "margin-start", 24, "margin-end", 24, NULL);
  add_cell(columns, "", NULL);
  for (guint side = 0; side < 2; side++) {
    GtkDropDown *chooser = GTK_DROP_DOWN(
        gtk_drop_down_new(G_LIST_MODEL(g_object_ref(store)),
                          gtk_property_expression_new(MLN_TYPE_DISPLAY, NULL, "title")));
    guint position = 0;

    g_ptr_array_find((GPtrArray *)all, displays[side], &position);
    g_object_set(chooser, "factory", factory, "enable-search", TRUE, "selected", position, NULL);
    mln_name_widget(GTK_WIDGET(chooser), side == 0 ? _("First Display") : _("Second Display"));
    MLN_CONNECT(chooser, "notify::selected", compare, self);
    gtk_box_append(columns, GTK_WIDGET(chooser));
    self->choosers[side] = chooser;
  }
  gtk_box_insert_child_after(GTK_BOX(gtk_widget_get_parent(header)), GTK_WIDGET(columns),
                             GTK_WIDGET(self->base.progress));
}

/* The other display that is most like @display: on its wall, of its model, in its room. */
static MlnDisplay *
find_neighbour(MlnSite *site, const GPtrArray *all, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);
  MlnDisplay *best = NULL;
  int best_score = -1;

  for (guint i = 0; i < all->len; i++) {
    MlnDisplay *other = all->pdata[i];
    int score = (wall && mln_wall_find(wall, other, &tile) ? 4 : 0) +
                (mln_display_get_model(other) == mln_display_get_model(display) ? 2 : 0) +
                (g_str_equal(mln_display_get_field(other, MLN_FIELD_ROOM),
                             mln_display_get_field(display, MLN_FIELD_ROOM))
                     ? 1
                     : 0);

    if (other != display && score > best_score) {
      best = other;
      best_score = score;
    }
  }
  return best;
}

static void
unrealize(GtkWidget *widget)
{
  stop_reading(MLN_COMPARE_DIALOG(widget));
  GTK_WIDGET_CLASS(mln_compare_dialog_parent_class)->unrealize(widget);
}

static void
mln_compare_dialog_finalize(GObject *object)
{
  g_clear_object(&MLN_COMPARE_DIALOG(object)->survey);
  G_OBJECT_CLASS(mln_compare_dialog_parent_class)->finalize(object);
}

static void
mln_compare_dialog_class_init(MlnCompareDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_compare_dialog_finalize;
  GTK_WIDGET_CLASS(klass)->unrealize = unrealize;
}

static void
mln_compare_dialog_init(MlnCompareDialog *self)
{
  mln_timer_init(&self->timer, refresh, self);
  gtk_window_set_default_size(GTK_WINDOW(self), 720, 540);
  gtk_widget_set_margin_top(GTK_WIDGET(self->base.body), 12);
  for (MlnPairKind kind = 0; kind < MLN_N_PAIR_KINDS; kind++) {
    self->lists[kind] = kind == MLN_PAIR_DIFFERENT ? self->base.list : GTK_LIST_BOX(mln_list_new());
    gtk_widget_add_css_class(GTK_WIDGET(self->lists[kind]), "comparison");
    if (kind == MLN_PAIR_DIFFERENT)
      continue;
    gtk_widget_set_margin_top(GTK_WIDGET(self->lists[kind]), 8);
    self->expanders[kind] = g_object_new(GTK_TYPE_EXPANDER, "child", self->lists[kind], NULL);
    gtk_box_append(self->base.body, GTK_WIDGET(self->expanders[kind]));
  }
  mln_list_dialog_add_help(&self->base, "daily-running.md#compare-or-copy-settings");
  mln_list_dialog_add_button(&self->base, _("_Read Again"), FALSE, G_CALLBACK(compare));
  self->switch_on =
      mln_list_dialog_add_button(&self->base, _("Switch _On"), TRUE, G_CALLBACK(on_switch_on));
  gtk_widget_add_css_class(self->switch_on, "suggested-action");
}

void
mln_compare_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  MlnCompareDialog *self = MLN_COMPARE_DIALOG(
      mln_list_dialog_present(MLN_TYPE_COMPARE_DIALOG, workspace, _("Compare Two Displays")));
  g_autoptr(GPtrArray) all = mln_site_list_displays(workspace->engine->site);
  MlnDisplay *first = displays->len > 0 ? displays->pdata[0] : all->pdata[0];
  MlnDisplay *second =
      displays->len > 1 ? displays->pdata[1] : find_neighbour(workspace->engine->site, all, first);

  add_choosers(self, all, (MlnDisplay *[]){first, second});
  compare(self);
}
