/* Discovery, on loopback alone. */

#include "base/error.h"
#include "base/text.h"
#include "job/find/finder.h"
#include "site/store/site-file.h"
#include "support/stage.h"

static void
add_place(GArray *places, const char *text)
{
  MlnSearchPlace place;

  g_assert_true(mln_search_place_parse(text, &place, NULL));
  g_array_append_val(places, place);
}

static MlnFinder *
search_lines(const GPtrArray *lines, const char *ids_text, gboolean thorough)
{
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  g_auto(RigCall) call = {0};
  MlnFinder *finder = mln_finder_new();
  MlnIds ids;

  for (guint i = 0; i < lines->len; i++) {
    g_autofree char *text = g_strdup_printf("127.0.0.1:%u", ((MlnSimLine *)lines->pdata[i])->port);
    add_place(places, text);
  }
  g_assert_true(!ids_text || mln_ids_parse(ids_text, &ids, NULL));
  mln_finder_run_async(
      finder, &(MlnSearch){.places = places, .ids = ids_text ? &ids : NULL, .thorough = thorough},
      NULL, rig_done, &call);
  rig_wait(&call);
  g_assert_cmpfloat(mln_finder_get_progress(finder), ==, 1);
  return finder;
}

/* "1:pn-55d3 2:!", where "!" is a problem. */
static const char *
results_of(MlnFinder *finder)
{
  const GPtrArray *results = mln_finder_get_results(finder);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < results->len; i++) {
    const MlnFound *found = results->pdata[i];

    g_string_append_printf(text, "%s%u:%s", i ? " " : "", found->address.id,
                           found->problem ? "!" : found->model->name);
  }
  return g_intern_string(text->str);
}

static const char *
found_on(const Stage *stage, const char *ids)
{
  g_autoptr(MlnFinder) finder = search_lines(stage->lines, ids, FALSE);

  return results_of(finder);
}

static void
assert_only_identified(const MlnSimLine *line)
{
  const MlnModel *model = mln_sim_line_panel(line, 0)->model;

  g_assert_cmpuint(line->heard->len, >, 0);
  for (guint i = 0; i < line->heard->len; i++) {
    MlnPurpose purpose;
    MlnBytes data;
    const MlnCommand *command = mln_model_match_request(
        model, &g_array_index(line->heard, MlnSimHeard, i).request, &purpose, &data);

    g_assert_nonnull(command);
    g_assert_cmpint(purpose, ==, MLN_PURPOSE_GET);
    assert_has("power model-name platform serial-number", command->features[0]->name);
  }
}

static void
test_every_model(void)
{
  static const char *const models[] = {"pn-55d3", "pn-46d3",      "dsxxmu01", "generic-a6",
                                       "iiyama",  "iiyama-basic", "philips"};

  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autoptr(Stage) stage = stage_new(models[i]);
    g_autoptr(MlnFinder) finder = search_lines(stage->lines, NULL, FALSE);
    g_autofree char *wanted = g_strconcat("1:", models[i], NULL);

    g_assert_cmpstr(results_of(finder), ==, wanted);
    g_assert_cmpstr(((MlnFound *)mln_finder_get_results(finder)->pdata[0])->serial, ==,
                    rig_held(stage_panel(stage, 0), "serial-number"));
    assert_only_identified(stage_line(stage, 0));
  }
}

static void
test_mixed_chain_with_gaps(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");

  stage_panel(stage, 0)->dead = TRUE;
  stage_put(stage, 1, "power=off");
  mln_sim_line_add(stage_line(stage, 0), rig_model("pn-46d3"), 9);
  mln_sim_line_add(stage_line(stage, 0), rig_model("dsxxmu01"), 200);
  g_assert_cmpstr(found_on(stage, NULL), ==, "2:pn-55d3 9:pn-46d3");
  g_assert_cmpstr(found_on(stage, "199-201"), ==, "200:dsxxmu01");
  assert_only_identified(stage_line(stage, 0));
}

static void
test_absent_ids_get_a_short_wait(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  MlnTime start = mln_clock_now();

  stage_line(stage, 0)->baud = 9600;
  stage_line(stage, 0)->latency_ms = 20;
  mln_sim_line_add(stage_line(stage, 0), rig_model("pn-55d3"), 255);
  g_assert_cmpstr(found_on(stage, "1-255"), ==, "1:pn-55d3 255:pn-55d3");
  g_assert_cmpint(mln_clock_now() - start, <, MLN_MS(30000));
}

static void
slow_down(MlnFinder *finder, const MlnFound *found, MlnSimLine *line)
{
  line->latency_ms = 300;
}

