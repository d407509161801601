/* Giving a chain its monitor IDs. The scripts' bytes are the makers' own, with the sums added. */

#include "base/text.h"
#include "engine/health.h"
#include "job/control/repair.h"
#include "job/number/headcount.h"
#include "job/number/numbering.h"
#include "job/panel/new-panel.h"
#include "site/swap.h"
#include "support/script.h"
#include "support/stage.h"

static MlnEndpoint
loopback(guint16 port)
{
  return (MlnEndpoint){.place = "127.0.0.1", .port = port};
}

static MlnSimLine *
boxed_line(const char *model, guint count, gboolean replies_in_turn)
{
  MlnSimLine *line = rig_line(model, count);

  line->replies_in_turn = replies_in_turn;
  for (guint i = 0; i < count; i++)
    mln_sim_panel_set_id(mln_sim_line_panel(line, i), MLN_SIM_FACTORY_ID);
  return line;
}

/* In cable order, with a "|" after a panel that passes nothing on. */
static const char *
ids_of(const MlnSimLine *line)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < line->panels->len; i++)
    mln_text_append_printf(text, " ", "%u%s", mln_sim_line_panel(line, i)->id,
                           mln_sim_line_panel(line, i)->cuts_off ? "|" : "");
  return g_intern_string(text->str);
}

static MlnChain
search(const MlnSimLine *line)
{
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  g_autoptr(MlnFinder) finder = mln_finder_new();
  g_auto(RigCall) call = {0};

  g_array_append_vals(places, &(MlnSearchPlace){.endpoint = loopback(line->port)}, 1);
  mln_finder_run_async(finder, &(MlnSearch){.places = places}, NULL, rig_done, &call);
  rig_wait(&call);

  g_autoptr(GArray) chains = mln_chains_list(finder);
  g_assert_cmpuint(chains->len, ==, 1);
  return g_array_index(chains, MlnChain, 0);
}

/* The job's error, or "" if it has none. */
static const char *
await_job(MlnJob *started)
{
  g_autoptr(MlnJob) job = g_object_ref(started);

  while (mln_job_is_running(job))
    rig_step();
  rig_settle();
  return g_intern_string(mln_job_get_error(job) ? mln_job_get_error(job)->message : "");
}

/* Each run has a job list of its own, as another process would. */
static const char *
number(MlnNumberingSpec spec)
{
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(MlnJobList) jobs = mln_job_list_new(site, MLN_JOBS_PLAIN);

  return await_job(mln_jobs_number(jobs, &spec, NULL));
}

static gboolean
find_run(const MlnSimLine *line, MlnJournalRun *run)
{
  MlnJournal *journal = mln_journal_new(TRUE);
  MlnEndpoint endpoint = loopback(line->port);
  gboolean found = mln_journal_find_run(journal, &endpoint, run);

  mln_journal_unref(journal);
  return found;
}

static void
test_cable_order(void)
{
  for (guint i = 0; i < 4; i++) {
    g_autoptr(MlnSimLine) line = boxed_line(i < 2 ? "samsung" : "nec", 4, i % 2 == 0);
    MlnChain chain = search(line);
    MlnJournalRun run;

    g_assert_true(chain.is_shared);
    g_assert_cmpuint(chain.count, ==, line->replies_in_turn ? 4 : 2);
    g_assert_cmpstr(number((MlnNumberingSpec){.chain = chain}), ==, "");
    g_assert_cmpstr(ids_of(line), ==, "1 2 3 4");
    g_assert_cmpstr(number((MlnNumberingSpec){.chain = search(line), .first = 3}), ==, "");
    g_assert_cmpstr(ids_of(line), ==, "3 4 5 6");
    g_assert_false(find_run(line, &run));
  }
}

static void
test_samsung_bytes(void)
{
  g_autoptr(Script) script = script_new();
  MlnChain chain = {.line = loopback(script_port(script)), .model = rig_model("samsung"), .id = 1};

  script_expect(script, "AA 11 01 00 12", "+20|AA FF 01 03 41 11 01 56");
  script_expect(script, "AA FD FE 02 10 00 0D", "");
  script_expect(script, "AA FD FE 02 01 00 FE", "");
  /* The manual leaves open which ID acknowledges, so there is one of each. */
  script_expect(script, "AA FD 00 02 01 01 01", "AA FF 00 04 41 FD 01 01 43");
  script_expect(script, "AA FD 01 02 00 01 01", "AA FF 01 04 41 FD 00 01 43");
  script_expect(script, "AA FD 00 02 01 02 02", "AA FF 02 04 41 FD 01 02 46");
  script_expect(script, "AA FD 02 02 00 02 03", "AA FF 02 04 41 FD 00 02 45");
  /* An acknowledgement is lost. */
  script_expect(script, "AA FD 00 02 01 03 03", "");
  script_expect(script, "AA 11 03 00 14", "AA FF 03 03 41 11 01 58");
  script_expect(script, "AA FD 03 02 00 03 05", "AA FF 03 04 41 FD 00 03 47");
  script_expect(script, "AA FD 00 02 01 04 04", "AA FF 00 03 4E FD 01 4E");
  g_assert_true(g_str_has_prefix(number((MlnNumberingSpec){.chain = chain}),
                                 "The numbering stopped at display 4 on the cable. It refuses"));
}

