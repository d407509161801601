/* Pulses a display's backlight or brightness, so that it can be told from its neighbours. The
 * original value is on disk before the first change, and stays there until it has been put back
 * and read back, so not even a crash loses it. Main thread only. */
#pragma once

#include "display/display.h"

/* Called if the display cannot be pulsed, or could not be put back. */
typedef void (*MlnPulseTroubleFunc)(MlnDisplay *display, const GError *error, gpointer user_data);
void mln_pulse_set_trouble_func(MlnPulseTroubleFunc func, gpointer user_data);

/* For @ms, or with 0 until it is stopped. A display that is not @lasting, such as the demo's, is
 * gone when the process ends, so nothing is stored for it. */
void mln_pulse_start(MlnDisplay *display, guint ms, gboolean lasting);

/* NULL stops them all. */
void mln_pulse_stop(MlnDisplay *display);

gboolean mln_pulse_is_on(MlnDisplay *display);

/* Whether an original value is still on its way back to a display that answers. */
gboolean mln_pulse_is_busy(void);

/* Puts back whatever a process that is gone left pulsing, and keeps trying until it has. */
void mln_pulse_recover(void);

/* Gives up on displays that do not answer. Their values stay on disk for the next start. */
void mln_pulse_abandon(void);
