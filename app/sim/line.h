/* Simulated displays on one wire, behind a TCP port or the far end of a mock serial port. A line
 * runs in the default context of the thread that made it, and only that thread may touch it. */
#pragma once

#include "sim/faults.h"
#include "sim/panel.h"

#include <gio/gio.h>

typedef struct {
  MlnTime time;
  MlnRequest request;
} MlnSimHeard;

/* The monitor ID of a panel from the box. */
#define MLN_SIM_FACTORY_ID 1

typedef struct MlnSimWire MlnSimWire;

typedef void (*MlnSimServedFunc)(gpointer owner);

typedef struct {
  /* These may be changed at any time. */
  const MlnCodec *codec; /* the first panel's framing, unless a dialect is put here */
  guint latency_ms;
  guint baud;               /* 0 for no pacing */
  gboolean replies_in_turn; /* panels that share an ID do, instead of colliding */
  int constant_check;       /* a check code for every reply, or -1 for the right one */
  GArray *heard;            /* if set, it gets an MlnSimHeard for each request; the line frees it */
  MlnSimServedFunc served;  /* if set, it is called once the panels have had each request */
  gpointer served_owner;
  gboolean is_gateway;  /* each panel hears its own model's framing, whatever @codec is */
  gboolean takes_turns; /* the panels share one IP address: each connection reaches the next */

  GPtrArray *panels; /* MlnSimPanel, in cable order */
  guint exchanges;
  guint faulty;    /* replies that a fault hit */
  MlnTime busy_us; /* from each request's arrival to its reply's last byte, summed */
  guint16 port;

  MlnFaults faults;
  guint fault_percent;
  GRand *rand;
  MlnTime last_request;
  MlnSimWire *wire;
} MlnSimLine;

MlnSimLine *mln_sim_line_new(void);
void mln_sim_line_free(MlnSimLine *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSimLine, mln_sim_line_free)

/* The line owns the panel. Its serial number is unique within the process. */
MlnSimPanel *mln_sim_line_add(MlnSimLine *line, const MlnModel *model, guint8 id);

/* Hangs a new panel of @model, with a serial number of its own, in @panel's place. */
void mln_sim_line_replace(MlnSimPanel *panel, const MlnModel *model);
/* The panel that was added @index-th. */
MlnSimPanel *mln_sim_line_panel(const MlnSimLine *line, guint index);

/* @host is an IP address. Port 0 takes any, and line->port then says which. */
gboolean mln_sim_line_listen(MlnSimLine *line, const char *host, guint16 port, GError **error);
/* Where it listens now, as HOST:PORT. A panel that is given an IP address moves its line. */
char *mln_sim_line_dup_place(const MlnSimLine *line);

/* Serves the display's end of a serial port. The descriptor stays the caller's. */
void mln_sim_line_attach(MlnSimLine *line, int fd);

/* Off, it drops its connections and refuses new ones, as in deep standby. */
void mln_sim_line_set_online(MlnSimLine *line, gboolean online);

void mln_sim_line_set_faults(MlnSimLine *line, MlnFaults faults, guint percent, guint32 seed);
