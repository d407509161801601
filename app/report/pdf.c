/* The pages of the PDF after the cover: the list of displays, each wall's drawing, the settings,
 * and what could not be read. */

#include "report/pdf.h"
#include "base/text.h"
#include "model/feature.h"

#include <glib/gi18n.h>

#define TILE_WIDTH_MAX 130.0
#define DRAWING_HEIGHT_MAX 430.0
#define KEEP 60.0 /* the room that a heading needs below it */
#define NAMES_LISTED 12

/* The value that @step read, as the window shows it; empty if it was not read. */
static char *
format_value(const MlnStep *step, const char *name)
{
  const MlnValue *value = mln_outcome_value(step->outcome, name);
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(step->display), name);

  return value && feature ? mln_feature_format(feature, value) : g_strdup("");
}

/* Lists the displays that did not answer, or else those that answered with errors. */
static void
put_problems(MlnPdf *pdf, const GPtrArray *steps, gboolean unanswered)
{
  g_autoptr(GPtrArray) rows =
      mln_rows_new((const char *[]){_("Name"), _("Address"), _("Reason"), NULL});

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];
    if (!mln_step_error(step) || unanswered != (step->outcome->connection != NULL))
      continue;

    g_autofree char *address = mln_address_to_label(mln_display_get_address(step->display));
    g_autofree char *errors = mln_step_describe_errors(step);
    mln_rows_add(rows,
                 (const char *[]){mln_display_get_title(step->display), address, errors, NULL});
  }
  if (rows->len > 1)
    mln_pdf_headed_table(pdf, MLN_PDF_HEADING,
                         unanswered ? _("Displays That Did Not Answer")
                                    : _("Values That Could Not Be Read"),
                         (const double[]){2, 2, 5}, rows);
}

static void
put_assets(MlnPdf *pdf, const GPtrArray *steps)
{
  g_autoptr(GPtrArray) rows =
      mln_rows_new((const char *[]){_("Name"), _("Model"), _("Serial Number"), _("Firmware"),
                                    _("Address"), _("MAC Address"), _("Room"), _("Hours"), NULL});
  double widths[] = {11, 8, 11, 12, 12, 9.5, 7, 5};

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];
    MlnDisplay *display = step->display;
    const MlnModel *model = mln_display_get_model(display);
    g_autofree char *reported = format_value(step, MLN_MODEL_NAME);
    g_autofree char *firmware = format_value(step, "firmware-version");
    g_autofree char *hours = format_value(step, MLN_OPERATING_HOURS);
    g_autofree char *address = mln_address_to_label(mln_display_get_address(display));

    mln_rows_add(rows, (const char *[]){
                           g_str_equal(mln_display_get_title(display), address)
                               ? ""
                               : mln_display_get_title(display),
                           *reported || !model ? reported : model->label, mln_report_serial(step),
                           firmware, address, mln_display_get_field(display, MLN_FIELD_MAC),
                           mln_display_get_field(display, MLN_FIELD_ROOM), hours, NULL});
  }
  mln_rows_hide_empty_columns(rows, widths);
  mln_pdf_headed_table(pdf, MLN_PDF_HEADING, _("Displays"), widths, rows);
}

/* The name and the address get half of @box each, so a long name cannot push the address out. */
static void
put_tile_label(MlnPdf *pdf, const char *place, MlnDisplay *display, gboolean silent,
               cairo_rectangle_t box)
{
  const char *name = mln_display_get_field(display, MLN_FIELD_NAME);
  g_autofree char *title = g_strjoin(" · ", place, *name ? name : NULL, NULL);
  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  g_autofree char *text = g_strjoin("\n", address, silent ? _("No answer") : NULL, NULL);
  double size = CLAMP(box.width / 14, 3.6, 8);

  box.height /= 2;
  mln_pdf_label(pdf, title, size * 1.15, &box);
  box.y += box.height;
  mln_pdf_label(pdf, text, size, &box);
}

