/* Saving, recalling and changing scenes, with their layouts. */

#include "base/text.h"
#include "engine/health.h"
#include "engine/poller.h"
#include "job/control/control.h"
#include "job/control/repair.h"
#include "job/control/scene.h"
#include "job/wall/apply.h"
#include "site/intent.h"
#include "site/store/json.h"
#include "site/store/site-file.h"
#include "site/tiling.h"
#include "site/timetable.h"
#include "support/stage.h"

typedef struct {
  Stage *stage;
  MlnSite *site;
  MlnJobList *jobs;
  MlnWall *wall;
} Lobby;

static void
lobby_clear(Lobby *lobby)
{
  finish_all(lobby->jobs);
  g_object_unref(lobby->jobs);
  stage_free(lobby->stage);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lobby, lobby_clear)

/* A mark for each display, and then "!" if the job has an error of its own. */
static const char *
finish(const Lobby *lobby, MlnJob *started)
{
  g_autoptr(MlnJob) job = g_object_ref(started);

  finish_all(lobby->jobs);

  g_autofree char *marks =
      g_strconcat(batch_marks(mln_job_get_outcome(job)), mln_job_get_error(job) ? "!" : "", NULL);
  return g_intern_string(marks);
}

static void
apply(const Lobby *lobby)
{
  finish(lobby, mln_jobs_apply_wall(lobby->jobs, lobby->wall, MLN_APPLY_ALL_OR_NONE));
}

static Lobby
lobby_of(const char *cast, guint columns, guint rows)
{
  Stage *stage = stage_new(cast);
  Lobby lobby = {stage, stage->site, mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE),
                 stage_wall(stage, columns, rows)};

  apply(&lobby);
  return lobby;
}

static void
ask(const Lobby *lobby, const char *settings)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(lobby->stage->displays, changes);

  finish(lobby, mln_jobs_set(lobby->jobs, settings, batch, MLN_JOB_PLAIN));
}

static const char *
save(const Lobby *lobby, const char *name)
{
  return finish(lobby, mln_jobs_save_scene(lobby->jobs, lobby->stage->displays, name, NULL));
}

static const char *
recall(const Lobby *lobby, const char *name)
{
  return finish(lobby, mln_jobs_recall(lobby->jobs, mln_site_find_scene(lobby->site, name), NULL));
}

static void
hold_event(const Lobby *lobby)
{
  mln_wall_add_zone(lobby->wall, &(MlnZone){.size = {2, 2}, .input = "dp1"});
  apply(lobby);
}

static const char *
active(MlnSite *site)
{
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(site);
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < scenes->len; i++)
    if (mln_scene_is_active(site, scenes->pdata[i], NULL))
      mln_text_append_item(names, " ", ((MlnSnapshot *)scenes->pdata[i])->name);
  return g_intern_string(names->str);
}

static void
assert_all_is_well(const Lobby *lobby)
{
  finish(lobby, mln_jobs_check(lobby->jobs, lobby->stage->displays));
  for (guint i = 0; i < lobby->stage->displays->len; i++) {
    g_autoptr(GArray) differences = mln_intent_compare(lobby->site, stage_display(lobby->stage, i));

    g_assert_cmpuint(differences->len, ==, 0);
  }
  g_assert_cmpuint(mln_tiling_count(lobby->wall).of[MLN_TILE_VERIFIED], ==,
                   mln_wall_count_tiles(lobby->wall));
}

