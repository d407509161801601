/* The ways in which a simulated line can misbehave. */
#pragma once

#include <glib.h>

typedef enum {
  /* Each of these hits a share of the replies, chosen by a seeded generator. */
  MLN_FAULT_DROP = 1 << 0,
  MLN_FAULT_CUT = 1 << 1,
  MLN_FAULT_FLIP = 1 << 2,
  MLN_FAULT_DOUBLE = 1 << 3,
  MLN_FAULT_LATE = 1 << 4,
  MLN_FAULT_TRICKLE = 1 << 5,
  MLN_FAULT_NOISE = 1 << 6,
  MLN_FAULT_ECHO = 1 << 7,
  MLN_FAULT_OTHER_ID = 1 << 8,
  MLN_FAULT_ACK_FIRST = 1 << 9,
  MLN_FAULT_NOT_APPLIED = 1 << 10,
  MLN_FAULT_HANG_UP = 1 << 11,
  MLN_FAULT_REBOOT = 1 << 12,
  MLN_FAULT_UNPLUG = 1 << 13,
  MLN_FAULT_BAD_CHECKSUM = 1 << 14, /* the request is answered as one that came damaged */
  MLN_FAULT_STUCK = 1 << 15,        /* no reply, and no more on that connection */
  MLN_FAULTS_PER_REPLY = (1 << 16) - 1,

  /* These hold for as long as they are switched on. */
  MLN_FAULT_IDLE_HANG_UP = 1 << 16,
  MLN_FAULT_SILENT = 1 << 17,
  MLN_FAULT_ONE_CLIENT = 1 << 18,
  MLN_FAULT_RUBBISH = 1 << 19,
  MLN_FAULT_SLOW_START = 1 << 20,
  MLN_FAULT_SLOW_STOP = 1 << 21,
  MLN_FAULT_SLOW_REPLIES = 1 << 22,
  MLN_FAULT_SLOW_INPUT = 1 << 23,
  MLN_FAULT_WARM_UP = 1 << 24,
  MLN_FAULT_NAMELESS_STANDBY = 1 << 25,
  MLN_FAULT_CONSTANT_CHECK = 1 << 26,

  /* These change the panels as they are switched on. */
  MLN_FAULT_NO_SIGNAL =
      1 << 27, /* it reports "off", and is back in a minute unless it is switched off */
  MLN_FAULT_LONG_VOLUME = 1 << 28,
  MLN_FAULT_SHORT_SCHEDULE = 1 << 29,

  MLN_FAULT_SECURED = 1 << 30, /* it asks each new connection for TLS and a PIN */
} MlnFaults;

/* A list of names such as "drop,late"; "replies" stands for MLN_FAULTS_PER_REPLY. */
gboolean mln_faults_parse(const char *text, MlnFaults *faults, GError **error);

/* One of the per-reply faults in @faults for @percent of the calls, and otherwise none. */
MlnFaults mln_faults_draw(MlnFaults faults, guint percent, GRand *rand);
