#include "ui/window/attention-bar.h"

#include "base/text.h"
#include "display/describe.h"
#include "job/control/repair.h"
#include "job/panel/new-panel.h"
#include "site/intent.h"
#include "site/line.h"
#include "site/swap.h"
#include "ui/dialogs/intent-dialog.h"
#include "ui/dialogs/number-dialog.h"
#include "ui/dialogs/pin-dialog.h"
#include "ui/widgets/banner.h"
#include "ui/workspace/tellers.h"

#define LABELS_LISTED 4

struct _MlnAttentionBar {
  GtkBox parent_instance;
  MlnBanner *replaced;
  MlnBanner *silent;
  MlnBanner *differing;
  MlnBanner *planned;
  MlnDisplay *unmatched; /* a tile whose new panel has just been set up, or NULL */
  MlnWorkspace *workspace;
  GPtrArray *displays;
  gboolean is_single; /* the page is one display's, and itself says why that does not answer */
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnAttentionBar, mln_attention_bar, GTK_TYPE_BOX)

static MlnDisplay *
first_with(const MlnAttentionBar *self, MlnConcern concern)
{
  for (guint i = 0; self->displays && i < self->displays->len; i++)
    if (mln_health_get_concern(self->workspace->engine->health, self->displays->pdata[i]) ==
        concern)
      return self->displays->pdata[i];
  return NULL;
}

static MlnDisplay *
first_replaced(const MlnAttentionBar *self)
{
  return first_with(self, MLN_CONCERN_REPLACED);
}

/* A display that shares its ID. A chosen one that is silent may be where the other panel hangs. */
static MlnDisplay *
first_sharing(const MlnAttentionBar *self)
{
  MlnEngine *engine = self->workspace->engine;

  for (guint i = 0; self->displays && i < self->displays->len; i++) {
    MlnConcern concern = mln_health_get_concern(engine->health, self->displays->pdata[i]);
    g_autoptr(GPtrArray) line =
        concern == MLN_CONCERN_UNREACHABLE && self->displays->len == 1
            ? mln_site_list_line(engine->site,
                                 &mln_display_get_address(self->displays->pdata[i])->endpoint)
            : NULL;

    if (concern == MLN_CONCERN_SHARED_ID)
      return self->displays->pdata[i];
    for (guint j = 0; line && j < line->len; j++)
      if (mln_health_get_concern(engine->health, line->pdata[j]) == MLN_CONCERN_SHARED_ID)
        return line->pdata[j];
  }
  return NULL;
}

/* The chosen displays that are not as intended, and in @labels the settings concerned. Replaced
 * displays are left out, because they are given all of their settings instead. So are those that do
 * not answer, and those whose one wrong setting has a row on the page. */
static GPtrArray *
list_differing(const MlnAttentionBar *self, GString *labels)
{
  GPtrArray *differing = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

  for (guint i = 0; self->displays && i < self->displays->len; i++) {
    MlnDisplay *display = self->displays->pdata[i];
    MlnConcern concern = mln_health_get_concern(self->workspace->engine->health, display);

    if (concern == MLN_CONCERN_REPLACED || concern == MLN_CONCERN_CONFLICT ||
        concern == MLN_CONCERN_SHARED_ID || concern == MLN_CONCERN_UNREACHABLE ||
        mln_display_is_planned(display) || (!concern && !mln_display_get_missed(display)) ||
        mln_workspace_awaits_apply(self->workspace, display))
      continue;

    g_autoptr(GArray) differences = mln_intent_compare(self->workspace->engine->site, display);
    if (differences->len == 1 && mln_tellers_cover(self->workspace, display, GTK_WIDGET(self)))
      continue;
    if (differences->len > 0)
      g_ptr_array_add(differing, g_object_ref(display));
    for (guint j = 0; labels && j < differences->len; j++) {
      const char *name = g_array_index(differences, MlnDifference, j).name;

      if (g_hash_table_add(seen, (gpointer)name) && g_hash_table_size(seen) <= LABELS_LISTED + 1)
        mln_text_append_item(labels, ", ",
                             g_hash_table_size(seen) > LABELS_LISTED
                                 ? "…"
                                 : mln_display_feature_label(display, name));
    }
  }
  return differing;
}

