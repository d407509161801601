/* Running a command for a caller, such as this process's terminal. Main thread only. */
#pragma once

#include "base/language.h"
#include "command/command.h"

typedef enum {
  MLN_STREAM_OUT,
  MLN_STREAM_ERR,
  MLN_STREAM_PROGRESS, /* a line that replaces the last one; an empty one wipes it */
  MLN_STREAM_EVENT, /* each event of a watch as a line of JSON, after an empty text at its start */
} MlnStream;

/* The caller puts this at the start of a structure of its own. */
struct MlnCaller {
  void (*write)(MlnCaller *caller, MlnStream stream, const char *text);
  /* Asks for one line of input, which is to be passed to mln_cli_give_line() later. */
  void (*ask_for_line)(MlnCaller *caller);
  /* Called once, from the main loop. It may free the command. */
  void (*end)(MlnCaller *caller, MlnExit status);
  const char *by;              /* such as MLN_BY_COMMAND */
  gboolean is_remote;          /* see mln_cli_is_remote() */
  gboolean has_person;         /* someone is at a terminal, and can answer a question */
  const MlnLanguage *language; /* NULL for this process's own */
  GStrv reported; /* the events of troubles that an earlier watch has not seen end; may be NULL */
};

typedef enum {
  MLN_COMMAND_ONCE,
  MLN_COMMAND_WATCH, /* it goes on until it is cancelled */
  MLN_COMMAND_SERVE, /* a watch, whose caller also owns the site whenever it can */
} MlnCommandKind;

MlnCli *mln_cli_new(MlnCaller *caller);
/* Only before it is started, or after it has ended. */
void mln_cli_free(MlnCli *cli);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnCli, mln_cli_free)

/* @line begins with the program's name. With @offers_help, --help prints and ends the process.
 * It loads neither the tables nor the site. With --version there is no command to start. */
gboolean mln_cli_parse(MlnCli *cli, const char *const *line, gboolean offers_help, GError **error);

/* In place of parsing, for text that must never be taken for an option. @command is a whole name,
 * such as "scene list", and takes that many @arguments. The caller fills in the options. */
void mln_cli_compose(MlnCli *cli, const char *command, const char *const *arguments);

MlnCommandKind mln_cli_get_kind(const MlnCli *cli);
/* Whether a terminal must not show the command's input. */
gboolean mln_cli_reads_secret(const MlnCli *cli);
/* Whether the command is one for the owner of a site, if there is an owner. */
gboolean mln_cli_uses_site_file(const MlnCli *cli);

/* A file that a parsed command names: a first argument or an option that --help calls FILE. */
typedef struct {
  char **name;
  gboolean is_input;
  gboolean takes_dash; /* for standard input */
} MlnCliFile;

GArray *mln_cli_list_files(MlnCli *cli);
/* Makes the command use @path, while its messages keep the name that was given. The command holds
 * a reference to @keeper, which may be NULL. */
void mln_cli_redirect_file(MlnCli *cli, const MlnCliFile *file, const char *path, GObject *keeper);

/* Runs a parsed command on @engine, which is an owner's, or on one of its own if that is NULL. */
void mln_cli_start(MlnCli *cli, MlnEngine *engine);
void mln_cli_cancel(MlnCli *cli);
/* @line has no newline, and is NULL at the end of the input. */
void mln_cli_give_line(MlnCli *cli, const char *line);
