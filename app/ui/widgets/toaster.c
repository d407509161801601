#include "ui/widgets/toaster.h"

#include "ui/widgets/common.h"

struct _MlnToaster {
  AdwBin parent_instance;
  GtkRevealer *revealer;
  GtkLabel *title;
  GtkButton *button;
  AdwToast *toast;
  guint timeout;
};

G_DEFINE_FINAL_TYPE(MlnToaster, mln_toaster, ADW_TYPE_BIN)

static void
dismiss(MlnToaster *self)
{
  mln_toaster_show(self, NULL);
}

static gboolean
on_timeout(gpointer toaster)
{
  MlnToaster *self = toaster;

  if (gtk_widget_get_state_flags(GTK_WIDGET(self)) &
      (GTK_STATE_FLAG_PRELIGHT | GTK_STATE_FLAG_FOCUS_WITHIN))
    return G_SOURCE_CONTINUE;
  self->timeout = 0;
  dismiss(self);
  return G_SOURCE_REMOVE;
}

static void
refresh(MlnToaster *self)
{
  const char *button = adw_toast_get_button_label(self->toast);

  gtk_label_set_text(self->title, adw_toast_get_title(self->toast));
  gtk_button_set_label(self->button, button ? button : "");
  gtk_widget_set_visible(GTK_WIDGET(self->button), button && *button);
  g_clear_handle_id(&self->timeout, g_source_remove);
  self->timeout = g_timeout_add(adw_toast_get_timeout(self->toast) * 1000, on_timeout, self);
}

static void
on_button_clicked(MlnToaster *self)
{
  g_autoptr(AdwToast) toast = self->toast ? g_object_ref(self->toast) : NULL;

  if (!toast)
    return;
  dismiss(self);
  if (adw_toast_get_action_name(toast))
    gtk_widget_activate_action_variant(GTK_WIDGET(self), adw_toast_get_action_name(toast),
                                       adw_toast_get_action_target_value(toast));
  g_signal_emit_by_name(toast, "button-clicked");
}

static void
forget_toast(MlnToaster *self)
{
  if (self->toast)
    g_signal_handlers_disconnect_by_data(self->toast, self);
  g_clear_object(&self->toast);
  g_clear_handle_id(&self->timeout, g_source_remove);
}

void
mln_toaster_show(MlnToaster *self, AdwToast *toast)
{
  forget_toast(self);
  if (toast) {
    self->toast = g_object_ref(toast);
    MLN_CONNECT(toast, "notify", refresh, self);
    refresh(self);
  }
  gtk_widget_set_can_target(GTK_WIDGET(self), toast != NULL);
  gtk_revealer_set_reveal_child(self->revealer, toast != NULL);
}

static void
mln_toaster_dispose(GObject *object)
{
  forget_toast(MLN_TOASTER(object));
  G_OBJECT_CLASS(mln_toaster_parent_class)->dispose(object);
}

static void
mln_toaster_class_init(MlnToasterClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_toaster_dispose;
}

static void
mln_toaster_init(MlnToaster *self)
{
  GtkBox *box = g_object_new(GTK_TYPE_BOX, "css-name", "toast", "accessible-role",
                             GTK_ACCESSIBLE_ROLE_ALERT, NULL);
  GtkWidget *close = gtk_button_new_from_icon_name("window-close-symbolic");

  self->title =
      g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0,
                   "lines", 3, "ellipsize", PANGO_ELLIPSIZE_END, "margin-start", 6, "margin-end", 6,
                   "margin-top", 4, "margin-bottom", 4, "max-width-chars", 70, NULL);
  self->button = g_object_new(GTK_TYPE_BUTTON, "use-underline", TRUE, "valign", GTK_ALIGN_CENTER,
                              "focus-on-click", FALSE, NULL);
  self->revealer = g_object_new(GTK_TYPE_REVEALER, "transition-type",
                                GTK_REVEALER_TRANSITION_TYPE_SLIDE_UP, "child", box, NULL);
  g_object_set(close, "valign", GTK_ALIGN_CENTER, "focus-on-click", FALSE, "has-frame", FALSE,
               NULL);
  gtk_widget_add_css_class(close, "circular");
  gtk_widget_add_css_class(GTK_WIDGET(self->title), "heading");
  mln_name_widget(close, _("Dismiss"));
  MLN_CONNECT(self->button, "clicked", on_button_clicked, self);
  MLN_CONNECT(close, "clicked", dismiss, self);
  gtk_box_append(box, GTK_WIDGET(self->title));
  gtk_box_append(box, GTK_WIDGET(self->button));
  gtk_box_append(box, close);
  adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(self->revealer));
}

MlnToaster *
mln_toaster_new(GtkOverlay *overlay)
{
  MlnToaster *self = g_object_new(MLN_TYPE_TOASTER, "halign", GTK_ALIGN_CENTER, "valign",
                                  GTK_ALIGN_END, "can-target", FALSE, NULL);

  gtk_overlay_add_overlay(overlay, GTK_WIDGET(self));
  return self;
}
