/* The frames that a job puts on a daisy chain, and their order. */

#include "job/control/control.h"
#include "job/control/scene.h"
#include "job/control/snapshot.h"
#include "job/find/finder.h"
#include "job/wall/apply.h"
#include "site/line.h"
#include "site/store/site-json.h"
#include "support/stage.h"

#define REPLY_MS 20

typedef struct {
  Stage *stage;
  MlnJobList *jobs;
  MlnSimLine *line;
} Chain;

static void
chain_free(Chain *chain)
{
  g_object_unref(chain->jobs);
  stage_free(chain->stage);
  g_free(chain);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chain, chain_free)

/* The site knows each display's model, and nothing has been asked yet. */
static Chain *
chain_new(const char *cast)
{
  Chain *chain = g_new(Chain, 1);
  Stage *stage = stage_new(cast);

  *chain = (Chain){.stage = stage,
                   .jobs = mln_job_list_new(stage->site, MLN_JOBS_PLAIN),
                   .line = stage_line(stage, 0)};
  chain->line->latency_ms = REPLY_MS;
  for (guint i = 0; i < stage->displays->len; i++)
    mln_display_relocate(stage_display(stage, i), mln_display_get_address(stage_display(stage, i)),
                         stage_panel(stage, i)->model, FALSE);
  return chain;
}

static GPtrArray *
line_of(const Chain *chain)
{
  return mln_site_list_line(chain->stage->site,
                            &mln_display_get_address(stage_display(chain->stage, 0))->endpoint);
}

static gboolean
is_whole(const Chain *chain)
{
  g_autoptr(GPtrArray) line = line_of(chain);

  return mln_line_is_whole(line);
}

static Chain *
whole_chain_new(const char *cast)
{
  Chain *chain = chain_new(cast);
  g_autoptr(GPtrArray) line = line_of(chain);

  mln_line_set_whole(line, TRUE);
  return chain;
}

/* What has been heard since the last call, as "ID:OPCODE", with 0 for all. Rising IDs with one
 * opcode are a range.
 */
static const char *
take_frames(const Chain *chain)
{
  g_autoptr(GString) text = g_string_new(NULL);
  GArray *heard = chain->line->heard;

  for (guint first = 0, last = 0; first < heard->len; first = ++last) {
    const MlnRequest *head = &g_array_index(heard, MlnSimHeard, first).request;
    while (head->id != MLN_ID_BROADCAST && last + 1 < heard->len &&
           g_array_index(heard, MlnSimHeard, last + 1).request.id == head->id + last + 1 - first &&
           g_array_index(heard, MlnSimHeard, last + 1).request.body.data[0] == head->body.data[0])
      last++;
    g_string_append_printf(text, "%s%u", first ? " " : "", mln_codec_zero_for_broadcast(head->id));
    if (last > first)
      g_string_append_printf(text, "-%u", head->id + last - first);
    g_string_append_printf(text, ":%02X", head->body.data[0]);
  }
  g_array_set_size(heard, 0);
  return g_intern_string(text->str);
}

static guint
count_to(const Chain *chain, MlnRecipient id)
{
  guint count = 0;

  for (guint i = 0; i < chain->line->heard->len; i++)
    count += g_array_index(chain->line->heard, MlnSimHeard, i).request.id == id ? 1 : 0;
  return count;
}

static const char *
finish(MlnJob *started)
{
  g_autoptr(MlnJob) job = g_object_ref(started);

  for (rig_settle(); mln_job_is_running(job);)
    rig_step();
  return batch_marks(mln_job_get_outcome(job));
}

static MlnJob *
start(const Chain *chain, const char *settings, MlnJobFlags flags)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(chain->stage->displays, changes);

  return mln_jobs_set(chain->jobs, "", batch, flags);
}

static const char *
set(const Chain *chain, const char *settings)
{
  return finish(start(chain, settings, MLN_JOB_PLAIN));
}

static void
test_sets_go_back_to_back(void)
{
  g_autoptr(Chain) chain = chain_new("pn-55d3*3");

  g_assert_cmpstr(set(chain, "input=dp1"), ==, "...");
  g_assert_cmpstr(take_frames(chain), ==, "1-3:A1 1-3:AC 1-3:AD");
  g_assert_cmpstr(set(chain, "brightness=5;treble=9"), ==, "...");
  g_assert_cmpstr(take_frames(chain), ==, "1-3:33 1-3:32 1-3:33 1-3:43 1-3:42 1-3:43");
  rig_pass(10000);
  g_assert_cmpstr(set(chain, "power=off"), ==, "...");
  g_assert_cmpstr(take_frames(chain), ==, "1:A1 1:19 2:A1 2:19 3:A1 3:19 1-3:18 1-3:19");
}

