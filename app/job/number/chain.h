/* What a search has found of one chain's monitor IDs, and how its displays can get their own. */
#pragma once

#include "job/find/finder.h"
#include "job/journal.h"

typedef enum {
  MLN_IDS_BY_REMOTE,
  MLN_IDS_ONE_AT_A_TIME, /* by a command, which every display with the old ID obeys */
  MLN_IDS_BY_CHAIN,      /* the chain numbers itself */
} MlnIdMethod;

/* A plain value. */
typedef struct {
  MlnEndpoint line;
  const MlnModel *model;
  guint8 id; /* the lowest ID that is shared, or else the lowest of all */
  gboolean is_shared;
  gboolean is_garbled; /* answers collide, so there may be more displays than @count */
  guint count;
  MlnIds own; /* the IDs that only one display has */
} MlnChain;

/* The MlnChain of each line and framing on which @finder has found anything. */
GArray *mln_chains_list(MlnFinder *finder);
/* Only that of @like's line and framing. It has no displays if none was found. */
MlnChain mln_chain_find(MlnFinder *finder, const MlnChain *like);
/* The chain that a stopped run was numbering. */
MlnChain mln_chain_of_run(const MlnJournalRun *run);
/* The chain of a site's @display that shares its ID. */
MlnChain mln_chain_of_display(MlnSite *site, MlnDisplay *display);

MlnIdMethod mln_chain_get_method(const MlnChain *chain);
/* The best way that is left if the chain does not number itself. */
MlnIdMethod mln_chain_get_manual_method(const MlnChain *chain);

/* "4 of 9 have their own ID". */
char *mln_chain_describe_count(guint own, guint total, gboolean may_be_more);
/* "The numbering of 192.0.2.7:1515 stopped after 4 of 9 displays. …" */
char *mln_chain_describe_run(const MlnJournalRun *run);

/* What the user must do where the chain does not number itself, a sentence or two for each step.
 * With @vacant, they are for the new panel that hangs in the place of that display. */
GStrv mln_chain_list_steps(const MlnChain *chain, MlnIdMethod method, MlnDisplay *vacant);
