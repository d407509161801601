/* mullionctl's commands. Each picks displays, runs a job on them, and prints the result. Several
 * may run at once in one main loop, so a command is a chain of steps, none of which blocks or
 * prints for itself.
 *
 * To add a command:
 * 1. Declare its first step below, and give it a row in commands.c. A name may be two words.
 * 2. For a new option, add a member to MlnOptions and a row to options.c.
 *    Call a file FILE in either row, and if the command reads its argument, say so in files.c.
 * 3. In the first step, check the arguments, and `return mln_cli_pick_targets(cli, start, error);`.
 * 4. In start(), begin a job in cli->jobs, and `return mln_cli_then(cli, job, print);`.
 * 5. In print(), `return mln_cli_print_batch(cli, cli->batch, TRUE);`. catch-up is an example. */
#pragma once

#include "engine/engine.h"
#include "job/find/finder.h"
#include "site/store/json.h"

typedef enum {
  MLN_EXIT_DONE = 0,
  MLN_EXIT_FAILED = 1, /* a display failed, or differs */
  MLN_EXIT_USAGE = 2,  /* nothing was changed */
  MLN_EXIT_LATER = 4,  /* no status yet: another step follows */
} MlnExit;

typedef struct {
  GStrv displays;
  char *model;
  char *site;
  char *mac;
  char *timeout;
  char *ids;
  char *port;
  char *gateway;
  char *dns;
  char *first;
  char *size;
  char *order;
  char *corner;
  char *rotation;
  char *empty;
  char *sides;
  char *seam;
  char *name;
  char *check;
  char *sheet;
  GStrv com;
  GStrv maps;
  char *interval;
  char *run;
  char *hot;
  char *from;
  char *count;
  char *white;
  char *luminance;
  char *correction;
  char *display_type;
  char *grey;
  char *tolerance;
  char *client;
  char *installer;
  char *logo;
  char *since;
  char *until;
  char *by;
  char *feature;
  char *at;
  char *listen;
  char *cert;
  char *record;
  gboolean scenes_only;
  gboolean shift;
  gboolean samples;
  gboolean plan;
  gboolean service;
  gboolean by_eye;
  gboolean update;
  gboolean fill_down;
  gboolean edges;
  gboolean hands_free;
  gboolean start_over;
  gboolean deletes;
  gboolean demo;
  gboolean json;
  gboolean trace;
  gboolean yes;
  gboolean broadcast;
  gboolean thorough;
  gboolean other_rates;
  gboolean version;
} MlnOptions;

typedef struct MlnCli MlnCli;
typedef struct MlnCaller MlnCaller;
typedef struct MlnCliCommand MlnCliCommand;

/* One step of a command. Sets @error exactly when it returns MLN_EXIT_USAGE. */
typedef MlnExit MlnCommandFunc(MlnCli *cli, GError **error);
typedef void MlnCliFunc(MlnCli *cli);

/* One command line, while it is carried out. */
struct MlnCli {
  MlnOptions options;
  const char *const *arguments; /* the arguments after the command, NULL-terminated */
  const MlnModel *model;        /* from --model */
  guint timeout_ms;             /* from --timeout, or 0 */
  MlnEngine *engine;            /* without --site or --demo, its site is empty and has no file */
  MlnJobList *jobs;             /* this command's own; it never uses the engine's */
  GPtrArray *targets;           /* MlnDisplay, in the order given */
  gboolean is_hosted;           /* the engine is an owner's, and outlives the command */
  GCancellable *cancellable;
  JsonObject *output;    /* the object that --json prints */
  GError *refusal;       /* why the status is MLN_EXIT_USAGE, or NULL */
  gboolean has_streamed; /* the command has printed its own JSON instead of @output */

  /* What a step leaves for the later ones. */
  MlnJob *job;     /* the last job that was waited for */
  MlnBatch *batch; /* its outcome, or the last batch that was waited for */
  char *line;      /* after mln_cli_read_line(); NULL at the end of the input */
  gpointer state;  /* see mln_cli_set_state() */

