#include "model/timer-lists.h"

#include "base/error.h"
#include "model/feature.h"
#include "model/field.h"

#include <glib/gi18n.h>

#define PAGE_BYTES 7

const char *const mln_timer_switches[] = {"on-timers", "off-timers"};

/* The days of each repeat code, starting with code 1. */
static const guint8 repeats[] = {MLN_TIMER_ONCE, MLN_EVERY_DAY, 0x1F, 0x3F, 0x60, 0x40,
                                 0x01,           0x02,          0x04, 0x08, 0x10, 0x20};

guint8
mln_timer_days_of(guint8 repeat)
{
  return repeat >= 1 && repeat <= G_N_ELEMENTS(repeats) ? repeats[repeat - 1] : 0;
}

guint8
mln_timer_repeat_of(guint8 days)
{
  const guint8 *found = memchr(repeats, days, sizeof repeats);

  return found ? (guint8)(found - repeats + 1) : 0;
}

static gboolean
differ_only_in_days(const MlnListedTimer *a, const MlnListedTimer *b)
{
  return a->minute == b->minute && a->input == b->input && !((a->days ^ b->days) & MLN_TIMER_ONCE);
}

gboolean
mln_timer_list_has(const MlnTimerList *list, const MlnListedTimer *timer)
{
  for (guint i = 0; i < list->len; i++)
    if (differ_only_in_days(&list->timers[i], timer) && list->timers[i].days == timer->days)
      return TRUE;
  return FALSE;
}

/* Those of @timer's days on which @list has a timer with the same time and input. */
static guint8
days_held(const MlnTimerList *list, const MlnListedTimer *timer)
{
  guint8 days = 0;

  for (guint i = 0; i < list->len; i++)
    if (differ_only_in_days(&list->timers[i], timer))
      days |= list->timers[i].days;
  return days & timer->days;
}

/* Adds @timer to @list, merging its days into any entry with the same time and input. The merged
 * days need not match a repeat code. */
static void
merge(MlnTimerList *list, const MlnListedTimer *timer)
{
  for (guint i = 0; i < list->len; i++)
    if (differ_only_in_days(&list->timers[i], timer)) {
      list->timers[i].days |= timer->days;
      return;
    }
  if (timer->days)
    list->timers[list->len++] = *timer;
}

static void
subtract(MlnTimerList *list, const MlnListedTimer *timer)
{
  for (guint i = 0; i < list->len; i++)
    if (differ_only_in_days(&list->timers[i], timer))
      list->timers[i].days &= (guint8)~timer->days;
}

static guint8
days_later(guint8 days, guint count)
{
  return (guint8)(days == MLN_TIMER_ONCE ? days
                                         : (days << count | days >> (7 - count)) & MLN_EVERY_DAY);
}

/* The on or off timer of @page. Its days are 0 if the page has no such timer. */
static MlnListedTimer
timer_of(const MlnCommand *command, const MlnSchedule *page, MlnTimerSide side)
{
  MlnListedTimer timer = {.minute = side == MLN_TIMERS_ON ? page->on : page->off};
  const MlnChoice *input = mln_feature_choice(command->features[0], page->input);
  guint32 code = input ? input->code : MLN_TIMER_NO_INPUT;

  if (timer.minute != MLN_TIME_UNSET && page->days)
    timer.days = page->weekly ? page->days : MLN_TIMER_ONCE;
  if (side == MLN_TIMERS_OFF && page->off < page->on)
    timer.days = days_later(timer.days, 1);
  if (side == MLN_TIMERS_ON && !input)
    mln_choice_read_code(page->input, &code);
  timer.input = side == MLN_TIMERS_ON ? (guint8)code : MLN_TIMER_NO_INPUT;
  return timer;
}

gboolean
mln_timer_page_is_blank(const MlnSchedule *page)
{
  return (page->on == MLN_TIME_UNSET && page->off == MLN_TIME_UNSET) || !page->days;
}

