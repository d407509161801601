/* The gray that the tiles are matched to, and words for how near they came. */

#include "base/text.h"
#include "job/match/matching-private.h"
#include "site/evenness.h"

#include <glib/gi18n.h>

const char *const mln_offset_names[] = {"red-offset", "green-offset", "blue-offset", NULL};

const MlnFeature *
mln_tile_find_control(const MlnTile *tile, const char *name)
{
  return mln_controls_find(tile->shown.display, tile->entry->held, name);
}

gboolean
mln_tile_has_offsets(const MlnTile *tile)
{
  for (guint i = 0; i < 3; i++) {
    const MlnFeature *feature = mln_tile_find_control(tile, mln_offset_names[i]);

    /* The only mode that matching sets is that of the gains. */
    if (!feature || (feature->needs && (!tile->controls.gains[0] ||
                                        tile->controls.gains[0]->needs != feature->needs)))
      return FALSE;
  }
  return TRUE;
}

static int
compare_luminances(gconstpointer a, gconstpointer b)
{
  const MlnXyz *lights[] = {a, b};

  return (lights[0]->y > lights[1]->y) - (lights[0]->y < lights[1]->y);
}

/* The tiles that can move least set the goal: the references, or else those without offsets. If all
 * have offsets, it is their median luminance in the color of the white. */
void
mln_grey_aim(MlnMatching *self)
{
  g_autoptr(GArray) references = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  g_autoptr(GArray) coarse = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  g_autoptr(GArray) fine = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  MlnXyz white = self->goal.white;

  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnTile *tile = mln_matching_tile(self, i);

    if (tile->shown.error || tile->shown.detail.grey_before.y <= 0)
      continue;

    MlnXyz grey = mln_light_carry(white, tile->shown.before, tile->shown.detail.grey_before);
    g_array_append_val(tile->shown.is_reference     ? references
                       : mln_tile_has_offsets(tile) ? fine
                                                    : coarse,
                       grey);
  }
  g_array_sort(coarse, compare_luminances);
  if (references->len > 0)
    self->goal.grey = mln_lights_middle(references);
  /* One tile's own luminance, since an average of two may lie between two presets. */
  else if (coarse->len > 0)
    self->goal.grey = mln_xyz_of(mln_xyz_to_xy(mln_lights_middle(coarse)),
                                 g_array_index(coarse, MlnXyz, coarse->len / 2).y);
  else if (fine->len > 0)
    self->goal.grey = mln_xyz_of(mln_xyz_to_xy(white), mln_lights_middle(fine).y);
}

char *
mln_matching_describe_grey_fault(MlnMatching *self, const MlnMatchTile *tile)
{
  MlnXyz light = tile->detail.grey_after;
  MlnXyz goal = mln_detail_shift(&tile->detail, self->goal.grey);

  if (tile->error || light.y <= 0 || mln_tolerance_admits(self->spec.tolerance, light, goal))
    return NULL;

  g_autofree char *luminance = mln_deviation_describe((light.y / goal.y - 1) * 100);
  return g_strdup_printf(tile->has_offsets
                             ? _("Its %d%% gray stays off by %s and Δu′v′ %.4f")
                             : _("It has no working offsets, and its %d%% gray stays off by %s and "
                                 "Δu′v′ %.4f"),
                         self->spec.grey, luminance, mln_xyz_distance(light, goal));
}

static void
describe_grey(MlnMatching *self, GString *text)
{
  g_autoptr(GArray) before = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  g_autoptr(GArray) after = g_array_new(FALSE, FALSE, sizeof(MlnXyz));

  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnMatchTile *tile = &mln_matching_tile(self, i)->shown;

    if (tile->error || tile->detail.grey_before.y <= 0)
      continue;
    g_array_append_val(before, tile->detail.grey_before);
    g_array_append_vals(after, (MlnXyz[]){mln_detail_get_grey(&tile->detail)}, 1);
  }

  MlnSpread was = mln_lights_spread(before);
  MlnSpread is = mln_lights_spread(after);
  if (before->len < 2)
    return;
  mln_text_append_printf(text, " ", _("At %d%% gray, they differ by %.1f%% and Δu′v′ %.4f."),
                         self->spec.grey, is.luminance, is.color);
  if (self->spec.adjusts)
    mln_text_append_printf(text, " ", _("Before, it was %.1f%% and %.4f."), was.luminance,
                           was.color);
}

static void
describe_seams(MlnMatching *self, GString *text)
{
  MlnSite *site = mln_job_list_get_site(self->jobs);
  g_autoptr(GPtrArray) walls = g_ptr_array_new();
  guint place;

  for (guint i = 0; i < self->tiles->len; i++) {
    MlnWall *wall = mln_site_find_wall_of(site, mln_matching_tile(self, i)->shown.display, &place);

    if (wall && !g_ptr_array_find(walls, wall, NULL))
      g_ptr_array_add(walls, wall);
  }
  for (guint i = 0; i < walls->len; i++) {
    g_autoptr(MlnWallVerdict) verdict = mln_wall_judge(site, walls->pdata[i]);
    g_autofree char *seams =
        mln_wall_describe_seams(walls->pdata[i], verdict, self->spec.tolerance);

    if (seams && walls->len > 1)
      mln_text_append_printf(text, " ", "%s:", mln_wall_get_name(walls->pdata[i]));
    if (seams)
      mln_text_append_item(text, " ", seams);
  }
  if (self->spec.adjusts && walls->len > 0)
    mln_text_append_item(
        text, " ",
        _("The tiles’ centers differ on purpose, so that their edges match at the seams."));
}

char *
mln_matching_describe_detail(MlnMatching *self)
{
  GString *text = g_string_new(NULL);

  describe_grey(self, text);
  if (self->spec.edges)
    describe_seams(self, text);
  return g_string_free(text, text->len == 0);
}
