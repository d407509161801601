/* Starts ArgyllCMS's spotread, which probes serial ports for instruments, so that it cannot reach a
 * display's line or outlive this process. Nothing else may start it. */
#pragma once

#include <gio/gio.h>

/* Whether it is installed. The error says what to install. */
gboolean mln_spotread_check(GError **error);

/* Its input is a pipe, and both its outputs are another. It is not started where there is no USB
 * device at all, since it would then open every device that there is. Main thread only, because it
 * dies with the thread that started it. */
GSubprocess *mln_spotread_spawn(const char *const *arguments, GError **error);

/* Sets @error to say that no sensor was found, and returns FALSE. */
gboolean mln_fail_without_sensor(GError **error);
