/* GtkListView keeps about two hundred rows alive. To keep those cheap, a row creates its child
 * widgets only once it is on screen. */

#include "ui/sidebar/row.h"

#include "base/text.h"
#include "display/describe.h"

#define ICON_SIZE 16
#define SPACING 10
#define PADDING 5
#define CHILD_INDENT 16
#define EXPANDER_SIZE 28
#define CONCERN_ICON "dialog-warning-symbolic"

struct _MlnSidebarRow {
  GtkWidget parent_instance;
  MlnWorkspace *workspace;
  MlnEntry *entry;
  GtkWidget *icon; /* NULL until the row is first on screen, like the next two */
  GtkWidget *title;
  GtkWidget *subtitle;
  GtkWidget *expander; /* NULL until the row first has children */
  MlnTimer countdown;
};

G_DEFINE_FINAL_TYPE(MlnSidebarRow, mln_sidebar_row, GTK_TYPE_WIDGET)

/* Each state has an icon of a different shape, so that states do not differ by color alone. */
static const char *
state_icon(MlnState state)
{
  static const char *const icons[] = {[MLN_STATE_CONNECTING] = "content-loading-symbolic",
                                      [MLN_STATE_ON] = "mullion-on-symbolic",
                                      [MLN_STATE_STANDBY] = "system-shutdown-symbolic",
                                      [MLN_STATE_STARTING] = "mullion-starting-symbolic",
                                      [MLN_STATE_ASLEEP] = "weather-clear-night-symbolic",
                                      [MLN_STATE_UNREACHABLE] = "dialog-warning-symbolic",
                                      [MLN_STATE_PLANNED] = "document-edit-symbolic"};

  return icons[state];
}

static const char *
state_style(MlnState state)
{
  return state == MLN_STATE_ON            ? "success"
         : state == MLN_STATE_UNREACHABLE ? "error"
         : state == MLN_STATE_STARTING    ? "accent"
                                          : "dim-label";
}

/* The state, the input and the model, as far as they are known. */
static char *
describe_display(MlnDisplay *display)
{
  g_autofree char *state = mln_display_describe_state(display);
  g_autofree char *input = NULL;
  g_autofree char *model = NULL;
  GString *text = g_string_new(state);

  g_object_get(display, "input-label", &input, "model-label", &model, NULL);
  if (input)
    mln_text_append_item(text, " · ", input);
  if (model)
    mln_text_append_item(text, " · ", model);
  return g_string_free(text, FALSE);
}

static void
show(MlnSidebarRow *self, const char *icon, const char *style, const char *title,
     const char *subtitle)
{
  g_autofree char *name = g_strjoin(", ", title, subtitle, NULL);
  GtkWidget *item = gtk_widget_get_parent(GTK_WIDGET(self));

  if (g_strcmp0(gtk_image_get_icon_name(GTK_IMAGE(self->icon)), icon) != 0 ||
      (style && !gtk_widget_has_css_class(self->icon, style))) {
    gtk_image_set_from_icon_name(GTK_IMAGE(self->icon), icon);
    gtk_widget_set_css_classes(self->icon, (const char *[]){style, NULL});
  }
  mln_inscribe(self->title, title);
  mln_inscribe(self->subtitle, subtitle);
  mln_set_style(self->title, "caption-heading", !icon);
  mln_set_style(self->title, "dim-label", !icon);
  if (item)
    mln_name_widget(item, name);
}

static const char *
concern_style(MlnConcern concern)
{
  return concern == MLN_CONCERN_UNREACHABLE ? "error" : "warning";
}

static void
show_display(MlnSidebarRow *self, MlnDisplay *display)
{
  MlnState state = mln_display_get_state(display);
  MlnConcern concern = mln_health_get_concern(self->workspace->engine->health, display);
  g_autofree char *facts = describe_display(display);
  g_autofree char *with_concern = concern && concern != MLN_CONCERN_UNREACHABLE
                                      ? g_strjoin(" · ", mln_concern_label(concern), facts, NULL)
                                      : NULL;

  show(self, concern ? CONCERN_ICON : state_icon(state),
       concern ? concern_style(concern) : state_style(state), mln_display_get_title(display),
       with_concern ? with_concern : facts);
  if (mln_display_get_status(display)->wait_until > mln_clock_now())
    mln_timer_set_in(&self->countdown, 500);
}

/* A wall, a room or the whole site shows the most serious concern among its displays. */
static void
show_several(MlnSidebarRow *self, const char *icon, const char *title, const char *facts)
{
  g_autoptr(GPtrArray) displays =
      mln_entry_list_displays(self->entry, self->workspace->engine->site);
  MlnConcern worst;
  g_autofree char *trouble = mln_health_describe(self->workspace->engine->health, displays, &worst);

  show(self, worst ? CONCERN_ICON : icon, worst ? concern_style(worst) : NULL, title,
       trouble ? trouble : facts);
}

