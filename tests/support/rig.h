/* The product and simulated displays in one process, over real loopback sockets. The clock is
 * frozen, and jumps to the next timer whenever both threads have nothing left to do, so every wait
 * of the manuals is kept and none is sat through. */
#pragma once

#include "display/batch.h"
#include "sim/line.h"

/* Gives each test its own home folders, and freezes the clock. */
void rig_init(int *argc, char ***argv);
int rig_run(void);

/* Does all that can be done without time passing. */
void rig_settle(void);

/* Lets @ms of the frozen clock go by. */
void rig_pass(guint ms);

/* Settles, and jumps to the next timer. It fails the test if there is none. */
void rig_step(void);

/* Pass rig_done and a RigCall as an _async call's callback, and then wait for it. */
typedef struct {
  GAsyncResult *result;
  guint times; /* how often it has ended */
} RigCall;

void rig_call_clear(RigCall *call);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RigCall, rig_call_clear)
void rig_done(GObject *source, GAsyncResult *result, gpointer call);
GAsyncResult *rig_wait(RigCall *call);

const MlnModel *rig_model(const char *name);

/* A listening line of @count panels with IDs from 1. It records what it hears. */
MlnSimLine *rig_line(const char *model, guint count);

/* Fails the test if any panel was sent what its manual forbids. */
void rig_assert_lawful(const MlnSimLine *line);

/* A display on loopback. With no @model, it is identified. */
MlnDisplay *rig_display(guint16 port, guint8 id, const char *model);

/* From "brightness=80;input=hdmi1". The values stay text, which a write reads as a user's. */
MlnSettings *rig_settings(const char *text);

/* These wait for the outcome. @names is "brightness;input". */
MlnOutcome *rig_read(MlnDisplay *display, const char *names);
MlnOutcome *rig_write(MlnDisplay *display, const char *settings);

/* What the panel holds, as text. The string is interned. */
const char *rig_held(MlnSimPanel *panel, const char *name);

/* The outcome's value as text, or "error: " and the message. The string is interned. */
const char *rig_said(const MlnOutcome *outcome, const char *name);
