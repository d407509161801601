/* Converts between LG's timers and the seven pages of a schedule.
 *
 * The display has a list of on timers and a list of off timers, and one enable switch for each
 * list. It has no page numbers, and cannot disable a single timer. So the pages are derived from
 * the lists. The previously known pages are used only to keep page numbers stable, and to supply
 * the disabled pages. */
#pragma once

#include "model/model.h"

#define MLN_TIMERS_MAX 7
/* A value of MlnListedTimer.days: the timer runs once, the next time that its time comes. */
#define MLN_TIMER_ONCE 0x80
/* A value of MlnListedTimer.input: the display reports no input for the timer. */
#define MLN_TIMER_NO_INPUT 0x00

typedef enum {
  MLN_TIMERS_ON,
  MLN_TIMERS_OFF,
  MLN_N_TIMER_LISTS,
} MlnTimerSide;

/* The names of the lists' switches, as features. */
extern const char *const mln_timer_switches[MLN_N_TIMER_LISTS];

typedef struct {
  guint8 days;  /* bit 0 is Monday */
  guint8 input; /* the input's code, as listed in the table's "choices" */
  guint8 slot;  /* its number in the display, from 1 */
  int minute;
} MlnListedTimer;

typedef struct {
  gboolean is_on;
  guint len;
  MlnListedTimer timers[MLN_TIMERS_MAX];
} MlnTimerList;

typedef struct {
  MlnTimerList sides[MLN_N_TIMER_LISTS];
} MlnTimerLists;

/* The seven pages. In each mask, bit n is for pages[n]. */
typedef struct {
  MlnSchedule pages[MLN_TIMERS_MAX];
  guint known;
  guint own;       /* written by Mullion, which remembers them while they are disabled */
  guint kept_free; /* reserved: newly found timers must not be put on these */
} MlnTimerPages;

/* Convert between LG's repeat code and a mask of days. Both return 0 if there is no equivalent. */
guint8 mln_timer_days_of(guint8 repeat);
guint8 mln_timer_repeat_of(guint8 days);

/* Whether @list has a timer with the same time, input and days as @timer. */
gboolean mln_timer_list_has(const MlnTimerList *list, const MlnListedTimer *timer);

/* Converts @lists to @pages, keeping the page numbers of @before where possible. @command is the
 * one with the "timer-lists" flag. Returns FALSE if seven pages are not enough. */
gboolean mln_timer_lists_to_pages(const MlnCommand *command, const MlnTimerLists *lists,
                                  const MlnTimerPages *before, MlnTimerPages *pages);

/* Edits @lists, which match the pages @before, to match @after, changing as few timers as it can.
 * Fails if the display cannot store @after, or if that would delete a disabled page which Mullion
 * did not write and so cannot restore. */
gboolean mln_timer_lists_change(const MlnCommand *command, MlnTimerLists *lists,
                                const MlnTimerPages *before, const MlnTimerPages *after,
                                GError **error);

gboolean mln_timer_page_is_blank(const MlnSchedule *page);
/* Whether both pages are enabled, and @other already switches on and off whenever @page does. */
gboolean mln_timer_page_is_part_of(const MlnCommand *command, const MlnSchedule *page,
                                   const MlnSchedule *other);

/* Encodes @pages as a report of @command, so that the schedule features can be decoded as usual. */
MlnBytes mln_timer_pages_to_report(const MlnCommand *command, const MlnTimerPages *pages);
/* Sets the field positions of @feature, which is page @nth (from 0) of such a report. */
void mln_timer_page_place(MlnFeature *feature, guint nth);
