/* Sends a control's value to the displays, after asking for confirmation where needed. Also has the
 * context menu that copies a control's commands as hex. */

#include "base/text.h"
#include "display/standby.h"
#include "model/feature.h"
#include "ui/panel/row.h"

typedef struct {
  MlnWorkspace *workspace;
  MlnGroup *group;
  const MlnFeature *feature;
  MlnValue value;
  gboolean has_value;
  MlnJobFlags flags;
} Request;

static void
request_free(gpointer data)
{
  Request *request = data;

  g_object_unref(request->workspace);
  g_object_unref(request->group);
  g_free(request);
}

static Request *
attach(GObject *owner, Request request)
{
  Request *copy = g_memdup2(&request, sizeof request);

  g_object_ref(copy->workspace);
  g_object_ref(copy->group);
  g_object_set_data_full(owner, "request", copy, request_free);
  return copy;
}

static void
carry_out(const Request *request)
{
  g_autoptr(MlnSettings) change = mln_settings_new_one(request->feature->name, request->value);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(mln_group_displays(request->group), change);

  mln_jobs_set(request->workspace->engine->jobs, request->feature->label, batch, request->flags);
}

static char *
warn_of_sleep(const Request *request)
{
  const GPtrArray *displays = mln_group_displays(request->group);
  gboolean switches_off =
      g_str_equal(request->feature->name, MLN_POWER) && mln_value_is_choice(&request->value, "off");
  MlnDisplay *first = NULL;
  guint count = 0;

  for (guint i = 0; switches_off && i < displays->len; i++)
    if (mln_display_may_not_wake(displays->pdata[i]) && count++ == 0)
      first = displays->pdata[i];
  if (count == 1 && mln_display_get_waking(first) == MLN_WAKING_DISABLED)
    return g_strdup_printf(_("The settings of %s let its network port sleep in standby, so Mullion "
                             "may be unable to switch it on again."),
                           mln_display_get_title(first));
  if (count == 1)
    return g_strdup_printf(
        _("%s may close its network port in standby, and its MAC address is not known, so Mullion "
          "may be unable to switch it on again. Enter the MAC address in its details to be safe."),
        mln_display_get_title(first));
  return count > 1 ? g_strdup_printf(
                         _("%s and others may close their network ports in standby, so Mullion "
                           "may be unable to switch them on again."),
                         mln_display_get_title(first))
                   : NULL;
}

void
mln_group_request(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature,
                  MlnValue value, MlnJobFlags flags)
{
  Request request = {.workspace = workspace,
                     .group = group,
                     .feature = feature,
                     .value = value,
                     .flags = feature->warning ? MLN_JOB_ANNOUNCED : flags};
  g_autofree char *sleep = warn_of_sleep(&request);

  if (!sleep && !feature->warning) {
    carry_out(&request);
    return;
  }
  AdwMessageDialog *dialog = sleep ? mln_ask(workspace->window, _("Switch Off?"), sleep,
                                             _("_Switch Off"), ADW_RESPONSE_DESTRUCTIVE, NULL)
                                   : mln_ask(workspace->window, feature->label, feature->warning,
                                             _("_Go Ahead"), ADW_RESPONSE_DESTRUCTIVE, NULL);
  g_signal_connect_swapped(dialog, "response::accept", G_CALLBACK(carry_out),
                           attach(G_OBJECT(dialog), request));
}

static void
copy_command(const Request *request, gboolean sets)
{
  const GPtrArray *displays = mln_group_displays(request->group);
  g_autoptr(GString) lines = g_string_new(NULL);
  g_autoptr(GError) error = NULL;

  for (guint i = 0; !error && i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    MlnValue value = request->has_value
                         ? request->value
                         : mln_display_get_reading(display, request->feature->name).value;
    g_autofree char *hex = mln_display_get_model(display)
                               ? mln_display_command_as_hex(display, request->feature->name,
                                                            sets ? &value : NULL, &error)
                               : NULL;

    if (hex)
      mln_text_append_item(lines, "\n", hex);
  }
  if (!error)
    gdk_clipboard_set_text(gtk_widget_get_clipboard(request->workspace->window), lines->str);
  if (error)
    mln_workspace_toast(request->workspace, "%s", error->message);
  else
    mln_workspace_toast(request->workspace, _("Copied %s"), lines->str);
}

