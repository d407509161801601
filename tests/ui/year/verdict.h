/* Holds the product against the books. Any breach ends the program. */

#pragma once

#include <glib.h>

typedef struct {
  guint verdicts;
  guint healthy; /* displays that were as intended, and were not named */
  guint named;   /* those that were not, and were named */
  guint open;    /* those in standby, whose other settings nobody can check */
} Tally;

/* Lets things settle, and then judges the displays, and the history since the last verdict. */
void judge(void);
/* Judges all of the history again, and returns how many changes it had to hold. */
guint judge_whole_history(void);
Tally get_tally(void);