static void
test_late_reply_is_credited(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*3");
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  g_autoptr(MlnFinder) finder = mln_finder_new();
  g_auto(RigCall) call = {0};

  add_place(places, "127.0.0.1");
  g_signal_connect(finder, "found", G_CALLBACK(slow_down), stage_line(stage, 0));
  stage_line(stage, 0)->latency_ms = 5;
  mln_finder_run_async(finder, &(MlnSearch){.places = places, .port = stage_line(stage, 0)->port},
                       NULL, rig_done, &call);
  rig_wait(&call);
  g_assert_cmpstr(results_of(finder), ==, "1:pn-55d3 2:pn-55d3 3:pn-55d3");
  for (guint i = 0; i < 3; i++)
    g_assert_cmpstr(((MlnFound *)mln_finder_get_results(finder)->pdata[i])->serial, ==,
                    rig_held(stage_panel(stage, i), "serial-number"));
}

static void
test_other_services(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3 pn-55d3 pn-55d3 pn-46d3");

  mln_sim_line_set_faults(stage_line(stage, 0), MLN_FAULT_SILENT, 100, 1);
  mln_sim_line_set_faults(stage_line(stage, 1), MLN_FAULT_RUBBISH, 100, 1);
  mln_sim_line_set_online(stage_line(stage, 2), FALSE);
  g_assert_cmpstr(found_on(stage, NULL), ==, "1:pn-46d3");
}

static void
test_duplicate_id(void)
{
  g_autoptr(Stage) chain = stage_new("pn-55d3*3");
  g_autoptr(Stage) new_from_the_box = stage_new("pn-55d3*2");

  stage_panel(chain, 2)->id = 2;
  g_assert_cmpstr(found_on(chain, NULL), ==, "1:pn-55d3 2:!");
  stage_panel(new_from_the_box, 1)->id = 1;
  g_assert_cmpstr(found_on(new_from_the_box, NULL), ==, "1:!");
}

/* Four displays with the ID 1, which answer one after another. */
static Stage *
stage_in_turn(const char *model)
{
  Stage *stage = stage_new(model);
  MlnSimLine *line = stage_line(stage, 0);

  line->replies_in_turn = TRUE;
  line->baud = 9600;
  while (line->panels->len < 4)
    mln_sim_line_add(line, rig_model(model), 1);
  return stage;
}

static void
assert_finds_four(const Stage *stage)
{
  g_autoptr(MlnFinder) finder = search_lines(stage->lines, "1", FALSE);

  g_assert_cmpstr(results_of(finder), ==, "1:!");
  assert_has(((MlnFound *)mln_finder_get_results(finder)->pdata[0])->problem->message,
             "4 displays share");
}

static void
test_shared_id_in_turn(void)
{
  static const char *const models[] = {"pn-55d3", "philips", "samsung", "lg", "nec"};
  g_autoptr(Stage) without_serials = stage_in_turn("pn-55d3");

  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autoptr(Stage) stage = stage_in_turn(models[i]);

    assert_finds_four(stage);
    mln_outcome_free(rig_read(stage_display(stage, 0), MLN_SERIAL_NUMBER));
    g_assert_cmpuint(mln_display_get_status(stage_display(stage, 0))->with_id, ==, 4);
  }
  for (guint i = 0; i < 4; i++)
    mln_sim_panel_put(mln_sim_line_panel(stage_line(without_serials, 0), i), MLN_SERIAL_NUMBER,
                      mln_value_text("-"));
  assert_finds_four(without_serials);
}

static void
test_place_given_twice(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");
  g_autoptr(GPtrArray) twice = g_ptr_array_new();

  g_ptr_array_add(twice, stage_line(stage, 0));
  g_ptr_array_add(twice, stage_line(stage, 0));
  g_autoptr(MlnFinder) finder = search_lines(twice, NULL, FALSE);
  g_assert_cmpstr(results_of(finder), ==, "1:pn-55d3 2:pn-55d3");
}

static void
add_found(const Stage *stage, const char *standings)
{
  g_autoptr(MlnFinder) finder = search_lines(stage->lines, NULL, FALSE);
  const GPtrArray *results = mln_finder_get_results(finder);
  g_autoptr(GString) marks = g_string_new(NULL);
  MlnDisplay *known;

  for (guint i = 0; i < results->len; i++)
    g_string_append_c(marks,
                      "NKM"[mln_finder_standing(finder, stage->site, results->pdata[i], &known)]);
  g_assert_cmpstr(marks->str, ==, standings);
  g_assert_true(mln_finder_add_to_site(finder, stage->site, results, NULL));
}

