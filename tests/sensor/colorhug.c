#include "colorhug.h"

#include "sim/demo.h"

#include <errno.h>
#include <linux/usbdevice_fs.h>
#include <sys/ioctl.h>

#define PACKET 64
#define GET_FIRMWARE 0x07
#define GET_SERIAL 0x0B
#define TAKE_XYZ 0x23

/* The device, its configuration, one interface, and the endpoints 81 and 01. */
#define DESCRIPTORS                                                                                \
  "12010002000000403F27041002000102000109022000010100804B090400000203000000"                       \
  "0705810340000107050103400001"

static MlnSimPanel *seen;
static gboolean is_pulled_out;
static guint8 reply[PACKET];
static GQueue finished; /* the requests that wait to be reaped */

void
colorhug_rest_on(MlnSimPanel *panel)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  seen = panel;
  is_pulled_out = panel == NULL;
}

static void
answer(guint8 command)
{
  double xyz[3] = {0};

  memset(reply, 0, sizeof reply);
  reply[1] = command;
  if (command == GET_FIRMWARE || command == GET_SERIAL)
    reply[2] = 2;
  if (command == TAKE_XYZ && seen)
    mln_sim_panel_shine(seen, xyz);
  for (guint i = 0; command == TAKE_XYZ && i < 3; i++) {
    guint32 fixed = GUINT32_TO_LE((guint32)(xyz[i] * 65536));

    memcpy(reply + 2 + 4 * i, &fixed, sizeof fixed);
  }
}

/* Nothing resolves once spotread has been killed, which may be in the middle of a request. */
static void
submit(UMockdevIoctlData *argument)
{
  UMockdevIoctlData *data =
      umockdev_ioctl_data_resolve(argument, 0, sizeof(struct usbdevfs_urb), NULL);
  if (!data)
    return;

  struct usbdevfs_urb *urb = (struct usbdevfs_urb *)data->data;
  UMockdevIoctlData *buffer = umockdev_ioctl_data_resolve(
      data, offsetof(struct usbdevfs_urb, buffer), urb->buffer_length, NULL);

  if (!buffer) {
    g_object_unref(data);
    return;
  }
  if (urb->endpoint & 0x80)
    memcpy(buffer->data, reply, MIN(PACKET, buffer->data_len));
  else if (urb->endpoint != 0)
    answer(buffer->data[0]);
  urb->actual_length = urb->buffer_length;
  urb->status = 0;
  g_object_unref(buffer);
  g_queue_push_tail(&finished, data);
}

/* With nothing finished, it must succeed with a null pointer: spotread gives up on errors. */
static void
reap(UMockdevIoctlData *argument)
{
  UMockdevIoctlData *pointer = umockdev_ioctl_data_resolve(argument, 0, sizeof(void *), NULL);
  if (!pointer)
    return;

  UMockdevIoctlData *data = g_queue_pop_head(&finished);
  memset(pointer->data, 0, sizeof(void *));
  if (data)
    umockdev_ioctl_data_set_ptr(pointer, 0, data);
  else
    g_usleep(2000);
  g_clear_object(&data);
  g_object_unref(pointer);
}

static gboolean
on_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client)
{
  gulong request = umockdev_ioctl_client_get_request(client);
  gboolean fails = FALSE;

  if (request == USBDEVFS_SUBMITURB) {
    g_autoptr(GMutexLocker) held = mln_demo_hold();

    fails = is_pulled_out;
    if (!fails)
      submit(umockdev_ioctl_client_get_arg(client));
  } else if (request == USBDEVFS_REAPURB || request == USBDEVFS_REAPURBNDELAY) {
    reap(umockdev_ioctl_client_get_arg(client));
  } else if (request == USBDEVFS_CLAIMINTERFACE) {
    g_queue_clear_full(&finished, g_object_unref);
  }
  umockdev_ioctl_client_complete(client, fails ? -1 : 0, fails ? ENODEV : 0);
  return TRUE;
}

void
colorhug_plug_in(UMockdevTestbed *testbed)
{
  UMockdevIoctlBase *handler = umockdev_ioctl_base_new();

  g_assert_true(
      umockdev_testbed_add_from_string(testbed,
                                       "P: /devices/usb1/1-2\nN: bus/usb/001/002=" DESCRIPTORS
                                       "\nE: DEVNAME=" COLORHUG_NODE "\nE: SUBSYSTEM=usb\n",
                                       NULL));
  g_signal_connect(handler, "handle-ioctl", G_CALLBACK(on_ioctl), NULL);
  g_assert_true(umockdev_testbed_attach_ioctl(testbed, COLORHUG_NODE, handler, NULL));
  g_object_unref(handler);
}
