/* mullionctl: each command picks displays, runs a job on them, and prints the result. */
#pragma once

#include "engine/engine.h"
#include "site/store/json.h"

typedef enum {
  MLN_EXIT_DONE = 0,
  MLN_EXIT_FAILED = 1, /* a display failed, or differs */
  MLN_EXIT_USAGE = 2,  /* nothing was changed */
} MlnExit;

typedef struct {
  GStrv displays;
  char *model;
  char *site;
  char *mac;
  char *timeout;
  char *ids;
  char *port;
  char *size;
  char *order;
  char *corner;
  char *rotation;
  char *empty;
  char *sides;
  char *name;
  char *check;
  char *sheet;
  GStrv com;
  char *interval;
  char *run;
  char *hot;
  char *white;
  char *luminance;
  char *correction;
  char *display_type;
  char *tolerance;
  char *client;
  char *installer;
  char *logo;
  gboolean hands_free;
  gboolean start_over;
  gboolean demo;
  gboolean json;
  gboolean trace;
  gboolean yes;
  gboolean broadcast;
  gboolean thorough;
  gboolean other_rates;
  gboolean version;
} MlnOptions;

typedef struct {
  MlnOptions options;
  const char *const *arguments; /* the arguments after the command, NULL-terminated */
  const MlnModel *model;        /* from --model */
  guint timeout_ms;             /* from --timeout, or 0 */
  MlnEngine *engine;            /* without --site or --demo, its site is empty and has no file */
  gboolean has_written;         /* a command that only reads leaves the site's file alone */
  char *behind;                 /* the site's missed changes when it was opened, as JSON */
  GPtrArray *targets;           /* MlnDisplay, in the order given */
  GCancellable *cancellable;
  gboolean is_waiting;
  gint64 began;          /* on the monotonic clock */
  JsonObject *output;    /* the object that --json prints */
  gboolean has_streamed; /* the command has printed its own JSON instead of @output */
} MlnCli;

/* Sets @error exactly when it returns MLN_EXIT_USAGE. */
typedef MlnExit MlnCommandFunc(MlnCli *cli, GError **error);

MlnCommandFunc mln_cli_get, mln_cli_set, mln_cli_do, mln_cli_catch_up;
MlnCommandFunc mln_cli_features, mln_cli_models;
MlnCommandFunc mln_cli_scan, mln_cli_import, mln_cli_export, mln_cli_list;
MlnCommandFunc mln_cli_watch;
MlnCommandFunc mln_cli_wall, mln_cli_measure, mln_cli_match;
MlnCommandFunc mln_cli_snapshot, mln_cli_diff, mln_cli_restore, mln_cli_report;

/* sites.c */
void mln_cli_print_listed(const MlnCli *cli, MlnDisplay *display);

/* targets.c */
gboolean mln_cli_open_site(MlnCli *cli, gboolean create, GError **error);
gboolean mln_cli_has_site(const MlnCli *cli);
gboolean mln_cli_pick_targets(MlnCli *cli, GError **error);

/* Gives --timeout and --mac, where given, to the targets. */
gboolean mln_cli_give_options(const MlnCli *cli, GError **error);

/* Passes --broadcast on to the job list. Fails if a broadcast would also reach a display of the
 * site that shares a daisy chain with a target but is not a target itself. */
gboolean mln_cli_allow_broadcast(const MlnCli *cli, GError **error);

/* Saves the site if its displays' missed changes are different from when it was opened. */
void mln_cli_save_behind(MlnCli *cli);
MlnBatch *mln_cli_survey(MlnCli *cli, MlnFeatureFilter filter);

/* Tells the targets to save the settings that they would lose at power-off, and waits out any pause
 * that they need after their last command. */
MlnExit mln_cli_flush(MlnCli *cli);

/* waiting.c. Slow operations show their progress when run in a terminal. */

/* Pass mln_cli_done and the MlnCli as the callback of an _async call on @work, which is an MlnBatch
 * or an MlnFinder, and then wait. */
void mln_cli_done(GObject *source, GAsyncResult *result, gpointer cli);
void mln_cli_wait(MlnCli *cli, GObject *work, const char *activity);
/* Waits until @job has ended, and cancels it on an interrupt. Returns a new reference to @job. */
MlnJob *mln_cli_finish(MlnCli *cli, MlnJob *job);

/* output.c. Text is cleaned before it reaches a terminal. */
void mln_cli_say(const MlnCli *cli, const char *format, ...) G_GNUC_PRINTF(2, 3);
void mln_cli_complain(const char *format, ...) G_GNUC_PRINTF(1, 2);
MlnExit mln_cli_usage(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The array called @name in the JSON output. The first call creates it. */
JsonArray *mln_cli_list_of(const MlnCli *cli, const char *name);

/* The display's address as it is printed. A TCP address always includes a port. */
char *mln_cli_address_of(MlnDisplay *display);

/* Prints a display's heading, adds an entry for it to the JSON output, and returns that entry. */
JsonObject *mln_cli_print_display(const MlnCli *cli, MlnDisplay *display);
void mln_cli_print_value(const MlnCli *cli, JsonObject *entry, const char *name,
                         const MlnValue *value);

/* Prints the errors of @step. Returns MLN_EXIT_FAILED if there were any. */
MlnExit mln_cli_print_errors(const MlnCli *cli, JsonObject *entry, const MlnStep *step);

/* Prints a whole entry: the display, its values if @with_values, and its errors. */
MlnExit mln_cli_print_step(const MlnCli *cli, const MlnStep *step, gboolean with_values);
MlnExit mln_cli_print_batch(const MlnCli *cli, MlnBatch *batch, gboolean with_values);
