#include "ui/wall/tools/catalog.h"

static const MlnToolSpec specs[MLN_N_TOOLS] = {
    [MLN_TOOL_CONTROL] = {.type = mln_control_tool_get_type},
    [MLN_TOOL_SETTINGS] = {.type = mln_rows_tool_get_type},
    [MLN_TOOL_HEAT] = {.type = mln_heat_tool_get_type, .title = N_("Heat Map")},
    [MLN_TOOL_SET_UP] = {.type = mln_set_up_tool_get_type, .parent = MLN_TOOL_SET_UP},
    [MLN_TOOL_SIZE] =
        {
            .type = mln_size_tool_get_type,
            .title = N_("Size"),
            .parent = MLN_TOOL_SET_UP,
            .hint = N_("Make the drawing look like the wall, as the audience sees it."),
            .next_label = N_("_Next: Place"),
        },
    [MLN_TOOL_PLACE] =
        {
            .type = mln_place_tool_get_type,
            .title = N_("Place"),
            .parent = MLN_TOOL_SET_UP,
            .hint = N_("Each display must be drawn where it hangs. Drag a tile onto another to "
                       "swap them."),
            .pattern_label = N_("Show _White"),
            .pattern = MLN_TEST_WHITE,
            .next_label = N_("_Next: Apply"),
        },
    [MLN_TOOL_APPLY] =
        {
            .type = mln_apply_tool_get_type,
            .title = N_("Apply"),
            .parent = MLN_TOOL_SET_UP,
            .hint = N_("Apply, and then show the numbers. They must run from the top left, row by "
                       "row, one on each tile."),
            .pattern_label = N_("Show _Numbers"),
            .pattern = MLN_TEST_NUMBERS,
            .is_by_eye = TRUE,
            .next_label = N_("N_ext: Seams"),
        },
    [MLN_TOOL_SEAMS] =
        {
            .type = mln_rows_tool_get_type,
            .title = N_("Seams"),
            .parent = MLN_TOOL_SET_UP,
            .hint = N_("Adjust until the circles and diagonals run unbroken across the seams."),
            .pattern_label = N_("Show C_ircles"),
            .pattern = MLN_TEST_SEAMS,
            .is_by_eye = TRUE,
            .next_label = N_("_Next: Color"),
        },
    [MLN_TOOL_COLOR] =
        {
            .type = mln_match_tool_get_type,
            .title = N_("Color"),
            .parent = MLN_TOOL_SET_UP,
            .pattern_label = N_("Show _White"),
            .pattern = MLN_TEST_WHITE,
            .is_by_eye = TRUE,
            .next_label = N_("_Next: Schedule"),
        },
    [MLN_TOOL_SCHEDULE] =
        {
            .type = mln_rows_tool_get_type,
            .title = N_("Schedule"),
            .parent = MLN_TOOL_SET_UP,
            .hint = N_("See that every clock is right, and set when the wall switches on and off, "
                       "if its displays have timers."),
            .next_label = N_("_Next: Hand Over"),
        },
    [MLN_TOOL_HAND_OVER] =
        {
            .type = mln_hand_over_tool_get_type,
            .title = N_("Hand Over"),
            .parent = MLN_TOOL_SET_UP,
            .hint =
                N_("See that no tile is the odd one out, lock the remotes, and save the report."),
        },
    [MLN_TOOL_BLINK] =
        {
            .type = mln_blink_tool_get_type,
            .title = N_("Blink and Place"),
            .parent = MLN_TOOL_PLACE,
            .pattern = MLN_TEST_WHITE,
            .is_by_eye = TRUE,
        },
    [MLN_TOOL_SENSOR] =
        {
            .type = mln_sensor_tool_get_type,
            .title = N_("Match with a Sensor"),
            .parent = MLN_TOOL_COLOR,
            .pattern_label = N_("Show _White"),
            .pattern = MLN_TEST_WHITE,
            .is_by_eye = TRUE,
            .next_label = N_("_Next: Schedule"),
        },
    [MLN_TOOL_ZONES] =
        {
            .type = mln_zones_tool_get_type,
            .title = N_("Zones"),
            .parent = MLN_TOOL_SET_UP,
            .hint =
                N_("Drag across tiles, or hold Shift with the arrow keys, to select a rectangle."),
        },
};

const MlnToolSpec *
mln_tool_spec(MlnToolId id)
{
  return &specs[id];
}

MlnToolId
mln_tool_family(MlnToolId id)
{
  return id < MLN_TOOL_SET_UP ? MLN_TOOL_CONTROL : MLN_TOOL_SET_UP;
}
