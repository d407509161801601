#include "session/timers.h"

#include "model/feature.h"
#include "model/field.h"
#include "protocol/lg-timers.h"
#include "session/retry.h"

#include <glib/gi18n.h>

/* The limit on rounds of reading and writing. A write needs up to four: add, delete, add and
 * switch. The rest allow for lost replies. */
#define ROUNDS_MAX 12
#define SETS_MAX (3 * MLN_TIMERS_MAX)

/* The reads, in order. The display refuses to read an empty slot, but in some states it refuses
 * everything. To tell these apart, the switches, which always exist, are read first and last. */
typedef enum {
  ASK_ON_SWITCH,
  ASK_ON_TIMERS,
  ASK_INPUTS,
  ASK_OFF_TIMERS,
  ASK_OFF_SWITCH,
  ASK_NOTHING,
} Question;

struct MlnTimerWork {
  Question question;
  guint asked; /* how many slots or inputs of this question have been read */
  MlnTimerLists held;
  gboolean asks_again; /* this slot or input has been refused once */

  /* The rest is for a write. */
  MlnTimerLists first;
  MlnTimerLists wanted;
  MlnTimerPages before;
  MlnTimerPages after;
  MlnBytes sets[SETS_MAX];
  guint n_sets;
  guint sent;
  guint rounds;
  MlnListedTimer bare; /* an on timer whose input may not have been sent; days is 0 if none */
  gboolean is_undoing; /* the write has failed, and @wanted is @first */
  gboolean was_refused;
};

gboolean
mln_op_is_for_timers(const MlnOp *op)
{
  return op->home && mln_command_has_flag(op->home, MLN_COMMAND_FLAG_TIMER_LISTS);
}

gboolean
mln_timers_is_on(const MlnOp *op, MlnTimerSide side)
{
  return op->timers->held.sides[side].is_on;
}

void
mln_timers_doubt(MlnOp *op)
{
  if (!op->timers)
    return;
  op->timers->question = ASK_ON_SWITCH;
  op->timers->asked = 0;
  op->timers->asks_again = FALSE;
  op->timers->held = (MlnTimerLists){0};
  op->timers->n_sets = op->timers->sent = 0;
}

static MlnBytes
body_of(char letter, guint8 len, guint first, guint second, guint third)
{
  return (MlnBytes){.len = 2 + len,
                    .data = {'f', (guint8)letter, (guint8)first, (guint8)second, (guint8)third}};
}

static MlnTimerSide
side_of(Question question)
{
  return question < ASK_OFF_TIMERS ? MLN_TIMERS_ON : MLN_TIMERS_OFF;
}

static MlnRequest
compose_question(const MlnTimerWork *work)
{
  MlnTimerSide side = side_of(work->question);
  MlnRequest request = {.purpose = MLN_PURPOSE_GET};

  if (work->question == ASK_ON_SWITCH || work->question == ASK_OFF_SWITCH)
    request.body = body_of(MLN_LG_TIMER_SWITCHES[side], 1, 0xFF, 0, 0);
  else if (work->question == ASK_INPUTS)
    request.body =
        body_of(MLN_LG_TIMER_INPUTS, 2,
                MLN_LG_TIMER_READ + work->held.sides[side].timers[work->asked].slot, 0xFF, 0);
  else
    request.body =
        body_of(MLN_LG_TIMER_LISTS[side], 3, MLN_LG_TIMER_READ + work->asked + 1, 0xFF, 0xFF);
  request.report_length = request.body.len - 2;
  return request;
}

MlnOpMove
mln_timers_next(MlnOp *op, MlnRequest *request)
{
  if (!op->timers)
    op->timers = g_new0(MlnTimerWork, 1);
  if (op->given_up) {
    mln_op_fail(op, MLN_ERROR_UNCONFIRMED,
                op->progress.was_sent
                    ? _("The display stopped answering, so its timers may be only partly changed")
                    : _("The display does not answer this command"));
    return MLN_OP_ENDED;
  }
  if (op->timers->question != ASK_NOTHING) {
    *request = compose_question(op->timers);
    return MLN_OP_GETS;
  }
  *request = (MlnRequest){.purpose = MLN_PURPOSE_SET, .body = op->timers->sets[op->timers->sent]};
  return MLN_OP_SETS;
}

