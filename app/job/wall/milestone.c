#include "job/wall/milestone.h"

#include "display/describe.h"
#include "display/schedule.h"
#include "job/match/match.h"
#include "job/wall/seams.h"
#include "model/feature.h"
#include "site/dimming.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

#define REMOTE_LOCK "remote-lock"
#define KEYPAD_LOCK "keypad-lock"

gboolean
mln_feature_is_milestone(const MlnFeature *feature)
{
  static const char *const names[] = {
      MLN_FRAME_COMP, MLN_FRAME_COMP_H, MLN_FRAME_COMP_V, REMOTE_LOCK,
      KEYPAD_LOCK,    MLN_DATE,         MLN_TIME,         NULL};

  return mln_feature_is_tiling(feature) || mln_feature_bears_on_dimming(feature) ||
         feature->kind == MLN_KIND_SCHEDULE || g_strv_contains(names, feature->name);
}

typedef struct {
  MlnProgress progress;
  const char *reason; /* not translated yet; NULL for the milestone's usual words */
} Finding;

static const Finding done = {MLN_PROGRESS_DONE, NULL};
static const Finding to_do = {MLN_PROGRESS_OPEN, NULL};
static const Finding unknown_now = {MLN_PROGRESS_UNKNOWN, NULL};
static const Finding not_needed = {MLN_PROGRESS_NOT_NEEDED, NULL};
static const Finding unreadable = {MLN_PROGRESS_UNKNOWN,
                                   N_("Some displays cannot report this setting")};

static Finding
worse(Finding a, Finding b)
{
  return b.progress < a.progress ? b : a;
}

/* Judges one display. A milestone's progress is that of its worst display. */
typedef Finding (*JudgeFunc)(MlnWall *wall, guint tile, MlnDisplay *display);

/* Gets the value of @name, unless it is stale, as after standby or a lost connection. */
static gboolean
read_current(MlnDisplay *display, const char *name, MlnValue *value)
{
  MlnReadingState state = mln_display_get_reading(display, name).state;

  return (state == MLN_READING_CONFIRMED || state == MLN_READING_PENDING) &&
         !mln_display_get_trouble(display) && mln_display_get_value(display, name, value);
}

/* Whether the display is known to be unable to report @name, unlike one that is yet to be asked. */
static gboolean
lacks(MlnDisplay *display, const char *name)
{
  const MlnModel *model = mln_display_get_model(display);
  MlnReading reading = mln_display_get_reading(display, name);

  return model &&
         (!mln_model_feature_with(model, name, MLN_ACCESS_READ) ||
          (reading.state == MLN_READING_NONE && reading.refused && !reading.feature->is_gated));
}

static Finding
unread(MlnDisplay *display, const char *name)
{
  return lacks(display, name) ? unreadable : unknown_now;
}

static Finding
judge_against_plan(MlnWall *wall, guint tile, MlnDisplay *display, const char *name)
{
  g_autoptr(MlnSettings) plan = mln_wall_tile_settings(wall, tile);
  MlnValue value;

  /* A tile that stands alone has no size or position: its tiling must be off, if it has any. */
  if (!mln_settings_get(plan, name))
    name = MLN_TILE_ENABLED;
  if (!mln_settings_get(plan, name))
    return read_current(display, MLN_POWER, &value) ? done : unknown_now;
  if (!read_current(display, name, &value))
    return lacks(display, name) ? to_do : unknown_now;
  return mln_value_equal(&value, mln_settings_get(plan, name)) ? done : to_do;
}

static Finding
judge_size(MlnWall *wall, guint tile, MlnDisplay *display)
{
  return worse(judge_against_plan(wall, tile, display, MLN_TILE_COLUMNS),
               judge_against_plan(wall, tile, display, MLN_TILE_ROWS));
}

static Finding
judge_place(MlnWall *wall, guint tile, MlnDisplay *display)
{
  return judge_against_plan(wall, tile, display, MLN_TILE_POSITION);
}

static Finding
judge_apply(MlnWall *wall, guint tile, MlnDisplay *display)
{
  MlnTileState state = mln_tiling_state(wall, tile);

  return state == MLN_TILE_VERIFIED ? done : state == MLN_TILE_DIFFERS ? to_do : unknown_now;
}

