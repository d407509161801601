/* The hand-over report. With $MULLION_KEEP_REPORTS naming a folder, the PDFs stay there to be
 * looked at. */

#include "import/book.h"
#include "job/wall/hand-over.h"
#include "report/baseline.h"
#include "report/pdf-writer.h"
#include "report/report.h"
#include "site/store/site-file.h"
#include "support/stage.h"

#define MARKUP "<b>R&D</b> \"Süd\""

static const char *
write_report(const Stage *stage, MlnBatch *survey, const char *name)
{
  const char *folder = g_getenv("MULLION_KEEP_REPORTS");
  g_autofree char *path = g_build_filename(folder ? folder : scratch(""), name, NULL);
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnReport) report = mln_report_new(stage->site, survey);

  mln_report_write(report, path, &error);
  g_assert_no_error(error);
  g_free(mln_baseline_update(stage->site, survey).text);
  return g_intern_string(path);
}

/* A page to a string. */
static GStrv
pdf_pages(const Stage *stage, const char *name, char **whole)
{
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_any);
  g_autoptr(GSubprocess) child =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, "pdftotext", "-layout",
                       write_report(stage, survey, name), "-", NULL);

  g_assert_nonnull(child);
  g_assert_true(g_subprocess_communicate_utf8(child, NULL, NULL, whole, NULL, NULL));
  return g_strsplit(g_strchomp(*whole), "\f", -1);
}

static void
name_all(const Stage *stage, const char *room)
{
  for (guint i = 0; i < stage->displays->len; i++) {
    g_autofree char *name = g_strdup_printf("%s %03u", room, i + 1);

    mln_display_set_field(stage_display(stage, i), MLN_FIELD_NAME, name);
    mln_display_set_field(stage_display(stage, i), MLN_FIELD_ROOM, room);
  }
}

static void
tile_all(const Stage *stage, guint columns, guint rows)
{
  stage_wall(stage, columns, rows);
  for (guint i = 0; i < columns * rows; i++) {
    g_autofree char *tile = g_strdup_printf(
        "tile-enabled=on;tile-columns=%u;tile-rows=%u;tile-position=%u", columns, rows, i + 1);
    stage_put(stage, i, tile);
  }
}

static void
test_one_display(void)
{
  g_autoptr(Stage) stage = stage_new("dsxxmu01");
  g_autofree char *text = NULL;

  mln_site_set_name(stage->site, MARKUP);
  name_all(stage, "Café");
  mln_display_set_field(stage_display(stage, 0), MLN_FIELD_MAC, "02:00:5e:10:00:30");
  stage_put(stage, 0, "schedule-3=06:30-22:00 mon-fri hdmi2");
  g_auto(GStrv) pages = pdf_pages(stage, "1.pdf", &text);

  g_assert_cmpuint(g_strv_length(pages), ==, 2);
  assert_has(pages[0], "For the client");
  for (const char **part = (const char *[]){MARKUP, "Café 001", "DS55MU01", "V1.00",
                                            "02:00:5e:10:00:30", "06:30–22:00", "1 of 1", NULL};
       *part; part++)
    assert_has(text, *part);
  assert_has(text, rig_held(stage_panel(stage, 0), "serial-number"));
  g_assert_cmpuint(mln_site_find_snapshot(stage->site, "Hand-over")->entries->len, ==, 1);
}

static Stage *
mixed_site(void)
{
  static const char long_name[] =
      "The display to the left of the second lift on the mezzanine, behind the pillar";
  static const char *const names[] = {MARKUP, "=HYPERLINK(\"x\")", "Левый экран", "شاشة الاستقبال",
                                      long_name};
  Stage *stage = stage_new("pn-55d3*9 pn-46d3*4 dsxxmu01 iiyama iiyama-basic philips");

  mln_site_set_name(stage->site, "Harbour Museum");
  name_all(stage, "Foyer");
  tile_all(stage, 3, 3);
  for (guint i = 0; i < G_N_ELEMENTS(names); i++)
    mln_display_set_field(stage_display(stage, 1 + 2 * i), MLN_FIELD_NAME, names[i]);
  stage_put(stage, 2, "brightness=64;serial-number=+SUM(A1)");
  stage_put(stage, 6, "tile-position=9;input=dp1");
  stage_put(stage, 11, "power=off");
  stage_put(stage, 14, "schedule-1=22:00-02:00 sat,sun dp1");
  stage_panel(stage, 4)->dead = TRUE;
  mln_sim_panel_slot(stage_panel(stage, 13), "treble")->manner = MLN_SIM_REFUSES_ALL;
  return stage;
}