static void
next_question(MlnTimerWork *work)
{
  work->asked = 0;
  work->question++;
  if (work->question == ASK_INPUTS && work->held.sides[MLN_TIMERS_ON].len == 0)
    work->question++;
}

/* Adds the reported timer in @data to @list, unless the slot is empty. Returns FALSE if @data is
 * invalid. */
static gboolean
take_timer(MlnTimerList *list, guint slot, const guint8 *data)
{
  if (data[0] == 0x00 || data[0] == 0xFF)
    return TRUE;
  if (!mln_timer_days_of(data[0]) || data[1] > 23 || data[2] > 59)
    return FALSE;
  list->timers[list->len++] = (MlnListedTimer){
      .days = mln_timer_days_of(data[0]), .slot = (guint8)slot, .minute = data[1] * 60 + data[2]};
  return TRUE;
}

/* LG has two codes for one input. Converts either to the one that the table lists in "choices". */
static guint8
offered_code(const MlnFeature *page, guint8 code)
{
  MlnValue input = mln_feature_choice_of_code(page, code, MLN_PURPOSE_GET);
  const MlnChoice *choice = mln_feature_choice(page, input.text);

  return choice ? (guint8)choice->code : code;
}

static gboolean
take_answer(const MlnOpContext *context, const MlnOp *op, const MlnReply *reply, GError **error)
{
  MlnTimerWork *work = op->timers;
  MlnTimerList *list = &work->held.sides[side_of(work->question)];
  gboolean is_reported = reply->kind == MLN_REPLY_REPORT;
  gboolean is_sound = TRUE;
  guint count = 0;

  if (work->question == ASK_ON_SWITCH || work->question == ASK_OFF_SWITCH) {
    if (!is_reported && op->kind == MLN_CALL_READ && context->presence->power != MLN_POWER_OFF)
      return mln_fail(error, MLN_ERROR_ABSENT,
                      _("The display does not give this value in its present state"));
    if (!is_reported) {
      g_propagate_error(error, mln_presence_explain_refusal(context->presence, reply->kind));
      return FALSE;
    }
    list->is_on = reply->data.data[0] == 1;
    is_sound = reply->data.data[0] <= 1;
  } else if (is_reported && work->question == ASK_INPUTS) {
    MlnListedTimer *timer = &list->timers[work->asked];

    timer->input = offered_code(op->home->features[0], reply->data.data[1]);
    is_sound = reply->data.data[0] == MLN_LG_TIMER_READ + timer->slot;
    count = list->len;
  } else if (is_reported) {
    is_sound = take_timer(list, work->asked + 1, reply->data.data);
    count = MLN_TIMERS_MAX;
  }
  if (++work->asked >= count)
    next_question(work);
  return is_sound || mln_fail(error, MLN_ERROR_ABSENT,
                              _("The display gives its timers in a form that Mullion does not "
                                "know. Use the display’s menu for them."));
}

/* The pages as they were last read, or else as they were last written. */
static MlnTimerPages
recall_pages(const MlnReportCache *cache, const MlnCommand *command)
{
  MlnTimerPages pages = {0};

  if (cache->timer_pages)
    return *cache->timer_pages;
  for (guint nth = 0; nth < MLN_TIMERS_MAX; nth++) {
    const MlnValue *kept = mln_settings_get(cache->remembered, command->features[nth]->name);
    MlnValue value = kept ? *kept : (MlnValue){0};

    value.origin = (MlnOrigin){0};
    if (kept && mln_feature_accept(command->features[nth], &value, NULL) &&
        !value.schedule.only_switch) {
      pages.pages[nth] = value.schedule;
      pages.own = pages.known |= 1U << nth;
    }
  }
  return pages;
}

