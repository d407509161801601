/* The real spotread with an emulated ColorHug2, and a stand-in for the prompts that this sensor
 * lacks. Beside the sensor is a serial adapter, which must never hear a thing. */

#include "base/program.h"
#include "colorhug.h"
#include "sensor/argyll.h"
#include "sim/demo.h"
#include "site/store/proof-json.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <linux/landlock.h>
#include <poll.h>
#include <sys/syscall.h>

#define assert_has(text, part) g_assert_cmpstr(strstr(text, part) ? (part) : (text), ==, part)

static UMockdevTestbed *testbed;
static int adapter;
static char *folder;

static const char *
in_folder(const char *name)
{
  g_autofree char *path = g_build_filename(folder, name, NULL);

  return g_intern_string(path);
}

static void
assert_adapter_is_quiet(void)
{
  g_assert_cmpint(poll(&(struct pollfd){.fd = adapter, .events = POLLIN}, 1, 0), ==, 0);
}

/* mullionctl, on the first two tiles of a demo wall. */

typedef struct {
  MlnDemo *demo;
  GSubprocess *child;
  GDataInputStream *requests;
  GString *complaints;
} Run;

static MlnDemo *
open_wall(void)
{
  MlnDemo *demo = mln_demo_new_lobby(TRUE, NULL);

  colorhug_rest_on(demo->walls[0].tiles[0]);
  return demo;
}

static Run
start(MlnDemo *demo, const char *command, const char *option, const char *value)
{
  g_autofree char *address =
      g_strdup_printf("1-2@127.0.0.1:%u", ((MlnSimLine *)demo->lines->pdata[0])->port);
  GSubprocess *child = g_subprocess_new(
      G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE |
          G_SUBPROCESS_FLAGS_STDERR_PIPE,
      NULL, g_getenv("MULLIONCTL"), command, "--json", "-d", address, option, value, NULL);

  return (Run){demo, child, g_data_input_stream_new(g_subprocess_get_stderr_pipe(child)),
               g_string_new(NULL)};
}

/* Moves the sensor as it asks, so many times, and returns at the next request or at its end. */
static void
serve(const Run *run, guint times)
{
  for (char *line; (line = g_data_input_stream_read_line(run->requests, NULL, NULL, NULL));
       g_free(line)) {
    if (!g_str_has_prefix(line, "sensor ")) {
      g_string_append(run->complaints, line);
      continue;
    }
    colorhug_rest_on(run->demo->walls[0].tiles[line[strlen("sensor ")] - '1']);
    if (times-- == 0) {
      g_free(line);
      return;
    }
    g_output_stream_write(g_subprocess_get_stdin_pipe(run->child), "\n", 1, NULL, NULL);
  }
}

/* Its displays, or NULL. */
static JsonArray *
finish(const Run *run, int status, const char *complaint)
{
  g_autoptr(JsonParser) parser = json_parser_new();

  serve(run, G_MAXUINT);
  gboolean parsed =
      json_parser_load_from_stream(parser, g_subprocess_get_stdout_pipe(run->child), NULL, NULL) &&
      json_parser_get_root(parser);
  g_assert_true(g_subprocess_wait(run->child, NULL, NULL));
  g_test_message("%s", run->complaints->str);
  assert_has(run->complaints->str, complaint);
  g_assert_cmpint(g_subprocess_get_if_exited(run->child) ? g_subprocess_get_exit_status(run->child)
                                                         : -1,
                  ==, status);
  assert_adapter_is_quiet();
  g_string_free(run->complaints, TRUE);
  g_object_unref(run->requests);
  g_object_unref(run->child);
  return parsed ? json_array_ref(json_object_get_array_member(
                      json_node_get_object(json_parser_get_root(parser)), "displays"))
                : NULL;
}

static MlnXyz
true_light(const MlnDemo *demo, guint nth)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  double xyz[3];

  mln_sim_panel_shine(demo->walls[0].tiles[nth], xyz);
  return (MlnXyz){xyz[0], xyz[1], xyz[2]};
}

static void
assert_reports(JsonArray *displays, guint nth, const char *name, MlnXyz light)
{
  MlnXyz reported = mln_json_light(json_array_get_object_element(displays, nth), name, NULL);

  g_assert_cmpfloat_with_epsilon(reported.y, light.y, 0.02);
  g_assert_cmpfloat(mln_xyz_distance(reported, light), <, 0.00002);
}

