#include "ui/dialogs/pin-dialog.h"

#include "display/describe.h"
#include "link/pin-store.h"

#define REQUEST "mln-request"

typedef struct {
  GArray *places; /* MlnEndpoint */
  guint n_named;  /* the first so many are what the user asked for */
  GtkEditable *entry;
  GtkCheckButton *others;
  GPtrArray *displays;               /* one for each place, or NULL */
  void (*stored)(GtkWidget *parent); /* if there are no @displays */
} Request;

gboolean
mln_display_wants_pin(MlnDisplay *display)
{
  return mln_error_is(mln_display_get_trouble(display), MLN_ERROR_SECURED) &&
         mln_display_get_address(display)->endpoint.kind == MLN_ENDPOINT_TCP;
}

gboolean
mln_displays_want_pin(const GPtrArray *displays)
{
  for (guint i = 0; i < displays->len; i++)
    if (mln_display_wants_pin(displays->pdata[i]))
      return TRUE;
  return FALSE;
}

static void
request_free(Request *request)
{
  g_array_unref(request->places);
  g_clear_pointer(&request->displays, g_ptr_array_unref);
  g_free(request);
}

static void
check_pin(AdwMessageDialog *dialog, GtkEditable *entry)
{
  adw_message_dialog_set_response_enabled(
      dialog, "accept", mln_pin_parse(gtk_editable_get_text(entry), &(MlnPin){{0}}, NULL));
}

/* Leaves in @places only those that have got the PIN. */
static gboolean
store(const Request *request, GtkWidget *parent)
{
  g_autoptr(GError) error = NULL;
  MlnPin pin;

  if (!gtk_check_button_get_active(request->others))
    g_array_set_size(request->places, request->n_named);
  if (mln_pin_parse(gtk_editable_get_text(request->entry), &pin, &error) &&
      mln_pin_store_put(request->places, &pin, &error))
    return TRUE;
  mln_tell(parent, _("The PIN Could Not Be Saved"), error->message);
  return FALSE;
}

/* Takes what is in @request. */
static AdwMessageDialog *
present(GtkWidget *parent, const char *names, Request request)
{
  guint more = request.places->len - request.n_named;
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
  /* Translators: one or more displays. */
  g_autofree char *body = g_strdup_printf(
      _("Enter the Secured Protocol PIN of %s. It is kept for you on this computer, and not in the "
        "site file. A few wrong PINs lock a display."),
      names);
  g_autofree char *also =
      g_strdup_printf(ngettext("Also for %u other display that needs a PIN",
                               "Also for %u other displays that need a PIN", more),
                      more);

  request.entry =
      g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("4 to 8 digits"), "visibility", FALSE,
                   "input-purpose", GTK_INPUT_PURPOSE_PIN, "activates-default", TRUE, NULL);
  request.others = g_object_new(GTK_TYPE_CHECK_BUTTON, "label", also, "visible", more > 0, NULL);
  mln_name_widget(GTK_WIDGET(request.entry), _("PIN"));
  gtk_box_append(GTK_BOX(box), GTK_WIDGET(request.entry));
  gtk_box_append(GTK_BOX(box), GTK_WIDGET(request.others));

  AdwMessageDialog *dialog =
      mln_ask(parent, _("Enter PIN"), body, _("C_onnect"), ADW_RESPONSE_SUGGESTED, box);
  g_object_set_data_full(G_OBJECT(dialog), REQUEST, g_memdup2(&request, sizeof request),
                         (GDestroyNotify)request_free);
  MLN_CONNECT(request.entry, "changed", check_pin, dialog);
  check_pin(dialog, request.entry);
  gtk_widget_grab_focus(GTK_WIDGET(request.entry));
  return dialog;
}

static void
on_tried(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnWorkspace) workspace = user_data;
  g_autoptr(GPtrArray) failed = g_ptr_array_new();
  const GError *error = NULL;

  for (guint i = 0; i < mln_batch_len(MLN_BATCH(source)); i++) {
    const MlnStep *step = mln_batch_step(MLN_BATCH(source), i);

    error = error ? error : step->outcome->connection;
    if (error && g_error_matches(step->outcome->connection, error->domain, error->code))
      g_ptr_array_add(failed, step->display);
  }
  if (!workspace->window || mln_error_is_cancelled(error))
    return;

  g_autofree char *names = mln_displays_describe(failed);
  if (error)
    mln_workspace_toast(workspace, "%s: %s", names, error->message);
  else
    mln_workspace_toast(workspace, "%s", _("The PIN was accepted"));
}

static void
on_entered(MlnWorkspace *workspace, const char *response, GObject *dialog)
{
  const Request *request = g_object_get_data(dialog, REQUEST);

  if (!workspace->window || !store(request, workspace->window))
    return;
  g_ptr_array_set_size(request->displays, (int)request->places->len);

  g_autoptr(MlnSettings) power = mln_settings_new_one(MLN_POWER, (MlnValue){0});
  g_autoptr(MlnBatch) batch = mln_batch_new_for(request->displays, power);
  mln_batch_read_async(batch, NULL, on_tried, g_object_ref(workspace));
}

static void
add_wanting(const Request *request, const GPtrArray *displays, GHashTable *seen)
{
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];

    if (!mln_display_wants_pin(display) || !g_hash_table_add(seen, display))
      continue;
    g_ptr_array_add(request->displays, g_object_ref(display));
    g_array_append_vals(request->places, &mln_display_get_address(display)->endpoint, 1);
  }
}

void
mln_pin_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  if (!mln_displays_want_pin(displays))
    return;

  g_autoptr(GPtrArray) all = mln_site_list_displays(workspace->engine->site);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  Request request = {.places = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint)),
                     .displays = g_ptr_array_new_with_free_func(g_object_unref)};

  add_wanting(&request, displays, seen);
  request.n_named = request.places->len;

  g_autofree char *names = mln_displays_describe(request.displays);
  add_wanting(&request, all, seen);
  MLN_CONNECT(present(workspace->window, names, request), "response::accept", on_entered,
              workspace);
}

static void
on_entered_for_places(GtkWidget *parent, const char *response, GObject *dialog)
{
  const Request *request = g_object_get_data(dialog, REQUEST);

  if (store(request, parent))
    request->stored(parent);
}

void
mln_pin_dialog_present_for_places(GtkWidget *parent, const GArray *places,
                                  void (*stored)(GtkWidget *parent))
{
  g_autofree char *name = mln_endpoint_to_string(&g_array_index(places, MlnEndpoint, 0));
  Request request = {.places = g_array_copy((GArray *)places), .n_named = 1, .stored = stored};

  MLN_CONNECT(present(parent, name, request), "response::accept", on_entered_for_places, parent);
}
