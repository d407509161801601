/* NEC's Auto ID, in which the first display numbers those on its LAN output, and says when it is
 * done. The M series can also be told where to begin, and asked how far it has got. */
#include "job/job-private.h"
#include "job/number/numbering-private.h"

#include <glib/gi18n.h>

#define START 0x01
#define DONE 0x02
#define SEARCH 0x05
#define APPLY 0x06
#define STATUS 0x07
#define SET_ITEM 0x0E
#define GET_ITEM 0x0F

#define ITEM_IDS_ONLY 0x00
#define ITEM_LEN 6
#define STATE_FOUND 0x02
#define STATE_ADDRESSED 0x04

#define TRIES 2
#define LISTEN_MS 4000
/* NEC's SDK waits for 30 s. */
#define PATIENCE_MS 60000

static void listen_for_end(MlnNumbering *self, const MlnReply *unused);

static MlnExchange
exchange_for(const MlnNumbering *self, guint8 what)
{
  MlnExchange exchange =
      mln_numbering_exchange(self, self->spec.chain.id, MLN_PURPOSE_RAW,
                             (MlnBytes){.len = 4, .data = {'A', 0xCA, 0x0A, what}});

  /* The first display's own ID may change at any moment. */
  exchange.new_id = self->run.first != self->spec.chain.id ? (guint8)self->run.first : 0;
  return exchange;
}

static void
ask(MlnNumbering *self, guint8 what, guint tries, MlnNumberingFunc next)
{
  MlnExchange exchange = exchange_for(self, what);

  mln_numbering_ask(self, &exchange, tries, next);
}

static gboolean
is_report(const MlnReply *reply, guint len)
{
  return reply && reply->kind == MLN_REPLY_REPORT && reply->data.len >= len;
}

static void
fail(MlnNumbering *self, MlnError code, const char *message)
{
  mln_fail(&self->job->error, code, "%s", message);
  mln_numbering_end(self);
}

static void
check(MlnNumbering *self, const MlnReply *unused)
{
  mln_numbering_check(self);
}

static void
on_found_all(MlnNumbering *self, const MlnReply *unused)
{
  if (self->must_apply)
    ask(self, APPLY, TRIES, check);
  else
    mln_numbering_check(self);
}

static void
on_failure_acknowledged(MlnNumbering *self, const MlnReply *unused)
{
  fail(self, MLN_ERROR_NOT_APPLIED,
       _("The first display reports that Auto ID failed. Check the LAN cables between the "
         "displays."));
}

static void
on_status(MlnNumbering *self, const MlnReply *reply)
{
  if (!is_report(reply, 2) ||
      (reply->data.data[0] != STATE_FOUND && reply->data.data[0] != STATE_ADDRESSED)) {
    listen_for_end(self, NULL);
    return;
  }
  mln_numbering_set_done(self, reply->data.data[1]);
  on_found_all(self, NULL);
}

/* In the manual, the display sends a result and a count, and wants a reply. In the SDK it sends a
 * frame of another type, and gets none. */
static void
on_heard_end(MlnNumbering *self, const MlnReply *reply)
{
  if (is_report(reply, 2)) {
    MlnExchange answer = mln_numbering_exchange(
        self, reply->id, MLN_PURPOSE_RAW, (MlnBytes){.len = 5, .data = {'B', 0xCB, 0x0A, DONE, 0}});

    answer.timeout_ms = answer.gap_ms;
    mln_numbering_set_done(self, reply->data.data[1]);
    mln_numbering_ask(self, &answer, 1,
                      reply->data.data[0] ? on_failure_acknowledged : on_found_all);
  } else if (reply && reply->kind == MLN_REPLY_DONE) {
    on_found_all(self, NULL);
  } else if (mln_clock_now() >= self->give_up_at) {
    fail(self, MLN_ERROR_UNCONFIRMED,
         _("The first display has not said within a minute that Auto ID is done. Search the chain "
           "to see which IDs it has now."));
  } else if (self->is_extended) {
    MlnExchange status = exchange_for(self, STATUS);

    if (status.new_id && self->rounds++ % 2)
      status.request.id = status.new_id;
    mln_numbering_ask(self, &status, 1, on_status);
  } else {
    listen_for_end(self, NULL);
  }
}

static void
listen_for_end(MlnNumbering *self, const MlnReply *unused)
{
  MlnExchange exchange = exchange_for(self, DONE);

  exchange.only_listens = TRUE;
  exchange.gap_ms = 0;
  exchange.timeout_ms = LISTEN_MS;
  mln_numbering_ask(self, &exchange, 1, on_heard_end);
}

/* If the acknowledgement is lost or collides with others, Auto ID may run all the same. */
static void
on_started(MlnNumbering *self, const MlnReply *reply)
{
  self->give_up_at = mln_clock_now() + MLN_MS(PATIENCE_MS);
  if (!reply || is_report(reply, 0)) {
    listen_for_end(self, NULL);
  } else if (self->is_extended && !self->must_apply) {
    /* The M series' manual names both ways to start. */
    self->must_apply = TRUE;
    ask(self, SEARCH, 1, on_started);
  } else {
    fail(self, MLN_ERROR_REFUSED,
         _("The first display refuses Auto ID. Only models that are chained by LAN have it."));
  }
}

static void
on_item_set(MlnNumbering *self, const MlnReply *reply)
{
  if (is_report(reply, 0))
    ask(self, START, 1, on_started);
  else
    fail(self, MLN_ERROR_REFUSED,
         self->is_extended ? _("The first display refuses the settings for Auto ID.")
                           : _("This model numbers a chain only from ID 1."));
}

/* The M series may have been set to give out IP addresses as well, or to begin elsewhere. */
static void
on_item_read(MlnNumbering *self, const MlnReply *reply)
{
  static const guint8 usual[ITEM_LEN] = {ITEM_IDS_ONLY, 192, 168, 0, 1, 1};
  MlnExchange exchange = exchange_for(self, SET_ITEM);
  guint8 item[ITEM_LEN];

  self->is_extended = is_report(reply, ITEM_LEN);
  memcpy(item, self->is_extended ? reply->data.data : usual, ITEM_LEN);
  if (item[0] == ITEM_IDS_ONLY && item[ITEM_LEN - 1] == self->run.first) {
    ask(self, START, 1, on_started);
    return;
  }
  item[0] = ITEM_IDS_ONLY;
  item[ITEM_LEN - 1] = (guint8)self->run.first;
  mln_bytes_append(&exchange.request.body, item, ITEM_LEN);
  mln_numbering_ask(self, &exchange, TRIES, on_item_set);
}

void
mln_numbering_run_nec(MlnNumbering *self)
{
  ask(self, GET_ITEM, TRIES, on_item_read);
}
