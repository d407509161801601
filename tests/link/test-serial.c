/* The real libserialport, on a port that umockdev makes. */

#include "display/describe.h"
#include "job/find/finder.h"
#include "link/serial.h"
#include "link/worker.h"
#include "support/chain.h"
#include "support/outside.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <umockdev.h>

#define BY_ID "/dev/serial/by-id/usb-Test_Adapter-if00-port0"
#define BY_PATH "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0-port0"

static UMockdevTestbed *testbed;
static guint next_number;

typedef struct {
  char *device;
  char *usb;
  UMockdevIoctlBase *modem;
  int far_end;
  int near_end; /* held open, or the far end would read as hung up while nobody uses the port */
  MlnSimLine *line;
} Adapter;

static gboolean
on_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, gpointer unused)
{
  gulong request = umockdev_ioctl_client_get_request(client);

  if (request != TIOCMGET && request != TIOCMBIS && request != TIOCMBIC)
    return FALSE;
  umockdev_ioctl_client_complete(client, 0, 0);
  return TRUE;
}

static char *
in_testbed(const char *path)
{
  g_autofree char *root = umockdev_testbed_get_root_dir(testbed);

  return g_strconcat(root, path, NULL);
}

/* Each adapter gets the next number, as one that is plugged back in often does. */
static Adapter *
plug_in(const char *model, guint count)
{

  g_autoptr(GError) error = NULL;
  Adapter *adapter = g_new(Adapter, 1);
  guint n = next_number++;
  g_autofree char *description = g_strdup_printf(
      "P: /devices/usb1/1-%u/if0/ttyUSB%u/tty/ttyUSB%u\nN: ttyUSB%u\nE: DEVNAME=/dev/ttyUSB%u\n"
      "E: SUBSYSTEM=tty\nA: dev=188:%u\nL: device=../../../ttyUSB%u\n\n"
      "P: /devices/usb1/1-%u\nE: SUBSYSTEM=usb\nA: busnum=1\\n\nA: devnum=2\\n\n"
      "A: idVendor=0403\\n\nA: idProduct=6001\\n\nA: manufacturer=Test\\n\nA: product=Adapter\\n\n",
      n, n, n, n, n, n, n, n);
  g_autofree char *folder = in_testbed("/dev/serial/by-id");
  g_autofree char *link = in_testbed(BY_ID);
  g_autofree char *target = g_strdup_printf("../../ttyUSB%u", n);

  *adapter =
      (Adapter){.device = g_strdup_printf("/dev/ttyUSB%u", n),
                .usb = g_strdup_printf("/sys/devices/usb1/1-%u/if0/ttyUSB%u/tty/ttyUSB%u", n, n, n),
                .modem = umockdev_ioctl_base_new(),
                .line = mln_sim_line_new()};
  umockdev_testbed_add_from_string(testbed, description, &error);
  g_assert_no_error(error);
  adapter->far_end = umockdev_testbed_get_dev_fd(testbed, adapter->device);
  g_assert_cmpint(adapter->far_end, >=, 0);
  adapter->near_end = g_open(adapter->device, O_RDWR | O_NOCTTY, 0);
  outside_add_terminal(adapter->near_end);
  g_signal_connect(adapter->modem, "handle-ioctl", G_CALLBACK(on_ioctl), NULL);
  g_assert_true(umockdev_testbed_attach_ioctl(testbed, adapter->device, adapter->modem, NULL));
  g_mkdir_with_parents(folder, 0755);
  g_assert_cmpint(symlink(target, link), ==, 0);

  adapter->line->heard = g_array_new(FALSE, FALSE, sizeof(MlnSimHeard));
  for (guint id = 1; id <= count; id++)
    mln_sim_line_add(adapter->line, rig_model(model), (guint8)id);
  mln_sim_line_attach(adapter->line, adapter->far_end);
  return adapter;
}