static void
test_no_sensor(void)
{
  g_autoptr(MlnDemo) demo = open_wall();
  Run run = start(demo, "match", NULL, NULL);

  g_assert_null(finish(&run, 2, "No sensor was found"));

  /* Now spotread is started, and has only the adapter to offer. */
  g_assert_true(umockdev_testbed_add_from_string(
      testbed,
      "P: /devices/usb1\nN: bus/usb/001/001=12010002090000406B1D0200000000000001\nE: "
      "DEVNAME=/dev/bus/usb/001/001\nE: SUBSYSTEM=usb\n",
      NULL));
  run = start(demo, "match", NULL, NULL);
  g_assert_null(finish(&run, 2, "No sensor was found"));
}

/* umockdev complains of a client that was killed. */
static gboolean
is_fatal(const char *domain, GLogLevelFlags level, const char *message, gpointer unused)
{
  return !strstr(message, "IoctlClient with open stream");
}

static void
on_critical(const char *domain, GLogLevelFlags level, const char *message, gpointer unused)
{
  if (is_fatal(domain, level, message, NULL))
    g_log_default_handler(domain, level, message, NULL);
}

static void
plug_in(void)
{
  g_test_log_set_fatal_handler(is_fatal, NULL);
  if (!g_file_test(COLORHUG_NODE, G_FILE_TEST_EXISTS))
    colorhug_plug_in(testbed);
}

static void
test_correction(void)
{
  static const char doubling[] =
      "CCMX\nDESCRIPTOR \"Test\"\nINSTRUMENT \"Hughski ColorHug2\"\nDISPLAY "
      "\"Test\"\nDISPLAY_TYPE_BASE_ID \"1\"\n"
      "DISPLAY_TYPE_REFRESH \"NO\"\nCOLOR_REP \"XYZ\"\nNUMBER_OF_FIELDS "
      "3\nBEGIN_DATA_FORMAT\nXYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT\n"
      "NUMBER_OF_SETS 3\nBEGIN_DATA\n2.0 0.0 0.0\n0.0 2.0 0.0\n0.0 0.0 2.0\nEND_DATA\n";
  g_autoptr(MlnDemo) demo = open_wall();
  MlnXyz light = true_light(demo, 1);

  plug_in();
  g_assert_true(g_file_set_contents(in_folder("twice.ccmx"), doubling, -1, NULL));
  g_assert_true(g_file_set_contents(in_folder("wrong.ccmx"), demo->site, -1, NULL));
  Run run = start(demo, "measure", "--correction", in_folder("twice.ccmx"));
  g_autoptr(JsonArray) displays = finish(&run, 0, "");
  assert_reports(displays, 1, "before", (MlnXyz){2 * light.x, 2 * light.y, 2 * light.z});
  run = start(demo, "measure", "--correction", in_folder("wrong.ccmx"));
  g_assert_null(finish(&run, 2, "not a CCMX or CCSS file"));
  run = start(demo, "measure", "--display-type", "Z");
  g_assert_null(finish(&run, 2, "e (ColorHug"));
}

static GPid
child_of(GSubprocess *parent)
{
  const char *pid = g_subprocess_get_identifier(parent);
  g_autofree char *path = g_strdup_printf("/proc/%s/task/%s/children", pid, pid);
  g_autofree char *children = NULL;

  g_assert_true(g_file_get_contents(path, &children, NULL, NULL));
  return (GPid)g_ascii_strtoll(children, NULL, 10);
}

static gboolean
is_alive(GPid pid)
{
  g_autofree char *path = g_strdup_printf("/proc/%d/stat", pid);
  g_autofree char *state = NULL;

  return g_file_get_contents(path, &state, NULL, NULL) && !strstr(state, ") Z ");
}