/* An amount that can be negative only adjusts the display's built-in compensation, so 0 is fine. */
static Finding
judge_compensation(MlnDisplay *display, const char *name, const char *reason)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), name);
  MlnValue value;

  if (lacks(display, name) || (feature && feature->min < 0))
    return not_needed;
  if (!read_current(display, name, &value))
    return unknown_now;
  return (value.type == MLN_VALUE_SWITCH ? value.on
                                         : value.type == MLN_VALUE_NUMBER && value.number != 0)
             ? done
             : (Finding){MLN_PROGRESS_OPEN, reason};
}

static Finding
judge_seams(MlnWall *wall, guint tile, MlnDisplay *display)
{
  /* Horizontal and vertical are the panel's own, also on a portrait wall. */
  MlnSize size =
      mln_rotation_turn_size(mln_wall_get_rotation(wall), mln_wall_zone_at(wall, tile).size);

  if (size.columns * size.rows == 1)
    return not_needed;

  Finding across = size.columns > 1 ? judge_compensation(display, MLN_FRAME_COMP_H,
                                                         N_("No horizontal compensation"))
                                    : not_needed;
  Finding down = size.rows > 1
                     ? judge_compensation(display, MLN_FRAME_COMP_V, N_("No vertical compensation"))
                     : not_needed;
  gboolean has_neither = across.progress == MLN_PROGRESS_OPEN && down.progress == MLN_PROGRESS_OPEN;
  Finding all = worse(judge_compensation(display, MLN_FRAME_COMP, NULL),
                      has_neither ? to_do : worse(across, down));

  return all.progress == MLN_PROGRESS_NOT_NEEDED ? unreadable : all;
}

static Finding
judge_clock(MlnDisplay *display)
{
  MlnClockState clock = mln_clock_state(display);
  MlnValue value;

  if (lacks(display, MLN_TIME) || (lacks(display, MLN_DATE) && clock != MLN_CLOCK_WRONG))
    return (Finding){MLN_PROGRESS_UNKNOWN, N_("Not every clock can be read")};
  if (!read_current(display, MLN_TIME, &value))
    return unknown_now;
  if (clock == MLN_CLOCK_WRONG)
    return (Finding){MLN_PROGRESS_OPEN, N_("A clock is wrong")};
  return clock == MLN_CLOCK_RIGHT && read_current(display, MLN_DATE, &value) ? done : unknown_now;
}

static Finding
judge_pages(MlnDisplay *display)
{
  MlnWeek week = {0};
  MlnValue value;

  for (guint page = 0; page < MLN_PAGES; page++) {
    const char *name = mln_page_name(page);

    if (read_current(display, name, &value) && value.type == MLN_VALUE_SCHEDULE)
      week.pages[page] = value.schedule;
    else if (page == 0 || mln_model_feature(mln_display_get_model(display), name))
      return unread(display, name);
  }

  g_autoptr(GArray) spans = mln_week_spans(&week);
  if (mln_week_leaves_off(&week))
    return (Finding){MLN_PROGRESS_OPEN, N_("A tile is switched off, and never on again")};
  return spans->len > 0 ? done : to_do;
}

static Finding
judge_schedule(MlnWall *wall, guint tile, MlnDisplay *display)
{
  Finding pages = judge_pages(display);
  MlnWeek week = mln_week_of(display);

  if (pages.progress != MLN_PROGRESS_DONE)
    return worse(pages, judge_clock(display));
  /* The nearest earlier tile with a whole schedule must have the same one. */
  while (tile-- > 0) {
    MlnDisplay *other = mln_wall_get_tile(wall, tile);
    if (!other || judge_pages(other).progress != MLN_PROGRESS_DONE)
      continue;

    MlnWeek other_week = mln_week_of(other);
    if (!mln_week_equal(&week, &other_week))
      return (Finding){MLN_PROGRESS_OPEN, N_("The tiles’ schedules differ")};
    break;
  }
  return judge_clock(display);
}

