/* What standby does to a display's network port, and so whether Mullion can switch it on again. */
#pragma once

#include "display/display.h"

typedef enum {
  MLN_STANDBY_PORT_OPEN,    /* also on a serial line, and on models that never close it */
  MLN_STANDBY_PORT_CLOSED,  /* by a setting that the display has reported */
  MLN_STANDBY_PORT_UNKNOWN, /* the display has reported no such setting */
} MlnStandbyPort;

/* How a display in standby can be switched on. */
typedef enum {
  MLN_WAKING_COMMAND,     /* its port stays open */
  MLN_WAKING_WAKE_ON_LAN, /* it reports that this is on, and its MAC address is known */
  MLN_WAKING_UNKNOWN,     /* its MAC address is known, but it reports neither of those */
  MLN_WAKING_NO_MAC,      /* its port may close, and Wake-on-LAN lacks the MAC address */
  MLN_WAKING_DISABLED,    /* its settings close the port or switch Wake-on-LAN off */
} MlnWaking;

/* The settings that the functions below go by. Most can be read only while the display is on. */
gboolean mln_feature_decides_waking(const MlnFeature *feature);

MlnStandbyPort mln_display_get_standby_port(MlnDisplay *self);
MlnWaking mln_display_get_waking(MlnDisplay *self);

MlnSleepHabits mln_display_get_sleep_habits(MlnDisplay *self);

/* Whether a Power On is under way. */
gboolean mln_display_is_being_switched_on(MlnDisplay *self);

/* Whether Mullion has reason to doubt that it can switch the display on again once it is off. */
gboolean mln_display_may_not_wake(MlnDisplay *self);