static void
put_drawing(MlnPdf *pdf, const MlnReport *report, MlnWall *wall)
{
  MlnSize size = mln_wall_get_size(wall);
  MlnRotation rotation = mln_wall_get_rotation(wall);
  double aspect = rotation == MLN_ROTATION_NONE ? 16.0 / 9 : 9.0 / 16;
  double width = MIN(TILE_WIDTH_MAX,
                     MIN(MLN_PDF_WIDTH / size.columns, DRAWING_HEIGHT_MAX / size.rows * aspect));
  double height = width / aspect;
  g_autofree char *kind = mln_wall_describe(wall);
  g_autofree char *heading =
      g_strjoin(" · ", mln_wall_get_name(wall), kind,
                rotation == MLN_ROTATION_NONE ? NULL : mln_rotation_label(rotation), NULL);
  double top;

  mln_pdf_heading(pdf, MLN_PDF_HEADING, heading, height * size.rows + 10);
  cairo_t *cr = mln_pdf_reserve(pdf, height * size.rows, &top);
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);
    const MlnStep *step = mln_batch_find(report->survey, display);
    guint row = tile / size.columns;
    cairo_rectangle_t box = {.x = tile % size.columns * width,
                             .y = top + row * height,
                             .width = width,
                             .height = height};
    gboolean silent = step && step->outcome->connection;

    if (!display)
      continue;
    cairo_rectangle(cr, box.x, box.y, box.width, box.height);
    cairo_set_source_rgb(cr, silent ? 1 : 0.93, silent ? 0.88 : 0.95, silent ? 0.88 : 0.98);
    cairo_fill_preserve(cr);
    cairo_set_source_rgb(cr, 0.3, 0.3, 0.3);
    cairo_set_line_width(cr, 0.7);
    cairo_stroke(cr);

    g_autofree char *place = mln_wall_name_tile(wall, tile);
    put_tile_label(pdf, place, display, silent, box);
  }
}

/* The left-to-right mark stops a name in a right-to-left script from reordering the list. */
static void
append_name(GString *names, const MlnStep *step)
{
  const char *title = mln_display_get_title(step->display);

  mln_text_append_item(names, ", ", title);
  if (!g_str_is_ascii(title))
    g_string_append(names, "\u200E");
}

static void
put_misconfigured(MlnPdf *pdf, MlnWall *wall, const GPtrArray *steps)
{
  g_autoptr(GString) names = g_string_new(NULL);
  guint count = 0;

  for (guint i = 0; i < steps->len; i++)
    if (!mln_report_is_as_drawn(wall, steps->pdata[i]) && ++count <= NAMES_LISTED)
      append_name(names, steps->pdata[i]);
  if (count > NAMES_LISTED)
    g_string_printf(names, ngettext("%u display", "%u displays", count), count);
  if (count > 0)
    mln_pdf_paragraph(pdf, _("In the wrong position: %s"), names->str);
}

/* Whether the table under @wall's drawing lists @value of @name for a tile. */
static gboolean
is_odd_on_wall(const MlnReportWall *wall, const char *name, const MlnValue *value)
{
  const MlnValue *usual = wall ? mln_settings_get(wall->differing, name) : NULL;

  return usual && value && !mln_value_equal(usual, value);
}

/* Adds a row for @step, if it has a setting that most of @wall's tiles do not. */
static void
add_odd_tile(GPtrArray *rows, const MlnReportWall *wall, const MlnStep *step)
{
  g_autoptr(GString) odd = g_string_new(NULL);

  for (guint i = 0; i < wall->features->len; i++) {
    const MlnFeature *feature = wall->features->pdata[i];
    if (!is_odd_on_wall(wall, feature->name, mln_outcome_value(step->outcome, feature->name)))
      continue;

    g_autofree char *value = format_value(step, feature->name);
    mln_text_append_printf(odd, ";  ", "%s: %s", feature->label, value);
  }
  if (odd->len > 0)
    mln_rows_add(rows, (const char *[]){mln_display_get_title(step->display), odd->str, NULL});
}

