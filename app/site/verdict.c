#include "site/verdict.h"

#include "base/text.h"
#include "site/dimming.h"

#include <glib/gi18n.h>
#include <math.h>

MlnSpread
mln_lights_spread(const GArray *lights)
{
  MlnSpread spread = {0};

  for (guint i = 0; i < lights->len; i++)
    for (guint j = 0; j < i; j++) {
      MlnXyz a = g_array_index(lights, MlnXyz, i);
      MlnXyz b = g_array_index(lights, MlnXyz, j);
      double color = mln_xyz_distance(a, b);

      spread.luminance = MAX(spread.luminance, (MAX(a.y / b.y, b.y / a.y) - 1) * 100);
      spread.color = MAX(spread.color, color);
    }
  return spread;
}

static int
compare_numbers(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double
median(double *numbers, guint count)
{
  qsort(numbers, count, sizeof *numbers, compare_numbers);
  return (numbers[(count - 1) / 2] + numbers[count / 2]) / 2;
}

MlnXyz
mln_lights_middle(const GArray *lights)
{
  g_autofree double *luminances = g_new(double, lights->len);
  g_autofree double *us = g_new(double, lights->len);
  g_autofree double *vs = g_new(double, lights->len);

  if (lights->len == 0)
    return (MlnXyz){0};
  for (guint i = 0; i < lights->len; i++) {
    luminances[i] = g_array_index(lights, MlnXyz, i).y;
    us[i] = mln_xyz_to_uv(g_array_index(lights, MlnXyz, i)).u;
    vs[i] = mln_xyz_to_uv(g_array_index(lights, MlnXyz, i)).v;
  }
  return mln_xyz_of(mln_uv_to_xy((MlnUv){median(us, lights->len), median(vs, lights->len)}),
                    median(luminances, lights->len));
}

static MlnTileVerdict
look_up(MlnSite *site, guint tile, MlnDisplay *display)
{
  const MlnMeasurement *newest = mln_site_find_measurement(site, display, FALSE);
  const MlnMeasurement *matched = mln_site_find_measurement(site, display, TRUE);

  return (MlnTileVerdict){.tile = tile,
                          .display = display,
                          .proof = !newest                                  ? MLN_PROOF_NONE
                                   : mln_measurement_holds(newest, display) ? MLN_PROOF_WITHIN
                                                                            : MLN_PROOF_OUTDATED,
                          .measurement = newest,
                          .before = matched ? matched->before : (MlnXyz){0},
                          .now = newest ? mln_measurement_get_light(newest) : (MlnXyz){0}};
}

/* The last match's shift is the tile's aim at any brightness. */
static MlnXyz
without_shift(MlnSite *site, const MlnTileVerdict *tile)
{
  const MlnMeasurement *matched = mln_site_find_measurement(site, tile->display, TRUE);

  return matched ? mln_detail_unshift(&matched->detail, tile->now) : tile->now;
}

/* The tiles whose measurements still count because the wall was only dimmed. There are none while
 * any tile is as it was measured, since the others then give another light than that one. */
static GPtrArray *
list_dimmed(MlnSite *site, MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);

  for (guint i = 0; i < displays->len; i++)
    if (look_up(site, 0, displays->pdata[i]).proof == MLN_PROOF_WITHIN)
      return g_ptr_array_new();
  return mln_dimming_list_in_step(site, displays);
}

MlnWallVerdict *
mln_wall_judge(MlnSite *site, MlnWall *wall)
{
  MlnWallVerdict verdict = {.tiles = g_array_new(FALSE, FALSE, sizeof(MlnTileVerdict))};
  g_autoptr(GArray) lights = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  g_autoptr(GArray) evens = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  g_autoptr(GPtrArray) dimmed = list_dimmed(site, wall);

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnTileVerdict own = mln_wall_get_tile(wall, tile)
                             ? look_up(site, tile, mln_wall_get_tile(wall, tile))
                             : (MlnTileVerdict){0};

    if (g_ptr_array_find(dimmed, own.display, NULL))
      own.proof = MLN_PROOF_WITHIN;
    if (own.proof == MLN_PROOF_WITHIN) {
      own.even = without_shift(site, &own);
      g_array_append_val(evens, own.even);
    }
    if (own.display)
      g_array_append_val(verdict.tiles, own);
    if (own.proof == MLN_PROOF_WITHIN)
      g_array_append_val(lights, own.now);
  }
  verdict.middle = mln_lights_middle(evens);
  verdict.spread = mln_lights_spread(lights);
  for (guint i = 0; i < verdict.tiles->len; i++) {
    MlnTileVerdict *own = &g_array_index(verdict.tiles, MlnTileVerdict, i);

    if (own->proof == MLN_PROOF_WITHIN) {
      own->luminance = (own->even.y / verdict.middle.y - 1) * 100;
      own->color = mln_xyz_distance(own->even, verdict.middle);
      own->proof =
          mln_tolerance_admits(mln_site_get_terms(site).tolerance, own->even, verdict.middle)
              ? MLN_PROOF_WITHIN
              : MLN_PROOF_OUTSIDE;
    }
    verdict.counts[own->proof]++;
  }
  return g_memdup2(&verdict, sizeof verdict);
}

void
mln_wall_verdict_free(MlnWallVerdict *verdict)
{
  g_array_unref(verdict->tiles);
  g_free(verdict);
}

char *
mln_wall_verdict_describe(const MlnWallVerdict *verdict)
{
  guint none = verdict->counts[MLN_PROOF_NONE];
  guint outdated = verdict->counts[MLN_PROOF_OUTDATED];
  guint outside = verdict->counts[MLN_PROOF_OUTSIDE];
  g_autofree char *unmeasured =
      g_strdup_printf(ngettext("%u tile is not measured", "%u tiles are not measured", none), none);
  g_autofree char *changed =
      g_strdup_printf(ngettext("%u tile was changed after it was measured",
                               "%u tiles were changed after they were measured", outdated),
                      outdated);
  g_autofree char *failed = g_strdup_printf(
      ngettext("%u tile is outside the tolerance", "%u tiles are outside the tolerance", outside),
      outside);

  if (none == verdict->tiles->len)
    return g_strdup(mln_proof_label(MLN_PROOF_NONE));

  GString *text = g_string_new(outside > 0 ? failed : NULL);
  if (outdated > 0)
    mln_text_append_item(text, " · ", changed);
  if (none > 0)
    mln_text_append_item(text, " · ", unmeasured);
  if (text->len == 0)
    g_string_assign(text, _("Every tile is within the tolerance"));
  return g_string_free(text, FALSE);
}

const char *
mln_proof_label(MlnProof proof)
{
  static const char *const labels[MLN_N_PROOFS] = {N_("Not measured"), N_("Changed since"),
                                                   N_("Outside"), N_("Within")};

  return _(labels[proof]);
}

char *
mln_deviation_describe(double percent)
{
  return fabs(percent) < 0.05 ? g_strdup_printf("%.1f%%", 0.0)
                              : g_strdup_printf("%+.1f%%", percent);
}
