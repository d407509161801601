#include "report/cover.h"

#include "base/text.h"
#include "display/describe.h"
#include "report/logo.h"
#include "report/proof.h"
#include "site/verdict.h"

#include <glib/gi18n.h>

#define LOGO_WIDTH 150.0
#define LOGO_HEIGHT 56.0
#define SIGNATURES 58.0
#define SIGNATURE_WIDTH 330.0

static void
put_logo(MlnPaper *paper, cairo_surface_t *logo)
{
  double top;
  cairo_t *cr = mln_paper_reserve(paper, 0, &top);
  double width = cairo_image_surface_get_width(logo);
  double scale = MIN(LOGO_WIDTH / width, LOGO_HEIGHT / cairo_image_surface_get_height(logo));

  cairo_save(cr);
  cairo_translate(cr, MLN_PAPER_WIDTH - width * scale, top);
  cairo_scale(cr, scale, scale);
  cairo_set_source_surface(cr, logo, 0, 0);
  cairo_paint(cr);
  cairo_restore(cr);
}

static void
put_head(MlnPaper *paper, const MlnReport *report, const MlnTerms *terms)
{
  g_autoptr(GPtrArray) silent = g_ptr_array_new();
  guint all = mln_batch_len(report->survey);

  for (guint i = 0; i < all; i++)
    if (mln_batch_step(report->survey, i)->outcome->connection)
      g_ptr_array_add(silent, mln_batch_step(report->survey, i)->display);

  g_autofree char *client = g_strdup_printf(_("Client: %s"), terms->client);
  g_autofree char *installer = g_strdup_printf(_("Installer: %s"), terms->installer);
  g_autofree char *names = mln_displays_describe(silent);
  g_autofree char *missing = g_strdup_printf(_("No answer from: %s"), names);
  g_autofree char *summary = g_strdup_printf(
      _("Hand-over report, read from the displays on %s. Displays that answered: %u of %u."),
      report->date, all - silent->len, all);

  mln_paper_set_width(paper, MLN_PAPER_WIDTH - (terms->logo ? LOGO_WIDTH + 10 : 0));
  mln_paper_text(paper, MLN_TYPEFACE_TITLE, report->title, 0);
  if (*terms->client)
    mln_paper_text(paper, MLN_TYPEFACE_BODY, client, 0);
  if (*terms->installer)
    mln_paper_text(paper, MLN_TYPEFACE_BODY, installer, 0);
  mln_paper_text(paper, MLN_TYPEFACE_BODY, summary, 0);
  if (silent->len > 0)
    mln_paper_text(paper, MLN_TYPEFACE_BODY, missing, 0);
  mln_paper_set_width(paper, MLN_PAPER_WIDTH);
}

/* It is no failure: panels that loop the picture through take it on another socket than the first.
 */
static char *
describe_inputs(const MlnReport *report, MlnWall *wall)
{
  g_autoptr(GPtrArray) steps = mln_report_wall_steps(report, wall);
  g_autoptr(GPtrArray) inputs = g_ptr_array_new();
  guint others = 0;

  for (guint i = 0; mln_wall_get_zones(wall)->len == 0 && i < steps->len; i++)
    g_ptr_array_add(inputs, (gpointer)mln_outcome_value(((const MlnStep *)steps->pdata[i])->outcome,
                                                        MLN_INPUT));

  const MlnValue *usual = mln_value_most_common(inputs);
  for (guint i = 0; i < inputs->len; i++)
    others += inputs->pdata[i] && !mln_value_equal(inputs->pdata[i], usual) ? 1 : 0;
  return others > 0 ? g_strdup_printf(ngettext("%u tile is on another input",
                                               "%u tiles are on another input", others),
                                      others)
                    : NULL;
}

/* A wall passes only if every tile answers, is set up as drawn, and has a measurement that holds.
 */
static void
add_verdict(GPtrArray *rows, const MlnReport *report, MlnWall *wall, const MlnWallVerdict *verdict)
{
  MlnFlaws flaws = mln_report_find_flaws(report, wall, verdict);
  gboolean passes = flaws.unread == 0 && verdict->counts[MLN_PROOF_WITHIN] == verdict->tiles->len;
  g_autofree char *kind = mln_wall_describe(wall);
  g_autofree char *name = g_strjoin(" · ", mln_wall_get_name(wall), kind, NULL);
  g_autofree char *measured = mln_wall_verdict_describe(verdict);
  g_autofree char *silent = g_strdup_printf(
      ngettext("%u tile does not answer", "%u tiles do not answer", flaws.silent), flaws.silent);
  g_autofree char *astray = g_strdup_printf(
      ngettext("%u tile is not set up as drawn", "%u tiles are not set up as drawn", flaws.astray),
      flaws.astray);
  g_autofree char *unread =
      g_strdup_printf(ngettext("%u tile cannot be checked just now",
                               "%u tiles cannot be checked just now", flaws.unread),
                      flaws.unread);
  g_autofree char *white =
      verdict->middle.y > 0
          ? g_strdup_printf("%.0f cd/m² · %d K", verdict->middle.y,
                            (mln_white_to_kelvin(mln_xyz_to_xy(verdict->middle)) + 5) / 10 * 10)
          : g_strdup("");
  g_autofree char *spread =
      verdict->middle.y > 0
          ? g_strdup_printf("%.1f%% · Δu′v′ %.4f", verdict->spread.luminance, verdict->spread.color)
          : g_strdup("");
  g_autofree char *inputs = describe_inputs(report, wall);
  g_autoptr(GString) findings = g_string_new(flaws.silent > 0 ? silent : NULL);

  if (flaws.astray > 0)
    mln_text_append_item(findings, " · ", astray);
  if (flaws.unread > 0)
    mln_text_append_item(findings, " · ", unread);
  if (inputs)
    mln_text_append_item(findings, " · ", inputs);
  mln_text_append_item(findings, " · ", measured);
  mln_rows_add(rows, (const char *[]){name,
                                      flaws.fails ? _("FAIL")
                                      : passes    ? _("PASS")
                                                  : _("NOT PROVEN"),
                                      findings->str, white, spread, NULL});
}