static void
test_moved(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");

  add_found(stage, "KK");
  stage_panel(stage, 1)->id = 3;
  mln_sim_line_add(stage_line(stage, 0), rig_model("pn-55d3"), 2);
  add_found(stage, "KNM");
  g_assert_cmpuint(mln_display_get_address(stage_display(stage, 1))->id, ==, 3);
  g_assert_cmpuint(g_list_model_get_n_items(mln_site_get_displays(stage->site)), ==, 3);
  add_found(stage, "KKK");
}

static void
test_changed_places(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");

  add_found(stage, "KK");
  stage_panel(stage, 0)->id = 2;
  stage_panel(stage, 1)->id = 1;
  add_found(stage, "MM");
  g_assert_cmpuint(mln_display_get_address(stage_display(stage, 0))->id, ==, 2);
  g_assert_cmpuint(mln_display_get_address(stage_display(stage, 1))->id, ==, 1);
}

static void
test_shared_serial_is_no_move(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");

  stage_put(stage, 0, "serial-number=00000000");
  add_found(stage, "K");
  mln_sim_panel_put(mln_sim_line_add(stage_line(stage, 0), rig_model("pn-55d3"), 2),
                    "serial-number", mln_value_text("00000000"));
  add_found(stage, "KN");
}

static void
test_cancel(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*9");
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(MlnFinder) finder = mln_finder_new();
  g_auto(RigCall) call = {0};

  add_place(places, "127.0.0.1");
  stage_line(stage, 0)->latency_ms = 20;
  g_signal_connect_swapped(finder, "found", G_CALLBACK(g_cancellable_cancel), cancellable);
  mln_finder_run_async(finder, &(MlnSearch){.places = places, .port = stage_line(stage, 0)->port},
                       cancellable, rig_done, &call);
  rig_wait(&call);
  g_assert_cmpstr(results_of(finder), ==, "1:pn-55d3");
}

static void
test_places(void)
{
  static const struct {
    const char *text;
    int count;
  } cases[] = {{"127.0.0.7", 0},
               {"wall-1.example", 0},
               {"/dev/ttyUSB7", 0},
               {"127.0.0.10-40", 31},
               {"127.0.0.250-127.0.1.5", 12},
               {"127.0.0.77/24", 254},
               {"127.0.0.1/32", 1},
               {"127.1.0.0/16", 65534},
               {"127.0.0.0/15", -1},
               {"127.0.0.0/0", -1},
               {"127.0.0.0-127.1.0.0", -1},
               {"127.0.0.40-10", -1},
               {"127.0.0.1/33", -1},
               {"", -1}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    MlnSearchPlace place;
    gboolean taken = mln_search_place_parse(cases[i].text, &place, NULL);

    g_assert_cmpint(taken ? (int)place.count : -1, ==, cases[i].count);
  }
}

static void
test_large_range_goes_in_waves(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  g_autoptr(MlnFinder) finder = mln_finder_new();
  g_auto(RigCall) call = {0};

  add_place(places, "127.15.0.0/22");
  mln_finder_run_async(finder, &(MlnSearch){.places = places, .port = line->port}, NULL, rig_done,
                       &call);
  rig_pass(3000);
  g_assert_cmpfloat_with_epsilon(mln_finder_get_progress(finder) * 1022, 640, 1);
  rig_wait(&call);
  g_assert_cmpfloat(mln_finder_get_progress(finder), ==, 1);
}

static void
test_slow_chain(void)
{
  g_autoptr(GPtrArray) lines = g_ptr_array_new();
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 3);

  line->latency_ms = 700;
  g_ptr_array_add(lines, line);
  g_autoptr(MlnFinder) finder = search_lines(lines, NULL, FALSE);
  g_assert_cmpstr(results_of(finder), ==, "1:pn-46d3 2:pn-46d3 3:pn-46d3");
}

static void
test_makers_behind_a_gateway(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  MlnSimLine *line = stage_line(stage, 0);

  line->is_gateway = TRUE;
  mln_sim_line_add(line, rig_model("samsung"), 0);
  mln_sim_line_add(line, rig_model("nec"), 2);
  mln_sim_line_add(line, rig_model("lg"), 6)->lag_ms = 400;
  mln_sim_line_add(line, rig_model("philips"), 8);
  mln_sim_line_add(line, rig_model("pn-55d3"), 9);
  mln_sim_line_add(line, rig_model("samsung"), 9);
  g_autoptr(MlnFinder) finder = search_lines(stage->lines, "1,0,2-10", TRUE);
  g_assert_cmpstr(results_of(finder), ==, "0:samsung 1:pn-55d3 2:nec 6:lg 8:philips 9:!");
}

