/* What the link tests share, beyond the rig. */
#pragma once

#include "rig.h"
#include "script.h"

/* Adds a test that ends by stopping the worker, so that no link outlives it. */
void add_test(const char *path, GTestFunc func);

/* These start a call and return at once. */
void start_read(MlnDisplay *display, const char *names, MlnPriority priority,
                GCancellable *cancellable, RigCall *call);
void start_write(MlnDisplay *display, const char *settings, MlnWriteFlags flags,
                 GCancellable *cancellable, RigCall *call);

MlnOutcome *await(RigCall *call);

/* The error code of the call's first failure, or one of these. */
#define SUCCEEDED (-1)
#define CANCELLED (-2)
int code_of(const MlnOutcome *outcome);
int await_code(RigCall *call);
int read_code(MlnDisplay *display, const char *names);
int write_code(MlnDisplay *display, const char *settings);
int flush_code(MlnDisplay *display, gboolean wait_out);

/* One value as rig_said() gives it. */
const char *read_one(MlnDisplay *display, const char *name);

/* The bodies that @line has heard since it was last asked, as "19, A1 00", with the ID in front of
 * any that is not for ID 1: "2@19". The string is interned. */
const char *take_heard(MlnSimLine *line);

/* When the @index-th of the requests that take_heard() has yet to give came, in milliseconds. */
gint64 heard_at(const MlnSimLine *line, guint index);
gint64 now_ms(void);

MlnSimPanel *first_panel(const MlnSimLine *line);

/* Replaces the report of @name's command. */
void put_report(MlnSimPanel *panel, const char *name, const char *hex);

#define assert_heard(line, bodies) g_assert_cmpstr(take_heard(line), ==, bodies)
#define assert_reads(display, name, text) g_assert_cmpstr(read_one(display, name), ==, text)
#define assert_writes(display, settings)                                                           \
  g_assert_cmpint(write_code(display, settings), ==, SUCCEEDED)
#define assert_holds(line, name, text) g_assert_cmpstr(rig_held(first_panel(line), name), ==, text)

void add_exchange_tests(void);
void add_queue_tests(void);
void add_machine_tests(void);
void add_field_tests(void);
void add_maker_tests(void);
void add_samsung_tests(void);
void add_telnet_tests(void);
void add_decision_tests(void);
void add_presence_tests(void);
void add_iiyama_tests(void);
void add_fault_tests(void);
void add_worker_tests(void);
