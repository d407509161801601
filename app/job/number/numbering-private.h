/* Shared by numbering.c, which runs the job, and the two makers' procedures. */
#pragma once

#include "job/number/numbering.h"
#include "link/talk.h"

typedef struct MlnNumbering MlnNumbering;

/* @reply is NULL if no sound one came. */
typedef void (*MlnNumberingFunc)(MlnNumbering *numbering, const MlnReply *reply);

struct MlnNumbering {
  MlnJob *job;
  MlnStep *step;
  MlnNumberingSpec spec;
  MlnJournalRun run; /* only a Samsung chain's is put on record */
  gboolean resumes;
  int lock;
  MlnTalk *talk;
  MlnExchange exchange;
  guint tries_left;
  MlnNumberingFunc next;
  MlnFinder *finder;
  MlnDisplay *new_panel;

  /* For the maker's procedure. */
  guint rounds;
  gboolean is_extended; /* NEC: it has the commands of the M series */
  gboolean must_apply;
  MlnTime give_up_at;
};

/* An exchange with the chain's timing. */
MlnExchange mln_numbering_exchange(const MlnNumbering *self, MlnRecipient id, MlnPurpose purpose,
                                   MlnBytes body);
/* Makes @exchange until it is answered, at most @tries times, and calls @next. If the job is
 * cancelled or the line cannot be opened, the job ends instead. */
void mln_numbering_ask(MlnNumbering *self, const MlnExchange *exchange, guint tries,
                       MlnNumberingFunc next);
void mln_numbering_set_done(MlnNumbering *self, guint count);
/* A procedure ends with a search that checks it, or else with an error in the job. */
void mln_numbering_check(MlnNumbering *self);
void mln_numbering_end(MlnNumbering *self);

void mln_numbering_run_samsung(MlnNumbering *self);
void mln_numbering_run_nec(MlnNumbering *self);