static void
test_dead_tile_goes_last(void)
{
  g_autoptr(Chain) chain = chain_new("pn-55d3*4");

  stage_panel(chain->stage, 1)->dead = TRUE;
  g_assert_cmpstr(set(chain, "input=dp1"), ==, ".X..");
  g_assert_true(g_str_has_prefix(take_frames(chain), "1-4:A1 1:AC 3-4:AC 1:AD 3-4:AD 2:19"));
}

static void
test_standby_is_still_explained(void)
{
  static const char *const changes[] = {"input=dp1", "brightness=5", "key=menu"};

  for (gsize i = 0; i < G_N_ELEMENTS(changes); i++) {
    g_autoptr(Chain) chain = chain_new("pn-55d3");
    stage_put(chain->stage, 0, "power=off");

    g_autoptr(MlnOutcome) outcome = rig_write(stage_display(chain->stage, 0), changes[i]);
    g_assert_error(mln_outcome_error(outcome), MLN_ERROR, MLN_ERROR_STANDBY);
  }
}

static void
test_other_panel_gets_no_set_of_the_old(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-46d3*3");

  mln_sim_line_replace(stage_panel(chain->stage, 1), rig_model("dsxxmu01"));
  g_assert_cmpstr(set(chain, "brightness=5"), ==, "...");
  g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 0);
  g_assert_cmpstr(stage_held(chain->stage, "language"), ==, "- en -");
}

/* On a chain this long, each display waits for longer than it takes to count as a gap. */
static void
test_wall(void)
{
  g_autoptr(Chain) chain = chain_new("pn-46d3*36");

  chain->line->latency_ms = 200;
  stage_put(chain->stage, 7, "frame-comp-h=9");
  finish(mln_jobs_apply_wall(chain->jobs, stage_wall(chain->stage, 6, 6), MLN_APPLY_ALL_OR_NONE));
  /* ID 1 is also asked for its serial number, which would show a second panel there. */
  g_assert_cmpuint(chain->line->exchanges, ==, 36 * 5 + 1);
  g_assert_true(g_str_has_suffix(take_frames(chain), "36:19 36:23 1-36:22 1-36:23"));
  g_assert_cmpstr(rig_held(stage_panel(chain->stage, 7), "frame-comp-h"), ==, "9");
  g_assert_cmpstr(rig_held(stage_panel(chain->stage, 7), "tile-position"), ==, "8");
}

static void
test_neighbours_are_fresh_for_each_job(void)
{
  g_autoptr(Chain) chain = chain_new("pn-55d3*2");

  set(chain, "brightness=5");
  stage_put(chain->stage, 1, "contrast=11");
  set(chain, "brightness=6");
  g_assert_cmpstr(stage_held(chain->stage, "contrast"), ==, "50 11");
}

static void
test_snapshot_needs_no_fences(void)
{
  g_autoptr(Chain) chain = chain_new("pn-46d3");

  finish(mln_jobs_take_snapshot(chain->jobs, chain->stage->displays, "All"));
  g_assert_cmpuint(chain->line->exchanges, ==, 25);
  assert_lacks(take_frames(chain), "1:5B 1:5B");
}

static void
test_one_frame(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-55d3*3");

  g_assert_cmpstr(set(chain, "brightness=5"), ==, "...");

  const MlnSimHeard *sent = &g_array_index(chain->line->heard, MlnSimHeard, 6);
  MlnBytes frame;
  chain->line->codec->encode_request(&sent->request, &frame);
  g_autofree char *hex = mln_bytes_to_hex(&frame);
  g_assert_cmpstr(hex, ==, "A6 00 00 00 00 0A 01 32 05 32 32 32 32 32 09 A1");
  g_assert_cmpint(sent[1].time - sent->time, >=, MLN_MS(REPLY_MS));
  g_assert_cmpstr(take_frames(chain), ==, "1:A1 1:33 2:A1 2:33 3:A1 3:33 0:32 1-3:33");

  g_assert_cmpstr(set(chain, "power=off"), ==, "...");
  sent = &g_array_index(chain->line->heard, MlnSimHeard, 3);
  g_assert_cmpint(sent[1].time - sent->time, >=, MLN_MS(6000));
  g_assert_cmpstr(take_frames(chain), ==, "1-3:19 0:18 1-3:19");
  g_assert_cmpstr(stage_held(chain->stage, "power"), ==, "off off off");
  g_assert_cmpstr(set(chain, "power=on"), ==, "...");
  g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 1);
  g_assert_cmpstr(stage_held(chain->stage, "power"), ==, "on on on");
}

