#include "model/feature.h"
#include "ui/panel/row.h"

#define COLUMNS 12

typedef struct {
  const char *name;
  guint8 pad; /* the left or the right half */
  guint8 column;
  guint8 row;
  guint8 width;
  const char *icon;
} Key;

static const Key keys[] = {
    {"power", 0, 0, 0, 4, "system-shutdown-symbolic"},
    {"input", 0, 8, 0, 4},
    {"menu", 0, 0, 1, 4},
    {"up", 0, 4, 1, 4, "pan-up-symbolic"},
    {"info", 0, 8, 1, 4},
    {"left", 0, 0, 2, 4, "mullion-left-symbolic"},
    {"ok", 0, 4, 2, 4},
    {"right", 0, 8, 2, 4, "mullion-right-symbolic"},
    {"back", 0, 0, 3, 4},
    {"down", 0, 4, 3, 4, "pan-down-symbolic"},
    {"format", 0, 8, 3, 4},
    {"volume-down", 0, 0, 4, 4, "audio-volume-low-symbolic"},
    {"mute", 0, 4, 4, 4, "audio-volume-muted-symbolic"},
    {"volume-up", 0, 8, 4, 4, "audio-volume-high-symbolic"},
    {"1", 1, 0, 0, 4},
    {"2", 1, 4, 0, 4},
    {"3", 1, 8, 0, 4},
    {"4", 1, 0, 1, 4},
    {"5", 1, 4, 1, 4},
    {"6", 1, 8, 1, 4},
    {"7", 1, 0, 2, 4},
    {"8", 1, 4, 2, 4},
    {"9", 1, 8, 2, 4},
    {"0", 1, 4, 3, 4},
    {"red", 1, 0, 4, 3},
    {"green", 1, 3, 4, 3},
    {"yellow", 1, 6, 4, 3},
    {"blue", 1, 9, 4, 3},
};

typedef struct {
  MlnWorkspace *workspace;
  MlnGroup *group; /* the buttons' command menus keep both alive */
  const MlnFeature *feature;
  const MlnChoice *choice;
} Press;

static void
on_pressed(const Press *press)
{
  mln_group_request(press->workspace, press->group, press->feature,
                    mln_value_choice(press->choice->name), MLN_JOB_PLAIN);
}

static GtkWidget *
key_new(Press press, const char *icon)
{
  GtkWidget *button =
      icon ? gtk_button_new_from_icon_name(icon) : gtk_button_new_with_label(press.choice->label);
  g_autofree char *style = g_strconcat("key-", press.choice->name, NULL);
  MlnValue value = mln_value_choice(press.choice->name);
  Press *kept = g_memdup2(&press, sizeof press);

  mln_name_widget(button, press.choice->label);
  gtk_widget_set_tooltip_text(button, icon ? press.choice->label : NULL);
  gtk_widget_add_css_class(button, style);
  g_object_set_data_full(G_OBJECT(button), "press", kept, g_free);
  g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_pressed), kept);
  mln_add_command_menu(button, press.workspace, press.group, press.feature, &value);
  return button;
}

GtkWidget *
mln_keypad_new(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature)
{
  GtkWidget *remote = g_object_new(GTK_TYPE_BOX, "spacing", 30, "halign", GTK_ALIGN_CENTER,
                                   "css-classes", (const char *[]){"card", "remote", NULL}, NULL);
  GtkWidget *pads[2];
  int spare_row = 5;

  for (gsize i = 0; i < G_N_ELEMENTS(pads); i++) {
    pads[i] = g_object_new(GTK_TYPE_GRID, "row-spacing", 8, "column-spacing", 6,
                           "column-homogeneous", TRUE, "visible", FALSE, NULL);
    gtk_widget_set_direction(pads[i], GTK_TEXT_DIR_LTR);
    gtk_box_append(GTK_BOX(remote), pads[i]);
  }
  for (const MlnChoice *choice = feature->choices; choice < feature->choices + feature->n_choices;
       choice++) {
    const Key *known = keys;

    while (known < keys + G_N_ELEMENTS(keys) && !g_str_equal(known->name, choice->name))
      known++;
    Key key = known < keys + G_N_ELEMENTS(keys)
                  ? *known
                  : (Key){.row = (guint8)spare_row++, .width = COLUMNS};
    if (!mln_group_offers(group, feature->name, choice->name))
      continue;
    gtk_grid_attach(GTK_GRID(pads[key.pad]),
                    key_new((Press){workspace, group, feature, choice}, key.icon), key.column,
                    key.row, key.width, 1);
    gtk_widget_set_visible(pads[key.pad], TRUE);
  }
  return remote;
}
