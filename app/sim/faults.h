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
  MLN_FAULTS_PER_REPLY = (1 << 14) - 1,

  /* These hold for as long as they are switched on. */
  MLN_FAULT_IDLE_HANG_UP = 1 << 14,
  MLN_FAULT_SILENT = 1 << 15,
  MLN_FAULT_ONE_CLIENT = 1 << 16,
  MLN_FAULT_RUBBISH = 1 << 17,
  MLN_FAULT_SLOW_START = 1 << 18,
} MlnFaults;

/* A list of names such as "drop,late"; "replies" stands for MLN_FAULTS_PER_REPLY. */
gboolean mln_faults_parse(const char *text, MlnFaults *faults, GError **error);

/* One of the per-reply faults in @faults for @percent of the calls, and otherwise none. */
MlnFaults mln_faults_draw(MlnFaults faults, guint percent, GRand *rand);
