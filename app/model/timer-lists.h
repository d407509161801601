/* LG's timers, and how they are shown as the seven pages of a schedule.
 *
 * The display has a list of on timers and a list of off timers, each with one switch. It has no
 * page numbers and no disabled entries. So pages are worked out from the lists, and what was known
 * of the pages before decides only their numbers, and supplies the disabled ones. */
#pragma once

#include "model/model.h"

#define MLN_TIMERS_MAX 7
/* Among a timer's days: it runs once, at the next such time of day. */
#define MLN_TIMER_ONCE 0x80
/* As a timer's input: the display gives none. */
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
  guint8 input; /* the code that the table offers for it */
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

/* Each mask has a bit for each page. */
typedef struct {
  MlnSchedule pages[MLN_TIMERS_MAX];
  guint known;
  guint own;       /* written through Mullion, which keeps them while the display cannot */
  guint kept_free; /* no other timer may be put here */
} MlnTimerPages;

/* The days of a repeat code, or 0 if there is no such code; and the other way round. */
guint8 mln_timer_days_of(guint8 repeat);
guint8 mln_timer_repeat_of(guint8 days);

/* Whether @list has a timer that does just what @timer does. */
gboolean mln_timer_list_has(const MlnTimerList *list, const MlnListedTimer *timer);

/* Puts every timer of @lists on a page. @command is the one with the flag "timer-lists". FALSE if
 * they need more pages than there are. */
gboolean mln_timer_lists_to_pages(const MlnCommand *command, const MlnTimerLists *lists,
                                  const MlnTimerPages *before, MlnTimerPages *pages);

/* Changes @lists, which hold @before, so that they hold @after. Timers stay as they are where they
 * can. Fails if the display cannot hold @after, or could only by losing a page that is not "own".
 */
gboolean mln_timer_lists_change(const MlnCommand *command, MlnTimerLists *lists,
                                const MlnTimerPages *before, const MlnTimerPages *after,
                                GError **error);

gboolean mln_timer_page_is_blank(const MlnSchedule *page);
/* Whether the enabled @page does nothing that the enabled @other does not. */
gboolean mln_timer_page_is_part_of(const MlnCommand *command, const MlnSchedule *page,
                                   const MlnSchedule *other);

/* The pages as a report of @command, from which its features are decoded like any others. */
MlnBytes mln_timer_pages_to_report(const MlnCommand *command, const MlnTimerPages *pages);
/* Gives the feature of page @nth, from 0, its place in such a report. */
void mln_timer_page_place(MlnFeature *feature, guint nth);
