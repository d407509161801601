/* Views follow the properties of the display, wall or job that they show, and only of that one. */

#include "cases.h"
#include "job/control/control.h"
#include "ui/window/window-private.h"

static const char *
title(void)
{
  return adw_window_title_get_title(MLN_WINDOW(drive.window)->title);
}

static int
number_in(const char *name)
{
  return gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, name)));
}

static void
test_title(void)
{
  MlnDisplay *display = drive_display("Boardroom");
  MlnWall *wall = mln_site_find_wall(drive.workspace->engine->site, "Studio wall");

  drive_select("Boardroom");
  mln_display_set_field(display, MLN_FIELD_NAME, "<b>A & B");
  g_assert_cmpstr(title(), ==, "<b>A & B");
  g_assert_nonnull(drive_find_text(GTK_WIDGET(MLN_WINDOW(drive.window)->title), "<b>A & B"));

  drive_select("Studio wall");
  mln_display_set_field(display, MLN_FIELD_NAME, "Boardroom");
  g_assert_cmpstr(title(), ==, "Studio wall");
  mln_wall_set_name(wall, "Stage");
  g_assert_cmpstr(title(), ==, "Stage");

  drive_select("Foyer");
  mln_wall_set_name(wall, "Studio wall");
  g_assert_cmpstr(title(), ==, "Foyer");
  drive_select("Boardroom");
  g_assert_cmpstr(title(), ==, "Boardroom");
}

static void
test_sidebar_row(void)
{
  GtkWidget *sidebar = GTK_WIDGET(MLN_WINDOW(drive.window)->sidebar);
  MlnDisplay *display = drive_display("Studio 1");

  drive_select("Studio 1");
  mln_display_set_field(display, MLN_FIELD_NAME, "<i>Left");
  g_assert_nonnull(drive_find_text(sidebar, "<i>Left"));

  const char *model = mln_display_get_model(display)->label;
  g_autofree char *subtitle = g_strconcat("On · HDMI 2 · ", model, NULL);
  g_assert_null(drive_find_text(sidebar, subtitle));
  drive_put("<i>Left", MLN_INPUT, mln_value_choice("hdmi2"));
  UNTIL(drive_find_text(sidebar, subtitle));
}

static void
test_size_tool(void)
{
  MlnJobList *jobs = drive.workspace->engine->jobs;
  MlnWall *wall = mln_site_find_wall(drive.workspace->engine->site, "Studio wall");

  drive_select("Studio wall");
  drive_step("Size");

  GtkEditable *name = GTK_EDITABLE(drive_get(GTK_TYPE_ENTRY, "The Wall’s Name"));
  mln_wall_set_name(wall, "Stage");
  mln_wall_resize(wall, (MlnSize){4, 3});
  mln_wall_set_rotation(wall, MLN_ROTATION_LEFT);
  g_assert_cmpstr(gtk_editable_get_text(name), ==, "Stage");
  g_assert_cmpint(number_in("Columns"), ==, 4);
  g_assert_cmpint(number_in("Rows"), ==, 3);
  g_assert_cmpstr(drive_chosen("How the Panels Hang"), ==, "Portrait, turned left");
  g_assert_true(drive_shows("top edges are on the left"));

  /* Following the wall is not an edit by the user. */
  g_assert_cmpuint(mln_wall_count_tiles(wall), ==, 12);
  g_assert_null(mln_job_list_peek(jobs, MLN_SIDE_UNDO));

  drive_type("The Wall’s Name", "Big stage ");
  g_assert_cmpstr(mln_wall_get_name(wall), ==, "Big stage");
  g_assert_cmpstr(gtk_editable_get_text(name), ==, "Big stage ");
  drive_action("undo");
  g_assert_cmpstr(gtk_editable_get_text(name), ==, "Stage");

  gtk_widget_grab_focus(GTK_WIDGET(name));
  drive_type("The Wall’s Name", "");
  gtk_widget_grab_focus(drive_get(GTK_TYPE_SPIN_BUTTON, "Rows"));
  g_assert_cmpstr(gtk_editable_get_text(name), ==, "Stage");
}

static void
test_work_bar(void)
{
  GtkWidget *work = GTK_WIDGET(MLN_WINDOW(drive.window)->work);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(drive.workspace->engine->site);
  g_autoptr(MlnSettings) on = mln_settings_new_one(MLN_POWER, mln_value_choice("on"));
  g_autoptr(MlnBatch) batch = mln_batch_new_for(displays, on);

  /* An hour between displays keeps the job running until it is cancelled. */
  mln_job_list_set_stagger(drive.workspace->engine->jobs, 3600 * 1000);

  g_autoptr(MlnJob) job = g_object_ref(
      mln_jobs_set(drive.workspace->engine->jobs, "<b>Wake", batch, MLN_JOB_ANNOUNCED));
  GtkProgressBar *bar =
      GTK_PROGRESS_BAR(gtk_widget_get_next_sibling(drive_get(GTK_TYPE_LABEL, "<b>Wake")));
  UNTIL(mln_job_get_progress(job) > 0);
  g_assert_cmpfloat(gtk_progress_bar_get_fraction(bar), ==, mln_job_get_progress(job));
  g_assert_true(mln_job_is_running(job));

  drive_click("Cancel");
  UNTIL(!drive_find_text(work, "<b>Wake"));
  g_assert_true(mln_job_is_cancelled(job));
}

void
add_binding_cases(void)
{
  add_demo_case("/bindings/title", test_title);
  add_demo_case("/bindings/sidebar-row", test_sidebar_row);
  add_demo_case("/bindings/size-tool", test_size_tool);
  add_demo_case("/bindings/work-bar", test_work_bar);
}