static void
put_wall(MlnPdf *pdf, const MlnReport *report, const MlnReportWall *wall)
{
  g_autoptr(GPtrArray) rows =
      mln_rows_new((const char *[]){_("Display"), _("Where It Differs From Most Tiles"), NULL});
  g_autofree char *seam = mln_seam_describe(mln_wall_get_seam(wall->wall));

  put_drawing(pdf, report, wall->wall);
  if (!mln_seam_is_none(mln_wall_get_seam(wall->wall)))
    mln_pdf_paragraph(pdf, _("Seam width: %s"), seam);
  put_misconfigured(pdf, wall->wall, wall->steps);
  if (!wall->is_on_cover)
    mln_report_put_measurements(pdf, report, wall, G_MAXDOUBLE);
  for (guint i = 0; i < wall->steps->len; i++)
    add_odd_tile(rows, wall, wall->steps->pdata[i]);
  if (rows->len > 1) {
    mln_pdf_headed_table(pdf, MLN_PDF_SUBHEADING, _("What Differs Between the Tiles"),
                         (const double[]){4, 17}, rows);
  } else if (wall->features->len > 0) {
    mln_pdf_paragraph(pdf, "%s", _("The tiles that answered have the same settings."));
  }
}

static gboolean
is_disabled_page(const MlnValue *value)
{
  return value && value->type == MLN_VALUE_SCHEDULE && !value->schedule.enabled;
}

/* Whether every display has reported every page of its schedule as disabled. */
static gboolean
are_all_pages_disabled(const GPtrArray *steps)
{
  gboolean has_pages = FALSE;

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];
    const MlnModel *model = mln_display_get_model(step->display);

    for (guint j = 0; j < model->n_features; j++) {
      if (model->features[j].kind != MLN_KIND_SCHEDULE)
        continue;
      if (!is_disabled_page(mln_outcome_value(step->outcome, model->features[j].name)))
        return FALSE;
      has_pages = TRUE;
    }
  }
  return has_pages;
}

static void
put_shared_settings(MlnPdf *pdf, const char *heading, const GPtrArray *features,
                    const GPtrArray *usual, gboolean has_no_schedule)
{
  static const double widths[] = {4, 3, 4, 3, 4, 3};
  g_autoptr(GPtrArray) rows = mln_rows_new((const char *[]){
      _("Setting"), _("Value"), _("Setting"), _("Value"), _("Setting"), _("Value"), NULL});
  g_autoptr(GPtrArray) pages =
      mln_rows_new((const char *[]){_("Schedule"), _("Times, Days and Input"), NULL});
  g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);

  for (guint i = 0; i < features->len; i++) {
    const MlnFeature *feature = features->pdata[i];
    g_autofree char *value = usual->pdata[i] ? mln_feature_format(feature, usual->pdata[i]) : NULL;

    if (value && feature->kind == MLN_KIND_SCHEDULE && !is_disabled_page(usual->pdata[i])) {
      mln_rows_add(pages, (const char *[]){feature->label, value, NULL});
    } else if (value && feature->kind != MLN_KIND_SCHEDULE) {
      g_ptr_array_add(cells, g_strdup(feature->label));
      g_ptr_array_add(cells, g_steal_pointer(&value));
    }
  }
  /* The settings run down three columns, so the table is kept on one page. */
  guint height = (cells->len / 2 + 2) / 3;
  for (guint row = 0; row < height; row++) {
    const char *line[7] = {NULL};

    for (guint i = 0; i < 6; i++) {
      guint at = (i / 2 * height + row) * 2 + i % 2;
      line[i] = at < cells->len ? cells->pdata[at] : "";
    }
    mln_rows_add(rows, line);
  }
  mln_pdf_heading(pdf, MLN_PDF_SUBHEADING, heading,
                  mln_pdf_measure_table(pdf, widths, rows) + KEEP / 2);
  mln_pdf_table(pdf, widths, rows);
  if (pages->len > 1)
    mln_pdf_table(pdf, (const double[]){4, 17}, pages);
  else if (has_no_schedule)
    mln_pdf_paragraph(pdf, "%s", _("No schedule is enabled."));
}

/* A tile's position is not listed if tiling is off, or if the wall's drawing shows it already. */
static gboolean
omits_position(const MlnReport *report, const MlnStep *step)
{
  const MlnValue *tiled = mln_outcome_value(step->outcome, MLN_TILE_ENABLED);
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(report->site, step->display, &tile);

  return (tiled && !tiled->on) || (wall && mln_report_is_as_drawn(wall, step));
}