static void
on_expander(MlnSidebarRow *self)
{
  g_autoptr(MlnEntry) entry = g_object_ref(self->entry);

  g_signal_emit_by_name(self, "toggle", entry);
}

static void
show_expander(MlnSidebarRow *self)
{
  const MlnEntry *entry = self->entry;

  if (entry->children > 0 && !self->expander) {
    self->expander = g_object_new(GTK_TYPE_BUTTON, "focusable", FALSE, "css-classes",
                                  (const char *[]){"flat", "expander", NULL}, NULL);
    gtk_widget_set_parent(self->expander, GTK_WIDGET(self));
    MLN_CONNECT(self->expander, "clicked", on_expander, self);
  }
  if (!self->expander)
    return;
  gtk_widget_set_visible(self->expander, entry->children > 0);
  gtk_button_set_icon_name(GTK_BUTTON(self->expander),
                           entry->is_open ? "pan-down-symbolic" : "pan-end-symbolic");
  mln_name_widget(self->expander, entry->is_open ? _("Hide Its Displays") : _("Show Its Displays"));
}

static void
refresh(MlnSidebarRow *self)
{
  const MlnEntry *entry = self->entry;
  g_autofree char *facts = NULL;

  if (!entry || !self->icon || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  show_expander(self);
  if (entry->kind == MLN_ENTRY_DISPLAY) {
    show_display(self, MLN_DISPLAY(entry->object));
  } else if (entry->kind == MLN_ENTRY_WALL) {
    facts = mln_wall_describe(MLN_WALL(entry->object));
    show_several(self, "mullion-wall-symbolic", mln_wall_get_name(MLN_WALL(entry->object)), facts);
  } else if (entry->kind == MLN_ENTRY_HEADING) {
    show(self, NULL, NULL, entry->name, NULL);
  } else {
    facts = g_strdup_printf(ngettext("%u display", "%u displays", entry->count), entry->count);
    show_several(
        self, entry->kind == MLN_ENTRY_ROOM ? "mullion-room-symbolic" : "mullion-health-symbolic",
        entry->name, facts);
  }
}

static GtkWidget *
add_text(MlnSidebarRow *self)
{
  GtkWidget *text =
      g_object_new(GTK_TYPE_INSCRIPTION, "text-overflow", GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END,
                   "min-lines", 0, "min-chars", 0, NULL);

  gtk_widget_set_parent(text, GTK_WIDGET(self));
  return text;
}

static GdkContentProvider *
on_drag_prepare(MlnSidebarRow *self, double x, double y, GtkDragSource *source)
{
  if (!self->entry || self->entry->kind != MLN_ENTRY_DISPLAY)
    return NULL;

  g_autoptr(GdkPaintable) live = gtk_widget_paintable_new(GTK_WIDGET(self));
  g_autoptr(GdkPaintable) picture = gdk_paintable_get_current_image(live);
  gtk_drag_source_set_icon(source, picture, (int)x, (int)y);
  return gdk_content_provider_new_typed(MLN_TYPE_DISPLAY, self->entry->object);
}

static gboolean
on_accept(MlnSidebarRow *self, GdkDrop *drop)
{
  return self->entry && self->entry->kind == MLN_ENTRY_ROOM &&
         gdk_content_formats_contain_gtype(gdk_drop_get_formats(drop), MLN_TYPE_DISPLAY);
}

static gboolean
on_drop(MlnSidebarRow *self, const GValue *value)
{
  MlnDisplay *display = g_value_get_object(value);

  if (!self->entry || self->entry->kind != MLN_ENTRY_ROOM)
    return FALSE;

  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->workspace->engine->jobs, _("Change the Room"), MLN_JOB_PLAIN);
  /* Translators: a display, and a room. */
  mln_editing_remark(editing, _("%s is now in %s"), mln_display_get_title(display),
                     self->entry->name);
  mln_display_set_field(display, MLN_FIELD_ROOM, self->entry->name);
  return TRUE;
}

static void
add_dragging(MlnSidebarRow *self)
{
  GtkEventController *source = GTK_EVENT_CONTROLLER(gtk_drag_source_new());
  GtkEventController *target =
      GTK_EVENT_CONTROLLER(gtk_drop_target_new(MLN_TYPE_DISPLAY, GDK_ACTION_COPY));

  MLN_CONNECT(source, "prepare", on_drag_prepare, self);
  MLN_CONNECT(target, "accept", on_accept, self);
  MLN_CONNECT(target, "drop", on_drop, self);
  gtk_widget_add_controller(GTK_WIDGET(self), source);
  gtk_widget_add_controller(GTK_WIDGET(self), target);
}

