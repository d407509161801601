/* A site, and the simulated displays that it lists. */
#pragma once

#include "job/list.h"
#include "rig.h"
#include "site/site.h"

typedef struct {
  MlnSite *site;
  GPtrArray *lines;
  GPtrArray *panels;
  GPtrArray *displays; /* in the order of @panels */
} Stage;

/* From "pn-55d3*9 iiyama": a line for each word, with that many displays on it. */
Stage *stage_new(const char *cast);

/* Fails the test if any panel was sent what its manual forbids. */
void stage_free(Stage *stage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stage, stage_free)

MlnDisplay *stage_display(const Stage *stage, guint nth);
MlnSimPanel *stage_panel(const Stage *stage, guint nth);
MlnSimLine *stage_line(const Stage *stage, guint nth);

/* Changes "brightness=80;input=hdmi1" at the panel, as its remote control would. */
void stage_put(const Stage *stage, guint nth, const char *settings);

/* What each panel holds, in a row. The string is interned. */
const char *stage_held(const Stage *stage, const char *name);

/* How many requests all lines have heard. */
guint stage_exchanges(const Stage *stage);

/* A wall in the site, of all the displays in rows. The site owns it. */
MlnWall *stage_wall(const Stage *stage, guint columns, guint rows);

/* These wait for the end. */
MlnBatch *stage_survey(const Stage *stage, MlnFeatureFilter filter);
MlnBatch *stage_write(const Stage *stage, const char *settings);
void stage_refresh(const Stage *stage, MlnFeatureFilter filter);
void batch_write(MlnBatch *batch);
void finish_all(MlnJobList *jobs);

typedef void (*BatchFunc)(MlnBatch *, GCancellable *, GAsyncReadyCallback, gpointer);
void batch_run(MlnBatch *batch, BatchFunc func);

/* A letter for each step: "." if it is done, "F" if a value failed, "X" if it was not reached. */
const char *batch_marks(MlnBatch *batch);

/* A path in the test's own folder, and a file's text. Both are interned. */
const char *scratch(const char *name);
const char *text_of_file(const char *path);
void put_file(const char *path, const char *text);

#define assert_has(text, part) g_assert_cmpstr(strstr(text, part) ? (part) : (text), ==, part)
#define assert_lacks(text, part) g_assert_cmpstr(strstr(text, part), ==, NULL)

void add_address_tests(void);
void add_block_tests(void);
void add_calendar_tests(void);
void add_chain_tests(void);
void add_last_known_tests(void);
void add_health_tests(void);
void add_intent_tests(void);
void add_history_tests(void);
void add_dimming_tests(void);
void add_find_tests(void);
void add_grey_tests(void);
void add_group_tests(void);
void add_job_tests(void);
void add_journal_tests(void);
void add_locking_tests(void);
void add_numbering_tests(void);
void add_matching_tests(void);
void add_import_tests(void);
void add_notify_tests(void);
void add_probe_tests(void);
void add_report_tests(void);
void add_scene_tests(void);
void add_snapshot_tests(void);
void add_store_tests(void);
void add_timekeeper_tests(void);
void add_timer_tests(void);
void add_timetable_tests(void);
void add_wall_tests(void);

/* What the child that a test kills does until then. */
int save_forever(const char *path);
