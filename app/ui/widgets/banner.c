#include "ui/widgets/banner.h"

struct _MlnBanner {
  GtkBox parent_instance;

  GtkWidget *label; /* NULL until the banner is first shown */
  GtkWidget *buttons[4];
};

G_DEFINE_FINAL_TYPE(MlnBanner, mln_banner, GTK_TYPE_BOX)

static void
mln_banner_class_init(MlnBannerClass *klass)
{
}

static void
mln_banner_init(MlnBanner *self)
{
  gtk_box_set_spacing(GTK_BOX(self), 6);
  gtk_widget_add_css_class(GTK_WIDGET(self), "banner");
  gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}

static void
build(MlnBanner *self)
{
  self->label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                             "xalign", 0.0, "hexpand", TRUE, NULL);
  gtk_box_append(GTK_BOX(self), self->label);
  for (gsize i = 0; i < G_N_ELEMENTS(self->buttons); i++) {
    self->buttons[i] = mln_button_new("");
    gtk_box_append(GTK_BOX(self), self->buttons[i]);
  }
}

void
mln_banner_show(MlnBanner *self, MlnNotice notice)
{
  gtk_widget_set_visible(GTK_WIDGET(self), notice.text != NULL);
  if (!notice.text)
    return;
  if (!self->label)
    build(self);

  gtk_label_set_label(GTK_LABEL(self->label), notice.text);
  mln_set_style(GTK_WIDGET(self), "trouble", notice.is_trouble);
  for (gsize i = 0; i < G_N_ELEMENTS(self->buttons); i++) {
    gtk_widget_set_visible(self->buttons[i], notice.buttons[i].label != NULL);
    if (notice.buttons[i].label)
      g_object_set(self->buttons[i], "label", notice.buttons[i].label, "action-name",
                   notice.buttons[i].action, NULL);
  }
}
