/* What the PDF says, and in what order. */

#include "base/text.h"
#include "model/feature.h"
#include "site/report/paper.h"
#include "site/report/report-private.h"

#include <glib/gi18n.h>

#define TILE_WIDTH_MAX 130.0
#define DRAWING_HEIGHT_MAX 430.0
#define KEEP 60.0
#define NAMES_LISTED 12

static GPtrArray *
table_new(const char *const *headings)
{
  GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);

  g_ptr_array_add(rows, g_strdupv((GStrv)headings));
  return rows;
}

static void
table_add(GPtrArray *rows, const char *const *cells)
{
  g_ptr_array_add(rows, g_strdupv((GStrv)cells));
}

static void
put_problems(MlnPaper *paper, const GPtrArray *steps, gboolean unanswered)
{
  g_autoptr(GPtrArray) rows =
      table_new((const char *[]){_("Name"), _("Address"), _("Reason"), NULL});

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];
    if (!mln_step_error(step) || unanswered != (step->outcome->connection != NULL))
      continue;

    g_autofree char *address = mln_address_to_label(mln_display_get_address(step->display));
    g_autofree char *errors = mln_step_describe_errors(step);
    table_add(rows, (const char *[]){mln_display_get_title(step->display), address, errors, NULL});
  }
  if (rows->len > 1) {
    mln_paper_text(
        paper, MLN_TYPEFACE_HEADING,
        unanswered ? _("Displays That Did Not Answer") : _("Values That Could Not Be Read"), KEEP);
    mln_paper_table(paper, (const double[]){2, 2, 5, 0}, rows);
  }
}

static void
put_assets(MlnPaper *paper, const GPtrArray *steps)
{
  g_autoptr(GPtrArray) rows =
      table_new((const char *[]){_("Name"), _("Model"), _("Serial Number"), _("Firmware"),
                                 _("Address"), _("MAC Address"), _("Room"), _("Hours"), NULL});

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];
    MlnDisplay *display = step->display;
    const MlnModel *model = mln_display_get_model(display);
    g_autofree char *reported = mln_report_value(step, MLN_MODEL_NAME);
    g_autofree char *firmware = mln_report_value(step, "firmware-version");
    g_autofree char *hours = mln_report_value(step, MLN_OPERATING_HOURS);
    g_autofree char *address = mln_address_to_label(mln_display_get_address(display));

    table_add(rows, (const char *[]){mln_display_get_field(display, MLN_FIELD_NAME),
                                     *reported || !model ? reported : model->label,
                                     mln_report_serial(step), firmware, address,
                                     mln_display_get_field(display, MLN_FIELD_MAC),
                                     mln_display_get_field(display, MLN_FIELD_ROOM), hours, NULL});
  }
  mln_paper_text(paper, MLN_TYPEFACE_HEADING, _("Displays"), KEEP);
  mln_paper_table(paper, (const double[]){12, 9, 11, 6, 13, 9.5, 8, 5, 0}, rows);
}

static void
put_drawing(MlnPaper *paper, const MlnReport *report, MlnWall *wall)
{
  MlnSize size = mln_wall_get_size(wall);
  double width = MIN(TILE_WIDTH_MAX,
                     MIN(MLN_PAPER_WIDTH / size.columns, DRAWING_HEIGHT_MAX / size.rows * 16 / 9));
  double height = width * 9 / 16;
  g_autofree char *heading =
      g_strdup_printf("%s (%u×%u)", mln_wall_get_name(wall), size.columns, size.rows);
  double top;

  mln_paper_text(paper, MLN_TYPEFACE_HEADING, heading, height * size.rows + 10);
  cairo_t *cr = mln_paper_reserve(paper, height * size.rows, &top);
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);
    const MlnStep *step = mln_batch_find(report->survey, display);
    guint row = tile / size.columns;
    cairo_rectangle_t box = {.x = tile % size.columns * width,
                             .y = top + row * height,
                             .width = width,
                             .height = height};
    gboolean silent = step && step->outcome->connection;

    cairo_rectangle(cr, box.x, box.y, box.width, box.height);
    cairo_set_source_rgb(cr, silent ? 1 : 0.93, silent ? 0.88 : 0.95, silent ? 0.88 : 0.98);
    cairo_fill_preserve(cr);
    cairo_set_source_rgb(cr, 0.3, 0.3, 0.3);
    cairo_set_line_width(cr, 0.7);
    cairo_stroke(cr);
    if (!display)
      continue;

    g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
    g_autoptr(GString) text = g_string_new(mln_display_get_field(display, MLN_FIELD_NAME));
    mln_text_append_item(text, "\n", address);
    if (silent)
      mln_text_append_item(text, "\n", _("No answer"));
    mln_paper_label(paper, text->str, CLAMP(width / 14, 3.6, 8), &box);
  }
}