static void
map(GtkWidget *widget)
{
  MlnSidebarRow *self = MLN_SIDEBAR_ROW(widget);

  if (!self->icon) {
    self->icon =
        g_object_new(GTK_TYPE_IMAGE, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
    gtk_widget_set_parent(self->icon, widget);
    MLN_CONNECT(self->workspace->engine->health, "changed", refresh, self);
    add_dragging(self);
    self->title = add_text(self);
    self->subtitle = add_text(self);
    gtk_widget_set_css_classes(self->subtitle, (const char *[]){"caption", "dim-label", NULL});
  }
  GTK_WIDGET_CLASS(mln_sidebar_row_parent_class)->map(widget);
  refresh(self);
}

static gboolean
is_heading(const MlnSidebarRow *self)
{
  return self->entry && self->entry->kind == MLN_ENTRY_HEADING;
}

static void
measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum, int *natural,
        int *minimum_baseline, int *natural_baseline)
{
  /* The list has the same font, and its Pango context is shared by all rows. */
  GtkWidget *list = gtk_widget_get_ancestor(widget, GTK_TYPE_LIST_VIEW);
  PangoFontMetrics *metrics =
      pango_context_get_metrics(gtk_widget_get_pango_context(list ? list : widget), NULL, NULL);
  int line = PANGO_PIXELS_CEIL(pango_font_metrics_get_ascent(metrics) +
                               pango_font_metrics_get_descent(metrics));

  pango_font_metrics_unref(metrics);
  *minimum = orientation == GTK_ORIENTATION_HORIZONTAL
                 ? 100
                 : line * (is_heading(MLN_SIDEBAR_ROW(widget)) ? 1 : 2) + 2 * PADDING - 2;
  *natural = *minimum;
}

static void
place(GtkWidget *child, GtkAllocation box, int width)
{
  if (gtk_widget_get_direction(child) == GTK_TEXT_DIR_RTL)
    box.x = width - box.x - box.width;
  gtk_widget_measure(child, GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
  gtk_widget_size_allocate(child, &box, -1);
}

static void
size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  const MlnSidebarRow *self = MLN_SIDEBAR_ROW(widget);
  int start = self->entry && self->entry->parent ? CHILD_INDENT : 0;
  int indent = is_heading(self) ? 0 : start + ICON_SIZE + SPACING;
  int end = self->expander && gtk_widget_get_visible(self->expander) ? EXPANDER_SIZE : 0;
  int split = is_heading(self) ? height : height * 11 / 20;

  if (!self->icon)
    return;
  place(self->icon, (GtkAllocation){start, 0, ICON_SIZE, height}, width);
  if (end)
    place(self->expander, (GtkAllocation){width - end, (height - end) / 2, end, end}, width);
  place(self->title,
        (GtkAllocation){indent, PADDING - 1, width - indent - end, split - PADDING + 1}, width);
  place(self->subtitle,
        (GtkAllocation){indent, split, width - indent - end, MAX(height - split - PADDING + 2, 0)},
        width);
}

void
mln_sidebar_row_set_entry(MlnSidebarRow *self, MlnEntry *entry)
{
  gboolean was_heading = is_heading(self);

  if (self->entry && self->entry->object)
    g_signal_handlers_disconnect_by_data(self->entry->object, self);
  g_set_object(&self->entry, entry);
  /* A wall's row also depends on which displays the wall holds. That is not a property, so connect
   * to "edited" instead of "notify". */
  if (entry && entry->object)
    MLN_CONNECT(entry->object, entry->kind == MLN_ENTRY_WALL ? "edited" : "notify", refresh, self);
  if (was_heading != is_heading(self))
    gtk_widget_queue_resize(GTK_WIDGET(self));
  gtk_widget_queue_allocate(GTK_WIDGET(self));
  refresh(self);
}

static void
mln_sidebar_row_dispose(GObject *object)
{
  MlnSidebarRow *self = MLN_SIDEBAR_ROW(object);

  mln_sidebar_row_set_entry(self, NULL);
  mln_timer_stop(&self->countdown);
  g_clear_object(&self->workspace);
  g_clear_pointer(&self->icon, gtk_widget_unparent);
  g_clear_pointer(&self->title, gtk_widget_unparent);
  g_clear_pointer(&self->subtitle, gtk_widget_unparent);
  g_clear_pointer(&self->expander, gtk_widget_unparent);
  G_OBJECT_CLASS(mln_sidebar_row_parent_class)->dispose(object);
}

static void
mln_sidebar_row_class_init(MlnSidebarRowClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_sidebar_row_dispose;
  GTK_WIDGET_CLASS(klass)->map = map;
  GTK_WIDGET_CLASS(klass)->measure = measure;
  GTK_WIDGET_CLASS(klass)->size_allocate = size_allocate;
  g_signal_new("toggle", MLN_TYPE_SIDEBAR_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               1, MLN_TYPE_ENTRY);
}

static void
mln_sidebar_row_init(MlnSidebarRow *self)
{
  mln_timer_init(&self->countdown, (MlnTimerFunc)refresh, self);
}

GtkWidget *
mln_sidebar_row_new(MlnWorkspace *workspace)
{
  MlnSidebarRow *self = g_object_new(MLN_TYPE_SIDEBAR_ROW, NULL);

  self->workspace = g_object_ref(workspace);
  return GTK_WIDGET(self);
}