static void
test_scene_is_a_frame_a_command(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-46d3*3");

  g_autoptr(MlnSettings) picture = mln_scene_names_of(MLN_CATEGORY_PICTURE);

  finish(mln_jobs_save_scene(chain->jobs, chain->stage->displays, "Day", picture));
  for (guint i = 0; i < 3; i++)
    stage_put(chain->stage, i, "backlight=3;contrast=7");
  take_frames(chain);
  g_assert_cmpstr(
      finish(mln_jobs_recall(chain->jobs, mln_site_find_snapshot(chain->stage->site, "Day"), NULL)),
      ==, "...");
  const char *frames = take_frames(chain);
  /* Only Gets follow, which compare everything again. */
  assert_has(frames, " 0:30 1-3:31 0:32 1-3:33 1:19 1:33 1:35 ");
  assert_lacks(strstr(frames, " 0:32 ") + 1, " 0:");
  g_assert_cmpstr(stage_held(chain->stage, "backlight"), ==, "80 80 80");
}

static void
test_repair(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-55d3*4");

  stage_panel(chain->stage, 1)->misses_broadcasts = TRUE;
  mln_sim_panel_slot(stage_panel(chain->stage, 2), "brightness")->manner = MLN_SIM_REFUSES_SET;
  g_assert_cmpstr(set(chain, "brightness=5"), ==, "..F.");
  g_assert_cmpstr(strstr(take_frames(chain), "0:32"), ==,
                  "0:32 1-4:33 2:33 2:32 3:33 3:32 2:33 3:19 3:33");
  g_assert_cmpstr(stage_held(chain->stage, "brightness"), ==, "5 5 70 5");
  g_assert_nonnull(mln_display_get_missed(stage_display(chain->stage, 2)));
  g_assert_cmpstr(set(chain, "power=off"), ==, "....");
  g_assert_cmpstr(set(chain, "power=on"), ==, "....");
  g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 2);
  g_assert_cmpuint(mln_sim_panel_slot(stage_panel(chain->stage, 0), "power")->sets, ==, 2);
  g_assert_cmpstr(stage_held(chain->stage, "power"), ==, "on on on on");
}

/* The frame that confirms a new size reads back the same whether or not it has arrived. */
static void
test_confirming_is_not_broadcast(void)
{
  g_autoptr(Chain) chain = whole_chain_new("nec*2");
  const MlnSimSlot *enabled = mln_sim_panel_slot(stage_panel(chain->stage, 1), "tile-enabled");

  stage_put(chain->stage, 0, "tile-enabled=on");
  stage_put(chain->stage, 1, "tile-enabled=on");
  stage_panel(chain->stage, 1)->misses_broadcasts = TRUE;
  g_assert_cmpstr(set(chain, "tile-columns=3;tile-enabled=on"), ==, "..");
  g_assert_cmpstr(stage_held(chain->stage, "tile-columns"), ==, "3 3");
  g_assert_cmpuint(enabled->sets, ==, 1);
  g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 1);
}

static void
test_what_is_never_broadcast(void)
{
  static const struct {
    const char *cast;
    const char *second; /* how its second display differs */
    const char *change;
  } cases[] = {
      {"pn-55d3*3", "contrast=11", "brightness=5"},
      {"pn-55d3*3", "power=off", "power=off"},
      {"pn-55d3*3", "", "power=on"},
      {"pn-55d3*3", "", "key=menu"},
      {"pn-55d3*3", "", "tile-preset-recall=1"},
      {"dsxxmu01*3", "", "power=off"},
      {"dsxxmu01*3", "", "volume-min=0;volume-max=90;volume-switch-on=20"},
      {"iiyama*2", "", "picture-reset"},
      {"iiyama*2", "", "monitor-id=9"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Chain) chain = whole_chain_new(cases[i].cast);

    g_test_message("%s", cases[i].change);
    stage_put(chain->stage, 1, cases[i].second);
    set(chain, cases[i].change);
    g_assert_cmpuint(count_to(chain, 2), >, 1);
    g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 0);
    g_ptr_array_set_size(stage_panel(chain->stage, 0)->violations, 0);
  }
}