static const MlnReportWall *
find_wall_of(const MlnReport *report, const MlnStep *step)
{
  for (guint i = 0; i < report->walls->len; i++)
    if (g_ptr_array_find(((const MlnReportWall *)report->walls->pdata[i])->steps, step, NULL))
      return report->walls->pdata[i];
  return NULL;
}

/* It leaves out what the table under a wall's drawing has listed. */
static void
put_own_settings(MlnPdf *pdf, const MlnReport *report, const GPtrArray *steps,
                 const GPtrArray *features, const GPtrArray *usual)
{
  g_autoptr(GPtrArray) rows =
      mln_rows_new((const char *[]){_("Display"), _("Its Own Settings, Where They Differ"), NULL});

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];
    const MlnReportWall *wall = find_wall_of(report, step);
    g_autoptr(GString) own = g_string_new(NULL);

    for (guint j = 0; j < features->len; j++) {
      const MlnFeature *feature = features->pdata[j];
      const MlnValue *value = mln_outcome_value(step->outcome, feature->name);
      if (!value || (usual->pdata[j] && mln_value_equal(value, usual->pdata[j])) ||
          is_odd_on_wall(wall, feature->name, value) ||
          (is_disabled_page(value) && is_disabled_page(usual->pdata[j])) ||
          (g_str_equal(feature->name, MLN_TILE_POSITION) && omits_position(report, step)))
        continue;

      g_autofree char *text = mln_feature_format(feature, value);
      mln_text_append_printf(own, ";  ", "%s: %s", feature->label, text);
    }
    if (own->len > 0)
      mln_rows_add(rows, (const char *[]){mln_display_get_title(step->display), own->str, NULL});
  }
  mln_pdf_table(pdf, (const double[]){4, 17}, rows);
}

/* The settings that have been printed under one heading. */
typedef struct {
  char *heading;
  const MlnModel *model;
  GPtrArray *features;
  GPtrArray *usual; /* a MlnValue for each feature, or NULL where each display has its own */
  gboolean is_full; /* it refers to no other */
} Printed;

static void
printed_free(gpointer data)
{
  g_autofree Printed *printed = data;

  g_free(printed->heading);
  g_ptr_array_unref(printed->features);
  g_ptr_array_unref(printed->usual);
}

static gboolean
has_same_features(const Printed *a, const Printed *b)
{
  return a->model == b->model && a->features->len == b->features->len && a->features->len > 1 &&
         memcmp(a->features->pdata, b->features->pdata, a->features->len * sizeof(gpointer)) == 0;
}

/* "Brightness: 44;  Volume: 10", for the values of @table that @other does not have. */
static char *
list_differences(const Printed *table, const Printed *other)
{
  GString *list = g_string_new(NULL);

  for (guint i = 0; i < table->features->len; i++) {
    const MlnFeature *feature = table->features->pdata[i];
    const MlnValue *value = table->usual->pdata[i];
    const MlnValue *theirs = other->usual->pdata[i];
    if (!value || (theirs && mln_value_equal(value, theirs)) ||
        (is_disabled_page(value) && is_disabled_page(theirs)))
      continue;

    g_autofree char *text = mln_feature_format(feature, value);
    mln_text_append_printf(list, ";  ", "%s: %s", feature->label, text);
  }
  return g_string_free(list, FALSE);
}

/* Prints only how @table differs from the closest of @earlier. FALSE if none is like it. */
static gboolean
put_by_reference(MlnPdf *pdf, const Printed *table, const GPtrArray *earlier)
{
  const Printed *closest = NULL;
  g_autofree char *fewest = NULL;

  for (guint i = 0; i < earlier->len && !(fewest && !*fewest); i++) {
    const Printed *other = earlier->pdata[i];
    g_autofree char *list = has_same_features(table, other) ? list_differences(table, other) : NULL;

    if (list && (other->is_full || !*list) && (!fewest || strlen(list) < strlen(fewest))) {
      g_free(fewest);
      fewest = g_steal_pointer(&list);
      closest = other;
    }
  }
  if (!closest)
    return FALSE;
  mln_pdf_heading(pdf, MLN_PDF_SUBHEADING, table->heading, *fewest ? KEEP : KEEP / 2);
  if (*fewest)
    mln_pdf_paragraph(pdf, _("The same as under “%s”, apart from %s"), closest->heading, fewest);
  else
    mln_pdf_paragraph(pdf, _("The same as under “%s”."), closest->heading);
  return TRUE;
}

