/* The commands for LG's two lists of timers. A timer is its repeat code, hour and minute.
 *
 *   fd 04 02 03   adds an on timer        fd f1 ff ff   reads the first; NG if there is none
 *   fu a0         then gives its input    fu f1 ff      reads that, as f1 and the input
 *   fb 01         switches the list on    fd e1 ff ff   deletes the first, and the others move up
 *
 * "fe" and "fc" do the same for the off timers, which have no inputs. */
#pragma once

/* The second letter of each command; the first is always "f". The strings have the letter for the
 * on timers, then the one for the off timers. */
#define MLN_LG_TIMER_LISTS "de"
#define MLN_LG_TIMER_SWITCHES "bc"
#define MLN_LG_TIMER_INPUTS 'u'

/* Add a timer's number, counted from 1, to these: F1 reads the first timer. */
#define MLN_LG_TIMER_READ 0xF0
#define MLN_LG_TIMER_DELETE 0xE0
