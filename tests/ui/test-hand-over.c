/* The Seams and Hand Over steps, and the dialog before a report. */

#include "cases.h"

static MlnSite *
site(void)
{
  return drive.workspace->engine->site;
}

static void
test_seam(void)
{
  MlnWall *wall = mln_site_find_wall(site(), "Studio wall");

  drive_select("Studio wall");
  drive_step("Seams");
  UNTIL(drive_shows("gives no unit"));
  drive_type("Seam Width Across, in mm", "wide");
  drive_click("Set Width");
  UNTIL(drive_shows("“wide” is not a seam width"));
  drive_type("Seam Width Across, in mm", "3,5");
  drive_click("Set Width");
  UNTIL(mln_seam_equal(mln_wall_get_seam(wall), (MlnSeam){3.5, 3.5}));

  GtkEditable *down = GTK_EDITABLE(drive_get(GTK_TYPE_EDITABLE, "Seam Width Down, in mm"));
  g_assert_cmpstr(gtk_editable_get_text(down), ==, "3.5");
  g_assert_true(drive_holds("Studio 1", "frame-comp-h", "0"));
  drive_action("undo");
  UNTIL(mln_seam_is_none(mln_wall_get_seam(wall)) && !*gtk_editable_get_text(down));
}

static void
test_before_the_report(void)
{
  drive_action("report");
  UNTIL(drive_shows("NOT PROVEN · Not measured"));
  g_assert_null(drive_find_nameless());
  gtk_check_button_set_active(GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Matched by Eye")),
                              TRUE);
  UNTIL(drive_shows("MATCHED BY EYE") && drive_shows("ready to be saved"));
  drive_type("Site Name, for the Title", "<b>Harbour</b> & Co");
  drive_click("Measure…");
  UNTIL(drive_shows("Match with a Sensor") && drive_find_button("Measure"));
  g_assert_cmpstr(mln_site_get_name(site()), ==, "<b>Harbour</b> & Co");
}

static void
test_dead_tile(void)
{
  drive_unplug("Studio 2", TRUE);
  drive_action("service-report");
  UNTIL(drive_shows("FAIL · 1 tile does not answer"));
  g_assert_null(drive_find(GTK_TYPE_CHECK_BUTTON, "Matched by Eye"));
}

void
add_hand_over_cases(void)
{
  add_demo_case("/hand-over/seam", test_seam);
  add_demo_case("/hand-over/before-the-report", test_before_the_report);
  add_demo_case("/hand-over/dead-tile", test_dead_tile);
}
