#include "ui/dialogs/clone-dialog.h"

#include "base/text.h"
#include "site/address-map.h"
#include "site/store/clone.h"
#include "site/store/site-file.h"

#define FORM "mln-form"
#define LIST_HEIGHT_MAX 230

typedef struct {
  MlnWorkspace *workspace;
  GtkEditable *name;
  GPtrArray *networks; /* the site's, as text */
  GPtrArray *entries;  /* a GtkEditable for each */
  GtkLabel *hint;
} Form;

static void
form_free(Form *form)
{
  g_object_unref(form->workspace);
  g_ptr_array_unref(form->networks);
  g_ptr_array_unref(form->entries);
  g_free(form);
}

static GStrv
list_rules(const Form *form)
{
  g_autoptr(GStrvBuilder) rules = g_strv_builder_new();

  for (guint i = 0; i < form->networks->len; i++) {
    const char *old = form->networks->pdata[i];
    g_autofree char *typed = mln_text_clean(gtk_editable_get_text(form->entries->pdata[i]));
    g_autofree char *rule = g_strjoin("=", old, typed, NULL);

    if (*typed && !g_str_equal(typed, old))
      g_strv_builder_add(rules, rule);
  }
  return g_strv_builder_end(rules);
}

static void
check(GtkWidget *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  g_auto(GStrv) rules = list_rules(form);
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnAddressMap) map = mln_address_map_parse((const char *const *)rules, &error);

  gtk_label_set_label(form->hint,
                      error ? error->message
                            : _("Change each network that can be reached from both sites. A "
                                "display keeps the last number of its address."));
  mln_set_style(GTK_WIDGET(form->hint), "error", error != NULL);
  mln_set_style(GTK_WIDGET(form->hint), "dim-label", error == NULL);
  adw_message_dialog_set_response_enabled(ADW_MESSAGE_DIALOG(dialog), "accept", map != NULL);
}

/* What the dialog held, kept on the window while the file is chosen. */
typedef struct {
  MlnWorkspace *workspace;
  char *name;
  GStrv rules;
} Request;

static void
request_free(Request *request)
{
  g_free(request->name);
  g_strfreev(request->rules);
  g_free(request);
}

static void choose_file(GtkWidget *window);

static void
clone_to(GtkWidget *window, const char *path)
{
  const Request *request = g_object_get_data(G_OBJECT(window), "mln-clone");
  g_autofree char *file = g_filename_display_basename(path);
  g_autoptr(GError) error = NULL;
  MlnCloneCounts counts;

  if (mln_site_clone(request->workspace->engine->site, path, request->name,
                     (const char *const *)request->rules, &counts, &error))
    g_object_set(mln_workspace_toast(request->workspace, _("The site was cloned as %s"), file),
                 "button-label", _("_Open"), "action-target", g_variant_new_bytestring(path),
                 "action-name", "win.open-recent", "timeout", 15, NULL);
  else
    MLN_CONNECT(mln_ask(window, _("The Site Was Not Cloned"), error->message,
                        _("Choose _Another File…"), ADW_RESPONSE_DEFAULT, NULL),
                "response::accept", choose_file, window);
}

static void
choose_file(GtkWidget *window)
{
  const Request *request = g_object_get_data(G_OBJECT(window), "mln-clone");

  mln_choose_file(window,
                  &(MlnFileQuery){.title = _("Clone the Site"),
                                  .save_as = *request->name ? request->name : _("New Site"),
                                  .kind = _("Mullion Sites"),
                                  .suffixes = (const char *[]){&MLN_SITE_SUFFIX[1], NULL}},
                  clone_to);
}

static void
on_accepted(GtkWidget *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  Request request = {.workspace = form->workspace,
                     .name = mln_text_clean(gtk_editable_get_text(form->name)),
                     .rules = list_rules(form)};

  g_object_set_data_full(G_OBJECT(form->workspace->window), "mln-clone",
                         g_memdup2(&request, sizeof request), (GDestroyNotify)request_free);
  choose_file(form->workspace->window);
}

static void
add_networks(Form *form, GtkListBox *list)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(form->workspace->engine->site);
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *network =
        mln_endpoint_name_network(&mln_display_get_address(displays->pdata[i])->endpoint);

    if (!g_hash_table_add(seen, g_strdup(network)))
      continue;

    /* Translators: a network such as 192.0.2.0/24, a host or a serial port. */
    g_autofree char *title = g_strdup_printf(_("In Place of %s"), network);
    g_ptr_array_add(form->entries, mln_list_add_entry(list, title, network));
    g_ptr_array_add(form->networks, g_steal_pointer(&network));
  }
}

void
mln_clone_dialog_present(MlnWorkspace *workspace)
{
  GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 8));
  GtkListBox *list = GTK_LIST_BOX(mln_list_new());
  Form *form = g_new0(Form, 1);

  form->workspace = g_object_ref(workspace);
  form->networks = g_ptr_array_new_with_free_func(g_free);
  form->entries = g_ptr_array_new();
  form->name = mln_list_add_entry(list, _("Name of the New Site"), "");
  add_networks(form, list);
  form->hint = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                            "xalign", 0.0, "max-width-chars", 40, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(form->hint), "caption");
  g_object_set(list, "margin-top", 3, "margin-bottom", 3, "margin-start", 3, "margin-end", 3, NULL);
  gtk_box_append(box, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", list, "hscrollbar-policy",
                                   GTK_POLICY_NEVER, "propagate-natural-height", TRUE,
                                   "max-content-height", LIST_HEIGHT_MAX, NULL));
  gtk_box_append(box, GTK_WIDGET(form->hint));

  AdwMessageDialog *dialog =
      mln_ask(workspace->window, _("Clone the Site"),
              _("The new site gets the walls, settings, scenes and timetable. Serial numbers, MAC "
                "addresses, measurements, color adjustments and history stay here."),
              _("C_lone…"), ADW_RESPONSE_SUGGESTED, GTK_WIDGET(box));
  g_object_set_data_full(G_OBJECT(dialog), FORM, form, (GDestroyNotify)form_free);
  for (guint i = 0; i < form->entries->len; i++)
    MLN_CONNECT(form->entries->pdata[i], "changed", check, dialog);
  g_signal_connect(dialog, "response::accept", G_CALLBACK(on_accepted), NULL);
  check(GTK_WIDGET(dialog));
  gtk_widget_grab_focus(GTK_WIDGET(form->name));
}