static void
test_only_for_the_whole_line(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-55d3*3");
  g_autoptr(MlnSettings) change = rig_settings("input=dp1");
  g_autoptr(MlnBatch) two = mln_batch_new_for(chain->stage->displays, change);

  mln_batch_remove(two, 2);
  mln_job_list_set_broadcast(chain->jobs, TRUE);
  finish(mln_jobs_set(chain->jobs, "", two, MLN_JOB_PLAIN));
  g_assert_cmpstr(stage_held(chain->stage, "input"), ==, "dp1 dp1 hdmi1");
  stage_panel(chain->stage, 1)->dead = TRUE;
  rig_pass(10000);
  g_assert_cmpstr(set(chain, "input=vga"), ==, ".X.");
  g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 0);
}

static void
test_stagger_wins(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-55d3*3");

  for (guint i = 0; i < 3; i++)
    stage_put(chain->stage, i, "power=off");
  mln_job_list_set_stagger(chain->jobs, 2000);
  g_assert_cmpstr(set(chain, "power=on"), ==, "...");
  g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 0);
}

static void
test_broadcast_is_saved(void)
{
  g_autoptr(Chain) chain = whole_chain_new("iiyama*2");

  g_assert_cmpstr(set(chain, "brightness=5"), ==, "..");
  g_assert_cmpuint(count_to(chain, MLN_ID_BROADCAST), ==, 1);
  g_assert_cmpstr(set(chain, "power=off"), ==, "..");
  g_assert_cmpstr(stage_held(chain->stage, "brightness"), ==, "5 5");
}

/* Returns the frames from the release on, the one in flight not counted. */
static const char *
drag(const Chain *chain)
{
  for (guint value = 1; value < 60; value++) {
    g_autofree char *change = g_strdup_printf("brightness=%u", value);
    start(chain, change, MLN_JOB_LIVE);
    rig_pass(16);
  }
  take_frames(chain);

  MlnJob *last = start(chain, "brightness=100", MLN_JOB_LIVE);
  for (guint i = 0; i < chain->stage->displays->len; i++)
    mln_display_end_drag(stage_display(chain->stage, i));
  g_assert_null(strpbrk(finish(last), "FX"));
  g_assert_cmpstr(stage_held(chain->stage, "brightness"), ==, "100 100 100 100 100");
  return take_frames(chain);
}

static void
test_slider(void)
{
  g_autoptr(Chain) chain = chain_new("pn-55d3*5");
  g_autoptr(Chain) whole = whole_chain_new("pn-55d3*5");

  g_assert_true(g_regex_match_simple("^([0-9-]+:32 ){1,2}([0-9-]+:33 ?){1,2}$", drag(chain), 0, 0));
  g_assert_cmpuint(mln_sim_panel_slot(stage_panel(chain->stage, 0), "brightness")->gets, ==, 2);
  g_assert_cmpstr(drag(whole), ==, "0:32 1-5:33");
}

static void
test_newer_job_wins(void)
{
  for (guint delay = 0; delay < 300; delay += 15) {
    g_autoptr(Chain) chain = whole_chain_new("pn-55d3*3");
    g_autoptr(MlnSettings) change = rig_settings("brightness=9");
    g_autoptr(MlnBatch) one = mln_batch_new();
    g_autoptr(MlnJob) all = g_object_ref(start(chain, "brightness=5", MLN_JOB_PLAIN));

    rig_pass(delay);
    mln_batch_add(one, stage_display(chain->stage, 1), change);
    g_assert_cmpstr(finish(mln_jobs_set(chain->jobs, "", one, MLN_JOB_PLAIN)), ==, ".");
    g_assert_cmpstr(finish(all), ==, "...");
    g_assert_cmpstr(stage_held(chain->stage, "brightness"), ==, "5 9 5");
  }
}