static void
test_mixed_site(void)
{
  g_autoptr(Stage) stage = mixed_site();
  g_autofree char *text = NULL;
  g_auto(GStrv) pages = pdf_pages(stage, "17.pdf", &text);

  assert_has(pages[0], "16 of 17");
  g_assert_true(g_regex_match_simple("1\\s+tile\\s+is\\s+on\\s+another\\s+input", pages[0], 0, 0));
  assert_has(text, "In the wrong position: Foyer 007");
  assert_lacks(text, "@8");
  g_assert_true(
      g_regex_match_simple("Did Not Answer.*Foyer 005 +5@127", pages[1], G_REGEX_DOTALL, 0));
  g_assert_true(
      g_regex_match_simple("What Differs.*Foyer 003 +Brightness: 64", text, G_REGEX_DOTALL, 0));
  for (const char **part = (const char *[]){MARKUP, "Wall · 3×3 UniWall", "+SUM(A1)", "Левый экран",
                                            "22:00–02:00", "Could Not Be Read", NULL};
       *part; part++)
    assert_has(text, *part);
}

static void
test_largest_wall(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*75 pn-55d3*75 pn-55d3*75");
  g_autofree char *text = NULL;

  name_all(stage, "Atrium");
  tile_all(stage, 15, 15);
  for (guint i = 0; i < 225; i++)
    mln_sim_panel_put(stage_panel(stage, i), "brightness",
                      mln_value_number(i % 4 ? 70 : 40 + (int)i / 4));
  g_auto(GStrv) pages = pdf_pages(stage, "225.pdf", &text);

  g_assert_cmpuint(g_strv_length(pages), <, 18);
  for (guint i = 0; pages[i]; i++) {
    g_autofree char *number = g_strdup_printf("Page %u", i + 1);

    assert_has(pages[i], number);
    if (strstr(pages[i], "SIM0"))
      assert_has(pages[i], "Serial Number");
  }
  for (guint i = 0; i < 225; i++)
    assert_has(text, rig_held(stage_panel(stage, i), "serial-number"));
  g_assert_true(g_regex_match_simple("Atrium 225 +Brightness: 96", text, 0, 0));
  assert_lacks(text, "Position");
  assert_lacks(text, "MAC Address");
}

static guint
count_in(const char *text, const char *part)
{
  g_auto(GStrv) pieces = g_strsplit(text, part, -1);

  return g_strv_length(pieces) - 1;
}

static void
test_nothing_twice(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*4 pn-46d3*3");
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "Wall", (MlnSize){2, 2});
  g_autofree char *text = NULL;

  for (guint i = 0; i < 7; i++) {
    mln_display_set_field(stage_display(stage, i), MLN_FIELD_NAME, (char[]){(char)('P' + i), 0});
    mln_display_set_field(stage_display(stage, i), MLN_FIELD_ROOM, (char[]){(char)('1' + i), 0});
    if (i < 4)
      mln_wall_place(wall, i, stage_display(stage, i));
  }
  mln_wall_set_seam(wall, (MlnSeam){3.5, 1.8});
  mln_site_add_wall(stage->site, wall);
  stage_put(stage, 1, "red-gain=117");
  stage_put(stage, 5, "volume=77");
  stage_put(stage, 6, "volume=77");
  g_assert_true(mln_site_save_as(stage->site, scratch("final-v2.mullion"), NULL));
  g_auto(GStrv) pages = pdf_pages(stage, "rooms.pdf", &text);

  g_assert_true(g_str_has_prefix(pages[0], "Hand-Over Report"));
  assert_lacks(text, "final-v2");
  assert_has(text, "3.5 mm across, 1.8 mm down");
  g_assert_cmpuint(count_in(text, "Red Gain: 117"), ==, 1);
  g_assert_cmpuint(count_in(text, "Volume: 77"), ==, 1);
  g_assert_cmpuint(count_in(text, "Sharpness"), ==, 1);
  assert_has(text, "The same as under “U · AG Neovo PN-46D3”.");
}