gboolean
mln_timer_page_is_part_of(const MlnCommand *command, const MlnSchedule *page,
                          const MlnSchedule *other)
{
  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++) {
    MlnListedTimer timer = timer_of(command, page, side);
    MlnTimerList list = {.len = 1, .timers = {timer_of(command, other, side)}};

    if (days_held(&list, &timer) != timer.days)
      return FALSE;
  }
  return page->enabled && other->enabled;
}

/* Lists to pages. */

typedef struct {
  const MlnCommand *command;
  const MlnTimerLists *lists;
  MlnTimerLists left; /* the merged timers that are not on a page yet */
  MlnTimerPages *pages;
  /* New pages, made from the leftover timers. */
  MlnSchedule found[MLN_N_TIMER_LISTS * MLN_TIMERS_MAX];
  guint n_found;
} Paging;

/* Keeps a previously known @page at index @nth if the display still has its timers, or if it is a
 * disabled page that Mullion wrote. */
static void
keep_page(Paging *paging, MlnSchedule page, guint nth, gboolean is_own)
{
  gboolean is_held = TRUE;
  gboolean is_unclaimed = FALSE;
  gboolean all_on = TRUE;
  gboolean all_off = TRUE;

  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++) {
    const MlnTimerList *list = &paging->lists->sides[side];
    MlnListedTimer timer = timer_of(paging->command, &page, side);

    is_held &= days_held(list, &timer) == timer.days;
    is_unclaimed |= days_held(&paging->left.sides[side], &timer) != 0;
    all_on &= !timer.days || list->is_on;
    all_off &= !timer.days || !list->is_on;
  }
  if (!(is_held && (all_on || all_off)) && (page.enabled || !is_own))
    return;

  page.enabled = is_held && all_on && (page.enabled || is_unclaimed);
  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++) {
    MlnListedTimer timer = timer_of(paging->command, &page, side);

    if (page.enabled == paging->lists->sides[side].is_on)
      subtract(&paging->left.sides[side], &timer);
  }
  paging->pages->pages[nth] = page;
  paging->pages->known |= 1U << nth;
  paging->pages->own |= is_own ? 1U << nth : 0;
}

static MlnSchedule
blank_page(const MlnCommand *command)
{
  MlnSchedule page = {.on = MLN_TIME_UNSET, .off = MLN_TIME_UNSET};

  g_strlcpy(page.input, command->features[0]->choices[0].name, sizeof page.input);
  return page;
}

/* The start days of a page that pairs @on, which may be NULL, with @off. If the page runs past
 * midnight, they are one day before @off's days. */
static guint8
start_days(const MlnListedTimer *on, const MlnListedTimer *off)
{
  return on && off->minute < on->minute ? days_later(off->days, 6) : off->days;
}

/* Makes a page from the days that @on and @off have in common, and removes those days from both.
 * One of the two may be NULL. */
static void
add_page(Paging *paging, MlnListedTimer *on, MlnListedTimer *off)
{
  guint8 days = (on ? on->days : 0xFF) & (off ? start_days(on, off) : 0xFF);
  MlnSchedule page = blank_page(paging->command);

  page.enabled = paging->lists->sides[on ? MLN_TIMERS_ON : MLN_TIMERS_OFF].is_on;
  page.weekly = days != MLN_TIMER_ONCE;
  page.days = page.weekly ? days : MLN_EVERY_DAY;
  if (on) {
    MlnValue input =
        mln_feature_choice_of_code(paging->command->features[0], on->input, MLN_PURPOSE_GET);

    page.on = on->minute;
    g_strlcpy(page.input, input.text, sizeof page.input);
    on->days &= (guint8)~days;
  }
  if (off) {
    page.off = off->minute;
    off->days &= (guint8)~timer_of(paging->command, &page, MLN_TIMERS_OFF).days;
  }
  paging->found[paging->n_found++] = page;
}

/* Finds the off timer to pair with @on: the earliest one after it with the same days. Unless
 * @is_strict, either set of days may be a subset of the other. Returns NULL if there is none. */