static void
show_replaced(const MlnAttentionBar *self, MlnDisplay *display)
{
  g_autofree char *source = NULL;
  g_autoptr(MlnSettings) settings = mln_swap_settings(
      self->workspace->engine->site, display,
      mln_health_get_last_known(self->workspace->engine->health, display), &source);
  g_autofree char *text =
      *source ? g_strdup_printf(_("%s has been replaced. The new panel can be set up from %s."),
                                mln_display_get_title(display), source)
              : g_strdup_printf(_("%s has been replaced. No snapshot of the old panel exists."),
                                mln_display_get_title(display));

  mln_banner_show(
      self->replaced,
      (MlnNotice){.text = text,
                  .is_trouble = TRUE,
                  .buttons = {{*source ? _("Set It Up") : NULL, "attention.set-up-panel"},
                              {_("Leave as It Is"), "attention.accept-panel"}}});
}

static gboolean
are_all_planned(const GPtrArray *displays)
{
  for (guint i = 0; displays && i < displays->len; i++)
    if (!mln_display_is_planned(displays->pdata[i]))
      return FALSE;
  return displays && displays->len > 0;
}

static void
show_conflict(const MlnAttentionBar *self, MlnDisplay *display)
{
  g_autofree char *text =
      g_strdup_printf("%s: %s", mln_display_get_title(display),
                      mln_health_get_conflict(self->workspace->engine->health, display));

  mln_banner_show(self->replaced, (MlnNotice){.text = text, .is_trouble = TRUE});
}

static void
show_sharing(const MlnAttentionBar *self, MlnDisplay *display)
{
  g_autofree char *text = mln_swap_describe_shared_id(self->workspace->engine->site, display);

  mln_banner_show(self->replaced,
                  (MlnNotice){.text = text,
                              .is_trouble = TRUE,
                              .buttons = {{_("Give It an ID…"), "attention.give-id"}}});
}

static void
show_unmatched(const MlnAttentionBar *self)
{
  g_autofree char *text =
      g_strdup_printf(_("The new panel of %s is not matched to the rest of its wall yet."),
                      mln_display_get_title(self->unmatched));

  mln_banner_show(self->replaced,
                  (MlnNotice){.text = text,
                              .buttons = {{_("Match by Eye…"), "attention.match-by-eye"},
                                          {_("Match by Sensor…"), "attention.match-by-sensor"},
                                          {_("Not Now"), "attention.skip-match"}}});
}

static GPtrArray *
list_silent(const MlnAttentionBar *self)
{
  GPtrArray *silent = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; self->displays && !self->is_single && i < self->displays->len; i++)
    if (mln_health_get_concern(self->workspace->engine->health, self->displays->pdata[i]) ==
        MLN_CONCERN_UNREACHABLE)
      g_ptr_array_add(silent, g_object_ref(self->displays->pdata[i]));
  return silent;
}

static void
show_wanting_pin(const MlnAttentionBar *self, const GPtrArray *silent)
{
  g_autoptr(GPtrArray) wanting = g_ptr_array_new();

  for (guint i = 0; i < silent->len; i++)
    if (mln_display_wants_pin(silent->pdata[i]))
      g_ptr_array_add(wanting, silent->pdata[i]);

  g_autofree char *names = mln_displays_describe(wanting);
  g_autofree char *text =
      g_strdup_printf(ngettext("%s needs its PIN", "%s need their PIN", wanting->len), names);
  mln_banner_show(self->silent, (MlnNotice){.text = text,
                                            .is_trouble = TRUE,
                                            .buttons = {{_("Enter PIN…"), "win.enter-pin"},
                                                        {_("Find Out Why"), "attention.why"}}});
}

static void
show_silent(const MlnAttentionBar *self)
{
  g_autoptr(GPtrArray) silent = list_silent(self);
  g_autofree char *names = mln_displays_describe(silent);
  guint missed = 0;

  if (mln_displays_want_pin(silent)) {
    show_wanting_pin(self, silent);
    return;
  }
  for (guint i = 0; i < silent->len; i++)
    missed += mln_display_get_missed(silent->pdata[i]) ? 1 : 0;

  g_autofree char *text =
      missed == silent->len
          ? g_strdup_printf(ngettext("%s does not answer, and missed a change",
                                     "%s do not answer, and missed a change", silent->len),
                            names)
          : g_strdup_printf(ngettext("%s does not answer", "%s do not answer", silent->len), names);
  /* A panel that has taken another's ID leaves its own address silent. */
  mln_banner_show(
      self->silent,
      (MlnNotice){.text = silent->len > 0 && !first_sharing(self) ? text : NULL,
                  .is_trouble = TRUE,
                  .buttons = {{_("Find Out Why"), "attention.why"},
                              {_("Try Again"), "win.retry"},
                              {missed > 0 ? _("Details…") : NULL, "attention.missed"}}});
}

