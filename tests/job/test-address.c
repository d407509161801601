/* Setting a display's IP address. Every address that is contacted is within 127.0.0.0/8. */

#include "job/address/set-ip.h"
#include "model/set-ip.h"
#include "support/stage.h"

#define OLD "127.0.0.1"
#define NEW "127.28.0.21"

static MlnIpSettings
settings_of(const char *address, const char *gateway, const char *dns)
{
  MlnIpSettings settings;

  g_assert_true(mln_ip_settings_parse(address, gateway, dns, &settings, NULL));
  return settings;
}

static MlnBytes
frame_of(const char *name, guint nth, MlnIpSettings settings)
{
  MlnRequest request = {.id = 1, .purpose = MLN_PURPOSE_RAW};
  MlnBytes frame = {0};

  g_assert_true(mln_set_ip_compose(rig_model(name), nth, &settings, &request.body, NULL));
  rig_model(name)->codec->encode_request(&request, &frame);
  return frame;
}

/* The examples of SICP 2.10, section 7.13.3, and of LG's "Network Settings". SICP's second example
 * has FF ("no change") where this has 01 ("static"), and so the checksum 69. */
static void
test_bytes(void)
{
  static const char *const lg[] = {"sn 01 80 01 010177223241 255255254000 010177222001\r",
                                   "sn 01 81 156147035018\r", "sn 01 82 81\r", "sn 01 82 80\r"};
  MlnIpSettings philips = settings_of("192.168.102.235", NULL, NULL);
  MlnBytes queued = frame_of("philips", 1, philips);
  MlnBytes confirmed = frame_of("philips", 4, philips);
  g_autofree char *gateway = mln_bytes_to_hex(&queued);
  g_autofree char *address = mln_bytes_to_hex(&confirmed);

  g_assert_cmpstr(gateway, ==, "14 01 00 81 01 00 03 31 39 32 31 36 38 31 30 32 30 30 31 91");
  g_assert_cmpstr(address, ==, "14 01 00 81 01 01 01 31 39 32 31 36 38 31 30 32 32 33 35 97");
  for (guint i = 0; i < G_N_ELEMENTS(lg); i++) {
    MlnBytes frame =
        frame_of("lg", i, settings_of("10.177.223.241/255.255.254.0", NULL, "156.147.35.18"));

    g_assert_cmpmem(frame.data, frame.len, lg[i], strlen(lg[i]));
  }
}

/* As samsung-mdc sends them. */
static void
test_samsung_bytes(void)
{
  MlnIpSettings settings = settings_of("192.0.2.21", NULL, "198.51.100.2");
  MlnBytes first = frame_of("samsung", 0, settings);
  MlnBytes second = frame_of("samsung", 1, settings);
  g_autofree char *address = mln_bytes_to_hex(&first);
  g_autofree char *mode = mln_bytes_to_hex(&second);

  g_assert_cmpstr(address, ==, "AA 1B 01 11 82 C0 00 02 15 FF FF FF 00 C0 00 02 01 C6 33 64 02 A5");
  g_assert_cmpstr(mode, ==, "AA 1B 01 02 85 01 A4");
}

static void
test_bad_settings(void)
{
  static const char *const cases[][3] = {{"192.0.2", "", "not an IPv4"},
                                         {"192.0.2.256", "", "not an IPv4"},
                                         {"", "", "not an IPv4"},
                                         {"192.0.2.9/31", "", "not a subnet mask"},
                                         {"192.0.2.9/", "", "not a subnet mask"},
                                         {"192.0.2.9/255.0.255.0", "", "not a subnet mask"},
                                         {"192.0.2.0", "", "reserved"},
                                         {"192.0.2.255", "", "reserved"},
                                         {"224.0.0.9", "", "reserved"},
                                         {"192.0.2.1", "", "another address"},
                                         {"192.0.2.9", "192.0.3.1", "same network"}};
  g_autoptr(Stage) stage = stage_new("philips lg");
  MlnIpSettings settings;

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;

    g_assert_false(mln_ip_settings_parse(cases[i][0], cases[i][1], NULL, &settings, &error));
    assert_has(error->message, cases[i][2]);
  }
  settings = settings_of("192.0.2.9", NULL, NULL);
  g_assert_false(mln_set_ip_check(stage->site, stage_display(stage, 0), &settings, TRUE, NULL));
  settings = settings_of(OLD, "127.0.0.9", NULL);
  g_assert_false(mln_set_ip_check(stage->site, stage_display(stage, 0), &settings, TRUE, NULL));
}

