/* One search for displays.
 *
 * Signals:
 *   "found" (const MlnFound *)  a display, or a problem that the user should know of. It comes
 *                               again if the display turns out to be several with one ID or
 *                               one IP address. */
#pragma once

#include "job/find/places.h"
#include "job/find/sweep.h"
#include "site/site.h"

#define MLN_TYPE_FINDER (mln_finder_get_type())
G_DECLARE_FINAL_TYPE(MlnFinder, mln_finder, MLN, FINDER, GObject)

typedef struct {
  const GArray *places; /* MlnSearchPlace */
  const MlnIds *ids;    /* NULL to try IDs until several in a row are absent */
  guint16 port;         /* 0 for each known one */
  guint timeout_ms;     /* the least wait for a reply, or 0 */
  gboolean other_rates; /* on a serial port where 9600 baud finds nothing */
  gboolean thorough;    /* every ID and every maker, with the full wait and every attempt */
} MlnSearch;

typedef enum {
  MLN_STANDING_NEW,
  MLN_STANDING_KNOWN,
  MLN_STANDING_MOVED,    /* the site has its serial number at another address */
  MLN_STANDING_REPLACED, /* the site has another model at this address */
} MlnStanding;

MlnFinder *mln_finder_new(void);

/* Call it once. There is no finish function: @callback reads the results from the finder. */
void mln_finder_run_async(MlnFinder *self, const MlnSearch *search, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data);

/* A search for a display that does not answer at @address. The quick one tries the first IDs on
 * every known port, framing and rate. The other tries every ID, on only the port of @address. */
typedef enum {
  MLN_LOOK_QUICKLY,
  MLN_LOOK_AT_EVERY_ID,
} MlnLook;

void mln_finder_look_async(MlnFinder *self, const MlnAddress *address, MlnLook look,
                           guint timeout_ms, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* From 0 to 1. */
double mln_finder_get_progress(MlnFinder *self);

/* MlnFound. Once the search has ended they are in the order of their addresses. */
const GPtrArray *mln_finder_get_results(MlnFinder *self);

/* results.c */

/* How @found relates to @site. *@known is set to the site's display, or to NULL for a new one. */
MlnStanding mln_finder_standing(MlnFinder *self, MlnSite *site, const MlnFound *found,
                                MlnDisplay **known);

/* Once it has ended: the MlnAddress of each single ID that a chain skips. */
GArray *mln_finder_list_skipped(MlnFinder *self);

/* Once it has ended: a line for each place that was named and gave nothing, and for each chain that
 * skips an ID. Empty if there is none. */
char *mln_finder_describe_gaps(MlnFinder *self);

/* Clears the mark that a line holds only the site's displays, wherever another was found. */
void mln_finder_review_lines(MlnFinder *self, MlnSite *site);
/* The MlnEndpoint of each line that was searched at every ID, and has several displays. */
GArray *mln_finder_list_chains(MlnFinder *self);
/* Marks @line as holding only the site's displays, which allows broadcasts on it. FALSE if the site
 * does not have exactly the displays that were found there. */
gboolean mln_finder_vouch_for(MlnFinder *self, MlnSite *site, const MlnEndpoint *line);

/* Moves @display to the address of @found. It keeps its name and its tile. */
void mln_found_adopt(const MlnFound *found, MlnDisplay *display);

/* Adds the new displays among @results (MlnFound), and gives moved ones their new address. */
gboolean mln_finder_add_to_site(MlnFinder *self, MlnSite *site, const GPtrArray *results,
                                GError **error);
