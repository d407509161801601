#include "ui/scenes/light-row.h"

#include "site/scene-light.h"

struct _MlnSceneLightRow {
  AdwActionRow parent_instance;

  MlnSite *site;
  MlnSnapshot *scene;
  GtkWidget *add;
  GtkWidget *spin;
  GtkWidget *remove;
  gboolean is_refreshing;
};

G_DEFINE_FINAL_TYPE(MlnSceneLightRow, mln_scene_light_row, ADW_TYPE_ACTION_ROW)

void
mln_scene_light_row_refresh(MlnSceneLightRow *self)
{
  g_autoptr(GPtrArray) displays = mln_scene_list_dimmable(self->site, self->scene);
  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(self->site, displays);
  gboolean is_mixed;
  guint percent = mln_scene_get_light(self->scene, &is_mixed);
  g_autofree char *light = mln_dimmer_describe(dimmer, MAX(percent, dimmer->least));

  gtk_widget_set_visible(GTK_WIDGET(self), dimmer->limiter != NULL);
  adw_action_row_set_subtitle(ADW_ACTION_ROW(self),
                              percent == 0 ? _("Dims the matched tiles, and keeps them matched")
                              : is_mixed   ? _("Mixed")
                                           : light);
  gtk_widget_set_visible(self->add, percent == 0);
  gtk_widget_set_visible(self->spin, percent > 0);
  gtk_widget_set_visible(self->remove, percent > 0);
  self->is_refreshing = TRUE;
  gtk_spin_button_set_range(GTK_SPIN_BUTTON(self->spin), dimmer->least, 100);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(self->spin), percent);
  self->is_refreshing = FALSE;
}

static void
on_edited(MlnSceneLightRow *self, GtkWidget *control)
{
  if (self->is_refreshing)
    return;
  mln_scene_set_light(self->scene, self->site,
                      control == self->add ? 100
                      : control == self->remove
                          ? 0
                          : (guint)gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(self->spin)));
  mln_scene_light_row_refresh(self);
  if (control != self->spin)
    gtk_widget_grab_focus(control == self->add ? self->spin : self->add);
  g_signal_emit_by_name(self, "edited");
}

static void
mln_scene_light_row_finalize(GObject *object)
{
  mln_snapshot_unref(MLN_SCENE_LIGHT_ROW(object)->scene);
  g_object_unref(MLN_SCENE_LIGHT_ROW(object)->site);
  G_OBJECT_CLASS(mln_scene_light_row_parent_class)->finalize(object);
}

static void
mln_scene_light_row_class_init(MlnSceneLightRowClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_scene_light_row_finalize;
  g_signal_new("edited", MLN_TYPE_SCENE_LIGHT_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
mln_scene_light_row_init(MlnSceneLightRow *self)
{
  g_autofree char *tip = g_strdup_printf(_("Take %s out of the scene"), _("Wall Brightness"));

  g_object_set(self, "use-markup", FALSE, "title", _("Wall Brightness"), NULL);
  self->add = mln_button_new(_("Set Wall Brightness"));
  self->spin = mln_spin_new(_("Wall brightness, in percent"), 1, 100, 100);
  self->remove = mln_icon_button_new("user-trash-symbolic", tip);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->add);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->spin);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->remove);
  MLN_CONNECT(self->add, "clicked", on_edited, self);
  MLN_CONNECT(self->spin, "value-changed", on_edited, self);
  MLN_CONNECT(self->remove, "clicked", on_edited, self);
}

MlnSceneLightRow *
mln_scene_light_row_new(MlnSite *site, MlnSnapshot *scene)
{
  MlnSceneLightRow *self = g_object_new(MLN_TYPE_SCENE_LIGHT_ROW, NULL);

  self->site = g_object_ref(site);
  self->scene = mln_snapshot_ref(scene);
  mln_scene_light_row_refresh(self);
  return self;
}