/* NULL if no display has a wrong setting. */
static char *
describe_differing(const MlnAttentionBar *self)
{
  g_autoptr(GString) labels = g_string_new(NULL);
  g_autoptr(GPtrArray) differing = list_differing(self, labels);
  g_autofree char *names = mln_displays_describe(differing);

  if (differing->len == 0)
    return NULL;

  g_autoptr(GArray) first = mln_intent_compare(self->workspace->engine->site, differing->pdata[0]);
  if (differing->len > 1 || first->len != 1)
    return g_strdup_printf(
        /* Translators: displays' names, and the names of the settings. */
        ngettext("%s has wrong settings: %s", "%s have wrong settings: %s", differing->len), names,
        labels->str);

  g_autofree char *sentence =
      mln_difference_describe(differing->pdata[0], &g_array_index(first, MlnDifference, 0));
  return g_strdup_printf(_("%s: %s"), names, sentence);
}

static void
refresh(gpointer owner)
{
  const MlnAttentionBar *self = owner;
  g_autofree char *text = describe_differing(self);

  show_silent(self);
  if (first_sharing(self))
    show_sharing(self, first_sharing(self));
  else if (first_replaced(self))
    show_replaced(self, first_replaced(self));
  else if (first_with(self, MLN_CONCERN_CONFLICT))
    show_conflict(self, first_with(self, MLN_CONCERN_CONFLICT));
  else if (self->unmatched)
    show_unmatched(self);
  else
    mln_banner_show(self->replaced, (MlnNotice){0});
  mln_banner_show(self->planned,
                  (MlnNotice){.text = are_all_planned(self->displays)
                                          ? _("Planned: your choices are kept, and nothing is "
                                              "sent. On site, Repair applies them.")
                                          : NULL,
                              .buttons = {{_("Repair"), "attention.repair-all"}}});
  mln_banner_show(self->differing, (MlnNotice){.text = text,
                                               .is_trouble = TRUE,
                                               .buttons = {{_("Repair"), "attention.repair"},
                                                           {_("Details…"), "attention.details"}}});
}

static void
refresh_soon(MlnAttentionBar *self)
{
  if (self->displays && !mln_timer_is_set(&self->timer))
    mln_timer_set_in(&self->timer, MIN(self->displays->len, 500));
}

static void
on_job_ended(MlnAttentionBar *self, MlnJob *job)
{
  MlnDisplay *display = mln_job_get_panel_set_up(job);
  guint tile;
  MlnWall *wall =
      display ? mln_site_find_wall_of(self->workspace->engine->site, display, &tile) : NULL;

  if (wall && mln_wall_count_tiles(wall) > 1)
    g_set_object(&self->unmatched, display);
  refresh_soon(self);
}

static void
answer_offer(GtkWidget *widget, const char *action, GVariant *parameter)
{
  MlnAttentionBar *self = MLN_ATTENTION_BAR(widget);
  g_autoptr(MlnDisplay) display = g_steal_pointer(&self->unmatched);

  refresh(self);
  if (display && !g_str_equal(action, "attention.skip-match"))
    gtk_widget_activate_action(widget, "win.match-tile", "(sb)",
                               mln_display_get_field(display, MLN_FIELD_KEY),
                               g_str_equal(action, "attention.match-by-sensor"));
}

static void
give_id(GtkWidget *widget, const char *action, GVariant *parameter)
{
  const MlnAttentionBar *self = MLN_ATTENTION_BAR(widget);

  if (first_sharing(self))
    mln_number_dialog_present_for(self->workspace, first_sharing(self));
}