#define NEC_NULL "01 30 30 41 42 30 34 02 42 45 03 01 0D"
#define NEC_STARTED "01 30 30 41 42 30 41 02 43 42 30 41 30 31 30 30 03 02 0D"

/* A model of the UHD manual, which has none of the M series' commands. It reports a failure, so
 * that no search follows. */
static void
test_nec_bytes(void)
{
  g_autoptr(Script) script = script_new();
  MlnChain chain = {.line = loopback(script_port(script)),
                    .model = rig_model("nec"),
                    .id = 1,
                    .is_garbled = TRUE};

  script_expect(script, "01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D", "");
  script_expect(script, "01 30 41 30 41 30 38 02 43 41 30 41 30 46 03 0C 0D", "+20|" NEC_NULL);
  script_expect(script, "01 30 41 30 41 30 38 02 43 41 30 41 30 31 03 7B 0D",
                NEC_STARTED "|+9000|01 30 41 30 41 30 43 02 43 41|+10|"
                            "30 41 30 32 30 31 30 34 03 06 0D");
  script_expect(script, "01 30 30 41 42 30 41 02 43 42 30 41 30 32 30 30 03 01 0D", "");
  g_assert_true(g_str_has_prefix(number((MlnNumberingSpec){.chain = chain}),
                                 "The first display reports that Auto ID failed"));
}

static void
test_nec_lan_chain(void)
{
  g_autoptr(MlnSimLine) line = boxed_line("nec", 3, TRUE);

  mln_sim_line_panel(line, 0)->cuts_off = TRUE;
  g_assert_cmpuint(search(line).count, ==, 1);
  mln_sim_line_panel(line, 0)->manner = MLN_SIM_REFUSES_SET;
  mln_sim_line_panel(line, 0)->first_auto_id = 7;
  g_assert_nonnull(strstr(number((MlnNumberingSpec){.chain = search(line)}), "refuses"));
  mln_sim_line_panel(line, 0)->manner = MLN_SIM_OBEYS;
  g_assert_cmpstr(number((MlnNumberingSpec){.chain = search(line)}), ==, "");
  g_assert_cmpstr(ids_of(line), ==, "1 2 3");
  rig_assert_lawful(line);
}

/* Whichever exchange is the last, and whether or not a power cut then opens the outputs. */
static void
test_stop_and_resume(void)
{
  for (guint stop = 2; stop <= 9; stop++) {
    g_autoptr(MlnSimLine) line = boxed_line("samsung", 4, TRUE);
    g_autoptr(MlnSite) site = mln_site_new();
    g_autoptr(MlnJobList) jobs = mln_job_list_new(site, MLN_JOBS_PLAIN);
    MlnNumberingSpec spec = {.chain = search(line), .first = 11};
    guint before = line->exchanges;
    MlnJournalRun run;

    line->latency_ms = 10;
    MlnJob *job = mln_jobs_number(jobs, &spec, NULL);
    g_assert_null(mln_jobs_number(jobs, &spec, NULL));
    while (line->exchanges < before + stop)
      rig_step();
    mln_job_cancel(job);
    g_assert_cmpstr(await_job(job), !=, "");
    if (stop == 7)
      g_assert_cmpstr(ids_of(line), ==, "11 12 0| 0|");
    for (guint i = 0; stop % 3 == 0 && i < 4; i++)
      mln_sim_line_panel(line, i)->cuts_off = FALSE;
    g_assert_true(find_run(line, &run));
    g_assert_cmpstr(number((MlnNumberingSpec){.chain = mln_chain_of_run(&run)}), ==, "");
    g_assert_cmpstr(ids_of(line), ==, "11 12 13 14");
    g_assert_false(find_run(line, &run));
    rig_assert_lawful(line);
  }
}