/* "70" if all agree, and otherwise "70 (7 displays)" and a line for each other value, with names.
 */
static char *
describe_spread(const GPtrArray *steps, const MlnFeature *feature)
{
  g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GHashTable) done = g_hash_table_new(g_str_hash, g_str_equal);
  GString *spread = g_string_new(NULL);

  for (guint i = 0; i < steps->len; i++)
    g_ptr_array_add(texts, mln_report_value(steps->pdata[i], feature->name));
  for (guint i = 0; i < steps->len; i++) {
    g_autoptr(GString) names = g_string_new(NULL);
    guint count = 0;

    if (!*(const char *)texts->pdata[i] || !g_hash_table_add(done, texts->pdata[i]))
      continue;
    for (guint j = i; j < steps->len; j++)
      if (g_str_equal(texts->pdata[i], texts->pdata[j]) && ++count <= NAMES_LISTED)
        mln_text_append_item(names, ", ",
                             mln_display_get_title(((const MlnStep *)steps->pdata[j])->display));
    if (count > NAMES_LISTED)
      g_string_printf(names, ngettext("%u display", "%u displays", count), count);
    mln_text_append_item(spread, "\n", texts->pdata[i]);
    g_string_append_printf(spread, " (%s)", names->str);
  }
  return g_string_free(spread, FALSE);
}

static void
put_wall(MlnPaper *paper, const MlnReport *report, MlnWall *wall)
{
  g_autoptr(GPtrArray) steps = mln_report_wall_steps(report, wall);
  g_autoptr(GPtrArray) features = mln_report_settings(steps);
  g_autoptr(GPtrArray) rows = table_new((const char *[]){_("Setting"), _("Values"), NULL});

  if (steps->len == 0)
    return;
  put_drawing(paper, report, wall);
  for (guint i = 0; i < features->len; i++) {
    const MlnFeature *feature = features->pdata[i];
    g_autofree char *spread =
        mln_report_differs(steps, feature) ? describe_spread(steps, feature) : NULL;

    if (spread)
      table_add(rows, (const char *[]){feature->label, spread, NULL});
  }
  if (rows->len > 1) {
    mln_paper_text(paper, MLN_TYPEFACE_SUBHEADING, _("What Differs Between the Tiles"), KEEP);
    mln_paper_table(paper, (const double[]){1, 4, 0}, rows);
  } else if (features->len > 0) {
    mln_paper_text(paper, MLN_TYPEFACE_BODY, _("The tiles that answered have the same settings."),
                   0);
  }
}

static gboolean
is_idle_page(const MlnValue *value)
{
  return value && value->type == MLN_VALUE_SCHEDULE && !value->schedule.enabled;
}

static void
put_shared_settings(MlnPaper *paper, const GPtrArray *features, const GPtrArray *usual)
{
  g_autoptr(GPtrArray) rows = table_new((const char *[]){
      _("Setting"), _("Value"), _("Setting"), _("Value"), _("Setting"), _("Value"), NULL});
  g_autoptr(GPtrArray) pages =
      table_new((const char *[]){_("Schedule"), _("Times, Days and Input"), NULL});
  g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
  gboolean has_schedule = FALSE;

  for (guint i = 0; i < features->len; i++) {
    const MlnFeature *feature = features->pdata[i];
    g_autofree char *value = usual->pdata[i] ? mln_feature_format(feature, usual->pdata[i]) : NULL;

    has_schedule |= feature->kind == MLN_KIND_SCHEDULE;
    if (value && feature->kind == MLN_KIND_SCHEDULE && !is_idle_page(usual->pdata[i])) {
      table_add(pages, (const char *[]){feature->label, value, NULL});
    } else if (value && feature->kind != MLN_KIND_SCHEDULE) {
      g_ptr_array_add(cells, g_strdup(feature->label));
      g_ptr_array_add(cells, g_steal_pointer(&value));
    }
  }
  /* Three columns, read downwards. */
  guint height = (cells->len / 2 + 2) / 3;
  for (guint row = 0; row < height; row++) {
    const char *line[7] = {NULL};

    for (guint i = 0; i < 6; i++) {
      guint at = (i / 2 * height + row) * 2 + i % 2;
      line[i] = at < cells->len ? cells->pdata[at] : "";
    }
    table_add(rows, line);
  }
  mln_paper_table(paper, (const double[]){4, 3, 4, 3, 4, 3, 0}, rows);
  if (pages->len > 1)
    mln_paper_table(paper, (const double[]){4, 17, 0}, pages);
  else if (has_schedule)
    mln_paper_text(paper, MLN_TYPEFACE_BODY, _("No schedule is enabled."), 0);
}

