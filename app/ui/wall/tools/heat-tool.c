/* Colors the wall by temperature, hours, or measured luminance, color or seams. */

#include "job/match/match.h"
#include "model/feature.h"
#include "site/evenness.h"
#include "ui/wall/tools/tool.h"

/* The color scale spans at least this range, so that a difference of one degree does not look like
 * a fault. */
#define DEGREES_LEAST 12
#define HOURS_LEAST 500

struct _MlnHeatTool {
  MlnTool tool;

  GtkCheckButton *temperature;
  GtkCheckButton *luminance;
  GtkCheckButton *color;
  GtkCheckButton *seams;
  GtkLabel *range;

  MlnWallVerdict *verdict; /* set only while measurements are shown */

  int lowest;
  int spread;
};

G_DEFINE_FINAL_TYPE(MlnHeatTool, mln_heat_tool, MLN_TYPE_TOOL)

static MlnShows
shown_light(const MlnHeatTool *self)
{
  if (gtk_check_button_get_active(self->seams))
    return MLN_SHOWS_LUMINANCE | MLN_SHOWS_COLOR;
  return (gtk_check_button_get_active(self->luminance) ? MLN_SHOWS_LUMINANCE : 0) |
         (gtk_check_button_get_active(self->color) ? MLN_SHOWS_COLOR : 0);
}

static const char *
shown_name(const MlnHeatTool *self)
{
  return gtk_check_button_get_active(self->temperature) ? MLN_TEMPERATURE : MLN_OPERATING_HOURS;
}

static MlnReading
reading_of(const MlnHeatTool *self, MlnDisplay *display)
{
  return mln_display_get_reading(display, shown_name(self));
}

static MlnTolerance
tolerance_of(const MlnTool *tool)
{
  return mln_site_get_terms(tool->workspace->engine->site).tolerance;
}

static void
explain_seams(const MlnHeatTool *self)
{
  g_autofree char *worst =
      mln_wall_describe_seams(self->tool.wall, self->verdict, tolerance_of(&self->tool));
  g_autofree char *text =
      worst
          ? g_strjoin(" ", worst,
                      _("Each tile shows its own worst seam. Green is within the tolerance."), NULL)
          : NULL;

  gtk_label_set_label(
      self->range,
      text ? text
           : _("No seam has a valid measurement. Measure with the edges under Set Up, Color."));
}

/* The two tiles of the wall's worst seam point at it. */
static void
describe_seam(const MlnHeatTool *self, guint tile, MlnTileLook *look)
{
  const MlnTool *tool = &self->tool;
  MlnSeamStep own;
  MlnSeamStep worst;

  g_string_assign(look->note, mln_proof_label(MLN_PROOF_NONE));
  if (!mln_wall_find_worst_seam(tool->wall, self->verdict, tolerance_of(tool), tile, &own) ||
      !mln_wall_find_worst_seam(tool->wall, self->verdict, tolerance_of(tool), MLN_ANY_TILE,
                                &worst))
    return;

  gboolean is_across = worst.tiles[1] - worst.tiles[0] < mln_wall_get_size(tool->wall).columns;
  look->style = own.share <= 1   ? "heat-1"
                : own.share <= 2 ? "heat-2"
                : own.share <= 3 ? "heat-3"
                                 : "heat-4";
  look->mark = tile == worst.tiles[0]   ? (is_across ? "→" : "↓")
               : tile == worst.tiles[1] ? (is_across ? "←" : "↑")
                                        : NULL;
  look->value = g_strdup_printf("%.1f%%", own.step.luminance);
  g_string_printf(look->note, "%s · Δu′v′ %.4f", look->value, own.step.color);
}