/* Only a choice that starts with "locked" counts, and not a role in a chain such as "primary". */
static Finding
judge_one_lock(MlnDisplay *display, const char *name, const char *reason)
{
  MlnValue value;

  if (!read_current(display, name, &value))
    return unread(display, name);
  if (mln_value_has_code(&value))
    return unknown_now;
  return g_str_has_prefix(value.text, "locked") ? done : (Finding){MLN_PROGRESS_OPEN, reason};
}

static Finding
judge_locks(MlnWall *wall, guint tile, MlnDisplay *display)
{
  Finding remote = judge_one_lock(display, REMOTE_LOCK, NULL);

  return lacks(display, KEYPAD_LOCK)
             ? remote
             : worse(remote,
                     judge_one_lock(display, KEYPAD_LOCK, N_("Not every keypad is locked")));
}

/* FALSE for a gain that has no effect under the present color temperature. */
static gboolean
has_effect(MlnDisplay *display, const MlnFeature *feature)
{
  MlnValue needed;

  return !feature->needs || (read_current(display, feature->needs->name, &needed) &&
                             mln_value_is_choice(&needed, feature->needs_choice));
}

/* A display cannot report whether it matches its neighbors, so this looks for signs of adjustment:
 * two tiles of one model with different color values. Different models or presets do not count. */
static Finding
judge_color(MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(GHashTable) first = g_hash_table_new_full(NULL, NULL, NULL, g_free); /* by MlnFeature */
  gboolean differs = FALSE;
  MlnValue value;

  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    const MlnModel *model = mln_display_get_model(display);
    gboolean has_reported = FALSE;

    for (guint j = 0; model && j < model->n_features; j++) {
      const MlnFeature *feature = &model->features[j];

      if (!mln_feature_is_matching(feature) || feature->kind != MLN_KIND_RANGE ||
          !read_current(display, feature->name, &value))
        continue;
      has_reported = TRUE;
      if (mln_display_get_reading(display, feature->name).missed || !has_effect(display, feature))
        continue;

      const MlnValue *other = g_hash_table_lookup(first, feature);
      if (other)
        differs |= !mln_value_equal(other, &value);
      else
        g_hash_table_insert(first, (gpointer)feature, g_memdup2(&value, sizeof value));
    }
    if (!has_reported)
      return unknown_now;
  }
  return differs ? done : to_do;
}

static Finding
judge(MlnWall *wall, MlnMilestone milestone)
{
  static const JudgeFunc judges[MLN_N_MILESTONES] = {
      [MLN_MILESTONE_SIZE] = judge_size,         [MLN_MILESTONE_PLACE] = judge_place,
      [MLN_MILESTONE_APPLY] = judge_apply,       [MLN_MILESTONE_SEAMS] = judge_seams,
      [MLN_MILESTONE_SCHEDULE] = judge_schedule, [MLN_MILESTONE_HAND_OVER] = judge_locks,
  };
  Finding least = not_needed;
  gboolean has_displays = FALSE;

  if (milestone == MLN_MILESTONE_COLOR)
    return judge_color(wall);
  if (milestone == MLN_MILESTONE_APPLY && mln_wall_awaits_sides(wall))
    return to_do;
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);

    if (milestone == MLN_MILESTONE_PLACE && mln_wall_lacks(wall, tile))
      return (Finding){MLN_PROGRESS_OPEN, N_("Not every tile has a display")};
    if (display)
      least = worse(least, judges[milestone](wall, tile, display));
    has_displays |= display != NULL;
  }
  return has_displays ? least : to_do;
}

/* NULL unless @milestone is the color of a wall that has been matched with a sensor. */
static MlnDimmer *
find_dimmer(MlnSite *site, MlnWall *wall, MlnMilestone milestone)
{
  if (milestone != MLN_MILESTONE_COLOR)
    return NULL;

  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(site, displays);
  return dimmer->limiter ? g_steal_pointer(&dimmer) : NULL;
}

static MlnProgress
judge_match(const MlnDimmer *dimmer)
{
  for (MlnDimState state = 0; state < MLN_DIM_UNREAD; state++)
    if (dimmer->displays[state]->len > 0)
      return MLN_PROGRESS_OPEN;
  return !dimmer->has_one_white                      ? MLN_PROGRESS_OPEN
         : dimmer->displays[MLN_DIM_UNREAD]->len > 0 ? MLN_PROGRESS_UNKNOWN
                                                     : MLN_PROGRESS_DONE;
}

