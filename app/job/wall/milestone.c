#include "job/wall/milestone.h"

#include "job/health/week.h"
#include "job/match/match.h"
#include "job/wall/tiling.h"

#include <glib/gi18n.h>

#define REMOTE_LOCK "remote-lock"

static const char *const compensation[] = {"frame-comp", "frame-comp-h", "frame-comp-v", NULL};

gboolean
mln_feature_is_milestone(const MlnFeature *feature)
{
  return mln_feature_is_tiling(feature) || mln_feature_is_matching(feature) ||
         g_strv_contains(compensation, feature->name) || feature->kind == MLN_KIND_SCHEDULE ||
         g_str_equal(feature->name, REMOTE_LOCK);
}

/* One display's part in a milestone. */
typedef MlnProgress (*JudgeFunc)(MlnWall *wall, guint tile, MlnDisplay *display);

/* FALSE, with the reason in @progress, unless the display has told its value. */
static gboolean
read_told(MlnDisplay *display, const char *name, MlnValue *value, MlnProgress *progress)
{
  MlnReading reading = mln_display_get_reading(display, name);
  gboolean lacks = mln_display_get_model(display) && (reading.state == MLN_READING_NONE ||
                                                      !(reading.feature->access & MLN_ACCESS_READ));

  *progress = lacks ? MLN_PROGRESS_NOT_NEEDED : MLN_PROGRESS_UNKNOWN;
  return mln_display_get_state(display) != MLN_STATE_UNREACHABLE &&
         mln_display_get_value(display, name, value);
}

static MlnProgress
judge_against_plan(MlnWall *wall, guint tile, MlnDisplay *display, const char *const *names)
{
  g_autoptr(MlnSettings) plan = mln_wall_tile_settings(wall, tile);
  MlnProgress progress;
  MlnValue value;

  for (; *names; names++) {
    if (!mln_settings_get(plan, *names))
      continue;
    if (!read_told(display, *names, &value, &progress))
      return progress == MLN_PROGRESS_NOT_NEEDED ? MLN_PROGRESS_OPEN : progress;
    if (!mln_value_equal(&value, mln_settings_get(plan, *names)))
      return MLN_PROGRESS_OPEN;
  }
  return MLN_PROGRESS_DONE;
}

static MlnProgress
judge_size(MlnWall *wall, guint tile, MlnDisplay *display)
{
  return judge_against_plan(wall, tile, display,
                            (const char *[]){MLN_TILE_COLUMNS, MLN_TILE_ROWS, NULL});
}

static MlnProgress
judge_place(MlnWall *wall, guint tile, MlnDisplay *display)
{
  return judge_against_plan(wall, tile, display, (const char *[]){MLN_TILE_POSITION, NULL});
}

static MlnProgress
judge_apply(MlnWall *wall, guint tile, MlnDisplay *display)
{
  MlnTileState state = mln_tiling_state(wall, tile);

  return state == MLN_TILE_VERIFIED  ? MLN_PROGRESS_DONE
         : state == MLN_TILE_DIFFERS ? MLN_PROGRESS_OPEN
                                     : MLN_PROGRESS_UNKNOWN;
}

static MlnProgress
judge_seams(MlnWall *wall, guint tile, MlnDisplay *display)
{
  MlnProgress result = MLN_PROGRESS_NOT_NEEDED;

  for (const char *const *name = compensation; *name; name++) {
    MlnProgress progress;
    MlnValue value;

    if (read_told(display, *name, &value, &progress))
      progress = (value.type == MLN_VALUE_SWITCH ? value.on : value.number != 0)
                     ? MLN_PROGRESS_DONE
                     : MLN_PROGRESS_OPEN;
    if (progress == MLN_PROGRESS_DONE)
      return progress;
    result = MIN(result, progress);
  }
  return result;
}

static MlnProgress
judge_schedule(MlnWall *wall, guint tile, MlnDisplay *display)
{
  MlnWeek week = mln_week_of(display);
  MlnProgress progress;
  MlnValue value;

  if (!read_told(display, mln_page_name(0), &value, &progress))
    return progress;
  for (guint page = 0; page < MLN_PAGES; page++)
    if (week.read & 1U << page && week.pages[page].enabled)
      return MLN_PROGRESS_DONE;
  return MLN_PROGRESS_OPEN;
}

static MlnProgress
judge_lock(MlnWall *wall, guint tile, MlnDisplay *display)
{
  MlnProgress progress;
  MlnValue value;

  if (!read_told(display, REMOTE_LOCK, &value, &progress))
    return progress;
  return mln_value_is_choice(&value, "unlocked") ? MLN_PROGRESS_OPEN : MLN_PROGRESS_DONE;
}