static void
test_layout_comes_back(void)
{
  g_auto(Lobby) lobby = lobby_of("pn-46d3*9", 3, 3);

  ask(&lobby, "input=hdmi1");
  g_assert_cmpstr(save(&lobby, "Day"), ==, ".........");
  g_assert_cmpstr(active(lobby.site), ==, "Day");
  hold_event(&lobby);
  g_assert_cmpstr(active(lobby.site), ==, "");
  save(&lobby, "Event");

  g_assert_cmpstr(recall(&lobby, "Day"), ==, ".........");
  g_assert_cmpstr(active(lobby.site), ==, "Day");
  assert_all_is_well(&lobby);
  apply(&lobby);
  g_assert_cmpstr(stage_held(lobby.stage, "tile-position"), ==, "1 2 3 4 5 6 7 8 9");
  assert_lacks(stage_held(lobby.stage, "input"), "dp1");

  recall(&lobby, "Event");
  g_assert_cmpstr(stage_held(lobby.stage, "tile-enabled"), ==, "on on off on on off off off off");
  g_assert_cmpstr(mln_wall_zone_at(lobby.wall, 0).input, ==, "dp1");
  g_assert_cmpstr(active(lobby.site), ==, "Event");
  assert_all_is_well(&lobby);

  finish(&lobby, mln_job_list_undo(lobby.jobs, MLN_SIDE_UNDO));
  g_assert_cmpuint(mln_wall_get_zones(lobby.wall)->len, ==, 0);
  g_assert_cmpstr(active(lobby.site), ==, "Day");
  assert_all_is_well(&lobby);
}

/* Earlier releases stored the tiling values and no layout. */
static void
test_earlier_scene(void)
{
  g_auto(Lobby) lobby = lobby_of("pn-46d3*9", 3, 3);
  g_autoptr(MlnSettings) names = mln_scene_names_of(MLN_CATEGORY_INPUT | MLN_CATEGORY_TILING);

  finish(&lobby, mln_jobs_save_scene(lobby.jobs, lobby.stage->displays, "Day", names));
  hold_event(&lobby);
  finish(&lobby, mln_jobs_save_scene(lobby.jobs, lobby.stage->displays, "Event", names));
  g_ptr_array_set_size(mln_site_find_scene(lobby.site, "Day")->layouts, 0);
  g_ptr_array_set_size(mln_site_find_scene(lobby.site, "Event")->layouts, 0);
  ask(&lobby, "power=off");

  g_assert_cmpstr(recall(&lobby, "Day"), ==, ".........");
  g_assert_cmpuint(mln_wall_get_zones(lobby.wall)->len, ==, 0);
  assert_all_is_well(&lobby);
  recall(&lobby, "Event");
  g_assert_cmpuint(mln_wall_zone_at(lobby.wall, 4).size.columns, ==, 2);
  g_assert_cmpstr(active(lobby.site), ==, "Event");
  assert_all_is_well(&lobby);
}

static void
test_standby(void)
{
  static const char *const casts[] = {"pn-46d3*2", "pn-55d3*2", "iiyama*2"};

  for (gsize i = 0; i < G_N_ELEMENTS(casts); i++) {
    g_auto(Lobby) lobby = lobby_of(casts[i], 2, 1);

    ask(&lobby, "brightness=40");
    save(&lobby, "Day");
    ask(&lobby, "brightness=10");
    ask(&lobby, "power=off");
    g_assert_cmpstr(save(&lobby, "Night"), ==, "..");
    g_assert_cmpstr(active(lobby.site), ==, "Night");

    g_assert_cmpstr(recall(&lobby, "Day"), ==, "..");
    g_assert_cmpstr(stage_held(lobby.stage, "power"), ==, "on on");
    g_assert_cmpstr(stage_held(lobby.stage, "brightness"), ==, "40 40");
    g_assert_cmpstr(active(lobby.site), ==, "Day");
    g_assert_cmpstr(recall(&lobby, "Night"), ==, "..");
    g_assert_cmpstr(recall(&lobby, "Night"), ==, "..");
    g_assert_cmpstr(stage_held(lobby.stage, "power"), ==, "off off");
  }
}

