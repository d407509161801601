/* Samsung's Auto ID, in which the controller does the counting. Every display is put at ID 0 with
 * its RS-232 output shut, so that only the first one hears. That one is given its ID and told to
 * open its output, and then the next is the only one at ID 0 that hears. */
#include "job/job-private.h"
#include "job/number/numbering-private.h"

#include <glib/gi18n.h>

#define AUTO_ID 0xFD
#define RESET_ID 0x10
#define SHUT_OUTPUT 0x01
#define OPEN_OUTPUT 0x00
#define KEEP_ID 0

/* No display acknowledges a broadcast, and the manual gives no time for one. */
#define BROADCAST_MS 500
#define TRIES 3
/* How often ID 0 must stay silent before the chain counts as ended. */
#define SILENT_ROUNDS 2

static void name_next(MlnNumbering *self, const MlnReply *unused);

static guint8
next_id(const MlnNumbering *self)
{
  return (guint8)(self->run.first + self->run.numbered);
}

static void
set(MlnNumbering *self, MlnRecipient to, guint8 flags, guint8 id, guint tries,
    MlnNumberingFunc next)
{
  MlnExchange exchange = mln_numbering_exchange(self, to, MLN_PURPOSE_SET,
                                                (MlnBytes){.len = 3, .data = {AUTO_ID, flags, id}});

  exchange.new_id = to == 0 ? id : 0;
  exchange.settle_ms = to == MLN_ID_BROADCAST ? BROADCAST_MS : 0;
  mln_numbering_ask(self, &exchange, tries, next);
}

static void
look_for(MlnNumbering *self, guint8 id, guint tries, MlnNumberingFunc next)
{
  MlnExchange exchange =
      mln_numbering_exchange(self, id, MLN_PURPOSE_GET,
                             mln_model_feature(self->spec.chain.model, MLN_POWER)->command->get);

  mln_numbering_ask(self, &exchange, tries, next);
}

static gboolean
note_run(MlnNumbering *self)
{
  if (mln_journal_note_run(self->job->journal, &self->run, &self->job->error))
    return TRUE;
  mln_numbering_end(self);
  return FALSE;
}

static void
fail_at_next(MlnNumbering *self, const char *cause)
{
  /* Translators: the last %s is a sentence such as "It refuses its ID." */
  mln_fail(&self->job->error, MLN_ERROR_NOT_APPLIED,
           _("The numbering stopped at display %u on the cable. %s The displays after it are cut "
             "off until the numbering is resumed."),
           self->run.numbered + 1, cause);
  mln_numbering_end(self);
}

static void
on_sought_beyond(MlnNumbering *self, const MlnReply *reply)
{
  if (reply)
    fail_at_next(self, _("There is no ID above 99 to give it."));
  else
    mln_numbering_check(self);
}

static void on_sought(MlnNumbering *self, const MlnReply *reply);

static void
go_on(MlnNumbering *self, const MlnReply *unused)
{
  self->rounds = 0;
  if (self->run.first + self->run.numbered > MLN_NUMBERING_ID_MAX)
    look_for(self, 0, SILENT_ROUNDS, on_sought_beyond);
  else if (self->resumes)
    look_for(self, next_id(self), SILENT_ROUNDS, on_sought);
  else
    name_next(self, NULL);
}

static void
on_opened(MlnNumbering *self, const MlnReply *reply)
{
  if (!reply || reply->kind != MLN_REPLY_DONE) {
    fail_at_next(self, reply ? _("It refuses to pass commands on.")
                             : _("It does not answer to its new ID."));
    return;
  }
  mln_numbering_set_done(self, self->run.numbered + 1);
  if (note_run(self))
    go_on(self, NULL);
}

static void
open_output(MlnNumbering *self)
{
  set(self, next_id(self), OPEN_OUTPUT, next_id(self), TRIES, on_opened);
}

/* The display may have its ID from a run that stopped, or from a Set whose reply was lost. */
static void
on_sought(MlnNumbering *self, const MlnReply *reply)
{
  if (reply)
    open_output(self);
  else if (self->rounds < SILENT_ROUNDS)
    name_next(self, NULL);
  else
    mln_numbering_check(self);
}

static void
on_named(MlnNumbering *self, const MlnReply *reply)
{
  /* After a display at ID 0, none has an ID from the stopped run. */
  self->resumes &= !reply;
  if (!reply)
    look_for(self, next_id(self), 1, on_sought);
  else if (reply->kind == MLN_REPLY_DONE)
    open_output(self);
  else
    fail_at_next(self, _("It refuses its ID."));
}

/* Repeating this is safe, since the output stays shut. */
static void
name_next(MlnNumbering *self, const MlnReply *unused)
{
  self->rounds++;
  set(self, 0, SHUT_OUTPUT, next_id(self), 1, on_named);
}

static void
shut_all(MlnNumbering *self, const MlnReply *unused)
{
  set(self, MLN_ID_BROADCAST, SHUT_OUTPUT, KEEP_ID, 1, go_on);
}

void
mln_numbering_run_samsung(MlnNumbering *self)
{
  /* A power cut may have opened the outputs since a run stopped. So they are shut again, and the
   * chain is gone through from its start, keeping the IDs that it has. */
  self->resumes &= self->run.numbered > 0;
  if (!note_run(self))
    return;
  self->run.numbered = 0;
  if (self->resumes)
    shut_all(self, NULL);
  else
    set(self, MLN_ID_BROADCAST, RESET_ID, KEEP_ID, 1, shut_all);
}