static char *
describe_match(const MlnDimmer *dimmer)
{
  g_autofree char *light = mln_dimmer_describe(dimmer, dimmer->percent);
  char *doubts = mln_dimmer_describe_doubts(dimmer);

  if (doubts)
    return doubts;
  if (!dimmer->has_one_white)
    return g_strdup(_("The tiles were matched to different whites"));
  return judge_match(dimmer) == MLN_PROGRESS_UNKNOWN
             ? g_strdup(_("Not known for every tile"))
             /* Translators: %s is such as "50% · 175 cd/m²". */
             : g_strdup_printf(_("Matched, at %s"), light);
}

/* A match by an earlier release left no response, so it holds only at the matched settings. */
static char *
describe_changed(MlnSite *site, MlnWall *wall, MlnMilestone milestone)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(GPtrArray) changed = g_ptr_array_new();

  for (guint i = 0; milestone == MLN_MILESTONE_COLOR && i < displays->len; i++) {
    const MlnMeasurement *match = mln_site_find_measurement(site, displays->pdata[i], TRUE);

    if (match && !mln_measurement_holds(match, displays->pdata[i]))
      g_ptr_array_add(changed, displays->pdata[i]);
  }

  g_autofree char *names = mln_displays_describe(changed);
  return changed->len > 0 ? g_strdup_printf(_("Changed since the match: %s"), names) : NULL;
}

MlnProgress
mln_wall_progress(MlnSite *site, MlnWall *wall, MlnMilestone milestone)
{
  g_autoptr(MlnDimmer) dimmer = find_dimmer(site, wall, milestone);
  g_autofree char *changed = dimmer ? NULL : describe_changed(site, wall, milestone);

  return dimmer    ? judge_match(dimmer)
         : changed ? MLN_PROGRESS_OPEN
                   : judge(wall, milestone).progress;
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
    return g_strdup_printf(ngettext("%u tile is in the wrong position",
                                    "%u tiles are in the wrong position", differing),
                           differing);
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  if (unknown > 0 && unknown == displays->len && mln_display_is_planned(displays->pdata[0]))
    return g_strdup(_("Planned. Repair applies it on site."));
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
mln_wall_describe_progress(MlnSite *site, MlnWall *wall, MlnMilestone milestone)
{
  static const char *const words[MLN_N_MILESTONES][MLN_PROGRESS_NOT_NEEDED + 1] = {
      [MLN_MILESTONE_PLACE] = {N_("Not confirmed by the displays"), NULL,
                               N_("Every display has its position")},
      [MLN_MILESTONE_SEAMS] = {N_("No bezel compensation"), NULL, N_("Bezel compensation is on")},
      [MLN_MILESTONE_COLOR] = {N_("Colors not matched yet"), NULL,
                               N_("The tiles are adjusted individually")},
      [MLN_MILESTONE_SCHEDULE] = {N_("Not every tile has a schedule"), NULL,
                                  N_("Every tile has the schedule, and the clocks are right")},
      [MLN_MILESTONE_HAND_OVER] = {N_("Not every remote is locked"), NULL,
                                   N_("Remotes are locked")},
  };

  if (milestone == MLN_MILESTONE_SIZE)
    return mln_wall_describe(wall);
  if (milestone == MLN_MILESTONE_APPLY)
    return describe_tiling(wall);

  g_autoptr(MlnDimmer) dimmer = find_dimmer(site, wall, milestone);
  char *matched = dimmer ? describe_match(dimmer) : describe_changed(site, wall, milestone);
  if (matched)
    return matched;

  Finding finding = judge(wall, milestone);
  if (finding.reason)
    return g_strdup(_(finding.reason));
  return g_strdup(finding.progress == MLN_PROGRESS_UNKNOWN ? _("Not known for every tile")
                  : finding.progress == MLN_PROGRESS_NOT_NEEDED
                      ? _("No picture spans several tiles")
                      : _(words[milestone][finding.progress]));
}