static void
test_dead_tile(void)
{
  g_auto(Lobby) lobby = lobby_of("pn-46d3*4", 2, 2);

  ask(&lobby, "backlight=44");
  stage_panel(lobby.stage, 3)->dead = TRUE;
  g_assert_cmpstr(save(&lobby, "Day"), ==, "...X");
  stage_panel(lobby.stage, 3)->dead = FALSE;
  rig_pass(120000);
  ask(&lobby, "backlight=10");

  stage_panel(lobby.stage, 0)->dead = TRUE;
  g_assert_cmpstr(recall(&lobby, "Day"), ==, "X...");
  g_assert_cmpstr(stage_held(lobby.stage, "backlight"), ==, "10 44 44 44");
  g_assert_cmpstr(active(lobby.site), ==, "Day");
  /* Saving again keeps what the scene had for the tile that is away. */
  save(&lobby, "Day");
  g_assert_cmpuint(mln_site_find_scene(lobby.site, "Day")->entries->len, ==, 4);

  stage_panel(lobby.stage, 0)->dead = FALSE;
  rig_pass(120000);
  finish(&lobby, mln_jobs_repair(lobby.jobs, lobby.stage->displays));
  g_assert_cmpstr(stage_held(lobby.stage, "backlight"), ==, "44 44 44 44");
}

static void
test_rehung_and_resized(void)
{
  g_auto(Lobby) lobby = lobby_of("pn-46d3*6", 3, 2);

  ask(&lobby, "input=hdmi1");
  hold_event(&lobby);
  save(&lobby, "Event");
  mln_wall_clear_zones(lobby.wall);
  mln_wall_place(lobby.wall, 0, stage_display(lobby.stage, 2));
  apply(&lobby);
  g_assert_cmpstr(recall(&lobby, "Event"), ==, "......");
  g_assert_cmpstr(stage_held(lobby.stage, "input"), ==, "hdmi1 dp1 dp1 dp1 dp1 hdmi1");
  assert_all_is_well(&lobby);

  mln_wall_resize(lobby.wall, (MlnSize){2, 3});
  mln_wall_fill(lobby.wall, lobby.stage->displays, (MlnCabling){0});
  apply(&lobby);
  g_assert_cmpstr(recall(&lobby, "Event"), ==, "......!");
  g_assert_cmpstr(active(lobby.site), ==, "");
  g_assert_cmpstr(stage_held(lobby.stage, "tile-position"), ==, "1 2 3 4 5 6");
}

static void
test_last_recall_wins(void)
{
  for (guint ms = 0; ms < 1200; ms += 150) {
    g_auto(Lobby) lobby = lobby_of("pn-46d3*6", 3, 2);

    save(&lobby, "Day");
    hold_event(&lobby);
    save(&lobby, "Event");
    stage_line(lobby.stage, 0)->latency_ms = 20;
    mln_jobs_recall(lobby.jobs, mln_site_find_scene(lobby.site, "Day"), NULL);
    rig_pass(ms);
    recall(&lobby, "Event");
    g_assert_cmpstr(active(lobby.site), ==, "Event");
    assert_all_is_well(&lobby);
  }
}

static void
count_alert(guint *count)
{
  ++*count;
}

static void
test_recall_is_no_drift(void)
{
  g_auto(Lobby) lobby = lobby_of("pn-46d3*6", 3, 2);
  g_autoptr(MlnHealth) health = mln_health_new(lobby.site);
  g_autoptr(MlnPoller) poller = mln_poller_new(lobby.site);
  guint alerts = 0;

  g_signal_connect_swapped(health, "alert", G_CALLBACK(count_alert), &alerts);
  save(&lobby, "Day");
  hold_event(&lobby);
  ask(&lobby, "backlight=20");
  save(&lobby, "Event");
  for (guint i = 0; i < 4; i++) {
    recall(&lobby, i % 2 ? "Event" : "Day");
    rig_pass(120000);
  }
  g_assert_cmpuint(alerts, ==, 0);
  stage_put(lobby.stage, 0, "input=hdmi1");
  rig_pass(300000);
  g_assert_cmpuint(alerts, ==, 1);
}

