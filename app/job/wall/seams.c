#include "job/wall/seams.h"

#include "base/text.h"
#include "job/job-private.h"

#include <glib/gi18n.h>
#include <math.h>

static gboolean
shares_a_picture(MlnWall *wall, guint tile)
{
  MlnSize size = mln_wall_zone_at(wall, tile).size;

  return mln_wall_get_tile(wall, tile) && size.columns * size.rows > 1;
}

static gboolean
put_amount(MlnSettings *settings, const MlnModel *model, const char *name, double mm,
           GError **error)
{
  const MlnFeature *feature = mln_model_feature_with(model, name, MLN_ACCESS_WRITE);

  if (!feature || feature->mm_per_step <= 0)
    return TRUE;

  int steps = (int)lround((mm / feature->mm_per_step - feature->min) / feature->step);
  int number = feature->min + MAX(steps, 0) * feature->step;
  if (number > feature->max)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%s can compensate for a seam of %g mm at most, not %g mm"), model->label,
                    feature->max * feature->mm_per_step, mm);
  mln_settings_put(settings, name, mln_value_number(number));
  return TRUE;
}

MlnBatch *
mln_seams_plan(MlnWall *wall, MlnSeam seam, GError **error)
{
  g_autoptr(MlnBatch) plan = mln_batch_new();
  /* Horizontal and vertical are the panel's own, also on a portrait wall. */
  gboolean is_turned = mln_wall_get_rotation(wall) != MLN_ROTATION_NONE;

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    if (!shares_a_picture(wall, tile))
      continue;

    MlnDisplay *display = mln_wall_get_tile(wall, tile);
    const MlnModel *model = mln_display_get_model(display);
    g_autoptr(MlnSettings) settings = mln_settings_new();

    if (mln_model_feature_with(model, MLN_FRAME_COMP, MLN_ACCESS_WRITE))
      mln_settings_put(settings, MLN_FRAME_COMP, mln_value_switch(!mln_seam_is_none(seam)));
    if (!put_amount(settings, model, MLN_FRAME_COMP_H, is_turned ? seam.down : seam.across,
                    error) ||
        !put_amount(settings, model, MLN_FRAME_COMP_V, is_turned ? seam.across : seam.down, error))
      return NULL;
    if (settings->len > 0)
      mln_batch_add(plan, display, settings);
  }
  return g_steal_pointer(&plan);
}

static char *
describe_limit(const MlnModel *model)
{
  const MlnFeature *across = mln_model_feature_with(model, MLN_FRAME_COMP_H, MLN_ACCESS_WRITE);
  const MlnFeature *down = mln_model_feature_with(model, MLN_FRAME_COMP_V, MLN_ACCESS_WRITE);

  if (!model)
    return g_strdup(_("Bezel compensation cannot be set for a display that has never answered."));
  if ((across && across->mm_per_step <= 0) || (down && down->mm_per_step <= 0))
    return g_strdup_printf(_("The manual gives no unit for the compensation of %s, so millimeters "
                             "cannot be converted. Set the amounts by eye."),
                           model->label);
  if (across || down)
    return NULL;
  return g_strdup_printf(
      mln_model_feature_with(model, MLN_FRAME_COMP, MLN_ACCESS_WRITE)
          ? _("The bezel compensation of %s is only on or off, and takes no millimeters. "
              "Check the seams by eye.")
          : _("%s has no bezel compensation that Mullion can set."),
      model->label);
}

char *
mln_seams_describe_limits(MlnWall *wall)
{
  g_autoptr(GHashTable) models = g_hash_table_new(NULL, NULL);
  GString *text = g_string_new(NULL);

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    if (!shares_a_picture(wall, tile))
      continue;

    const MlnModel *model = mln_display_get_model(mln_wall_get_tile(wall, tile));
    g_autofree char *limit =
        g_hash_table_add(models, (gpointer)model) ? describe_limit(model) : NULL;
    if (limit)
      mln_text_append_item(text, " ", limit);
  }
  return g_string_free(text, text->len == 0);
}

MlnJob *
mln_jobs_set_seam(MlnJobList *jobs, MlnWall *wall, MlnSeam seam, MlnBatch *plan)
{
  MlnJob *job = mln_job_list_make(jobs, _("Seams"), MLN_JOB_PLAIN);
  MlnSiteEdit *edit = mln_site_edit_begin(job->site);

  mln_wall_set_seam(wall, seam);
  mln_job_keep_edit(job, edit);
  if (mln_batch_len(plan) > 0)
    mln_job_write(job, plan, NULL);
  else
    mln_job_skip(job);
  return mln_job_list_add(jobs, job);
}