static void
refresh(MlnTool *tool)
{
  MlnHeatTool *self = MLN_HEAT_TOOL(tool);
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(tool->wall);
  MlnReading low = {0};
  MlnReading high = {0};

  g_clear_pointer(&self->verdict, mln_wall_verdict_free);
  if (shown_light(self)) {
    self->verdict = mln_wall_judge(tool->workspace->engine->site, tool->wall);
    gtk_label_set_label(self->range,
                        self->verdict->middle.y > 0
                            ? _("Each tile is compared with the wall’s median white. Green is "
                                "within the tolerance, "
                                "and red is far outside it.")
                            : _("There is no valid measurement. Take one under Set Up, Color."));
    if (gtk_check_button_get_active(self->seams))
      explain_seams(self);
    return;
  }

  for (guint i = 0; i < displays->len; i++) {
    MlnReading reading = reading_of(self, displays->pdata[i]);
    if (reading.value.type != MLN_VALUE_NUMBER)
      continue;

    low = !low.feature || reading.value.number < low.value.number ? reading : low;
    high = !high.feature || reading.value.number > high.value.number ? reading : high;
  }
  g_autofree char *from = low.feature ? mln_feature_format(low.feature, &low.value) : NULL;
  g_autofree char *to = high.feature ? mln_feature_format(high.feature, &high.value) : NULL;
  g_autofree char *range =
      from ? g_strdup_printf(_("From %s to %s. Blue is lowest, and red is far above it."), from, to)
           : NULL;
  gtk_label_set_label(self->range,
                      range ? range
                      : mln_group_awaits(tool->group, shown_name(self), MLN_STATE_ON) ||
                              mln_group_count(tool->group, MLN_STATE_CONNECTING) > 0
                          ? _("Reading the displays…")
                          : _("No display has reported this."));
  self->lowest = low.value.number;
  self->spread = MAX(high.value.number - low.value.number,
                     gtk_check_button_get_active(self->temperature) ? DEGREES_LEAST : HOURS_LEAST);
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  static const char *const styles[] = {"heat-0", "heat-1", "heat-2", "heat-3", "heat-4"};
  const MlnHeatTool *self = MLN_HEAT_TOOL(tool);

  if (self->verdict) {
    if (!mln_tile_is_on(display, look))
      return;
    if (gtk_check_button_get_active(self->seams))
      describe_seam(self, tile, look);
    else
      mln_tool_describe_proof(tool, self->verdict, shown_light(self), tile, look);
    return;
  }

  MlnReading reading = mln_tile_is_on(display, look) ? reading_of(self, display) : (MlnReading){0};
  g_autofree char *text = reading.value.type == MLN_VALUE_NUMBER
                              ? mln_feature_format(reading.feature, &reading.value)
                              : NULL;

  if (!text)
    return;
  g_string_assign(look->note, text);
  look->value = g_strdup(text);
  g_snprintf(look->brief, sizeof look->brief, "%d", reading.value.number);
  look->style =
      styles[CLAMP((reading.value.number - self->lowest) * 4 / MAX(self->spread, 1), 0, 4)];
}

static void
on_toggled(MlnHeatTool *self)
{
  if (!self->tool.view)
    return;
  g_signal_emit_by_name(self, "watches-changed");
}

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  return g_str_equal(feature->name, MLN_TEMPERATURE) ||
         g_str_equal(feature->name, MLN_OPERATING_HOURS) ||
         (shown_light(MLN_HEAT_TOOL(tool)) && mln_feature_is_matching(feature));
}

static void
mln_heat_tool_finalize(GObject *object)
{
  g_clear_pointer(&MLN_HEAT_TOOL(object)->verdict, mln_wall_verdict_free);
  G_OBJECT_CLASS(mln_heat_tool_parent_class)->finalize(object);
}

static void
mln_heat_tool_class_init(MlnHeatToolClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_heat_tool_finalize;
  MLN_TOOL_CLASS(klass)->watches = watches;
  MLN_TOOL_CLASS(klass)->refresh = refresh;
  MLN_TOOL_CLASS(klass)->describe = describe;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/heat-tool.ui"));
  MLN_CHILD(MlnHeatTool, temperature);
  MLN_CHILD(MlnHeatTool, luminance);
  MLN_CHILD(MlnHeatTool, color);
  MLN_CHILD(MlnHeatTool, seams);
  MLN_CHILD(MlnHeatTool, range);
  MLN_CALLBACK(on_toggled);
}

static void
mln_heat_tool_init(MlnHeatTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
