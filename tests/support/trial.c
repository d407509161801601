#include "trial.h"

#include "job/control/control.h"
#include "site/dimming.h"

#include <math.h>

Trial *
trial_new(const char *cast, guint columns, guint32 seed)
{
  Trial *trial = g_new0(Trial, 1);

  trial->stage = stage_new(cast);
  trial->jobs = mln_job_list_new(trial->stage->site, MLN_JOBS_UNDOABLE);
  trial->visits = g_string_new(NULL);
  trial->spec = (MlnMatchingSpec){.adjusts = TRUE, .tries = 3, .tolerance = MLN_TOLERANCE_USUAL};
  for (guint i = 0; i < trial->stage->panels->len; i++)
    stage_panel(trial->stage, i)->light = mln_sim_light_draw(seed * 1000 + i);
  if (columns > 0)
    stage_wall(trial->stage, columns, trial->stage->panels->len / columns);
  return trial;
}

void
trial_free(Trial *trial)
{
  g_clear_object(&trial->matching);
  g_clear_object(&trial->sensor);
  g_string_free(trial->visits, TRUE);
  g_object_unref(trial->jobs);
  stage_free(trial->stage);
  g_free(trial);
}

static void
on_changed(Trial *trial)
{
  const MlnMatchTile *current = mln_matching_get_current(trial->matching);
  guint nth = 0;

  if (g_ptr_array_find(trial->stage->panels, trial->sensor->panel, &nth)) {
    trial->readings[nth] += trial->sensor->readings;
    trial->most_readings = MAX(trial->most_readings, trial->readings[nth]);
    trial->sensor->readings = 0;
  }
  trial->pictures += mln_matching_get_stage(trial->matching) == MLN_MATCHING_SHOWING ? 1 : 0;
  if (mln_matching_get_stage(trial->matching) == MLN_MATCHING_WAITING &&
      g_ptr_array_find(trial->stage->displays, current->display, &nth))
    g_string_append_c(trial->visits, (char)('A' + nth));
}

void
trial_start(Trial *trial, const GPtrArray *displays)
{
  g_autoptr(GHashTable) panels = g_hash_table_new(g_str_hash, g_str_equal);

  for (guint i = 0; i < trial->stage->panels->len; i++)
    g_hash_table_insert(panels,
                        (char *)g_intern_string(
                            mln_display_get_field(stage_display(trial->stage, i), MLN_FIELD_KEY)),
                        stage_panel(trial->stage, i));
  g_clear_object(&trial->matching);
  g_clear_object(&trial->sensor);
  g_string_truncate(trial->visits, 0);
  trial->sensor =
      mln_sim_sensor_new(panels, (guint32)stage_panel(trial->stage, 0)->light.luminance);
  trial->spec.sensor = MLN_SENSOR(trial->sensor);
  trial->matching =
      mln_matching_start(trial->jobs, displays ? displays : trial->stage->displays, &trial->spec);
  g_signal_connect_swapped(trial->matching, "changed", G_CALLBACK(on_changed), trial);
}

void
trial_run(Trial *trial, guint visits)
{
  for (MlnMatchingStage stage;
       rig_settle(), (stage = mln_matching_get_stage(trial->matching)) != MLN_MATCHING_ENDED;) {
    if (trial->visits->len == visits)
      return;
    if (stage == MLN_MATCHING_PROPOSING && !mln_matching_get_goal(trial->matching)->is_possible)
      return;
    if (stage == MLN_MATCHING_PROPOSING || stage == MLN_MATCHING_SHOWING ||
        stage == MLN_MATCHING_MOVING || (stage == MLN_MATCHING_WAITING && !trial->spec.hands_free))
      mln_matching_proceed(trial->matching);
    else
      rig_step();
  }
}

void
trial_dim(Trial *trial, guint percent)
{
  g_autoptr(MlnBatch) batch = mln_dimming_plan(trial->stage->site, trial->stage->displays, percent);

  mln_jobs_set(trial->jobs, "Dim", batch, MLN_JOB_PLAIN);
  finish_all(trial->jobs);
}

MlnXyz
trial_light(const Trial *trial, guint nth)
{
  double xyz[3];

  mln_sim_panel_shine(stage_panel(trial->stage, nth), xyz);
  return (MlnXyz){xyz[0], xyz[1], xyz[2]};
}

