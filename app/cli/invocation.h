/* One run of mullionctl. Its command runs in this process or in the site's owner, and a watch may
 * move between the two many times. The functions that run it turn the main loop themselves. */
#pragma once

#include "cli/runner.h"
#include "cli/terminal.h"
#include "link/capture.h"
#include "owner/channel.h"
#include "owner/files.h"
#include "site/store/keepers.h"

/* How soon a process looks again for an owner that is on its way. */
#define MLN_LOOK_AGAIN_MS 20

typedef struct {
  MlnTerminal terminal;
  const char *const *line;
  MlnCli *cli; /* @line, parsed */
  MlnCommandKind kind;
  MlnFileList *files;  /* NULL until the command is first forwarded */
  MlnCli *running;     /* in this process just now, or NULL */
  MlnChannel *channel; /* to the owner that has been sent the command, or NULL */
  MlnMark *mark;       /* makes a new owner wait for this one's connections to close, or NULL */
  gboolean is_interrupted;
  gboolean is_ready;
  const char *url;      /* what serve prints when it is ready, or NULL */
  MlnRunner *runner;    /* for --run, or NULL */
  MlnCapture *capture;  /* for --record, or NULL */
  GHashTable *reported; /* "ADDRESS EVENT" -> the JSON of each trouble that has not ended */
} MlnInvocation;

/* invocation.c */

/* @self has its terminal, line and cli. */
MlnExit mln_invocation_run(MlnInvocation *self);
/* Starts the command in this process, on @engine or on one of its own. It has ended when the
 * terminal says so. Then call mln_invocation_finish(), which waits for that if need be. */
void mln_invocation_start(MlnInvocation *self, MlnEngine *engine);
MlnExit mln_invocation_finish(MlnInvocation *self);
/* Turns the main loop for @ms, or until an interrupt. */
void mln_invocation_pause(MlnInvocation *self, guint ms);
GStrv mln_invocation_list_reported(const MlnInvocation *self);

/* forward.c */

typedef enum {
  MLN_FORWARD_ENDED,    /* the terminal has the status */
  MLN_FORWARD_AGAIN,    /* the owner has left, and the next one may be given the command */
  MLN_FORWARD_NO_OWNER, /* none is there, it does not answer, or it is of another release */
} MlnForwarding;

/* Frees the mark as soon as an owner has answered. */
MlnForwarding mln_invocation_forward(MlnInvocation *self);
/* Runs the command in the site's owner, or here if that cannot be reached. */
MlnExit mln_invocation_run_on_site(MlnInvocation *self);

/* serve.c */
MlnExit mln_invocation_serve(MlnInvocation *self);
