#include "ui/panel/panel.h"
#include "ui/dialogs/pin-dialog.h"

#include "model/loader.h"

#include "display/describe.h"
#include "display/standby.h"
#include "job/wall/pulse.h"
#include "ui/panel/page-view.h"
#include "ui/panel/power-bar.h"
#include "ui/widgets/banner.h"
#include "ui/widgets/reading-bar.h"

#define IDENTIFY_MS 8000

struct _MlnPanel {
  GtkBox parent_instance;

  MlnPowerBar *power;
  GtkLabel *state;
  GtkLabel *input_note;
  MlnReadingBar *reading;
  GtkToggleButton *identify;
  MlnBanner *banner;
  GtkStack *body;
  AdwViewStack *stack;
  AdwStatusPage *status;
  GtkButton *remedy;

  MlnWorkspace *workspace;
  MlnGroup *group;
  GPtrArray *models; /* the members' models when the pages were built */

  const char *wanted_page; /* interned; the page last chosen, which a display may lack */
  gboolean arranging;
  MlnTimer countdown;
};

G_DEFINE_FINAL_TYPE(MlnPanel, mln_panel, GTK_TYPE_BOX)

static AdwBin *
bin_of(const MlnPanel *self, const char *name)
{
  return ADW_BIN(adw_view_stack_get_child_by_name(self->stack, name));
}

/* NULL until the page has been shown. */
static MlnPageView *
view_of(const MlnPanel *self, const char *name)
{
  GtkWidget *scroller = name ? adw_bin_get_child(bin_of(self, name)) : NULL;

  return scroller ? g_object_get_data(G_OBJECT(scroller), "view") : NULL;
}

static void
watch_what_shows(MlnPanel *self)
{
  MlnPageView *view = view_of(self, adw_view_stack_get_visible_child_name(self->stack));
  g_autoptr(GPtrArray) features =
      view ? mln_page_features(self->group, mln_page_view_get_shown(view)) : g_ptr_array_new();
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE);

  if (!self->workspace->window)
    return;
  g_ptr_array_add(names, (gpointer)MLN_INPUT);
  for (guint i = 0; i < features->len; i++)
    g_ptr_array_add(names, (gpointer)((const MlnFeature *)features->pdata[i])->name);
  mln_reading_bar_watch(self->reading, self->workspace->engine, mln_group_displays(self->group),
                        (const char *const *)names->pdata);
}

static GtkWidget *
make_page(MlnPanel *self, const MlnPage *page)
{
  MlnPageView *view =
      mln_page_view_new(self->workspace, self->group, (MlnPageQuery){.page = page}, FALSE);
  GtkWidget *clamp = g_object_new(ADW_TYPE_CLAMP, "child", view, "maximum-size", 760,
                                  "tightening-threshold", 700, NULL);
  GtkWidget *viewport =
      g_object_new(GTK_TYPE_VIEWPORT, "child", clamp, "scroll-to-focus", TRUE, NULL);
  GtkWidget *scroller = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", viewport,
                                     "hscrollbar-policy", GTK_POLICY_NEVER, NULL);

  g_object_set(view, "margin-top", 18, "margin-bottom", 24, "margin-start", 12, "margin-end", 12,
               NULL);
  g_object_set_data(G_OBJECT(scroller), "view", view);
  MLN_CONNECT(view, "more-toggled", watch_what_shows, self);
  return scroller;
}

static void
on_page_changed(MlnPanel *self)
{
  const char *name = self->group ? adw_view_stack_get_visible_child_name(self->stack) : NULL;

  if (self->arranging || !name || gtk_widget_in_destruction(GTK_WIDGET(self)))
    return;
  self->wanted_page = g_intern_string(name);
  if (mln_page_find(name) && !adw_bin_get_child(bin_of(self, name)))
    mln_bin_replace(bin_of(self, name), make_page(self, mln_page_find(name)));
  watch_what_shows(self);
}