static MlnListedTimer *
find_partner(MlnTimerList *offs, const MlnListedTimer *on, gboolean is_strict)
{
  MlnListedTimer *best = NULL;
  int shortest = MLN_MINUTES_PER_DAY;

  for (MlnListedTimer *off = offs->timers; off < offs->timers + offs->len; off++) {
    guint8 days = start_days(on, off);
    guint8 shared = days & on->days;
    int length = (off->minute - on->minute + MLN_MINUTES_PER_DAY) % MLN_MINUTES_PER_DAY;

    if (shared && (is_strict ? days == on->days : shared == days || shared == on->days) &&
        length > 0 && length < shortest) {
      best = off;
      shortest = length;
    }
  }
  return best;
}

static int
by_day_and_time(const void *first, const void *second)
{
  const MlnListedTimer *a = first;
  const MlnListedTimer *b = second;
  int order = g_bit_nth_lsf(a->days, -1) - g_bit_nth_lsf(b->days, -1);

  return order ? order : a->minute != b->minute ? a->minute - b->minute : a->input - b->input;
}

/* Pairs the leftover on and off timers into pages. They are sorted first, so that the same timers
 * always give the same pages. */
static void
find_pages(Paging *paging)
{
  MlnTimerList *ons = &paging->left.sides[MLN_TIMERS_ON];
  MlnTimerList *offs = &paging->left.sides[MLN_TIMERS_OFF];
  gboolean can_pair =
      paging->lists->sides[MLN_TIMERS_ON].is_on == paging->lists->sides[MLN_TIMERS_OFF].is_on;

  qsort(ons->timers, ons->len, sizeof *ons->timers, by_day_and_time);
  qsort(offs->timers, offs->len, sizeof *offs->timers, by_day_and_time);
  for (guint pass = 0; can_pair && pass < 2; pass++)
    for (guint i = 0; i < ons->len; i++)
      for (MlnListedTimer *off; (off = find_partner(offs, &ons->timers[i], pass == 0));)
        add_page(paging, &ons->timers[i], off);
  for (guint i = 0; i < ons->len; i++)
    if (ons->timers[i].days)
      add_page(paging, &ons->timers[i], NULL);
  for (guint i = 0; i < offs->len; i++)
    if (offs->timers[i].days)
      add_page(paging, NULL, &offs->timers[i]);
}

/* Gives the new pages their numbers. It first reuses pages whose timers have changed, then unused
 * pages, and last those that were cleared. Returns FALSE if there are not enough. */
static gboolean
place_found(const Paging *paging, const MlnTimerPages *before)
{
  MlnTimerPages *pages = paging->pages;
  guint placed = 0;

  for (guint pass = 0; pass < 3; pass++)
    for (guint nth = 0; nth < MLN_TIMERS_MAX && placed < paging->n_found; nth++) {
      guint turn = !(before->known & 1U << nth)                   ? 1
                   : mln_timer_page_is_blank(&before->pages[nth]) ? 2
                                                                  : 0;

      if (turn == pass && !((pages->known | before->kept_free) & 1U << nth)) {
        pages->pages[nth] = paging->found[placed++];
        pages->known |= 1U << nth;
      }
    }
  return placed == paging->n_found;
}

static gboolean
make_pages(const MlnCommand *command, const MlnTimerLists *lists, const MlnTimerPages *before,
           MlnTimerPages *pages)
{
  Paging paging = {.command = command, .lists = lists, .pages = pages};

  *pages = (MlnTimerPages){0};
  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++)
    for (guint i = 0; i < lists->sides[side].len; i++)
      merge(&paging.left.sides[side], &lists->sides[side].timers[i]);
  for (guint pass = 0; pass < 2; pass++)
    for (guint nth = 0; nth < MLN_TIMERS_MAX; nth++)
      if (before->known & 1U << nth && !mln_timer_page_is_blank(&before->pages[nth]) &&
          before->pages[nth].enabled == (pass == 0))
        keep_page(&paging, before->pages[nth], nth, (before->own & 1U << nth) != 0);
  find_pages(&paging);
  if (!place_found(&paging, before))
    return FALSE;

  for (guint nth = 0; nth < MLN_TIMERS_MAX; nth++) {
    guint bit = 1U << nth;
    if (pages->known & bit)
      continue;

    gboolean was_blank = before->known & bit && mln_timer_page_is_blank(&before->pages[nth]);
    pages->pages[nth] = was_blank ? before->pages[nth] : blank_page(command);
    pages->known |= was_blank ? bit : 0;
  }
  return TRUE;
}

