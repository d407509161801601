/* A simulated line's connections: bytes in, and bytes out at their time and in their order. */
#pragma once

#include "protocol/reader.h"
#include "sim/line.h"
#include "sim/replay.h"
#include "sim/secured.h"

typedef struct {
  MlnSimWire *wire;
  GSocket *socket; /* NULL on a serial port */
  int fd;
  GSource *watch;         /* NULL once TLS has begun */
  gboolean is_greeted;    /* it has been asked for TLS */
  MlnSimSecured *secured; /* NULL until it has begun that */
  MlnReader in;
  gboolean muted;
  MlnTimer chore; /* the hang-up when idle, or the next rubbish */
} MlnSimClient;

MlnSimWire *mln_sim_wire_new(MlnSimLine *line);
void mln_sim_wire_free(MlnSimWire *wire);

/* Sends @bytes @delay after all that was queued before. With no @bytes, it hangs up then. */
void mln_sim_wire_queue(MlnSimClient *client, const MlnBytes *bytes, MlnTime delay);

/* Goes offline for @ms. */
void mln_sim_wire_vanish(MlnSimWire *wire, guint ms);

/* Goes offline once its reply has had time to leave, and comes back at @ip with the same port. It
 * does nothing unless it listens within 127.0.0.0/8. */
void mln_sim_wire_move(MlnSimWire *wire, guint32 ip);

/* Starts or stops what the lasting faults do to open connections. */
void mln_sim_wire_review(MlnSimWire *wire);

/* line.c: takes the whole requests out of @client's input, and answers them. */
void mln_sim_line_serve(MlnSimLine *line, MlnSimClient *client);

/* It hears nothing more from @client, unless that is a serial port. */
void mln_sim_wire_mute(MlnSimClient *client);

/* The wire takes @replay, which then gets the requests in place of the line's panels. */
void mln_sim_wire_set_replay(MlnSimWire *wire, MlnReplay *replay);

/* replay.c */
void mln_replay_serve(const MlnReplay *self, MlnSimLine *line, MlnSimClient *client);
void mln_replay_free(MlnReplay *self);