/* Shows the tabs of the pages that have rows, and selects one. Returns FALSE if there are none. */
static gboolean
update_tabs(MlnPanel *self, gboolean afresh)
{
  const GPtrArray *pages = mln_loader_pages();
  const char *before = g_intern_string(adw_view_stack_get_visible_child_name(self->stack));
  const char *wanted = self->wanted_page;
  const char *chosen = NULL;
  gboolean is_on = mln_group_count(self->group, MLN_STATE_ON) > 0;

  self->arranging = TRUE;
  for (guint i = 0; i < pages->len; i++) {
    const MlnPage *page = pages->pdata[i];
    /* A page that turns out to be empty says so, and goes only when the user has left it. */
    gboolean has_rows = mln_page_is_offered(self->group, (MlnPageQuery){.page = page}) ||
                        (is_on && g_strcmp0(page->name, before) == 0 && view_of(self, before));

    adw_view_stack_page_set_visible(
        adw_view_stack_get_page(self->stack, GTK_WIDGET(bin_of(self, page->name))), has_rows);
    if (has_rows && (!chosen || g_strcmp0(page->name, wanted) == 0))
      chosen = page->name;
  }
  if (chosen)
    adw_view_stack_set_visible_child_name(self->stack, chosen);
  self->arranging = FALSE;
  if (chosen && (afresh || g_intern_string(chosen) != before))
    on_page_changed(self);
  else if (afresh)
    watch_what_shows(self);
  self->wanted_page = wanted;
  return chosen != NULL;
}

static void
update_strip(MlnPanel *self)
{
  MlnDisplay *single = mln_group_single(self->group);
  guint answering =
      mln_group_count(self->group, MLN_STATE_ON) + mln_group_count(self->group, MLN_STATE_STARTING);

  g_autofree char *state = single ? mln_display_describe_state(single)
                                  : mln_displays_describe_states(mln_group_displays(self->group));

  gboolean pulsing = single && mln_jobs_is_pulsing(self->workspace->engine->jobs, single);

  gtk_label_set_label(self->state, state);
  mln_power_bar_explain(self->power, self->input_note);
  gtk_widget_set_visible(GTK_WIDGET(self->identify),
                         single && mln_model_light_level(mln_display_get_model(single)));
  gtk_widget_set_sensitive(GTK_WIDGET(self->identify), answering > 0);
  gtk_toggle_button_set_active(self->identify, pulsing);
  if (single && (pulsing || mln_display_get_status(single)->wait_until > mln_clock_now()))
    mln_timer_set_in(&self->countdown, 500);
}

static const char *
describe_sleep(MlnDisplay *display)
{
  MlnWaking waking = mln_display_get_waking(display);

  if (waking == MLN_WAKING_WAKE_ON_LAN)
    return _("The display went to standby, and its network port is asleep. “On” wakes it.");
  if (!*mln_display_get_field(display, MLN_FIELD_MAC))
    return _("The display went to standby, and its network port is asleep. To wake it from "
             "here, enter its MAC address.");
  return _("The display went to standby, and its network port is asleep. “On” tries "
           "Wake-on-LAN, which the display may ignore.");
}

/* The first warning about a selected display's identity (a shared ID or a wrong model), or NULL. */
static char *
describe_doubt(MlnPanel *self)
{
  const GPtrArray *displays = mln_group_displays(self->group);

  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *doubt = mln_display_describe_doubt(displays->pdata[i]);

    if (doubt)
      return displays->len == 1
                 ? g_steal_pointer(&doubt)
                 : g_strdup_printf("%s: %s", mln_display_get_title(displays->pdata[i]), doubt);
  }
  return NULL;
}