static void
put_own_settings(MlnPaper *paper, const GPtrArray *steps, const GPtrArray *features,
                 const GPtrArray *usual)
{
  g_autoptr(GPtrArray) rows =
      table_new((const char *[]){_("Display"), _("Its Own Settings, Where They Differ"), NULL});

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];
    g_autoptr(GString) own = g_string_new(NULL);

    for (guint j = 0; j < features->len; j++) {
      const MlnFeature *feature = features->pdata[j];
      const MlnValue *value = mln_outcome_value(step->outcome, feature->name);
      if (!value || (usual->pdata[j] && mln_value_equal(value, usual->pdata[j])) ||
          (is_idle_page(value) && is_idle_page(usual->pdata[j])))
        continue;

      g_autofree char *text = mln_feature_format(feature, value);
      mln_text_append_item(own, ";  ", feature->label);
      g_string_append_printf(own, ": %s", text);
    }
    if (own->len > 0)
      table_add(rows, (const char *[]){mln_display_get_title(step->display), own->str, NULL});
  }
  mln_paper_table(paper, (const double[]){4, 17, 0}, rows);
}

/* Displays of one model in one place share a table, so that 225 of them do not take 225 pages. */
static void
put_settings(MlnPaper *paper, const GPtrArray *steps, const char *place)
{
  MlnDisplay *first = ((const MlnStep *)steps->pdata[0])->display;
  g_autoptr(GPtrArray) features = mln_report_settings(steps);
  g_autoptr(GPtrArray) usual = g_ptr_array_new();
  g_autofree char *count =
      g_strdup_printf(ngettext("%u display", "%u displays", steps->len), steps->len);
  g_autoptr(GString) heading = g_string_new(steps->len == 1 ? mln_display_get_title(first) : place);

  mln_text_append_item(heading, " · ", mln_display_get_model(first)->label);
  if (steps->len > 1)
    mln_text_append_item(heading, " · ", count);
  for (guint i = 0; i < features->len; i++) {
    gboolean own = steps->len > 1 && mln_feature_is_own(features->pdata[i]);
    g_ptr_array_add(usual, own ? NULL : (gpointer)mln_report_usual(steps, features->pdata[i]));
  }
  mln_paper_text(paper, MLN_TYPEFACE_SUBHEADING, heading->str, 2 * KEEP);
  put_shared_settings(paper, features, usual);
  put_own_settings(paper, steps, features, usual);
}

static const char *
place_of(const MlnReport *report, const MlnStep *step)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(report->site, step->display, &tile);

  return wall ? mln_wall_get_name(wall) : mln_display_get_field(step->display, MLN_FIELD_ROOM);
}

static void
put_all_settings(MlnPaper *paper, const MlnReport *report, const GPtrArray *steps)
{
  g_autoptr(GHashTable) by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);

  for (guint i = 0; i < steps->len; i++) {
    MlnStep *step = steps->pdata[i];
    if (step->outcome->connection)
      continue;

    g_autofree char *key =
        g_strjoin("\n", mln_display_get_model(step->display)->name, place_of(report, step), NULL);
    if (!g_hash_table_contains(by_key, key)) {
      g_ptr_array_add(groups, g_ptr_array_new());
      g_hash_table_insert(by_key, g_strdup(key), groups->pdata[groups->len - 1]);
    }
    g_ptr_array_add(g_hash_table_lookup(by_key, key), step);
  }
  if (groups->len > 0)
    mln_paper_text(paper, MLN_TYPEFACE_HEADING, _("Settings and Schedules"), 3 * KEEP);
  for (guint i = 0; i < groups->len; i++)
    put_settings(paper, groups->pdata[i],
                 place_of(report, ((const GPtrArray *)groups->pdata[i])->pdata[0]));
}

GBytes *
mln_report_to_pdf(const MlnReport *report)
{
  g_autoptr(GPtrArray) steps = g_ptr_array_new();
  GListModel *walls = mln_site_get_walls(report->site);
  guint answered = 0;

  for (guint i = 0; i < mln_batch_len(report->survey); i++) {
    g_ptr_array_add(steps, mln_batch_step(report->survey, i));
    answered += mln_batch_step(report->survey, i)->outcome->connection ? 0 : 1;
  }
  g_autofree char *footer =
      g_strjoin(" · ", report->title, _("Hand-Over Report"), report->date, NULL);
  g_autofree char *summary = g_strdup_printf(
      _("Hand-over report, read from the displays on %s. Displays that answered: %u of %u."),
      report->date, answered, steps->len);
  MlnPaper *paper = mln_paper_new(report->title, footer);

  mln_paper_text(paper, MLN_TYPEFACE_TITLE, report->title, 0);
  mln_paper_text(paper, MLN_TYPEFACE_BODY, summary, 0);
  put_problems(paper, steps, TRUE);
  put_assets(paper, steps);
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    put_wall(paper, report, wall);
  }
  put_all_settings(paper, report, steps);
  put_problems(paper, steps, FALSE);
  return mln_paper_finish(paper);
}