static MlnWallResult
result_by_eye(const Stage *stage)
{
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_bears_on_verdict);
  g_autoptr(MlnReport) report = mln_report_new(stage->site, survey);
  g_autoptr(GPtrArray) walls = g_ptr_array_new();

  g_ptr_array_add(walls, mln_site_find_wall(stage->site, "Wall"));
  mln_report_sign_by_eye(report, walls);
  return mln_report_wall_get_result(report->walls->pdata[0]);
}

static void
test_by_eye_hides_no_fault(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*2");

  tile_all(stage, 2, 1);
  g_assert_cmpint(result_by_eye(stage), ==, MLN_RESULT_BY_EYE);
  stage_put(stage, 1, "tile-position=1");
  g_assert_cmpint(result_by_eye(stage), ==, MLN_RESULT_FAIL);
  stage_put(stage, 1, "tile-position=2;power=off");
  g_assert_cmpint(result_by_eye(stage), ==, MLN_RESULT_NOT_PROVEN);
  stage_panel(stage, 1)->dead = TRUE;
  g_assert_cmpint(result_by_eye(stage), ==, MLN_RESULT_FAIL);
}

static const char *
cell_under(const MlnSheet *sheet, guint row, const char *heading)
{
  for (guint i = 0; i < sheet->columns; i++)
    if (g_str_equal(mln_sheet_cell(sheet, 0, i), heading))
      return mln_sheet_cell(sheet, row, i);
  return NULL;
}

static void
test_csv(void)
{
  g_autoptr(Stage) stage = mixed_site();
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_any);
  const char *path = write_report(stage, survey, "17.CSV");
  g_autoptr(GPtrArray) book = mln_book_load(path, NULL);
  const MlnSheet *sheet = book->pdata[0];

  g_assert_false(g_regex_match_simple("(\r\n|,)\"?[=+@]", text_of_file(path), 0, 0));
  g_assert_cmpuint(sheet->rows->len, ==, 18);
  g_assert_cmpstr(cell_under(sheet, 2, "Name"), ==, MARKUP);
  g_assert_cmpstr(cell_under(sheet, 3, "brightness"), ==, "64");
  g_assert_cmpstr(cell_under(sheet, 3, "Unlike Its Wall In"), ==, "brightness");
  g_assert_cmpstr(cell_under(sheet, 5, "Answered"), ==, "no");
  g_assert_cmpstr(cell_under(sheet, 6, "Wall Column"), ==, "3");
  g_assert_cmpstr(cell_under(sheet, 6, "Wall Row"), ==, "2");
}

static void
test_snapshot_only_when_new(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");

  for (guint round = 0; round < 4; round++) {
    stage_put(stage, 0, round < 2 ? "tint=1" : "tint=2");
    g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_any);

    write_report(stage, survey, "nightly.csv");
    g_assert_cmpuint(mln_site_get_snapshots(stage->site)->len, ==, 1 + round / 2);
  }
}

static void
test_unfinished_pdf(void)
{
  g_autoptr(GError) error = NULL;

  /* Cairo gives up on a title that is not UTF-8. */
  g_assert_null(mln_pdf_finish(mln_pdf_new("\xFF", ""), &error));
  g_assert_error(error, MLN_ERROR, MLN_ERROR_BAD_FILE);
}

void
add_report_tests(void)
{
  g_test_add_func("/report/one-display", test_one_display);
  g_test_add_func("/report/mixed-site", test_mixed_site);
  g_test_add_func("/report/largest-wall", test_largest_wall);
  g_test_add_func("/report/unfinished-pdf", test_unfinished_pdf);
  g_test_add_func("/report/nothing-twice", test_nothing_twice);
  g_test_add_func("/report/by-eye-hides-no-fault", test_by_eye_hides_no_fault);
  g_test_add_func("/report/csv", test_csv);
  g_test_add_func("/report/snapshot-only-when-new", test_snapshot_only_when_new);
}