static void
update_banner(MlnPanel *self, gboolean has_pages)
{
  MlnDisplay *single = mln_group_single(self->group);
  const MlnModel *model = single ? mln_display_get_model(single) : NULL;
  const GError *trouble = single ? mln_display_get_trouble(single) : NULL;
  MlnState state = single ? mln_display_get_state(single) : MLN_STATE_CONNECTING;
  g_autofree char *explanation =
      trouble ? mln_trouble_explain(trouble, mln_display_get_address(single), model) : NULL;
  g_autofree char *doubt = describe_doubt(self);
  MlnNotice notice = {0};

  if (state == MLN_STATE_ASLEEP)
    notice =
        (MlnNotice){.text = describe_sleep(single), .buttons = {{_("Details…"), "win.details"}}};
  else if (state == MLN_STATE_PLANNED && !model)
    notice = (MlnNotice){.text = _("Choose this display’s model to plan its settings."),
                         .buttons = {{_("Choose a Model…"), "win.details"}}};
  else if (trouble && has_pages && mln_display_wants_pin(single))
    notice = (MlnNotice){.text = trouble->message,
                         .is_trouble = TRUE,
                         .buttons = {{_("Enter PIN…"), "win.enter-pin"}}};
  else if (trouble && has_pages && state == MLN_STATE_UNREACHABLE)
    notice = (MlnNotice){.text = explanation,
                         .is_trouble = TRUE,
                         .buttons = {{_("Try Again"), "win.retry"},
                                     {_("Look for It…"), "win.look-for"},
                                     {_("Details…"), "win.details"},
                                     {_("Help"), "win.help"}}};
  else if (doubt)
    notice = (MlnNotice){.text = doubt,
                         .is_trouble = TRUE,
                         .buttons = {{single ? _("Details…") : NULL, "win.details"}}};
  else if (single && mln_group_count(self->group, MLN_STATE_STANDBY) > 0)
    notice =
        (MlnNotice){.text = _("The display is in standby. Switch it on to change its settings.")};
  else if (state == MLN_STATE_ON && model && model->fallback == 1 && !mln_display_is_pinned(single))
    notice =
        (MlnNotice){.text = _("Mullion does not know this model, so it offers only the "
                              "settings that are safe on every model."),
                    .buttons = {{_("Choose a Model…"), "win.details"},
                                {_("Save Compatibility Report…"), "win.compatibility-report"}}};
  mln_banner_show(self->banner, notice);
}

static void
show_status(MlnPanel *self)
{
  MlnDisplay *single = mln_group_single(self->group);
  const GError *trouble =
      single && !mln_display_is_planned(single) ? mln_display_get_trouble(single) : NULL;
  g_autofree char *advice = trouble ? mln_trouble_advice(trouble, mln_display_get_address(single),
                                                         mln_display_get_model(single))
                                    : NULL;
  g_autofree char *markup = g_markup_escape_text(advice ? advice : "", -1);
  gboolean waiting = mln_group_count(self->group, MLN_STATE_CONNECTING) > 0 ||
                     mln_group_count(self->group, MLN_STATE_STARTING) > 0;

  g_object_set(self->status, "icon-name",
               trouble   ? "dialog-warning-symbolic"
               : waiting ? "content-loading-symbolic"
                         : "video-display-symbolic",
               "description", markup, "title",
               trouble   ? trouble->message
               : waiting ? _("Connecting…")
                         : _("No Settings to Show"),
               NULL);
  gtk_widget_set_visible(adw_status_page_get_child(self->status), trouble != NULL);

  gboolean wants_pin = trouble && mln_display_wants_pin(single);
  g_object_set(self->remedy, "label", wants_pin ? _("Enter PIN…") : _("_Look for It…"),
               "action-name", wants_pin ? "win.enter-pin" : "win.look-for", NULL);
}

static void
update(MlnPanel *self, gboolean afresh)
{
  gboolean has_pages = update_tabs(self, afresh);

  update_strip(self);
  update_banner(self, has_pages);
  if (!has_pages)
    show_status(self);
  gtk_stack_set_visible_child_name(self->body, has_pages ? "pages" : "status");
}

/* Records the members' models. Returns TRUE if they have changed since the pages were built. */
static gboolean
note_models(MlnPanel *self)
{
  const GPtrArray *displays = mln_group_displays(self->group);
  gboolean changed = self->models->len != displays->len;

  g_ptr_array_set_size(self->models, (int)displays->len);
  for (guint i = 0; i < displays->len; i++) {
    changed |= self->models->pdata[i] != mln_display_get_model(displays->pdata[i]);
    self->models->pdata[i] = (gpointer)mln_display_get_model(displays->pdata[i]);
  }
  return changed;
}