/* What the job says. It must succeed exactly if @succeeds. */
static const char *
moved(const Stage *stage, gboolean succeeds)
{
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  MlnIpSettings settings = settings_of(NEW, NULL, NULL);
  g_autoptr(MlnJob) job = g_object_ref(mln_jobs_set_ip(jobs, stage_display(stage, 0), &settings));

  finish_all(jobs);
  g_assert_cmpint(mln_job_has_succeeded(job), ==, succeeds);
  g_assert_null(mln_job_list_peek(jobs, MLN_SIDE_UNDO));
  g_assert_null(mln_display_get_asked(stage_display(stage, 0)));
  g_assert_null(mln_display_get_missed(stage_display(stage, 0)));
  return g_intern_string(succeeds ? mln_job_get_remark(job) : mln_job_get_error(job)->message);
}

static const char *
host_of(const Stage *stage, guint nth)
{
  return mln_display_get_address(stage_display(stage, nth))->endpoint.place;
}

static void
test_follows(void)
{
  static const char *const casts[] = {"philips*2", "lg", "samsung"};

  for (gsize i = 0; i < G_N_ELEMENTS(casts); i++) {
    g_autoptr(Stage) stage = stage_new(casts[i]);

    assert_has(moved(stage, TRUE), "now answers at " NEW);
    g_assert_cmpstr(host_of(stage, stage->displays->len - 1), ==, NEW);
    g_autoptr(MlnBatch) written = stage_write(stage, "volume=9");
    g_assert_cmpuint(mln_batch_count_failed(written), ==, 0);
  }
}

/* Whenever it is cancelled, the site ends with the address at which the display answers. */
static void
test_cancelled(void)
{
  guint moves = 0;

  for (guint stop = 0; stop < 12; stop++) {
    g_autoptr(Stage) stage = stage_new("philips");
    g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_PLAIN);
    MlnIpSettings settings = settings_of(NEW, NULL, NULL);
    MlnSimLine *line = stage_line(stage, 0);
    guint before = line->exchanges;

    line->latency_ms = 10;
    g_autoptr(MlnJob) job = g_object_ref(mln_jobs_set_ip(jobs, stage_display(stage, 0), &settings));
    while (mln_job_is_running(job) && line->exchanges < before + stop)
      rig_step();
    mln_job_cancel(job);
    finish_all(jobs);
    rig_pass(60000);
    moves += g_str_equal(host_of(stage, 0), NEW) ? 1 : 0;

    g_autoptr(MlnBatch) written = stage_write(stage, "volume=9");
    g_assert_cmpuint(mln_batch_count_failed(written), ==, 0);
  }
  g_assert_cmpuint(moves, >, 0);
  g_assert_cmpuint(moves, <, 12);
}

static void
test_is_not_sent(void)
{
  static const char *const cases[][3] = {{"pn-55d3", "power=on", "display’s menu"},
                                         {"samsung", "power=off", "standby"},
                                         {"lg", "power=off", "standby"},
                                         {"philips", "protocol-version=2.09", "2.10 or later"}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new(cases[i][0]);

    stage_put(stage, 0, cases[i][1]);
    assert_has(moved(stage, FALSE), cases[i][2]);
    g_assert_cmpuint(stage_panel(stage, 0)->queued_ip, ==, 0);
  }
}