static void
unplug(Adapter *adapter)
{
  g_autofree char *link = in_testbed(BY_ID);
  g_autofree char *node = in_testbed(adapter->device);
  g_autofree char *pty = g_strdelimit(g_file_read_link(node, NULL), "/", '_');
  g_autofree char *ptys = in_testbed("/dev/.ptymap");
  g_autofree char *claim = g_build_filename(ptys, pty, NULL);
  int nothing = g_open("/dev/null", O_RDWR, 0);

  mln_sim_line_free(adapter->line);
  outside_remove_terminal(adapter->near_end);
  close(adapter->near_end);
  /* This hangs the port up, and leaves the test bed a descriptor to close. */
  dup2(nothing, adapter->far_end);
  close(nothing);
  umockdev_testbed_detach_ioctl(testbed, adapter->device, NULL);
  umockdev_testbed_remove_device(testbed, adapter->usb);
  g_unlink(link);
  g_unlink(node);
  /* The next adapter may get the same pseudo-terminal. */
  g_unlink(claim);
  g_object_unref(adapter->modem);
  g_free(adapter->device);
  g_free(adapter->usb);
  g_free(adapter);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Adapter, unplug)

static MlnDisplay *
display_at(guint8 id, const char *port, const char *rate)
{
  g_autofree char *text = g_strdup_printf("%u@%s%s", id, port, rate);
  MlnAddress address;

  g_assert_true(mln_address_parse(text, &address, NULL));
  return mln_display_new(&address, NULL, FALSE);
}

static void
test_chain(void)
{
  g_autoptr(Adapter) adapter = plug_in("pn-55d3", 3);
  g_autoptr(MlnDisplay) first = display_at(1, adapter->device, "");
  g_autoptr(MlnDisplay) third = display_at(3, BY_ID, "");
  g_autoptr(MlnDisplay) absent = display_at(4, adapter->device, "");
  struct termios settings;

  /* 0A, 0D, 11 and 13 would not survive a port that is not raw. */
  assert_writes(first, "brightness=10;contrast=13;sharpness=17;tint=19");
  assert_writes(third, "input=dp1");
  g_assert_cmpint(read_code(absent, "power"), ==, MLN_ERROR_SILENT);
  assert_holds(adapter->line, "tint", "19");
  g_assert_cmpstr(rig_held(mln_sim_line_panel(adapter->line, 2), "input"), ==, "dp1");
  rig_assert_lawful(adapter->line);

  g_assert_cmpint(tcgetattr(adapter->far_end, &settings), ==, 0);
  g_assert_cmpuint(cfgetospeed(&settings), ==, B9600);
  g_assert_cmpuint(settings.c_cflag & (CSIZE | PARENB | CSTOPB | CRTSCTS), ==, CS8);
}

static void
test_other_rate(void)
{
  g_autoptr(Adapter) adapter = plug_in("iiyama", 1);
  g_autoptr(MlnDisplay) display = display_at(1, adapter->device, ":19200");
  struct termios settings;

  assert_reads(display, "model-name", "LH5580S");
  g_assert_cmpint(tcgetattr(adapter->far_end, &settings), ==, 0);
  g_assert_cmpuint(cfgetospeed(&settings), ==, B19200);
}

/* No port number hints at the framing here. */
static void
test_other_framings(void)
{
  static const char *const models[] = {"samsung", "nec", "lg"};

  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autoptr(Adapter) adapter = plug_in(models[i], 2);
    g_autoptr(MlnDisplay) display = display_at(2, adapter->device, "");

    assert_writes(display, "backlight=10;contrast=13;volume=19;input=dp1");
    g_assert_cmpstr(mln_display_get_model(display)->name, ==, models[i]);
    g_assert_cmpstr(rig_held(mln_sim_line_panel(adapter->line, 1), "contrast"), ==, "13");
    assert_holds(adapter->line, "input", "hdmi1");
    rig_assert_lawful(adapter->line);
  }
}