static void
rebuild(MlnPanel *self)
{
  const GPtrArray *pages = mln_loader_pages();

  for (guint i = 0; i < pages->len; i++)
    mln_bin_replace(bin_of(self, ((const MlnPage *)pages->pdata[i])->name), NULL);
  mln_power_bar_show(self->power, self->workspace, self->group);
  update(self, TRUE);
}

static void
on_group_changed(MlnPanel *self)
{
  if (note_models(self))
    rebuild(self);
  else
    update(self, FALSE);
}

static void
on_identify(MlnPanel *self)
{
  if (gtk_toggle_button_get_active(self->identify))
    mln_jobs_pulse(self->workspace->engine->jobs, mln_group_single(self->group), IDENTIFY_MS);
  else
    mln_jobs_stop_pulse(self->workspace->engine->jobs, mln_group_single(self->group));
  update_strip(self);
}

void
mln_panel_show(MlnPanel *self, const GPtrArray *displays)
{
  if (self->group)
    g_signal_handlers_disconnect_by_data(self->group, self);
  g_clear_object(&self->group);
  self->group = mln_group_new(displays);
  MLN_CONNECT(self->group, "changed", on_group_changed, self);

  note_models(self);
  rebuild(self);
}

void
mln_panel_reveal(MlnPanel *self, const MlnFeature *feature)
{
  const MlnPage *page = feature->section->page;

  if (!page) {
    mln_power_bar_focus(self->power, feature->name);
    return;
  }
  self->wanted_page = g_intern_string(page->name);
  update(self, FALSE);
  /* The page has no tab yet if the display is off, or is still connecting. */
  if (!view_of(self, page->name))
    mln_bin_replace(bin_of(self, page->name), make_page(self, page));
  mln_page_view_reveal(view_of(self, page->name), feature);
}

static void
mln_panel_dispose(GObject *object)
{
  MlnPanel *self = MLN_PANEL(object);

  mln_timer_stop(&self->countdown);
  g_clear_object(&self->group);

  g_clear_pointer(&self->models, g_ptr_array_unref);
  G_OBJECT_CLASS(mln_panel_parent_class)->dispose(object);
  g_clear_object(&self->workspace);
}

static void
mln_panel_class_init(MlnPanelClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_panel_dispose;
  g_type_ensure(MLN_TYPE_POWER_BAR);
  g_type_ensure(MLN_TYPE_READING_BAR);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass), MLN_UI("panel/panel.ui"));
  MLN_CHILD(MlnPanel, power);
  MLN_CHILD(MlnPanel, state);
  MLN_CHILD(MlnPanel, input_note);
  MLN_CHILD(MlnPanel, reading);
  MLN_CHILD(MlnPanel, identify);
  MLN_CHILD(MlnPanel, banner);
  MLN_CHILD(MlnPanel, body);
  MLN_CHILD(MlnPanel, stack);
  MLN_CHILD(MlnPanel, status);
  MLN_CHILD(MlnPanel, remedy);

  MLN_CALLBACK(on_identify);
  MLN_CALLBACK(on_page_changed);
}

static void
mln_panel_init(MlnPanel *self)
{
  const GPtrArray *pages = mln_loader_pages();

  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->countdown, (MlnTimerFunc)update_strip, self);
  self->models = g_ptr_array_new();

  for (guint i = 0; i < pages->len; i++) {
    const MlnPage *page = pages->pdata[i];
    adw_view_stack_add_titled_with_icon(self->stack, adw_bin_new(), page->name, page->label,
                                        page->icon);
  }
}

GtkWidget *
mln_panel_new(MlnWorkspace *workspace)
{
  MlnPanel *self = g_object_new(MLN_TYPE_PANEL, NULL);

  self->workspace = g_object_ref(workspace);
  return GTK_WIDGET(self);
}
