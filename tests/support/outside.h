/* Lets the rig wait for work that goes on outside its two main loops: in the kernel's loopback
 * device and pseudo-terminals, and on helper threads. */
#pragma once

#include <glib.h>

/* Makes the main loop's sockets acknowledge data at once, and replaces the default resolver with
 * one that knows no host names. */
void outside_init(void);

/* Blocks until helper threads have finished and all bytes sent so far have reached their receiver.
 */
void outside_wait(void);

/* Makes outside_wait() cover @fd, a pseudo-terminal that the worker reads from. Remove the
 * descriptor before closing it. */
void outside_add_terminal(int fd);
void outside_remove_terminal(int fd);