static void
test_word_lapses(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-55d3*3");
  g_autoptr(GPtrArray) fourth = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(GPtrArray) third = g_ptr_array_new();
  g_autoptr(JsonObject) document = mln_site_to_json(chain->stage->site);
  JsonObject *first =
      json_array_get_object_element(json_object_get_array_member(document, "displays"), 0);

  g_assert_cmpstr(json_object_get_string_member(first, "line-ids"), ==, "1-3");
  g_ptr_array_add(fourth, rig_display(chain->line->port, 4, NULL));
  g_assert_true(mln_site_add_displays(chain->stage->site, fourth, NULL));
  g_assert_false(is_whole(chain));
  mln_site_remove_displays(chain->stage->site, fourth);
  g_assert_true(is_whole(chain));
  g_ptr_array_add(third, stage_display(chain->stage, 2));
  mln_site_remove_displays(chain->stage->site, third);
  g_assert_false(is_whole(chain));
}

static void
test_stranger_is_overheard(void)
{
  g_autoptr(Chain) chain = whole_chain_new("pn-55d3*3");

  mln_sim_line_set_faults(chain->line, MLN_FAULT_OTHER_ID, 100, 1);
  stage_refresh(chain->stage, mln_feature_is_tiling);
  g_assert_false(is_whole(chain));
}

static MlnFinder *
search(const Chain *chain, const char *ids_text)
{
  MlnFinder *finder = mln_finder_new();
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  g_auto(RigCall) call = {0};
  MlnIds ids;

  g_array_append_vals(
      places,
      &(MlnSearchPlace){.endpoint =
                            mln_display_get_address(stage_display(chain->stage, 0))->endpoint},
      1);
  g_assert_true(mln_ids_parse(ids_text, &ids, NULL));
  mln_finder_run_async(finder, &(MlnSearch){.places = places, .ids = &ids}, NULL, rig_done, &call);
  rig_wait(&call);
  return finder;
}

static void
test_search(void)
{
  g_autoptr(Chain) chain = chain_new("pn-55d3*3");
  g_autoptr(MlnFinder) part = search(chain, "1-9");
  g_autoptr(MlnFinder) full = search(chain, "1-255");
  g_autoptr(GArray) none = mln_finder_list_chains(part);
  g_autoptr(GArray) offered = mln_finder_list_chains(full);

  g_assert_cmpuint(none->len, ==, 0);
  g_assert_cmpuint(offered->len, ==, 1);
  g_assert_true(mln_finder_vouch_for(full, chain->stage->site, (const MlnEndpoint *)offered->data));
  mln_finder_review_lines(part, chain->stage->site);
  g_assert_true(is_whole(chain));

  mln_sim_line_add(chain->line, rig_model("pn-55d3"), 7);
  g_autoptr(MlnFinder) later = search(chain, "1-9");
  mln_finder_review_lines(later, chain->stage->site);
  g_assert_false(is_whole(chain));
  g_assert_false(
      mln_finder_vouch_for(later, chain->stage->site, (const MlnEndpoint *)offered->data));
}

void
add_chain_tests(void)
{
  g_test_add_func("/chains/sets-go-back-to-back", test_sets_go_back_to_back);
  g_test_add_func("/chains/dead-tile-goes-last", test_dead_tile_goes_last);
  g_test_add_func("/chains/standby-is-still-explained", test_standby_is_still_explained);
  g_test_add_func("/chains/other-panel-gets-no-set-of-the-old",
                  test_other_panel_gets_no_set_of_the_old);
  g_test_add_func("/chains/wall", test_wall);
  g_test_add_func("/chains/neighbours-are-fresh-for-each-job",
                  test_neighbours_are_fresh_for_each_job);
  g_test_add_func("/chains/snapshot-needs-no-fences", test_snapshot_needs_no_fences);
  g_test_add_func("/chains/one-frame", test_one_frame);
  g_test_add_func("/chains/scene-is-a-frame-a-command", test_scene_is_a_frame_a_command);
  g_test_add_func("/chains/repair", test_repair);
  g_test_add_func("/chains/what-is-never-broadcast", test_what_is_never_broadcast);
  g_test_add_func("/chains/only-for-the-whole-line", test_only_for_the_whole_line);
  g_test_add_func("/chains/stagger-wins", test_stagger_wins);
  g_test_add_func("/chains/confirming-is-not-broadcast", test_confirming_is_not_broadcast);
  g_test_add_func("/chains/broadcast-is-saved", test_broadcast_is_saved);
  g_test_add_func("/chains/slider", test_slider);
  g_test_add_func("/chains/newer-job-wins", test_newer_job_wins);
  g_test_add_func("/chains/word-lapses", test_word_lapses);
  g_test_add_func("/chains/stranger-is-overheard", test_stranger_is_overheard);
  g_test_add_func("/chains/search", test_search);
}
