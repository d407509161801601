#include "ui/widgets/banner.h"

struct _MlnBanner {
  GtkBox parent_instance;

  GtkWidget *label; /* NULL until the banner is first shown */
  GtkWidget *button;
  GtkWidget *more;
  char *listed; /* the labels in the menu of @more */
};

G_DEFINE_FINAL_TYPE(MlnBanner, mln_banner, GTK_TYPE_BOX)

static void
mln_banner_finalize(GObject *object)
{
  g_free(MLN_BANNER(object)->listed);
  G_OBJECT_CLASS(mln_banner_parent_class)->finalize(object);
}

static void
mln_banner_class_init(MlnBannerClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_banner_finalize;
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
  self->button = mln_button_new("");
  self->more =
      g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "view-more-symbolic", "has-frame", FALSE,
                   "valign", GTK_ALIGN_CENTER, "tooltip-text", _("Other Actions"), NULL);
  mln_name_widget(self->more, _("Other Actions"));
  mln_name_widget(gtk_widget_get_first_child(self->more), _("Other Actions"));
  gtk_box_append(GTK_BOX(self), self->button);
  gtk_box_append(GTK_BOX(self), self->more);
}

static void
show_actions(MlnBanner *self, const MlnNotice *notice)
{
  g_autoptr(GMenu) menu = g_menu_new();
  g_autoptr(GString) listed = g_string_new(NULL);
  gboolean has_main = FALSE;

  for (gsize i = 0; i < G_N_ELEMENTS(notice->buttons); i++) {
    const char *label = notice->buttons[i].label;

    if (label && !has_main) {
      g_object_set(self->button, "label", label, "action-name", notice->buttons[i].action, NULL);
      has_main = TRUE;
    } else if (label) {
      g_menu_append(menu, label, notice->buttons[i].action);
      g_string_append_printf(listed, "%s %s\n", label, notice->buttons[i].action);
    }
  }
  gtk_widget_set_visible(self->button, has_main);
  gtk_widget_set_visible(self->more, listed->len > 0);
  /* A new model would close the menu while the user is in it. */
  if (listed->len == 0 || g_strcmp0(listed->str, self->listed) == 0)
    return;
  gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(self->more), G_MENU_MODEL(menu));
  g_free(self->listed);
  self->listed = g_strdup(listed->str);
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
  show_actions(self, &notice);
}
