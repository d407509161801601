/* Actions that choose a test pattern, show it on a video output, and export it as an image. */

#include "base/file.h"
#include "ui/wall/pattern/output.h"
#include "ui/wall/pattern/pattern-window.h"
#include "ui/wall/pattern/rehearsal.h"
#include "ui/window/awake.h"
#include "ui/window/window-private.h"

#define NO_OUTPUT (-1)
#define PIXELS_MAX 32767

static GSimpleAction *
action_named(MlnWindow *self, const char *name)
{
  return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), name));
}

static void
rehearsal(MlnWindow *self, GVariant *parameter)
{
  if (!self->rehearsal)
    g_set_weak_pointer(&self->rehearsal, mln_rehearsal_new(self->workspace));
  gtk_window_present(self->rehearsal);
}

static void
on_pattern_closed(MlnWindow *self)
{
  g_clear_weak_pointer(&self->pattern);
  g_simple_action_set_state(action_named(self, "pattern-output"), g_variant_new_int32(NO_OUTPUT));
}

/* Closes the pattern window when its output is unplugged. Otherwise the desktop would move the
 * pattern on top of the main window. */
static void
on_unplugged(GtkWindow *pattern)
{
  MlnWorkspace *workspace = g_object_get_data(G_OBJECT(pattern), "workspace");

  mln_workspace_toast(workspace, "%s", _("The pattern’s output was unplugged"));
  gtk_window_destroy(pattern);
}

static void
choose_output(MlnWindow *self, GVariant *parameter)
{
  int output = g_variant_get_int32(parameter);
  g_autoptr(GdkMonitor) monitor =
      output == NO_OUTPUT ? NULL
                          : g_list_model_get_item(
                                gdk_display_get_monitors(gdk_display_get_default()), (guint)output);

  if (self->pattern)
    gtk_window_destroy(self->pattern);
  if (!monitor)
    return;
  g_set_weak_pointer(&self->pattern, mln_pattern_window_new(self->workspace, monitor));
  MLN_CONNECT(self->pattern, "unrealize", on_pattern_closed, self);
  g_simple_action_set_state(action_named(self, "pattern-output"), parameter);
  g_object_set_data(G_OBJECT(self->pattern), "workspace", self->workspace);
  MLN_CONNECT(monitor, "invalidate", on_unplugged, self->pattern);
  gtk_window_present(self->pattern);
  mln_stay_lit_for(self->pattern);
  if (!mln_output_of(monitor).is_exact)
    mln_workspace_toast(
        self->workspace,
        _("This output is scaled to %d%%, which blurs the pattern. Set it to 100%% or 200%%."),
        mln_output_of(monitor).percent);
}

/* The wall is most likely on an output that this window is not on. */
static int
likely_output(MlnWindow *self)
{
  GListModel *monitors = gdk_display_get_monitors(gdk_display_get_default());
  GdkMonitor *own = gdk_display_get_monitor_at_surface(gdk_display_get_default(),
                                                       gtk_native_get_surface(GTK_NATIVE(self)));

  for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);

    if (monitor != own)
      return (int)i;
  }
  return 0;
}

static void
choose_pattern(MlnWindow *self, GVariant *parameter)
{
  mln_workspace_set_pattern(
      self->workspace,
      (MlnTestPattern)CLAMP(g_variant_get_int32(parameter), 0, MLN_N_TEST_PATTERNS - 1),
      self->workspace->pattern_wall);
  if (self->workspace->engine->demo && !self->pattern && !self->rehearsal)
    rehearsal(self, NULL);
  else if (!self->workspace->engine->demo && !self->pattern)
    g_action_activate(G_ACTION(action_named(self, "pattern-output")),
                      g_variant_new_int32(likely_output(self)));
}

static void
on_pattern(MlnWindow *self)
{
  g_simple_action_set_state(action_named(self, "pattern"),
                            g_variant_new_int32((int)self->workspace->pattern));
}

static void
export_to(GtkWidget *window, const char *path)
{
  const MlnWindow *self = MLN_WINDOW(window);
  g_autoptr(GError) error = NULL;

  if (mln_test_pattern_save(self->workspace->pattern, self->workspace->pattern_wall,
                            self->export_width, self->export_height, path, &error))
    mln_workspace_toast(self->workspace, "%s", _("The pattern was saved"));
  else
    mln_tell(window, _("The File Could Not Be Saved"), error->message);
}

static void
on_size_chosen(MlnWindow *self, const char *response, AdwMessageDialog *dialog)
{
  GtkSpinButton *width =
      GTK_SPIN_BUTTON(gtk_widget_get_first_child(adw_message_dialog_get_extra_child(dialog)));
  GtkSpinButton *height =
      GTK_SPIN_BUTTON(gtk_widget_get_last_child(adw_message_dialog_get_extra_child(dialog)));

  gtk_spin_button_update(width);
  gtk_spin_button_update(height);
  self->export_width = gtk_spin_button_get_value_as_int(width);
  self->export_height = gtk_spin_button_get_value_as_int(height);
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Export the Pattern"),
                                  .save_as = mln_test_pattern_label(self->workspace->pattern),
                                  .kind = _("PNG Images"),
                                  .suffixes = (const char *[]){"png", NULL}},
                  export_to);
}

static void
export_pattern(MlnWindow *self, GVariant *parameter)
{
  GtkWidget *box = g_object_new(GTK_TYPE_BOX, "spacing", 6, "halign", GTK_ALIGN_CENTER, NULL);

  gtk_box_append(GTK_BOX(box), mln_spin_new(_("Width"), 16, PIXELS_MAX, self->export_width));
  gtk_box_append(GTK_BOX(box), gtk_label_new("×"));
  gtk_box_append(GTK_BOX(box), mln_spin_new(_("Height"), 16, PIXELS_MAX, self->export_height));
  MLN_CONNECT(mln_ask(GTK_WIDGET(self), _("Export the Pattern"),
                      _("Its width and height in pixels"), _("_Export…"), ADW_RESPONSE_SUGGESTED,
                      box),
              "response::accept", on_size_chosen, self);
}

static void
add_choice(MlnWindow *self, const char *name, int state, MlnActionFunc func)
{
  g_autoptr(GSimpleAction) action =
      g_simple_action_new_stateful(name, G_VARIANT_TYPE_INT32, g_variant_new_int32(state));

  MLN_CONNECT(action, "activate", func, self);
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
}

void
mln_window_add_pattern_actions(MlnWindow *self)
{
  static const MlnAction actions[] = {{"rehearsal", rehearsal}, {"export-pattern", export_pattern}};

  self->export_width = 3840;
  self->export_height = 2160;
  mln_window_add_actions(self, actions, G_N_ELEMENTS(actions));
  mln_window_enable_action(self, "rehearsal", self->workspace->engine->demo != NULL);
  add_choice(self, "pattern", (int)self->workspace->pattern, choose_pattern);
  add_choice(self, "pattern-output", NO_OUTPUT, choose_output);
  MLN_CONNECT(self->workspace, "pattern", on_pattern, self);
}