static void
test_one_address_for_two(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");

  mln_sim_line_add(stage_line(stage, 0), rig_model("pn-55d3"), 1);
  stage_line(stage, 0)->takes_turns = TRUE;
  g_autoptr(MlnFinder) finder = search_lines(stage->lines, NULL, FALSE);
  const MlnFound *found = mln_finder_get_results(finder)->pdata[0];
  g_assert_cmpstr(results_of(finder), ==, "1:!");
  g_assert_error(found->problem, MLN_ERROR, MLN_ERROR_SHARED_ADDRESS);
  for (guint i = 0; i < 2; i++)
    assert_has(found->problem->message,
               rig_held(mln_sim_line_panel(stage_line(stage, 0), i), "serial-number"));
}

/* How long it takes to read the power of the first @count IDs, of which nothing is known. */
static MlnTime
time_to_read(const MlnSimLine *line, guint count, const char *marks)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();
  g_autoptr(MlnSettings) power = mln_settings_new_one("power", (MlnValue){0});

  rig_pass(60000);
  MlnTime start = mln_clock_now();
  for (guint id = 1; id <= count; id++) {
    g_autoptr(MlnDisplay) display = rig_display(line->port, (guint8)id, NULL);
    mln_batch_add(batch, display, power);
  }
  batch_run(batch, mln_batch_read_async);
  g_assert_cmpstr(batch_marks(batch), ==, marks);
  return mln_clock_now() - start;
}

static void
test_a_line_teaches_its_framing(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 25);

  line->latency_ms = 20;
  line->baud = 9600;
  MlnTime one = time_to_read(line, 1, ".");
  g_assert_cmpint(time_to_read(line, 25, "........................."), <=, 2 * one);

  /* A dead display costs its own attempts, and another maker is still found. */
  mln_sim_line_panel(line, 1)->dead = TRUE;
  mln_sim_panel_renew(mln_sim_line_panel(line, 4), rig_model("nec"), "NEC");
  line->is_gateway = TRUE;
  g_assert_cmpint(time_to_read(line, 25, ".X......................."), <=, 6 * one);
}

/* A site as it is read from its file, with one display that was given without an ID. */
static MlnSite *
site_without_id(const MlnSimLine *line)
{
  g_autofree char *text =
      g_strdup_printf("{\"format\": \"mullion-site\", \"version\": 1, \"displays\": "
                      "[{\"address\": \"1@127.0.0.1:%u\", \"id-assumed\": true}]}",
                      line->port);
  g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));

  return mln_site_parse(bytes, NULL);
}

static void
test_no_id_may_be_zero(void)
{
  g_autoptr(Stage) stage = stage_new("samsung");

  stage_panel(stage, 0)->id = 0;
  g_autoptr(MlnFinder) finder = search_lines(stage->lines, NULL, FALSE);
  g_autoptr(MlnSite) site = site_without_id(stage_line(stage, 0));
  g_assert_true(mln_finder_add_to_site(finder, site, mln_finder_get_results(finder), NULL));
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_assert_cmpuint(displays->len, ==, 1);
  g_assert_cmpuint(mln_display_get_address(displays->pdata[0])->id, ==, 0);
}

void
add_find_tests(void)
{
  g_test_add_func("/find/every-model", test_every_model);
  g_test_add_func("/find/mixed-chain-with-gaps", test_mixed_chain_with_gaps);
  g_test_add_func("/find/absent-ids-get-a-short-wait", test_absent_ids_get_a_short_wait);
  g_test_add_func("/find/late-reply-is-credited", test_late_reply_is_credited);
  g_test_add_func("/find/other-services", test_other_services);
  g_test_add_func("/find/duplicate-id", test_duplicate_id);
  g_test_add_func("/find/shared-id-in-turn", test_shared_id_in_turn);
  g_test_add_func("/find/place-given-twice", test_place_given_twice);
  g_test_add_func("/find/moved", test_moved);
  g_test_add_func("/find/changed-places", test_changed_places);
  g_test_add_func("/find/shared-serial-is-no-move", test_shared_serial_is_no_move);
  g_test_add_func("/find/large-range-goes-in-waves", test_large_range_goes_in_waves);
  g_test_add_func("/find/slow-chain", test_slow_chain);
  g_test_add_func("/find/makers-behind-a-gateway", test_makers_behind_a_gateway);
  g_test_add_func("/find/one-address-for-two", test_one_address_for_two);
  g_test_add_func("/find/a-line-teaches-its-framing", test_a_line_teaches_its_framing);
  g_test_add_func("/find/no-id-may-be-zero", test_no_id_may_be_zero);
  g_test_add_func("/find/cancel", test_cancel);
  g_test_add_func("/find/places", test_places);
}
