#include "report/findings.h"

#include "base/text.h"
#include "model/feature.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

const char *
mln_report_serial(const MlnStep *step)
{
  const MlnValue *serial = mln_outcome_value(step->outcome, MLN_SERIAL_NUMBER);

  return serial ? serial->text : mln_display_get_field(step->display, MLN_FIELD_SERIAL);
}

static int
by_section(gconstpointer a, gconstpointer b)
{
  return (int)(*(const MlnFeature *const *)a)->section->order -
         (int)(*(const MlnFeature *const *)b)->section->order;
}

GPtrArray *
mln_report_list_settings(const GPtrArray *steps)
{
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  GPtrArray *features = g_ptr_array_new();

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];

    for (const MlnItem *item = step->outcome->items;
         item < step->outcome->items + step->outcome->len; item++) {
      const MlnFeature *feature =
          item->error ? NULL : mln_model_feature(mln_display_get_model(step->display), item->name);

      if (feature && feature->is_setting && g_hash_table_add(seen, (gpointer)feature->name))
        g_ptr_array_add(features, (gpointer)feature);
    }
  }
  g_ptr_array_sort(features, by_section);
  return features;
}

const MlnValue *
mln_report_usual(const GPtrArray *steps, const char *name)
{
  g_autoptr(GPtrArray) values = g_ptr_array_new();

  for (guint i = 0; i < steps->len; i++)
    g_ptr_array_add(values,
                    (gpointer)mln_outcome_value(((const MlnStep *)steps->pdata[i])->outcome, name));
  return mln_value_most_common(values);
}

guint
mln_report_count_unusual(const GPtrArray *steps, const char *name)
{
  const MlnValue *usual = mln_report_usual(steps, name);
  guint count = 0;

  for (guint i = 0; i < steps->len; i++) {
    const MlnValue *value = mln_outcome_value(((const MlnStep *)steps->pdata[i])->outcome, name);

    count += value && !mln_value_equal(value, usual) ? 1 : 0;
  }
  return count;
}

gboolean
mln_report_is_as_drawn(MlnWall *wall, const MlnStep *step)
{
  guint tile;
  g_autoptr(MlnSettings) plan =
      mln_wall_find(wall, step->display, &tile) ? mln_wall_tile_settings(wall, tile) : NULL;

  for (guint i = 0; plan && i < plan->len; i++) {
    const MlnValue *value = mln_outcome_value(step->outcome, plan->items[i].name);

    if (value && !mln_value_equal(value, &plan->items[i].value))
      return FALSE;
  }
  return plan != NULL;
}

static void
add_tile(MlnReportWall *wall, const MlnTileVerdict *tile, MlnStep *step)
{
  const MlnValue *power = step ? mln_outcome_value(step->outcome, MLN_POWER) : NULL;
  gboolean is_checked = power && mln_value_is_choice(power, "on");

  /* A measurement only counts if the settings that it was taken under could be read again. */
  for (guint i = 0; step && tile->measurement && i < tile->measurement->values->len; i++)
    is_checked &=
        mln_outcome_value(step->outcome, tile->measurement->values->items[i].name) != NULL;
  if (step)
    g_ptr_array_add(wall->steps, step);
  if (step && step->outcome->connection)
    wall->unanswered++;
  else if (step && !mln_report_is_as_drawn(wall->wall, step))
    wall->misconfigured++;
  else if (!is_checked)
    wall->unchecked++;
}

static MlnReportWall *
report_wall_new(const MlnReport *report, MlnWall *plan)
{
  MlnWallVerdict *verdict = mln_wall_judge(report->site, plan);
  MlnReportWall wall = {.wall = plan,
                        .steps = g_ptr_array_new(),
                        .differing = mln_settings_new(),
                        .verdict = verdict};

  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnTileVerdict *tile = &g_array_index(verdict->tiles, MlnTileVerdict, i);

    add_tile(&wall, tile, mln_batch_find(report->survey, tile->display));
  }
  wall.fails = wall.unanswered + wall.misconfigured + verdict->counts[MLN_PROOF_OUTSIDE] > 0;
  wall.features = mln_report_list_settings(wall.steps);
  for (guint i = 0; i < wall.features->len; i++) {
    const MlnFeature *feature = wall.features->pdata[i];

    if (!mln_feature_is_own(feature) && mln_report_count_unusual(wall.steps, feature->name) > 0)
      mln_settings_put(wall.differing, feature->name, *mln_report_usual(wall.steps, feature->name));
  }
  return g_memdup2(&wall, sizeof wall);
}