static void
on_copy(GtkWidget *widget, GVariant *sets)
{
  copy_command(g_object_get_data(G_OBJECT(widget), "request"), g_variant_get_boolean(sets));
}

static void
detach_menu(GtkWidget *popover)
{
  if (gtk_widget_get_parent(popover))
    gtk_widget_unparent(popover);
}

static void
drop_menu(gpointer popover)
{
  detach_menu(popover);
  g_object_unref(popover);
}

/* Destroys the menu from an idle callback, because the chosen item's action runs after "closed". */
static void
on_menu_closed(GtkPopover *popover)
{
  g_idle_add_once(drop_menu, g_object_ref(popover));
}

static void
pop_up(GtkWidget *widget, const GdkRectangle *at)
{
  g_autoptr(GSimpleAction) copy = g_simple_action_new("copy", G_VARIANT_TYPE_BOOLEAN);
  const Request *request = g_object_get_data(G_OBJECT(widget), "request");
  g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
  g_autoptr(GMenu) menu = g_menu_new();

  if (request->feature->access & MLN_ACCESS_WRITE)
    g_menu_append(menu, _("Copy _Command"), "command.copy(true)");
  if (request->feature->access & MLN_ACCESS_READ)
    g_menu_append(menu, _("Copy the Command That _Reads It"), "command.copy(false)");
  MLN_CONNECT(copy, "activate", on_copy, widget);
  g_action_map_add_action(G_ACTION_MAP(actions), G_ACTION(copy));

  GtkWidget *popover = gtk_popover_menu_new_from_model(G_MENU_MODEL(menu));
  gtk_popover_set_pointing_to(GTK_POPOVER(popover), at);
  gtk_widget_insert_action_group(popover, "command", G_ACTION_GROUP(actions));
  gtk_widget_set_parent(popover, widget);
  MLN_CONNECT(widget, "destroy", detach_menu, popover);
  g_signal_connect(popover, "closed", G_CALLBACK(on_menu_closed), NULL);
  gtk_popover_popup(GTK_POPOVER(popover));
}

static void
on_secondary_click(GtkGesture *gesture, int presses, double x, double y)
{
  gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_CLAIMED);
  pop_up(gtk_event_controller_get_widget(GTK_EVENT_CONTROLLER(gesture)),
         &(GdkRectangle){(int)x, (int)y, 1, 1});
}

static gboolean
on_key(GtkEventController *controller, guint key, guint code, GdkModifierType state)
{
  GtkWidget *widget = gtk_event_controller_get_widget(controller);

  if (key != GDK_KEY_Menu && !(key == GDK_KEY_F10 && state & GDK_SHIFT_MASK))
    return GDK_EVENT_PROPAGATE;
  pop_up(widget,
         &(GdkRectangle){0, 0, gtk_widget_get_width(widget), gtk_widget_get_height(widget)});
  return GDK_EVENT_STOP;
}

void
mln_add_command_menu(GtkWidget *widget, MlnWorkspace *workspace, MlnGroup *group,
                     const MlnFeature *feature, const MlnValue *value)
{
  gboolean has_menu = g_object_get_data(G_OBJECT(widget), "request") != NULL;

  attach(G_OBJECT(widget), (Request){.workspace = workspace,
                                     .group = group,
                                     .feature = feature,
                                     .value = value ? *value : (MlnValue){0},
                                     .has_value = value != NULL});
  if (has_menu)
    return;

  GtkGesture *click = gtk_gesture_click_new();
  GtkEventController *keys = gtk_event_controller_key_new();
  gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), GDK_BUTTON_SECONDARY);
  /* Capture the right click before a slider jumps to it. An action's row does not capture it,
   * because each of its buttons has a context menu of its own. */
  if (feature->kind != MLN_KIND_ACTION)
    gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(click), GTK_PHASE_CAPTURE);
  g_signal_connect(click, "pressed", G_CALLBACK(on_secondary_click), NULL);
  g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), NULL);
  gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(click));
  gtk_widget_add_controller(widget, keys);
}