static void
test_address_is_taken(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  g_autoptr(MlnSimLine) other = mln_sim_line_new();

  mln_sim_line_add(other, rig_model("lg"), 1);
  g_assert_true(mln_sim_line_listen(other, NEW, stage_line(stage, 0)->port, NULL));
  assert_has(moved(stage, FALSE), "Another device answers");
  g_assert_cmpuint(stage_panel(stage, 0)->queued_ip, ==, 0);
}

/* Makes the display take the new address, but nothing can reach it there. */
static void
fall_silent(gpointer panel)
{
  ((MlnSimPanel *)panel)->dead = ((MlnSimPanel *)panel)->queued_ip != 0;
}

static void
test_is_not_found(void)
{
  g_autoptr(Stage) stage = stage_new("philips");

  stage_panel(stage, 0)->manner = MLN_SIM_REFUSES_SET;
  assert_has(moved(stage, FALSE), "was not changed");
  stage_panel(stage, 0)->manner = MLN_SIM_IGNORES_SET;
  assert_has(moved(stage, FALSE), "not found there. It still answers at " OLD);
  g_assert_cmpstr(host_of(stage, 0), ==, OLD);

  stage_panel(stage, 0)->manner = MLN_SIM_OBEYS;
  stage_panel(stage, 0)->queued_ip = 0;
  stage_line(stage, 0)->served = fall_silent;
  stage_line(stage, 0)->served_owner = stage_panel(stage, 0);
  assert_has(moved(stage, FALSE), "not found there. It no longer answers at " OLD);
  g_assert_cmpstr(host_of(stage, 0), ==, NEW);
}

static void
test_has_moved_already(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  MlnDisplay *display = stage_display(stage, 0);
  MlnAddress old = *mln_display_get_address(display);

  moved(stage, TRUE);
  mln_display_relocate(display, &old, mln_display_get_model(display), FALSE);
  assert_has(moved(stage, TRUE), "now answers at " NEW);
  g_assert_cmpstr(host_of(stage, 0), ==, NEW);
}

static void
test_another_panel_is_not_followed(void)
{
  g_autoptr(Stage) stage = stage_new("lg");

  mln_display_set_field(stage_display(stage, 0), MLN_FIELD_SERIAL, "OWN");
  assert_has(moved(stage, TRUE), "not the one that the site has");
  g_assert_cmpstr(host_of(stage, 0), ==, OLD);
}

static void
test_simulator_stays_on_loopback(void)
{
  g_autoptr(Stage) stage = stage_new("philips");
  MlnIpSettings outside = settings_of("192.0.2.9", NULL, NULL);
  MlnRequest request = {.id = 1, .purpose = MLN_PURPOSE_RAW};
  MlnReply reply;

  g_assert_true(mln_set_ip_compose(rig_model("philips"), 4, &outside, &request.body, NULL));
  g_assert_true(mln_sim_panel_answer(stage_panel(stage, 0), &request, FALSE, &reply));
  g_assert_cmpint(reply.kind, ==, MLN_REPLY_REFUSED);
  g_assert_cmpuint(stage_panel(stage, 0)->new_ip, ==, 0);
}

void
add_address_tests(void)
{
  g_test_add_func("/address/bytes", test_bytes);
  g_test_add_func("/address/samsung-bytes", test_samsung_bytes);
  g_test_add_func("/address/bad-settings", test_bad_settings);
  g_test_add_func("/address/follows", test_follows);
  g_test_add_func("/address/cancelled", test_cancelled);
  g_test_add_func("/address/is-not-sent", test_is_not_sent);
  g_test_add_func("/address/address-is-taken", test_address_is_taken);
  g_test_add_func("/address/is-not-found", test_is_not_found);
  g_test_add_func("/address/has-moved-already", test_has_moved_already);
  g_test_add_func("/address/another-panel-is-not-followed", test_another_panel_is_not_followed);
  g_test_add_func("/address/simulator-stays-on-loopback", test_simulator_stays_on_loopback);
}