static void
test_bad_display(void)
{
  for (guint fault = 0; fault < 4; fault++) {
    g_autoptr(MlnSimLine) line = boxed_line("samsung", 4, TRUE);
    MlnChain chain = search(line);
    MlnSimPanel *third = mln_sim_line_panel(line, 2);
    MlnJournalRun run;

    third->dead = fault == 0;
    third->manner = fault == 1 ? MLN_SIM_REFUSES_SET : fault == 2 ? MLN_SIM_IGNORES_SET : 0;
    mln_sim_panel_put(third, MLN_POWER, mln_value_choice(fault == 3 ? "off" : "on"));
    g_assert_cmpstr(number((MlnNumberingSpec){.chain = chain}), !=, "");
    g_assert_true(find_run(line, &run));

    third->dead = FALSE;
    third->manner = MLN_SIM_OBEYS;
    mln_sim_panel_put(third, MLN_POWER, mln_value_choice("on"));
    g_assert_cmpstr(number((MlnNumberingSpec){.chain = mln_chain_of_run(&run)}), ==, "");
    g_assert_cmpstr(ids_of(line), ==, "1 2 3 4");
  }
}

static void
test_standby(void)
{
  g_autoptr(MlnSimLine) line = boxed_line("samsung", 2, TRUE);
  MlnJournalRun run;

  for (guint i = 0; i < 2; i++)
    mln_sim_panel_put(mln_sim_line_panel(line, i), MLN_POWER, mln_value_choice("off"));
  g_assert_nonnull(strstr(number((MlnNumberingSpec){.chain = search(line)}), "standby"));
  g_assert_false(find_run(line, &run));
}

static void
await_count(MlnHeadcount *headcount, const char *wanted)
{
  rig_pass(30000);

  g_autofree char *text = mln_headcount_describe(headcount);
  g_assert_cmpstr(text, ==, wanted);
}

static void
test_live_count(void)
{
  g_autoptr(MlnSimLine) line = boxed_line("dsxxmu01", 3, TRUE);
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  MlnChain chain = search(line);

  line->latency_ms = 100;
  g_autoptr(MlnHeadcount) headcount = mln_headcount_new(site, &chain, NULL, cancellable);
  g_assert_cmpint(mln_chain_get_method(&chain), ==, MLN_IDS_BY_REMOTE);
  mln_sim_panel_set_id(mln_sim_line_panel(line, 1), 2);
  await_count(headcount, "1 of 3 has its own ID");
  mln_sim_panel_set_id(mln_sim_line_panel(line, 2), 2);
  await_count(headcount, "1 of 3 has its own ID");
  g_assert_false(mln_headcount_is_done(headcount));
  mln_sim_panel_set_id(mln_sim_line_panel(line, 2), 3);
  await_count(headcount, "3 of 3 have their own ID");
  g_assert_true(mln_headcount_is_done(headcount));
  g_cancellable_cancel(cancellable);
  rig_pass(3000);
}

static void
test_one_at_a_time(void)
{
  g_autoptr(MlnSimLine) line = boxed_line("iiyama", 2, TRUE);
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(MlnJobList) jobs = mln_job_list_new(site, MLN_JOBS_PLAIN);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  MlnChain chain = search(line);
  g_autoptr(MlnHeadcount) headcount = mln_headcount_new(site, &chain, NULL, cancellable);

  g_assert_cmpint(mln_chain_get_method(&chain), ==, MLN_IDS_ONE_AT_A_TIME);
  await_count(headcount, "0 of 2 have their own ID");
  g_assert_false(mln_headcount_can_give_id(headcount));
  mln_sim_line_panel(line, 0)->dead = TRUE;
  await_count(headcount, "0 of 2 have their own ID");
  g_assert_true(mln_headcount_can_give_id(headcount));
  await_job(mln_headcount_give_id(headcount, jobs));
  g_assert_cmpstr(ids_of(line), ==, "1 2");
  mln_sim_line_panel(line, 0)->dead = FALSE;
  await_count(headcount, "2 of 2 have their own ID");
  g_cancellable_cancel(cancellable);
  rig_pass(3000);
}

static gboolean
is_identity(const MlnFeature *feature)
{
  return g_str_equal(feature->name, MLN_SERIAL_NUMBER) || g_str_equal(feature->name, MLN_POWER);
}

static void
hang_new_panel(const Stage *stage, guint nth)
{
  mln_sim_line_replace(stage_panel(stage, nth), stage_panel(stage, nth)->model);
  mln_sim_panel_set_id(stage_panel(stage, nth), MLN_SIM_FACTORY_ID);
  stage_refresh(stage, is_identity);
  stage_refresh(stage, is_identity);
  rig_pass(61000);
}

