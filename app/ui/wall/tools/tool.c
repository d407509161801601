#include "ui/wall/tools/tool.h"

#include "display/describe.h"
#include "model/feature.h"
#include "site/tiling.h"

#include <math.h>

G_DEFINE_ABSTRACT_TYPE(MlnTool, mln_tool, GTK_TYPE_BOX)

static void
mln_tool_finalize(GObject *object)
{
  g_clear_object(&MLN_TOOL(object)->workspace);
  g_clear_object(&MLN_TOOL(object)->wall);
  g_clear_object(&MLN_TOOL(object)->view);
  g_clear_object(&MLN_TOOL(object)->group);
  G_OBJECT_CLASS(mln_tool_parent_class)->finalize(object);
}

static void
mln_tool_class_init(MlnToolClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_tool_finalize;
  klass->describe = mln_tool_describe_tiling;
  g_signal_new("switch", MLN_TYPE_TOOL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
               G_TYPE_UINT, G_TYPE_POINTER);
  g_signal_new("watches-changed", MLN_TYPE_TOOL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void
mln_tool_init(MlnTool *self)
{
  g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 10, NULL);
}

void
mln_tool_switch(MlnTool *tool, MlnToolId id)
{
  g_signal_emit_by_name(tool, "switch", id, NULL);
}

static void
on_link(MlnTool *tool, GObject *row)
{
  g_signal_emit_by_name(tool, "switch", GPOINTER_TO_UINT(g_object_get_data(row, "tool")),
                        g_object_get_data(row, "page"));
}

AdwActionRow *
mln_tool_add_link(MlnTool *tool, GtkListBox *list, const char *title, MlnToolId id,
                  const MlnPage *page)
{
  AdwActionRow *row = mln_action_row_new(title, NULL, page ? page->icon : NULL);

  gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(row), TRUE);
  adw_action_row_add_suffix(row, g_object_new(GTK_TYPE_IMAGE, "icon-name", "go-next-symbolic",
                                              "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION,
                                              NULL));
  g_object_set_data(G_OBJECT(row), "tool", GUINT_TO_POINTER(id));
  g_object_set_data(G_OBJECT(row), "page", (gpointer)page);
  MLN_CONNECT(row, "activated", on_link, tool);
  gtk_list_box_append(list, GTK_WIDGET(row));
  return row;
}

void
mln_tool_follow_hand(MlnTool *tool)
{
  const GPtrArray *displays = mln_group_displays(tool->group);
  MlnDisplay *last = displays->len > 0 ? displays->pdata[displays->len - 1] : NULL;
  const MlnModel *model = last ? mln_display_get_model(last) : NULL;

  for (guint i = 0; model && i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];

    if (feature->kind != MLN_KIND_ACTION && mln_display_get_claim(last, feature->name, NULL) &&
        MLN_TOOL_GET_CLASS(tool)->watches(tool, feature)) {
      tool->in_hand = feature->name;
      return;
    }
  }
}

void
mln_tool_describe_address(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  if (!mln_tile_is_on(display, look) && !(display && mln_display_is_planned(display)))
    return;

  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  g_string_assign(look->note, address);
  look->value = g_strdup_printf(_("ID %u"), mln_display_get_address(display)->id);
}

void
mln_tool_describe_value(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  gboolean may_be_on = mln_tile_is_on(display, look) ||
                       (display && (mln_display_get_state(display) == MLN_STATE_CONNECTING ||
                                    mln_display_is_planned(display)));
  MlnReading reading = may_be_on && tool->in_hand
                           ? mln_display_get_shown(display, tool->in_hand, NULL)
                           : (MlnReading){0};

  if (reading.value.type == MLN_VALUE_NONE)
    return;

  g_autofree char *value = mln_feature_format(reading.feature, &reading.value);
  g_autofree char *labelled = g_strjoin(" ", reading.feature->label, value, NULL);
  gboolean speaks_for_itself =
      reading.value.type == MLN_VALUE_SCHEDULE || g_str_equal(tool->in_hand, MLN_INPUT);
  g_string_assign(look->note, speaks_for_itself ? value : labelled);
  look->value = g_steal_pointer(&value);
  look->mark = reading.state == MLN_READING_PENDING ? "…" : NULL;
  look->style =
      reading.state == MLN_READING_STALE || mln_display_is_planned(display) ? "stale" : look->style;
}

void
mln_tool_describe_proof(MlnTool *tool, const MlnWallVerdict *verdict, MlnShows shows, guint tile,
                        MlnTileLook *look)
{
  MlnTolerance tolerance = mln_site_get_terms(tool->workspace->engine->site).tolerance;
  MlnTileVerdict own = {0};

  for (guint i = 0; verdict && i < verdict->tiles->len; i++)
    if (g_array_index(verdict->tiles, MlnTileVerdict, i).tile == tile)
      own = g_array_index(verdict->tiles, MlnTileVerdict, i);
  g_string_assign(look->note, mln_proof_label(own.proof));
  if (own.proof < MLN_PROOF_OUTSIDE)
    return;

  double share = MAX(shows & MLN_SHOWS_LUMINANCE ? fabs(own.luminance) / tolerance.luminance : 0,
                     shows & MLN_SHOWS_COLOR ? own.color / tolerance.color : 0);
  look->style = share <= 1 ? "heat-1" : share <= 2 ? "heat-2" : share <= 3 ? "heat-3" : "heat-4";
  look->mark = share <= 1 ? "✓" : "≠";
  look->value = shows == MLN_SHOWS_COLOR ? g_strdup_printf("%.4f", own.color)
                                         : mln_deviation_describe(own.luminance);
  if (shows == MLN_SHOWS_COLOR)
    g_string_printf(look->note, "Δu′v′ %s", look->value);
  else if (shows == MLN_SHOWS_LUMINANCE)
    g_string_printf(look->note, "%.0f cd/m² · %s", own.now.y, look->value);
  else
    g_string_printf(look->note, "%s · Δu′v′ %.4f", look->value, own.color);
}

gboolean
mln_tile_is_on(MlnDisplay *display, MlnTileLook *look)
{
  MlnState state = display ? mln_display_get_state(display) : MLN_STATE_CONNECTING;

  if (state == MLN_STATE_ON)
    return TRUE;
  g_string_assign(look->note, display                           ? mln_state_label(state)
                              : g_str_equal(look->style, "gap") ? _("Left empty")
                                                                : _("No display"));
  if (display && state != MLN_STATE_PLANNED) {
    gboolean is_dark = state == MLN_STATE_STANDBY || state == MLN_STATE_ASLEEP;

    look->style = state == MLN_STATE_UNREACHABLE ? "bad" : is_dark ? "dark" : look->style;
    look->mark = state == MLN_STATE_UNREACHABLE ? "!" : is_dark ? NULL : "…";
  }
  return FALSE;
}

void
mln_tool_describe_tiling(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  if (!mln_tile_is_on(display, look))
    return;

  MlnTileState state = mln_tiling_state(tool->wall, tile);
  look->style = state == MLN_TILE_VERIFIED ? "good" : look->style;
  look->mark = state == MLN_TILE_VERIFIED ? "✓" : state == MLN_TILE_DIFFERS ? NULL : "…";
  g_string_assign(look->note, state == MLN_TILE_VERIFIED  ? _("Verified")
                              : state == MLN_TILE_DIFFERS ? _("Not applied")
                              : state == MLN_TILE_PENDING ? _("Applying")
                                                          : _("Reading"));
}