  /* The rest is private. */
  MlnCaller *caller;
  const MlnCliCommand *command;
  GStrv words;
  GPtrArray *redirections; /* may be NULL */
  GPtrArray *borrowers;    /* the MlnDisplay that have @loan; may be NULL */
  MlnLoan loan;
  MlnEngine *bypassed; /* the owner's engine, if the command has one of its own beside it */
  MlnJob *newest;      /* the job that it started last */
  GDestroyNotify free_state;
  gboolean has_written; /* a command that only reads leaves the site's file alone */
  gint64 began;         /* on the monotonic clock */
  MlnExit status;
  MlnCommandFunc *next;
  MlnCliFunc *on_cancel;
  MlnCliFunc *on_line;
  gboolean has_asked_for_line;
  GObject *work;
  const char *activity;
  guint ticker;
  guint resuming;
};

MlnCommandFunc mln_cli_get, mln_cli_set, mln_cli_do, mln_cli_identify;
MlnCommandFunc mln_cli_status, mln_cli_repair, mln_cli_accept, mln_cli_catch_up;
MlnCommandFunc mln_cli_features, mln_cli_models;
MlnCommandFunc mln_cli_scan, mln_cli_import, mln_cli_export, mln_cli_list;
MlnCommandFunc mln_cli_timetable_add, mln_cli_timetable_remove, mln_cli_timetable_holidays,
    mln_cli_timetable_list;
MlnCommandFunc mln_cli_clone;
MlnCommandFunc mln_cli_address;
MlnCommandFunc mln_cli_watch;
MlnCommandFunc mln_cli_number;
MlnCommandFunc mln_cli_history, mln_cli_restore_at;
MlnCommandFunc mln_cli_wall, mln_cli_measure, mln_cli_match, mln_cli_dim;
MlnCommandFunc mln_cli_snapshot, mln_cli_diff, mln_cli_restore, mln_cli_report;
MlnCommandFunc mln_cli_scene_save, mln_cli_scene_list, mln_cli_scene_rename, mln_cli_scene_delete;
MlnCommandFunc mln_cli_recall;
MlnCommandFunc mln_cli_token_add, mln_cli_token_list, mln_cli_token_remove;
MlnCommandFunc mln_cli_pin_set, mln_cli_pin_list, mln_cli_pin_remove;
MlnCommandFunc mln_cli_probe;

/* plan.c */
/* For --plan: adds the targets that the site lacks, and gives them --model. NULL on failure. */
MlnSiteEdit *mln_cli_begin_plan(MlnCli *cli, GError **error);
/* Takes @edit. Saves the site and prints the targets' plans, or takes the edit back. */
MlnExit mln_cli_end_plan(MlnCli *cli, MlnSiteEdit *edit, gboolean is_sound, GError **error);
void mln_cli_print_plan(const MlnCli *cli, JsonObject *entry, MlnDisplay *display);

/* scenes.c */
/* For a command that edits the site alone. Fails if -d was given, or the file is read-only. */
gboolean mln_cli_check_whole_site(const MlnCli *cli, GError **error);
MlnExit mln_cli_delete_snapshots(MlnCli *cli, const GPtrArray *snapshots, GError **error);
MlnExit mln_cli_recall_on_targets(MlnCli *cli, const MlnSnapshot *scene, GError **error);

/* number.c */
/* Says what to do about each chain of a search that shares IDs, or that is only half numbered. */
MlnExit mln_cli_lead_to_numbering(const MlnCli *cli, MlnFinder *finder);
/* Tells of each half-numbered chain that one of the targets is on. */
void mln_cli_warn_of_numbering(const MlnCli *cli);

/* sites.c */
MlnExit mln_cli_print_search(MlnCli *cli, MlnFinder *finder);
/* With --site, adds what a search has found to the site, and saves it. */
gboolean mln_cli_keep_search(MlnCli *cli, MlnFinder *finder, GError **error);
void mln_cli_print_listed(const MlnCli *cli, MlnDisplay *display);

/* timetable.c. Whether the argument of `timetable holidays` is a file to read, and not dates. */
gboolean mln_cli_names_calendar(const MlnCli *cli);

/* run.c */

/* Keeps @state until the command ends, and returns it. */
gpointer mln_cli_set_state(MlnCli *cli, gpointer state, GDestroyNotify free_state);

/* Saves the site now. A command whose jobs wrote anything is saved after its last step anyway, but
 * a failure then leaves its status alone. */
gboolean mln_cli_save(MlnCli *cli, GError **error);
/* The same, but a failure takes back the newest job's edits, which an owner would save later. */
gboolean mln_cli_save_or_undo(MlnCli *cli, GError **error);

/* targets.c */
gboolean mln_cli_has_site(const MlnCli *cli);