static void
act_on_silence(GtkWidget *widget, const char *action, GVariant *parameter)
{
  const MlnAttentionBar *self = MLN_ATTENTION_BAR(widget);
  g_autoptr(GPtrArray) silent = list_silent(self);

  if (silent->len == 0)
    return;
  if (g_str_equal(action, "attention.why"))
    mln_workspace_select_one(self->workspace, silent->pdata[0]);
  else
    mln_intent_dialog_present(self->workspace, silent);
}

static gboolean
tells_of(GtkWidget *widget, MlnDisplay *display)
{
  GPtrArray *displays = MLN_ATTENTION_BAR(widget)->displays;

  return displays && g_ptr_array_find(displays, display, NULL);
}

static void
act(GtkWidget *widget, const char *action, GVariant *parameter)
{
  const MlnAttentionBar *self = MLN_ATTENTION_BAR(widget);
  g_autoptr(GPtrArray) differing = list_differing(self, NULL);
  MlnDisplay *replaced = first_replaced(self);

  if (g_str_equal(action, "attention.repair"))
    mln_jobs_repair(self->workspace->engine->jobs, differing);
  else if (g_str_equal(action, "attention.repair-all"))
    mln_jobs_repair(self->workspace->engine->jobs, self->displays);
  else if (g_str_equal(action, "attention.details"))
    mln_intent_dialog_present(self->workspace, differing);
  else if (replaced && g_str_equal(action, "attention.accept-panel"))
    mln_jobs_accept_panel(self->workspace->engine->jobs, replaced);
  else if (replaced)
    mln_jobs_set_up_panel(self->workspace->engine->jobs, replaced,
                          mln_health_get_last_known(self->workspace->engine->health, replaced));
}

void
mln_attention_bar_set_workspace(MlnAttentionBar *self, MlnWorkspace *workspace)
{
  self->workspace = g_object_ref(workspace);
  mln_tellers_add(workspace, GTK_WIDGET(self), tells_of);
  MLN_CONNECT(workspace, "told", refresh_soon, self);
  MLN_CONNECT(workspace, "set-up", refresh_soon, self);
  MLN_CONNECT(workspace->engine->site, "edited", refresh_soon, self);
  MLN_CONNECT(workspace->engine->health, "changed", refresh_soon, self);
  MLN_CONNECT(workspace->engine->jobs, "ended", on_job_ended, self);
}

void
mln_attention_bar_show(MlnAttentionBar *self, GPtrArray *displays, gboolean is_single)
{
  self->is_single = is_single;
  g_clear_pointer(&self->displays, g_ptr_array_unref);
  self->displays = g_ptr_array_ref(displays);
  refresh(self);
}

static void
mln_attention_bar_dispose(GObject *object)
{
  MlnAttentionBar *self = MLN_ATTENTION_BAR(object);

  mln_timer_stop(&self->timer);
  g_clear_pointer(&self->displays, g_ptr_array_unref);
  g_clear_object(&self->unmatched);
  g_clear_object(&self->workspace);
  G_OBJECT_CLASS(mln_attention_bar_parent_class)->dispose(object);
}

static void
mln_attention_bar_class_init(MlnAttentionBarClass *klass)
{
  static const char *const actions[] = {"attention.repair", "attention.repair-all",
                                        "attention.details", "attention.accept-panel",
                                        "attention.set-up-panel"};
  static const char *const answers[] = {"attention.skip-match", "attention.match-by-eye",
                                        "attention.match-by-sensor"};

  G_OBJECT_CLASS(klass)->dispose = mln_attention_bar_dispose;
  for (gsize i = 0; i < G_N_ELEMENTS(actions); i++)
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), actions[i], NULL, act);
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "attention.give-id", NULL, give_id);
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "attention.why", NULL, act_on_silence);
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "attention.missed", NULL,
                                  act_on_silence);
  for (gsize i = 0; i < G_N_ELEMENTS(answers); i++)
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), answers[i], NULL, answer_offer);
}

static void
mln_attention_bar_init(MlnAttentionBar *self)
{
  self->replaced = g_object_new(MLN_TYPE_BANNER, NULL);
  self->silent = g_object_new(MLN_TYPE_BANNER, NULL);
  self->differing = g_object_new(MLN_TYPE_BANNER, NULL);
  self->planned = g_object_new(MLN_TYPE_BANNER, NULL);
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->replaced));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->silent));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->differing));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->planned));
  mln_timer_init(&self->timer, refresh, self);
}