static gboolean
read_pages(const MlnOpContext *context, const MlnOp *op, const MlnTimerPages *before,
           MlnBytes *report, GError **error)
{
  MlnTimerPages pages;

  if (!mln_timer_lists_to_pages(op->home, &op->timers->held, before, &pages))
    return mln_fail(error, MLN_ERROR_REFUSED,
                    _("The display has more timers than seven schedules can show. Use the "
                      "display’s menu for them."));
  g_free(context->cache->timer_pages);
  context->cache->timer_pages = g_memdup2(&pages, sizeof pages);
  *report = mln_timer_pages_to_report(op->home, &pages);
  return TRUE;
}

static guint
page_of(const MlnOp *op, const MlnCallItem *item)
{
  return item->feature->index - op->home->features[0]->index;
}

static gboolean
change_page(MlnTimerWork *work, const MlnOp *op, const MlnCallItem *item, GError **error)
{
  const MlnSchedule *wanted = &item->wanted.schedule;
  guint nth = page_of(op, item);
  MlnSchedule *page = &work->after.pages[nth];

  if (!wanted->only_switch)
    *page = *wanted;
  else if (wanted->enabled && mln_timer_page_is_blank(page))
    return mln_fail(error, MLN_ERROR_INCOMPLETE, _("%s has no times yet"), item->feature->label);
  page->enabled = wanted->enabled;
  work->after.known |= 1U << nth;
  work->after.own |= 1U << nth;
  return TRUE;
}

/* An interrupted write can leave timers that then appear as an extra page. Clears such a page if a
 * page that is being written now covers its timers. */
static void
clear_copies(MlnTimerWork *work, const MlnOp *op)
{
  for (guint i = 0; i < op->items->len; i++)
    for (guint nth = 0; nth < MLN_TIMERS_MAX; nth++)
      if (!(work->after.own & 1U << nth) &&
          mln_timer_page_is_part_of(op->home, &work->after.pages[nth],
                                    &work->after.pages[page_of(op, op->items->pdata[i])])) {
        work->after.pages[nth].days = 0;
        work->after.known &= ~(1U << nth);
      }
}

static gboolean
plan(const MlnOpContext *context, MlnOp *op, GError **error)
{
  MlnTimerWork *work = op->timers;
  MlnTimerPages known = recall_pages(context->cache, op->home);
  MlnBytes report;

  /* Reserve the blank pages that are about to be written. A timer added with the remote control
   * since the last read could otherwise be put on one of them, and be overwritten. */
  for (guint i = 0; context->cache->timer_pages && i < op->items->len; i++)
    if (mln_timer_page_is_blank(&known.pages[page_of(op, op->items->pdata[i])]))
      known.kept_free |= 1U << page_of(op, op->items->pdata[i]);
  if (!read_pages(context, op, &known, &report, error))
    return FALSE;

  work->before = work->after = *context->cache->timer_pages;
  work->first = work->wanted = work->held;
  for (guint i = 0; i < op->items->len; i++)
    if (!change_page(work, op, op->items->pdata[i], error))
      return FALSE;
  clear_copies(work, op);
  op->progress.committed = TRUE;
  return mln_timer_lists_change(op->home, &work->wanted, &work->before, &work->after, error);
}

static void
add_set(MlnTimerWork *work, char letter, guint8 len, guint first, guint second, guint third)
{
  work->sets[work->n_sets++] = body_of(letter, len, first, second, third);
}

static gboolean
has_minute(const MlnTimerList *list, const MlnTimerList *except, int minute)
{
  for (guint i = 0; i < list->len; i++)
    if (list->timers[i].minute == minute && !mln_timer_list_has(except, &list->timers[i]))
      return TRUE;
  return FALSE;
}

/* Queues the Sets that add timers. Adding comes before deleting, so that an interrupted write loses
 * nothing. But a timer with the same time as one that is to be deleted waits for the deletion,
 * because the display may refuse it. */
