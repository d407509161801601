#include "link/serial.h"

#include "base/error.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <libserialport.h>
#include <sys/file.h>

#define BY_ID "/dev/serial/by-id"
#define BY_PATH "/dev/serial/by-path"

typedef struct {
  MlnTransport transport;
  struct sp_port *port;
} Serial;

/* Avoids libserialport's blocking calls, whose select() cannot take a descriptor above 1023. */
static gssize
serial_read(MlnTransport *transport, guint8 *buffer, gsize size)
{
  int got = sp_nonblocking_read(((Serial *)transport)->port, buffer, size);
  GPollFD state = {.fd = transport->fd, .events = G_IO_IN};

  if (got != 0)
    return got > 0 ? got : -1;
  /* An unplugged adapter reads as empty, just like a quiet one. */
  return g_poll(&state, 1, 0) > 0 && state.revents & (G_IO_HUP | G_IO_ERR | G_IO_NVAL) ? -1 : 0;
}

static gboolean
serial_write(MlnTransport *transport, const MlnBytes *frame)
{
  return sp_nonblocking_write(((Serial *)transport)->port, frame->data, frame->len) == frame->len;
}

static void
serial_close(MlnTransport *transport)
{
  Serial *serial = (Serial *)transport;

  /* Closing would otherwise block until unsent bytes have left. */
  sp_flush(serial->port, SP_BUF_OUTPUT);
  sp_close(serial->port);
  sp_free_port(serial->port);
  g_free(serial);
}

static gboolean
fail_to_open(int number, GError **error)
{
  if (number == EACCES || number == EPERM)
    return mln_fail(error, MLN_ERROR_PORT_FORBIDDEN,
                    _("There is no permission to use the serial port"));
  if (number == EBUSY || number == EWOULDBLOCK)
    return mln_fail(error, MLN_ERROR_PORT_BUSY, _("Another program is using the serial port"));
  return mln_fail(error, MLN_ERROR_PORT_MISSING, _("The serial port cannot be opened: %s"),
                  g_strerror(number));
}

/* Opens @port unless another program has locked it. The lock is tested first, because sp_open()
 * changes the port's settings. It is released before sp_open(), which takes the lock itself in
 * newer releases of libserialport. */
static gboolean
open_if_free(struct sp_port *port)
{
  int fd = g_open(sp_get_port_name(port), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, 0);
  gboolean opened = fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) == 0 && flock(fd, LOCK_UN) == 0 &&
                    sp_open(port, SP_MODE_READ_WRITE) == SP_OK;
  int cause = errno;

  if (fd >= 0)
    close(fd);
  errno = cause;
  return opened;
}

static gboolean
prepare(Serial *serial, guint baud, GError **error)
{
  struct sp_port *port = serial->port;

  if (!open_if_free(port) || sp_get_port_handle(port, &serial->transport.fd) != SP_OK ||
      flock(serial->transport.fd, LOCK_EX | LOCK_NB) != 0 ||
      sp_set_baudrate(port, (int)baud) != SP_OK || sp_set_bits(port, 8) != SP_OK ||
      sp_set_parity(port, SP_PARITY_NONE) != SP_OK || sp_set_stopbits(port, 1) != SP_OK ||
      sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) != SP_OK)
    return fail_to_open(errno, error);
  return TRUE;
}

MlnTransport *
mln_serial_open(const MlnEndpoint *endpoint, GError **error)
{
  g_autofree char *device = mln_endpoint_device(endpoint);
  g_autofree Serial *serial = g_new0(Serial, 1);

  if (!g_file_test(device, G_FILE_TEST_EXISTS)) {
    mln_fail(error, MLN_ERROR_PORT_MISSING, _("The serial port is not there"));
    return NULL;
  }
  if (sp_get_port_by_name(device, &serial->port) != SP_OK) {
    if (g_str_has_prefix(device, "/dev/pts/"))
      mln_fail(error, MLN_ERROR_BAD_INPUT,
               _("This is a pseudo-terminal, which cannot be used as a serial port. Have the "
                 "program behind it listen on a TCP port, and give that as HOST:PORT"));
    else
      mln_fail(error, MLN_ERROR_PORT_MISSING, _("The device is not a serial port"));
    return NULL;
  }
  serial->transport =
      (MlnTransport){.read = serial_read, .write = serial_write, .close = serial_close};
  if (!prepare(serial, endpoint->baud, error)) {
    /* No flush: the bytes may be another program's. */
    sp_close(serial->port);
    sp_free_port(serial->port);
    return NULL;
  }
  return (MlnTransport *)g_steal_pointer(&serial);
}

static char *
find_link_in(const char *folder, const char *device)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; dir && (name = g_dir_read_name(dir));) {
    MlnEndpoint link = {.kind = MLN_ENDPOINT_SERIAL};

    g_snprintf(link.place, sizeof link.place, "%s/%s", folder, name);
    g_autofree char *target = mln_endpoint_device(&link);
    if (g_str_equal(target, device))
      return g_strdup(link.place);
  }
  return NULL;
}

static gboolean
has_serial_number(const char *device)
{
  struct sp_port *port;

  if (sp_get_port_by_name(device, &port) != SP_OK)
    return FALSE;

  gboolean has_one = !mln_text_is_empty(sp_get_port_usb_serial(port));
  sp_free_port(port);
  return has_one;
}

char *
mln_serial_stable_path(const char *device)
{
  g_autofree char *by_id = find_link_in(BY_ID, device);
  g_autofree char *by_path = find_link_in(BY_PATH, device);

  /* All adapters of one make that have no serial number get the same by-id name. */
  return g_strdup(by_id && (!by_path || has_serial_number(device)) ? by_id
                  : by_path                                        ? by_path
                                                                   : device);
}

static void
port_free(MlnSerialPort *port)
{
  g_free(port->device);
  g_free(port->path);
  g_free(port->description);
  g_free(port);
}

static int
by_device(gconstpointer a, gconstpointer b)
{
  g_autofree char *key_a =
      g_utf8_collate_key_for_filename((*(MlnSerialPort *const *)a)->device, -1);
  g_autofree char *key_b =
      g_utf8_collate_key_for_filename((*(MlnSerialPort *const *)b)->device, -1);

  return strcmp(key_a, key_b);
}

GPtrArray *
mln_serial_list(void)
{
  GPtrArray *ports = g_ptr_array_new_with_free_func((GDestroyNotify)port_free);
  struct sp_port **list;

  if (sp_list_ports(&list) != SP_OK)
    return ports;
  for (struct sp_port **each = list; *each; each++) {
    MlnSerialPort *port = g_new(MlnSerialPort, 1);
    const char *maker = sp_get_port_usb_manufacturer(*each);
    const char *product = sp_get_port_usb_product(*each);
    g_autofree char *usb_name = g_strjoin(" ", maker ? maker : "", product ? product : "", NULL);

    port->device = g_strdup(sp_get_port_name(*each));
    port->path = mln_serial_stable_path(port->device);
    port->description = mln_text_clean(maker || product ? usb_name : _("Serial port"));
    g_ptr_array_add(ports, port);
  }
  sp_free_port_list(list);
  g_ptr_array_sort(ports, by_device);
  return ports;
}