/* No display can tell whether it matches its neighbors, only whether it has been trimmed to. */
static MlnProgress
judge_color(MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(MlnSettings) first = mln_settings_new();
  MlnValue value;

  for (guint i = 0; i < displays->len; i++) {
    const MlnModel *model = mln_display_get_model(displays->pdata[i]);

    for (guint j = 0; model && j < model->n_features; j++) {
      const char *name = model->features[j].name;

      if (!mln_feature_is_matching(&model->features[j]) ||
          mln_display_get_reading(displays->pdata[i], name).missed ||
          !mln_display_get_value(displays->pdata[i], name, &value))
        continue;
      if (mln_settings_get(first, name) && !mln_value_equal(mln_settings_get(first, name), &value))
        return MLN_PROGRESS_DONE;
      mln_settings_put(first, name, value);
    }
  }
  return first->len > 0 ? MLN_PROGRESS_OPEN : MLN_PROGRESS_UNKNOWN;
}

MlnProgress
mln_wall_progress(MlnWall *wall, MlnMilestone milestone)
{
  static const JudgeFunc judges[MLN_N_MILESTONES] = {
      [MLN_MILESTONE_SIZE] = judge_size,         [MLN_MILESTONE_PLACE] = judge_place,
      [MLN_MILESTONE_APPLY] = judge_apply,       [MLN_MILESTONE_SEAMS] = judge_seams,
      [MLN_MILESTONE_SCHEDULE] = judge_schedule, [MLN_MILESTONE_HAND_OVER] = judge_lock,
  };
  MlnProgress least = MLN_PROGRESS_NOT_NEEDED;
  gboolean has_displays = FALSE;

  if (milestone == MLN_MILESTONE_COLOR)
    return judge_color(wall);
  if (milestone == MLN_MILESTONE_APPLY && mln_wall_awaits_sides(wall))
    return MLN_PROGRESS_OPEN;
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);
    MlnProgress own = display ? judges[milestone](wall, tile, display) : MLN_PROGRESS_NOT_NEEDED;

    has_displays |= display != NULL;
    least = MIN(least, own);
  }
  return has_displays ? least : MLN_PROGRESS_OPEN;
}

static char *
describe_tiling(MlnWall *wall)
{
  MlnTileCounts counts = mln_tiling_count(wall);
  guint verified = counts.of[MLN_TILE_VERIFIED];
  guint differing = counts.of[MLN_TILE_DIFFERS];
  guint unknown = counts.of[MLN_TILE_UNKNOWN];

  if (counts.of[MLN_TILE_PENDING] > 0)
    return g_strdup(_("Applying…"));
  if (differing > 0)
    return g_strdup_printf(
        ngettext("%u tile is not set up as drawn", "%u tiles are not set up as drawn", differing),
        differing);
  if (unknown > 0)
    return g_strdup_printf(ngettext("%u tile cannot be checked just now",
                                    "%u tiles cannot be checked just now", unknown),
                           unknown);
  if (verified == 0)
    return g_strdup(_("The wall has no displays yet"));
  if (mln_wall_awaits_sides(wall))
    return g_strdup(_("Applied, but rows and columns are not checked"));

  guint empty = counts.of[MLN_TILE_EMPTY];
  g_autofree char *rest = g_strdup_printf(ngettext("%u is empty", "%u are empty", empty), empty);
  g_autofree char *text = g_strdup_printf(
      empty > 0 || verified == 1
          ? ngettext("%u tile is verified", "%u tiles are verified", verified)
          : ngettext("The %u tile is verified", "All %u tiles are verified", verified),
      verified);
  return g_strjoin(" · ", text, empty > 0 ? rest : NULL, NULL);
}

char *
mln_wall_describe_progress(MlnWall *wall, MlnMilestone milestone)
{
  static const char *const words[MLN_N_MILESTONES][MLN_PROGRESS_NOT_NEEDED + 1] = {
      [MLN_MILESTONE_PLACE] = {N_("Not confirmed by the displays"), NULL,
                               N_("Each display knows its place")},
      [MLN_MILESTONE_SEAMS] = {N_("Not compensated"), NULL, N_("Compensated")},
      [MLN_MILESTONE_COLOR] = {N_("No tile is trimmed"), NULL,
                               N_("The tiles have their own trims")},
      [MLN_MILESTONE_SCHEDULE] = {N_("Not every tile has one"), NULL, N_("Every tile has one")},
      [MLN_MILESTONE_HAND_OVER] = {N_("Not every remote is locked"), NULL,
                                   N_("Remotes are locked")},
  };

  if (milestone == MLN_MILESTONE_SIZE)
    return mln_wall_describe(wall);
  if (milestone == MLN_MILESTONE_APPLY)
    return describe_tiling(wall);

  MlnProgress progress = mln_wall_progress(wall, milestone);
  return g_strdup(progress == MLN_PROGRESS_UNKNOWN      ? _("Not known for every tile")
                  : progress == MLN_PROGRESS_NOT_NEEDED ? _("These displays have none")
                                                        : _(words[milestone][progress]));
}