static void
list_additions(MlnTimerWork *work, MlnTimerSide side)
{
  const MlnTimerList *held = &work->held.sides[side];
  const MlnTimerList *wanted = &work->wanted.sides[side];
  guint room = MLN_TIMERS_MAX - held->len;

  for (const MlnListedTimer *timer = wanted->timers; timer < wanted->timers + wanted->len; timer++)
    if (room > 0 && !mln_timer_list_has(held, timer) && !has_minute(held, wanted, timer->minute)) {
      room--;
      add_set(work, MLN_LG_TIMER_LISTS[side], 3, mln_timer_repeat_of(timer->days),
              (guint)timer->minute / 60, (guint)timer->minute % 60);
      if (timer->input != MLN_TIMER_NO_INPUT)
        add_set(work, MLN_LG_TIMER_INPUTS, 1, timer->input, 0, 0);
    }
}

/* Queues the Sets that delete timers, last slot first, so that the other slot numbers stay
 * valid. */
static void
list_deletions(MlnTimerWork *work, MlnTimerSide side)
{
  const MlnTimerList *held = &work->held.sides[side];

  for (guint i = held->len; i-- > 0;)
    if (!mln_timer_list_has(&work->wanted.sides[side], &held->timers[i]))
      add_set(work, MLN_LG_TIMER_LISTS[side], 3, MLN_LG_TIMER_DELETE + held->timers[i].slot, 0xFF,
              0xFF);
}

/* Whether the on timer that was added last reached the display, but its input did not. */
static gboolean
is_input_owed(const MlnTimerWork *work)
{
  const MlnTimerList *held = &work->held.sides[MLN_TIMERS_ON];

  for (guint i = 0; work->bare.days && i < held->len; i++)
    if (held->timers[i].days == work->bare.days && held->timers[i].minute == work->bare.minute)
      return held->timers[held->len - 1].input == MLN_TIMER_NO_INPUT;
  return FALSE;
}

/* The Sets that can be sent before the lists must be read again. A list is switched off before it
 * is changed, and on only when it is right. */
static void
list_sets(MlnTimerWork *work)
{
  work->n_sets = work->sent = 0;
  if (is_input_owed(work) && !work->was_refused) {
    add_set(work, MLN_LG_TIMER_INPUTS, 1, work->bare.input, 0, 0);
    return;
  }
  work->bare.days = 0;
  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++) {
    gboolean is_on = work->held.sides[side].is_on;
    gboolean wants_on = work->wanted.sides[side].is_on;
    guint before = work->n_sets;

    if (wants_on || !is_on) {
      list_additions(work, side);
      if (work->n_sets == before)
        list_deletions(work, side);
    }
    if (work->n_sets == before && is_on != wants_on)
      add_set(work, MLN_LG_TIMER_SWITCHES[side], 1, wants_on ? 1 : 0, 0, 0);
  }
}

static void
finish(MlnOp *op, const MlnBytes *report, const GError *failure)
{
  for (guint i = 0; i < op->items->len; i++) {
    MlnCallItem *item = op->items->pdata[i];
    g_autoptr(GError) error = failure ? g_error_copy(failure) : NULL;
    MlnValue now = {0};

    if (report->len > 0)
      mln_field_decode(item->feature, report, &now);
    if (!error && !mln_feature_took(&item->wanted, &now))
      mln_fail(&error, MLN_ERROR_NOT_APPLIED, _("The display cannot hold this timer"));
    mln_call_item_finish(item, &now, error);
  }
}

static GError *
explain_failure(const MlnTimerWork *work)
{
  if (work->n_sets > 0)
    return g_error_new_literal(
        MLN_ERROR, MLN_ERROR_NOT_APPLIED,
        _("The display did not take all the changes, so its timers are only partly changed"));
  if (work->was_refused)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_REFUSED,
                               _("The display refused, and its timers are as they were. It takes "
                                 "timers only once its clock is set, and only for inputs that it "
                                 "has."));
  return g_error_new_literal(MLN_ERROR, MLN_ERROR_NOT_APPLIED,
                             _("The display did not apply the change, and its timers are as they "
                               "were"));
}

static void
begin_undoing(MlnTimerWork *work)
{
  work->is_undoing = TRUE;
  work->wanted = work->first;
  work->rounds = 0;
}