MlnSpread
trial_spread(const Trial *trial)
{
  g_autoptr(GArray) lights = g_array_new(FALSE, FALSE, sizeof(MlnXyz));

  for (guint i = 0; i < trial->stage->panels->len; i++)
    g_array_append_vals(lights, (MlnXyz[]){trial_light(trial, i)}, 1);
  return mln_lights_spread(lights);
}

static MlnXyz
light_at(const Trial *trial, guint nth, MlnSpot spot, int picture)
{
  double xyz[3];

  mln_sim_panel_shine_at(stage_panel(trial->stage, nth), spot, picture, xyz);
  return (MlnXyz){xyz[0], xyz[1], xyz[2]};
}

MlnSpread
trial_grey_spread(const Trial *trial, int grey)
{
  g_autoptr(GArray) lights = g_array_new(FALSE, FALSE, sizeof(MlnXyz));

  for (guint i = 0; i < trial->stage->panels->len; i++)
    g_array_append_vals(lights, (MlnXyz[]){light_at(trial, i, MLN_SPOT_MIDDLE, grey)}, 1);
  return mln_lights_spread(lights);
}

static MlnSpread
widen(MlnSpread worst, MlnXyz a, MlnXyz b)
{
  return (MlnSpread){fmax(worst.luminance, (fmax(a.y / b.y, b.y / a.y) - 1) * 100),
                     fmax(worst.color, mln_xyz_distance(a, b))};
}

MlnSpread
trial_worst_seam(const Trial *trial, guint columns)
{
  MlnSpread worst = {0};

  for (guint i = 0; i < trial->stage->panels->len; i++) {
    if (i % columns > 0)
      worst = widen(worst, light_at(trial, i, MLN_SPOT_LEFT, MLN_PICTURE_WHITE),
                    light_at(trial, i - 1, MLN_SPOT_RIGHT, MLN_PICTURE_WHITE));
    if (i >= columns)
      worst = widen(worst, light_at(trial, i, MLN_SPOT_TOP, MLN_PICTURE_WHITE),
                    light_at(trial, i - columns, MLN_SPOT_BOTTOM, MLN_PICTURE_WHITE));
  }
  return worst;
}

/* By creeping up on it with gains that have no steps. */
static double
brightest_at(const MlnSimPanel *panel, MlnXyz white)
{
  static const double rgb[3][3] = {{3.24, -1.54, -0.5}, {-0.97, 1.88, 0.04}, {0.06, -0.2, 1.06}};
  const MlnFeature *gain = mln_model_feature(panel->model, "red-gain");
  double top = MIN(panel->light.headroom, (double)gain->max / mln_sim_first_value(gain).number);
  MlnValue preset = mln_sim_panel_get((MlnSimPanel *)panel, "color-temperature");
  double kelvin = g_ascii_strtod(preset.text, NULL);
  MlnSimDrive drive = {.level = 1, .gains = {top, top, top}, .kelvin = kelvin > 0 ? kelvin : 6500};
  double xyz[3];

  for (guint round = 0; round < 300; round++) {
    mln_sim_light_emit(&panel->light, &drive, xyz);
    for (guint i = 0; i < 3; i++)
      drive.gains[i] *= pow((rgb[i][0] * white.x + rgb[i][1] * white.y + rgb[i][2] * white.z) /
                                (rgb[i][0] * xyz[0] + rgb[i][1] * xyz[1] + rgb[i][2] * xyz[2]),
                            0.2);

    double strongest = MAX(drive.gains[0], MAX(drive.gains[1], drive.gains[2]));
    for (guint i = 0; i < 3; i++)
      drive.gains[i] *= top / strongest;
  }
  return xyz[1];
}

double
trial_shortfall(const Trial *trial)
{
  double common = G_MAXDOUBLE;
  double dimmest = G_MAXDOUBLE;

  for (guint i = 0; i < trial->stage->panels->len; i++) {
    double own =
        brightest_at(stage_panel(trial->stage, i), mln_matching_get_goal(trial->matching)->white);

    common = MIN(common, own);
    dimmest = MIN(dimmest, trial_light(trial, i).y);
  }
  return (1 - dimmest / common) * 100;
}
