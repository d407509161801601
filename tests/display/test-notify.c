/* Displays, walls and jobs notify of each real change to a property, and of nothing else. */

#include "job/control/control.h"
#include "support/stage.h"

/* Appends "name=value" to @log. */
static void
on_notify(GObject *object, GParamSpec *pspec, GString *log)
{
  g_auto(GValue) value = G_VALUE_INIT;

  g_object_get_property(object, pspec->name, &value);

  g_autofree char *text = g_strdup_value_contents(&value);
  g_string_append_printf(log, "%s%s=%s", log->len > 0 ? " " : "", pspec->name, text);
}

/* The notifications since the last call. The string is interned. */
static const char *
take(GString *log)
{
  const char *text = g_intern_string(log->str);

  g_string_truncate(log, 0);
  return text;
}

static gboolean
is_looked_at(const MlnFeature *feature)
{
  return strstr("power input brightness", feature->name) != NULL;
}

static void
test_display(void)
{
  g_autoptr(GString) log = g_string_new(NULL);
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  MlnDisplay *display = stage_display(stage, 0);

  stage_put(stage, 0, "input=hdmi1");
  stage_refresh(stage, is_looked_at);
  g_signal_connect(display, "notify", G_CALLBACK(on_notify), log);

  stage_put(stage, 0, "brightness=12");
  stage_refresh(stage, is_looked_at);
  mln_display_set_field(display, MLN_FIELD_ROOM, "Lobby");
  g_assert_cmpstr(take(log), ==, "");

  mln_display_set_field(display, MLN_FIELD_NAME, "Left");
  mln_display_set_field(display, MLN_FIELD_NAME, " Left ");
  mln_display_set_alias(display, "A1");
  g_assert_cmpstr(take(log), ==, "title=\"Left\"");
  mln_display_set_field(display, MLN_FIELD_NAME, NULL);
  g_assert_cmpstr(take(log), ==, "title=\"A1\"");

  stage_put(stage, 0, "input=vga");
  stage_refresh(stage, is_looked_at);
  g_assert_cmpstr(take(log), ==, "input-label=\"VGA\"");

  g_autofree char *standby = g_strdup_printf("state=%d", MLN_STATE_STANDBY);
  g_object_unref(stage_write(stage, "power=off"));
  assert_has(log->str, standby);
  assert_has(log->str, "input-label=NULL");

  assert_lacks(log->str, "model-label");

  mln_display_relocate(display, mln_display_get_address(display), NULL, FALSE);
  assert_has(log->str, "model-label=NULL");
  g_signal_handlers_disconnect_by_data(display, log);
}

static void
test_wait(void)
{
  g_autoptr(GString) log = g_string_new(NULL);
  g_autoptr(Stage) stage = stage_new("iiyama");

  stage_put(stage, 0, "power=off");
  stage_refresh(stage, is_looked_at);
  g_signal_connect(stage_display(stage, 0), "notify::wait-until", G_CALLBACK(on_notify), log);
  g_object_unref(stage_write(stage, "power=on"));
  assert_has(log->str, "wait-until=");
}

static void
test_wall(void)
{
  g_autoptr(GString) log = g_string_new(NULL);
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "Lobby", (MlnSize){2, 2});
  g_autoptr(MlnWall) before = mln_wall_copy(wall);

  g_signal_connect(wall, "notify", G_CALLBACK(on_notify), log);
  mln_wall_set_name(wall, "Lobby");
  mln_wall_set_gap(wall, 0, TRUE);
  g_assert_cmpstr(take(log), ==, "");

  mln_wall_set_name(wall, "Foyer");
  mln_wall_resize(wall, (MlnSize){3, 2});
  mln_wall_resize(wall, (MlnSize){3, 1});
  mln_wall_set_rotation(wall, MLN_ROTATION_RIGHT);
  g_assert_cmpstr(take(log), ==, "name=\"Foyer\" columns=3 rows=1 rotation=90");

  mln_wall_assign(wall, before);
  g_assert_cmpstr(take(log), ==, "columns=2 rows=2 rotation=0");
}

static void
finish(MlnJob *job)
{
  for (rig_settle(); mln_job_is_running(job);)
    rig_step();
}

static void
test_job(void)
{
  g_autoptr(GString) log = g_string_new(NULL);
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  g_autoptr(MlnSettings) change = rig_settings("brightness=10");
  g_autoptr(MlnBatch) batch = mln_batch_new_for(stage->displays, change);
  MlnSimSlot *slot = mln_sim_panel_slot(stage_panel(stage, 1), "brightness");

  slot->manner = MLN_SIM_REFUSES_SET;

  g_autoptr(MlnJob) job = g_object_ref(mln_jobs_set(jobs, "Dim", batch, MLN_JOB_PLAIN));
  g_signal_connect(job, "notify", G_CALLBACK(on_notify), log);
  finish(job);
  g_assert_cmpstr(take(log), ==, "progress=0.500000 progress=1.000000 running=FALSE");

  slot->manner = MLN_SIM_OBEYS;
  mln_job_list_retry(jobs, job);
  g_assert_cmpstr(take(log), ==, "progress=0.000000 running=TRUE");
  finish(job);
  g_assert_cmpstr(take(log), ==, "progress=1.000000 running=FALSE");
}

void
add_notify_tests(void)
{
  g_test_add_func("/notify/display", test_display);
  g_test_add_func("/notify/wait", test_wait);
  g_test_add_func("/notify/wall", test_wall);
  g_test_add_func("/notify/job", test_job);
}