static void
report_wall_free(gpointer data)
{
  g_autofree MlnReportWall *wall = data;

  g_ptr_array_unref(wall->steps);
  g_ptr_array_unref(wall->features);
  mln_settings_free(wall->differing);
  mln_wall_verdict_free(wall->verdict);
}

MlnReport *
mln_report_new(MlnSite *site, MlnBatch *survey)
{
  g_autoptr(GDateTime) now = mln_clock_local();
  GListModel *walls = mln_site_get_walls(site);
  MlnReport report = {.site = site,
                      .survey = survey,
                      .steps = g_ptr_array_new(),
                      .walls = g_ptr_array_new_with_free_func(report_wall_free),
                      .title = mln_site_dup_title(site),
                      .date = g_date_time_format(now, "%Y-%m-%d %H:%M")};

  for (guint i = 0; i < mln_batch_len(survey); i++)
    g_ptr_array_add(report.steps, mln_batch_step(survey, i));
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) plan = g_list_model_get_item(walls, i);
    MlnReportWall *wall = report_wall_new(&report, plan);

    if (wall->steps->len > 0)
      g_ptr_array_add(report.walls, wall);
    else
      report_wall_free(wall);
  }
  return g_memdup2(&report, sizeof report);
}

void
mln_report_free(MlnReport *report)
{
  g_ptr_array_unref(report->steps);
  g_ptr_array_unref(report->walls);
  g_free(report->title);
  g_free(report->date);
  g_free(report);
}

/* A wall passes only if every tile answers, is set up as drawn, and measured within tolerance. */
static gboolean
passes(const MlnReportWall *wall)
{
  return !wall->fails && wall->unchecked == 0 &&
         wall->verdict->counts[MLN_PROOF_WITHIN] == wall->verdict->tiles->len;
}

gboolean
mln_report_wall_may_be_by_eye(const MlnReportWall *wall)
{
  return !wall->fails && wall->unchecked == 0 && !passes(wall);
}

void
mln_report_sign_by_eye(MlnReport *report, const GPtrArray *walls)
{
  for (guint i = 0; walls && i < report->walls->len; i++) {
    MlnReportWall *wall = report->walls->pdata[i];

    wall->is_by_eye = mln_report_wall_may_be_by_eye(wall) &&
                      g_ptr_array_find((GPtrArray *)walls, wall->wall, NULL);
  }
}

MlnWallResult
mln_report_wall_get_result(const MlnReportWall *wall)
{
  return wall->fails       ? MLN_RESULT_FAIL
         : passes(wall)    ? MLN_RESULT_PASS
         : wall->is_by_eye ? MLN_RESULT_BY_EYE
                           : MLN_RESULT_NOT_PROVEN;
}

const char *
mln_wall_result_label(MlnWallResult result)
{
  static const char *const labels[] = {[MLN_RESULT_FAIL] = N_("FAIL"),
                                       [MLN_RESULT_NOT_PROVEN] = N_("NOT PROVEN"),
                                       [MLN_RESULT_BY_EYE] = N_("MATCHED BY EYE"),
                                       [MLN_RESULT_PASS] = N_("PASS")};

  return _(labels[result]);
}

char *
mln_report_wall_describe(const MlnReportWall *wall)
{
  /* Inputs that differ are noted, but do not fail the wall: in a daisy chain, the first panel takes
   * the picture on another socket than the rest. */
  guint inputs = mln_wall_get_zones(wall->wall)->len == 0
                     ? mln_report_count_unusual(wall->steps, MLN_INPUT)
                     : 0;
  g_autofree char *measured = mln_wall_verdict_describe(wall->verdict);
  GString *text = g_string_new(NULL);

  if (wall->unanswered > 0)
    g_string_printf(text,
                    ngettext("%u tile does not answer", "%u tiles do not answer", wall->unanswered),
                    wall->unanswered);
  if (wall->misconfigured > 0)
    mln_text_append_printf(text, " · ",
                           ngettext("%u tile is in the wrong position",
                                    "%u tiles are in the wrong position", wall->misconfigured),
                           wall->misconfigured);
  if (wall->unchecked > 0)
    mln_text_append_printf(text, " · ",
                           ngettext("%u tile cannot be checked just now",
                                    "%u tiles cannot be checked just now", wall->unchecked),
                           wall->unchecked);
  if (inputs > 0)
    mln_text_append_printf(
        text, " · ",
        ngettext("%u tile is on another input", "%u tiles are on another input", inputs), inputs);
  mln_text_append_item(text, " · ", measured);
  return g_string_free(text, FALSE);
}