/* Pulled out, then killed, then resumed to the end. */
static void
test_match(void)
{
  g_autoptr(MlnDemo) demo = open_wall();
  MlnXyz found[] = {true_light(demo, 0), true_light(demo, 1)};

  plug_in();
  Run run = start(demo, "match", "--display-type", "e");
  serve(&run, 1);
  colorhug_rest_on(NULL);
  g_output_stream_write(g_subprocess_get_stdin_pipe(run.child), "\n\n\n", 3, NULL, NULL);
  serve(&run, 0);
  colorhug_rest_on(NULL);
  json_array_unref(finish(&run, 1, "The sensor was lost"));
  g_assert_cmpfloat(true_light(demo, 1).y, ==, found[1].y);

  colorhug_rest_on(demo->walls[0].tiles[0]);
  run = start(demo, "match", "--display-type", "e");
  serve(&run, 2);
  GPid spotread = child_of(run.child);
  g_assert_true(is_alive(spotread));
  g_subprocess_force_exit(run.child);
  g_assert_null(finish(&run, -1, "Resuming: 1 tile"));
  while (is_alive(spotread))
    g_usleep(10000);
  g_assert_cmpfloat(true_light(demo, 1).y, <, found[1].y * 0.8);

  /* Whichever command next names the tile puts it back, and says so. */
  run = start(demo, "report", in_folder("report.pdf"), NULL);
  json_array_unref(finish(&run, 0, "“Match Colors” was interrupted earlier. Put back: "));
  g_assert_cmpfloat(true_light(demo, 1).y, ==, found[1].y);

  run = start(demo, "match", "--display-type", "e");
  g_autoptr(JsonArray) displays = finish(&run, 0, "Resuming: 2 tiles");
  for (guint i = 0; i < 2; i++) {
    assert_reports(displays, i, "before", found[i]);
    assert_reports(displays, i, "after", true_light(demo, i));
  }
  g_assert_cmpfloat(mln_xyz_distance(true_light(demo, 0), true_light(demo, 1)), <, 0.0015);
  g_assert_cmpfloat_with_epsilon(true_light(demo, 0).y / true_light(demo, 1).y, 1, 0.015);
}

/* The stand-in. */

typedef struct {
  GString *heard;
  gboolean has_ended;
} Talk;

static void
on_request(MlnSensor *sensor, const char *request, Talk *talk)
{
  g_string_append_printf(talk->heard, "%s\n", request);
  mln_sensor_proceed(sensor);
}

static void
on_ended(GObject *sensor, GAsyncResult *result, gpointer user_data)
{
  Talk *talk = user_data;
  g_autoptr(GError) error = NULL;
  MlnXyz light;

  if (mln_sensor_finish(MLN_SENSOR(sensor), result, &light, &error))
    g_string_append_printf(talk->heard, "%.2f %.2f %.2f\n", light.x, light.y, light.z);
  else
    g_string_append_printf(talk->heard, "%s: %s\n",
                           mln_error_is(error, MLN_ERROR_MISREAD) ? "again" : "lost",
                           error->message);
  talk->has_ended = TRUE;
}

/* Opens it, and asks for so many readings. Returns all that came of it. */
static char *
talk_to(const char *script, guint readings)
{
  g_autofree char *usual = g_strdup(g_getenv("PATH"));
  g_autofree char *path = g_strconcat(g_getenv("G_TEST_SRCDIR"), "/sensor/stand-in:", usual, NULL);
  g_autoptr(MlnSensor) sensor = mln_spotread_new(&(MlnArgyllChoice){.display_type = "_a"});
  Talk talk = {.heard = g_string_new(NULL)};

  plug_in();
  g_unlink(in_folder("log"));
  g_setenv("PATH", path, TRUE);
  g_setenv("STAND_IN", script, TRUE);
  g_setenv("STAND_IN_LOG", in_folder("log"), TRUE);
  g_signal_connect(sensor, "request", G_CALLBACK(on_request), &talk);
  for (guint i = 0; i <= readings; i++) {
    (i == 0 ? mln_sensor_open_async : mln_sensor_read_async)(sensor, on_ended, &talk);
    for (talk.has_ended = FALSE; !talk.has_ended;)
      g_main_context_iteration(NULL, TRUE);
  }
  mln_sensor_close(sensor);
  while (G_OBJECT(sensor)->ref_count > 1)
    g_main_context_iteration(NULL, TRUE);
  g_setenv("PATH", usual, TRUE);
  assert_adapter_is_quiet();
  return g_string_free(talk.heard, FALSE);
}

static void
assert_log(const char *wanted)
{
  g_autofree char *log = NULL;

  g_assert_true(g_file_get_contents(in_folder("log"), &log, NULL, NULL));
  assert_has(log, wanted);
}

static void
test_requests(void)
{
  g_autofree char *heard = talk_to("cap uncalibrated dial ready result diffuser unsteady ready "
                                   "zero cap ready result unplugged ready unplugged",
                                   8);

  g_assert_cmpstr(
      heard, ==,
      "Put the cap on the sensor, so that it can calibrate itself.\n"
      "The sensor could not calibrate itself. Check that it is covered, and try again.\n"
      "Turn the sensor’s dial to its calibration position.\n"
      "0.00 0.00 0.00\n"
      "332.65 350.00 381.15\n"
      "again: Swing the diffuser away from the sensor’s lens.\n"
      "again: The reading was unsteady. Hold the sensor still.\n"
      "again: The sensor sees no white. Is white on the wall?\n"
      "Put the cap on the sensor, so that it can calibrate itself.\n"
      "again: The sensor had to be calibrated again.\n"
      "332.65 350.00 381.15\n"
      "again: The sensor could not take a reading.\n"
      "lost: The sensor was lost. Check its cable.\n");
  assert_log("-e -x -c 2 -y _a\nexcluded\nb' \\n'\nb' \\n'\n");
}

