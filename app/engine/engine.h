/* An open site together with its jobs, polling and health checks. The window, mullionctl and
 * mullionctl watch each make an engine, and keep no state of the site themselves. Main thread only.
 *
 * Signals:
 *   "owner-changed" ()  mln_engine_set_guest() has changed what mln_engine_is_owner() says
 *   "trouble" (const char *)  at the start of a live engine: a journal could not be read.
 *                             At any time: the history cannot be kept. */
#pragma once

#include "engine/access.h"
#include "engine/health.h"
#include "engine/history/recorder.h"
#include "engine/last-known.h"
#include "engine/poller.h"
#include "engine/rounds.h"
#include "engine/timekeeper.h"
#include "job/list.h"
#include "sim/demo.h"

#define MLN_TYPE_ENGINE (mln_engine_get_type())
G_DECLARE_FINAL_TYPE(MlnEngine, mln_engine, MLN, ENGINE, GObject)

typedef enum {
  MLN_ENGINE_FOR_COMMAND, /* sends only its jobs' commands, and keeps no undo history */
  MLN_ENGINE_LIVE,        /* also polls, checks health, and saves the site after each edit */
  MLN_ENGINE_SERVING,     /* as live, but with no undo history, and polled by MlnRounds */
} MlnEngineUse;

struct _MlnEngine {
  GObject parent_instance;
  MlnSite *site;
  MlnJobList *jobs;
  MlnHistory *history;
  MlnRemoteAccess *access;   /* NULL until mln_engine_get_access() is called */
  MlnRecorder *recorder;     /* NULL for a command whose site has no file */
  MlnDemo *demo;             /* NULL unless the displays are simulated */
  MlnHealth *health;         /* NULL for a command, unless it is watching */
  MlnPoller *poller;         /* NULL unless the engine is live; NULL again once it is closing */
  MlnLastKnown *last_known;  /* NULL unless @is_running */
  MlnRounds *rounds;         /* NULL until mln_engine_watch() is called */
  MlnTimekeeper *timekeeper; /* NULL for a command */
  MlnTimer recovery;         /* for the next attempt to clean up after interrupted jobs */
  gboolean has_recovered;
  gboolean is_running; /* it is live or serving, and is not closing */
  gboolean is_guest;   /* another process has the site just now */
  MlnTimer closing;
  MlnTime give_up_at;
  MlnBatch *flush;
  GTask *closed;
};

/* Takes the reference to @site. */
MlnEngine *mln_engine_new(MlnSite *site, MlnEngineUse use);
MlnEngine *mln_engine_new_demo(MlnEngineUse use, GError **error);
/* The demo as the window shows it: see mln_demo_new_showcase(). */
MlnEngine *mln_engine_new_showcase(MlnEngineUse use, GError **error);

/* Makes a command's engine check its displays' health every @interval_s, and follow the site's
 * file. Choose the displays with mln_rounds_set_displays(). */
void mln_engine_watch(MlnEngine *self, guint interval_s);

/* It follows the site to another file. */
MlnRemoteAccess *mln_engine_get_access(MlnEngine *self);

/* Whether this engine is the one that runs the site, and so its timetable. A window may gain the
 * site some time after it has opened, so ask each time. mln_keeper_find() tells of other processes.
 */
gboolean mln_engine_is_owner(const MlnEngine *self);
void mln_engine_set_guest(MlnEngine *self, gboolean is_guest);

/* Stops polling, watching, recovering and the timetable. */
void mln_engine_stop_asking(MlnEngine *self);

/* Calls mln_engine_stop_asking(), cancels read-only jobs and temporary changes, and waits for the
 * other jobs to finish and for the displays to save their settings. Anything still running after 40
 * s is cancelled. There is no matching _finish() function. */
void mln_engine_close_async(MlnEngine *self, GAsyncReadyCallback callback, gpointer user_data);
