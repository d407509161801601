/* The tool that divides the wall into zones, each showing one picture from its own input. */

#include "model/feature.h"
#include "site/tiling.h"
#include "ui/wall/tools/applying.h"
#include "ui/wall/tools/tool.h"

struct _MlnZonesTool {
  MlnTool tool;

  GtkDropDown *input;
  GtkButton *make;
  GtkWidget *whole;
  GtkWidget *apply;

  GPtrArray *inputs; /* the MlnChoice behind each item but the first */
};

G_DEFINE_FINAL_TYPE(MlnZonesTool, mln_zones_tool, MLN_TYPE_TOOL)

static GPtrArray *
list_selected(const MlnTool *tool)
{
  MlnZone zone = mln_wall_view_get_selection(tool->view);
  GPtrArray *displays = g_ptr_array_new();

  for (guint row = zone.row; row < zone.row + zone.size.rows; row++)
    for (guint column = zone.column; column < zone.column + zone.size.columns; column++) {
      MlnDisplay *display =
          mln_wall_get_tile(tool->wall, row * mln_wall_get_size(tool->wall).columns + column);

      if (display)
        g_ptr_array_add(displays, display);
    }
  return displays;
}

static const MlnChoice *
chosen_input(const MlnZonesTool *self)
{
  guint selected = gtk_drop_down_get_selected(self->input);

  return selected > 0 && selected <= self->inputs->len ? self->inputs->pdata[selected - 1] : NULL;
}

static void
list_inputs(MlnZonesTool *self)
{
  g_autoptr(GPtrArray) displays = list_selected(&self->tool);
  g_autoptr(MlnGroup) group = mln_group_new(displays);
  g_autoptr(GPtrArray) inputs = g_ptr_array_new();
  g_autoptr(GtkStringList) labels =
      gtk_string_list_new((const char *[]){_("Keep the Input"), NULL});
  const MlnFeature *feature = mln_model_feature(mln_group_model(group), MLN_INPUT);

  for (guint i = 0; feature && i < feature->n_choices; i++)
    if (mln_group_offers(group, MLN_INPUT, feature->choices[i].name)) {
      g_ptr_array_add(inputs, (gpointer)&feature->choices[i]);
      gtk_string_list_append(labels, feature->choices[i].label);
    }
  if (gtk_drop_down_get_model(self->input) && mln_arrays_equal(inputs, self->inputs))
    return;
  g_ptr_array_unref(self->inputs);
  self->inputs = g_steal_pointer(&inputs);
  gtk_drop_down_set_model(self->input, G_LIST_MODEL(labels));
}

static void
refresh(MlnTool *tool)
{
  MlnZonesTool *self = MLN_ZONES_TOOL(tool);
  MlnSize size = mln_wall_view_get_selection(tool->view).size;
  g_autofree char *label = g_strdup_printf(_("Make a %u×%u Picture"), size.columns, size.rows);

  gtk_button_set_label(self->make, label);
  gtk_widget_set_sensitive(self->whole, mln_wall_get_zones(tool->wall)->len > 0);
  mln_set_style(self->apply, "suggested-action",
                mln_tiling_count(tool->wall).of[MLN_TILE_DIFFERS] > 0);
  list_inputs(self);
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  MlnZone zone = mln_wall_zone_at(tool->wall, tile);
  g_autofree char *size = g_strdup_printf("%u×%u", zone.size.columns, zone.size.rows);
  const MlnFeature *input =
      display ? mln_model_feature(mln_display_get_model(display), MLN_INPUT) : NULL;
  g_autofree char *label =
      input && *zone.input ? mln_feature_choice_label(input, zone.input) : NULL;
  g_autofree char *what =
      g_strjoin(" · ", zone.size.columns * zone.size.rows > 1 ? size : _("Single"), label, NULL);

  mln_tool_describe_tiling(tool, tile, display, look);
  if (display &&
      (mln_display_get_state(display) == MLN_STATE_ON || mln_display_is_planned(display)))
    g_string_assign(look->note, what);
}

static void
on_make(MlnZonesTool *self)
{
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->tool.workspace->engine->jobs, _("Zones"), MLN_JOB_PLAIN);
  MlnZone zone = mln_wall_view_get_selection(self->tool.view);

  g_strlcpy(zone.input, chosen_input(self) ? chosen_input(self)->name : "", sizeof zone.input);
  mln_wall_add_zone(self->tool.wall, &zone);
}

static void
on_whole(MlnZonesTool *self)
{
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->tool.workspace->engine->jobs, _("Zones"), MLN_JOB_PLAIN);

  mln_wall_clear_zones(self->tool.wall);
}

static void
on_apply(MlnZonesTool *self)
{
  mln_applying_start(self->tool.workspace, self->tool.wall);
}

static void
mln_zones_tool_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_ZONES_TOOL(object)->inputs);
  G_OBJECT_CLASS(mln_zones_tool_parent_class)->finalize(object);
}

static void
mln_zones_tool_class_init(MlnZonesToolClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_zones_tool_finalize;

  MLN_TOOL_CLASS(klass)->refresh = refresh;
  MLN_TOOL_CLASS(klass)->describe = describe;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/zones-tool.ui"));
  MLN_CHILD(MlnZonesTool, input);
  MLN_CHILD(MlnZonesTool, make);
  MLN_CHILD(MlnZonesTool, whole);
  MLN_CHILD(MlnZonesTool, apply);
  MLN_CALLBACK(on_make);
  MLN_CALLBACK(on_whole);
  MLN_CALLBACK(on_apply);
}

static void
mln_zones_tool_init(MlnZonesTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->inputs = g_ptr_array_new();
}