static void
test_remedies(void)
{
  static const char *const cases[][2] = {
      {"forbidden", "lost: You have no permission to use the sensor"},
      {"busy", "such as colord"},
      {"mute", "could not be started. Unplug it"},
      {"blank", "lacks its firmware"},
      {"only-disabled", "lacks its firmware"}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *heard = talk_to(cases[i][0], 0);

    assert_has(heard, cases[i][1]);
  }

  g_autofree char *heard = talk_to("ready bright ready", 1);
  assert_has(heard, "again: The tile is too bright");
}

static void
test_two_letters_for_one_type(void)
{
  g_autoptr(MlnArgyllList) list =
      mln_argyll_list_parse(" -y n|l                i1D3: Non-Refresh display [Default,CB1]\n"
                            "    r|c                i1D3: Refresh display [CB2]\n");

  g_assert_cmpstr(mln_argyll_find(list->display_types, "l")->id, ==, "n");
  g_assert_cmpstr(mln_argyll_find(list->display_types, "c")->label, ==, "i1D3: Refresh display");
  g_assert_null(mln_argyll_find(list->display_types, "n|l"));
}

/* The first three are the CIE's illuminants A, D50 and D75, and the last is the usual 9300 K. */
static void
test_color_temperatures(void)
{
  g_assert_cmpint(ABS(mln_white_to_kelvin((MlnXy){0.44757, 0.40745}) - 2856), <, 5);
  g_assert_cmpint(ABS(mln_white_to_kelvin((MlnXy){0.34567, 0.35850}) - 5000), <, 5);
  g_assert_cmpint(ABS(mln_white_to_kelvin((MlnXy){0.29902, 0.31485}) - 7500), <, 5);
  g_assert_cmpint(ABS(mln_white_to_kelvin((MlnXy){0.2831, 0.2971}) - 9300), <, 10);
  for (int kelvin = MLN_KELVIN_MIN; kelvin <= MLN_KELVIN_MAX; kelvin += 100)
    g_assert_cmpint(ABS(mln_white_to_kelvin(mln_white_of_kelvin(kelvin)) - kelvin), <, 5);
}

/* As when the sensor is pulled out just after the listing, and its number falls to the adapter. */
static void
test_kept_from_the_adapter(void)
{
  if (syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION) < 1) {
    g_test_skip("This kernel has no Landlock");
    return;
  }
  g_free(talk_to("stray ready", 0));
  assert_log("kept out");
}

int
main(int argc, char **argv)
{
  g_assert_nonnull(g_getenv("PRIVATE_DEV"));
  g_test_init(&argc, &argv, NULL);
  testbed = umockdev_testbed_new();
  folder = umockdev_testbed_get_root_dir(testbed);
  for (const char **name = (const char *[]){"XDG_STATE_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME",
                                            "XDG_CONFIG_HOME", NULL};
       *name; name++)
    g_setenv(*name, in_folder("home"), TRUE);
  mln_program_init();
  g_assert_true(
      umockdev_testbed_add_from_string(testbed,
                                       "P: /devices/usb1/1-1/ttyUSB0\nN: ttyUSB0\nE: "
                                       "DEVNAME=/dev/ttyUSB0\nE: SUBSYSTEM=tty\nA: dev=188:0\n",
                                       NULL));
  adapter = umockdev_testbed_get_dev_fd(testbed, "/dev/ttyUSB0");
  int kept_open = g_open("/dev/ttyUSB0", O_RDWR | O_NOCTTY | O_CLOEXEC, 0);

  g_log_set_handler(NULL, G_LOG_LEVEL_CRITICAL | G_LOG_FLAG_FATAL, on_critical, NULL);
  g_test_add_func("/spotread/no-sensor", test_no_sensor);
  g_test_add_func("/spotread/correction", test_correction);
  g_test_add_func("/spotread/match", test_match);
  g_test_add_func("/spotread/requests", test_requests);
  g_test_add_func("/spotread/remedies", test_remedies);
  g_test_add_func("/spotread/two-letters-for-one-type", test_two_letters_for_one_type);
  g_test_add_func("/spotread/color-temperatures", test_color_temperatures);
  g_test_add_func("/spotread/kept-from-the-adapter", test_kept_from_the_adapter);
  int status = g_test_run();
  g_close(kept_open, NULL);
  g_object_unref(testbed);
  g_free(folder);
  return status;
}
