#include "sim/timers.h"

#include "model/feature.h"
#include "protocol/lg-timers.h"

static MlnTimerLists
lists_of(MlnSimPanel *panel)
{
  MlnTimerLists lists = panel->timers;

  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++)
    lists.sides[side].is_on = mln_sim_panel_get(panel, mln_timer_switches[side]).on;
  for (guint i = 0; i < panel->timer_inputs.len; i++)
    lists.sides[MLN_TIMERS_ON].timers[i].input = panel->timer_inputs.data[i];
  return lists;
}

void
mln_sim_timers_show(MlnSimPanel *panel, const MlnCommand *command)
{
  MlnTimerLists lists = lists_of(panel);
  MlnTimerPages pages;

  if (mln_timer_lists_to_pages(command, &lists, &panel->timer_pages, &pages))
    panel->slots[command->index].report = mln_timer_pages_to_report(command, &pages);
}

void
mln_sim_timers_put(MlnSimPanel *panel, const MlnFeature *page, const MlnSchedule *schedule)
{
  guint nth = page->index - page->command->features[0]->index;
  MlnTimerLists lists = lists_of(panel);
  MlnTimerPages pages;

  if (!mln_timer_lists_to_pages(page->command, &lists, &panel->timer_pages, &pages))
    return;
  pages.pages[nth] = *schedule;
  pages.known |= 1U << nth;
  pages.own = pages.known;
  if (!mln_timer_lists_change(page->command, &lists, &pages, &pages, NULL))
    return;
  panel->timers = lists;
  panel->timer_pages = pages;
  panel->timer_inputs.len = 0;
  for (MlnListedTimer *timer = panel->timers.sides[MLN_TIMERS_ON].timers;
       timer < panel->timers.sides[MLN_TIMERS_ON].timers + lists.sides[MLN_TIMERS_ON].len;
       timer++) {
    mln_bytes_append_byte(&panel->timer_inputs, timer->input);
    timer->input = MLN_TIMER_NO_INPUT;
  }
  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++)
    mln_sim_panel_put(panel, mln_timer_switches[side], mln_value_switch(lists.sides[side].is_on));
}

static void
delete_timer(MlnSimPanel *panel, MlnTimerSide side, guint nth)
{
  MlnTimerList *list = &panel->timers.sides[side];
  MlnBytes *inputs = &panel->timer_inputs;

  memmove(list->timers + nth, list->timers + nth + 1, (--list->len - nth) * sizeof *list->timers);
  if (side == MLN_TIMERS_ON && nth < inputs->len)
    memmove(inputs->data + nth, inputs->data + nth + 1, --inputs->len - nth);
}

/* The manual says of the inputs that a new one comes first, so a new timer does too. */
static MlnReplyKind
change_list(MlnSimPanel *panel, MlnTimerSide side, const guint8 *data, gboolean is_applied)
{
  MlnTimerList *list = &panel->timers.sides[side];
  guint slot = data[0] - (guint)MLN_LG_TIMER_DELETE;

  if (slot <= list->len && data[1] == 0xFF && data[2] == 0xFF) {
    for (guint i = list->len; is_applied && i-- > 0;)
      if (slot == 0 || slot == i + 1)
        delete_timer(panel, side, i);
    return MLN_REPLY_DONE;
  }
  if (!mln_timer_days_of(data[0]) || data[1] > 23 || data[2] > 59 || list->len == MLN_TIMERS_MAX)
    return MLN_REPLY_REFUSED;
  if (is_applied) {
    memmove(list->timers + 1, list->timers, list->len++ * sizeof *list->timers);
    list->timers[0] =
        (MlnListedTimer){.days = mln_timer_days_of(data[0]), .minute = data[1] * 60 + data[2]};
  }
  return MLN_REPLY_DONE;
}

static MlnReplyKind
add_input(MlnSimPanel *panel, const MlnFeature *page, guint8 code, gboolean is_applied)
{
  MlnValue input = mln_feature_choice_of_code(page, code, MLN_PURPOSE_SET);
  MlnBytes *inputs = &panel->timer_inputs;

  if (mln_value_has_code(&input) || code == MLN_TIMER_NO_INPUT)
    return MLN_REPLY_REFUSED;
  if (is_applied && inputs->len < panel->timers.sides[MLN_TIMERS_ON].len) {
    memmove(inputs->data + 1, inputs->data, inputs->len++);
    inputs->data[0] = code;
  }
  return MLN_REPLY_DONE;
}

static void
report(const MlnSimPanel *panel, const MlnTimerList *list, guint8 asked, MlnReply *reply)
{
  guint nth = asked - MLN_LG_TIMER_READ - 1U;

  if (nth >= (list ? list->len : panel->timer_inputs.len))
    return;
  reply->kind = MLN_REPLY_REPORT;
  reply->data = list ? (MlnBytes){.len = 3,
                                  .data = {mln_timer_repeat_of(list->timers[nth].days),
                                           (guint8)(list->timers[nth].minute / 60),
                                           (guint8)(list->timers[nth].minute % 60)}}
                     : (MlnBytes){.len = 2, .data = {asked, panel->timer_inputs.data[nth]}};
}

gboolean
mln_sim_timers_answer(MlnSimPanel *panel, const MlnRequest *request, gboolean only_pretend,
                      MlnReply *reply)
{
  const MlnBytes *body = &request->body;
  const MlnFeature *page =
      body->data[0] == 'f' ? mln_model_feature(panel->model, "schedule-1") : NULL;
  gboolean is_off = body->data[1] == MLN_LG_TIMER_LISTS[MLN_TIMERS_OFF];
  gboolean is_list = is_off || body->data[1] == MLN_LG_TIMER_LISTS[MLN_TIMERS_ON];
  MlnTimerSide side = is_off ? MLN_TIMERS_OFF : MLN_TIMERS_ON;

  if (!page || !mln_command_has_flag(page->command, MLN_COMMAND_FLAG_TIMER_LISTS) ||
      (!is_list && body->data[1] != MLN_LG_TIMER_INPUTS) || !mln_sim_panel_is_on(panel))
    return FALSE;

  MlnSimSlot *slot = &panel->slots[page->command->index];
  MlnSimManner manner = slot->manner != MLN_SIM_OBEYS ? slot->manner : panel->manner;
  gboolean is_get = body->data[2] > MLN_LG_TIMER_READ;
  gboolean is_applied = !only_pretend && manner != MLN_SIM_IGNORES_SET;
  if (body->len != (is_list ? 5 : is_get ? 4 : 3)) {
    mln_sim_panel_violate(panel, request, "its data has the wrong length");
  } else if (manner == MLN_SIM_REFUSES_ALL || panel->is_playing ||
             mln_clock_now() < panel->warm_at) {
    return TRUE;
  } else if (is_get) {
    slot->gets++;
    report(panel, is_list ? &panel->timers.sides[side] : NULL, body->data[2], reply);
  } else if (manner != MLN_SIM_REFUSES_SET) {
    reply->kind = is_list ? change_list(panel, side, body->data + 2, is_applied)
                          : add_input(panel, page, body->data[2], is_applied);
    slot->sets += reply->kind == MLN_REPLY_DONE && is_applied ? 1 : 0;
  }
  return TRUE;
}
