/* Searches one chain again and again while the user gives its displays their IDs.
 *
 * Signals:
 *   "changed" ()  a search has ended */
#pragma once

#include "job/list.h"
#include "job/number/chain.h"

#define MLN_TYPE_HEADCOUNT (mln_headcount_get_type())
G_DECLARE_FINAL_TYPE(MlnHeadcount, mln_headcount, MLN, HEADCOUNT, GObject)

/* It goes on until @cancellable is cancelled. @vacant is as in mln_chain_list_steps(). */
MlnHeadcount *mln_headcount_new(MlnSite *site, const MlnChain *chain, MlnDisplay *vacant,
                                GCancellable *cancellable);

/* "4 of 9 have their own ID". */
char *mln_headcount_describe(MlnHeadcount *self);
double mln_headcount_get_progress(MlnHeadcount *self);
/* Whether no ID is shared, and every display that was seen answers. */
gboolean mln_headcount_is_done(MlnHeadcount *self);
/* The IDs that only one display has. */
const MlnIds *mln_headcount_get_own(MlnHeadcount *self);

/* The ID that the next display should get, or 0 if none is free. */
guint8 mln_headcount_get_next_id(MlnHeadcount *self);
/* Whether just one display answers at the old ID, and is not one that the site has there. */
gboolean mln_headcount_can_give_id(MlnHeadcount *self);
/* Gives that display the next ID, by command. */
MlnJob *mln_headcount_give_id(MlnHeadcount *self, MlnJobList *jobs);