static void
test_list(void)
{
  g_autoptr(Adapter) adapter = plug_in("pn-55d3", 1);
  g_autoptr(GPtrArray) ports = mln_serial_list();

  g_assert_cmpuint(ports->len, ==, 1);
  const MlnSerialPort *port = ports->pdata[0];
  g_assert_cmpstr(port->device, ==, adapter->device);
  g_assert_cmpstr(port->path, ==, BY_ID);
  g_assert_cmpstr(port->description, ==, "Test Adapter");
}

static void
test_busy(void)
{
  g_autoptr(Adapter) adapter = plug_in("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = display_at(1, adapter->device, "");

  struct termios settings;
  g_assert_cmpint(tcgetattr(adapter->near_end, &settings), ==, 0);
  settings.c_iflag |= ICRNL;
  g_assert_cmpint(tcsetattr(adapter->near_end, TCSANOW, &settings), ==, 0);
  g_assert_cmpint(flock(adapter->near_end, LOCK_EX | LOCK_NB), ==, 0);
  g_assert_cmpint(read_code(display, "power"), ==, MLN_ERROR_PORT_BUSY);
  /* The other program's settings are as it left them. */
  g_assert_cmpint(tcgetattr(adapter->near_end, &settings), ==, 0);
  g_assert_true(settings.c_iflag & ICRNL);
  assert_heard(adapter->line, "");
  flock(adapter->near_end, LOCK_UN);
  assert_reads(display, "power", "on");
  g_assert_cmpint(flock(adapter->near_end, LOCK_EX | LOCK_NB), ==, -1);
  mln_display_disconnect(display);
  rig_settle();
  g_assert_cmpint(flock(adapter->near_end, LOCK_EX | LOCK_NB), ==, 0);
}

static void
test_replug(void)
{
  g_autoptr(Adapter) adapter = plug_in("pn-55d3", 2);
  g_autoptr(MlnDisplay) display = display_at(1, BY_ID, "");
  RigCall call = {0};

  assert_reads(display, "power", "on");
  adapter->line->latency_ms = 100;
  start_read(display, "volume", MLN_PRIORITY_USER, NULL, &call);
  rig_pass(50);
  g_clear_pointer(&adapter, unplug);
  g_assert_cmpint(await_code(&call), ==, MLN_ERROR_PORT_MISSING);

  /* Displays that come while it is out, or back under another number, still share the one port. */
  g_autoptr(MlnDisplay) second = display_at(2, BY_ID, "");
  g_assert_cmpint(read_code(second, "power"), ==, MLN_ERROR_PORT_MISSING);
  adapter = plug_in("pn-55d3", 3);
  g_autoptr(MlnDisplay) third = display_at(3, adapter->device, "");
  assert_writes(display, "brightness=5");
  assert_reads(second, "power", "on");
  assert_reads(third, "power", "on");

  g_clear_pointer(&adapter, unplug);
  adapter = plug_in("pn-55d3", 1);
  assert_writes(display, "key=menu");
}

static void
test_two_names_plugged_in_late(void)
{
  g_autofree char *device = g_strdup_printf("/dev/ttyUSB%u", next_number);
  g_autoptr(MlnDisplay) first = display_at(1, device, "");
  g_autoptr(MlnDisplay) second = display_at(2, BY_ID, "");

  g_assert_cmpint(read_code(first, "power"), ==, MLN_ERROR_PORT_MISSING);
  g_assert_cmpint(read_code(second, "power"), ==, MLN_ERROR_PORT_MISSING);
  g_autoptr(Adapter) adapter = plug_in("pn-55d3", 2);
  assert_writes(first, "brightness=5");
  assert_writes(second, "brightness=6");
  assert_reads(first, "brightness", "5");
}

static void
test_no_serial_number(void)
{
  g_autoptr(Adapter) adapter = plug_in("pn-55d3", 1);
  g_autofree char *folder = in_testbed("/dev/serial/by-path");
  g_autofree char *link = in_testbed(BY_PATH);
  g_autofree char *target = g_strconcat("../..", adapter->device + strlen("/dev"), NULL);
  g_autofree char *usb = g_strdup_printf("/sys/devices/usb1/1-%u", next_number - 1);

  g_mkdir_with_parents(folder, 0755);
  g_assert_cmpint(symlink(target, link), ==, 0);
  g_autofree char *without = mln_serial_stable_path(adapter->device);
  g_assert_cmpstr(without, ==, BY_PATH);
  g_autoptr(MlnDisplay) display = display_at(1, without, "");
  assert_reads(display, "power", "on");

  umockdev_testbed_set_attribute(testbed, usb, "serial", "A1B2\n");
  g_autofree char *with = mln_serial_stable_path(adapter->device);
  g_assert_cmpstr(with, ==, BY_ID);
  g_unlink(link);
}

static void
test_search(void)
{
  g_autoptr(Adapter) adapter = plug_in("pn-46d3", 2);
  g_autoptr(MlnFinder) finder = mln_finder_new();
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(GArray) places = g_array_new(FALSE, TRUE, sizeof(MlnSearchPlace));
  g_auto(RigCall) call = {0};

  mln_sim_line_add(adapter->line, rig_model("pn-55d3"), 200);
  g_array_set_size(places, 1);
  g_assert_true(mln_search_place_parse(adapter->device, (MlnSearchPlace *)places->data, NULL));
  mln_finder_run_async(finder, &(MlnSearch){.places = places}, NULL, rig_done, &call);
  rig_wait(&call);

  const GPtrArray *results = mln_finder_get_results(finder);
  g_assert_cmpuint(results->len, ==, 3);
  const MlnFound *last = results->pdata[2];
  g_assert_cmpuint(last->address.id, ==, 200);
  g_assert_cmpstr(last->model->name, ==, "pn-55d3");
  rig_assert_lawful(adapter->line);

  g_assert_true(mln_finder_add_to_site(finder, site, results, NULL));
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_assert_cmpstr(mln_display_get_address(displays->pdata[0])->endpoint.place, ==, BY_ID);
}

/* At any other rate the display hears only noise. */
static void
listen_at_38400(gpointer owner)
{
  const Adapter *adapter = owner;
  struct termios settings;

  g_assert_cmpint(tcgetattr(adapter->far_end, &settings), ==, 0);
  mln_sim_line_panel(adapter->line, 0)->dead = cfgetospeed(&settings) != B38400;
}

static void
test_look_over_rates(void)
{
  g_autoptr(Adapter) adapter = plug_in("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = display_at(7, adapter->device, "");
  g_autoptr(MlnFinder) finder = mln_finder_new();
  g_auto(RigCall) call = {0};

  mln_sim_line_panel(adapter->line, 0)->dead = TRUE;
  adapter->line->served = listen_at_38400;
  adapter->line->served_owner = adapter;
  mln_finder_look_async(finder, mln_display_get_address(display), MLN_LOOK_QUICKLY, 0, NULL,
                        rig_done, &call);
  rig_wait(&call);
  g_assert_cmpuint(mln_finder_get_results(finder)->len, ==, 1);
  mln_found_adopt(mln_finder_get_results(finder)->pdata[0], display);
  g_assert_cmpuint(mln_display_get_address(display)->id, ==, 1);
  g_assert_cmpuint(mln_display_get_address(display)->endpoint.baud, ==, 38400);
  assert_reads(display, "power", "on");
}

int
main(int argc, char **argv)
{
  rig_init(&argc, &argv);
  testbed = umockdev_testbed_new();
  /* Without the preloaded library, these names would be the machine's own ports. */
  g_assert_true(umockdev_in_mock_environment());
  add_test("/serial/chain", test_chain);
  add_test("/serial/other-rate", test_other_rate);
  add_test("/serial/other-framings", test_other_framings);
  add_test("/serial/list", test_list);
  add_test("/serial/busy", test_busy);
  add_test("/serial/replug", test_replug);
  add_test("/serial/two-names-plugged-in-late", test_two_names_plugged_in_late);
  add_test("/serial/no-serial-number", test_no_serial_number);
  add_test("/serial/search", test_search);
  add_test("/serial/look-over-rates", test_look_over_rates);
  int status = rig_run();
  g_object_unref(testbed);
  return status;
}