/* Call it when a write has read the lists. Plans the next Sets, and returns TRUE if there are
 * any. */
static gboolean
go_on_writing(const MlnOpContext *context, MlnOp *op, MlnBytes *report, GError **error)
{
  MlnTimerWork *work = op->timers;

  if (!op->progress.committed && !plan(context, op, error))
    return FALSE;
  list_sets(work);
  if (work->n_sets > 0 && work->rounds == ROUNDS_MAX && !work->is_undoing) {
    begin_undoing(work);
    list_sets(work);
  }
  if (work->n_sets > 0 && work->rounds++ < ROUNDS_MAX)
    return TRUE;
  if (read_pages(context, op, work->is_undoing ? &work->before : &work->after, report, error) &&
      work->is_undoing)
    g_propagate_error(error, explain_failure(work));
  return FALSE;
}

static void
heard_set(MlnOp *op, const MlnResult *result)
{
  MlnTimerWork *work = op->timers;
  const guint8 *set = work->sets[work->sent++].data;
  gboolean is_answer = mln_result_is_answer(result);
  gboolean is_done = is_answer && result->reply.kind == MLN_REPLY_DONE;

  op->progress.was_sent |= result->sent;
  if (work->sent < work->n_sets && work->sets[work->sent].data[1] == MLN_LG_TIMER_INPUTS)
    work->bare = (MlnListedTimer){.days = mln_timer_days_of(set[2]),
                                  .minute = set[3] * 60 + set[4],
                                  .input = work->sets[work->sent].data[2]};
  else if (is_done)
    work->bare.days = 0;
  if (is_answer && !is_done && work->is_undoing) {
    work->rounds = ROUNDS_MAX;
  } else if (is_answer && !is_done) {
    work->was_refused = TRUE;
    begin_undoing(work);
  }
  if (!is_done || work->sent == work->n_sets)
    mln_timers_doubt(op);
}

/* A refusal ends a list, so a passing one would hide the timers behind it. A write would then
 * delete them, and a snapshot would lack them. So only a repeated refusal is believed. */
static gboolean
doubts_refusal(const MlnOp *op, const MlnReply *reply)
{
  const MlnTimerWork *work = op->timers;

  return reply->kind != MLN_REPLY_REPORT && !work->asks_again && work->question != ASK_ON_SWITCH &&
         work->question != ASK_OFF_SWITCH;
}

MlnOpMove
mln_timers_heard(const MlnOpContext *context, MlnOp *op, const MlnResult *result, MlnBytes *report,
                 GError **error)
{
  g_autoptr(GError) failure = NULL;

  if (op->timers->question == ASK_NOTHING) {
    heard_set(op, result);
    return MLN_OP_GOES_ON;
  }
  if (!mln_result_is_answer(result))
    return mln_result_allows_retry(result, context->model, &op->tries) ? MLN_OP_GOES_ON
                                                                       : MLN_OP_UNANSWERED;
  op->tries = 0;
  op->timers->asks_again = doubts_refusal(op, &result->reply);
  if (op->timers->asks_again)
    return MLN_OP_GOES_ON;

  gboolean is_sound = take_answer(context, op, &result->reply, &failure);
  if (is_sound && op->timers->question != ASK_NOTHING)
    return MLN_OP_GOES_ON;
  if (op->kind == MLN_CALL_READ) {
    MlnTimerPages known = recall_pages(context->cache, op->home);

    if (!is_sound)
      g_propagate_error(error, g_steal_pointer(&failure));
    else
      read_pages(context, op, &known, report, error);
    return MLN_OP_ENDED;
  }
  if (is_sound && go_on_writing(context, op, report, &failure))
    return MLN_OP_GOES_ON;
  if (!is_sound && op->progress.was_sent) {
    g_clear_error(&failure);
    mln_fail(&failure, MLN_ERROR_UNCONFIRMED,
             _("The timers could not be read back, and may be only partly changed"));
  }
  finish(op, report, failure);
  return MLN_OP_ENDED;
}
