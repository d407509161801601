/* Runs the engine and simulated displays in one thread, over real loopback sockets, on a frozen
 * clock. The worker has no thread of its own: it and the main loop take turns, and only inside the
 * functions below. The clock jumps to the next timer when neither has anything left to do, so a
 * test keeps every wait that the manuals demand without spending real time on it.
 *
 * With RIG_THREADED set in the environment the worker has its thread, as ThreadSanitizer needs. It
 * then runs alongside the test's own code, and two runs may differ. */
#pragma once

#include "display/batch.h"
#include "sim/line.h"

/* Freezes the clock and takes over the worker. For programs that do not call rig_init(). */
void rig_freeze(void);

/* Calls g_test_init() and rig_freeze(), and gives each test its own home folders. */
void rig_init(int *argc, char ***argv);
int rig_run(void);

/* Runs the worker and the main loop until both are idle, every helper thread has finished, and no
 * bytes are on their way. The clock does not move. */
void rig_settle(void);

/* Lets @ms of the frozen clock go by. */
void rig_pass(guint ms);

/* For loops that wait for a condition. Settles; if there was nothing to do, jumps to the next timer
 * and settles again. Fails the test if no timer is set and nothing happens for several seconds. */
void rig_step(void);

/* Pass rig_done and a RigCall as an _async call's callback, and then wait for it. */
typedef struct {
  GAsyncResult *result;
  guint times; /* how often the callback has been called */
} RigCall;

void rig_call_clear(RigCall *call);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RigCall, rig_call_clear)
void rig_done(GObject *source, GAsyncResult *result, gpointer call);
GAsyncResult *rig_wait(RigCall *call);

const MlnModel *rig_model(const char *name);

/* A simulated line on a loopback port, with @count panels whose IDs start at 1. It records every
 * request in its "heard" array. */
MlnSimLine *rig_line(const char *model, guint count);

/* Fails the test if any panel was sent a command that its manual forbids. */
void rig_assert_lawful(const MlnSimLine *line);

/* A display on loopback. If @model is NULL, the engine identifies the display. */
MlnDisplay *rig_display(guint16 port, guint8 id, const char *model);

/* Parses "brightness=80;input=hdmi1". The values stay text, so a write parses them as it would a
 * user's input. */
MlnSettings *rig_settings(const char *text);

/* These wait for the outcome. @names is "brightness;input". */
MlnOutcome *rig_read(MlnDisplay *display, const char *names);
MlnOutcome *rig_write(MlnDisplay *display, const char *settings);

/* The panel's value of the feature @name, as text. The string is interned. */
const char *rig_held(MlnSimPanel *panel, const char *name);

/* The outcome's value as text, or "error: " and the message. The string is interned. */
const char *rig_said(const MlnOutcome *outcome, const char *name);