static void
note_sensors(GPtrArray *sensors, const MlnWallVerdict *verdict)
{
  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnMeasurement *measurement =
        g_array_index(verdict->tiles, MlnTileVerdict, i).measurement;

    if (measurement &&
        !g_ptr_array_find_with_equal_func(sensors, measurement->sensor, g_str_equal, NULL))
      g_ptr_array_add(sensors, measurement->sensor);
  }
}

static void
put_verdicts(MlnPaper *paper, const MlnReport *report, const GPtrArray *walls,
             MlnTolerance tolerance)
{
  g_autoptr(GPtrArray) rows = mln_rows_new((const char *[]){
      _("Wall"), _("Verdict"), _("Findings"), _("White"), _("Largest Difference"), NULL});
  g_autoptr(GPtrArray) sensors = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  double shares[] = {10, 5, 15, 7, 7, 0};

  for (guint i = 0; i < walls->len; i++) {
    g_autoptr(MlnWallVerdict) verdict = mln_wall_judge(report->site, walls->pdata[i]);

    add_verdict(rows, report, walls->pdata[i], verdict);
    note_sensors(sensors, verdict);
  }
  mln_rows_drop_empty_columns(rows, shares);
  mln_paper_text(paper, MLN_TYPEFACE_HEADING, _("Walls"), 0);
  mln_paper_table(paper, shares, rows);
  if (sensors->len == 0)
    return;

  g_autofree char *names = g_strjoinv("; ", (GStrv)sensors->pdata);
  g_autofree char *method =
      g_strdup_printf(_("Tolerance: each tile within ±%.1f%% in luminance and Δu′v′ %.4f of its "
                        "wall’s median white, measured in its middle. Sensor: %s."),
                      tolerance.luminance, tolerance.color, names);
  mln_paper_text(paper, MLN_TYPEFACE_BODY, method, 0);
}

static void
put_signatures(MlnPaper *paper)
{
  const char *labels[] = {_("For the client: name, date and signature"),
                          _("For the installer: name, date and signature")};
  double height = MAX(SIGNATURES, mln_paper_get_room(paper) - 1);
  double top;
  cairo_t *cr = mln_paper_reserve(paper, height, &top);

  for (guint i = 0; i < G_N_ELEMENTS(labels); i++) {
    cairo_rectangle_t box = {i * (MLN_PAPER_WIDTH - SIGNATURE_WIDTH), top + height - 14,
                             SIGNATURE_WIDTH, 14};

    cairo_set_source_rgb(cr, 0.3, 0.3, 0.3);
    cairo_rectangle(cr, box.x, box.y, box.width, 0.5);
    cairo_fill(cr);
    mln_paper_label(paper, labels[i], 8, &box);
  }
}

gboolean
mln_cover_put(MlnPaper *paper, const MlnReport *report, GPtrArray *proven, GError **error)
{
  MlnTerms terms = mln_site_get_terms(report->site);
  GListModel *all = mln_site_get_walls(report->site);
  g_autoptr(GPtrArray) walls = g_ptr_array_new();
  cairo_surface_t *logo = terms.logo ? mln_logo_decode(terms.logo, error) : NULL;

  if (terms.logo && !logo)
    return FALSE;
  if (logo) {
    put_logo(paper, logo);
    cairo_surface_destroy(logo);
  }
  for (guint i = 0; i < g_list_model_get_n_items(all); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(all, i);
    g_autoptr(GPtrArray) steps = mln_report_wall_steps(report, wall);

    if (steps->len > 0)
      g_ptr_array_add(walls, wall);
  }
  put_head(paper, report, &terms);
  if (walls->len > 0)
    put_verdicts(paper, report, walls, terms.tolerance);
  for (guint i = 0; i < walls->len; i++)
    if (mln_proof_put(paper, report, walls->pdata[i], mln_paper_get_room(paper) - SIGNATURES))
      g_ptr_array_add(proven, walls->pdata[i]);
  put_signatures(paper);
  mln_paper_turn_page(paper);
  return TRUE;
}