/* Displays of one model in one place share a table, so that 225 of them do not take 225 pages. The
 * same model in another place refers to it. @earlier holds the Printed so far. */
static void
put_settings(MlnPdf *pdf, const MlnReport *report, const GPtrArray *steps, const char *place,
             GPtrArray *earlier)
{
  MlnDisplay *first = ((const MlnStep *)steps->pdata[0])->display;
  g_autoptr(GPtrArray) features = mln_report_list_settings(steps);
  g_autoptr(GPtrArray) usual = g_ptr_array_new();
  g_autoptr(GString) heading = g_string_new(steps->len == 1 ? mln_display_get_title(first) : place);

  mln_text_append_item(heading, " · ", mln_display_get_model(first)->label);
  if (steps->len > 1)
    mln_text_append_printf(heading, " · ", ngettext("%u display", "%u displays", steps->len),
                           steps->len);
  for (guint i = 0; i < features->len; i++) {
    const MlnFeature *feature = features->pdata[i];
    gboolean is_own = steps->len > 1 ? mln_feature_is_own(feature)
                                     : g_str_equal(feature->name, MLN_TILE_POSITION) &&
                                           omits_position(report, steps->pdata[0]);

    g_ptr_array_add(usual, is_own ? NULL : (gpointer)mln_report_usual(steps, feature->name));
  }

  Printed table = {.heading = g_strdup(heading->str),
                   .model = mln_display_get_model(first),
                   .features = g_ptr_array_ref(features),
                   .usual = g_ptr_array_ref(usual)};
  table.is_full = !put_by_reference(pdf, &table, earlier);
  if (table.is_full)
    put_shared_settings(pdf, heading->str, features, usual, are_all_pages_disabled(steps));
  g_ptr_array_add(earlier, g_memdup2(&table, sizeof table));
  put_own_settings(pdf, report, steps, features, usual);
}

static const char *
place_of(const MlnReport *report, const MlnStep *step)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(report->site, step->display, &tile);

  return wall ? mln_wall_get_name(wall) : mln_display_get_field(step->display, MLN_FIELD_ROOM);
}

static void
put_all_settings(MlnPdf *pdf, const MlnReport *report, const GPtrArray *steps)
{
  g_autoptr(GHashTable) by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  g_autoptr(GPtrArray) printed = g_ptr_array_new_with_free_func(printed_free);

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
    mln_pdf_defer_heading(pdf, _("Settings and Schedules"));
  for (guint i = 0; i < groups->len; i++)
    put_settings(pdf, report, groups->pdata[i],
                 place_of(report, ((const GPtrArray *)groups->pdata[i])->pdata[0]), printed);
}

GBytes *
mln_report_to_pdf(const MlnReport *report, GError **error)
{
  g_autoptr(GString) footer = g_string_new(mln_report_get_kind(report));

  /* The name goes last, so that a long one cannot push the date out. */
  mln_text_append_item(footer, " · ", report->date);
  if (!mln_text_is_empty(mln_site_get_name(report->site)))
    mln_text_append_item(footer, " · ", mln_site_get_name(report->site));

  MlnPdf *pdf = mln_pdf_new(mln_report_get_heading(report), footer->str);
  if (!mln_report_put_cover(pdf, report, error)) {
    g_bytes_unref(mln_pdf_finish(pdf, NULL));
    return NULL;
  }
  if (report->service)
    return mln_pdf_finish(pdf, error);
  mln_pdf_end_page(pdf);
  put_problems(pdf, report->steps, TRUE);
  put_assets(pdf, report->steps);
  for (guint i = 0; i < report->walls->len; i++)
    put_wall(pdf, report, report->walls->pdata[i]);
  put_all_settings(pdf, report, report->steps);
  put_problems(pdf, report->steps, FALSE);
  return mln_pdf_finish(pdf, error);
}