/* Whether the command comes from the network. It may then name only what the site has, by its name
 * or as "key:KEY", and never by an address. */
gboolean mln_cli_is_remote(const MlnCli *cli);
/* The key in a remote command's "key:KEY", or NULL. */
const char *mln_cli_read_key(const MlnCli *cli, const char *name);

/* Fills in the targets, puts back what interrupted jobs left changed on them, and goes on to @next.
 */
MlnExit mln_cli_pick_targets(MlnCli *cli, MlnCommandFunc *next, GError **error);
/* Only fills in the targets, for a command that must write nothing. */
gboolean mln_cli_find_targets(MlnCli *cli, GError **error);

/* The site's displays that -d gives just now, or all of them without -d. *@is_whole says whether
 * every name and address was found. */
GPtrArray *mln_cli_list_chosen(const MlnCli *cli, gboolean *is_whole);

/* Gives --timeout and --mac, where given, to the targets. */
gboolean mln_cli_give_options(MlnCli *cli, GError **error);

/* Passes --broadcast on to the job list. Fails if a broadcast would also reach a display of the
 * site that shares a daisy chain with a target but is not a target itself. */
gboolean mln_cli_allow_broadcast(const MlnCli *cli, GError **error);

/* waiting.c. A step returns what these return, and @next runs when the wait is over. Slow work
 * shows its progress on a terminal. */

/* Waits until @job has ended, and cancels it on an interrupt. */
MlnExit mln_cli_then(MlnCli *cli, MlnJob *job, MlnCommandFunc *next);
/* The same for a job that must end even after an interrupt, such as a rollback. */
MlnExit mln_cli_then_regardless(MlnCli *cli, MlnJob *job, MlnCommandFunc *next);
/* Reads the features of the targets that @filter takes. */
MlnExit mln_cli_survey(MlnCli *cli, MlnFeatureFilter filter, MlnCommandFunc *next);
/* Reads the features that the steps of @batch name. */
MlnExit mln_cli_read(MlnCli *cli, MlnBatch *batch, MlnCommandFunc *next);

/* Pass mln_cli_done and the MlnCli as the callback of an _async call on @work, which is an
 * MlnBatch, an MlnFinder or an MlnInquiry, and then wait. */
void mln_cli_done(GObject *source, GAsyncResult *result, gpointer cli);
MlnExit mln_cli_wait(MlnCli *cli, GObject *work, const char *activity, MlnCommandFunc *next);

/* Waits for mln_cli_resume(). @on_cancel, which may be NULL, is called on an interrupt. */
MlnExit mln_cli_pause(MlnCli *cli, MlnCliFunc *on_cancel, MlnCommandFunc *next);
void mln_cli_resume(MlnCli *cli);

/* Calls @on_line once cli->line holds the caller's next line of input. NULL ends the wait. */
void mln_cli_read_line(MlnCli *cli, MlnCliFunc *on_line);
/* Whether someone is at a terminal, and can answer a question. */
gboolean mln_cli_can_ask(const MlnCli *cli);

/* output.c. Text is cleaned before it reaches a terminal. */
void mln_cli_say(const MlnCli *cli, const char *format, ...) G_GNUC_PRINTF(2, 3);
void mln_cli_complain(const MlnCli *cli, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* These two write @text as it is: to standard output, even with --json, and to standard error. */
void mln_cli_print(const MlnCli *cli, const char *text);
void mln_cli_prompt(const MlnCli *cli, const char *text);
MlnExit mln_cli_usage(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The array called @name in the JSON output. The first call creates it. */
JsonArray *mln_cli_list_of(const MlnCli *cli, const char *name);

/* Prints a display's heading, adds an entry for it to the JSON output, and returns that entry. */
JsonObject *mln_cli_print_display(const MlnCli *cli, MlnDisplay *display);
void mln_cli_print_value(const MlnCli *cli, JsonObject *entry, const char *name,
                         const MlnValue *value);

/* Prints the errors of @step. Returns MLN_EXIT_FAILED if there were any. */
MlnExit mln_cli_print_errors(const MlnCli *cli, JsonObject *entry, const MlnStep *step);

/* Prints a whole entry: the display, its values if @with_values, and its errors. */
MlnExit mln_cli_print_step(const MlnCli *cli, const MlnStep *step, gboolean with_values);
MlnExit mln_cli_print_batch(const MlnCli *cli, MlnBatch *batch, gboolean with_values);
