#include "ui/dialogs/terms-dialog.h"

#include "base/file.h"

#include <math.h>

#define FORM "mln-form"
#define IMAGE_SIZE_MAX 20000000

/* A logo is scaled down to this, which keeps the site small and still prints sharply. */
#define LOGO_WIDTH 720
#define LOGO_HEIGHT 270

typedef struct {
  GtkEditable *client;
  GtkEditable *installer;
  AdwActionRow *logo_row;
  GtkWidget *clear;
  GtkSpinButton *luminance;
  GtkSpinButton *color;
  GBytes *logo;
} Form;

static void
form_free(Form *form)
{
  g_clear_pointer(&form->logo, g_bytes_unref);
  g_free(form);
}

static void
set_logo(GtkWidget *list, GBytes *logo)
{
  Form *form = g_object_get_data(G_OBJECT(list), FORM);

  g_clear_pointer(&form->logo, g_bytes_unref);
  form->logo = logo ? g_bytes_ref(logo) : NULL;
  adw_action_row_set_subtitle(form->logo_row, logo ? _("Kept in the site") : _("None"));
  gtk_widget_set_visible(form->clear, logo != NULL);
}

static GBytes *
load_as_png(const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, IMAGE_SIZE_MAX, error);
  g_autoptr(GInputStream) stream = bytes ? g_memory_input_stream_new_from_bytes(bytes) : NULL;
  g_autoptr(GdkPixbuf) image =
      stream
          ? gdk_pixbuf_new_from_stream_at_scale(stream, LOGO_WIDTH, LOGO_HEIGHT, TRUE, NULL, error)
          : NULL;
  char *png;
  gsize len;

  if (image && gdk_pixbuf_save_to_buffer(image, &png, &len, "png", error, NULL))
    return g_bytes_new_take(png, len);
  mln_file_blame(error, path);
  return NULL;
}

static void
on_logo_chosen(GtkWidget *list, const char *path)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GBytes) logo = gtk_widget_get_mapped(list) ? load_as_png(path, &error) : NULL;

  if (logo)
    set_logo(list, logo);
  else if (error)
    mln_tell(list, _("The Logo Could Not Be Read"), error->message);
}

static void
on_choose_logo(GtkWidget *list)
{
  mln_choose_file(list,
                  &(MlnFileQuery){.title = _("Logo"),
                                  .kind = _("Images"),
                                  .suffixes = (const char *[]){"png", "jpg", "jpeg", "svg", NULL}},
                  on_logo_chosen);
}

static void
on_clear_logo(GtkWidget *list)
{
  set_logo(list, NULL);
}

static double
read_spin(GtkSpinButton *spin)
{
  double scale = pow(10, gtk_spin_button_get_digits(spin));

  gtk_spin_button_update(spin);
  return round(gtk_spin_button_get_value(spin) * scale) / scale;
}

static void
on_accepted(MlnWorkspace *workspace, const char *response, AdwMessageDialog *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(adw_message_dialog_get_extra_child(dialog)), FORM);

  mln_site_set_terms(
      workspace->engine->site,
      &(MlnTerms){.client = gtk_editable_get_text(form->client),
                  .installer = gtk_editable_get_text(form->installer),
                  .logo = form->logo,
                  .tolerance = {read_spin(form->luminance), read_spin(form->color)}});
}

/* Adds a row with a spin button for a tolerance. @least is both its minimum and its step. */
static GtkSpinButton *
add_limit(GtkWidget *list, const char *title, double least, double most, double value)
{
  AdwActionRow *row = mln_action_row_new(title, NULL, NULL);
  GtkSpinButton *spin = GTK_SPIN_BUTTON(mln_spin_new(title, 0, 1, 0));

  gtk_spin_button_configure(spin, gtk_adjustment_new(value, least, most, least, 10 * least, 0), 0,
                            (guint)lround(-log10(least)));
  gtk_editable_set_width_chars(GTK_EDITABLE(spin), 6);
  adw_action_row_add_suffix(row, GTK_WIDGET(spin));
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));
  return spin;
}

void
mln_terms_dialog_present(MlnWorkspace *workspace, GtkWidget *parent)
{
  MlnTerms terms = mln_site_get_terms(workspace->engine->site);
  GtkWidget *list = mln_list_new();
  Form *form = g_new0(Form, 1);

  g_object_set_data_full(G_OBJECT(list), FORM, form, (GDestroyNotify)form_free);
  form->client = mln_list_add_entry(GTK_LIST_BOX(list), _("Client"), terms.client);
  form->installer = mln_list_add_entry(GTK_LIST_BOX(list), _("Installer"), terms.installer);
  form->logo_row = mln_action_row_new(_("Logo"), NULL, NULL);
  form->clear = mln_icon_button_new("edit-clear-symbolic", _("Remove the Logo"));

  GtkWidget *choose = mln_icon_button_new("document-open-symbolic", _("Choose a Logo"));
  adw_action_row_add_suffix(form->logo_row, form->clear);
  adw_action_row_add_suffix(form->logo_row, choose);
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(form->logo_row));
  form->luminance = add_limit(list, _("Luminance, in Percent"), MLN_TOLERANCE_LEAST.luminance,
                              MLN_TOLERANCE_MOST.luminance, terms.tolerance.luminance);
  form->color = add_limit(list, _("Color, as Δu′v′"), MLN_TOLERANCE_LEAST.color,
                          MLN_TOLERANCE_MOST.color, terms.tolerance.color);
  set_logo(list, terms.logo);
  MLN_CONNECT(choose, "clicked", on_choose_logo, list);
  MLN_CONNECT(form->clear, "clicked", on_clear_logo, list);
  MLN_CONNECT(mln_ask(parent, _("Report Details"),
                      _("For the report’s first page. A wall passes if each tile is this close to "
                        "its median white."),
                      _("_Save"), ADW_RESPONSE_SUGGESTED, list),
              "response::accept", on_accepted, workspace);
}