gboolean
mln_timer_lists_to_pages(const MlnCommand *command, const MlnTimerLists *lists,
                         const MlnTimerPages *before, MlnTimerPages *pages)
{
  /* If the timers do not fit beside the previously known pages, forget those pages and try
   * again. */
  return make_pages(command, lists, before, pages) ||
         (!before->kept_free && make_pages(command, lists, &(MlnTimerPages){0}, pages));
}

/* Pages to lists. */

/* Adds the timers of @wanted that @list lacks, splitting their days into repeat codes, longest
 * first. Returns FALSE if the list is full. */
static gboolean
complete(MlnTimerList *list, const MlnTimerList *wanted)
{
  static const guint8 longest_first[] = {2, 4, 3, 5, 7, 8, 9, 10, 11, 12, 6, 1};

  for (guint i = 0; i < wanted->len; i++)
    for (gsize j = 0; j < G_N_ELEMENTS(longest_first); j++) {
      MlnListedTimer timer = wanted->timers[i];

      timer.days = mln_timer_days_of(longest_first[j]);
      if (timer.days & ~wanted->timers[i].days || days_held(list, &timer))
        continue;
      if (list->len == MLN_TIMERS_MAX)
        return FALSE;
      list->timers[list->len++] = timer;
    }
  return TRUE;
}

/* Makes @list equivalent to @wanted, keeping existing timers where there is room. Returns FALSE if
 * @wanted does not fit. */
static gboolean
rewrite(MlnTimerList *list, const MlnTimerList *wanted)
{
  MlnTimerList kept = {.is_on = list->is_on};
  MlnTimerList fresh = kept;

  for (guint i = 0; i < list->len; i++)
    if (days_held(wanted, &list->timers[i]) == list->timers[i].days)
      kept.timers[kept.len++] = list->timers[i];
  if (complete(&kept, wanted))
    *list = kept;
  else if (complete(&fresh, wanted))
    *list = fresh;
  else
    return FALSE;
  return TRUE;
}

static MlnTimerList
merge_pages(const MlnCommand *command, const MlnTimerPages *pages, MlnTimerSide side,
            gboolean enabled)
{
  MlnTimerList merged = {0};

  for (const MlnSchedule *page = pages->pages; page < pages->pages + MLN_TIMERS_MAX; page++) {
    MlnListedTimer timer = timer_of(command, page, side);

    if (page->enabled == enabled)
      merge(&merged, &timer);
  }
  return merged;
}

/* Switching a list on means deleting its disabled timers, or they would run. Fails if that would
 * lose a page that Mullion did not write. */
static gboolean
check_nothing_is_lost(const MlnCommand *command, const MlnTimerPages *before,
                      const MlnTimerPages *after, MlnTimerSide side, GError **error)
{
  for (guint nth = 0; nth < MLN_TIMERS_MAX; nth++)
    if (!before->pages[nth].enabled && !(after->own & 1U << nth) &&
        timer_of(command, &before->pages[nth], side).days)
      return mln_fail(error, MLN_ERROR_INCOMPLETE,
                      _("%s would be lost, because the display has one switch for all its on "
                        "timers and one for its off timers. Switch those on first, or clear it."),
                      command->features[nth]->label);
  return TRUE;
}

/* Rejects adding an on timer without an input if others have one. The display keeps the inputs in a
 * separate list, which would no longer line up with the timers. */
static gboolean
check_inputs(const MlnTimerList *old, const MlnTimerList *list, GError **error)
{
  gboolean adds_bare = FALSE;
  gboolean has_inputs = FALSE;

  for (const MlnListedTimer *timer = list->timers; timer < list->timers + list->len; timer++) {
    adds_bare |= timer->input == MLN_TIMER_NO_INPUT && !mln_timer_list_has(old, timer);
    has_inputs |= timer->input != MLN_TIMER_NO_INPUT;
  }
  return !adds_bare || !has_inputs ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("On this display, either every on timer has an input or none has"));
}

