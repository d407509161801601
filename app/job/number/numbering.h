/* Gives the displays of a Samsung or NEC chain their monitor IDs in cable order, and then searches
 * the chain to see that each has its own. The site's displays follow their serial numbers. */
#pragma once

#include "job/list.h"
#include "job/number/chain.h"

/* Neither maker's command gives a higher one. */
#define MLN_NUMBERING_ID_MAX 99

typedef struct {
  MlnChain chain;
  guint first;          /* the first display's ID; 0 for that of a stopped run, or else 1 */
  gboolean starts_over; /* a stopped run is not resumed, and its count of displays is dropped */
  guint timeout_ms;     /* the least wait for a reply, or 0 */
} MlnNumberingSpec;

/* Returns NULL if it cannot start, and then nothing has been sent. The job has an error unless
 * every display is known to have its ID. It notifies "progress" for each display. */
MlnJob *mln_jobs_number(MlnJobList *jobs, const MlnNumberingSpec *spec, GError **error);

/* How many displays have been given their ID so far. */
guint mln_numbering_count_done(MlnJob *job);
/* Once the job has ended: the search that checked it, or NULL if it did not get so far. */
MlnFinder *mln_numbering_get_search(MlnJob *job);
/* The site's display to which it has assigned the one panel that the site did not know, or NULL. */
MlnDisplay *mln_numbering_get_new_panel(MlnJob *job);
