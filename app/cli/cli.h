/* mullionctl: each command picks displays, runs a job on them, and prints what came of it. */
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
  const char *const *arguments; /* those after the command; NULL ends them */
  const MlnModel *model;        /* from --model */
  guint timeout_ms;             /* from --timeout, or 0 */
  MlnEngine *engine;            /* without --site or --demo, its site is empty and has no file */
  gboolean has_written;         /* a command that only reads leaves the site's file alone */
  char *behind;                 /* what the site's displays had missed when it was opened */
  GPtrArray *targets;           /* MlnDisplay, in the order given */
  GCancellable *cancellable;
  gboolean is_waiting;
  gint64 began;          /* on the monotonic clock */
  JsonObject *output;    /* what --json prints */
  gboolean has_streamed; /* it has printed its own JSON instead */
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

/* Takes --broadcast as the user's word for the targets' lines. */
gboolean mln_cli_allow_broadcast(const MlnCli *cli, GError **error);

/* Stores in the site which displays are behind, if that has changed. */
void mln_cli_save_behind(MlnCli *cli);
MlnBatch *mln_cli_survey(MlnCli *cli, MlnFeatureFilter filter);

/* Saves what the targets would lose at power-off, and sits out their waits. */
MlnExit mln_cli_flush(MlnCli *cli);

/* waiting.c. A terminal is shown the progress of whatever takes long. */

/* Pass mln_cli_done and the MlnCli as the callback of an _async call on @work, which is an MlnBatch
 * or an MlnFinder, and then wait. */
void mln_cli_done(GObject *source, GAsyncResult *result, gpointer cli);
void mln_cli_wait(MlnCli *cli, GObject *work, const char *activity);
/* Waits for the job's end, which an interrupt hastens. Returns a reference. */
MlnJob *mln_cli_finish(MlnCli *cli, MlnJob *job);

/* output.c. Text is cleaned before it reaches a terminal. */
void mln_cli_say(const MlnCli *cli, const char *format, ...) G_GNUC_PRINTF(2, 3);
void mln_cli_complain(const char *format, ...) G_GNUC_PRINTF(1, 2);
MlnExit mln_cli_usage(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A list in the output, made at the first call. */
JsonArray *mln_cli_list_of(const MlnCli *cli, const char *name);

/* As the output has it, always with a port. */
char *mln_cli_address_of(MlnDisplay *display);

/* Starts a display's entry, and returns it. */
JsonObject *mln_cli_print_display(const MlnCli *cli, MlnDisplay *display);
void mln_cli_print_value(const MlnCli *cli, JsonObject *entry, const char *name,
                         const MlnValue *value);

/* MLN_EXIT_FAILED if there were any. */
MlnExit mln_cli_print_errors(const MlnCli *cli, JsonObject *entry, const MlnStep *step);

/* The whole entry: the display, its values if @with_values, and its errors. */
MlnExit mln_cli_print_step(const MlnCli *cli, const MlnStep *step, gboolean with_values);
MlnExit mln_cli_print_batch(const MlnCli *cli, MlnBatch *batch, gboolean with_values);