static gboolean
check_once(const MlnTimerPages *pages, GError **error)
{
  for (const MlnSchedule *page = pages->pages; page < pages->pages + MLN_TIMERS_MAX; page++)
    if (page->enabled && !page->weekly && !mln_timer_page_is_blank(page) &&
        page->days != MLN_EVERY_DAY)
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("On this display, a timer that runs once cannot be given a day. Choose "
                        "every day: it then runs the next time that its time comes."));
  return TRUE;
}

/* Handles a list that no enabled page uses: leaves only the timers of disabled pages in it, and
 * switches it off unless it is empty. */
static void
switch_off(const MlnCommand *command, MlnTimerList *list, const MlnTimerPages *after,
           MlnTimerSide side)
{
  MlnTimerList disabled = merge_pages(command, after, side, FALSE);
  MlnTimerList whole = *list;
  gboolean runs = merge_pages(command, after, MLN_TIMERS_OFF - side, TRUE).len > 0;

  if (!runs && rewrite(&whole, &disabled) && check_inputs(list, &whole, NULL)) {
    *list = whole;
  } else {
    MlnTimerList held = {0};

    for (guint i = 0; i < disabled.len; i++) {
      disabled.timers[i].days = days_held(list, &disabled.timers[i]);
      merge(&held, &disabled.timers[i]);
    }
    rewrite(list, &held);
  }
  list->is_on &= list->len == 0;
}

gboolean
mln_timer_lists_change(const MlnCommand *command, MlnTimerLists *lists, const MlnTimerPages *before,
                       const MlnTimerPages *after, GError **error)
{
  if (!check_once(after, error))
    return FALSE;
  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++) {
    MlnTimerList *list = &lists->sides[side];
    MlnTimerList old = *list;
    MlnTimerList running = merge_pages(command, after, side, TRUE);

    if (running.len == 0) {
      switch_off(command, list, after, side);
      continue;
    }
    if (!list->is_on && !check_nothing_is_lost(command, before, after, side, error))
      return FALSE;
    if (!rewrite(list, &running))
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("The display has room for only 7 on timers and 7 off timers. Each day "
                        "takes one, unless it is part of every day, Monday to Friday, Monday to "
                        "Saturday or the weekend."));
    if (!check_inputs(&old, list, error))
      return FALSE;
    list->is_on = TRUE;
  }
  return TRUE;
}

MlnBytes
mln_timer_pages_to_report(const MlnCommand *command, const MlnTimerPages *pages)
{
  MlnBytes report = command->report.bits;

  for (guint nth = 0; nth < MLN_TIMERS_MAX; nth++)
    mln_field_encode(command->features[nth],
                     &(MlnValue){.type = MLN_VALUE_SCHEDULE, .schedule = pages->pages[nth]},
                     MLN_PURPOSE_GET, &report);
  return report;
}

void
mln_timer_page_place(MlnFeature *feature, guint nth)
{
  static const MlnPart parts[PAGE_BYTES] = {
      MLN_PART_ENABLED,    MLN_PART_ON_HOUR, MLN_PART_ON_MINUTE, MLN_PART_OFF_HOUR,
      MLN_PART_OFF_MINUTE, MLN_PART_INPUT,   MLN_PART_DAYS};

  for (guint i = 0; i < PAGE_BYTES; i++)
    feature->parts[parts[i]] = (MlnPlace){
        .offset = (guint8)(nth % MLN_TIMERS_MAX * PAGE_BYTES + i), .size = 1, .mask = 0xFF};
  feature->parts[MLN_PART_WEEKLY] = feature->parts[MLN_PART_DAYS];
  feature->parts[MLN_PART_WEEKLY].mask = 0x80;
  feature->parts[MLN_PART_DAYS].mask = MLN_EVERY_DAY;
}