static void
test_replacement_is_not_tile_one(void)
{
  for (gboolean replies_in_turn = FALSE; replies_in_turn <= TRUE; replies_in_turn++) {
    g_autoptr(Stage) stage = stage_new("pn-46d3*4");
    g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_PLAIN);
    g_autoptr(MlnHealth) health = mln_health_new(stage->site);
    MlnDisplay *first = stage_display(stage, 0);

    stage_line(stage, 0)->replies_in_turn = replies_in_turn;
    stage_wall(stage, 2, 2);
    g_object_unref(stage_write(stage, "brightness=31"));
    stage_refresh(stage, is_identity);
    hang_new_panel(stage, 2);
    g_assert_cmpint(mln_health_get_concern(health, first), ==, MLN_CONCERN_SHARED_ID);
    g_assert_true(mln_swap_find_vacant(stage->site, mln_display_get_address(first), NULL) ==
                  stage_display(stage, 2));
    g_assert_nonnull(strstr(await_job(mln_jobs_set_up_panel(jobs, first, NULL)), "needs ID 3"));
    await_job(mln_jobs_repair(jobs, stage->displays));
    g_assert_cmpstr(stage_held(stage, "brightness"), ==, "31 31 70 31");
    g_autoptr(MlnBatch) trim = stage_write(stage, "red-gain=99");
    g_assert_nonnull(mln_step_error(mln_batch_step(trim, 0)));
    g_assert_cmpstr(stage_held(stage, "red-gain"), ==, "128 99 128 99");

    mln_sim_panel_set_id(stage_panel(stage, 2), 3);
    stage_refresh(stage, is_identity);
    g_assert_cmpint(mln_health_get_concern(health, first), <, MLN_CONCERN_REPLACED);
    g_assert_cmpint(mln_health_get_concern(health, stage_display(stage, 2)), ==,
                    MLN_CONCERN_REPLACED);
    g_assert_cmpstr(await_job(mln_jobs_set_up_panel(jobs, stage_display(stage, 2), NULL)), ==, "");
    g_assert_cmpstr(rig_held(stage_panel(stage, 2), MLN_TILE_POSITION), ==, "3");
    g_assert_cmpstr(stage_held(stage, "brightness"), ==, "31 31 31 31");
  }
}

/* The wall's IDs were not in cable order, so numbering changes those of the old panels too. */
static void
test_site_follows(void)
{
  g_autoptr(Stage) stage = stage_new("samsung*4");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_PLAIN);
  MlnSimLine *line = stage_line(stage, 0);
  gpointer last = g_ptr_array_steal_index(line->panels, 3);

  g_ptr_array_insert(line->panels, 0, last);
  line->replies_in_turn = TRUE;
  stage_refresh(stage, is_identity);
  hang_new_panel(stage, 2);

  MlnNumberingSpec spec = {.chain = mln_chain_of_display(stage->site, stage_display(stage, 0))};
  g_autoptr(MlnJob) job = g_object_ref(mln_jobs_number(jobs, &spec, NULL));
  g_assert_cmpstr(await_job(job), ==, "");
  g_assert_true(mln_numbering_get_new_panel(job) == stage_display(stage, 2));
  for (guint i = 0; i < 4; i++)
    g_assert_cmpuint(mln_display_get_address(stage_display(stage, i))->id, ==,
                     stage_panel(stage, i)->id);
  g_assert_cmpuint(stage_panel(stage, 3)->id, ==, 1);
}

void
add_numbering_tests(void)
{
  g_test_add_func("/numbering/cable-order", test_cable_order);
  g_test_add_func("/numbering/samsung-bytes", test_samsung_bytes);
  g_test_add_func("/numbering/nec-bytes", test_nec_bytes);
  g_test_add_func("/numbering/nec-lan-chain", test_nec_lan_chain);
  g_test_add_func("/numbering/stop-and-resume", test_stop_and_resume);
  g_test_add_func("/numbering/bad-display", test_bad_display);
  g_test_add_func("/numbering/standby", test_standby);
  g_test_add_func("/numbering/live-count", test_live_count);
  g_test_add_func("/numbering/one-at-a-time", test_one_at_a_time);
  g_test_add_func("/numbering/replacement-is-not-tile-one", test_replacement_is_not_tile_one);
  g_test_add_func("/numbering/site-follows", test_site_follows);
}