static void
test_key_lasts(void)
{
  g_auto(Lobby) lobby = lobby_of("pn-46d3*2", 2, 1);
  g_autoptr(GError) error = NULL;

  save(&lobby, "Day");
  save(&lobby, "Other");

  g_autofree char *key = g_strdup(mln_site_find_scene(lobby.site, "Day")->key);
  MlnWhen when;
  g_assert_true(mln_when_parse("08:00 mon-fri", &when, NULL));
  g_autoptr(MlnTimetableEntry) entry = mln_timetable_entry_ref(
      mln_timetable_add(lobby.site, &when, mln_site_find_scene(lobby.site, "Day"), NULL, NULL));
  save(&lobby, "day");
  g_assert_false(mln_jobs_rename_scene(lobby.jobs, mln_site_find_snapshot_by_key(lobby.site, key),
                                       "other", &error));
  assert_has(error->message, "already a scene");
  g_assert_true(mln_jobs_rename_scene(lobby.jobs, mln_site_find_snapshot_by_key(lobby.site, key),
                                      "Morning", NULL));
  finish_all(lobby.jobs);
  g_assert_cmpstr(mln_site_find_scene(lobby.site, "Morning")->key, ==, key);
  g_assert_cmpstr(mln_timetable_find_scene(lobby.site, entry)->name, ==, "Morning");

  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(lobby.site);
  g_assert_cmpuint(scenes->len, ==, 2);
  g_ptr_array_set_size(scenes, 1);
  g_free(mln_jobs_delete_snapshots(lobby.jobs, scenes));
  finish_all(lobby.jobs);
  g_assert_null(mln_site_find_snapshot_by_key(lobby.site, key));
  g_assert_cmpuint(mln_timetable_get_entries(lobby.site)->len, ==, 0);
  for (guint i = 0; i < 2; i++)
    finish(&lobby, mln_job_list_undo(lobby.jobs, MLN_SIDE_UNDO));
  g_assert_cmpstr(mln_site_find_snapshot_by_key(lobby.site, key)->name, ==, "day");
  g_assert_cmpuint(mln_timetable_get_entries(lobby.site)->len, ==, 1);
}

static void
test_sample(void)
{
  g_autofree char *path = g_test_build_filename(G_TEST_DIST, "data/format-1-scenes.mullion", NULL);
  g_autoptr(MlnSite) site = mln_site_open(path, FALSE, NULL);
  g_autofree char *summary = mln_scene_describe(site, mln_site_find_scene(site, "Event"));

  g_assert_cmpstr(active(site), ==, "Day");
  g_assert_cmpstr(summary, ==, "Lobby · DisplayPort 1, HDMI 1 · Zones: 2×1");
  g_assert_true(mln_site_save_as(site, scratch("copy.mullion"), NULL));

  g_autoptr(JsonNode) sample = json_from_string(text_of_file(path), NULL);
  g_autoptr(JsonNode) copy = json_from_string(text_of_file(scratch("copy.mullion")), NULL);
  g_assert_true(json_node_equal(json_object_get_member(json_node_get_object(sample), "snapshots"),
                                json_object_get_member(json_node_get_object(copy), "snapshots")));
}

void
add_scene_tests(void)
{
  g_test_add_func("/scenes/layout-comes-back", test_layout_comes_back);
  g_test_add_func("/scenes/earlier-scene", test_earlier_scene);
  g_test_add_func("/scenes/standby", test_standby);
  g_test_add_func("/scenes/dead-tile", test_dead_tile);
  g_test_add_func("/scenes/rehung-and-resized", test_rehung_and_resized);
  g_test_add_func("/scenes/last-recall-wins", test_last_recall_wins);
  g_test_add_func("/scenes/recall-is-no-drift", test_recall_is_no_drift);
  g_test_add_func("/scenes/key-lasts", test_key_lasts);
  g_test_add_func("/scenes/sample", test_sample);
}
