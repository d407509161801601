/* Serial ports. All use of libserialport is in serial.c. */
#pragma once

#include "link/transport.h"

/* Opens at 8N1 without flow control, and locks the port against other programs. */
MlnTransport *mln_serial_open(const MlnEndpoint *endpoint, GError **error);

typedef struct {
  char *device; /* such as /dev/ttyUSB0 */
  char *path;   /* the name that survives replugging, if there is one; else the device */
  char *description;
} MlnSerialPort;

/* The machine's ports, as MlnSerialPort, by device name. Any thread. */
GPtrArray *mln_serial_list(void);

/* A path to @device that survives replugging, in /dev/serial/by-id or by-path. If there is none, a
 * copy of @device. Any thread. */
char *mln_serial_stable_path(const char *device);
